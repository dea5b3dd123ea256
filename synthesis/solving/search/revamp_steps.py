"""The steps from a plant that stands: its best set-points, and each addition over them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from superstructures.condition import Layout
from superstructures.layouts import is_layout, unfixed
from superstructures.standing import additions_to
from synthesis.checking.evaluation.decision import Finalists
from synthesis.checking.evaluation.revamp import Candidate, Candidates
from synthesis.results.objectives import OBJECTIVES
from synthesis.results.result import Design
from synthesis.solving.nlp.outcome import Outcome, is_better
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.search.baseline import best_of
from synthesis.solving.search.evaluated import EvaluatedLayouts, Key
from synthesis.solving.search.finalists import finalists_of, production_to_keep, ratios_in
from synthesis.solving.search.jobs import Job, Scope
from synthesis.solving.search.layout_search import LayoutSearch


def weighed_plants(
    search: LayoutSearch,
    baseline: EvaluatedLayouts,
    evaluated: EvaluatedLayouts,
    in_full: bool = True,
) -> tuple[Finalists, Candidates | None]:
    """The plants for a decision. `in_full` adds its break-even price, and the steps of a revamp."""
    if evaluated.standing is None:
        return finalists_of(search, baseline, evaluated, in_full), None
    steps = _Steps(search, baseline, evaluated, evaluated.standing)
    steps.solve_the_additions()
    admits = steps.serves_an_expander
    finalists = finalists_of(search, baseline.only(admits), evaluated.only(admits), in_full)
    return replace(finalists, admits=admits), steps.candidates(finalists) if in_full else None


@dataclass
class _Steps:
    search: LayoutSearch
    baseline: EvaluatedLayouts
    evaluated: EvaluatedLayouts
    standing: Layout

    @cached_property
    def additions(self) -> list[tuple[str, str, dict[str, str]]]:
        allowed = self.evaluated.superstructure
        return [one for one in additions_to(allowed, self.standing) if is_layout(allowed, one[2])]

    @property
    def usual(self) -> Outcome | None:
        """The plant with no addition, for the case's own goal."""
        return best_of(self.baseline.only(lambda layout: layout == self.standing))

    def solve_the_additions(self) -> None:
        """Each alone. Where an expander gains, its booster or its heater might do so without it."""
        layouts, evaluated = [layout for *_, layout in self.additions], self.evaluated
        self.search.also(self.baseline, [self.standing], "conventional")
        self.search.also(evaluated, layouts, "allowed")
        if (usual := self.usual) and not self.search.interrupted:
            alone = (evaluated.outcomes[evaluated.key(layout)] for layout in layouts)
            gaining = [o.layout for o in alone if is_better(o.objective, usual)]
            self.search.try_idle_expanders(self.baseline, usual, gaining.__contains__)

    @cached_property
    def _unrelated(self) -> set[tuple[str, str]]:
        """Whatever `[choices]` say, since the search for the baseline ignores those."""
        superstructure, own = self.evaluated.superstructure, self.evaluated.expanders
        every = additions_to(unfixed(superstructure), self.standing)
        return {(c, value) for c, value, layout in every if own(layout) <= own(self.standing)}

    def serves_an_expander(self, layout: Layout) -> bool:
        """Whether it has no addition that could be made without one, whose gain it would get."""
        return self._unrelated.isdisjoint(layout.items())

    def candidates(self, finalists: Finalists) -> Candidates | None:
        """The plants of the decision stand for their layouts, so that the two agree."""
        key = self.evaluated.key
        if self.usual is None or self.search.interrupted:
            return None
        floor = production_to_keep(self.evaluated, self.usual)
        weighed = {key(design.choices): design for design in finalists.designs}
        layouts = [self.standing, *(layout for *_, layout in self.additions)]
        outcomes = self._at_best_npv([one for one in layouts if key(one) not in weighed], floor)
        outcomes |= self._held([o for o in outcomes.values() if self._has_shrunk(o)], floor)
        found = {k: _design_or_reason(o, self._has_shrunk(o)) for k, o in outcomes.items()}
        found |= {k: (design, "") for k, design in weighed.items()}
        at_best = found.get(key(self.standing), (None,))[0]
        if at_best is None or not found.keys() >= set(map(key, layouts)):
            return None
        return Candidates(
            at_best, [Candidate(c, v, *found[key(one)]) for c, v, one in self.additions]
        )

    def _at_best_npv(self, layouts: Sequence[Layout], floor: float) -> dict[Key, Outcome]:
        if OBJECTIVES[self.evaluated.superstructure.case.objective.goal].in_money:
            keys = ((self.evaluated.key(one), self._search_of(one)) for one in layouts)
            return {key: search.outcomes[key] for key, search in keys}
        return self._run([self._job(Task(layout, floor), cold_starts=1) for layout in layouts])

    def _held(self, shrunk: Sequence[Outcome], floor: float) -> dict[Key, Outcome]:
        """An expander that would shrink to nothing is held at its work, as for the decision."""
        jobs = []
        for thrifty in self.search.least_work([outcome.layout for outcome in shrunk], floor):
            if ratios := ratios_in(self.evaluated.superstructure, [thrifty]):
                jobs.append(self._job(Task(thrifty.layout, floor, least_ratios=ratios)))
        return {key: replace(o, expansions={}) for key, o in self._run(jobs).items() if o.design}

    def _has_shrunk(self, outcome: Outcome) -> bool:
        new = self.evaluated.expanders(outcome.layout) - self.evaluated.expanders(self.standing)
        return not new.isdisjoint(outcome.slight)

    def _search_of(self, layout: Layout) -> EvaluatedLayouts:
        return self.baseline if layout == self.standing else self.evaluated

    def _job(self, task: Task, cold_starts: int = 0) -> Job:
        scope: Scope = "conventional" if task.layout == self.standing else "allowed"
        known = self._search_of(task.layout).optima[self.evaluated.key(task.layout)]
        task, deadline = replace(task, settings=self.search.repairs), self.search.deadline
        return Job(task, True, known, cold_starts, scope=scope, deadline=deadline, goal="npv")

    def _run(self, jobs: Sequence[Job]) -> dict[Key, Outcome]:
        outcomes = filter(None, self.search.pool.run(jobs, self.search.stop))
        return {self.evaluated.key(outcome.layout): outcome for outcome in outcomes}


def _design_or_reason(outcome: Outcome, has_shrunk: bool) -> tuple[Design | None, str]:
    if outcome.design is None:
        return None, f"it is {outcome.status}: {outcome.reason}"
    return (None, "its expander would save no work") if has_shrunk else (outcome.design, "")
