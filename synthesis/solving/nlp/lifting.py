"""Drops a default limit where that limit leaves no design, or no conventional plant."""

import tomllib
from collections.abc import Collection
from dataclasses import replace
from typing import Any, NamedTuple

from impact_factors.casefile.schema.values import fold
from superstructures.condition import Layout
from superstructures.superstructure import Superstructure


class DefaultLimit(NamedTuple):
    name: str  # its key under `[equipment]`
    settings: dict[str, Any]  # of the units that hold it, once it is lifted
    warning: str
    for_conventional: bool = True  # it is also lifted where only the conventional plant needs that

    @property
    def key(self) -> str:
        return f"equipment.{self.name}"


_DEFAULT_LIMITS = (
    DefaultLimit(
        "limit_discharge",
        {"usual_temperature": None, "usual_ratio": None},
        "The compressors cannot keep to their usual discharge temperatures and ratios, so that "
        "default limit (equipment.limit_discharge) was lifted. Real ones need more stages.",
    ),
    DefaultLimit(
        "avoid_metal_dusting",
        {},
        "Metal dusting cannot be avoided, so that default limit (equipment.avoid_metal_dusting) "
        "was lifted. Expanders and gas-gas exchangers above 400 °C are at risk.",
    ),
    DefaultLimit(
        "avoid_solids",
        {"avoid_solids": False},
        "No layout avoids solids, so that default limit (equipment.avoid_solids) was lifted. Dry "
        "the gas, or dose an inhibitor, where the designs say that solids form.",
        for_conventional=False,
    ),
)


def in_the_way(superstructure: Superstructure, keys: Collection[str]) -> DefaultLimit | None:
    """The first default limit among these keys. One that the case itself sets is never dropped."""
    typed = tomllib.loads(superstructure.case.text)
    defaults = (one for one in _DEFAULT_LIMITS if not _holds_key(typed, one.name))
    return next((limit for limit in defaults if limit.key in keys), None)


def against_layout(superstructure: Superstructure, layout: Layout) -> DefaultLimit | None:
    """The default limit on whose account the logic rules a layout out."""
    broken = [one.reason for one in superstructure.logic if not one.holds(layout)]
    keys = [limit.key for limit in _DEFAULT_LIMITS if any(limit.key in why for why in broken)]
    return in_the_way(superstructure, keys)


def lifted_by(warnings: Collection[str]) -> dict[str, bool]:
    """The overrides that lift in a case what was lifted in its result."""
    return {limit.key: False for limit in _DEFAULT_LIMITS if limit.warning in warnings}


def _holds_key(value: Any, name: str) -> bool:
    if isinstance(value, dict):
        return any(fold(key) == name or _holds_key(item, name) for key, item in value.items())
    return isinstance(value, list) and any(_holds_key(item, name) for item in value)


def lift_limit(superstructure: Superstructure, limit: DefaultLimit) -> Superstructure:
    graph, case = superstructure.graph.copy(), superstructure.case
    for name, unit in superstructure.units.items():
        if lifted := {key: off for key, off in limit.settings.items() if unit.settings.get(key)}:
            graph.nodes[name]["unit"] = replace(unit, settings={**unit.settings, **lifted})
    off: dict[str, Any] = {limit.name: False}
    return replace(
        superstructure,
        case=replace(case, equipment=replace(case.equipment, **off)),
        graph=graph,
        logic=tuple(one for one in superstructure.logic if limit.key not in one.reason),
        specifications=tuple(s for s in superstructure.specifications if s.key != limit.key),
    )
