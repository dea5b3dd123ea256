"""Placement of the blocks of a block diagram in rows and columns, by multistart local search."""

import random
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

COLUMNS = 4
STARTS = 1200  # divided by the block count squared, so that a large plant takes no longer

Slot = tuple[int, int]  # column and row
BlockPlacement = tuple[Slot, ...]  # by block


class BlockLink(NamedTuple):
    source: int
    target: int
    weight: int  # 1 for heat, water or a small flow, and up to 4 for the main flow


@lru_cache(maxsize=32)
def place_blocks(count: int, links: tuple[BlockLink, ...]) -> list[tuple[int, BlockPlacement]]:
    """Local optima with their costs, best first, and the same on every machine."""
    columns = min(count, COLUMNS)
    slots = [(x, y) for y in range(-(-count // columns) + 1) for x in range(columns)]
    pick, found = random.Random(0), {}
    for _ in range(max(1, min(24, STARTS // count**2))):
        order = _improve_by_swaps(slots, count, links)
        left, top = (min(slot[axis] for slot in order[:count]) for axis in (0, 1))
        placement = tuple((x - left, y - top) for x, y in order[:count])
        found[placement] = _cost(placement, links) + 12 * _crossings(placement, links)
        slots = sorted(slots, key=lambda _: pick.random())
    return sorted((cost, placement) for placement, cost in found.items())


def _improve_by_swaps(slots: list[Slot], count: int, links: Sequence[BlockLink]) -> list[Slot]:
    """Swap blocks with each other, or with empty slots, until no swap lowers the cost."""
    order, best, before = list(slots), _cost(slots[:count], links), None
    while best != before:
        before = best
        for a in range(count):
            for b in range(a + 1, len(order)):
                order[a], order[b] = order[b], order[a]
                if (cost := _cost(order[:count], links)) < best:
                    best = cost
                else:
                    order[a], order[b] = order[b], order[a]
    return order


def _cost(placement: Sequence[Slot], links: Sequence[BlockLink]) -> int:
    """Lowest for short, straight links, main flows to the right or else down, and few rows."""
    rows = [y for _, y in placement]
    cost, filled = 14 * (max(rows) - min(rows)), set(placement)
    for source, target, weight in links:
        own, midpoint = _link_cost(placement[source], placement[target], weight)
        cost += own + 3 * (weight + 2) if midpoint in filled else own
    return cost


@lru_cache(maxsize=8192)
def _link_cost(source: Slot, target: Slot, weight: int) -> tuple[int, tuple[float, float] | None]:
    """The cost of a free link, and where a block would be in the way of a straight one."""
    (x0, y0), (x1, y1) = source, target
    across, down = x1 - x0, y1 - y0
    distance = abs(across) + abs(down)
    cost = (weight + 2) * (2 * distance + (distance > 1))
    cost += (weight - 1) * (5 * (across < 0) + 2 * (across == 0) + (down < 0))
    return cost, None if across and down else ((x0 + x1) / 2, (y0 + y1) / 2)


def _crossings(placement: BlockPlacement, links: Sequence[BlockLink]) -> int:
    """The number of crossings if the links were straight lines between the slots."""

    def separates(line: tuple[Slot, Slot], other: tuple[Slot, Slot]) -> bool:
        (x0, y0), (x1, y1) = line
        one, two = ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0) for x, y in other)
        return one * two < 0

    lines = [(placement[link.source], placement[link.target]) for link in links]
    return sum(separates(a, b) and separates(b, a) for a, b in combinations(lines, 2))
