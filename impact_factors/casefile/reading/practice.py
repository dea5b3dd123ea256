"""The defaults that depend on other keys: on `practice`, and on what the case states itself."""

from collections.abc import Mapping
from typing import Any

from impact_factors.casefile.reading.sections import FileTable, Reading

# What the published designs assume, and what release 0.1 did.
TEXTBOOK = {"practice": "textbook", "thermo.parameters": "none"}

_TEXTBOOK_EQUIPMENT = {"maximum_expander_water": 0.0, "wetness_loss": 0.0, "avoid_solids": False}
DEPENDENT = {"thermo": ("model",), "equipment": tuple(_TEXTBOOK_EQUIPMENT)}


def changed_defaults(table: str, stated: Mapping[str, Any], practice: str | None) -> dict[str, Any]:
    """The defaults of one table that differ from the usual ones, given the keys that it states."""
    changed: dict[str, Any] = {}
    if table == "thermo" and stated.get("parameters") == "none":
        changed["model"] = "PR"
    if table == "equipment":
        if practice == "textbook":
            changed |= _TEXTBOOK_EQUIPMENT
        if "maximum_expander_liquid" in stated:
            changed["maximum_expander_water"] = stated["maximum_expander_liquid"]
        if "expander_efficiency" in stated:  # a stated efficiency is not corrected for wetness
            changed["wetness_loss"] = 0.0
    return changed


def apply_defaults(reading: Reading) -> None:
    practice = reading.one("").values.get("practice")
    for table in DEPENDENT:
        reading.entries[table] = reading.all(table) or [FileTable(table)]
        values = reading.one(table).values
        values |= changed_defaults(table, values, practice) | values
