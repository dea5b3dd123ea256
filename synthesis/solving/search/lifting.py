"""Drops the default limit against solids where that limit leaves no feasible design."""

import tomllib
from dataclasses import replace
from typing import Any

from impact_factors.casefile.schema.values import fold
from superstructures.superstructure import Superstructure

KEY = "equipment.avoid_solids"
LIFTED = (
    f"No layout avoids solids, so that default limit ({KEY}) was lifted. Dry the gas, or dose an "
    "inhibitor, where the designs say that solids form."
)


def is_stated(superstructure: Superstructure) -> bool:
    """Whether the case file sets the limit itself, in which case it is never dropped."""

    def holds_key(value: Any) -> bool:
        if isinstance(value, dict):
            return any(fold(k) == fold("avoid_solids") or holds_key(v) for k, v in value.items())
        return isinstance(value, list) and any(map(holds_key, value))

    return holds_key(tomllib.loads(superstructure.case.text))


def lift_limit(superstructure: Superstructure) -> Superstructure:
    graph, case = superstructure.graph.copy(), superstructure.case
    for name, unit in superstructure.units.items():
        if unit.settings.get("avoid_solids"):
            settings = {**unit.settings, "avoid_solids": False}
            graph.nodes[name]["unit"] = replace(unit, settings=settings)
    case = replace(case, equipment=replace(case.equipment, avoid_solids=False))
    return replace(superstructure, case=case, graph=graph)
