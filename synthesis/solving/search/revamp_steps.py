"""The steps from a plant that stands: its best set-points, and each addition over them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from superstructures.condition import Layout
from superstructures.layouts import is_layout, unfixed
from superstructures.standing import additions_to, existing_units, standing_layout
from synthesis.checking.evaluation.decision import Finalists
from synthesis.checking.evaluation.revamp import Candidate, Candidates
from synthesis.results.result import Design
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.search.baseline import best_of
from synthesis.solving.search.evaluated import EvaluatedLayouts
from synthesis.solving.search.finalists import finalists_of, production_to_keep
from synthesis.solving.search.jobs import Job, Scope
from synthesis.solving.search.layout_search import LayoutSearch

_COLD_STARTS = 1


def weighed_plants(
    search: LayoutSearch,
    baseline: EvaluatedLayouts,
    evaluated: EvaluatedLayouts,
    in_full: bool = True,
) -> tuple[Finalists, Candidates | None]:
    """The plants for a decision. `in_full` adds its break-even price, and the steps of a revamp."""
    superstructure = evaluated.superstructure
    standing = standing_layout(superstructure) if existing_units(superstructure) else None
    if standing is None:
        return finalists_of(search, baseline, evaluated, in_full), None
    steps = _Steps(search, baseline, evaluated, standing)
    steps.solve_the_additions()
    finalists = steps.finalists(steps.serves_an_expander, in_full)
    return finalists, steps.candidates(finalists) if in_full else None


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

    def solve_the_additions(self) -> None:
        """Each alone, for the case's own goal, where the search has passed it over."""
        self.search.also(self.baseline, [self.standing], "conventional", audit=True)
        self.search.also(self.evaluated, [layout for *_, layout in self.additions], "allowed")

    @cached_property
    def _unrelated(self) -> set[tuple[str, str]]:
        """Whatever `[choices]` say, since the search for the baseline ignores those."""
        superstructure, own = self.evaluated.superstructure, self.evaluated.expanders
        every = additions_to(unfixed(superstructure), self.standing)
        return {(c, value) for c, value, layout in every if own(layout) <= own(self.standing)}

    def serves_an_expander(self, layout: Layout) -> bool:
        """Whether it has no addition that could be made without one, whose gain it would get."""
        return self._unrelated.isdisjoint(layout.items())

    def finalists(self, admits: Callable[[Layout], bool], in_full: bool) -> Finalists:
        narrowed = self.baseline.only(admits), self.evaluated.only(admits)
        return replace(finalists_of(self.search, *narrowed, in_full), admits=admits)

    def candidates(self, finalists: Finalists) -> Candidates | None:
        usual = best_of(self.baseline.only(lambda layout: layout == self.standing))
        if usual is None or self.search.interrupted:
            return None
        floor = production_to_keep(self.evaluated, usual)
        layouts = [self.standing, *(layout for *_, layout in self.additions)]
        jobs = [self._job(layout, floor) for layout in layouts]
        solved = {
            self.evaluated.key(o.layout): o
            for o in self.search.pool.run(jobs, self.search.stop)
            if o
        }
        best, *others = (solved.get(self.evaluated.key(layout)) for layout in layouts)
        at_best = next(iter(finalists.designs), None) or (best and best.design)
        if not at_best or None in others:
            return None
        found = [
            Candidate(choice, value, *self._weighed(outcome))
            for (choice, value, _), outcome in zip(self.additions, others, strict=True)
            if outcome
        ]
        return Candidates(at_best, found)

    def _job(self, layout: Layout, floor: float) -> Job:
        is_allowed = is_layout(self.evaluated.superstructure, layout)
        scope: Scope = "allowed" if is_allowed else "conventional"
        known = (self.evaluated if is_allowed else self.baseline).optima.get(
            self.evaluated.key(layout)
        )
        task, deadline = Task(layout, floor), self.search.deadline
        return Job(task, True, known, _COLD_STARTS, scope=scope, deadline=deadline, goal="npv")

    def _weighed(self, outcome: Outcome) -> tuple[Design | None, str]:
        """An expander that would shrink to nothing is held at its work, as for the decision."""
        if outcome.design is None:
            return None, f"it is {outcome.status}: {outcome.reason}"
        if self.evaluated.expanders(outcome.layout).isdisjoint(outcome.slight):
            return outcome.design, ""
        pair = self.standing, outcome.layout
        held = self.finalists(lambda layout: layout in pair, False).designs[1:]
        return (held[0], "") if held else (None, "its expander would save no work")
