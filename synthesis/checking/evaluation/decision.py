"""Build or do not build: the best plant with a further expander, against the best usual one."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from impact_factors.economics import Economics
from superstructures.condition import Layout
from superstructures.layouts import is_layout, optional_burners, optional_expanders, standard_places
from superstructures.superstructure import Superstructure
from synthesis.checking.evaluation.delivered_heat import delivery_notes, heat_taken
from synthesis.checking.evaluation.difference import compare_with_conventional, unpriced_losses
from synthesis.checking.evaluation.uncertainty import Doubts, npv_swings, range_of, saving_swings
from synthesis.results.conventional import (
    does_real_work,
    is_beyond_usual,
    is_usual,
    working_expanders,
)
from synthesis.results.decision_words import decision_sentence
from synthesis.results.economics import BreakEven, Currency
from synthesis.results.objectives import OBJECTIVES
from synthesis.results.result import Decision, Design
from synthesis.units.costing import accounts

_DEAR = 1.0  # $/kg: the most that a bulk feed or product is taken to cost, where it has no price
_PER_MWH = 3.6e9
_CHEAPEST_POWER, _DEAREST_POWER = 5.0, 1000.0  # $/MWh


class LevelPrice(NamedTuple):
    """Of power, with both plants optimised again at it."""

    price: float | None  # $/J; None where none within `price_range` would do


@dataclass(frozen=True)
class Finalists:
    """What a search for the best NPV has found. With no search, the case's designs must serve."""

    designs: Sequence[Design] = ()  # the usual plant, then that with an expander
    standard: frozenset[str] | None = None  # the expanders of a usual plant
    production: float = 0.0  # kg/s, that both must make
    is_searched: bool = False
    break_even: LevelPrice | None = None
    failure: str = ""  # why nothing can be decided
    model_error: float = 0.0  # $, in the difference of their NPVs, as the optimiser saw it
    admits: Callable[[Layout], bool] = lambda layout: True  # as either of the two


@dataclass(frozen=True)
class GoalDesigns:
    """What the search for the case's own goal has audited."""

    best: Design
    conventional: Design | None
    others: Sequence[Design] = field(default_factory=list)
    kept_with_heat_recovery: float = 1.0  # the share of the saving that is left then
    is_partial: bool = False

    @classmethod
    def of(
        cls,
        best: Design,
        usual: Design | None,
        others: Sequence[Design],
        lesser: float | None,
        is_partial: bool = False,
    ) -> "GoalDesigns":
        """`lesser` is the saving that is left with heat recovery, in the goal's unit."""
        kept = 1.0
        if usual and lesser is not None:
            kept = max(lesser, 0.0) / (usual.objective - best.objective)
        return cls(best, usual, others, kept, is_partial)


def standard_expanders(
    superstructure: Superstructure, working: Iterable[frozenset[str]]
) -> frozenset[str]:
    """The places for one that such plants have anyway, if designs have it and others have more."""
    marked, sets = standard_places(superstructure), list(working)
    tests = is_usual, is_beyond_usual
    return (
        marked if all(any(test(names, marked) for names in sets) for test in tests) else frozenset()
    )


def price_range(economics: Economics) -> tuple[float, float]:
    """Within which a break-even price of power is sought [$/J]."""
    price = economics.power_price
    lowest = min(_CHEAPEST_POWER / _PER_MWH, price / 5)
    return max(lowest, economics.export_price or 0.0), max(_DEAREST_POWER / _PER_MWH, 5 * price)


def level_price(economics: Economics, design: Design, usual: Design) -> float | None:
    """The price of power [$/J] at which these two, as they stand, have the same NPV."""
    assert design.economics and usual.economics
    saved = 1e3 * ((usual.economics.power_kW or 0.0) - (design.economics.power_kW or 0.0))
    slope = accounts.worth_of_power(economics, saved, 1.0)
    gain = design.economics.priced_npv_USD - usual.economics.priced_npv_USD
    price = economics.power_price - gain / slope if slope else math.inf
    lowest, highest = price_range(economics)
    return price if lowest < price < highest else None


def decide(superstructure: Superstructure, found: GoalDesigns, finalists: Finalists) -> Decision:
    economics = superstructure.case.economics
    decision = _Weighing(superstructure, found, finalists).decision()
    currency = Currency.of(economics)
    return replace(decision, sentence=decision_sentence(decision, currency))


class _Weighing:
    def __init__(
        self, superstructure: Superstructure, found: GoalDesigns, finalists: Finalists
    ) -> None:
        self.superstructure, self.found, self.finalists = superstructure, found, finalists
        self.economics = superstructure.case.economics
        self.optional = optional_expanders(superstructure)
        every = filter(None, (found.conventional, found.best, *found.others))
        audited = (design for design in every if finalists.admits(design.choices))
        burners = optional_burners(superstructure)
        self.audited = [d for d in audited if burners.isdisjoint(u.name for u in d.units.values())]
        self.standard = finalists.standard or frozenset()
        if finalists.standard is None:
            self.standard = standard_expanders(superstructure, map(self._working, self.audited))

    def _working(self, design: Design) -> frozenset[str]:
        return self.optional.intersection(unit.name for unit in working_expanders(design))

    def _is_usual(self, design: Design) -> bool:
        return is_usual(self._working(design), self.standard)

    def _adds_expander(self, design: Design, in_earnest: bool) -> bool:
        names = set(self._working(design))
        for unit in (u for u in design.units.values() if in_earnest and u.name in names):
            inlet, outlet = (design.streams[ends[0]] for ends in (unit.inlets, unit.outlets))
            if not does_real_work(
                math.log(inlet.pressure_bar / outlet.pressure_bar), -1e3 * unit.work_kW
            ):
                names.remove(unit.name)
        return is_beyond_usual(names, self.standard) and is_layout(
            self.superstructure, design.choices
        )

    def _further(self, design: Design) -> list[str]:
        """The tags of its expanders, but for the largest that stands in a standard place."""
        working = self._working(design)
        units = {tag: unit for tag, unit in design.units.items() if unit.name in working}
        ordered = sorted(
            units, key=lambda t: (units[t].name not in self.standard, units[t].work_kW)
        )
        return [tag for tag in units if tag not in ordered[: bool(self.standard)]]

    def decision(self) -> Decision:
        found, finalists = self.found, self.finalists
        nothing = Decision(None, "", power_price_USD_MWh=_PER_MWH * self.economics.power_price)
        if found.conventional is None:
            return replace(nothing, reason="there is no conventional plant to weigh it against")
        nothing = self._with_saving(nothing)
        if found.is_partial:
            return replace(nothing, reason="the search was stopped before it was complete")
        if finalists.failure:
            return replace(nothing, reason=finalists.failure)
        least = 3600 * finalists.production * (1 - 1e-4)
        plants = [
            *finalists.designs,
            *(d for d in self.audited if (d.product_kg_h or 0.0) >= least),
        ]
        plants.sort(key=lambda design: -design.economics.priced_npv_USD if design.economics else 0)
        usual = next(filter(self._is_usual, plants), None)
        # The search holds an expander at its work, however small that is.
        own = finalists.designs[1:]
        design = next((d for d in plants if self._adds_expander(d, in_earnest=d not in own)), None)
        if usual is None:
            return replace(nothing, reason="no usual plant was found to weigh it against")
        if design is None and not finalists.is_searched:
            return replace(nothing, reason="no layout that was searched has a working expander")
        nothing = replace(nothing, baseline=self._for_the_goal(usual), notes=self._notes())
        if design is None:
            reason = "no expander that was tried does any work within the limits"
            return replace(nothing, recommendation="do_not_build", reason=reason)
        if finalists.is_searched and not own:
            note = "It was optimised for the case's goal, so its cost is not the expander's alone."
            nothing = replace(nothing, notes=[note])
        return self._weighed(nothing, design, usual)

    def _notes(self) -> list[str]:
        words = (
            "Both plants are as they were optimised for the model's own objective, since a Pyomo "
            "model of your own gets no search for the best NPV."
        )
        return [] if self.finalists.is_searched else [words]

    def _for_the_goal(self, design: Design) -> Design:
        """With the objective of the case's goal, as every other design of a result has."""
        goal = OBJECTIVES[self.superstructure.case.objective.goal]
        if any(design is other for other in self.audited):
            return replace(design)  # a copy, since a design's title goes by which one it is
        limits = design.binding_limits if goal.in_money else []
        return replace(design, objective=goal.of_design(design), binding_limits=limits)

    def _with_saving(self, decision: Decision) -> Decision:
        found = self.found
        usual = min(filter(self._is_usual, self.audited), key=lambda d: d.objective, default=None)
        if usual is None or not self.optional:
            return decision
        saving = found.kept_with_heat_recovery * (usual.net_work_kW - found.best.net_work_kW)
        swings = (
            saving_swings(found.best, usual, saving)
            if self._adds_expander(found.best, in_earnest=False)
            else []
        )
        return replace(
            decision,
            saving_kW=saving,
            saving_range_kW=range_of(saving, swings),
            saving_swings=swings,
        )

    def _weighed(self, decision: Decision, design: Design, usual: Design) -> Decision:
        economics, superstructure = self.economics, self.superstructure
        lost = unpriced_losses(design, usual, superstructure)
        weighed = compare_with_conventional(self._for_the_goal(design), usual, superstructure, True)
        assert weighed.economics and weighed.economics.new_plant
        change = weighed.economics.new_plant
        capital, gain, npv = change.capital_USD, change.saving_USD_y or 0.0, change.npv_USD or 0.0
        unpriced = _DEAR * economics.hours_per_year * sum(lost.values())
        rests_on_heat = self.found.kept_with_heat_recovery < 1
        taken = heat_taken(design, usual, superstructure)
        doubts = Doubts(unpriced, rests_on_heat, taken, self.finalists.model_error)
        swings = npv_swings(economics, design, usual, npv, doubts)
        low, high = range_of(npv, swings)
        notes = [
            f"It costs {kg_h:,.0f} kg/h of {what}, which has no price; only the range counts that."
            for what, kg_h in lost.items()
        ]
        own = -1e3 * sum(design.units[tag].work_kW for tag in self._further(design))
        own *= accounts.seconds_a_year(economics) * economics.power_price
        if gain > 2 * own:
            amount = Currency.of(economics).amount(own)
            notes.append(
                f"Its own power is worth {amount} a year. The rest of the gain comes from other "
                "differences between the two plants, which may not need the expander."
            )
        return replace(
            decision,
            recommendation="build" if low > 0 else "do_not_build" if high <= 0 else "too_close",
            design=weighed,
            expanders=self._further(design),
            capital_USD=capital,
            gain_USD_y=gain,
            npv_USD=npv,
            npv_range_USD=(low, high),
            payback_years=change.payback_years,
            rate_of_return=accounts.rate_of_return(economics, capital, gain),
            break_even=self._break_even(design, usual, capital, npv),
            npv_swings=swings,
            notes=[*decision.notes, *notes, *delivery_notes(design, usual, superstructure)],
            tax_rate=economics.tax_rate,
        )

    def _break_even(self, design: Design, usual: Design, capital: float, npv: float) -> BreakEven:
        economics, optimised = self.economics, self.finalists.break_even
        most = capital - npv / accounts.npv(economics, 1.0, -economics.upkeep)
        as_designed = level_price(economics, design, usual)
        price = optimised.price if optimised else as_designed
        return BreakEven(
            price and _PER_MWH * price,
            most if most > 0 else None,
            is_optimised=optimised is not None,
            as_designed_USD_MWh=as_designed and _PER_MWH * as_designed,
            export_price_USD_MWh=self._level_export_price(design, usual, npv),
        )

    def _level_export_price(self, design: Design, usual: Design, npv: float) -> float | None:
        """Where the case states that price, and the expander adds to what is sold."""
        economics = self.economics
        assert design.economics and usual.economics
        sold = [
            -min(p.costs_USD_y.get("power", 0.0), 0.0) for p in (design.economics, usual.economics)
        ]
        if not economics.export_price or sold[0] <= sold[1]:
            return None
        share = 1 - npv / accounts.npv(economics, 0.0, sold[0] - sold[1])
        return _PER_MWH * economics.export_price * share if share > 0 else None
