"""Routing of a block diagram on a square grid, in which lines, labels and flags occupy cells."""

import math
from collections.abc import Iterator
from functools import lru_cache, reduce
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from synthesis.output.drawing.layout.block_placement import BlockLink, BlockPlacement, place_blocks
from synthesis.output.drawing.layout.routing_grid import (
    ACROSS,
    EAST,
    NORTH,
    SOUTH,
    TAKEN,
    UNREACHED,
    WEST,
    Cell,
    CostField,
    Extent,
    GridPort,
    RoutingGrid,
)

PITCH = 20  # points from one track to the next
GAPS = ((8, 6), (9, 8), (13, 10))  # between blocks, across and down; widened until all fits
TRIALS = 200  # divided by the number of lines, it limits the placements that are routed
UNLABELLED = 2000  # the cost of a label that finds no room


class Wire(NamedTuple):
    """A line between two blocks."""

    link: BlockLink
    badge_width: int  # of the two parts of its label, in points; 0 for no label
    label_width: int


class Stub(NamedTuple):
    """A feed or an outlet, with the size of its flag in cells."""

    block: int
    is_feed: bool
    width: int
    half_height: int


class Label(NamedTuple):
    cell: Cell  # of the badge
    towards: Cell  # the step from there to the text


class Routing(NamedTuple):
    cost: int
    blocks: list[Extent]
    routes: dict[int, list[Cell]]  # by wire
    labels: dict[int, Label]  # one that found no room is left out
    stubs: list[list[Cell]]  # from the block to the flag


@lru_cache(maxsize=32)
def route_blocks(
    count: int, size: Cell, wires: tuple[Wire, ...], stubs: tuple[Stub, ...], widest: int
) -> Routing:
    """The best routing over several placements of `count` blocks of one size.

    A diagram that is more than `widest` cells wide is penalised.
    """
    options = place_blocks(count, tuple(wire.link for wire in wires))
    options = options[: max(1, TRIALS // (len(wires) + len(stubs) + 12))]
    found = []
    for gap in GAPS:
        for (cost, placement), flags_last in product(options, (False, True)):
            routing = _Grid(placement, size, gap, stubs).route_all(wires, stubs, flags_last, widest)
            found.append(routing._replace(cost=routing.cost + 6 * cost))
        best = min(found, key=lambda routing: routing.cost)
        labelled = len(best.labels) == sum(wire.label_width > 0 for wire in wires)
        if labelled and best.cost < TAKEN:
            break
    return best


def _cells(reach: float) -> int:
    """The cells beyond the central one that are covered by `reach` points from the centre."""
    return max(0, math.ceil((reach + 1) / PITCH - 0.5))


def _ports(block: Extent) -> list[GridPort]:
    x0, y0, x1, y1 = block
    return [
        *(GridPort(x, y, h) for x, h in ((x1, EAST), (x0, WEST)) for y in range(y0 + 1, y1)),
        *(GridPort(x, y, h) for y, h in ((y1, SOUTH), (y0, NORTH)) for x in range(x0 + 1, x1)),
    ]


class _Grid:
    def __init__(
        self, placement: BlockPlacement, size: Cell, gap: Cell, stubs: tuple[Stub, ...]
    ) -> None:
        (width, height), step = size, (size[0] + gap[0], size[1] + gap[1])
        left = 5 + max((stub.width for stub in stubs), default=0)
        top = 5 + sum(stub.half_height for stub in stubs) // 2  # so that every flag can find room
        corners = [(left + step[0] * column, top + step[1] * row) for column, row in placement]
        self.blocks = [Extent(x, y, x + width, y + height) for x, y in corners]
        right, bottom = (max(block[axis] for block in self.blocks) for axis in (2, 3))
        self.used = Extent(left, top, right, bottom)
        shape = (bottom + top + 1, right + left + 1)
        self.grid = RoutingGrid(0, 0, np.full((2, *shape), ACROSS, dtype=np.int64))
        # how many blocks, lines and labels cover each cell
        self.occupied = np.zeros(shape, dtype=np.int64)
        # the top and bottom rows of flags, which two flags may share
        self.rims = np.zeros(shape, dtype=np.int64)
        self.cost, self.step = 0, max(step)
        for x0, y0, x1, y1 in self.blocks:
            self._occupy(Extent(x0, y0, x1, y1))
            # A line should not hug a block, and meets it near the middle of a side if it can.
            self.grid.area(x0 - 1, y0 - 1, x1 + 1, y1 + 1)[:] += 6
        self.ports = [_ports(block) for block in self.blocks]
        for block, ports in zip(self.blocks, self.ports, strict=True):
            for port in ports:
                x, y = 2 * port.x - block.left - block.right, 2 * port.y - block.top - block.bottom
                self.grid.area(*port.outside, *port.outside)[:] += abs(
                    y if port.heading < SOUTH else x
                )

    def route_all(
        self, wires: tuple[Wire, ...], stubs: tuple[Stub, ...], flags_last: bool, widest: int
    ) -> Routing:
        """Route short wires first; then the flags and the long wires, in the order asked for."""

        def length(index: int) -> tuple[int, int]:
            source, target, weight = wires[index].link
            a, b = self.blocks[source], self.blocks[target]
            return abs(a.left - b.left) + abs(a.top - b.top), -weight

        routes, labels = {}, {}
        flags: list[list[Cell]] = []
        for index in sorted(range(len(wires)), key=length):
            wire = wires[index]
            if not (flags_last or flags) and length(index)[0] > self.step:
                flags = [self._place_flag(stub) for stub in stubs]
            costs = CostField(self.grid, self.ports[wire.link.source])
            routes[index] = costs.route_to(min(self.ports[wire.link.target], key=costs.cost_to))
            self._lay(routes[index])
            if wire.label_width and (label := self._place_label(wire, routes[index])):
                labels[index] = label
            elif wire.label_width:
                self.cost += UNLABELLED
        flags = flags or [self._place_flag(stub) for stub in stubs]
        width, height = self.used.right - self.used.left, self.used.bottom - self.used.top
        size = 2 * width + 4 * height + 25 * max(0, width - widest)
        return Routing(self.cost + size, self.blocks, routes, labels, flags)

    def _occupancy(self, area: Extent) -> np.ndarray:
        return self.occupied[area.top : area.bottom + 1, area.left : area.right + 1]

    def _occupy(self, area: Extent) -> None:
        self._occupancy(area)[:] += 1
        self.grid.area(*area)[:] += TAKEN
        self.used = self.used.including(*area[:2]).including(*area[2:])

    def _lay(self, route: list[Cell]) -> None:
        self.cost += self.grid.lay(route)
        for a, b in pairwise(route):
            self._occupancy(Extent(*a, *a).including(*b))[:] += 1
            self.used = self.used.including(*b)

    def _place_label(self, wire: Wire, route: list[Cell]) -> Label | None:
        height, width = self.occupied.shape
        for label, on_line, area in _label_places(wire, route):
            inside = min(area) >= 0 and area.right < width and area.bottom < height
            if inside and self._occupancy(area).sum() == on_line:
                self._occupy(area)
                return label
        return None

    def _place_flag(self, stub: Stub) -> list[Cell]:
        """Put a flag in the nearest free space; route to a feed's right or an outlet's left."""
        costs = CostField(self.grid, self.ports[stub.block])
        half, heading = stub.half_height, WEST if stub.is_feed else EAST
        # A spare cell at each end keeps it off its neighbours.
        busy = _any_within(self.occupied != self.rims, 2 * half + 1, stub.width + 3)
        rows, columns = busy.shape
        lefts, to_end = np.arange(1, columns + 1), stub.width * stub.is_feed
        beyond = np.maximum(self.used.left - lefts, lefts + stub.width - self.used.right)
        arrival = costs.arrival[heading, half : half + rows, 1 + to_end : 1 + to_end + columns]
        for index in _cheapest_first(arrival + 2 * np.maximum(beyond, 0) + UNREACHED * busy):
            y, left = half + index // columns, 1 + index % columns
            x = left + to_end
            route = costs.route_to(GridPort(x, y, heading ^ 1))
            area = Extent(left, y - half, left + stub.width, y + half)
            if not any(_meet(area, Extent(*a, *a).including(*b)) for a, b in pairwise(route[:-1])):
                break
        self._lay(route)
        self._occupy(area)
        self.rims[[area.top, area.bottom], area.left : area.right + 1] += 1
        return route


def _any_within(cells: np.ndarray, height: int, width: int) -> np.ndarray:
    """Whether each window of this size holds a true cell, by its top left corner."""
    rows, columns = cells.shape[0] - height + 1, cells.shape[1] - width + 1
    bands = reduce(np.logical_or, (cells[y : y + rows] for y in range(height)))
    return reduce(np.logical_or, (bands[:, x : x + columns] for x in range(width)))


def _cheapest_first(cost: np.ndarray) -> Iterator[int]:
    """Flat indices. The first nearly always serves, so the rest are sorted only if asked for."""
    yield int(cost.argmin())
    yield from np.argsort(cost, axis=None, kind="stable")[1:].tolist()


def _meet(a: Extent, b: Extent) -> bool:
    return a.left <= b.right and b.left <= a.right and a.top <= b.bottom and b.top <= a.bottom


def _label_places(wire: Wire, route: list[Cell]) -> Iterator[tuple[Label, int, Extent]]:
    """Candidates, best first: the label, how many cells of its line it covers, and its area."""
    half = _cells(max(wire.badge_width, wire.label_width) / 2)
    near, far = _cells(wire.badge_width / 2), _cells(wire.badge_width / 2 + 3 + wire.label_width)
    for (x0, y0), (x1, y1) in sorted(pairwise(route), key=lambda s: s[0][1] != s[1][1]):
        length = abs(x1 - x0) + abs(y1 - y0)
        for along in sorted(range(1, length), key=lambda d: abs(2 * d - min(length, 10))):
            x, y = x0 + (x1 - x0) * along // length, y0 + (y1 - y0) * along // length
            for direction in (-1, 1):
                if y0 != y1:
                    area = Extent(x, y, x, y).including(x + direction * near, y)
                    yield Label((x, y), (-direction, 0)), 1, area.including(x - direction * far, y)
                elif half < along < length - half:
                    area = Extent(x - half, y, x + half, y).including(x, y + direction)
                    yield Label((x, y), (0, direction)), 2 * half + 1, area
