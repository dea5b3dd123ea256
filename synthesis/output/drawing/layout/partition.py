"""Which section of a plant each node is drawn in.

A unit stands in the section that it names. Each side of an exchanger is a place of its own, and
stays with its stream rather than lead that out to another sheet and back.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

import networkx

from superstructures.kinds import kinds_where
from synthesis.output.drawing.layout.network import FEED, FORK, OUTLET, DrawingGraph, End

REST = "rest of the plant"
STRAY = 3  # so many connected units without a section join that of a neighbour
PART = 20  # units in each part of a large plant that names no sections
CUT, AWAY = 5, 1  # the costs of a stream that changes sheets, and of a side away from its unit
# Any other kind with two sides does its own work on the first, which therefore stays at home.
EXCHANGERS = kinds_where(lambda kind: kind.has_profile)

Twins = tuple[End, End]  # the two sides of one unit


def partition(
    network: DrawingGraph, named: Mapping[End, str | None], twins: Sequence[Twins], largest: int
) -> dict[End, str]:
    """The section of every place, in the order of `named`; nothing where one sheet will do.

    `named` holds the places of the units. If it has fewer than two sections, a network of more
    than `largest` nodes is cut into numbered parts.
    """
    graph = networkx.DiGraph()
    graph.add_nodes_from(named)
    graph.add_edges_from(
        (network.place(link.source), network.place(link.target)) for link in network.links
    )
    homes = _homes(graph, named, twins)
    if len(set(homes.values())) < 2:
        if len(network.nodes) <= largest:
            return {}
        homes = _parts(graph, list(named), twins)
    movable = {
        side for pair in twins for side in pair[network.node[pair[0].node].kind not in EXCHANGERS :]
    }
    fixed = {place: home for place, home in homes.items() if place not in movable}
    for place in graph:
        if network.node[place.node].kind == FORK:
            homes[place] = fixed[place] = _nearest(graph, place, fixed or homes)
    sections = homes | _with_their_streams(graph, homes, movable)
    while strays := [pair[1] for pair in twins if all(sections[s] != homes[s] for s in pair)]:
        movable.remove(strays[0])
        sections = homes | _with_their_streams(graph, homes, movable)
    for node in network.nodes:
        if (place := End(node.key, 0)) not in sections:
            is_terminal = node.kind in (FEED, OUTLET) and place in graph
            sections[place] = _nearest(graph, place, sections) if is_terminal else REST
    order = list(dict.fromkeys([*homes.values(), *sections.values()]))
    in_order = dict(sorted(sections.items(), key=lambda item: order.index(item[1])))
    return in_order if len(set(sections.values())) > 1 else {}


def _homes(
    graph: networkx.DiGraph, named: Mapping[End, str | None], twins: Sequence[Twins]
) -> dict[End, str]:
    given = {place: name for place, name in named.items() if name and name.strip()}
    unnamed = networkx.Graph(graph.subgraph(place for place in named if place not in given))
    unnamed.add_edges_from(pair for pair in twins if pair[0] in unnamed)
    homes = dict(given)
    for group in networkx.connected_components(unnamed):
        is_stray = given and len({place.node for place in group}) <= STRAY
        homes |= dict.fromkeys(group, _nearest(graph, min(group), given) if is_stray else REST)
    return {place: homes[place] for place in named}


def _nearest(graph: networkx.DiGraph, start: End, known: Mapping[End, str]) -> str:
    """The commonest section among the nearest places that have one; upstream wins a tie."""
    ring, seen = [start], {start}
    while ring:
        around = (other for place in ring for other in networkx.all_neighbors(graph, place))
        ring = [place for place in dict.fromkeys(around) if place not in seen]
        seen.update(ring)
        if votes := Counter(known[place] for place in ring if place in known):
            return votes.most_common(1)[0][0]
    return next(iter(known.values()))


def _parts(graph: networkx.DiGraph, places: list[End], twins: Sequence[Twins]) -> dict[End, str]:
    """Groups with few streams between them, numbered in the order of their middle units."""
    number = {place: index for index, place in enumerate([*places, *graph])}
    ties = networkx.Graph()  # of whole numbers, whose sets have the same order in every process
    ties.add_nodes_from(number[place] for place in graph)
    ties.add_edges_from(((number[a], number[b]) for a, b in twins), weight=1)
    ties.add_edges_from(((number[a], number[b]) for a, b in graph.edges), weight=2)
    count = max(1, round(len(places) / PART))
    groups = networkx.community.greedy_modularity_communities(
        ties, "weight", cutoff=count, best_n=count
    )
    group_of = {index: group for group in groups for index in group}
    first = {second: first for first, second in twins}
    members: dict[frozenset[int], list[End]] = defaultdict(list)
    for place in places:
        members[group_of[number[first.get(place, place)]]].append(place)
    parts = sorted(members.values(), key=lambda part: number[part[len(part) // 2]])
    return {place: f"part {n}" for n, part in enumerate(parts, 1) for place in part}


def _with_their_streams(
    graph: networkx.DiGraph, homes: Mapping[End, str], movable: set[End]
) -> dict[End, str]:
    """The cheapest sections for each unbroken chain of exchanger sides."""
    sections: dict[End, str] = {}
    for first in homes:
        before = next(graph.predecessors(first), None)
        if first not in movable or before in movable:
            continue
        chain = [first]
        while (after := next(graph.successors(chain[-1]), None)) in movable:
            chain.append(after)
        start, finish = ([homes[end]] if end and end in homes else [] for end in (before, after))
        options = list(dict.fromkeys([*start, *finish, *(homes[side] for side in chain)]))
        ways = [start]
        for _ in chain:
            ways = [
                min(([*way, name] for way in ways), key=lambda w: _cost(w, start, chain, homes))
                for name in options
            ]
        best = min(ways, key=lambda way: _cost([*way, *finish], start, chain, homes))
        sections |= zip(chain, best[len(start) :], strict=True)
    return sections


def _cost(way: list[str], start: list[str], chain: list[End], homes: Mapping[End, str]) -> int:
    away = sum(name != homes[side] for name, side in zip(way[len(start) :], chain, strict=False))
    return CUT * sum(a != b for a, b in pairwise(way)) + AWAY * away
