"""Good ways to seat the blocks of a block diagram in rows and columns."""

import random
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

COLUMNS = 4
STARTS = 1200  # over the square of the number of blocks, so that a large plant takes no longer

Slot = tuple[int, int]  # column and row
BlockPlacement = tuple[Slot, ...]  # by block


class Tie(NamedTuple):
    source: int
    target: int
    weight: int  # 1 for heat, water or a trickle, and up to 4 for the main flow


@lru_cache(maxsize=32)
def seatings(count: int, ties: tuple[Tie, ...]) -> list[tuple[int, BlockPlacement]]:
    """Local optima with their costs, best first, and the same on every machine."""
    columns = min(count, COLUMNS)
    slots = [(x, y) for y in range(-(-count // columns) + 1) for x in range(columns)]
    pick, found = random.Random(0), {}
    for _ in range(max(1, min(24, STARTS // count**2))):
        order = _improved(slots, count, ties)
        left, top = (min(slot[axis] for slot in order[:count]) for axis in (0, 1))
        seating = tuple((x - left, y - top) for x, y in order[:count])
        found[seating] = _cost(seating, ties) + 12 * _crossings(seating, ties)
        slots = sorted(slots, key=lambda _: pick.random())
    return sorted((cost, seating) for seating, cost in found.items())


def _improved(slots: list[Slot], count: int, ties: Sequence[Tie]) -> list[Slot]:
    """Blocks change places, with each other or with an empty slot, while that helps."""
    order, best, before = list(slots), _cost(slots[:count], ties), None
    while best != before:
        before = best
        for a in range(count):
            for b in range(a + 1, len(order)):
                order[a], order[b] = order[b], order[a]
                if (cost := _cost(order[:count], ties)) < best:
                    best = cost
                else:
                    order[a], order[b] = order[b], order[a]
    return order


def _cost(seating: Sequence[Slot], ties: Sequence[Tie]) -> int:
    """Short, straight ties; heavy ones to the right, or else down; and few rows."""
    rows = [y for _, y in seating]
    cost = 14 * (max(rows) - min(rows))
    for source, target, weight in ties:
        (x0, y0), (x1, y1) = seating[source], seating[target]
        across, down = x1 - x0, y1 - y0
        distance = abs(across) + abs(down)
        in_the_way = not (across and down) and ((x0 + x1) / 2, (y0 + y1) / 2) in seating
        cost += (weight + 2) * (2 * distance + (distance > 1) + 3 * in_the_way)
        cost += (weight - 1) * (5 * (across < 0) + 2 * (across == 0) + (down < 0))
    return cost


def _crossings(seating: BlockPlacement, ties: Sequence[Tie]) -> int:
    """Of straight lines between the slots."""

    def parts(line: tuple[Slot, Slot], other: tuple[Slot, Slot]) -> bool:
        (x0, y0), (x1, y1) = line
        one, two = ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0) for x, y in other)
        return one * two < 0

    lines = [(seating[tie.source], seating[tie.target]) for tie in ties]
    return sum(parts(a, b) and parts(b, a) for a, b in combinations(lines, 2))
