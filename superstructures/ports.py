"""The ports of a unit.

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
