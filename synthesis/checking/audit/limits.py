"""The case's specifications, and its limits on power, water and production."""

from collections.abc import Iterator

from superstructures.condition import Layout
from superstructures.superstructure import PowerLimit
from synthesis.checking.evaluation.balances import add_balances
from synthesis.checking.evaluation.readings import reading_of
from synthesis.checking.evaluation.stream_table import (
    KELVIN_TOLERANCE,
    LIQUID_TOLERANCE,
    StreamTable,
    Violation,
)


def check(table: StreamTable, layout: Layout) -> Iterator[Violation]:
    for wanted in table.superstructure.specifications:
        value = reading_of(table, wanted) if wanted.when.holds(layout) else None
        if value is None:
            continue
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
    superstructure = table.superstructure
    for wanted in superstructure.powers:
        built = not wanted.unit or superstructure.units[wanted.unit].when.holds(layout)
        if not built or not wanted.when.holds(layout):
            continue
        if wanted.quantity == "net_water":
            yield from _water(table, wanted)
            continue
        power = reading_of(table, wanted) or 0.0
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
