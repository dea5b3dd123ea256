"""A whole search: the conventional plant first, then every allowed layout, then the audits."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from superstructures.condition import Layout
from superstructures.layouts import conventional, is_layout, layouts
from superstructures.superstructure import Superstructure
from synthesis.solving.nlp.multistart import STARTS
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.search import guided
from synthesis.solving.search.early_stop import FAILURES, moves_towards_feasibility, should_give_up
from synthesis.solving.search.evaluated import EvaluatedLayouts, Key
from synthesis.solving.search.jobs import Job
from synthesis.solving.search.pool import WorkerPool

METHODS = ("guided", "exhaustive")
KEPT_SHARE = 0.999
_FURTHER_STARTS = (4, 1, 1)  # extra starts for the first, second and third design of a stage
_STARTS_AFTER_GIVING_UP = 3
_CLOSE, _CLOSE_FOR_NEIGHBOURS = 0.03, 0.1  # gaps to the best design, as shares of its scale

Progress = Callable[[str, int, float | None], None]  # the stage, layouts solved, the best goal


@dataclass
class LayoutSearch:
    pool: WorkerPool
    method: str
    stop: Callable[[], bool]
    progress: Progress
    admits: Callable[[Layout], bool] = lambda layout: True
    # Good layouts of a similar case. If one is feasible, only the best design is sought.
    seeds: Sequence[Layout] = ()
    interrupted: bool = False
    _count: int = 0
    _has_passed: bool = False  # whether the audit has passed any design
    _gave_up: bool = False  # on the conventional plant; an expander then seldom helps

    def conventional_plant(self, superstructure: Superstructure) -> EvaluatedLayouts:
        def admits(layout: Layout) -> bool:
            return not is_layout(superstructure, layout) or self.admits(layout)

        evaluated = EvaluatedLayouts(conventional(superstructure), admits=admits)
        self._search(evaluated, "conventional plant", top=1, thorough=False)
        return evaluated

    def all_layouts(
        self,
        superstructure: Superstructure,
        baseline: EvaluatedLayouts,
        kept_production: float,
        top: int,
    ) -> EvaluatedLayouts:
        evaluated = EvaluatedLayouts(superstructure, kept_production, self.admits)
        # An optimum that meets the floor on production is still the optimum with that floor.
        for outcome in baseline.ordered():
            unchanged = outcome.status == "infeasible" or outcome.production >= kept_production
            if unchanged and is_layout(superstructure, outcome.layout):
                evaluated.add(outcome)
        self._search(evaluated, "all layouts", top, thorough=True)
        return evaluated

    def _search(self, evaluated: EvaluatedLayouts, stage: str, top: int, thorough: bool) -> None:
        if self.method == "exhaustive":
            self._solve(
                evaluated, stage, filter(evaluated.admits, layouts(evaluated.superstructure))
            )
        self._solve(evaluated, stage, self.seeds)
        seeded = {evaluated.key(seed) for seed in self.seeds}
        only_best = any(evaluated.key(outcome.layout) in seeded for outcome in evaluated.solved())
        if only_best:
            top, thorough = 1, False
        restarted: set[Key] = set()
        while True:
            if not self._may_find_a_design(evaluated, 1 + thorough):
                return
            if self.method == "exhaustive":
                wanted = evaluated.ranking(top)[1]
            elif not (wanted := moves_towards_feasibility(evaluated)):
                wanted = (
                    guided.best_neighbours(evaluated)
                    if only_best
                    else guided.propose(evaluated, top, thorough)
                )
                wanted = wanted or guided.simpler_layouts(evaluated, top)
            if not evaluated.solved() and any(
                o.status == "failed" for o in evaluated.outcomes.values()
            ):
                wanted = wanted[:FAILURES]  # they are slow, and may all fail alike
            if wanted and not self.stop():
                self._solve(evaluated, stage, {evaluated.key(w): w for w in wanted}.values())
                continue
            self.interrupted |= bool(wanted)
            if not self.interrupted and (
                candidates := self._restart_candidates(evaluated, restarted)
            ):
                self._restart(evaluated, candidates)
                continue
            reported = evaluated.ranking(top)[0] or evaluated.solved()[:1]
            if thorough and not self.interrupted:
                reported += [*evaluated.incumbents().values(), *evaluated.by_machines()]
            due = {evaluated.key(o.layout): o for o in reported if o.design is None}
            if not due:
                return
            exhausted = self.method == "guided" and guided.is_exhausted(evaluated)
            self._audit(evaluated, due.values(), reported[: 1 if exhausted else 3])

    def _may_find_a_design(self, evaluated: EvaluatedLayouts, stage: int) -> bool:
        """The first solved layouts are audited at once, in case the audit rejects them all."""
        while not self._has_passed:
            if should_give_up(evaluated, stage) and self.method != "exhaustive":
                self._gave_up = True
                return False
            if not evaluated.solved() or self.stop():
                break
            first = evaluated.solved()[0]
            job = Job(Task(first.layout, evaluated.kept_production), True, first)
            (outcome,) = self.pool.run([job], lambda: False)
            self._has_passed = outcome.status == "solved"
            if not self._has_passed:
                evaluated.add(outcome)
        return True

    def _solve(self, evaluated: EvaluatedLayouts, stage: str, wanted: Iterable[Layout]) -> None:
        begun = self._count
        unpromising = self._gave_up and not evaluated.solved()
        starts = _STARTS_AFTER_GIVING_UP if unpromising else len(STARTS)

        def jobs() -> Iterator[Job]:
            nonlocal begun
            for layout in wanted:
                if layout not in evaluated:
                    begun += 1
                    yield Job(Task(layout, evaluated.kept_production), starts=starts)

        best = min(
            (outcome.objective for outcome in evaluated.outcomes.values()), default=float("inf")
        )
        waiting = jobs()
        for outcome in self.pool.run(waiting, self.stop):
            evaluated.add(outcome)
            self._count, best = self._count + 1, min(best, outcome.objective)
            self.progress(stage, self._count, best if best < float("inf") else None)
        self.interrupted |= next(waiting, None) is not None or begun > self._count

    def _restart_candidates(
        self, evaluated: EvaluatedLayouts, restarted: set[Key]
    ) -> list[Outcome]:
        """Layouts close to the best that leave a machine idle: a sign of a poor local optimum."""
        found = []
        for best in evaluated.ranking(1)[0]:
            near = set(map(evaluated.key, evaluated.neighbours(best.layout)))
            close = [
                (key, other)
                for other in evaluated.solved()
                if other.idle - best.idle
                for key in [evaluated.key(other.layout)]
                for margin in [_CLOSE_FOR_NEIGHBOURS if key in near else _CLOSE]
                if other.objective - best.objective < margin * best.scale
            ]
            close.sort(key=lambda pair: pair[0] not in near)
            for key, other in close if self.method == "exhaustive" else close[: guided.BATCH]:
                if key not in restarted and not other.design:
                    restarted.add(key)
                    found.append(other)
        return found

    def _restart(self, evaluated: EvaluatedLayouts, candidates: list[Outcome]) -> None:
        floor = evaluated.kept_production
        jobs = [Job(Task(o.layout, floor), solved=o, restarts=True) for o in candidates]
        for outcome in self.pool.run(jobs, self.stop):
            evaluated.add(outcome)

    def _audit(
        self, evaluated: EvaluatedLayouts, due: Iterable[Outcome], best: list[Outcome]
    ) -> None:
        """Audit the designs due. It ignores `stop`, so a partial result is audited too."""
        self.progress("audit", self._count, None)

        def job(outcome: Outcome) -> Job:
            task = Task(outcome.layout, evaluated.kept_production)
            if self.interrupted:
                return Job(task, True, outcome)
            starts = next(
                (n for n, o in zip(_FURTHER_STARTS, best, strict=False) if o is outcome), 0
            )
            return Job(task, True, outcome, starts, restarts=bool(starts))

        for outcome in self.pool.run(list(map(job, due)), lambda: False):
            evaluated.add(outcome)
