"""A whole search: the conventional plant first, then every allowed layout, then the audits."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from superstructures.condition import Layout
from superstructures.layouts import conventional, is_layout, layouts
from superstructures.superstructure import Superstructure
from synthesis.solving.nlp.outcome import STARTS, Outcome
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.search import guided
from synthesis.solving.search.early_stop import FAILURES, attempts, is_hopeless
from synthesis.solving.search.evaluated import Key, Ledger
from synthesis.solving.search.jobs import Job
from synthesis.solving.search.pool import Crew

METHODS = ("guided", "exhaustive")
KEPT_SHARE = 0.999
_FURTHER_STARTS = (4, 1, 1)  # for the best designs of a stage
_STARTS_OF_A_LONG_SHOT = 3
_CLOSE, _CLOSE_FOR_NEIGHBOURS = 0.03, 0.1  # to the best design, in the goal's own scale

Progress = Callable[[str, int, float | None], None]  # the stage, layouts solved, the best goal


@dataclass
class Study:
    crew: Crew
    method: str
    stop: Callable[[], bool]
    progress: Progress
    admits: Callable[[Layout], bool] = lambda layout: True
    # Good layouts of a similar case. If one is feasible, the search only climbs to the best design.
    seeds: Sequence[Layout] = ()
    interrupted: bool = False
    _count: int = 0
    _has_passed: bool = False  # whether the audit has passed any design
    _gave_up: bool = False  # on the conventional plant, which an expander seldom mends

    def conventional_plant(self, superstructure: Superstructure) -> Ledger:
        def admits(layout: Layout) -> bool:
            return not is_layout(superstructure, layout) or self.admits(layout)

        ledger = Ledger(conventional(superstructure), admits=admits)
        self._search(ledger, "conventional plant", top=1, thorough=False)
        return ledger

    def all_layouts(
        self, superstructure: Superstructure, baseline: Ledger, kept_production: float, top: int
    ) -> Ledger:
        ledger = Ledger(superstructure, kept_production, self.admits)
        # An optimum that meets the floor on production is still the optimum with that floor.
        for outcome in baseline.ordered():
            unchanged = outcome.status == "infeasible" or outcome.production >= kept_production
            if unchanged and is_layout(superstructure, outcome.layout):
                ledger.add(outcome)
        self._search(ledger, "all layouts", top, thorough=True)
        return ledger

    def _search(self, ledger: Ledger, stage: str, top: int, thorough: bool) -> None:
        if self.method == "exhaustive":
            self._solve(ledger, stage, filter(ledger.admits, layouts(ledger.superstructure)))
        self._solve(ledger, stage, self.seeds)
        seeded = {ledger.key(seed) for seed in self.seeds}
        climbs = any(ledger.key(outcome.layout) in seeded for outcome in ledger.solved())
        if climbs:
            top, thorough = 1, False
        reviewed: set[Key] = set()
        while True:
            if not self._may_find_a_design(ledger, 1 + thorough):
                return
            if self.method == "exhaustive":
                wanted = ledger.ranking(top)[1]
            elif not (wanted := attempts(ledger)):
                wanted = guided.climb(ledger) if climbs else guided.propose(ledger, top, thorough)
                wanted = wanted or guided.simpler_layouts(ledger, top)
            if not ledger.solved() and any(o.status == "failed" for o in ledger.outcomes.values()):
                wanted = wanted[:FAILURES]  # they are slow, and may all fail alike
            if wanted and not self.stop():
                self._solve(ledger, stage, {ledger.key(w): w for w in wanted}.values())
                continue
            self.interrupted |= bool(wanted)
            if not self.interrupted and (doubtful := self._doubtful(ledger, reviewed)):
                self._review(ledger, doubtful)
                continue
            reported = ledger.ranking(top)[0] or ledger.solved()[:1]
            if thorough and not self.interrupted:
                reported += [*ledger.leaders().values(), *ledger.by_machines()]
            due = {ledger.key(o.layout): o for o in reported if o.design is None}
            if not due:
                return
            hurries = self.method == "guided" and guided.is_exhausted(ledger)
            self._audit(ledger, due.values(), reported[: 1 if hurries else 3])

    def _may_find_a_design(self, ledger: Ledger, stage: int) -> bool:
        """The first solved layouts are audited at once, in case the audit rejects them all."""
        while not self._has_passed:
            if is_hopeless(ledger, stage) and self.method != "exhaustive":
                self._gave_up = True
                return False
            if not ledger.solved() or self.stop():
                break
            first = ledger.solved()[0]
            job = Job(Task(first.layout, ledger.kept_production), True, first)
            (outcome,) = self.crew.run([job], lambda: False)
            self._has_passed = outcome.status == "solved"
            if not self._has_passed:
                ledger.add(outcome)
        return True

    def _solve(self, ledger: Ledger, stage: str, wanted: Iterable[Layout]) -> None:
        begun = self._count
        is_long_shot = self._gave_up and not ledger.solved()
        starts = _STARTS_OF_A_LONG_SHOT if is_long_shot else len(STARTS)

        def jobs() -> Iterator[Job]:
            nonlocal begun
            for layout in wanted:
                if layout not in ledger:
                    begun += 1
                    yield Job(Task(layout, ledger.kept_production), starts=starts)

        best = min(
            (outcome.objective for outcome in ledger.outcomes.values()), default=float("inf")
        )
        waiting = jobs()
        for outcome in self.crew.run(waiting, self.stop):
            ledger.add(outcome)
            self._count, best = self._count + 1, min(best, outcome.objective)
            self.progress(stage, self._count, best if best < float("inf") else None)
        self.interrupted |= next(waiting, None) is not None or begun > self._count

    def _doubtful(self, ledger: Ledger, reviewed: set[Key]) -> list[Outcome]:
        """Layouts close to the best with a machine idle: that is the usual false optimum."""
        found = []
        for best in ledger.ranking(1)[0]:
            near = set(map(ledger.key, ledger.neighbours(best.layout)))
            close = [
                (key, other)
                for other in ledger.solved()
                if other.idle - best.idle
                for key in [ledger.key(other.layout)]
                for margin in [_CLOSE_FOR_NEIGHBOURS if key in near else _CLOSE]
                if other.objective - best.objective < margin * best.scale
            ]
            close.sort(key=lambda pair: pair[0] not in near)
            for key, other in close if self.method == "exhaustive" else close[: guided.BATCH]:
                if key not in reviewed and not other.design:
                    reviewed.add(key)
                    found.append(other)
        return found

    def _review(self, ledger: Ledger, doubtful: list[Outcome]) -> None:
        floor = ledger.kept_production
        jobs = [Job(Task(o.layout, floor), solved=o, escapes=True) for o in doubtful]
        for outcome in self.crew.run(jobs, self.stop):
            ledger.add(outcome)

    def _audit(self, ledger: Ledger, due: Iterable[Outcome], best: list[Outcome]) -> None:
        """Never cut short: even a partial result holds only audited designs."""
        self.progress("audit", self._count, None)

        def job(outcome: Outcome) -> Job:
            task = Task(outcome.layout, ledger.kept_production)
            if self.interrupted:
                return Job(task, True, outcome)
            starts = next(
                (n for n, o in zip(_FURTHER_STARTS, best, strict=False) if o is outcome), 0
            )
            return Job(task, True, outcome, starts, escapes=bool(starts))

        for outcome in self.crew.run(list(map(job, due)), lambda: False):
            ledger.add(outcome)
