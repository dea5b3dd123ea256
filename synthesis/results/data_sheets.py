"""A data sheet for each machine and exchanger of a design: what a vendor needs for a quotation."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from impact_factors.case import CELSIUS, DESIGN_MARGIN
from superstructures.kinds import Family, family_of, kind_of
from synthesis.results.economics import Item
from synthesis.results.formatting import significant
from synthesis.results.heat_network import HeatMatch
from synthesis.results.result import Design, ExchangerProfile, StreamResult, UnitResult
from synthesis.results.tables import Cell, closest_approach, components_of, mole_fractions

_MACHINES = (Family.COMPRESSOR, Family.TURBINE, Family.PUMP)
_UTILITIES = {
    "cooler": "cooling water",
    "chiller": "boiling refrigerant",
    "heater": "steam or other imported heat",
    "feed_water_heater": "bled steam",
}
_OVERPRESSURE, _LEAST_OVERPRESSURE = 1.1, 1.7  # bar
_LINED_FROM = CELSIUS + 425
_TRACE = 5e-7


class SheetLine(NamedTuple):
    name: str
    unit: str
    values: Sequence[Cell]  # one, or one for each port


class DataSheet(NamedTuple):
    tag: str
    service: str
    ports: list[str]
    conditions: list[SheetLine]  # at each port
    design: list[SheetLine]


def data_sheets(design: Design) -> list[DataSheet]:
    sheets = []
    for tag, unit in design.units.items():
        if family_of(unit.kind) in _MACHINES:
            sheets.append(_machine(design, tag, unit))
        elif family_of(unit.kind) in (Family.EXCHANGER, Family.UTILITY):
            sheets.append(_exchanger(design, tag, unit))
    matches = design.heat_network.matches if design.heat_network else {}
    return sheets + [_match(design, tag, match) for tag, match in matches.items()]


def _stated(*lines: tuple[str, str, Cell]) -> list[SheetLine]:
    return [SheetLine(name, unit, [value]) for name, unit, value in lines if value is not None]


def _spaced(name: str | None) -> str | None:
    return name and name.replace("_", " ")


def _conditions(design: Design, numbers: Sequence[str]) -> list[SheetLine]:
    streams, components = [design.streams[n] for n in numbers], components_of(design)

    def of_each(name: str, unit: str, attribute: str, scale: float = 1.0) -> SheetLine:
        values = (getattr(stream, attribute) for stream in streams)
        return SheetLine(name, unit, [None if value is None else scale * value for value in values])

    lines = [
        SheetLine("stream", "", numbers),
        SheetLine("temperature", "°C", [stream.temperature_K - CELSIUS for stream in streams]),
        of_each("pressure", "bar a", "pressure_bar"),
        of_each("mass flow", "kg/h", "mass_flow_kg_h"),
        SheetLine("molar flow", "kmol/h", [3600 * sum(s.flows_kmol_s.values()) for s in streams]),
        of_each("volume flow", "m³/h", "volume_flow_m3_s", 3600),
        of_each("vapour", "mol %", "vapour_fraction", 100),
        of_each("molar mass", "kg/kmol", "molar_mass"),
        of_each("density", "kg/m³", "density_kg_m3"),
        of_each("Z of the gas", "", "compressibility"),
        of_each("cp/cv of the gas", "", "heat_capacity_ratio"),
    ]
    shares = zip(*(mole_fractions(stream, components) for stream in streams), strict=True)
    lines += [
        SheetLine(component, "mol %", [100 * share for share in each])
        for component, each in zip(components, shares, strict=True)
        if max(each) > _TRACE
    ]
    return [line for line in lines if any(value is not None for value in line.values)]


def _ratings(streams: Sequence[StreamResult], side: str = "") -> Iterator[tuple[str, str, Cell]]:
    pressure, temperatures = (
        max(s.pressure_bar for s in streams),
        [s.temperature_K for s in streams],
    )
    rated = max(_OVERPRESSURE * pressure, pressure + _LEAST_OVERPRESSURE)
    yield f"design pressure{side}", "bar a", rated
    yield f"design temperature{side}", "°C", max(temperatures) + DESIGN_MARGIN - CELSIUS
    if min(temperatures) < CELSIUS:
        yield f"lowest temperature{side}", "°C", min(temperatures) - CELSIUS


def _item(design: Design, tag: str) -> Item | None:
    items = design.economics.items if design.economics else []
    return next((item for item in items if item.unit == tag), None)


def _material(item: Item | None) -> tuple[str, str, Cell]:
    material = _spaced(item.material) if item else None
    if item and material and item.material_reason:
        material += f", for {item.material_reason}"
    return "material", "", material


def _machine(design: Design, tag: str, unit: UnitResult) -> DataSheet:
    ends = inlet, outlet = [design.streams[n] for n in (unit.inlets[0], unit.outlets[0])]
    ratio, train = outlet.pressure_bar / inlet.pressure_bar, design.trains.get(unit.train or "")
    shaft = None
    if train:
        others = ", ".join(other for other in train.machines if other != tag)
        shaft = f"{unit.train}, with {others + ' and ' if others else ''}a {train.drive}, geared"
    verdict = unit.buildable and f"{_spaced(unit.buildable)}: {unit.buildable_reason}"
    lines = _stated(
        ("type", "", unit.machine_type),
        ("power on the fluid", "kW", abs(unit.work_kW)),
        ("pressure ratio", "", ratio if kind_of(unit.kind).raises_pressure else 1 / ratio),
        ("isentropic head", "kJ/kg", unit.head_kJ_kg),
        ("isentropic efficiency", "%", unit.efficiency and 100 * unit.efficiency),
        (
            "polytropic efficiency",
            "%",
            unit.polytropic_efficiency and 100 * unit.polytropic_efficiency,
        ),
        ("stages", "", unit.stages),
        ("casings", "", unit.casings),
        ("speed", "rpm", unit.speed_rpm and round(significant(unit.speed_rpm, 3))),
        ("bore" if unit.machine_type == "reciprocating" else "diameter", "m", unit.diameter_m),
        ("train", "", shaft),
        (f"power of the {train.drive}", "kW", abs(train.electric_kW)) if train else ("", "", None),
        *(() if unit.existing else _ratings(ends)),
        _material(_item(design, tag)),
        ("in service", "", verdict),
    )
    conditions = _conditions(design, [unit.inlets[0], unit.outlets[0]])
    return DataSheet(tag, unit.name.replace("_", " "), ["inlet", "outlet"], conditions, lines)


def _conductance(profile: ExchangerProfile) -> float | None:
    """UA [kW/K], in counterflow."""
    differences = [hot - cold for hot, cold in zip(profile.hot_K, profile.cold_K, strict=True)]
    if min(differences) <= 0:
        return None
    zones = zip(pairwise(profile.duty_kW), pairwise(differences), strict=True)
    return sum(
        (q1 - q0) * (math.log(a / b) / (a - b) if abs(a - b) > 1e-6 else 1 / a)
        for (q0, q1), (a, b) in zones
    )


def _exchanger(design: Design, tag: str, unit: UnitResult) -> DataSheet:
    item, sides = _item(design, tag), ["hot ", "cold "] if unit.profile else [""]
    pairs = list(zip(unit.inlets, unit.outlets, strict=True))
    duty = abs(unit.duty_kW or unit.heat_kW) - (unit.recovered_kW or 0.0)
    conductance = _conductance(unit.profile) if unit.profile else None
    area = item.size if item and item.size_unit == "m2" else unit.area_m2
    is_lined = unit.kind == "boiler" and design.streams[unit.inlets[0]].temperature_K > _LINED_FROM
    by_side: list[tuple[str, str, Cell]] = []
    for side, numbers in zip(sides, pairs, strict=True):
        ends, words = [design.streams[n] for n in numbers], side and f", {side}side"
        by_side += [(f"pressure drop{words}", "bar", ends[0].pressure_bar - ends[1].pressure_bar)]
        by_side += () if unit.existing else _ratings(ends, words)
    lines = _stated(
        ("duty", "kW", duty),
        ("other side", "", _UTILITIES.get(unit.kind)),
        ("met by the network, besides", "kW", unit.recovered_kW),
        ("closest approach", "K", closest_approach(unit)),
        ("mean temperature difference", "K", duty / conductance if conductance else None),
        ("UA, in counterflow", "kW/K", conductance),
        (
            "overall coefficient, fouled",
            "W/(m² K)",
            1e3 * conductance / area if conductance and area else None,
        ),
        ("area", "m²", area),
        ("shells", "", item.parallel if item and area else None),
        *by_side,
        _material(item),
        ("casing", "", "lined; a superheater may need a better alloy" if is_lined else None),
    )
    ports = [f"{side}{end}" for side in sides for end in ("inlet", "outlet")]
    conditions = _conditions(design, [number for pair in pairs for number in pair])
    return DataSheet(tag, unit.name.replace("_", " "), ports, conditions, lines)


def _match(design: Design, tag: str, match: HeatMatch) -> DataSheet:
    """It does a part of two duties, whose streams are given where those start."""
    numbers = [design.units[unit].inlets[0] for unit in (match.hot, match.cold)]
    lines = _stated(
        ("duty", "kW", match.duty_kW),
        ("hot inlet", "°C", max(match.hot_K) - CELSIUS),
        ("hot outlet", "°C", min(match.hot_K) - CELSIUS),
        ("cold inlet", "°C", min(match.cold_K) - CELSIUS),
        ("cold outlet", "°C", max(match.cold_K) - CELSIUS),
        ("closest approach", "K", match.approach_K),
        ("area", "m²", match.area_m2),
        _material(_item(design, tag)),
    )
    service = f"network exchanger, from {match.hot} to {match.cold}"
    ports = [f"ahead of {match.hot}", f"ahead of {match.cold}"]
    return DataSheet(tag, service, ports, _conditions(design, numbers), lines)
