"""Checks a design from its stream table alone, with none of the model's equations. Internal."""

from collections.abc import Iterator

from superstructures.layouts import complete_layout
from superstructures.superstructure import Superstructure
from synthesis.checking.audit import (
    balances,
    beds,
    charges,
    equipment,
    limits,
    phases,
    plant_balances,
    property_range,
    recovery,
)
from synthesis.checking.evaluation.stream_table import Claims, StreamTable, Violation
from synthesis.results.result import Design
from synthesis.units.context import Plant

__all__ = ["Violation", "audit"]


def audit(
    design: Design, superstructure: Superstructure, plant: Plant, claims: Claims | None = None
) -> list[Violation]:
    """Everything that is wrong with a design. Faults that are not `fatal` are warnings.

    `claims` are what the optimiser counted on, such as recovered heat, where it made the design.
    """
    table = StreamTable(design, superstructure, plant)
    # Such as the pump under a knock-out drum that stays empty: its stream is rounding error.
    starved = {
        unit.name
        for unit in design.units.values()
        if sum(table.streams[n].flow for n in unit.inlets) < 1e-6 * plant.flow_scale
    }
    return [
        violation for violation in _violations(table, claims or {}) if violation.unit not in starved
    ]


def _violations(table: StreamTable, claims: Claims) -> Iterator[Violation]:
    layout = complete_layout(table.superstructure, table.design.choices)
    for requirement in table.superstructure.logic:
        if not requirement.holds(layout):
            yield Violation("logic", "", f"{requirement.when}, but {requirement.reason}")
    yield from phases.check(table)
    yield from property_range.check(table)
    yield from balances.check(table)
    yield from equipment.check(table)
    yield from beds.check(table)
    yield from charges.check(table)
    yield from recovery.check_network(table)
    yield from limits.check(table, layout)
    yield from plant_balances.check(table, claims)
    yield from recovery.check_targets(table, claims)
