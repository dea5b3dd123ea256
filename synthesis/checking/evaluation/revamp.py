"""The figures of a revamp, from the designs of its steps."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from impact_factors.case import CELSIUS
from impact_factors.quantities import celsius
from superstructures.kinds import Family, family_of
from superstructures.layouts import optional_expanders
from superstructures.superstructure import Superstructure
from synthesis.checking.evaluation.difference import before_upkeep, compare_with_conventional
from synthesis.results.result import Decision, Design, Result, Revamp, UnitResult
from synthesis.results.revamp import Addition, Bottleneck

_RERATED = 0.05  # of a unit's duty or pressure
_NO_POWER = 1.0  # kW
_WARM = CELSIUS + 50


class Candidate(NamedTuple):
    choice: str
    value: str
    design: Design | None
    reason: str = ""  # why there is none


class Candidates(NamedTuple):
    """Each at its best NPV."""

    at_best: Design  # with no addition
    additions: Sequence[Candidate]


def with_revamp(
    result: Result, superstructure: Superstructure, as_run: Design | None, found: Candidates
) -> Result:
    decision, at_best = result.decision, found.at_best
    if decision and decision.baseline and decision.baseline.choices == at_best.choices:
        at_best = max(at_best, decision.baseline, key=_npv)
    additions = [_addition(one, at_best, superstructure) for one in found.additions]
    revamp = Revamp(
        as_run,
        mark_rerated(at_best, as_run),
        before_upkeep(at_best) - before_upkeep(as_run) if as_run else None,
        sorted(additions, key=lambda one: math.inf if one.npv_USD is None else -one.npv_USD),
        _together(result.designs[0], at_best, additions, superstructure),
        bottleneck_of(at_best, superstructure),
        bottleneck_of(decision.design, superstructure) if decision and decision.design else None,
    )
    reference = as_run or at_best
    return replace(
        result,
        revamp=revamp,
        warnings=[*_delivery_limits(result, superstructure), *result.warnings],
        decision=decision and _marked(decision, reference),
        designs=[mark_rerated(design, reference) for design in result.designs],
        conventional=result.conventional and mark_rerated(result.conventional, reference),
        unranked=[replace(u, design=mark_rerated(u.design, reference)) for u in result.unranked],
    )


def _delivery_limits(result: Result, superstructure: Superstructure) -> Iterator[str]:
    """Where a plant's file has none, `revamp` assumes these, and they may decide the answer."""
    if not (result.decision and optional_expanders(superstructure)):
        return
    own, usual = (
        {limit.key: limit.gain for limit in plant.binding_limits} if plant else {}
        for plant in (result.decision.design, result.decision.baseline)
    )
    for wanted in superstructure.specifications:
        is_outlet = superstructure.units[wanted.at.unit].kind == "outlet"
        if not (is_outlet and wanted.quantity == "temperature" and wanted.range.low > _WARM):
            continue
        gain = 1e6 * (own.get(wanted.key, 0.0) - usual.get(wanted.key, 0.0))
        if result.decision.design and gain <= 0:
            continue
        worth = f" Each kelvin costs it {result.currency.amount(gain)} of NPV." * (gain > 0)
        yield (
            f"An expander is held back by {wanted.key}, of at least {celsius(wanted.range.low)}."
            f"{worth} If it may be colder, state that at the outlet."
        )


def _together(
    best: Design, at_best: Design, alone: Sequence[Addition], superstructure: Superstructure
) -> Addition | None:
    """None unless the case's best design has several additions, and beats each alone."""
    together = _addition(Candidate("", "", best), at_best, superstructure)
    is_several = sum(best.choices[c] != value for c, value in at_best.choices.items()) > 1
    most = max([0.0, *(one.npv_USD or 0.0 for one in alone)])
    return together if is_several and (together.npv_USD or 0.0) > most else None


def _npv(design: Design) -> float:
    assert design.economics
    return design.economics.priced_npv_USD


def _marked(decision: Decision, reference: Design) -> Decision:
    design, baseline = (
        one and mark_rerated(one, reference) for one in (decision.design, decision.baseline)
    )
    return replace(decision, design=design, baseline=baseline)


def _addition(candidate: Candidate, at_best: Design, superstructure: Superstructure) -> Addition:
    choice, value, design, reason = candidate
    if design is None:
        return Addition(choice, value, reason=reason)
    standing = {unit.name for unit in at_best.units.values()}
    names = [u.name for u in design.units.values() if not u.existing and u.name not in standing]
    money = compare_with_conventional(design, at_best, superstructure, True).economics
    assert money and money.new_plant
    change = money.new_plant
    if change.capital_USD <= 0 and not names:
        return Addition(choice, value, reason="what it adds would stand idle")
    figures = change.capital_USD, change.saving_USD_y, change.npv_USD, change.payback_years
    offered = optional_expanders(superstructure) - standing
    own = {name for name in offered if superstructure.units[name].when.holds(design.choices)}
    saving, is_idle = at_best.net_work_kW - design.net_work_kW, bool(own) and own.isdisjoint(names)
    return Addition(choice, value, names, *figures, saving, expander_is_idle=is_idle)


def bottleneck_of(design: Design, superstructure: Superstructure) -> Bottleneck | None:
    """Of a design that was optimised for its NPV."""
    for limit in design.binding_limits:
        table, name, *_ = [*limit.key.split("."), ""]
        unit = superstructure.units.get(name) if table == "unit" else None
        if unit and unit.hardware.existing and family_of(unit.kind) is not Family.BOUNDARY:
            return Bottleneck(name, limit.description, limit.key, limit.step, 1e6 * limit.gain)
    return None


def mark_rerated(design: Design, as_run: Design | None) -> Design:
    """Mark each existing unit whose duty or inlet pressure is not what it is as the plant runs."""
    if as_run is None:
        return design

    def figures(plant: Design, unit: UnitResult) -> tuple[float, float]:
        duty = abs(unit.work_kW) + abs(unit.duty_kW or unit.heat_kW)
        return max(duty, _NO_POWER), plant.streams[unit.inlets[0]].pressure_bar

    before = {unit.name: figures(as_run, unit) for unit in as_run.units.values()}

    def marked(unit: UnitResult) -> UnitResult:
        pairs = zip(figures(design, unit), before.get(unit.name, (0.0, 0.0)), strict=True)
        is_moved = any(not math.isclose(now, then, rel_tol=_RERATED) for now, then in pairs)
        is_equipment = family_of(unit.kind) is not Family.JUNCTION
        return replace(unit, rerated=is_moved and is_equipment) if unit.existing else unit

    return replace(design, units={tag: marked(unit) for tag, unit in design.units.items()})
