"""How a unit of a finished design uses its hardware, from the stream table alone."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from impact_factors.case import Case
from superstructures.hardware import Hardware, has_area
from superstructures.kinds import Family, family_of
from synthesis.checking.evaluation import areas
from synthesis.checking.evaluation.machines import isentrope
from synthesis.checking.evaluation.stream_table import FlashedStream, StreamTable, flash_stream
from synthesis.physics.heat_exchange.surface import Pressures
from synthesis.physics.machines import off_design
from synthesis.physics.properties.algebra import R
from synthesis.results.result import Design, UnitResult
from synthesis.units.zones import with_cooling_water


class CurvePosition(NamedTuple):
    """As shares of the rated values."""

    speed: float
    flow_over_speed: float
    recycle: float  # over the net flow


def hardware_of(table: StreamTable, unit: UnitResult) -> Hardware:
    return table.superstructure.graph.nodes[unit.name]["unit"].hardware


def area_needed(table: StreamTable, unit: UnitResult) -> float | None:
    """[m2], with the film coefficients at its flows; None for a unit with no area of its own."""
    inlets, hardware = table.ends(unit)[0], hardware_of(table, unit)
    is_on_steam = inlets[0].stated.properties and len(inlets) == 1
    if not has_area(unit.kind) or (is_on_steam and not hardware.area):
        return None
    case = with_cooling_water(table.superstructure.case, table.settings(unit))
    return area_at_usual_films(table, unit, case, hardware.rated_pressures) / film_share(
        table, unit
    )


def area_at_usual_films(
    table: StreamTable, unit: UnitResult, case: Case, rated: Pressures
) -> float:
    """[m2], from the whole temperature profile, with the films of the `rated` pressures."""
    inlets, outlets = table.ends(unit)
    if family_of(unit.kind) is Family.EXCHANGER:
        return areas.exchanger_area(case, inlets, outlets, rated)
    if unit.profile:
        return areas.reformer_area(case, unit.profile, inlets[0], inlets[1], rated)
    return areas.utility_area(case, unit.kind, inlets[0], outlets[0], 1.0, rated)


def film_share(table: StreamTable, unit: UnitResult) -> float:
    """Its coefficient of heat transfer, over that at its rated flows."""
    inlets, rated = table.ends(unit)[0], hardware_of(table, unit).rated_flows
    ratios = (inlets[side].stated.mass_flow_kg_h / 3600 / flow for side, flow in rated.items())
    return off_design.film_share([math.log(ratio) for ratio in ratios])


def dry_efficiency(design: Design, unit: UnitResult, settings: Mapping[str, Any]) -> float:
    """A machine's, before any loss to a wet exhaust."""
    liquid = 1 - design.streams[unit.outlets[0]].vapour_fraction
    return (unit.efficiency or 0.0) / (1 - settings.get("wetness_loss", 0.0) * liquid / 2)


def best_efficiency(table: StreamTable, unit: UnitResult) -> float:
    """A machine's isentropic efficiency on dry gas, if it ran at its rated point."""
    (inlet,), (outlet,) = table.ends(unit)
    hardware = hardware_of(table, unit)
    ideal = ideal_work(table, hardware, inlet, outlet)[0]
    dry = dry_efficiency(table.design, unit, table.settings(unit))
    return dry / off_design_share(hardware, inlet, outlet, ideal)


def ideal_work(
    table: StreamTable, hardware: Hardware, inlet: FlashedStream, outlet: FlashedStream
) -> tuple[float, FlashedStream]:
    """A machine's isentropic work [J/mol], and its gas behind any inlet valve."""
    entry = inlet
    if hardware.nozzle_area:
        bar = nozzle_pressure(hardware, inlet, outlet) / 1e5
        entry = flash_stream("", replace(inlet.stated, pressure_bar=bar), table.plant)
    return entry.mixture.at(
        outlet.P, "entropy", entry.exact.entropy, outlet.T
    ).enthalpy - inlet.h, entry


def _throughput(inlet: FlashedStream, T: float) -> float:
    """m^2 R T / M, with the mass flow m and the molar mass M."""
    return inlet.stated.mass_flow_kg_h / 3600 * inlet.flow * R * T


def flow_area(inlet: FlashedStream, outlet: FlashedStream) -> float | None:
    """[m2] of the orifice that would lose as much pressure; None where hardly any is lost."""
    if (lost := inlet.P - outlet.P) < 1e-5 * inlet.P:
        return None
    return math.sqrt(_throughput(inlet, math.sqrt(inlet.T * outlet.T)) / (2 * outlet.P * lost))


def nozzle_area(inlet: FlashedStream, outlet: FlashedStream) -> float:
    """[m2] of the nozzles that pass this flow with no throttling."""
    return math.sqrt(_throughput(inlet, inlet.T) / (inlet.P**2 - outlet.P**2))


def nozzle_pressure(hardware: Hardware, inlet: FlashedStream, outlet: FlashedStream) -> float:
    """[Pa] behind a turbine's inlet valve."""
    if not hardware.nozzle_area:
        return inlet.P
    return math.sqrt(outlet.P**2 + _throughput(inlet, inlet.T) / hardware.nozzle_area**2)


def position_on_curve(
    hardware: Hardware, inlet: FlashedStream, outlet: FlashedStream
) -> CurvePosition:
    path, curve = isentrope(inlet, outlet), off_design.curve_through(hardware.curve)
    rated_flow, rated_head = off_design.rated(hardware.curve)
    flow, head = path.inlet_flow / rated_flow, path.head / rated_head
    speed = math.sqrt(max(head, 1e-9) / curve.head(curve.least_flow, 1.0))
    if flow < curve.least_flow * speed:
        return CurvePosition(speed, curve.least_flow, curve.least_flow * speed / flow - 1)
    # The root at which head rises with speed, whatever the sign of a.
    slope, rest = curve.b * flow, head - curve.c * flow**2
    speed = 2 * rest / (slope + math.sqrt(max(slope**2 + 4 * curve.a * rest, 0.0)))
    return CurvePosition(speed, flow / speed, 0.0)


def off_design_share(
    hardware: Hardware, inlet: FlashedStream, outlet: FlashedStream, ideal: float
) -> float:
    """A machine's efficiency over its best. `ideal` is its isentropic work [J/mol]."""
    if hardware.curve:
        return off_design.compressor_share(position_on_curve(hardware, inlet, outlet)[1])
    if hardware.rated_head:
        head = -ideal / inlet.mixture.fluid.molar_mass(inlet.mixture.z)
        return off_design.turbine_share(head / hardware.rated_head)
    return 1.0
