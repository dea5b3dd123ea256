"""A whole search: the conventional plant first, then every allowed layout, each with its audits."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from superstructures.condition import Layout
from superstructures.layouts import conventional, includes, is_layout, optional_expanders, unfixed
from superstructures.superstructure import Superstructure
from synthesis.model.deadline import TimeUp, current_deadline, deadline_at
from synthesis.model.initialisation.sequential import Settings
from synthesis.solving.nlp.multistart import STARTS
from synthesis.solving.nlp.outcome import Outcome, improves
from synthesis.solving.nlp.subproblem import Effort, Task
from synthesis.solving.search.baseline import (
    best_of,
    better_conventional,
    gains_much,
    has_gained_when_idle,
    may_gain_when_idle,
    production_floor,
)
from synthesis.solving.search.early_stop import FAILURES, should_give_up
from synthesis.solving.search.evaluated import EvaluatedLayouts
from synthesis.solving.search.exhaustive import remaining_rounds
from synthesis.solving.search.jobs import Job, Scope, SubproblemSolver
from synthesis.solving.search.neighbourhoods import Neighbourhoods, Proposal
from synthesis.solving.search.pool import WorkerPool

METHODS = ("guided", "exhaustive", "gdpopt")
TOP = 10  # the conventional plant is searched as if so many were to be ranked
AUDIT_OVERRUN = 3.0  # seconds past the deadline, for the audits of a search that was cut short
_STARTS_AFTER_GIVING_UP = 3

Progress = Callable[[str, int, float | None], None]  # the stage, layouts solved, the best goal


@dataclass
class _Stage:
    name: str
    neighbourhoods: Neighbourhoods
    scope: Scope

    @property
    def evaluated(self) -> EvaluatedLayouts:
        return self.neighbourhoods.evaluated

    def job(self, layout: Layout, deadline: float | None, settings: Settings) -> Job:
        evaluated, idle = self.evaluated, frozenset[str]()
        if self.scope == "unfixed":
            idle = evaluated.equipment(evaluated.key(layout)) & self._optional_expanders
        task = Task(layout, evaluated.kept_production, settings, idle=idle)
        return Job(task, scope=self.scope, deadline=deadline)

    @cached_property
    def _optional_expanders(self) -> frozenset[str]:
        return optional_expanders(self.evaluated.superstructure)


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
    # The audit's repairs to the model of a plant that stands. Its revamps share them, or else
    # each would look better than it is until its own audit.
    repairs: Settings = field(default_factory=dict)
    _baseline: _Stage | None = None
    _audit_seconds: float = 0.0  # of one design; kept free ahead of the deadline
    _least_work: dict[tuple[float, frozenset[tuple[str, str]]], Outcome] = field(
        default_factory=dict
    )
    _count: int = 0
    _has_passed: bool = False  # whether the audit has passed any design
    _gave_up: bool = False  # on the conventional plant; an expander then seldom helps

    def conventional_plant(
        self, superstructure: Superstructure, with_idle_expanders: bool = True
    ) -> EvaluatedLayouts:
        def admits(layout: Layout) -> bool:
            return (
                self.admits(layout) if is_layout(superstructure, layout) else self.widens_baseline
            )

        evaluated = EvaluatedLayouts(conventional(superstructure), admits=admits)
        self._baseline = _Stage(
            "conventional plant", Neighbourhoods(evaluated, TOP), "conventional"
        )
        self._search(self._baseline, "guided" if self.method == "gdpopt" else self.method)
        is_wanted = with_idle_expanders and evaluated.standing is None  # a revamp tries its own
        if is_wanted and not self.interrupted and (usual := best_of(evaluated)):
            self.try_idle_expanders(evaluated, usual, admits)
        return evaluated

    def try_idle_expanders(
        self, baseline: EvaluatedLayouts, usual: Outcome, admits: Callable[[Layout], bool]
    ) -> None:
        """A plant may gain from the units that come with an expander, such as a reheater."""
        evaluated = EvaluatedLayouts(
            unfixed(baseline.superstructure),
            admits=lambda one: may_gain_when_idle(baseline, one) and admits(one),
        )
        # It is solved anew, since `--fix` decides which model its solution belongs to.
        evaluated.offer(replace(usual, iterate=None))
        if not evaluated.neighbours(evaluated.key(usual.layout)):
            return
        stage = _Stage("conventional plant", Neighbourhoods(evaluated, top=0), "unfixed")
        self._close_and_audit(stage)
        best = best_of(evaluated)
        if best and gains_much(best, usual) and has_gained_when_idle(baseline, best):
            baseline.offer(best)

    def all_layouts(
        self, superstructure: Superstructure, top: int, kept_production: float | None = None
    ) -> EvaluatedLayouts:
        """After `conventional_plant`, which this replaces whenever it meets a better one.

        The floor on production follows that plant, unless `kept_production` [kg/s] states it.
        """
        baseline, stage = self._baseline, None
        while True:
            floor = kept_production
            if floor is None:
                floor = production_floor(superstructure, baseline.evaluated) if baseline else 0.0
            earlier = stage.evaluated if stage else None
            if not stage or (
                _differs(floor, stage.evaluated.kept_production) and not self.interrupted
            ):
                evaluated = EvaluatedLayouts(superstructure, floor, self.admits)
                stage = _Stage("all layouts", Neighbourhoods(evaluated, top), "allowed")
            if baseline:
                _hand_over(baseline.evaluated, stage.evaluated)
                stage.neighbourhoods.inherit(baseline.neighbourhoods)
            if earlier and earlier is not stage.evaluated:
                leaders = [earlier.optima[earlier.key(o.layout)] for o in earlier.reported(top)]
                self._solve(stage, [Proposal(o.layout, known=o) for o in leaders])
            self._search(stage, self.method)
            if not baseline or not self._improve_baseline(baseline, stage):
                return stage.evaluated

    def also(self, evaluated: EvaluatedLayouts, wanted: Sequence[Layout], scope: Scope) -> None:
        """Solve and audit these layouts, and restart those in which a new machine is idle."""
        stage = _Stage("all layouts", Neighbourhoods(evaluated, 0), scope)
        layouts = {evaluated.key(layout): layout for layout in wanted}
        self._solve(stage, [Proposal(one) for one in layouts.values() if one not in evaluated])
        if self.interrupted:
            return
        unaudited = [evaluated.optima[key] for key in layouts if not evaluated.outcomes[key].design]
        self._solve(
            stage, [Proposal(o.layout, known=o, cold_starts=1) for o in unaudited if o.idle]
        )
        outcomes = (evaluated.outcomes[key] for key in layouts)
        self._audit(stage, [o for o in outcomes if o.status == "solved" and not o.design])

    def least_work(self, wanted: Sequence[Layout], floor: float) -> list[Outcome]:
        """Each layout at its least net work, whatever the case's goal. None is solved twice."""
        keys = {(floor, frozenset(layout.items())): layout for layout in wanted}
        new = (layout for key, layout in keys.items() if key not in self._least_work)
        jobs = [Job(Task(one, floor), deadline=self.deadline, goal="net_work") for one in new]
        for outcome in filter(None, self.pool.run(jobs, self.stop)):
            self._least_work[floor, frozenset(outcome.layout.items())] = outcome
        return [self._least_work[key] for key in keys if key in self._least_work]

    def _improve_baseline(self, baseline: _Stage, stage: _Stage) -> bool:
        """Whether the search of all layouts has met a better conventional plant."""
        top = stage.neighbourhoods.top
        while better := better_conventional(stage.evaluated, baseline.evaluated, top):
            key = baseline.evaluated.key(better.layout)
            if baseline.evaluated.outcomes.get(key) is better:
                break  # it has been weighed already, and a simpler plant ties with it
            if better.design:
                # With the floor on production lifted, it may be better still.
                is_known = is_layout(baseline.evaluated.superstructure, better.layout)
                baseline.evaluated.offer(better)
                baseline.evaluated.add_audited(better)
                self._solve(baseline, [Proposal(better.layout, known=better)] * is_known)
                self._search(baseline, "guided")
                return True
            if not self._audit(stage, [better]):
                break
        return False

    def _search(self, stage: _Stage, method: str) -> None:
        evaluated, neighbourhoods = stage.evaluated, stage.neighbourhoods
        if method == "gdpopt":
            self._run_gdpopt(stage)
        seeds = [seed for seed in self.seeds if is_layout(evaluated.superstructure, seed)]
        self._solve(stage, [Proposal(seed) for seed in seeds if seed not in evaluated])
        if {evaluated.key(o.layout) for o in evaluated.solved()} & set(map(evaluated.key, seeds)):
            neighbourhoods.top = 0
        if method == "exhaustive":
            self._close(stage)
            for proposals in remaining_rounds(evaluated):
                if not self._solve(stage, proposals):
                    break
        self._close_and_audit(stage)

    def _close_and_audit(self, stage: _Stage) -> None:
        self._close(stage)
        while due := self._unaudited(stage):
            if not self._audit(stage, due):
                return
            self._close(stage)  # the audit's repairs may have changed the leaders

    def _close(self, stage: _Stage) -> None:
        while self._may_find_a_design(stage) and (proposals := stage.neighbourhoods.next_round()):
            # Failures are slow, and all may fail alike.
            size = len(proposals) if self._has_passed else FAILURES
            for first in range(0, len(proposals), size):
                if not self._solve(stage, proposals[first : first + size]):
                    return
                if not self._may_find_a_design(stage):
                    return

    def _unaudited(self, stage: _Stage) -> list[Outcome]:
        evaluated, top = stage.evaluated, stage.neighbourhoods.top * (stage.scope == "allowed")
        reported = evaluated.ranking(top or 1) if self.interrupted else evaluated.reported(top)
        return list({evaluated.key(o.layout): o for o in reported if not o.design}.values())

    def _solve_deadline(self) -> float | None:
        """Early enough that the best design can still be audited."""
        return self.deadline and self.deadline - max(self._audit_seconds - AUDIT_OVERRUN / 2, 0.0)

    def _should_stop(self) -> bool:
        deadline = self._solve_deadline()
        return self.stop() or (deadline is not None and time.time() >= deadline)

    def _run_gdpopt(self, stage: _Stage) -> None:
        """Layouts that GDPopt's one start leaves unsolved get the usual multistart."""
        from synthesis.solving.search.gdpopt import run_gdpopt  # it loads all of Pyomo's plugins

        assert self.solver is not None
        evaluated, nlp, unsolved = stage.evaluated, self.solver.nlp(), []
        nlp.effort = Effort()

        def record(layout: Layout, outcome: Outcome | None) -> None:
            if outcome is None:
                unsolved.append(layout)
            else:
                self._record(stage, outcome)

        try:
            with deadline_at(self._solve_deadline()):
                run_gdpopt(nlp, evaluated.kept_production, record, self._should_stop)
        except TimeUp:
            self.interrupted = True
        self.pool.effort.add(nlp.effort)
        self._solve(stage, [Proposal(layout) for layout in unsolved if layout not in evaluated])

    def _may_find_a_design(self, stage: _Stage) -> bool:
        """The first solved layouts are audited at once, in case the audit rejects them all."""
        evaluated = stage.evaluated
        while not self._has_passed:
            if should_give_up(evaluated):
                self._gave_up = True
                return False
            if not evaluated.solved() or self._should_stop():
                break
            first, began = evaluated.solved()[0], time.time()
            job = replace(
                stage.job(first.layout, self.deadline, self.repairs), audit=True, known=first
            )
            (outcome,) = self.pool.run([job], lambda: False)
            if outcome is None:
                break
            self._audit_seconds = time.time() - began
            self._has_passed = outcome.status == "solved"
            evaluated.add_audited(outcome)
            if outcome.layout == evaluated.standing and outcome.settings:
                self.repairs = outcome.settings
                evaluated.optima[evaluated.key(first.layout)] = replace(
                    outcome, had_cold_start=True
                )
        return True

    def _solve(self, stage: _Stage, proposals: Sequence[Proposal]) -> bool:
        """Whether there was time for all proposals."""
        unpromising = self._gave_up and not stage.evaluated.solved()
        jobs = (
            replace(
                stage.job(proposal.layout, self._solve_deadline(), self.repairs),
                known=proposal.known,
                cold_starts=proposal.cold_starts,
                near=proposal.near,
                starts=_STARTS_AFTER_GIVING_UP if unpromising else len(STARTS),
            )
            for proposal in proposals
        )
        done = 0
        for outcome in filter(None, self.pool.run(jobs, self._should_stop)) if proposals else ():
            self._record(stage, outcome)
            done += 1
        self.interrupted |= done < len(proposals)
        return done == len(proposals)

    def _record(self, stage: _Stage, outcome: Outcome) -> None:
        evaluated = stage.evaluated
        self._count += outcome.layout not in evaluated
        evaluated.offer(outcome)
        best = evaluated.least_objective
        self.progress(stage.name, self._count, best if math.isfinite(best) else None)

    def _audit(self, stage: _Stage, due: Iterable[Outcome]) -> bool:
        """Audit the designs due, and say whether there is time to go on.

        It ignores `stop`, so a partial result is audited too.
        """
        is_last_chance, deadline = self.interrupted, self._solve_deadline()
        if is_last_chance:
            deadline = self.deadline and self.deadline + AUDIT_OVERRUN
        self.progress("audit", self._count, None)
        jobs = [
            replace(stage.job(o.layout, deadline, self.repairs), audit=True, known=o) for o in due
        ]
        outcomes = list(self.pool.run(jobs, lambda: False))
        for outcome in filter(None, outcomes):
            stage.evaluated.add_audited(outcome)
        self.interrupted |= not all(outcomes)
        return all(outcomes) or not is_last_chance


def _differs(floor: float, other: float) -> bool:
    return abs(floor - other) > 1e-5 * other


def _hand_over(baseline: EvaluatedLayouts, evaluated: EvaluatedLayouts) -> None:
    """An optimum that meets the floor on production is still the optimum with that floor."""
    shares_model = includes(evaluated.superstructure, baseline.superstructure)
    for key, outcome in baseline.outcomes.items():
        holds = outcome.status == "infeasible" or outcome.production >= evaluated.kept_production
        if holds and is_layout(evaluated.superstructure, outcome.layout):
            if shares_model:
                evaluated.offer(baseline.optima[key])
            elif outcome.design:
                evaluated.offer(replace(baseline.optima[key], iterate=None))
            if outcome.design and not improves(evaluated.optima[key], baseline.optima[key]):
                evaluated.add_audited(outcome)
