"""The bare graph that is laid out, and its division into straight runs of units."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

FEED, OUTLET, FORK = "feed", "outlet", "fork"
VESSELS = ("flash", "separator")  # gas leaves by the top, the rest by the bottom
JUNCTIONS = ("mixer", "splitter", FORK)

# How a link meets a node: along its run, as the second side of an exchanger, and so on.
Role = Literal["line", "coil", "branch", "top", "bottom"]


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


@dataclass(frozen=True)
class Network:
    nodes: tuple[Node, ...]
    links: tuple[Link, ...]

    @cached_property
    def node(self) -> dict[str, Node]:
        return {node.key: node for node in self.nodes}

    @cached_property
    def leaving(self) -> dict[End, Link]:
        return {link.source: link for link in self.links}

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
class Run:
    """Nodes that stand side by side in one row, and the links from each to the next."""

    nodes: tuple[str, ...]
    links: tuple[str, ...]
    # "forward" is the main flow, drawn left to right; "back" is its recycle.
    course: Literal["forward", "back", "branch", "utility"]


@dataclass(frozen=True)
class Plan:
    runs: tuple[Run, ...]  # in the order in which to place them
    roles: dict[str, tuple[Role, Role]]  # of each link, at its source and at its target
    columns: int  # the width to aim for


def plan_runs(network: Network) -> Plan:
    """Follow each stream through the plant, and cut the lines so found into runs."""
    columns = max(12, round(1.9 * math.sqrt(len(network.nodes))))
    lines = _lines(network)
    recycle = _recycle(network, lines[0]) if lines else set()
    runs: list[Run] = []
    own_port: dict[str, int] = {}  # the inlet by which its own run enters each node
    for number, line in enumerate(lines):
        for nodes, links in _stretches(network, line, own_port):
            for start, stop in pairwise(_folds([network.node[n].kind for n in nodes], columns)):
                if all(link.utility for link in line):
                    run = Run(nodes[start:stop], links[start : stop - 1], "utility")
                elif number:
                    run = Run(nodes[start:stop], links[start : stop - 1], "branch")
                elif nodes[start] in recycle:
                    run = Run(nodes[start:stop], links[start : stop - 1], "back")
                else:
                    run = Run(nodes[start:stop], links[start : stop - 1], "forward")
                runs.append(run)
    runs += [Run((node.key,), (), "branch") for node in network.nodes if node.key not in own_port]
    roles = {
        link.key: (
            _role(network, link.source, own_port, is_inlet=False),
            _role(network, link.target, own_port, is_inlet=True),
        )
        for link in network.links
    }
    return Plan(_in_placing_order(network, runs), roles, columns)


def _lines(network: Network) -> list[list[Link]]:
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


def _recycle(network: Network, line: list[Link]) -> set[str]:
    """The nodes by which a line that closes on itself comes back from its last separation."""
    if network.onward(line[-1]) is None:
        return set()
    nodes = [link.target.node for link in line[:-1]]
    vessels = [i for i, key in enumerate(nodes) if network.node[key].kind in VESSELS]
    turn = vessels[-1] + 1 if vessels else (len(nodes) + 1) // 2
    return set(nodes[turn:]) - set(nodes[:turn])


def _stretches(
    network: Network, line: list[Link], own_port: dict[str, int]
) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
    """The unbroken stretches of a line over nodes that no other has; claims them in `own_port`."""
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
        if last is None:
            stretches.append(([node.key], []))
        else:
            stretches[-1][0].append(node.key)
            stretches[-1][1].append(link.key)
        last = None if node.kind in VESSELS else node.key
    return [(tuple(nodes), tuple(links)) for nodes, links in stretches]


def _folds(kinds: list[str], columns: int) -> list[int]:
    """Where to cut a stretch that is too long for one row, both ends included."""

    def awkwardness(cut: int) -> float:
        before, after = kinds[cut - 1], kinds[cut]
        if before == FEED or after == OUTLET or after in VESSELS:
            return 60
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


def _role(network: Network, end: End, own_port: dict[str, int], is_inlet: bool) -> Role:
    node = network.node[end.node]
    own = own_port.get(node.key, 0)
    if node.two_sided:
        return "line" if end.port == own else "coil"
    if is_inlet:
        return "line" if end.port == own else "branch"
    if node.kind in VESSELS and end.port < 2:
        return "bottom" if end.port else "top"
    return "branch" if end.port else "line"


def _in_placing_order(network: Network, runs: list[Run]) -> tuple[Run, ...]:
    """Each run next to one before it; what a vessel removes at once, lest it be walled in."""
    run_of = {key: run for run in runs for key in run.nodes}
    neighbours: dict[Run, set[Run]] = {run: set() for run in runs}
    drains = set()
    for link in network.links:
        source, target = run_of[link.source.node], run_of[link.target.node]
        neighbours[source].add(target)
        neighbours[target].add(source)
        if network.node[link.source.node].kind in VESSELS and link.source.port:
            drains.add(target)
    ordered: list[Run] = []
    waiting = list(runs)
    while waiting:
        ready = [run for run in waiting if not neighbours[run].isdisjoint(ordered)] or waiting[:1]
        run = min(ready, key=lambda r: not (r in drains and len(r.nodes) <= 3))
        ordered.append(run)
        waiting.remove(run)
    return tuple(ordered)
