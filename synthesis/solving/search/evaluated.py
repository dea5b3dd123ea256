"""The layouts that a search has evaluated, with their ranking and the incumbents."""

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Self

from superstructures.condition import Layout
from superstructures.kinds import kind_of
from superstructures.layouts import (
    is_layout,
    neighbours,
    optional_burners,
    optional_expanders,
    standard_places,
    units_of,
)
from superstructures.standing import existing_units, standing_layout
from superstructures.superstructure import Superstructure, Unit
from synthesis.results.conventional import is_usual
from synthesis.solving.nlp.outcome import Outcome, improves, is_better, merit
from synthesis.solving.nlp.point import may_be_empty

Key = int  # a layout, with one bit for each value of each choice
Place = tuple[int, bool, float]  # by status, whether it gains from fuel, and objective or shortfall

_SAME_DIGITS = 1e-6  # of `Outcome.scale`; about the accuracy of a solve
_ITERATES_KEPT = 6000  # the worst are dropped, and their neighbours then start from cold


@dataclass
class EvaluatedLayouts:
    superstructure: Superstructure
    kept_production: float = 0.0
    admits: Callable[[Layout], bool] = lambda layout: True  # logic that a user has added
    optima: dict[Key, Outcome] = field(default_factory=dict)  # as the model has them
    outcomes: dict[Key, Outcome] = field(default_factory=dict)  # the same, or as audited
    least_objective: float = math.inf  # ahead of any audit
    _audited: dict[Key, Outcome] = field(default_factory=dict)
    _with_iterates: list[tuple[tuple[int, float], Key]] = field(default_factory=list)
    _ordered: list[Outcome] | None = None
    _neighbours: dict[Key, dict[Key, dict[str, str]]] = field(default_factory=dict)
    _equipment: dict[Key, frozenset[str]] = field(default_factory=dict)
    _keys: dict[tuple[str, ...], Key] = field(default_factory=dict)
    _layouts: dict[Key, Layout] = field(default_factory=dict)
    _complexity: dict[Key, tuple[int, ...]] = field(default_factory=dict)

    @cached_property
    def open_choices(self) -> list[str]:
        return [choice for choice, values in self.superstructure.allowed.items() if len(values) > 1]

    @cached_property
    def standing(self) -> dict[str, str] | None:
        """The layout of the plant that stands, if one does."""
        return standing_layout(self.superstructure) if existing_units(self.superstructure) else None

    @cached_property
    def _bits(self) -> dict[tuple[str, str], int]:
        pairs = ((c, v) for c, values in self.superstructure.choices.items() for v in values)
        return {pair: 1 << place for place, pair in enumerate(pairs)}

    def key(self, layout: Layout) -> Key:
        values = tuple(map(layout.__getitem__, choices := self.superstructure.choices))
        if values not in self._keys:
            pairs = list(zip(choices, values, strict=True))
            key = self._keys[values] = sum(map(self._bits.__getitem__, pairs))
            # A choice lists its simplest value first.
            places = [choices[choice].index(value) for choice, value in pairs]
            self._layouts[key], self._complexity[key] = layout, (sum(places), *places[::-1])
        return self._keys[values]

    def emptied(self) -> Self:
        """With no outcome, but with what is known of the layouts themselves."""
        return replace(
            self, optima={}, outcomes={}, least_objective=math.inf,
            _audited={}, _with_iterates=[], _ordered=None,
        )  # fmt: skip

    def only(self, admits: Callable[[Layout], bool]) -> Self:
        """As if the layouts that fail this test did not exist."""
        known = self.admits
        kept = replace(
            self.emptied(), admits=lambda layout: known(layout) and admits(layout), _neighbours={}
        )
        for key in (key for key, outcome in self.outcomes.items() if admits(outcome.layout)):
            kept.optima[key], kept.outcomes[key] = self.optima[key], self.outcomes[key]
        return kept

    def __contains__(self, layout: Layout) -> bool:
        return self.key(layout) in self.outcomes

    def offer(self, outcome: Outcome) -> None:
        """Keep an outcome that is better than the layout's last. It then needs an audit."""
        key, self._ordered = self.key(outcome.layout), None
        old = self.optima.get(key)
        if not self.gains_from_fuel(key):
            self.least_objective = min(self.least_objective, outcome.objective)
        if old is None or improves(outcome, old):
            self.optima[key] = self.outcomes[key] = outcome
            if outcome.design:
                self._audited[key] = outcome
        elif old.iterate is None and outcome.status == old.status:
            self.optima[key] = replace(old, iterate=outcome.iterate)
        if old is None:
            rank, value = merit(outcome)
            heapq.heappush(self._with_iterates, ((-rank, -value), key))
        if len(self._with_iterates) > _ITERATES_KEPT:
            worst = heapq.heappop(self._with_iterates)[1]
            for held in (self.optima, self.outcomes):
                held[worst] = replace(held[worst], iterate=None)

    def add_audited(self, outcome: Outcome) -> None:
        """Repairs may leave a layout worse than at an earlier audit, which then stands."""
        key, self._ordered = self.key(outcome.layout), None
        self.optima.setdefault(key, outcome)
        best = min(self._audited.get(key, outcome), outcome, key=merit)
        self.outcomes[key] = self._audited[key] = best

    def ordered(self) -> list[Outcome]:
        """Best first, but those that gain from fuel follow all other designs.

        Of designs that tie, the simplest comes first, whatever the last digits.
        """
        if self._ordered is None:
            places = []
            first: tuple[Place, Outcome] | None = None  # of the designs that tie
            for place, key in sorted((self._place(key), key) for key in self.outcomes):
                outcome = self.outcomes[key]
                if not (
                    first
                    and place[:2] == first[0][:2]
                    and outcome.status == "solved"
                    and not is_better(first[1].objective, outcome)
                ):
                    first = place, outcome
                places.append((first[0], self._complexity[key], key))
            self._ordered = [self.outcomes[key] for *_, key in sorted(places)]
        return self._ordered

    def _place(self, key: Key) -> Place:
        rank, value = merit(self.outcomes[key])
        return rank, not rank and self.gains_from_fuel(key), value

    @cached_property
    def _burners(self) -> list[Unit]:
        return [self.superstructure.units[name] for name in optional_burners(self.superstructure)]

    def burns_fuel(self, key: Key) -> bool:
        """Whether it burns what other layouts deliver, so that the price of fuel sets its gain."""
        return any(unit.when.holds(self._layouts[key]) for unit in self._burners)

    def gains_from_fuel(self, key: Key) -> bool:
        """The same, where such layouts are ranked apart."""
        return self.superstructure.case.practice != "textbook" and self.burns_fuel(key)

    def competing(self) -> list[Outcome]:
        """The solved layouts that are ranked against each other."""
        groups = groupby(self.solved(), lambda o: self.gains_from_fuel(self.key(o.layout)))
        return next((list(group) for _, group in groups), [])

    def expanders(self, layout: Layout) -> frozenset[str]:
        return self.equipment(self.key(layout)) & self._expanders

    def working_expanders(self, outcome: Outcome) -> frozenset[str]:
        return self.expanders(outcome.layout) - outcome.negligible

    @cached_property
    def _expanders(self) -> frozenset[str]:
        return optional_expanders(self.superstructure)

    def standard_plant(self) -> Outcome | None:
        """The best whose only expander is one that such plants have anyway."""
        standard = standard_places(self.superstructure)
        solved = self.competing() if standard else ()
        return next((o for o in solved if is_usual(self.working_expanders(o), standard)), None)

    def solved(self) -> list[Outcome]:
        return [outcome for outcome in self.ordered() if outcome.status == "solved"]

    def neighbours(self, key: Key) -> dict[Key, dict[str, str]]:
        if key not in self._neighbours:
            scope, own = self.superstructure, self._layouts[key]
            found = filter(self.admits, neighbours(scope, own))
            if not is_layout(scope, own):  # a conventional plant that has an idle expander
                found = filter(lambda layout: is_layout(scope, layout), found)
            self._neighbours[key] = {self.key(layout): layout for layout in found}
        return self._neighbours[key]

    def single_changes(self, key: Key) -> Iterator[Key]:
        """Those that differ in just one choice, whether or not the logic allows them."""
        for choice in self.open_choices:
            own = self._layouts[key][choice]
            rest, values = key ^ self._bits[choice, own], self.superstructure.allowed[choice]
            yield from (rest | self._bits[choice, value] for value in values if value != own)

    def units(self, key: Key) -> set[str]:
        return {unit.name for unit in units_of(self.superstructure, self._layouts[key])}

    def equipment(self, key: Key) -> frozenset[str]:
        if key not in self._equipment:
            self._equipment[key] = frozenset(
                unit.name
                for unit in units_of(self.superstructure, self._layouts[key])
                if not kind_of(unit.kind).passive and not may_be_empty(unit)
            )
        return self._equipment[key]

    def drops_idle_unit(self, key: Key, other: Key) -> bool:
        """Whether `other` is simpler, and lacks a unit that has a negligible effect in `key`."""
        negligible = self.outcomes[key].negligible
        if not negligible or self._complexity[other] > self._complexity[key]:
            return False
        return bool((self.equipment(key) - self.equipment(other)) & negligible)

    def simpler_equal(self, outcome: Outcome) -> Outcome | None:
        """A neighbour that does as well with fewer units, or without an idle one."""
        key = self.key(outcome.layout)
        for other_key in self.neighbours(key):
            other = self.outcomes.get(other_key)
            if other and other.status == "solved" and not is_better(outcome.objective, other):
                has_fewer = self._complexity[other_key] < self._complexity[key]
                has_fewer = has_fewer and self.equipment(other_key) < self.equipment(key)
                if has_fewer or self.drops_idle_unit(key, other_key):
                    return other
        return None

    def is_same_plant(self, first: Outcome, second: Outcome) -> bool:
        if is_better(first.objective, second) or is_better(second.objective, first):
            return False
        working = [self.equipment(self.key(o.layout)) - o.negligible for o in (first, second)]
        if abs(first.objective - second.objective) > _SAME_DIGITS * first.scale:
            return working[0] == working[1]
        # Two choices may put the same unit in the same place, under different names.
        units = self.superstructure.units
        kinds = [sorted(units[name].kind for name in names) for names in working]
        return kinds[0] == kinds[1]

    def ranking(self, count: int) -> list[Outcome]:
        """The best distinct designs. One is not distinct if it gains nothing over a simpler one."""
        ranked: list[Outcome] = []
        for outcome in self.competing():
            if len(ranked) >= count and is_better(ranked[count - 1].objective, outcome):
                break
            is_twin = any(self.is_same_plant(other, outcome) for other in ranked)
            if not is_twin and not self.simpler_equal(outcome):
                ranked.append(outcome)
        return sorted(ranked, key=merit)[:count]

    def incumbents(self) -> dict[tuple[str, str], Outcome]:
        """The best outcome so far with each value of each open choice."""
        best: dict[tuple[str, str], Outcome] = {}
        seen = 0
        for outcome in (*self.ranking(1), *self.solved()):
            if (key := self.key(outcome.layout)) & ~seen:
                seen |= key
                for choice in self.open_choices:
                    best.setdefault((choice, outcome.layout[choice]), outcome)
        return best

    def by_machines(self) -> list[Outcome]:
        """The best for each number of machines, where one more machine gains anything."""
        front: list[Outcome] = []
        units = self.superstructure.units
        for outcome in self.competing():
            if not front or outcome.machines < front[-1].machines:
                negligible = (kind_of(units[name].kind) for name in outcome.negligible)
                has_idle = any(kind.is_machine and kind.warns_if_negligible for kind in negligible)
                # An idle machine is no reason to pass it over, unless a layout can do without.
                if not (has_idle and self.simpler_equal(outcome)):
                    front = [o for o in front if is_better(o.objective, outcome)] + [outcome]
        return front[::-1]

    def reported(self, top: int) -> list[Outcome]:
        """The designs of which a result gives a figure, the best first. With 0, the best alone."""
        if not top:
            return self.ranking(1)
        standard = filter(None, [self.standard_plant()])
        if self.standing is not None:  # its additions show what each choice is worth
            return [*self.ranking(top), *standard]
        return [*self.ranking(top), *self.incumbents().values(), *self.by_machines(), *standard]
