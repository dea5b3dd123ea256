"""The defaults that depend on other keys: on `practice`, and on what the case states itself."""

from impact_factors.reading.sections import Entry, Reading

# What the published designs assume, and what release 0.1 did.
TEXTBOOK = {"practice": "textbook", "thermo.parameters": "none"}

_TEXTBOOK_EQUIPMENT = {"maximum_expander_water": 0.0, "wetness_loss": 0.0, "avoid_solids": False}


def apply_defaults(reading: Reading) -> None:
    thermo, equipment = (_table(reading, name) for name in ("thermo", "equipment"))
    if thermo.get("parameters") == "none":
        thermo.setdefault("model", "PR")
    if "maximum_expander_liquid" in equipment:
        equipment.setdefault("maximum_expander_water", equipment["maximum_expander_liquid"])
    if "expander_efficiency" in equipment:  # it is used as it stands
        equipment.setdefault("wetness_loss", 0.0)
    if reading.one("").values.get("practice") == "textbook":
        for key, default in _TEXTBOOK_EQUIPMENT.items():
            equipment.setdefault(key, default)


def _table(reading: Reading, name: str) -> dict:
    reading.entries[name] = reading.all(name) or [Entry(name)]
    return reading.one(name).values
