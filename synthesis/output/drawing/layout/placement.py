"""Where each node stands on the grid, and which tracks each link takes.

Runs are placed one after another, wherever their links to those before them are short, straight
and uncrossed and the sheet stays small. A beam of the best drafts is carried along, since the
side on which a recycle returns decides whether the steam cycle can be reached later. At the end
each run is lifted and placed again, now that all its neighbours are known.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, pairwise

import numpy as np

from synthesis.output.drawing.layout.network import (
    FEED,
    VESSELS,
    Chain,
    DrawingGraph,
    End,
    Link,
    plan_runs,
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

EFFORT = 48  # drafts kept, over all runs: a small plant is searched more widely
TRIALS = 3  # spots tried in full, beyond those that are kept
LEFTWARD = {"forward": TAKEN // 2, "back": -8, "branch": 14, "utility": 0}
LEFTWARD_FEED = 250
UPWARD = 45  # the main flow reads like a page, from the top down, and a liquid drains down
UPWARD_TRAIN = 90  # where vessels stand within the rows, and nothing excuses it


@dataclass(frozen=True)
class Grid:
    runs: tuple[Chain, ...]
    spots: dict[str, Position]
    routes: dict[str, list[Cell]]  # from source to target, by its corners
    coils: frozenset[tuple[str, bool]]  # link, and whether at its target, that meets a coil


def place(network: DrawingGraph) -> Grid:
    """The designs of a case share most of their sections, under other tags and stream numbers."""
    grid = _placed(network.numbered())
    node = {str(number): node.key for number, node in enumerate(network.nodes)}
    link = {str(number): link.key for number, link in enumerate(network.links)}
    return Grid(
        tuple(
            Chain(tuple(node[n] for n in run.nodes), tuple(link[n] for n in run.links), run.course)
            for run in grid.runs
        ),
        {node[number]: spot for number, spot in grid.spots.items()},
        {link[number]: route for number, route in grid.routes.items()},
        frozenset((link[number], at_target) for number, at_target in grid.coils),
    )


@lru_cache(maxsize=256)
def _placed(network: DrawingGraph) -> Grid:
    plan = plan_runs(network)
    first, *others = plan.runs
    beam = [_with_run(PartialPlacement(network, plan), first, Position(0, 0, 1))]
    width = max(3, EFFORT // len(plan.runs))
    for run in others:
        beam = _extended(beam, run, width)
    draft = _polished(beam[0]) if others else beam[0]
    coils = frozenset(
        (key, at_target)
        for key, roles in plan.roles.items()
        for at_target in (False, True)
        if roles[at_target] == "coil"
    )
    return Grid(plan.runs, draft.spots, draft.routes, coils)


def _with_run(draft: PartialPlacement, run: Chain, first: Position) -> PartialPlacement:
    return draft.with_run(run, first).with_routes(draft.loose_links(run), keep_clear=run.nodes)


def _extended(
    beam: list[PartialPlacement], run: Chain, count: int, bound: int = UNREACHED
) -> list[PartialPlacement]:
    """The best drafts that add `run` to one of `beam` and score below `bound`, best first."""
    options = sorted(
        (estimate, number, spot)
        for number, draft in enumerate(beam)
        for estimate, spot in _options(draft, run)
    )
    found: list[tuple[int, PartialPlacement]] = []
    for tried, (estimate, number, spot) in enumerate(options[: 12 * TRIALS]):
        # An estimate ignores the run's own bulk, so it is low rather than high.
        if estimate >= (found[count - 1][0] if len(found) >= count else bound):
            break
        if tried >= count + TRIALS and (not found or found[0][0] < TAKEN):
            break
        draft = _with_run(beam[number], run, spot)
        if (score := _score(draft)) < bound:
            found.append((score, draft))
            found.sort(key=lambda pair: pair[0])
    return [draft for _, draft in found[:count]]


def _polished(draft: PartialPlacement) -> PartialPlacement:
    draft = draft.without()
    for run in (*draft.plan.runs[1:], draft.plan.runs[0]):
        lifted = [run, *_hangers_on(draft, run)]
        if len(lifted) == len(draft.plan.runs):
            continue
        beam, bound = [draft.without(lifted)], _score(draft)
        for each in lifted:
            beam = _extended(beam, each, 1, bound)
        draft = beam[0] if beam else draft
    return _untangled(draft)


def _hangers_on(draft: PartialPlacement, run: Chain) -> list[Chain]:
    """The drain of a run that ends in a vessel, which would otherwise hold it in place."""
    if draft.network.node[run.nodes[-1]].kind not in VESSELS:
        return []
    drain = draft.network.leaving.get(End(run.nodes[-1], 1))
    others = (other for other in draft.plan.runs if other != run)
    return [other for other in others if drain and drain.target.node == other.nodes[0]]


def _untangled(draft: PartialPlacement) -> PartialPlacement:
    """Links that cross or share a coil are routed again in either order, to swap nozzles."""
    inner = {key for run in draft.plan.runs for key in run.links}
    links = [
        link
        for link in draft.network.links
        if len(draft.routes[link.key]) > 2 and link.key not in inner
    ]
    coils = {
        link: {link.end(end).node for end in (False, True) if roles[end] == "coil"}
        for link in links
        for roles in [draft.plan.roles[link.key]]
    }
    before = draft
    for one, other in combinations(links, 2):
        if coils[one] & coils[other] or _cross(draft.routes[one.key], draft.routes[other.key]):
            bare = draft.without(links=(one.key, other.key))
            trials = (bare.with_routes([one, other]), bare.with_routes([other, one]))
            draft = min(draft, *trials, key=_score)
    return draft if draft is before else _untangled(draft)  # one change may open the way to more


def _cross(one: list[Cell], other: list[Cell]) -> bool:
    return any(
        all(
            min(a[i], b[i]) <= max(c[i], d[i]) and min(c[i], d[i]) <= max(a[i], b[i])
            for i in (0, 1)
        )
        for a, b in pairwise(one)
        for c, d in pairwise(other)
    )


def _score(draft: PartialPlacement) -> int:
    """Its cost so far, and that of the crossings that branches still to come will need."""
    waiting = [
        ports
        for node, ports in draft.waiting_ports(draft.spots)
        if draft.plan.course_of[node] in ("branch", "utility")
    ]
    ahead = CROSSING * crossings_to_escape(draft.board, waiting) if waiting else 0
    return draft.cost + _posture_cost(draft) + int(_size_cost(draft, *draft.extent)) + ahead


def _size_cost(
    draft: PartialPlacement,
    left: int | Costs,
    top: int | Costs,
    right: int | Costs,
    bottom: int | Costs,
) -> Costs:
    width = right - left
    excess = np.maximum(0, width - COLUMN * draft.plan.columns)
    return width + 4 * (bottom - top) + excess * (excess + 4) // 2


def _facing_cost(draft: PartialPlacement, run: Chain, facing: int) -> int:
    from_feed = draft.network.node[run.nodes[0]].kind == FEED
    return 0 if facing > 0 else LEFTWARD[run.course] + LEFTWARD_FEED * from_feed


def _posture_cost(draft: PartialPlacement) -> int:
    """Of the runs placed, for facing left and for leading a flow up that should go down."""
    runs = [run for run in draft.plan.runs if run.nodes[0] in draft.spots]
    cost = sum(_facing_cost(draft, run, draft.spots[run.nodes[0]].facing) for run in runs)
    for before, after in pairwise(run for run in runs if run.course == "forward"):
        rises = draft.spots[after.nodes[0]].y < draft.spots[before.nodes[0]].y
        if draft.plan.arched:
            cost += UPWARD_TRAIN * rises
        elif draft.network.node[before.nodes[-1]].kind not in VESSELS:  # their gas does rise
            cost += UPWARD * rises
    for key, (role, _) in draft.plan.roles.items():
        if role == "bottom" and (route := draft.routes.get(key)):
            cost += UPWARD * (route[-1][1] <= route[0][1])
    return cost


def _options(draft: PartialPlacement, run: Chain) -> list[tuple[int, Position]]:
    """The most promising spot for the run's first node in each row, facing each way."""
    used = draft.extent
    spare = max(draft.plan.columns, len(run.nodes)) + 2 - (used.right - used.left) // COLUMN
    board = RoutingGrid.around(used, max(2, min(spare, len(run.nodes) + 1)), 2, draft.board)
    height, width = board.cost.shape[1:]
    span = COLUMN * (len(run.nodes) - 1)
    rows, lefts = np.arange(2, height - 2, ROW)[:, None], np.arange(3, width - span - 3, COLUMN)
    base = _size_cost(
        draft,
        np.minimum(used.left, board.x + lefts - 1),
        np.minimum(used.top, board.y + rows),
        np.maximum(used.right, board.x + lefts + span + 1),
        np.maximum(used.bottom, board.y + rows),
    )
    base += draft.cost + _posture_cost(draft)
    taken = (board.cost[:, rows[:, 0]].max(axis=0) >= TAKEN).cumsum(axis=1)
    base += UNREACHED * (taken[:, lefts + span + 2] > taken[:, lefts - 3])

    upward: Costs | int = 0
    if draft.plan.arched and run.course == "forward":
        rows_above = [
            draft.spots[other.nodes[0]].y
            for other in draft.plan.runs[: draft.plan.runs.index(run)]
            if other.course == "forward" and other.nodes[0] in draft.spots
        ]
        upward = UPWARD_TRAIN * (board.y + rows < rows_above[-1]) if rows_above else 0

    anchors: list[tuple[Link, bool, Costs]] = []
    for link in draft.loose_links(run):
        at_target = link.target.node in run.nodes
        if link.end(not at_target).node in draft.spots:
            reach = CostField(board, draft.free_ports(link, not at_target))
            anchors.append((link, at_target, reach.arrival))
    options = []
    for facing in (1, -1):
        firsts = lefts if facing > 0 else lefts + span
        total = base + _facing_cost(draft, run, facing) + upward
        for link, at_target, arrival in anchors:
            offset = facing * COLUMN * run.nodes.index(link.end(at_target).node)
            total += np.minimum.reduce(
                [
                    arrival[port.heading ^ 1, rows + port.outside[1], firsts + port.outside[0]]
                    for port in draft.ports(link, at_target, Position(offset, 0, facing))
                ]
            )
        for row, column in enumerate(total.argmin(axis=1)):
            if total[row, column] < UNREACHED:
                x, y = board.x + int(firsts[column]), board.y + int(rows[row, 0])
                options.append((int(total[row, column]), Position(x, y, facing)))
    return options
