"""The zones of exchangers, boilers, coolers and heaters in the model, for their areas."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from impact_factors.case import Case
from superstructures.kinds import kind_of
from synthesis.physics.heat_exchange import surface
from synthesis.physics.heat_exchange.surface import ExchangerNode, Medium, SideState
from synthesis.physics.properties.algebra import Number, smooth_max, smooth_min
from synthesis.physics.properties.steam import boiling_point
from synthesis.units.approach import Side, last_dry_state, part_way, side_state
from synthesis.units.context import EquationContext
from synthesis.units.stream import Stream

Curve = list[tuple[Number, SideState]]  # the duty from the cold end, and the stream there


def medium_of(stream: Stream, rated: float | None = None) -> Medium:
    return Medium(rated or stream.P, stream.fluid, stream.z, stream.flow)


def exchanger_nodes(
    context: EquationContext, hot: Side, cold: Side, inner: Sequence[ExchangerNode]
) -> list[ExchangerNode]:
    """From the cold end. `inner` are the nodes that `hold_approach` has made."""
    duty = hot.inlet.flow * (hot.inlet.h - hot.outlet.h)
    steam = cold.inlet.steam
    first = ExchangerNode(
        0.0,
        side_state(hot.outlet),
        SideState(cold.inlet.T, 0.0) if steam else side_state(cold.inlet),
    )
    last = ExchangerNode(
        duty, side_state(hot.inlet), SideState(cold.outlet.T) if steam else side_state(cold.outlet)
    )
    nodes = [first, *inner, last]
    if inner and hot.outlet.wet and (steam or not cold.inlet.wet):
        # The first inner node is the dew point, and the curve bends most below it.
        dew = inner[0]
        between = SideState((first.cold.T + dew.cold.T) / 2, first.cold.vapour)
        nodes.insert(
            1, ExchangerNode(dew.duty / 2, _halfway(context, hot.outlet, dew.duty), between)
        )
    if inner and steam:
        nodes[-1:-1] = _end_of_boiling(context, cold, nodes[-2], last)
    return nodes


def _end_of_boiling(
    context: EquationContext, water: Side, start: ExchangerNode, end: ExchangerNode
) -> list[ExchangerNode]:
    """The node of saturated steam, twice: it ends the boiling zone and begins superheating."""
    ln_P, flow = water.outlet.ln_P, water.inlet.flow
    boiling = boiling_point(ln_P)
    T = smooth_min(smooth_max(boiling, water.inlet.T, 0.05), water.outlet.T, 0.05)
    saturated = context.state(
        water.outlet, "any", guess=lambda: boiling + 0.5, name="saturated_steam"
    )
    context.equal("saturation", saturated.wetness, -1e-3)
    superheat = flow * smooth_max(water.outlet.h - saturated.h, 0.0, 20.0)
    superheat = smooth_min(superheat, end.duty - start.duty, 20.0 * flow)
    share = surface.share_of(superheat, end.duty - start.duty)
    gas = SideState(end.hot.T - share * (end.hot.T - start.hot.T), end.hot.vapour)
    return [ExchangerNode(end.duty - superheat, gas, SideState(T, vapour)) for vapour in (0.0, 1.0)]


def _halfway(context: EquationContext, outlet: Stream, duty: Number) -> SideState:
    return side_state(
        context.state(
            outlet, "any", enthalpy=outlet.h + duty / (2 * outlet.flow), name="condensing_point"
        )
    )


def cooling_curve(context: EquationContext, inlet: Stream, outlet: Stream) -> Curve:
    duty = inlet.flow * (inlet.h - outlet.h)
    if inlet.steam:
        return [(q, SideState(boiling_point(inlet.ln_P), 0.0)) for q in (0.0, duty)]
    curve = [(0.0, side_state(outlet)), (duty, side_state(inlet))]
    if outlet.wet:
        dew = last_dry_state(context, outlet)
        wet_duty = inlet.flow * (smooth_min(dew.h, inlet.h, 2.0) - outlet.h)
        top = SideState(smooth_min(dew.T, inlet.T, 0.05), side_state(inlet).vapour)
        curve[1:1] = [(wet_duty / 2, _halfway(context, outlet, wet_duty)), (wet_duty, top)]
    return curve


def heating_curve(context: EquationContext, inlet: Stream, outlet: Stream, boils: bool) -> Curve:
    duty, side = inlet.flow * (outlet.h - inlet.h), Side(inlet, outlet)
    inner = [(s * duty, side_state(part_way(context, side, s))) for s in (0.25, 0.6, 0.85) if boils]
    return [(0.0, side_state(inlet)), *inner, (duty, side_state(outlet))]


def with_cooling_water(case: Case, settings: Mapping[str, Any]) -> Case:
    """The case with the cooling water temperature of one unit."""
    coldest = settings.get("cooling_temperature", case.equipment.cooling_temperature)
    return replace(case, equipment=replace(case.equipment, cooling_temperature=coldest))


def utility_area(
    context: EquationContext,
    case: Case,
    kind: str,
    inlet: Stream,
    outlet: Stream,
    rated: surface.Pressures = surface.OWN_PRESSURES,
) -> Number:
    """[m2] of a cooler, condenser, chiller, heater or trim."""
    process, economics = medium_of(inlet, rated.get(0)), case.economics

    def cooling_area() -> Number:
        curve = cooling_curve(context, inlet, outlet)
        nodes = (
            surface.against_refrigerant(curve)
            if kind == "chiller"
            else surface.against_water(curve, case.equipment.cooling_temperature)
        )
        return surface.area(economics, nodes, process, Medium())

    def heating_area() -> Number:
        curve = heating_curve(context, inlet, outlet, inlet.wet and not inlet.steam)
        nodes = surface.against_steam(curve, case.equipment.minimum_approach)
        return surface.area(economics, nodes, Medium(), process)

    if kind == "trim":  # the area of the inactive mode comes out negative
        return smooth_max(cooling_area(), heating_area(), 1.0)
    return heating_area() if kind_of(kind).only_heats else cooling_area()
