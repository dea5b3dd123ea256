"""Checks a design from its stream table alone, with none of the model's equations. Internal.

`audit` runs the checks, each of which yields `Violation`s. In reading order:

- `phases`, `property_range`: each stream's state, and the validity of the property model.
- `balances`: mass, energy and entropy round each unit.
- `equipment`, `beds`, `membranes`: the behaviour of each kind of unit.
- `hardware`: the areas, curves and nozzles that are stated.
- `charges`: the work equivalents of utilities.
- `limits`: the case's specifications.
- `recovery`: the heat recovery targets and the exchanger network.
- `plant_balances`: the plant's power, steam, water and carbon.
- `costs`: capital and NPV. It is run separately, once the design is costed.
"""

from collections.abc import Iterator

from superstructures.layouts import complete_layout
from superstructures.superstructure import Superstructure
from synthesis.checking.audit import (
    balances,
    beds,
    charges,
    equipment,
    hardware,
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
    """Everything that is wrong with a design. Violations that are not `fatal` are warnings.

    `claims` are the model's reported values, such as recovered heat, if the optimiser made the
    design.
    """
    table = StreamTable(design, superstructure, plant)
    # Skip units with no flow, such as the pump under an empty knock-out drum: it is round-off.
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
    yield from hardware.check(table, claims)
    yield from beds.check(table)
    yield from charges.check(table)
    yield from recovery.check_network(table)
    yield from limits.check(table, layout)
    yield from plant_balances.check(table, claims)
    yield from recovery.check_targets(table, claims)
