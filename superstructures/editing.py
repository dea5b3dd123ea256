"""Changes to the graph of a superstructure: units put into a stream, or taken out of it."""

from dataclasses import dataclass, replace

import networkx as nx

from superstructures.ports import Port
from superstructures.superstructure import Specification, Superstructure, Unit


@dataclass
class SuperstructureEditor:
    """A copy to change. It makes no check."""

    original: Superstructure

    def __post_init__(self) -> None:
        self.units = self.original.units
        self.connections = list(self.original.connections())
        self.specifications = list(self.original.specifications)
        self.choices = dict(self.original.choices)

    def free_name(self, wanted: str) -> str:
        taken = {*self.units, *self.choices}
        names = (
            wanted[:56].replace("-", "_") + f"_{n}" * (n > 1) for n in range(1, len(taken) + 2)
        )
        return next(name for name in names if name not in taken)

    def add(self, unit: Unit, ahead_of: str | None = None) -> None:
        """Unconnected. Results list it ahead of that unit, or else last."""
        order = list(self.units)
        order.insert(order.index(ahead_of) if ahead_of else len(order), unit.name)
        self.units = {name: self.units.get(name, unit) for name in order}

    def lead_through(self, unit: Unit, inlet: Port, side: int = 0) -> None:
        """Put one side of a unit into the stream right ahead of an inlet."""
        if unit.name not in self.units:
            self.add(unit, inlet.unit)
        entry = unit.inlets[side]
        self.connections = [(a, entry if b == inlet else b) for a, b in self.connections]
        self.connections.append((unit.outlets[side], inlet))

    def follower(self, outlet: Port) -> Port:
        return next(target for source, target in self.connections if source == outlet)

    def remove(self, name: str) -> None:
        """With its limits. Its streams pass on, as they do where it is absent."""
        pairs = self.connections
        joined = [
            (source, target)
            for source, inlet in pairs
            if inlet.unit == name
            for outlet, target in pairs
            if outlet == inlet._replace(is_inlet=False)
        ]
        self.connections = [p for p in (*pairs, *joined) if name not in (p[0].unit, p[1].unit)]
        self.specifications = [s for s in self.specifications if name not in _units_of(s)]
        del self.units[name]

    def move_limits(self, old: Port, new: Port) -> None:
        """To another port of the same stream. Those of a unit's own hardware stay."""
        self.specifications = [
            s
            if s.key.startswith(f"unit.{old.unit}.design_")
            else replace(
                s,
                at=new if s.at == old else s.at,
                relative_to=new if s.relative_to == old else s.relative_to,
            )
            for s in self.specifications
        ]

    def superstructure(self) -> Superstructure:
        graph, original = nx.MultiDiGraph(), self.original
        graph.add_nodes_from((name, {"unit": unit}) for name, unit in self.units.items())
        for source, target in dict.fromkeys(self.connections):
            graph.add_edge(source.unit, target.unit, outlet=source.name, inlet=target.name)
        return replace(
            original,
            graph=graph,
            choices=self.choices,
            allowed={c: original.allowed.get(c, values) for c, values in self.choices.items()},
            specifications=tuple(s for s in self.specifications if s.at != s.relative_to),
            powers=tuple(p for p in original.powers if not p.unit or p.unit in self.units),
        )


def _units_of(specification: Specification) -> set[str]:
    return {port.unit for port in (specification.at, specification.relative_to) if port}
