"""A grid of tracks, and the cheapest right-angled route across it.

A unit stands on every fourth track across and every third track down, and covers the track on
either side of it: those two carry the coil of an exchanger. The other tracks are free for lines.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

COLUMN, ROW = 4, 3  # tracks from one unit to the next
EAST, WEST, SOUTH, NORTH = range(4)
STEP = ((1, 0), (-1, 0), (0, 1), (0, -1))

# Costs are integers, so that sums are exact and ties break the same way on every machine.
ACROSS, DOWN, BEND, CROSSING = 3, 4, 13, 100
TAKEN = 10_000  # finite, so that a route always exists; the geometry checks report the overlap
UNREACHED = 10**9

Cell = tuple[int, int]
Costs = NDArray[np.int64]


class GridPort(NamedTuple):
    """The cell of a unit from which a line leaves, and its heading."""

    x: int
    y: int
    heading: int

    @property
    def outside(self) -> Cell:
        return self.x + STEP[self.heading][0], self.y + STEP[self.heading][1]


class Extent(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    def including(self, x: int, y: int) -> "Extent":
        return Extent(min(self.left, x), min(self.top, y), max(self.right, x), max(self.bottom, y))


@dataclass
class RoutingGrid:
    """`cost[0]` is the cost of entering each cell horizontally, and `cost[1]` vertically."""

    x: int  # the track of the arrays' first column
    y: int
    cost: Costs

    @classmethod
    def around(
        cls, used: Extent, columns: int, rows: int, old: "RoutingGrid | None" = None
    ) -> "RoutingGrid":
        """A copy of `old` with this many free columns and rows on every side of what is used."""
        x = (used.left // COLUMN - columns) * COLUMN - 3
        y = (used.top // ROW - rows) * ROW - 2
        width = (-(-used.right // COLUMN) + columns) * COLUMN + 4 - x
        height = (-(-used.bottom // ROW) + rows) * ROW + 3 - y
        cost = np.full((2, height, width), ACROSS, dtype=np.int64)
        cost[1] = DOWN
        cost[1, :, ::2] += 1  # the coil tracks run close beside others
        grid = cls(x, y, cost)
        if old:
            right = min(x + width, old.x + old.cost.shape[2]) - 1
            bottom = min(y + height, old.y + old.cost.shape[1]) - 1
            kept = (max(x, old.x), max(y, old.y), right, bottom)
            if kept[0] <= right and kept[1] <= bottom:
                grid.area(*kept)[:] = old.area(*kept)
        return grid

    def area(self, left: int, top: int, right: int, bottom: int) -> Costs:
        return self.cost[:, top - self.y : bottom - self.y + 1, left - self.x : right - self.x + 1]

    def lay(self, corners: list[Cell]) -> int:
        """Occupy the tracks of a route, which others may then only cross, and return its cost."""
        segments = [
            (
                self.area(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)),
                int(x0 == x1),
                x1 + y1 > x0 + y0,
            )
            for (x0, y0), (x1, y1) in pairwise(corners)
        ]
        entered = [
            cost
            for cells, along, ascending in segments
            for cost in cells[along].ravel().tolist()[:: 1 if ascending else -1][1:]
        ]
        for cells, along, _ in segments:
            cells[along] += TAKEN
            cells[1 - along] += CROSSING
        # The last cell is inside the target.
        return sum(entered[:-1]) + BEND * (len(corners) - 2)


def crossings_to_escape(grid: RoutingGrid, ports: list[list[GridPort]]) -> int:
    """The number of lines to cross to reach the grid's edge, from the best port of each list."""
    walls = RoutingGrid(grid.x, grid.y, grid.cost // CROSSING * TAKEN)
    costs = CostField(walls, [GridPort(grid.x - 1, grid.y, EAST)])
    return sum(min(3, min(map(costs.cost_to, options)) // TAKEN) for options in ports)


class CostField:
    """The least cost from any of some ports to every cell, for each heading of arrival.

    Each pass extends all routes by one straight segment, as a running minimum over the whole
    grid. The number of passes thus depends on the number of bends, not on the number of cells.
    """

    def __init__(self, grid: RoutingGrid, ports: list[GridPort]) -> None:
        self.grid, self.ports = grid, ports
        self.arrival = np.full((4, *grid.cost.shape[1:]), UNREACHED, dtype=np.int64)
        for port in ports:
            row, column = self._index(port.outside)
            self.arrival[port.heading, row, column] = grid.cost[port.heading // 2, row, column]
        across, down = grid.cost
        east, west, south, north = self.arrival
        # Each view is oriented so that its heading runs along the last axis.
        views = (east, west[:, ::-1], south.T, north.T[:, ::-1])
        totals = [c.cumsum(1) for c in (across, across[:, ::-1], down.T, down.T[:, ::-1])]
        for sweep in range(8):
            first = 2 * (sweep % 2)
            turned = np.minimum(self.arrival[2 - first], self.arrival[3 - first]) + BEND
            if first:
                turned = turned.T
            for heading, start in ((first, turned), (first + 1, turned[:, ::-1])):
                view, total = views[heading], totals[heading]
                ahead = np.minimum(view, start)
                ahead -= total
                np.minimum.accumulate(ahead, axis=1, out=ahead)
                ahead += total
                view[:] = ahead

    def _index(self, cell: Cell) -> tuple[int, int]:
        return cell[1] - self.grid.y, cell[0] - self.grid.x

    def cost_to(self, port: GridPort) -> int:
        return int(self.arrival[(port.heading ^ 1, *self._index(port.outside))])

    def route_to(self, port: GridPort) -> list[Cell]:
        """The ends and corners of the cheapest route to `port`."""
        starts = {(start.outside, start.heading): start for start in self.ports}
        (x, y), heading = port.outside, port.heading ^ 1
        corners = [(port.x, port.y)]
        arrival, cost = self.arrival.item, self.grid.cost.item
        height, width = self.arrival.shape[1:]
        while True:
            row, column = self._index((x, y))
            here = arrival(heading, row, column)
            before = here - cost(heading // 2, row, column)
            if before == 0 and (start := starts.get(((x, y), heading))):
                return [(start.x, start.y), *reversed(corners)]
            dx, dy = STEP[heading]
            inside = 0 <= row - dy < height and 0 <= column - dx < width
            if inside and arrival(heading, row - dy, column - dx) <= before:
                x, y = x - dx, y - dy
            else:
                turns = (SOUTH, NORTH) if heading < SOUTH else (EAST, WEST)
                heading = min((arrival(turn, row, column), turn) for turn in turns)[1]
                corners.append((x, y))
