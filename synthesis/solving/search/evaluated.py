"""The layouts that a search has evaluated, with their ranking and the incumbents."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from superstructures.condition import Layout
from superstructures.kinds import kind_of
from superstructures.layouts import neighbours, units_of
from superstructures.superstructure import Superstructure
from synthesis.solving.nlp.outcome import Outcome, merit
from synthesis.solving.nlp.point import may_be_empty

Key = tuple[str, ...]

_POINTS_KEPT = 400  # the rest are solved again if they are ever wanted
_SAME_GOAL = 2e-4  # objectives within this share of `Outcome.scale` tie


@dataclass
class EvaluatedLayouts:
    superstructure: Superstructure
    kept_production: float = 0.0
    admits: Callable[[Layout], bool] = lambda layout: True  # logic that a user has added
    outcomes: dict[Key, Outcome] = field(default_factory=dict)
    work: int = 0  # as in `Effort`, of every solve and audit
    _with_points: list[tuple[float, Key]] = field(default_factory=list)
    _neighbours: dict[Key, list[dict[str, str]]] = field(default_factory=dict)
    _simpler: dict[Key, list[tuple[Key, dict[str, str]]]] = field(default_factory=dict)
    _equipment: dict[Key, frozenset[str]] = field(default_factory=dict)

    def key(self, layout: Layout) -> Key:
        return tuple(map(layout.__getitem__, self.superstructure.allowed))

    def __contains__(self, layout: Layout) -> bool:
        return self.key(layout) in self.outcomes

    def add(self, outcome: Outcome) -> None:
        key = self.key(outcome.layout)
        self.outcomes[key] = outcome
        self.work += outcome.work
        if outcome.point is not None and outcome.design is None:
            heapq.heappush(self._with_points, (-outcome.objective, key))
            if len(self._with_points) > _POINTS_KEPT:
                worst = heapq.heappop(self._with_points)[1]
                self.outcomes[worst] = replace(self.outcomes[worst], point=None)

    def ordered(self) -> list[Outcome]:
        """Best first. Ties go to the simpler layout, so the order of arrival does not matter."""

        def order(outcome: Outcome) -> tuple[object, ...]:
            rank, value = merit(outcome)
            return rank, value if rank else self.goal(outcome), self.complexity(outcome.layout)

        return sorted(self.outcomes.values(), key=order)

    def goal(self, outcome: Outcome) -> float:
        """The objective for ranking.

        A layout with an idle expander counts as no better than its best simpler neighbour without
        that expander, since any gain comes from the units that were added with it.
        """
        units = self.superstructure.units if outcome.idle else {}
        idle = {name for name in outcome.idle if kind_of(units[name].kind).is_expander}
        without = [
            other.objective
            for key, layout in (self._simpler_neighbours(outcome.layout) if idle else ())
            if (other := self.outcomes.get(key)) and idle - self.equipment(layout)
            if other.status == "solved"
        ]
        return max(outcome.objective, min(without, default=outcome.objective))

    def solved(self) -> list[Outcome]:
        return [outcome for outcome in self.ordered() if outcome.status == "solved"]

    def complexity(self, layout: Layout) -> tuple[int, ...]:
        """A sort key, lowest for the simplest layout. A choice lists its simplest value first."""
        places = [values.index(layout[c]) for c, values in self.superstructure.allowed.items()]
        return sum(places), *places

    def neighbours(self, layout: Layout) -> list[dict[str, str]]:
        key = self.key(layout)
        if key not in self._neighbours:
            self._neighbours[key] = list(
                filter(self.admits, neighbours(self.superstructure, layout))
            )
        return self._neighbours[key]

    def equipment(self, layout: Layout) -> frozenset[str]:
        key = self.key(layout)
        if key not in self._equipment:
            units = units_of(self.superstructure, layout)
            self._equipment[key] = frozenset(
                unit.name
                for unit in units
                if not kind_of(unit.kind).passive and not may_be_empty(unit)
            )
        return self._equipment[key]

    def simplifications(self, outcome: Outcome) -> Iterator[dict[str, str]]:
        """Neighbours without a unit that this outcome leaves idle, or solved with fewer units."""
        own = self.equipment(outcome.layout)
        for key, other in self._simpler_neighbours(outcome.layout):
            kept = self.equipment(other)
            if (own - kept) & outcome.negligible or (key in self.outcomes and kept < own):
                yield other

    def _simpler_neighbours(self, layout: Layout) -> list[tuple[Key, dict[str, str]]]:
        key = self.key(layout)
        if key not in self._simpler:
            own = self.complexity(layout)
            self._simpler[key] = [
                (self.key(n), n) for n in self.neighbours(layout) if self.complexity(n) < own
            ]
        return self._simpler[key]

    def ranking(self, count: int) -> tuple[list[Outcome], list[dict[str, str]]]:
        """The best distinct designs, and the simpler layouts that must be solved to settle that.

        A design is not distinct if it gains nothing over a simpler one.
        """
        ranked: list[Outcome] = []
        unsolved = []
        for outcome in self.solved():
            if len(ranked) >= count and not self._ties(ranked[-1], outcome):
                break
            simpler = list(self.simplifications(outcome))
            if any(self._matches(layout, outcome) for layout in simpler if layout in self):
                continue
            if waiting := [layout for layout in simpler if layout not in self]:
                unsolved.append(min(waiting, key=lambda layout: len(self.equipment(layout))))
                continue
            twin = next((i for i, other in enumerate(ranked) if self._same(other, outcome)), None)
            if twin is None:
                ranked.append(outcome)
            elif self.complexity(outcome.layout) < self.complexity(ranked[twin].layout):
                ranked[twin] = outcome
        return sorted(ranked, key=merit)[:count], unsolved

    def _matches(self, layout: Layout, outcome: Outcome) -> bool:
        other = self.outcomes[self.key(layout)]
        return (
            other.status == "solved"
            and other.objective <= self.goal(outcome) + _SAME_GOAL * outcome.scale
        )

    def _ties(self, first: Outcome, second: Outcome) -> bool:
        return abs(first.objective - second.objective) <= _SAME_GOAL * first.scale

    def _same(self, first: Outcome, second: Outcome) -> bool:
        working = [self.equipment(o.layout) - o.negligible for o in (first, second)]
        return working[0] == working[1] and self._ties(first, second)

    def incumbents(self) -> dict[tuple[str, str], Outcome]:
        """The best outcome so far with each value of each open choice."""
        best: dict[tuple[str, str], Outcome] = {}
        open_choices = [c for c, values in self.superstructure.allowed.items() if len(values) > 1]
        for outcome in self.solved():
            for choice in open_choices:
                best.setdefault((choice, outcome.layout[choice]), outcome)
        return best

    def by_machines(self) -> list[Outcome]:
        """The best for each number of machines, where one more machine gains anything."""
        front: list[Outcome] = []
        units = self.superstructure.units
        for outcome in self.solved():
            negligible = (kind_of(units[name].kind) for name in outcome.negligible)
            if any(kind.is_machine and kind.warns_if_negligible for kind in negligible):
                continue
            if not front or outcome.machines < front[-1].machines:
                front = [better for better in front if not self._ties(better, outcome)]
                front.append(outcome)
            elif outcome.machines == front[-1].machines and self._ties(front[-1], outcome):
                front[-1] = min(front[-1], outcome, key=lambda o: self.complexity(o.layout))
        return front[::-1]
