"""The graph that is laid out, and its division into straight chains of units."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from superstructures.kinds import Family, kind_of, kinds_where

FEED, OUTLET, FORK = "feed", "outlet", "fork"
VESSELS = kinds_where(lambda kind: kind.gas_overhead)
JUNCTIONS = (*kinds_where(lambda kind: kind.family is Family.JUNCTION), FORK)
TRAIN_COLUMNS = 11  # the width to aim for where many vessels are in series

# How a link meets a node: "line" is along its chain, and "coil" the second side of an exchanger.
Role = Literal["line", "coil", "branch", "top", "bottom"]
# "forward" is the main flow, drawn left to right; "back" is its recycle.
ChainCategory = Literal["forward", "back", "branch", "utility"]


class Node(NamedTuple):
    key: str
    kind: str
    two_sided: bool = False  # inlet n leads to outlet n, and the two do not mix


class End(NamedTuple):
    node: str
    port: int


class Link(NamedTuple):
    key: str
    source: End
    target: End
    utility: bool = False  # water or steam

    def end(self, at_target: bool) -> End:
        return self.target if at_target else self.source


@dataclass(frozen=True)
class DrawingGraph:
    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    # Columns per square root of the node count. The default gives the shape of a slide.
    breadth: float = 2.8
    columns: int = 0  # a fixed number of columns instead, for a sheet that must fit a page

    @cached_property
    def node(self) -> dict[str, Node]:
        return {node.key: node for node in self.nodes}

    @cached_property
    def leaving(self) -> dict[End, Link]:
        return {link.source: link for link in self.links}

    @cached_property
    def link_ends(self) -> list[tuple[Link, bool, str, str]]:
        """Each end of each link: whether it is the target, its node, and the other end's."""
        return [
            (link, at_target, link.end(at_target).node, link.end(not at_target).node)
            for link in self.links
            for at_target in (False, True)
        ]

    def place(self, end: End) -> End:
        """The node at `end`, with the index of the side if it has two, or else 0."""
        return end if self.node[end.node].two_sided else End(end.node, 0)

    def with_index_keys(self) -> "DrawingGraph":
        """A copy keyed by index, so that two graphs of the same structure compare equal."""
        index = {node.key: str(number) for number, node in enumerate(self.nodes)}
        nodes = tuple(node._replace(key=index[node.key]) for node in self.nodes)
        links = tuple(
            Link(str(number), End(index[a.node], a.port), End(index[b.node], b.port), utility)
            for number, (_, a, b, utility) in enumerate(self.links)
        )
        return replace(self, nodes=nodes, links=links)

    def onward(self, link: Link) -> Link | None:
        """The link by which the main part of the stream in `link` continues."""
        node = self.node[link.target.node]
        return self.leaving.get(End(node.key, link.target.port if node.two_sided else 0))

    def path_from(self, first: Link) -> list[Link]:
        """The links from `first` on, until the stream leaves the plant or closes a loop."""
        links: dict[str, Link] = {}
        link: Link | None = first
        while link and link.key not in links:
            links[link.key] = link
            link = self.onward(link)
        return list(links.values())


@dataclass(frozen=True)
class Chain:
    """Nodes that stand side by side in one row, and the links from each to the next."""

    nodes: tuple[str, ...]
    links: tuple[str, ...]
    category: ChainCategory


@dataclass(frozen=True)
class PlacementPlan:
    chains: tuple[Chain, ...]  # in the order in which to place them
    roles: dict[str, tuple[Role, Role]]  # of each link, at its source and at its target
    columns: int  # the width to aim for
    arched: bool  # the gas from a vessel's top arches back down into the same row

    @cached_property
    def category_of(self) -> dict[str, str]:
        return {key: chain.category for chain in self.chains for key in chain.nodes}


def plan_chains(network: DrawingGraph) -> PlacementPlan:
    """Follow each stream through the plant, and cut these paths into chains."""
    columns = network.columns or max(13, round(network.breadth * math.sqrt(len(network.nodes))))
    paths = _stream_paths(network)
    recycle = _recycle(network, paths[0]) if paths else set()
    # Starting a new row above each vessel suits a loop, but turns a long train into a staircase.
    vessels = (
        sum(network.node[link.target.node].kind in VESSELS for link in paths[0]) if paths else 0
    )
    arched = bool(network.columns) or vessels > 3
    if arched and not network.columns:  # the arches widen each row
        columns = TRAIN_COLUMNS
    chains: list[Chain] = []
    own_port: dict[str, int] = {}  # for each node, the inlet by which its own chain enters
    for number, path in enumerate(paths):
        for nodes, links in _stretches(network, path, own_port, recycle if arched else None):
            kinds = [network.node[key].kind for key in nodes]
            for start, stop in pairwise(_row_breaks(kinds, columns)):
                category: ChainCategory = "back" if nodes[start] in recycle else "forward"
                if path[0].utility:
                    category = "utility"
                elif number or (stop < len(kinds) and _is_feed_train(kinds[start : stop + 1])):
                    category = "branch"
                chains.append(Chain(nodes[start:stop], links[start : stop - 1], category))
    chains.sort(key=lambda chain: chain.category not in ("forward", "back"))
    chains += [
        Chain((node.key,), (), "branch") for node in network.nodes if node.key not in own_port
    ]
    roles = {
        link.key: (
            _role(network, link.source, own_port, is_inlet=False),
            _role(network, link.target, own_port, is_inlet=True),
        )
        for link in network.links
    }
    return PlacementPlan(_in_placing_order(network, chains), roles, columns, arched)


def _stream_paths(network: DrawingGraph) -> list[list[Link]]:
    """Paths that cover every link once. The longest path from a feed comes first."""

    def rank(link: Link) -> tuple[bool, bool, int]:
        source = network.node[link.source.node]
        if source.kind == FEED:
            return link.utility, False, -len(network.path_from(link))
        is_branch = link.source.port > 0 and not source.two_sided
        return link.utility, True, 0 if is_branch else 1 if source.two_sided else 2

    paths: list[list[Link]] = []
    taken: set[str] = set()
    for first in sorted(network.links, key=rank):
        path = []
        for link in network.path_from(first):
            if link.key in taken:
                break
            path.append(link)
            taken.add(link.key)
        if path:
            paths.append(path)
    return paths


def _recycle(network: DrawingGraph, path: list[Link]) -> set[str]:
    """The nodes on the return leg of a loop, after its last vessel. Empty if there is no loop."""
    if network.onward(path[-1]) is None:
        return set()
    nodes = [link.target.node for link in path[:-1]]
    vessels = [i for i, key in enumerate(nodes) if network.node[key].kind in VESSELS]
    turn = vessels[-1] + 1 if vessels else (len(nodes) + 1) // 2
    return set(nodes[turn:]) - set(nodes[:turn])


def _stretches(
    network: DrawingGraph, path: list[Link], own_port: dict[str, int], recycle: set[str] | None
) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Split a path into stretches of nodes that no earlier path has, and add them to `own_port`.

    Every vessel ends a stretch. If the nodes of the `recycle` are given, only the vessel just
    upstream of them does.
    """
    stretches: list[tuple[list[str], list[str]]] = []
    last = None
    if network.node[path[0].source.node].kind == FEED:
        last = path[0].source.node
        own_port[last] = 0
        stretches.append(([last], []))
    for link in path:
        node = network.node[link.target.node]
        if node.key in own_port:
            last = None
            continue
        own_port[node.key] = link.target.port
        after_vessel = network.node[link.source.node].kind in VESSELS
        if last is None or (after_vessel and recycle and node.key in recycle):
            stretches.append(([node.key], []))
        else:
            stretches[-1][0].append(node.key)
            stretches[-1][1].append(link.key)
        # A mixer after a vessel is a chain of its own, so that it can move to meet a bypass.
        ends_chain = node.kind in VESSELS or (after_vessel and node.kind == "mixer")
        last = None if ends_chain and recycle is None else node.key
    return [(tuple(nodes), tuple(links)) for nodes, links in stretches]


def _is_feed_train(kinds: list[str]) -> bool:
    """Whether the kinds lead from a feed to its first mixer.

    No loop passes through such a part, so it is the best one to move to another row.
    """
    return kinds[0] == FEED and kinds[-1] == "mixer" and not {"mixer", "reactor"} & {*kinds[:-1]}


def _row_breaks(kinds: list[str], columns: int) -> list[int]:
    """The indices at which to break a stretch into rows, including 0 and its length."""

    def break_cost(cut: int) -> float:
        before, after = kinds[cut - 1], kinds[cut]
        if before == FEED or after == OUTLET or after in VESSELS:
            return 60
        if _is_feed_train(kinds[: cut + 1]):
            return -40
        if before in VESSELS:  # the best break is at the end of a stage
            return -45 if after in ("mixer", "heater", "compressor") else 15
        if before in ("expander", "reactor", "boiler") and after in ("exchanger", "cooler"):
            return 0 if after == "exchanger" else 4
        return 10 if after in ("mixer", "cooler", "exchanger") and before != "mixer" else 20

    room = columns - (kinds[-1] in VESSELS)  # its product needs a column too
    best: list[tuple[float, list[int]]] = [(0.0, [0])]
    for stop in range(1, len(kinds) + 1):
        cut = break_cost(stop) if stop < len(kinds) else 0
        best.append(
            min(
                (best[start][0] + 100 + cut + 0.3 * (stop - start) ** 2, [*best[start][1], stop])
                for start in range(max(0, stop - room), stop)
            )
        )
    return best[-1][1]


def _role(network: DrawingGraph, end: End, own_port: dict[str, int], is_inlet: bool) -> Role:
    node = network.node[end.node]
    own = own_port.get(node.key, 0)
    if node.two_sided:
        return "line" if end.port == own else "coil"
    if is_inlet:
        return "line" if end.port == own else "branch"
    if node.kind in VESSELS and end.port < 2:
        return "bottom" if end.port else "top"
    if kind_of(node.kind).drains_below and end.port == 1:
        return "bottom"
    return "branch" if end.port else "line"


def _in_placing_order(network: DrawingGraph, chains: list[Chain]) -> tuple[Chain, ...]:
    """Order the chains so that each connects to an earlier one.

    A short drain or bypass comes as early as it can, before other chains enclose it.
    """
    chain_of = {key: chain for chain in chains for key in chain.nodes}
    neighbours: dict[Chain, set[Chain]] = {chain: set() for chain in chains}
    for link in network.links:
        source, target = chain_of[link.source.node], chain_of[link.target.node]
        if source != target:
            neighbours[source].add(target)
            neighbours[target].add(source)
    drains = {
        chain_of[link.target.node]
        for link in network.links
        if network.node[link.source.node].kind in VESSELS and link.source.port
    }
    ordered: list[Chain] = []

    def is_urgent(chain: Chain) -> bool:
        bypasses = len(neighbours[chain].intersection(ordered)) > 1
        return (
            chain.category == "branch" and len(chain.nodes) <= 3 and (chain in drains or bypasses)
        )

    waiting = list(chains)
    while waiting:
        ready = [
            chain for chain in waiting if not neighbours[chain].isdisjoint(ordered)
        ] or waiting[:1]
        ordered.append(max(ready, key=is_urgent))
        waiting.remove(ordered[-1])
    return tuple(ordered)
