"""A whole search: the conventional plant first, then every allowed layout, then the audits."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from superstructures.condition import Layout
from superstructures.layouts import conventional, is_layout, layouts
from superstructures.superstructure import Superstructure
from synthesis.model.deadline import TimeUp, current_deadline, deadline_at
from synthesis.solving.nlp.multistart import STARTS
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.subproblem import Effort, Task
from synthesis.solving.search import guided
from synthesis.solving.search.early_stop import FAILURES, moves_towards_feasibility, should_give_up
from synthesis.solving.search.evaluated import EvaluatedLayouts, Key
from synthesis.solving.search.jobs import Job, SubproblemSolver
from synthesis.solving.search.pool import WorkerPool

METHODS = ("guided", "exhaustive", "gdpopt")
KEPT_SHARE = 0.999
_FURTHER_STARTS = (4, 1, 1)  # extra starts for the first, second and third design of a stage
_STARTS_AFTER_GIVING_UP = 3
_CLOSE, _CLOSE_FOR_NEIGHBOURS = 0.03, 0.1  # gaps to the best design, as shares of its scale
AUDIT_OVERRUN = 3.0  # seconds past the deadline, for the audits of a search that was cut short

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
    deadline: float | None = field(default_factory=current_deadline)  # by `time.time()`
    # Whether the conventional plant may have a layout that the case's choices exclude.
    widens_baseline: bool = True
    solver: SubproblemSolver | None = None  # that of the pool; the method "gdpopt" needs its model
    interrupted: bool = False
    _audit_seconds: float = 0.0  # of one design; kept free ahead of the deadline
    _count: int = 0
    _has_passed: bool = False  # whether the audit has passed any design
    _gave_up: bool = False  # on the conventional plant; an expander then seldom helps

    def conventional_plant(self, superstructure: Superstructure) -> EvaluatedLayouts:
        def admits(layout: Layout) -> bool:
            return (
                self.admits(layout) if is_layout(superstructure, layout) else self.widens_baseline
            )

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
        elif self.method == "gdpopt":
            self._run_gdpopt(evaluated, stage)
        self._solve(evaluated, stage, self.seeds)
        seeded = {evaluated.key(seed) for seed in self.seeds}
        only_best = any(evaluated.key(outcome.layout) in seeded for outcome in evaluated.solved())
        if only_best:
            top, thorough = 1, False
        restarted: set[Key] = set()
        while True:
            if not self._may_find_a_design(evaluated, 1 + thorough):
                return
            if self.method != "guided":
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
            if wanted and not self._should_stop():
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
            if not self._audit(evaluated, due.values(), reported[: 1 if exhausted else 3]):
                return

    def _solve_deadline(self) -> float | None:
        """Early enough that the best design can still be audited."""
        return self.deadline and self.deadline - max(self._audit_seconds - AUDIT_OVERRUN / 2, 0.0)

    def _should_stop(self) -> bool:
        deadline = self._solve_deadline()
        return self.stop() or (deadline is not None and time.time() >= deadline)

    def _run_gdpopt(self, evaluated: EvaluatedLayouts, stage: str) -> None:
        """Layouts that GDPopt's one start leaves unsolved get the usual multistart."""
        from synthesis.solving.search.gdpopt import run_gdpopt  # it loads all of Pyomo's plugins

        assert self.solver is not None
        nlp, unsolved = self.solver.nlp(), []
        nlp.effort = Effort()

        def record(layout: Layout, outcome: Outcome | None) -> None:
            if outcome is None:
                unsolved.append(layout)
            elif layout not in evaluated:
                evaluated.add(outcome)
                self._count += 1
                self.progress(stage, self._count, evaluated.solved()[0].objective)

        try:
            with deadline_at(self._solve_deadline()):
                run_gdpopt(nlp, evaluated.kept_production, record, self._should_stop)
        except TimeUp:
            self.interrupted = True
        self.pool.effort.add(nlp.effort)
        # With every layout ruled out in the master problem, one is solved to say why.
        first = islice(filter(evaluated.admits, layouts(evaluated.superstructure)), 1)
        self._solve(evaluated, stage, unsolved if unsolved or evaluated.outcomes else first)

    def _may_find_a_design(self, evaluated: EvaluatedLayouts, stage: int) -> bool:
        """The first solved layouts are audited at once, in case the audit rejects them all."""
        while not self._has_passed:
            if should_give_up(evaluated, stage) and self.method == "guided":
                self._gave_up = True
                return False
            if not evaluated.solved() or self._should_stop():
                break
            first = evaluated.solved()[0]
            job = Job(Task(first.layout, evaluated.kept_production), True, first)
            began = time.time()
            (outcome,) = self.pool.run([replace(job, deadline=self.deadline)], lambda: False)
            if outcome is None:
                break
            self._audit_seconds = time.time() - began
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
                    yield Job(
                        Task(layout, evaluated.kept_production),
                        starts=starts,
                        deadline=self._solve_deadline(),
                    )

        best = min(
            (outcome.objective for outcome in evaluated.outcomes.values()), default=float("inf")
        )
        waiting = jobs()
        for outcome in filter(None, self.pool.run(waiting, self._should_stop)):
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
            for key, other in close if self.method != "guided" else close[: guided.BATCH]:
                if key not in restarted and not other.design:
                    restarted.add(key)
                    found.append(other)
        return found

    def _restart(self, evaluated: EvaluatedLayouts, candidates: list[Outcome]) -> None:
        floor, deadline = evaluated.kept_production, self._solve_deadline()
        jobs = [
            Job(Task(o.layout, floor), solved=o, restarts=True, deadline=deadline)
            for o in candidates
        ]
        outcomes = list(filter(None, self.pool.run(jobs, self._should_stop)))
        self.interrupted |= len(outcomes) < len(jobs)
        for outcome in outcomes:
            evaluated.add(outcome)

    def _audit(
        self, evaluated: EvaluatedLayouts, due: Iterable[Outcome], best: list[Outcome]
    ) -> bool:
        """Audit the designs due, and say whether there is time to go on.

        It ignores `stop`, so a partial result is audited too.
        """
        is_last_chance = self.interrupted
        self.progress("audit", self._count, None)

        def job(outcome: Outcome) -> Job:
            task = Task(outcome.layout, evaluated.kept_production)
            if is_last_chance:
                return Job(
                    task, True, outcome, deadline=self.deadline and self.deadline + AUDIT_OVERRUN
                )
            starts = next(
                (n for n, o in zip(_FURTHER_STARTS, best, strict=False) if o is outcome), 0
            )
            return Job(
                task, True, outcome, starts, restarts=bool(starts), deadline=self._solve_deadline()
            )

        outcomes = list(self.pool.run(list(map(job, due)), lambda: False))
        for outcome in filter(None, outcomes):
            evaluated.add(outcome)
        self.interrupted |= not all(outcomes)
        return all(outcomes) or not is_last_chance
