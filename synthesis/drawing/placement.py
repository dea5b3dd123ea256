"""Where each node stands on the grid, and which tracks each link takes.

Runs are placed one after another, wherever their links to those before them are short, straight
and uncrossed and the sheet stays small. A beam of the best partial sheets is carried along, since
the side on which a recycle returns decides whether the steam cycle can be reached later.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from synthesis.drawing.board import (
    COLUMN,
    EAST,
    NORTH,
    ROW,
    SOUTH,
    TAKEN,
    UNREACHED,
    WEST,
    Board,
    Cell,
    Costs,
    Extent,
    Port,
    Reach,
)
from synthesis.drawing.network import (
    FEED,
    JUNCTIONS,
    OUTLET,
    VESSELS,
    Link,
    Network,
    Plan,
    Run,
    plan_runs,
)

BEAM = 5
KEEP_CLEAR = 12  # the cost of passing in front of a port that is still to be connected
LEFTWARD = {"forward": TAKEN // 2, "back": -8, "branch": 6, "utility": 0}
LEFTWARD_FEED = 40


class Spot(NamedTuple):
    x: int
    y: int
    facing: int  # 1 where the flow is to the right, -1 to the left


@dataclass(frozen=True)
class Grid:
    runs: tuple[Run, ...]
    spots: dict[str, Spot]
    routes: dict[str, list[Cell]]  # from source to target, by its corners
    coils: frozenset[tuple[str, bool]]  # link, and whether at its target, that meets a coil


@dataclass(frozen=True)
class _Sheet:
    """Some runs placed and connected."""

    board: Board
    used: Extent
    spots: dict[str, Spot]
    routes: dict[str, list[Cell]]
    ports: frozenset[Port]  # those taken
    cost: int  # of all but its size


@lru_cache(maxsize=64)
def place(network: Network) -> Grid:
    plan = plan_runs(network)
    placer = _Placer(network, plan)
    nothing = Extent(0, 0, 0, 0)
    beam = [_Sheet(Board.around(nothing, 1, 1), nothing, {}, {}, frozenset(), 0)]
    for run in plan.runs:
        beam = placer.extended(beam, run)
    coils = frozenset(
        (key, bool(end))
        for key, roles in plan.roles.items()
        for end in (0, 1)
        if roles[end] == "coil"
    )
    return Grid(plan.runs, beam[0].spots, beam[0].routes, coils)


@dataclass(frozen=True)
class _Placer:
    network: Network
    plan: Plan

    def extended(self, beam: list[_Sheet], run: Run) -> list[_Sheet]:
        """The best sheets that add `run` to one of `beam`, best first."""
        known = {*beam[0].spots, *run.nodes}
        links = [
            link
            for link in self.network.links
            if link.key not in beam[0].routes
            and link.key not in run.links
            and {link.source.node, link.target.node} <= known
        ]
        if not beam[0].spots:
            return [self._with_run(beam[0], run, Spot(0, 0, 1), links)]
        options = sorted(
            (estimate, number, spot)
            for number, sheet in enumerate(beam)
            for estimate, spot in self._options(sheet, run, links)
        )
        sheets: list[tuple[int, _Sheet]] = []
        for tried, (estimate, number, spot) in enumerate(options):
            # An estimate ignores the run's own bulk, so it is low rather than high.
            settled = len(sheets) >= BEAM and estimate >= sheets[BEAM - 1][0]
            if settled or (tried >= 2 * BEAM and sheets[0][0] < TAKEN) or tried >= 8 * BEAM:
                break
            sheet = self._with_run(beam[number], run, spot, links)
            sheets.append((sheet.cost + int(self._size_cost(*sheet.used)), sheet))
            sheets.sort(key=lambda pair: pair[0])
        return [sheet for _, sheet in sheets[:BEAM]]

    def _size_cost(
        self, left: int | Costs, top: int | Costs, right: int | Costs, bottom: int | Costs
    ) -> Costs:
        width = right - left
        return width + 4 * (bottom - top) + 8 * np.maximum(0, width - COLUMN * self.plan.columns)

    def _facing_cost(self, run: Run, facing: int) -> int:
        from_feed = self.network.node[run.nodes[0]].kind == FEED
        return 0 if facing > 0 else LEFTWARD[run.course] + LEFTWARD_FEED * from_feed

    def _options(self, sheet: _Sheet, run: Run, links: list[Link]) -> list[tuple[int, Spot]]:
        """The most promising spot for the run's first node in each row, facing each way."""
        count = len(run.nodes)
        board = Board.around(sheet.used, count + 1, 2, sheet.board)
        height, width = board.cost.shape[1:]
        rows = np.arange(2, height - 2, ROW)[:, None]
        blocked = np.zeros((len(rows), width + 1), dtype=np.int64)
        blocked[:, 1:] = (board.cost[:, rows[:, 0]].max(axis=0) >= TAKEN).cumsum(axis=1)
        anchors = []
        for link in links:
            at_target = link.target.node in run.nodes
            if (link.source if at_target else link.target).node in sheet.spots:
                reach = Reach(board, self._free_ports(sheet, link, not at_target))
                anchors.append((link, at_target, reach.arrival))
        span = COLUMN * (count - 1)
        lefts = np.arange(3, width - span - 3, COLUMN)
        used = sheet.used
        base = sheet.cost + self._size_cost(
            np.minimum(used.left, board.x + lefts - 1),
            np.minimum(used.top, board.y + rows),
            np.maximum(used.right, board.x + lefts + span + 1),
            np.maximum(used.bottom, board.y + rows),
        )
        base += UNREACHED * (blocked[:, lefts + span + 3] > blocked[:, lefts - 2])
        options = []
        for facing in (1, -1):
            firsts = lefts if facing > 0 else lefts + span
            total = base + self._facing_cost(run, facing)
            for link, at_target, arrival in anchors:
                node = (link.target if at_target else link.source).node
                spot = Spot(facing * COLUMN * run.nodes.index(node), 0, facing)
                total += np.minimum.reduce(
                    [
                        arrival[port.heading ^ 1, rows + port.outside[1], firsts + port.outside[0]]
                        for port in self._ports(link, at_target, spot)
                    ]
                )
            for row, column in enumerate(total.argmin(axis=1)):
                if total[row, column] < UNREACHED:
                    x, y = board.x + int(firsts[column]), board.y + int(rows[row, 0])
                    options.append((int(total[row, column]), Spot(x, y, facing)))
        return options

    def _with_run(self, sheet: _Sheet, run: Run, first: Spot, links: list[Link]) -> _Sheet:
        spots = {
            key: first._replace(x=first.x + first.facing * COLUMN * i)
            for i, key in enumerate(run.nodes)
        }
        left, right = sorted((first.x, spots[run.nodes[-1]].x))
        used = sheet.used.including(left - 1, first.y).including(right + 1, first.y)
        board = Board.around(used, 0, 0, sheet.board)
        # The gaps within a run hold its stream labels, so nothing may cross there either.
        board.area(left - 1, first.y, right + 1, first.y)[:] += TAKEN
        routes, ports = dict(sheet.routes), set(sheet.ports)
        for key, node in zip(run.links, run.nodes, strict=False):
            x = spots[node].x
            routes[key] = [(x + first.facing, first.y), (x + 3 * first.facing, first.y)]
            ports.add(Port(*routes[key][0], EAST if first.facing > 0 else WEST))
            ports.add(Port(*routes[key][1], WEST if first.facing > 0 else EAST))
        cost = sheet.cost + self._facing_cost(run, first.facing)
        sheet = _Sheet(board, used, sheet.spots | spots, routes, frozenset(ports), cost)
        for link in self.network.links:
            for at_target, end in enumerate((link.source, link.target)):
                if end.node in spots and link.key not in routes and link not in links:
                    free = self._free_ports(sheet, link, bool(at_target))
                    for port in free:
                        board.area(*port.outside, *port.outside)[:] += KEEP_CLEAR // len(free) ** 2
        for link in links:
            sheet = self._with_route(sheet, link)
        return sheet

    def _with_route(self, sheet: _Sheet, link: Link) -> _Sheet:
        board = Board.around(sheet.used, 0, 0, sheet.board)
        reach = Reach(board, self._free_ports(sheet, link, at_target=False))
        end = min(self._free_ports(sheet, link, at_target=True), key=reach.cost_to)
        start, corners = reach.route_to(end)
        cost = sheet.cost + reach.cost_to(end)
        board.lay(corners)
        used = sheet.used
        for corner in corners:
            used = used.including(*corner)
        return replace(
            sheet,
            board=board,
            used=used,
            routes=sheet.routes | {link.key: corners},
            ports=sheet.ports | {start, end},
            cost=cost,
        )

    def _free_ports(self, sheet: _Sheet, link: Link, at_target: bool) -> list[Port]:
        spot = sheet.spots[(link.target if at_target else link.source).node]
        ports = self._ports(link, at_target, spot)
        return [port for port in ports if port not in sheet.ports] or ports

    def _ports(self, link: Link, at_target: bool, spot: Spot) -> list[Port]:
        """Where `link` may meet a node that stands at `spot`."""
        kind = self.network.node[(link.target if at_target else link.source).node].kind
        role = self.plan.roles[link.key][at_target]
        x, y, facing = spot
        top, bottom = Port(x, y, NORTH), Port(x, y, SOUTH)
        behind, ahead = (Port(x - 1, y, WEST), Port(x + 1, y, EAST))[::facing]
        corners = [Port(x + dx, y, heading) for heading in (SOUTH, NORTH) for dx in (-1, 1)]
        if kind in JUNCTIONS:
            return [behind if at_target else ahead, bottom, top, ahead if at_target else behind]
        if role == "line" or kind in (FEED, OUTLET):
            return [behind if at_target else ahead]
        if role == "coil":
            return corners
        if role == "branch":
            if kind in VESSELS:
                return [ahead, *corners]
            return [top, bottom] if kind == "combustor" else corners
        return [top if role == "top" else bottom]
