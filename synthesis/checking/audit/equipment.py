"""The checks of each kind of unit: efficiencies, approaches, equilibria and operating limits."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from impact_factors.case import Reaction
from superstructures.kinds import Family, entry_for, family_of, kind_of
from synthesis.checking.audit.membranes import membrane
from synthesis.checking.evaluation.hardware import hardware_of, ideal_work, off_design_share
from synthesis.checking.evaluation.machines import isentrope
from synthesis.checking.evaluation.profile import trace
from synthesis.checking.evaluation.reformers import trace_reformer
from synthesis.checking.evaluation.stream_table import (
    KELVIN_TOLERANCE,
    LIQUID_TOLERANCE,
    FlashedStream,
    Pinch,
    StreamTable,
    Violation,
)
from synthesis.physics.machines.efficiency import expander_efficiency, polytropic_efficiency
from synthesis.physics.properties.equilibrium import equilibrate
from synthesis.physics.properties.fluid import LIGHTEST_LIQUID
from synthesis.results.result import UnitResult
from synthesis.units.custom import Adapter, flow_of

Check = Callable[[StreamTable, UnitResult], Iterator[str | tuple[str, Pinch]]]


def check(table: StreamTable) -> Iterator[Violation]:
    for tag, unit in table.design.units.items():
        for inspect in entry_for(CHECKS, unit.kind):
            for finding in inspect(table, unit):
                message, pinch = (finding, None) if isinstance(finding, str) else finding
                yield Violation(
                    inspect.__name__.strip("_"), unit.name, f"{tag} {message}", pinch=pinch
                )


def _own(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    """The checks that come with a user's model."""
    adapter = table.model(unit)
    assert isinstance(adapter, Adapter)
    inlets, outlets = (
        [
            flow_of(table.plant, {c: s.flow_of(c) for c in s.mixture.fluid.labels}, s.T, s.P, s.h)
            for s in streams
        ]
        for streams in table.ends(unit)
    )
    found = adapter.model.check(inlets, outlets) or ()
    yield from [found] if isinstance(found, str) else map(str, found)


def _pressures(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    inlets, outlets = table.ends(unit)
    pairs = (
        zip(inlets, outlets, strict=True)
        if len(inlets) == len(outlets)
        else ((a, b) for a in inlets for b in outlets)
    )
    sign = -1 if kind_of(unit.kind).raises_pressure else 1
    if any(sign * math.log(b.P / a.P) > 2e-5 for a, b in pairs):
        yield "raises the pressure" if sign > 0 else "lowers the pressure"


def _dry_inlet(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    liquid = table.ends(unit)[0][0].exact.liquid_fraction
    settings = table.settings(unit)
    most = settings.get("maximum_inlet_liquid", 0.0) + LIQUID_TOLERANCE
    if liquid > most and not settings.get("takes_liquid"):
        yield f"takes in {100 * liquid:.3g} % liquid"


def _best_efficiency(
    inlet: FlashedStream, outlet: FlashedStream, unit: UnitResult, settings: dict[str, Any]
) -> float:
    """Isentropic: as stated, or from a polytropic one, or from the machine's size."""
    polytropic, compresses = (
        settings.get("polytropic_efficiency"),
        kind_of(unit.kind).raises_pressure,
    )
    if settings["efficiency"] and not polytropic:
        return settings["efficiency"]
    path = isentrope(inlet, outlet)
    if compresses:
        ratio = max(path.temperature_ratio, 1 + 1e-6)
        polytropic = polytropic or polytropic_efficiency(math.log(path.inlet_flow))
        return float((ratio - 1) / (ratio ** (1 / polytropic) - 1))
    if polytropic:
        ratio = min(path.temperature_ratio, 1 - 1e-6)
        return float((1 - ratio**polytropic) / (1 - ratio))
    return float(expander_efficiency(math.log(path.outlet_flow), path.head)) - settings.get(
        "derating", 0.0
    )


def _machine(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    (inlet,), (outlet,) = table.ends(unit)
    settings, hardware = table.settings(unit), hardware_of(table, unit)
    ideal, entry = ideal_work(table, hardware, inlet, outlet)
    efficiency = _best_efficiency(entry, outlet, unit, settings)
    is_constant = efficiency == settings["efficiency"] and not hardware.is_held
    efficiency *= off_design_share(hardware, inlet, outlet, ideal)
    expected = ideal * efficiency ** (-1 if kind_of(unit.kind).raises_pressure else 1)
    expected *= 1 - settings.get("wetness_loss", 0.0) * outlet.exact.liquid_fraction / 2
    if abs(outlet.h - inlet.h - expected) > 1.0 + (1e-4 if is_constant else 3e-4) * abs(expected):
        yield f"adds {outlet.h - inlet.h:.1f} J/mol, where its efficiency gives {expected:.1f}"
    state = inlet.exact.flash
    is_dense = state is not None and state.vapour_packing > LIGHTEST_LIQUID
    is_pump = family_of(unit.kind) is Family.PUMP
    if is_pump and inlet.exact.liquid_fraction < 1 - LIQUID_TOLERANCE and not is_dense:
        yield "takes in gas"
    if (
        not is_pump
        and outlet.exact.liquid_fraction > settings.get("maximum_liquid", 0.0) + LIQUID_TOLERANCE
    ):
        yield f"lets out {100 * outlet.exact.liquid_fraction:.3g} % liquid"
    liquids = outlet.exact.flash.liquids if outlet.exact.flash else ()
    most_oil = settings.get("maximum_oil")
    if (
        most_oil is not None
        and len(liquids) == 2
        and liquids[0].share > most_oil + LIQUID_TOLERANCE
    ):
        yield f"lets out {100 * liquids[0].share:.3g} % oil"
    if (
        max(inlet.T, outlet.T)
        > (settings.get("maximum_temperature") or math.inf) + KELVIN_TOLERANCE
    ):
        yield "runs too hot"
    if (settings.get("maximum_ratio") or math.inf) * (1 + 1e-4) < inlet.P / outlet.P:
        yield "has too high a pressure ratio"
    if max(settings.get("usual_temperature") or math.inf, inlet.T) + KELVIN_TOLERANCE < outlet.T:
        yield "discharges hotter than is usual"
    if (settings.get("usual_ratio") or math.inf) * (1 + 1e-4) < outlet.P / inlet.P:
        yield "has a higher pressure ratio than is usual"


def _approach(table: StreamTable, unit: UnitResult) -> Iterator[tuple[str, Pinch]]:
    (hot_in, cold_in), (hot_out, cold_out) = table.ends(unit)
    points = trace(hot_in, hot_out, cold_in, cold_out)
    if "exchanger_interior" in table.plant.waivers:
        points = [points[0], points[-1]]
    closest = min(points, key=lambda point: point.approach)
    shortfall = table.settings(unit)["approach"] - closest.approach
    if shortfall > KELVIN_TOLERANCE:
        dry = [s.hot.temperature for s in points if s.hot.wetness <= 0]
        inside = closest.hot.wetness <= 0 and dry[0] < closest.hot.temperature < dry[-1]
        share = (closest.hot.temperature - dry[0]) / (dry[-1] - dry[0]) if inside else None
        message = f"has an approach of {closest.approach:.2f} K at {closest.share:.0%} of its duty"
        yield message, Pinch(shortfall, closest.share, share)
    if hot_out.h > hot_in.h + 0.5:
        yield "passes heat from cold to hot", Pinch(0.0, 0.0, None)


def _utility(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    (inlet,), (outlet,) = table.ends(unit)
    if (1 if kind_of(unit.kind).only_heats else -1) * (outlet.h - inlet.h) < -0.5:
        yield "passes heat the wrong way"
    lowest = table.settings(unit).get("cooling_temperature", 0.0)
    if unit.kind == "cooler" and lowest - KELVIN_TOLERANCE > outlet.T and inlet.h - outlet.h > 1:
        yield "cools below the cooling water's reach"


def _flash(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    (inlet,), (vapour, _) = table.ends(unit)
    state = inlet.exact.flash
    assert state is not None
    for label, y in zip(inlet.mixture.fluid.labels, state.vapour, strict=True):
        expected = inlet.flow * (1 - state.liquid_fraction) * y
        if abs(vapour.flow_of(label) - expected) > 1e-4 * inlet.flow:
            yield f"lets out {vapour.flow_of(label):.5g} mol/s of {label} gas, not {expected:.5g}"


def _moisture_separator(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    (inlet,), (_, drain) = table.ends(unit)
    expected = inlet.flow * inlet.exact.liquid_fraction
    if abs(drain.flow - expected) > 5e-4 * inlet.flow:
        yield f"drains {drain.flow:.5g} mol/s, not {expected:.5g}"


def _decanter(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    (inlet,), (_, water) = table.ends(unit)
    state = inlet.exact.flash
    assert state is not None
    if state.liquid_fraction < 1 - 2 * LIQUID_TOLERANCE:
        yield "takes in gas"
    aqueous = state.liquids[-1]
    for label, x in zip(inlet.mixture.fluid.labels, aqueous.x, strict=True):
        expected = inlet.flow * aqueous.share * x
        if abs(water.flow_of(label) - expected) > 2e-4 * inlet.flow:
            yield f"drains {water.flow_of(label):.5g} mol/s of {label}, not {expected:.5g}"


def _reactor(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    inlets, outlets = table.ends(unit)
    inlet, outlet, settings = inlets[0], outlets[0], table.settings(unit)
    may_be_wet = getattr(table.model(unit), "lets_out_liquid", False)
    if outlet.exact.liquid_fraction > LIQUID_TOLERANCE and not may_be_wet:
        yield "holds liquid, and its model is for a gas"
    if unit.heat_kW > 1e-3 * inlet.flow:
        yield "takes in heat"
    if len(outlets) == 2:
        approach = table.superstructure.case.equipment.minimum_approach
        source = (unit.bed and unit.bed.coolant_K) or outlet.T
        if source - approach + 0.1 < outlets[1].T:
            yield f"raises steam within {source - outlets[1].T:.2f} K of its source of heat"
        jackets = (u.settings for u in table.superstructure.units.values() if u.kind == "jacket")
        is_boiling = any(
            jacket["of"] == unit.name and jacket.get("saturated") for jacket in jackets
        )
        if is_boiling and outlets[1].exact.wetness < -2 * LIQUID_TOLERANCE:
            yield "superheats the boiling water in which it stands"
    if settings["model"] == "equilibrium":
        yield from _equilibrium(table, inlet, outlet, settings)
    elif settings["model"] == "conversion":
        yield from _conversions(inlet, outlet, settings["reactions"])


def _left_over(inlet: FlashedStream, reactions: Sequence[Reaction]) -> dict[str, float]:
    """The flows after these stated conversions."""
    labels = {*inlet.mixture.fluid.labels}.union(*(r.stoichiometry for r in reactions))
    supplied = {label: inlet.flow_of(label) for label in labels}
    left = dict(supplied)
    for reaction in reactions:
        assert reaction.of is not None and reaction.conversion is not None
        extent = reaction.conversion * supplied[reaction.of] / -reaction.stoichiometry[reaction.of]
        for label, count in reaction.stoichiometry.items():
            left[label] += count * extent
            supplied[label] += max(count, 0) * extent
    return left


def _conversions(
    inlet: FlashedStream, outlet: FlashedStream, reactions: Sequence[Reaction]
) -> Iterator[str]:
    left = _left_over(inlet, reactions)
    if any(abs(outlet.flow_of(label) - flow) > 1e-5 * inlet.flow for label, flow in left.items()):
        yield "does not convert what the case states"


def _equilibrium(
    table: StreamTable, inlet: FlashedStream, outlet: FlashedStream, settings: dict
) -> Iterator[str]:
    reactions = [r.stoichiometry for r in settings["reactions"] if not r.conversion]
    left = _left_over(inlet, [r for r in settings["reactions"] if r.conversion])
    present = {*left, *outlet.mixture.fluid.labels}
    reactions = [
        r
        for r in reactions
        if any(all(c in present for c, nu in r.items() if nu * side > 0) for side in (1, -1))
    ]
    fluid = table.plant.fluid.subset(present.union(*reactions))
    fed = [left.get(label, 0.0) for label in fluid.labels]
    T = outlet.T + settings["equilibrium_approach"]
    error = np.subtract(
        equilibrate(fluid, fed, reactions, T, outlet.P), [outlet.flow_of(c) for c in fluid.labels]
    )
    if np.abs(error).max() > 1e-4 * outlet.flow:
        yield f"is {np.abs(error).max():.3g} mol/s from equilibrium"


def _reformer(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    inlets, outlets = table.ends(unit)
    if max(stream.exact.liquid_fraction for stream in (*inlets, *outlets)) > LIQUID_TOLERANCE:
        yield "holds liquid, and its model is for a gas"
    if outlets[0].flow * outlets[0].h - inlets[0].flow * inlets[0].h < -0.5 * inlets[0].flow:
        yield "passes heat the wrong way"
    yield from _equilibrium(table, inlets[0], outlets[0], table.settings(unit))


def _reformer_approach(table: StreamTable, unit: UnitResult) -> Iterator[str | tuple[str, Pinch]]:
    (_, hot), (_, spent) = inlets, outlets = table.ends(unit)
    if any(
        abs(hot.flow_of(c) - spent.flow_of(c)) > 1e-5 * hot.flow for c in table.plant.fluid.labels
    ):
        yield "changes the matter on its hot side"
    points = trace_reformer(table.plant.fluid, table.settings(unit), inlets, outlets)
    if "exchanger_interior" in table.plant.waivers:
        points = [points[0], points[-1]]
    closest = min(points, key=lambda point: point.approach)
    shortfall = table.settings(unit)["approach"] - closest.approach
    if shortfall > KELVIN_TOLERANCE:
        message = f"has an approach of {closest.approach:.2f} K at {closest.share:.0%} of its duty"
        yield message, Pinch(shortfall, closest.share, None)


def _separator(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    (inlet,), (_, removed) = table.ends(unit)
    recovery = table.settings(unit)["recovery"]
    for label in inlet.mixture.fluid.labels:
        if (
            abs(removed.flow_of(label) - recovery.get(label, 0.0) * inlet.flow_of(label))
            > 1e-5 * inlet.flow
        ):
            yield f"does not recover the stated share of {label}"


def _splitter(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    (inlet,), (_, side) = table.ends(unit)
    share = side.flow / inlet.flow
    if abs(table.settings(unit)["fraction"].clip(share) - share) > 1e-4 * share:
        yield f"takes off {100 * share:.4g} %, which the case does not allow"


def _combustor(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    (outlet,), highest = table.ends(unit)[1], table.settings(unit)["maximum_temperature"]
    if outlet.T - highest > KELVIN_TOLERANCE:
        yield "runs too hot"


# A violation takes the name of the function that finds it.
CHECKS: dict[Family | str, tuple[Check, ...]] = {
    Family.BOUNDARY: (),  # a design lists only its stream, which the limits check
    "mixer": (_pressures,),
    "splitter": (_pressures, _splitter),
    Family.RESTRICTION: (_pressures,),
    Family.COMPRESSOR: (_pressures, _dry_inlet, _machine),
    Family.PUMP: (_pressures, _machine),
    Family.TURBINE: (_pressures, _dry_inlet, _machine),
    Family.EXCHANGER: (_pressures, _approach),
    Family.UTILITY: (_pressures, _utility),
    Family.JACKET: (),  # checked as the second side of its reactor
    Family.REACTOR: (_pressures, _dry_inlet, _reactor),
    "fired_reformer": (_pressures, _reformer),
    "exchange_reformer": (_pressures, _reformer, _reformer_approach),
    Family.COMBUSTOR: (_pressures, _combustor),
    "flash": (_pressures, _flash),
    "moisture_separator": (_pressures, _moisture_separator),
    "decanter": (_pressures, _decanter),
    "separator": (_pressures, _separator),
    "membrane": (_pressures, _dry_inlet, membrane),
    Family.CUSTOM: (_own,),
}
