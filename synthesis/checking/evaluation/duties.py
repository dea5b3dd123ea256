"""The duties of a finished design, traced from its stream table by exact flashes."""

from itertools import pairwise

from superstructures.kinds import kind_of
from synthesis.checking.evaluation.stream_table import FlashedStream, StreamTable
from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.films import film_resistance
from synthesis.physics.heat_exchange.surface import Medium, SideState
from synthesis.physics.properties.mixture import ThermalState
from synthesis.results.result import UnitResult

CURVE_TOLERANCE = 0.03  # K, between the segments and the true curve

_FIRST_SEGMENTS = 4
_SHORTEST = 2e-4  # of a duty
_LEAST_DUTY = 1e-4  # of the plant's usual heat


def units_in(table: StreamTable) -> dict[str, UnitResult]:
    """The units whose heat a network may exchange. The steam cycle and chillers are left out."""
    least = _LEAST_DUTY * table.plant.scale_of("heat") / 1e3
    return {
        tag: unit
        for tag, unit in table.design.units.items()
        if ((kind := kind_of(unit.kind)).heat_sink or kind.heat_source)
        and (unit.heat_kW if kind.heat_sink else -unit.heat_kW) > least
        and not table.design.streams[unit.inlets[0]].properties
    }


def duties_of(table: StreamTable, tolerance: float = CURVE_TOLERANCE) -> list[Duty]:
    return [_duty(table, tag, unit, tolerance) for tag, unit in units_in(table).items()]


def temperature_in(table: StreamTable, unit: UnitResult, share: float) -> float:
    """A unit's temperature after a fraction of its duty."""
    inlets, outlets = table.ends(unit)
    if unit.kind == "reactor":
        return (unit.bed and unit.bed.coolant_K) or outlets[0].T
    return _state(inlets[0], outlets[0], share).temperature


def _duty(table: StreamTable, tag: str, unit: UnitResult, tolerance: float) -> Duty:
    economics, total = table.superstructure.case.economics, 1e3 * abs(unit.heat_kW)
    if unit.kind == "reactor":
        T, film = temperature_in(table, unit, 0.0), economics.liquid_film_coefficient
        return Duty.of(tag, True, (0.0, total), (T, T), [1 / film])
    (inlet,), (outlet,) = table.ends(unit)
    shares = [step / _FIRST_SEGMENTS for step in range(_FIRST_SEGMENTS + 1)]
    states = {share: _state(inlet, outlet, share) for share in shares}
    waiting = list(pairwise(shares))
    while waiting:
        start, end = waiting.pop()
        middle = (start + end) / 2
        straight = (states[start].temperature + states[end].temperature) / 2
        states[middle] = _state(inlet, outlet, middle, straight)
        # Halving a segment cuts the error fourfold on a smooth curve, but not at a phase boundary.
        phases = {(states[s].wetness > 0, states[s].wetness >= 1) for s in (start, end)}
        allowed = tolerance * (3.5 if len(phases) == 1 else 1.0)
        if abs(states[middle].temperature - straight) > allowed and end - start > _SHORTEST:
            waiting += [(start, middle), (middle, end)]
    shares = sorted(states)
    side_states = [
        SideState(float(states[s].temperature), 1.0 - states[s].liquid_fraction) for s in shares
    ]
    medium, hot = (
        Medium(inlet.P, inlet.mixture.fluid, inlet.mixture.z, inlet.flow),
        unit.heat_kW < 0,
    )
    films = []
    for (start, end), (a, b) in zip(pairwise(shares), pairwise(side_states), strict=True):
        heat = total * (end - start)
        film = film_resistance(economics, medium, *((b, a) if hot else (a, b)), heat) / heat
        films.append(max(film, 1 / max(economics.liquid_film_coefficient, 1e4)))
    return Duty.of(tag, hot, [total * s for s in shares], [state.T for state in side_states], films)


def _state(
    inlet: FlashedStream, outlet: FlashedStream, share: float, near: float | None = None
) -> ThermalState:
    """The stream loses its pressure in step with the duty."""
    if share in (0.0, 1.0):
        return (outlet if share else inlet).exact
    P, h, T = (
        a + share * (b - a)
        for a, b in zip(*((s.P, s.h, s.T) for s in (inlet, outlet)), strict=True)
    )
    return inlet.mixture.at(P, "enthalpy", h, near or T)
