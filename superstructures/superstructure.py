"""Every layout of a process in one graph.

Units stand in series, each with the condition under which it is built; one that is absent lets
its streams through. A layout is one value for each choice that satisfies the logic.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import networkx as nx

from impact_factors.case import Case, Range
from impact_factors.verdict import Verdict
from superstructures.condition import ALWAYS, Condition, Layout, Options
from superstructures.ports import PORTS, Port

Quantity = Literal[
    "temperature", "pressure", "flow", "mass_flow", "liquid_fraction", "mole_fraction"
]


@dataclass(frozen=True)
class Unit:
    name: str
    kind: str  # a key of `PORTS`
    when: Condition = ALWAYS
    settings: Mapping[str, Any] = field(default_factory=dict)  # SI; the unit model's fields
    label: str = ""  # for people, where the name will not do

    @property
    def inlets(self) -> tuple[Port, ...]:
        return tuple(Port(self.name, name, True) for name in PORTS[self.kind].inlets)

    @property
    def outlets(self) -> tuple[Port, ...]:
        return tuple(Port(self.name, name, False) for name in PORTS[self.kind].outlets)


@dataclass(frozen=True)
class Specification:
    """Bounds on the stream at a port, wherever its unit is built and `when` holds."""

    at: Port
    quantity: Quantity
    range: Range
    key: str = ""  # the key of the case file that it comes from
    component: str | None = None  # for a mole fraction
    relative_to: Port | None = None  # for a pressure: `range` is then the ratio to that port's
    when: Condition = ALWAYS


@dataclass(frozen=True)
class Requirement:
    """Logic: a layout in which `when` holds must also satisfy `needs`."""

    when: Condition
    needs: Condition
    reason: str

    def holds(self, layout: Layout) -> bool:
        return not self.when.holds(layout) or self.needs.holds(layout)


@dataclass(frozen=True, eq=False)
class Superstructure:
    """The layouts that the rules offer for a case.

    `graph` has a node for each unit, with the `Unit` as its attribute "unit", and an edge for
    each connection, with the names of its ports as "outlet" and "inlet".
    """

    case: Case
    verdicts: tuple[Verdict, ...]
    graph: nx.MultiDiGraph
    choices: Options  # all that the rules offer
    allowed: Options  # what the case's `[choices]` leave of them
    logic: tuple[Requirement, ...]
    specifications: tuple[Specification, ...]

    @property
    def units(self) -> dict[str, Unit]:
        return dict(self.graph.nodes(data="unit"))

    def connections(self) -> Iterator[tuple[Port, Port]]:
        for source, target, edge in self.graph.edges(data=True):
            yield Port(source, edge["outlet"], False), Port(target, edge["inlet"], True)
