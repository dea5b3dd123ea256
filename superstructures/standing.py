"""The plant that stands in a superstructure: its units, its layout and its hardware's limits."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from impact_factors.case import Range
from superstructures.condition import Layout
from superstructures.hardware import LIMIT_KEYS, has_two_sides, rated_quantity
from superstructures.layouts import layouts, nearest_layouts, unfixed
from superstructures.superstructure import PowerLimit, Specification, Superstructure, Unit


def existing_units(superstructure: Superstructure) -> frozenset[str]:
    return frozenset(u.name for u in superstructure.units.values() if u.hardware.existing)


def standing_layout(superstructure: Superstructure) -> dict[str, str] | None:
    """The simplest that builds every existing unit, whatever `[choices]` say; None if none does."""
    needed = [superstructure.units[name].when for name in existing_units(superstructure)]
    every = layouts(unfixed(superstructure))
    return next((one for one in every if all(when.holds(one) for when in needed)), None)


def additions_to(
    superstructure: Superstructure, standing: Layout
) -> Iterator[tuple[str, str, dict[str, str]]]:
    """Each other value of each choice, and the layout nearest to the standing one that has it."""
    free = replace(superstructure, allowed=superstructure.choices)
    for choice, values in superstructure.allowed.items():
        for value in (value for value in values if value != standing[choice]):
            for layout in nearest_layouts(free, {**standing, choice: value}, {choice})[:1]:
                yield choice, value, layout


def with_units(superstructure: Superstructure, changed: Mapping[str, Unit]) -> Superstructure:
    """With these in place of the units of their names, and with the limits of all hardware."""
    graph = superstructure.graph.copy()
    for name, unit in changed.items():
        graph.nodes[name]["unit"] = unit
    limits = [limit for _, unit in graph.nodes(data="unit") for limit in _limits_of(unit)]
    limits = [*(one for one in superstructure.limits if not is_of_hardware(one.key)), *limits]
    return replace(
        superstructure,
        graph=graph,
        specifications=tuple(one for one in limits if isinstance(one, Specification)),
        powers=tuple(one for one in limits if isinstance(one, PowerLimit)),
    )


def is_of_hardware(key: str) -> bool:
    """Whether the limit with this key follows from a unit's `Hardware`."""
    return key.startswith("unit.") and key.rpartition(".")[2] in LIMIT_KEYS


def _limits_of(unit: Unit) -> Iterator[Specification | PowerLimit]:
    hardware, path = unit.hardware, f"unit.{unit.name}"
    if most := hardware.rated_power:
        quantity: Any = rated_quantity(unit.kind)
        yield PowerLimit(unit.name, quantity, Range(-most, most), f"{path}.rated_power")
    for port in (*unit.inlets, *unit.outlets):
        is_second = has_two_sides(unit.kind) and port.name == unit.ports.inlets[1]
        for quantity in ("pressure", "temperature"):
            key = f"{'cold_' * is_second}design_{quantity}"
            if most := getattr(hardware, key):
                yield Specification(port, quantity, Range(max=most), f"{path}.{key}")
