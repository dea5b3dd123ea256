"""Which section of a plant each node is drawn in.

A unit is drawn in the section that it names. The two sides of an exchanger are assigned separately,
each with its own stream, so that no stream leaves a sheet only to be heated or cooled. A "place"
here is a node, or one side of a node that has two.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

import networkx

from superstructures.kinds import kinds_where
from synthesis.output.drawing.layout.network import FEED, FORK, OUTLET, DrawingGraph, End

REST = "rest of the plant"
SMALL_GROUP = 3  # up to this many connected units without a section join a neighbour's
PART = 20  # units in each part of a large plant that names no sections
CUT, AWAY = 5, 1  # the costs of a stream that changes sheets, and of a side away from its unit
# Both sides of these may move. Other two-sided kinds, such as a cooled reactor, do their own work
# on the first side, which stays in the section of the unit.
EXCHANGERS = kinds_where(lambda kind: kind.has_profile)

SidePair = tuple[End, End]  # the two sides of one unit


def partition(
    network: DrawingGraph,
    named: Mapping[End, str | None],
    side_pairs: Sequence[SidePair],
    largest: int,
) -> dict[End, str]:
    """The section of every place, in the order of `named`; empty if one sheet will do.

    `named` has the section that each unit's places name. If it has fewer than two sections, a
    network of more than `largest` nodes is cut into numbered parts.
    """
    graph = networkx.DiGraph()
    graph.add_nodes_from(named)
    graph.add_edges_from(
        (network.place(link.source), network.place(link.target)) for link in network.links
    )
    assigned = _unit_sections(graph, named, side_pairs)
    if len(set(assigned.values())) < 2:
        if len(network.nodes) <= largest:
            return {}
        assigned = _parts(graph, list(named), side_pairs)
    movable = {
        side
        for pair in side_pairs
        for side in pair[network.node[pair[0].node].kind not in EXCHANGERS :]
    }
    fixed = {place: home for place, home in assigned.items() if place not in movable}
    for place in graph:
        if network.node[place.node].kind == FORK:
            assigned[place] = fixed[place] = _nearest(graph, place, fixed or assigned)
    sections = assigned | _assign_sides(graph, assigned, movable)
    while displaced := [
        pair[1] for pair in side_pairs if all(sections[s] != assigned[s] for s in pair)
    ]:
        movable.remove(displaced[0])
        sections = assigned | _assign_sides(graph, assigned, movable)
    for node in network.nodes:
        if (place := End(node.key, 0)) not in sections:
            is_terminal = node.kind in (FEED, OUTLET) and place in graph
            sections[place] = _nearest(graph, place, sections) if is_terminal else REST
    order = list(dict.fromkeys([*assigned.values(), *sections.values()]))
    in_order = dict(sorted(sections.items(), key=lambda item: order.index(item[1])))
    return in_order if len(set(sections.values())) > 1 else {}


def _unit_sections(
    graph: networkx.DiGraph, named: Mapping[End, str | None], side_pairs: Sequence[SidePair]
) -> dict[End, str]:
    """The section of each unit, with one chosen for those that name none."""
    given = {place: name for place, name in named.items() if name and name.strip()}
    unnamed = networkx.Graph(graph.subgraph(place for place in named if place not in given))
    unnamed.add_edges_from(pair for pair in side_pairs if pair[0] in unnamed)
    assigned = dict(given)
    for group in networkx.connected_components(unnamed):
        is_small = given and len({place.node for place in group}) <= SMALL_GROUP
        assigned |= dict.fromkeys(group, _nearest(graph, min(group), given) if is_small else REST)
    return {place: assigned[place] for place in named}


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


def _parts(
    graph: networkx.DiGraph, places: list[End], side_pairs: Sequence[SidePair]
) -> dict[End, str]:
    """Groups with few streams between them, numbered in the order of their middle units."""
    number = {place: index for index, place in enumerate([*places, *graph])}
    weighted = (
        networkx.Graph()
    )  # nodes are integers, whose sets have the same order in every process
    weighted.add_nodes_from(number[place] for place in graph)
    weighted.add_edges_from(((number[a], number[b]) for a, b in side_pairs), weight=1)
    weighted.add_edges_from(((number[a], number[b]) for a, b in graph.edges), weight=2)
    count = max(1, round(len(places) / PART))
    groups = networkx.community.greedy_modularity_communities(
        weighted, "weight", cutoff=count, best_n=count
    )
    group_of = {index: group for group in groups for index in group}
    first = {second: first for first, second in side_pairs}
    members: dict[frozenset[int], list[End]] = defaultdict(list)
    for place in places:
        members[group_of[number[first.get(place, place)]]].append(place)
    parts = sorted(members.values(), key=lambda part: number[part[len(part) // 2]])
    return {place: f"part {n}" for n, part in enumerate(parts, 1) for place in part}


def _assign_sides(
    graph: networkx.DiGraph, assigned: Mapping[End, str], movable: set[End]
) -> dict[End, str]:
    """The cheapest sections for each series of exchanger sides along one stream."""
    sections: dict[End, str] = {}
    for first in assigned:
        before = next(graph.predecessors(first), None)
        if first not in movable or before in movable:
            continue
        chain = [first]
        while (after := next(graph.successors(chain[-1]), None)) in movable:
            chain.append(after)
        start, finish = (
            [assigned[end]] if end and end in assigned else [] for end in (before, after)
        )
        options = list(dict.fromkeys([*start, *finish, *(assigned[side] for side in chain)]))
        ways = [start]
        for _ in chain:
            ways = [
                min(([*way, name] for way in ways), key=lambda w: _cost(w, start, chain, assigned))
                for name in options
            ]
        best = min(ways, key=lambda way: _cost([*way, *finish], start, chain, assigned))
        sections |= zip(chain, best[len(start) :], strict=True)
    return sections


def _cost(way: list[str], start: list[str], chain: list[End], assigned: Mapping[End, str]) -> int:
    away = sum(name != assigned[side] for name, side in zip(way[len(start) :], chain, strict=False))
    return CUT * sum(a != b for a, b in pairwise(way)) + AWAY * away
