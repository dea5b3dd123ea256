"""The area of a unit in a finished design, from its whole temperature profile."""

from collections.abc import Iterator
from itertools import pairwise

from impact_factors.case import Case
from synthesis.checking.evaluation.profile import trace
from synthesis.checking.evaluation.stream_table import FlashedStream
from synthesis.physics.heat_exchange import surface
from synthesis.physics.heat_exchange.surface import (
    OWN_PRESSURES,
    ExchangerNode,
    Medium,
    Pressures,
    SideState,
)
from synthesis.physics.properties.algebra import log
from synthesis.physics.properties.mixture import ThermalState
from synthesis.physics.properties.steam import boiling_point
from synthesis.results.result import ExchangerProfile

Curve = list[tuple[float, SideState]]
_ZONES, _WET_ZONES = 4, 6
_AT_DEW_POINT = -1e-3  # as a wetness


def exchanger_area(
    case: Case,
    inlets: list[FlashedStream],
    outlets: list[FlashedStream],
    rated: Pressures = OWN_PRESSURES,
) -> float:
    (hot_in, cold_in), (hot_out, cold_out) = inlets, outlets
    duty = hot_in.flow * (hot_in.h - hot_out.h)
    points = trace(hot_in, hot_out, cold_in, cold_out)
    nodes = [ExchangerNode(duty * s.share, _side_state(s.hot), _side_state(s.cold)) for s in points]
    return max(
        surface.area(
            case.economics, nodes, _medium(hot_in, rated.get(0)), _medium(cold_in, rated.get(1))
        ),
        0.0,
    )


def reformer_area(
    case: Case,
    profile: ExchangerProfile,
    tubes: FlashedStream,
    shell: FlashedStream,
    rated: Pressures = OWN_PRESSURES,
) -> float:
    """Both sides are gas, so all the heat passes two gas films."""
    nodes = [
        ExchangerNode(1e3 * duty, SideState(hot), SideState(cold))
        for duty, hot, cold in zip(profile.duty_kW, profile.hot_K, profile.cold_K, strict=True)
    ]
    return max(
        surface.area(
            case.economics, nodes, _medium(shell, rated.get(1)), _medium(tubes, rated.get(0))
        ),
        0.0,
    )


def utility_area(
    case: Case,
    kind: str,
    inlet: FlashedStream,
    outlet: FlashedStream,
    share: float,
    rated: Pressures = OWN_PRESSURES,
) -> float:
    """Of a heater, cooler or chiller. The utility does the last `share` of the duty."""
    process, equipment = _medium(inlet, rated.get(0)), case.equipment
    if outlet.h > inlet.h:
        curve = _part(_curve(inlet, outlet), 1 - share, 1.0)
        nodes = surface.against_steam(curve, equipment.minimum_approach)
        return surface.area(case.economics, nodes, Medium(), process)
    if inlet.stated.properties:
        condensing = SideState(boiling_point(log(inlet.P)), 0.0)
        curve = [(0.0, condensing), (share * inlet.flow * (inlet.h - outlet.h), condensing)]
    else:
        curve = _part(_curve(outlet, inlet), 0.0, share)
    if kind == "chiller":
        nodes = surface.against_refrigerant(curve)
    else:
        nodes = surface.against_water(curve, equipment.cooling_temperature)
    return surface.area(case.economics, nodes, process, Medium())


def _medium(stream: FlashedStream, rated: float | None) -> Medium:
    return Medium(rated or stream.P, stream.mixture.fluid, stream.mixture.z, stream.flow)


def _side_state(state: ThermalState) -> SideState:
    return SideState(float(state.temperature), float(1 - state.liquid_fraction))


def _curve(cold: FlashedStream, hot: FlashedStream) -> Curve:
    """Of one stream, between its two ends."""
    if cold.stated.vapour_fraction == 1:
        states = [cold.exact, *_gas_states(cold, hot), hot.exact]
    elif wet := _condensing_states(cold, hot):
        states = [cold.exact, *wet, hot.exact]
    else:
        duty = cold.flow * (hot.h - cold.h)
        return [(duty * s.share, _side_state(s.hot)) for s in trace(hot, cold, cold, hot)]
    enthalpies = [cold.h, *(state.enthalpy for state in states[1:-1]), hot.h]
    return [
        (cold.flow * (h - cold.h), _side_state(state))
        for h, state in zip(enthalpies, states, strict=True)
    ]


def _gas_states(cold: FlashedStream, hot: FlashedStream) -> Iterator[ThermalState]:
    for share in (step / _ZONES for step in range(1, _ZONES)):
        T = cold.T + share * (hot.T - cold.T)
        yield cold.mixture.at(cold.P + share * (hot.P - cold.P), "temperature", T, T)


def _condensing_states(cold: FlashedStream, hot: FlashedStream) -> list[ThermalState]:
    """Up to the dew point, of a gas with one liquid that never condenses whole; else none."""
    mixture, P = cold.mixture, (cold.P + hot.P) / 2
    if mixture.tables or cold.exact.wetness >= 1 or len(mixture.fluid.liquids) > 1:
        return []
    end, dew = hot.exact, []
    if hot.exact.wetness < _AT_DEW_POINT:
        end = mixture.at(P, "dew", 0.0, cold.T)
        dew = [end]
        if not (end.flash and end.flash.converged and cold.h < end.enthalpy < hot.h):
            return []
    shares = (step / _WET_ZONES for step in range(1, _WET_ZONES))
    return [
        *(mixture.at(P, "enthalpy", cold.h + s * (end.enthalpy - cold.h), cold.T) for s in shares),
        *dew,
    ]


def _part(curve: Curve, start: float, end: float) -> Curve:
    """Between two shares of the duty."""
    if (start, end) == (0.0, 1.0):
        return curve

    def at(duty: float) -> tuple[float, SideState]:
        (q0, a), (q1, b) = next(pair for pair in pairwise(curve) if pair[1][0] >= duty)
        along = (duty - q0) / ((q1 - q0) or 1.0)
        return duty, SideState(a.T + along * (b.T - a.T), a.vapour + along * (b.vapour - a.vapour))

    low, high = start * curve[-1][0], end * curve[-1][0]
    kept = [at(low), *(point for point in curve if low < point[0] < high), at(high)]
    return [(duty - low, state) for duty, state in kept]
