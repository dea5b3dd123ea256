"""A grid of tracks, and the cheapest right-angled route across it.

A unit stands on every fourth track across and every third track down, and covers the track on
either side of it: those two carry the coil of an exchanger. The other tracks are free for lines.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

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
Costs = NDArray[np.signedinteger[Any]]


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
        left, top, right, bottom = self
        if left <= x <= right and top <= y <= bottom:
            return self
        return Extent(min(left, x), min(top, y), max(right, x), max(bottom, y))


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
        if old and (x, y, (2, height, width)) == (old.x, old.y, old.cost.shape):
            return cls(x, y, old.cost.copy())
        grid = cls(x, y, _empty_tracks(height, width).copy())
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
        entered = []
        for cells, along, ascending in segments:
            costs = cells[along].ravel().tolist()
            entered += costs[1:] if ascending else costs[-2::-1]
        for cells, along, _ in segments:
            cells[along] += TAKEN
            cells[1 - along] += CROSSING
        # The last cell is inside the target.
        return sum(entered[:-1]) + BEND * (len(corners) - 2)


@lru_cache(maxsize=256)
def _empty_tracks(height: int, width: int) -> Costs:
    cost = np.full((2, height, width), ACROSS, dtype=np.int64)
    cost[1] = DOWN
    cost[1, :, ::2] += 1  # the coil tracks run close beside others
    return cost


def crossings_to_escape(grid: RoutingGrid, ports: list[list[GridPort]]) -> int:
    """The number of lines to cross to reach the grid's edge, from the best port of each list."""
    walls = RoutingGrid(grid.x, grid.y, grid.cost // CROSSING * TAKEN)

    def crossings(costs: CostField) -> int:
        return sum(min(3, min(map(costs.cost_to, options)) // TAKEN) for options in ports)

    corner = GridPort(grid.x - 1, grid.y, EAST)
    return crossings(CostField(walls, [corner], enough=lambda costs: not crossings(costs)))


class CostField:
    """The least cost from any of some ports to every cell, for each heading of arrival.

    Each pass extends all routes by one straight segment, as a running minimum over the whole
    grid. The number of passes thus depends on the number of bends, not on the number of cells.
    The passes end early once `enough` holds.
    """

    def __init__(
        self,
        grid: RoutingGrid,
        ports: list[GridPort],
        enough: "Callable[[CostField], bool] | None" = None,
    ) -> None:
        self.grid, self.ports = grid, ports
        # Narrow integers are quicker, and serve unless the sum along a track could overflow.
        is_small = int(grid.cost.max()) * max(grid.cost.shape) < UNREACHED
        cost: Costs = grid.cost.astype(np.int32) if is_small else grid.cost
        starts = np.full((4, *cost.shape[1:]), UNREACHED, dtype=cost.dtype)
        for port in ports:
            row, column = self._index(port.outside)
            starts[port.heading, row, column] = cost.item(port.heading // 2, row, column)
        # The cost of a straight segment is the difference of `totals` between its ends.
        totals = np.empty_like(starts)
        np.add.accumulate(cost[0], 1, cost.dtype, out=totals[EAST])
        np.add.accumulate(cost[1], 0, cost.dtype, out=totals[SOUTH])
        np.subtract(cost, totals[::2], out=totals[1::2])
        self.arrival = arrival = starts.copy()
        starts -= totals
        bent = BEND - totals
        east, west, south, north = arrival
        # Only the running minima use reversed views, on which other arithmetic is slow.
        passes = (
            (arrival[:2], starts[:2], bent[:2], totals[:2], 1, east, west[:, ::-1], south, north),
            (arrival[2:], starts[2:], bent[2:], totals[2:], 0, south, north[::-1], east, west),
        )
        for both, start, bend, total, axis, forth, back, one_side, other_side in 4 * passes:
            np.add(np.minimum(one_side, other_side), bend, out=both)
            np.minimum(both, start, out=both)
            np.minimum.accumulate(forth, axis, out=forth)
            np.minimum.accumulate(back, axis, out=back)
            both += total
            if enough and enough(self):
                break

    def _index(self, cell: Cell) -> tuple[int, int]:
        return cell[1] - self.grid.y, cell[0] - self.grid.x

    def cost_to(self, port: GridPort) -> int:
        return self.arrival.item(port.heading ^ 1, *self._index(port.outside))

    def route_to(self, port: GridPort) -> list[Cell]:
        """The ends and corners of the cheapest route to `port`."""
        starts = {(start.outside, start.heading): start for start in self.ports}
        (x, y), heading = port.outside, port.heading ^ 1
        corners = [(port.x, port.y)]
        arrival, cost = self.arrival.item, self.grid.cost.item
        height, width = self.arrival.shape[1:]
        left, top = self.grid.x, self.grid.y
        while True:
            row, column = y - top, x - left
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
