"""The case's specifications, and its limits on power, water and production."""

from collections.abc import Iterator

from superstructures.condition import Layout
from superstructures.ports import Port
from superstructures.superstructure import PowerLimit, Specification
from synthesis.checking.evaluation.balances import add_balances
from synthesis.checking.evaluation.stream_table import (
    KELVIN_TOLERANCE,
    LIQUID_TOLERANCE,
    FlashedStream,
    StreamTable,
    Violation,
)


def check(table: StreamTable, layout: Layout) -> Iterator[Violation]:
    for wanted in table.superstructure.specifications:
        stream = _stream_at(table, wanted.at)
        reference = _stream_at(table, wanted.relative_to) if wanted.relative_to else None
        if (
            stream is None
            or (wanted.relative_to and not reference)
            or not wanted.when.holds(layout)
        ):
            continue
        value = _measure(wanted, stream) / (reference.P if reference else 1.0)
        absolute = {"temperature": KELVIN_TOLERANCE, "liquid_fraction": LIQUID_TOLERANCE}
        tolerance = absolute.get(wanted.quantity, 1e-4 * value + 1e-9)
        if abs(wanted.range.clip(value) - value) > tolerance:
            quantity = wanted.quantity.replace("_", " ")
            message = (
                f"the {quantity} at {wanted.at} is {value:.6g}, outside {wanted.key or 'its limit'}"
            )
            yield Violation("limit", wanted.at.unit, message)
    yield from _powers(table, layout)
    least = table.superstructure.case.objective.minimum_production
    if least and (table.design.product_kg_h or 0.0) < 3600 * least * (1 - 1e-4):
        yield Violation("limit", "", "it makes less than objective.minimum_production")


def _powers(table: StreamTable, layout: Layout) -> Iterator[Violation]:
    superstructure, listed = table.superstructure, {u.name: u for u in table.design.units.values()}
    for wanted in superstructure.powers:
        built = not wanted.unit or superstructure.units[wanted.unit].when.holds(layout)
        if not built or not wanted.when.holds(layout):
            continue
        if wanted.quantity == "net_water":
            yield from _water(table, wanted)
            continue
        unit, power = listed.get(wanted.unit), 0.0  # a design leaves out what is idle
        if wanted.quantity == "net_work":
            power = 1e3 * table.design.net_work_kW
        elif wanted.quantity == "duty":
            stated = superstructure.units[wanted.unit]
            inlet, outlet = (
                _stream_at(table, ports[0]) for ports in (stated.inlets, stated.outlets)
            )
            power = inlet.flow * inlet.h - outlet.flow * outlet.h if inlet and outlet else 0.0
        elif unit and wanted.quantity == "work":
            power = 1e3 * unit.work_kW
        elif unit:  # a reactor's heat is listed as a duty where it raises steam
            power = 1e3 * (unit.heat_kW - (unit.duty_kW or 0.0))
        if abs(wanted.range.clip(power) - power) > 1e-4 * abs(power) + 0.2 * table.plant.flow_scale:
            words = f"{wanted.quantity.replace('_', ' ')} of {wanted.unit or 'the plant'}"
            message = f"the {words} is {power / 1e3:.6g} kW, outside {wanted.key or 'its limit'}"
            yield Violation("limit", wanted.unit, message)


def _water(table: StreamTable, wanted: PowerLimit) -> Iterator[Violation]:
    water = add_balances(table.design, table.superstructure, table.plant).balances.get("water")
    net = -water.surplus / 3600 if water else 0.0
    if abs(wanted.range.clip(net) - net) > 1e-4 * (abs(net) + table.plant.scale_of("water")):
        message = f"the net water of the plant is {3.6 * net:.6g} t/h, outside {wanted.key}"
        yield Violation("limit", "", message)


def _stream_at(table: StreamTable, port: Port) -> FlashedStream | None:
    number = table.design.ports.get(str(port))
    return None if number is None else table.streams[number]


def _measure(wanted: Specification, stream: FlashedStream) -> float:
    if wanted.quantity == "mole_ratio":
        above, below = map(stream.flow_of, (wanted.component or "").split("/"))
        return above / max(below, 1e-30)
    return {
        "temperature": stream.T,
        "pressure": stream.P,
        "flow": stream.flow,
        "mass_flow": stream.stated.mass_flow_kg_h / 3600,
        "liquid_fraction": stream.exact.liquid_fraction,
        "mole_fraction": stream.flow_of(wanted.component or "") / stream.flow,
    }[wanted.quantity]
