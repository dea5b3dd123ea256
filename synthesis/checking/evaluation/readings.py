"""What an instrument would read in a finished design, where a limit or a measurement is. SI."""

from superstructures.ports import Port
from superstructures.superstructure import PowerLimit, Specification
from synthesis.checking.evaluation.stream_table import FlashedStream, StreamTable


def stream_at(table: StreamTable, port: Port) -> FlashedStream | None:
    number = table.design.ports.get(str(port))
    return None if number is None else table.streams[number]


def reading_of(table: StreamTable, wanted: Specification | PowerLimit) -> float | None:
    """None where the design lacks the stream."""
    return _power(table, wanted) if isinstance(wanted, PowerLimit) else _condition(table, wanted)


def _condition(table: StreamTable, wanted: Specification) -> float | None:
    stream = stream_at(table, wanted.at)
    reference = stream_at(table, wanted.relative_to) if wanted.relative_to else None
    if stream is None or (wanted.relative_to and not reference):
        return None
    if wanted.quantity == "mole_ratio":
        above, below = map(stream.flow_of, (wanted.component or "").split("/"))
        return above / max(below, 1e-30)
    return {
        "temperature": stream.T,
        "pressure": stream.P / (reference.P if reference else 1.0),
        "flow": stream.flow,
        "mass_flow": stream.stated.mass_flow_kg_h / 3600,
        "liquid_fraction": stream.exact.liquid_fraction,
        "mole_fraction": stream.flow_of(wanted.component or "") / stream.flow,
    }[wanted.quantity]


def _power(table: StreamTable, wanted: PowerLimit) -> float:
    if wanted.quantity == "net_work":
        return 1e3 * table.design.net_work_kW
    if wanted.quantity == "duty":
        stated = table.superstructure.units[wanted.unit]
        inlet, outlet = (stream_at(table, ports[0]) for ports in (stated.inlets, stated.outlets))
        return inlet.flow * inlet.h - outlet.flow * outlet.h if inlet and outlet else 0.0
    unit = next((u for u in table.design.units.values() if u.name == wanted.unit), None)
    if unit is None:  # a design leaves out what is idle
        return 0.0
    # A reactor's heat is listed as a duty where it raises steam.
    heat = unit.heat_kW - (unit.duty_kW or 0.0)
    return 1e3 * (unit.work_kW if wanted.quantity == "work" else heat)
