"""The case's own limits."""

from collections.abc import Iterator

from superstructures.condition import Layout
from superstructures.ports import Port
from superstructures.superstructure import Specification
from synthesis.audit.table import KELVIN_TOLERANCE, LIQUID_TOLERANCE, Checked, Fault, StreamTable


def check(table: StreamTable, layout: Layout) -> Iterator[Fault]:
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
            yield Fault("limit", wanted.at.unit, message)
    least = table.superstructure.case.objective.minimum_production
    if least and (table.design.product_kg_h or 0.0) < 3600 * least * (1 - 1e-4):
        yield Fault("limit", "", "it makes less than objective.minimum_production")


def _stream_at(table: StreamTable, port: Port) -> Checked | None:
    number = table.design.ports.get(str(port))
    return None if number is None else table.streams[number]


def _measure(wanted: Specification, stream: Checked) -> float:
    return {
        "temperature": stream.T,
        "pressure": stream.P,
        "flow": stream.flow,
        "mass_flow": stream.stated.mass_flow_kg_h / 3600,
        "liquid_fraction": stream.exact.liquid_fraction,
        "mole_fraction": stream.flow_of(wanted.component or "") / stream.flow,
    }[wanted.quantity]
