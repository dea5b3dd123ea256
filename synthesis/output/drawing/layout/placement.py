"""Where each node stands on the grid, and which tracks each link takes.

Chains are placed one at a time, where their links to earlier chains are short, straight and
uncrossed and the sheet stays small. A beam search keeps several partial placements, since the side
on which a recycle returns decides whether the steam cycle can be reached later. At the end each
chain is removed and placed again, now that all its neighbours are known.
"""

from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import combinations, pairwise

import numpy as np

from synthesis.output.drawing.layout.network import (
    FEED,
    VESSELS,
    Chain,
    DrawingGraph,
    End,
    Link,
    plan_chains,
)
from synthesis.output.drawing.layout.partial_placement import PartialPlacement, Position
from synthesis.output.drawing.layout.routing_grid import (
    COLUMN,
    CROSSING,
    ROW,
    TAKEN,
    UNREACHED,
    Cell,
    CostField,
    Costs,
    RoutingGrid,
    crossings_to_escape,
)

EFFORT = 48  # the beam width times the number of chains, so a small plant gets a wider beam
TRIALS = 3  # positions that are routed in full, beyond the beam width
# The costs of a chain that flows to the left, and of a flow that goes up the sheet.
LEFTWARD = {"forward": TAKEN // 2, "back": -8, "branch": 14, "utility": 0}
LEFTWARD_FEED = 250
UPWARD = 45  # the main flow should go from the top down, and so should a liquid drain
UPWARD_TRAIN = 90  # for an arched plan, where gas from a vessel is no reason to go up a row


@dataclass(frozen=True)
class GridLayout:
    """The finished placement and routes, in tracks."""

    chains: tuple[Chain, ...]
    positions: dict[str, Position]
    routes: dict[str, list[Cell]]  # from source to target, by its corners
    # the link ends on a coil: the link, and whether it is the target end
    coils: frozenset[tuple[str, bool]]


def place(network: DrawingGraph) -> GridLayout:
    """Place and route a graph.

    The search is cached by structure, because the designs of a case share most of their sections,
    with other tags and stream numbers.
    """
    grid = _search(network.with_index_keys())
    node = {str(number): node.key for number, node in enumerate(network.nodes)}
    link = {str(number): link.key for number, link in enumerate(network.links)}
    return GridLayout(
        tuple(
            Chain(
                tuple(node[n] for n in chain.nodes),
                tuple(link[n] for n in chain.links),
                chain.category,
            )
            for chain in grid.chains
        ),
        {node[number]: position for number, position in grid.positions.items()},
        {link[number]: route for number, route in grid.routes.items()},
        frozenset((link[number], at_target) for number, at_target in grid.coils),
    )


@lru_cache(maxsize=256)
def _search(network: DrawingGraph) -> GridLayout:
    plan = plan_chains(network)
    first, *others = plan.chains
    beam = [_add_chain(PartialPlacement(network, plan), first, Position(0, 0, 1))]
    width = max(3, EFFORT // len(plan.chains))
    for chain in others:
        beam = _extend_beam(beam, chain, width)
    partial = _improve(beam[0]) if others else beam[0]
    coils = frozenset(
        (key, at_target)
        for key, roles in plan.roles.items()
        for at_target in (False, True)
        if roles[at_target] == "coil"
    )
    return GridLayout(plan.chains, partial.positions, partial.routes, coils)


def _add_chain(partial: PartialPlacement, chain: Chain, first: Position) -> PartialPlacement:
    return partial.with_chain(chain, first).with_routes(
        partial.routable_links(chain), keep_clear=chain.nodes
    )


def _extend_beam(
    beam: list[PartialPlacement], chain: Chain, count: int, bound: int = UNREACHED
) -> list[PartialPlacement]:
    """The `count` best ways to add `chain` to one of `beam`, best first, all below `bound`."""
    options = sorted(
        (estimate, number, position)
        for number, partial in enumerate(beam)
        for estimate, position in _options(partial, chain)
    )
    found: list[tuple[int, PartialPlacement]] = []
    for tried, (estimate, number, position) in enumerate(options[: 12 * TRIALS]):
        # An estimate ignores that the chain blocks routes itself, so it errs on the low side.
        if estimate >= (found[count - 1][0] if len(found) >= count else bound):
            break
        if tried >= count + TRIALS and (not found or found[0][0] < TAKEN):
            break
        partial = _add_chain(beam[number], chain, position)
        if (score := _score(partial)) < bound:
            found.append((score, partial))
            found.sort(key=lambda pair: pair[0])
    return [partial for _, partial in found[:count]]


def _improve(partial: PartialPlacement) -> PartialPlacement:
    """Remove each chain in turn and place it again, wherever that lowers the score."""
    partial = partial.without()
    for chain in (*partial.plan.chains[1:], partial.plan.chains[0]):
        removed = [chain, *_drain_chains(partial, chain)]
        if len(removed) == len(partial.plan.chains):
            continue
        beam, bound = [partial.without(removed)], _score(partial)
        for each in removed:
            beam = _extend_beam(beam, each, 1, bound)
        partial = beam[0] if beam else partial
    return _reroute_pairs(partial)


def _drain_chains(partial: PartialPlacement, chain: Chain) -> list[Chain]:
    """The drain of a chain that ends in a vessel. It must move too, or it would pin the chain."""
    if partial.network.node[chain.nodes[-1]].kind not in VESSELS:
        return []
    drain = partial.network.leaving.get(End(chain.nodes[-1], 1))
    others = (other for other in partial.plan.chains if other != chain)
    return [other for other in others if drain and drain.target.node == other.nodes[0]]


def _reroute_pairs(partial: PartialPlacement) -> PartialPlacement:
    """Reroute each pair of links that cross or share a coil, in both orders, to swap nozzles."""
    inner = {key for chain in partial.plan.chains for key in chain.links}
    links = [
        link
        for link in partial.network.links
        if len(partial.routes[link.key]) > 2 and link.key not in inner
    ]
    coils = {
        link: {link.end(end).node for end in (False, True) if roles[end] == "coil"}
        for link in links
        for roles in [partial.plan.roles[link.key]]
    }
    before = partial
    for one, other in combinations(links, 2):
        if coils[one] & coils[other] or _cross(partial.routes[one.key], partial.routes[other.key]):
            bare = partial.without(links=(one.key, other.key))
            trials = (bare.with_routes([one, other]), bare.with_routes([other, one]))
            partial = min(partial, *trials, key=_score)
    return (
        partial if partial is before else _reroute_pairs(partial)
    )  # one change may open the way to more


def _cross(one: list[Cell], other: list[Cell]) -> bool:
    return any(
        all(
            min(a[i], b[i]) <= max(c[i], d[i]) and min(c[i], d[i]) <= max(a[i], b[i])
            for i in (0, 1)
        )
        for a, b in pairwise(one)
        for c, d in pairwise(other)
    )


def _score(partial: PartialPlacement) -> int:
    """The cost so far, plus that of the crossings which unplaced branches will need."""
    waiting = [
        ports
        for node, ports in partial.pending_ports(partial.positions)
        if partial.plan.category_of[node] in ("branch", "utility")
    ]
    ahead = CROSSING * crossings_to_escape(partial.grid, waiting) if waiting else 0
    return (
        partial.cost + _direction_cost(partial) + int(_size_cost(partial, *partial.extent)) + ahead
    )


def _size_cost(
    partial: PartialPlacement,
    left: int | Costs,
    top: int | Costs,
    right: int | Costs,
    bottom: int | Costs,
) -> Costs:
    width = right - left
    excess = np.maximum(0, width - COLUMN * partial.plan.columns)
    return width + 4 * (bottom - top) + excess * (excess + 4) // 2


def _facing_cost(partial: PartialPlacement, chain: Chain, facing: int) -> int:
    from_feed = partial.network.node[chain.nodes[0]].kind == FEED
    return 0 if facing > 0 else LEFTWARD[chain.category] + LEFTWARD_FEED * from_feed


def _direction_cost(partial: PartialPlacement) -> int:
    """The cost of placed chains that flow to the left, or up where they should go down."""
    chains = [chain for chain in partial.plan.chains if chain.nodes[0] in partial.positions]
    cost = sum(
        _facing_cost(partial, chain, partial.positions[chain.nodes[0]].facing) for chain in chains
    )
    for before, after in pairwise(chain for chain in chains if chain.category == "forward"):
        rises = partial.positions[after.nodes[0]].y < partial.positions[before.nodes[0]].y
        if partial.plan.arched:
            cost += UPWARD_TRAIN * rises
        # gas from a vessel may go up
        elif partial.network.node[before.nodes[-1]].kind not in VESSELS:
            cost += UPWARD * rises
    for key, (role, _) in partial.plan.roles.items():
        if role == "bottom" and (route := partial.routes.get(key)):
            cost += UPWARD * (route[-1][1] <= route[0][1])
    return cost


def _options(partial: PartialPlacement, chain: Chain) -> list[tuple[int, Position]]:
    """The best position for the chain's first node in each row and direction, by estimated cost."""
    used = partial.extent
    spare = max(partial.plan.columns, len(chain.nodes)) + 2 - (used.right - used.left) // COLUMN
    grid = RoutingGrid.around(used, max(2, min(spare, len(chain.nodes) + 1)), 2, partial.grid)
    height, width = grid.cost.shape[1:]
    span = COLUMN * (len(chain.nodes) - 1)
    rows, lefts = np.arange(2, height - 2, ROW)[:, None], np.arange(3, width - span - 3, COLUMN)
    base = _size_cost(
        partial,
        np.minimum(used.left, grid.x + lefts - 1),
        np.minimum(used.top, grid.y + rows),
        np.maximum(used.right, grid.x + lefts + span + 1),
        np.maximum(used.bottom, grid.y + rows),
    )
    base += partial.cost + _direction_cost(partial)
    taken = (grid.cost[:, rows[:, 0]].max(axis=0) >= TAKEN).cumsum(axis=1)
    base += UNREACHED * (taken[:, lefts + span + 2] > taken[:, lefts - 3])

    upward: Costs | int = 0
    if partial.plan.arched and chain.category == "forward":
        rows_above = [
            partial.positions[other.nodes[0]].y
            for other in partial.plan.chains[: partial.plan.chains.index(chain)]
            if other.category == "forward" and other.nodes[0] in partial.positions
        ]
        upward = UPWARD_TRAIN * (grid.y + rows < rows_above[-1]) if rows_above else 0

    anchors: list[tuple[Link, bool, Costs]] = []
    for link in partial.routable_links(chain):
        at_target = link.target.node in chain.nodes
        if link.end(not at_target).node in partial.positions:
            costs = CostField(grid, partial.free_ports(link, not at_target))
            anchors.append((link, at_target, costs.arrival))
    options = []
    for facing in (1, -1):
        first = 3 if facing > 0 else 3 + span
        total = base + _facing_cost(partial, chain, facing) + upward
        for link, at_target, arrival in anchors:
            offset = facing * COLUMN * chain.nodes.index(link.end(at_target).node)
            at_ports = []
            for port in partial.ports(link, at_target, Position(offset, 0, facing)):
                dx, dy = port.outside
                shifted = arrival[port.heading ^ 1, 2 + dy :: ROW, first + dx :: COLUMN]
                at_ports.append(shifted[: len(rows), : len(lefts)])
            total += reduce(np.minimum, at_ports)
        best = zip(total.min(axis=1).tolist(), total.argmin(axis=1).tolist(), strict=True)
        options += [
            (cost, Position(grid.x + first + COLUMN * column, grid.y + 2 + ROW * row, facing))
            for row, (cost, column) in enumerate(best)
            if cost < UNREACHED
        ]
    return options
