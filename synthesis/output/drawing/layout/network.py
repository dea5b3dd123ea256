"""The bare graph that is laid out, and its division into straight runs of units."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from superstructures.kinds import Family, kind_of, kinds_where

FEED, OUTLET, FORK = "feed", "outlet", "fork"
VESSELS = kinds_where(lambda kind: kind.gas_overhead)
JUNCTIONS = (*kinds_where(lambda kind: kind.family is Family.JUNCTION), FORK)
TRAIN_COLUMNS = 11

# How a link meets a node: along its run, as the second side of an exchanger, and so on.
Role = Literal["line", "coil", "branch", "top", "bottom"]
# "forward" is the main flow, drawn left to right; "back" is its recycle.
Course = Literal["forward", "back", "branch", "utility"]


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
    breadth: float = 2.8  # columns per square root of the node count, for the shape of a slide
    columns: int = 0  # in place of that, for a sheet that must fit a page

    @cached_property
    def node(self) -> dict[str, Node]:
        return {node.key: node for node in self.nodes}

    @cached_property
    def leaving(self) -> dict[End, Link]:
        return {link.source: link for link in self.links}

    def place(self, end: End) -> End:
        """The node at `end`, and which of its sides where it has two."""
        return end if self.node[end.node].two_sided else End(end.node, 0)

    def numbered(self) -> "DrawingGraph":
        """With each node and link called by its index, so that two of one shape are equal."""
        index = {node.key: str(number) for number, node in enumerate(self.nodes)}
        nodes = tuple(node._replace(key=index[node.key]) for node in self.nodes)
        links = tuple(
            Link(str(number), End(index[a.node], a.port), End(index[b.node], b.port), utility)
            for number, (_, a, b, utility) in enumerate(self.links)
        )
        return replace(self, nodes=nodes, links=links)

    def onward(self, link: Link) -> Link | None:
        """The link by which the stream in `link` mainly goes on."""
        node = self.node[link.target.node]
        return self.leaving.get(End(node.key, link.target.port if node.two_sided else 0))

    def line(self, first: Link) -> list[Link]:
        """The links from `first` on, until the stream leaves the plant or meets itself."""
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
    course: Course


@dataclass(frozen=True)
class PlacementPlan:
    runs: tuple[Chain, ...]  # in the order in which to place them
    roles: dict[str, tuple[Role, Role]]  # of each link, at its source and at its target
    columns: int  # the width to aim for
    arched: bool  # a vessel's gas comes back down into the vessel's own row

    @cached_property
    def course_of(self) -> dict[str, str]:
        return {key: run.course for run in self.runs for key in run.nodes}


def plan_runs(network: DrawingGraph) -> PlacementPlan:
    """Follow each stream through the plant, and cut the lines so found into runs."""
    columns = network.columns or max(13, round(network.breadth * math.sqrt(len(network.nodes))))
    lines = _lines(network)
    recycle = _recycle(network, lines[0]) if lines else set()
    # A new row above each vessel suits a loop, but would make a staircase of a long train.
    vessels = (
        sum(network.node[link.target.node].kind in VESSELS for link in lines[0]) if lines else 0
    )
    arched = bool(network.columns) or vessels > 3
    if arched and not network.columns:  # the arches widen each row
        columns = TRAIN_COLUMNS
    runs: list[Chain] = []
    own_port: dict[str, int] = {}  # the inlet by which its own run enters each node
    for number, line in enumerate(lines):
        for nodes, links in _stretches(network, line, own_port, recycle if arched else None):
            kinds = [network.node[key].kind for key in nodes]
            for start, stop in pairwise(_folds(kinds, columns)):
                course: Course = "back" if nodes[start] in recycle else "forward"
                if line[0].utility:
                    course = "utility"
                elif number or (stop < len(kinds) and _is_feed_train(kinds[start : stop + 1])):
                    course = "branch"
                runs.append(Chain(nodes[start:stop], links[start : stop - 1], course))
    runs.sort(key=lambda run: run.course not in ("forward", "back"))
    runs += [Chain((node.key,), (), "branch") for node in network.nodes if node.key not in own_port]
    roles = {
        link.key: (
            _role(network, link.source, own_port, is_inlet=False),
            _role(network, link.target, own_port, is_inlet=True),
        )
        for link in network.links
    }
    return PlacementPlan(_in_placing_order(network, runs), roles, columns, arched)


def _lines(network: DrawingGraph) -> list[list[Link]]:
    """Every link once, in lines; the longest line from a feed comes first."""

    def rank(link: Link) -> tuple[bool, bool, int]:
        source = network.node[link.source.node]
        if source.kind == FEED:
            return link.utility, False, -len(network.line(link))
        is_branch = link.source.port > 0 and not source.two_sided
        return link.utility, True, 0 if is_branch else 1 if source.two_sided else 2

    lines: list[list[Link]] = []
    taken: set[str] = set()
    for first in sorted(network.links, key=rank):
        line = []
        for link in network.line(first):
            if link.key in taken:
                break
            line.append(link)
            taken.add(link.key)
        if line:
            lines.append(line)
    return lines


def _recycle(network: DrawingGraph, line: list[Link]) -> set[str]:
    """The nodes by which a line that closes on itself comes back from its last separation."""
    if network.onward(line[-1]) is None:
        return set()
    nodes = [link.target.node for link in line[:-1]]
    vessels = [i for i, key in enumerate(nodes) if network.node[key].kind in VESSELS]
    turn = vessels[-1] + 1 if vessels else (len(nodes) + 1) // 2
    return set(nodes[turn:]) - set(nodes[:turn])


def _stretches(
    network: DrawingGraph, line: list[Link], own_port: dict[str, int], recycle: set[str] | None
) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
    """The unbroken stretches of a line over nodes that no other has; claims them in `own_port`.

    Every vessel ends one; or, given the nodes of the `recycle`, only the vessel ahead of those.
    """
    stretches: list[tuple[list[str], list[str]]] = []
    last = None
    if network.node[line[0].source.node].kind == FEED:
        last = line[0].source.node
        own_port[last] = 0
        stretches.append(([last], []))
    for link in line:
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
        # A mixer behind a vessel stands alone, free to go where it meets a bypass.
        ends_run = node.kind in VESSELS or (after_vessel and node.kind == "mixer")
        last = None if ends_run and recycle is None else node.key
    return [(tuple(nodes), tuple(links)) for nodes, links in stretches]


def _is_feed_train(kinds: list[str]) -> bool:
    """From a feed up to its first mixer: the best part to move, since no loop runs through it."""
    return kinds[0] == FEED and kinds[-1] == "mixer" and not {"mixer", "reactor"} & {*kinds[:-1]}


def _folds(kinds: list[str], columns: int) -> list[int]:
    """Where to cut a stretch that is too long for one row, both ends included."""

    def awkwardness(cut: int) -> float:
        before, after = kinds[cut - 1], kinds[cut]
        if before == FEED or after == OUTLET or after in VESSELS:
            return 60
        if _is_feed_train(kinds[: cut + 1]):
            return -40
        if before in VESSELS:  # best where a stage ends
            return -45 if after in ("mixer", "heater", "compressor") else 15
        if before in ("expander", "reactor", "boiler") and after in ("exchanger", "cooler"):
            return 0 if after == "exchanger" else 4
        return 10 if after in ("mixer", "cooler", "exchanger") and before != "mixer" else 20

    room = columns - (kinds[-1] in VESSELS)  # its product needs a column too
    best: list[tuple[float, list[int]]] = [(0.0, [0])]
    for stop in range(1, len(kinds) + 1):
        cut = awkwardness(stop) if stop < len(kinds) else 0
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


def _in_placing_order(network: DrawingGraph, runs: list[Chain]) -> tuple[Chain, ...]:
    """Each run next to one before it; a short drain or bypass at once, lest it be walled in."""
    run_of = {key: run for run in runs for key in run.nodes}
    neighbours: dict[Chain, set[Chain]] = {run: set() for run in runs}
    for link in network.links:
        source, target = run_of[link.source.node], run_of[link.target.node]
        if source != target:
            neighbours[source].add(target)
            neighbours[target].add(source)
    drains = {
        run_of[link.target.node]
        for link in network.links
        if network.node[link.source.node].kind in VESSELS and link.source.port
    }
    ordered: list[Chain] = []

    def is_urgent(run: Chain) -> bool:
        bypasses = len(neighbours[run].intersection(ordered)) > 1
        return run.course == "branch" and len(run.nodes) <= 3 and (run in drains or bypasses)

    waiting = list(runs)
    while waiting:
        ready = [run for run in waiting if not neighbours[run].isdisjoint(ordered)] or waiting[:1]
        ordered.append(max(ready, key=is_urgent))
        waiting.remove(ordered[-1])
    return tuple(ordered)
