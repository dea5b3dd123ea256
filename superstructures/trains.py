"""Which machines share a shaft. It follows from the graph, so it is the same in every layout.

- The stages of one compressor share a shaft, and so do the machines of one recycle loop.
- Any other expander drives the next compressor of its gas, and that of the largest feed upstream.
  So one on a purge, which has neither, has a generator of its own.
- The sections of a steam turbine drive the main train: that of the loop, or of the largest feed.
- A gas turbine drives its air compressor.

A unit that states its `train` joins only those that state the same, and no train spans sections.
A new machine joins an existing one only if both state it.
"""

from collections.abc import Iterator, Mapping

import networkx as nx

from superstructures.kinds import Family, family_of, kind_of
from superstructures.superstructure import Superstructure, Unit
from superstructures.wiring import Side, Wiring

_BETWEEN_STAGES = (Family.EXCHANGER, Family.UTILITY, Family.RESTRICTION)
_SIDE_STREAMS = ("side", "removed", "permeate")


def trains_of(superstructure: Superstructure) -> dict[str, tuple[str, ...]]:
    """For each compressor, expander and turbine, all machines of its train, itself included."""
    units = superstructure.units
    machines = [unit for unit in units.values() if kind_of(unit.kind).is_machine]
    stated = {unit.name: unit.settings.get("train") for unit in machines}
    coupled = nx.Graph()
    coupled.add_nodes_from(stated)
    coupled.add_edges_from((name, ("stated", train)) for name, train in stated.items() if train)
    coupled.add_edges_from(
        (a, b)
        for a, b in _Flows(superstructure).couplings()
        if not (stated[a] or stated[b]) and units[a].section == units[b].section
        if bool(units[a].hardware.existing) == bool(units[b].hardware.existing)
    )
    groups = ([n for n in stated if n in group] for group in nx.connected_components(coupled))
    return {name: tuple(group) for group in groups for name in group}


def air_compressors(superstructure: Superstructure) -> dict[str, str]:
    """For each gas turbine, the nearest gas-turbine compressor upstream."""
    units, upstream, found = superstructure.units, superstructure.graph.reverse(copy=False), {}
    for name in (name for name, unit in units.items() if unit.kind == "gas_turbine"):
        for other in nx.bfs_tree(upstream, name):
            if units[other].kind == "gas_turbine_compressor":
                found[name] = other
                break
    return found


class _Flows:
    """The paths of matter, on which the two sides of an exchanger are apart."""

    def __init__(self, superstructure: Superstructure) -> None:
        self.superstructure, self.units = superstructure, superstructure.units
        wiring = Wiring(superstructure)
        self.all, self.main, self.loops = wiring.paths(), wiring.paths(_SIDE_STREAMS), wiring.loops

    def _named(self, kind: str, among: Mapping[Side, object] | set[Side]) -> list[str]:
        return [n for n, unit in self.units.items() if unit.kind == kind and (n, "") in among]

    def couplings(self) -> Iterator[tuple[str, str]]:
        yield from air_compressors(self.superstructure).items()
        for kind in ("compressor", "steam_turbine"):
            for name in self._named(kind, self.all.nodes):
                yield from ((name, later) for later in self._later_stages(name))
        in_loops = []
        for loop in self.loops:
            compressors = self._named("compressor", loop)
            for name in (*compressors, *self._named("expander", loop)) if compressors else ():
                in_loops.append(name)
                yield from ((name, other) for other in compressors)
        for name in self._named("expander", self.all.nodes):
            if name not in in_loops:
                yield from ((name, other) for other in self._driven(name, in_loops))
        for name in self._named("steam_turbine", self.all.nodes):
            section = self.units[name].section
            near = [
                other
                for other in self._named("compressor", self.all.nodes)
                if self.units[other].section == section and self._is_a_main_machine(other)
            ]
            if near:
                yield name, max(near, key=lambda one: (one in in_loops, self._feed_flow(one)))

    def _driven(self, expander: str, in_loops: list[str]) -> Iterator[str]:
        upstream = self._named("compressor", nx.ancestors(self.main, (expander, "")))
        main = [name for name in upstream if self._is_a_main_machine(name)]
        if main and not set(main).intersection(in_loops):
            yield max(main, key=self._feed_flow)
        ahead = nx.shortest_path_length(self.main, (expander, ""))
        yield from sorted(self._named("compressor", ahead), key=lambda n: ahead[n, ""])[:1]

    def _later_stages(self, name: str) -> list[str]:
        """Machines of its kind that follow it, with nothing but heat exchange and drums between."""
        kind = self.units[name].kind
        graph = self.all if kind == "steam_turbine" else self.main

        def is_passed(unit: Unit) -> bool:
            is_extraction = unit.kind == "splitter" and kind == "steam_turbine"
            is_drum = kind_of(unit.kind).splits_phases
            return family_of(unit.kind) in _BETWEEN_STAGES or is_drum or is_extraction

        passed = graph.subgraph(s for s in graph if s[0] == name or is_passed(self.units[s[0]]))
        reached = {(name, ""), *nx.descendants(passed, (name, ""))}
        return self._named(kind, {after for side in reached for after in graph[side]})

    def _feed_flow(self, name: str) -> float:
        """The least flow of the feeds upstream [mol/s]."""
        feeds = self._named("feed", nx.ancestors(self.main, (name, "")))
        return sum(self.units[feed].settings["flow"].low for feed in feeds)

    def _is_a_main_machine(self, name: str) -> bool:
        """Not a blower or a booster, which some layouts lack or whose flow is not stated."""
        feeds = self._named("feed", nx.ancestors(self.main, (name, "")))
        is_fed = any(self.units[feed].settings["flow"].is_fixed for feed in feeds)
        return is_fed and self.units[name].when.always
