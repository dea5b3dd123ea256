"""Every layout of a process in one graph.

Units stand in series, each with the condition under which it is built; one that is absent lets
its streams through. A layout is one value for each choice that satisfies the logic.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import networkx as nx

from impact_factors.case import Case, Range
from impact_factors.rules.verdict import Verdict
from superstructures.condition import ALWAYS, Condition, Layout, Options
from superstructures.hardware import Hardware
from superstructures.kinds import KINDS
from superstructures.ports import Port, Ports

Quantity = Literal[
    "temperature", "pressure", "flow", "mass_flow", "liquid_fraction", "mole_fraction", "mole_ratio"
]


@dataclass(frozen=True)
class Unit:
    name: str
    kind: str  # a key of `KINDS`, unless it is custom
    when: Condition = ALWAYS
    settings: Mapping[str, Any] = field(default_factory=dict)  # SI; the unit model's fields
    label: str = ""  # for people, where the name will not do
    section: str = ""  # of the plant
    custom: Any = None  # the class of a kind that the user has written
    hardware: Hardware = field(default_factory=Hardware)

    @property
    def ports(self) -> Ports:
        own = self.custom
        return Ports(own.inlets, own.outlets) if own else KINDS[self.kind].ports

    @property
    def inlets(self) -> tuple[Port, ...]:
        return tuple(Port(self.name, name, True) for name in self.ports.inlets)

    @property
    def outlets(self) -> tuple[Port, ...]:
        return tuple(Port(self.name, name, False) for name in self.ports.outlets)


@dataclass(frozen=True)
class Specification:
    """Bounds on the stream at a port, wherever its unit is built and `when` holds."""

    at: Port
    quantity: Quantity
    range: Range
    key: str = field(default="", compare=False)  # the key of the case file that it comes from
    component: str | None = None  # for a mole fraction; for a mole ratio, two, as in "H2/CO"
    relative_to: Port | None = None  # for a pressure: `range` is then the ratio to that port's
    when: Condition = ALWAYS


@dataclass(frozen=True)
class PowerLimit:
    """Bounds [W] on a unit wherever it is built and `when` holds, or on the plant's net work.

    Work and heat count into the process. A duty is what a unit's first side gives up.
    The plant's net water, taken in less recovered, is in kg/s.
    """

    unit: str  # empty for the plant
    quantity: Literal["work", "heat", "duty", "net_work", "net_water"]
    range: Range
    key: str = field(default="", compare=False)
    when: Condition = ALWAYS


@dataclass(frozen=True)
class Measurement:
    """A reading from the plant that stands. `of` has it as a fixed value."""

    of: Specification | PowerLimit
    uncertainty: float  # one standard deviation, in the reading's SI unit
    name: str = ""  # such as the instrument's tag
    ignored: bool = False  # it is shown beside the model, but not fitted

    @property
    def value(self) -> float:
        return self.of.range.low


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
    """The layouts that the rules offer for a case, or that its file states.

    `graph` has a node for each unit, with the `Unit` as its attribute "unit", and an edge for each
    connection, with the names of its ports as "outlet" and "inlet".

    >>> from synthesis import generate, load_case
    >>> superstructure = generate(load_case("flue-gas", fix={"bottoming_cycle": "none"}))
    >>> "steam" in superstructure.choices["bottoming_cycle"]
    True
    >>> superstructure.allowed["bottoming_cycle"]
    ('none',)
    >>> "expander" in superstructure.graph
    True
    """

    case: Case
    verdicts: tuple[Verdict, ...]
    graph: nx.MultiDiGraph
    choices: Options  # all that the rules offer
    allowed: Options  # what the case's `[choices]` leave of them
    logic: tuple[Requirement, ...]
    specifications: tuple[Specification, ...]
    powers: tuple[PowerLimit, ...] = ()
    measurements: tuple[Measurement, ...] = ()

    @property
    def limits(self) -> tuple[Specification | PowerLimit, ...]:
        return *self.specifications, *self.powers

    def __post_init__(self) -> None:
        # A result must not depend on the order in which a file states its limits.
        place = {name: index for index, name in enumerate(self.graph)}

        def order(s: Specification) -> tuple[Any, ...]:
            at = place[s.at.unit], not s.at.is_inlet, s.at.name
            about = s.quantity, s.component or "", str(s.relative_to), str(s.when)
            return *at, *about, s.range.low, s.range.high

        object.__setattr__(self, "specifications", tuple(sorted(self.specifications, key=order)))

    @property
    def feeds(self) -> list[Unit]:
        """The process feeds: all but the water and air that only some layouts take."""
        sources = [unit for unit in self.units.values() if not unit.inlets]
        return [unit for unit in sources if unit.when.always] or sources

    @property
    def units(self) -> dict[str, Unit]:
        return dict(self.graph.nodes(data="unit"))

    def connections(self) -> Iterator[tuple[Port, Port]]:
        """In the order of the units, however the routes were stated."""
        place = {name: index for index, name in enumerate(self.graph)}
        pairs = (
            (Port(source, edge["outlet"], False), Port(target, edge["inlet"], True))
            for source, target, edge in self.graph.edges(data=True)
        )
        return iter(sorted(pairs, key=lambda p: (place[p[0].unit], place[p[1].unit], p)))
