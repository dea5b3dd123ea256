"""The ports of each kind of unit.

Where a unit is absent, an inlet passes straight to the outlet of the same name, and the other
ports are dead.
"""

from typing import NamedTuple

MAIN = "main"


class Ports(NamedTuple):
    inlets: tuple[str, ...] = (MAIN,)
    outlets: tuple[str, ...] = (MAIN,)


class Port(NamedTuple):
    """One connection of one unit."""

    unit: str
    name: str
    is_inlet: bool

    def __str__(self) -> str:
        side = "inlet" if self.is_inlet else "outlet"
        return f"{self.unit}.{side}" if self.name == MAIN else f"{self.unit}.{self.name}_{side}"


PORTS: dict[str, Ports] = {
    "feed": Ports(inlets=()),
    "feed_water": Ports(inlets=()),
    "outlet": Ports(outlets=()),
    "mixer": Ports(inlets=(MAIN, "side")),
    "splitter": Ports(outlets=(MAIN, "side")),
    "flash": Ports(outlets=(MAIN, "removed")),
    "separator": Ports(outlets=(MAIN, "removed")),
    "decanter": Ports(outlets=(MAIN, "water")),
    "membrane": Ports(outlets=(MAIN, "permeate")),
    "combustor": Ports(inlets=(MAIN, "air")),
    "exchanger": Ports(("hot", "cold"), ("hot", "cold")),
    "boiler": Ports((MAIN, "water"), (MAIN, "water")),
    "exchange_reformer": Ports((MAIN, "hot"), (MAIN, "hot")),
    **dict.fromkeys(
        (
            "chiller",
            "compressor",
            "condenser",
            "cooler",
            "expander",
            "filter",
            "fired_reformer",
            "gas_turbine",
            "gas_turbine_compressor",
            "heater",
            "jacket",
            "pump",
            "reactor",
            "steam_turbine",
            "trim",
            "valve",
        ),
        Ports(),
    ),
}
