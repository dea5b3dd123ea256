"""From tracks to points: each column and row gets the room that its contents need."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations, pairwise
from typing import NamedTuple

from synthesis.output.drawing.layout.placement import Grid
from synthesis.output.drawing.layout.routing_grid import COLUMN, Cell
from synthesis.output.drawing.symbols import COIL_OFFSET

TRACK = 22.0  # the least distance from a column to its channel
CLEARANCE = 14.0
LABEL_REACH = 21.0  # of a stream's label, above and below its line


class Room(NamedTuple):
    """What a node needs, measured from its middle."""

    half_symbol: float
    left: float  # with its caption and panel
    right: float
    above: float
    below: float
    on_panel: bool = False


class Scale(NamedTuple):
    x: dict[int, float]
    y: dict[int, float]


def label_stretch(route: list[Cell]) -> tuple[Cell, Cell] | None:
    """The level stretch of a route that is given room for its label: the longest."""
    level = [(a, b) for a, b in pairwise(route) if a[1] == b[1]]
    return max(level, key=lambda s: abs(s[0][0] - s[1][0]), default=None)


def scale_for(
    grid: Grid, rooms: Mapping[str, Room], labels: Mapping[str, float], slack: float
) -> Scale:
    """`labels` are the lengths of line that links need; `slack` is added to every gap."""
    x = _columns(grid, rooms, labels, slack)
    return Scale(x, _rows(grid, rooms, labels, x, slack))


def _anchor(track: int) -> tuple[int, float]:
    """A coil track keeps its distance from the middle of its column."""
    step = {1: 1, COLUMN - 1: -1}.get(track % COLUMN, 0)
    return track - step, step * COIL_OFFSET


def _columns(
    grid: Grid, rooms: Mapping[str, Room], labels: Mapping[str, float], slack: float
) -> dict[int, float]:
    needs: dict[int, list[tuple[int, float]]] = defaultdict(list)

    def keep_apart(left: int, right: int, distance: float) -> None:
        (a, a_offset), (b, b_offset) = _anchor(left), _anchor(right)
        if a < b:
            needs[b].append((a, distance + slack + a_offset - b_offset))

    room_at = {(spot.x, spot.y): rooms[key] for key, spot in grid.spots.items()}
    in_row: dict[int, dict[int, tuple[float, float]]] = defaultdict(dict)  # reach left and right
    for key, route in grid.routes.items():
        for (x0, y0), (x1, y1) in pairwise(route):
            if x0 == x1:
                for y in range(min(y0, y1), max(y0, y1) + 1):
                    if (_anchor(x0)[0], y) not in room_at:
                        in_row[y][x0] = (0, 0)
        if stretch := label_stretch(route):
            ends, length = [], labels[key]
            for x, y in sorted(stretch):
                room = room_at.get((_anchor(x)[0], y))
                ends.append(_anchor(x)[0] if room else x)
                length += room.half_symbol if room else 4
            keep_apart(ends[0], ends[1], length)
    for (x, y), room in room_at.items():
        in_row[y][x] = (room.left, room.right)
    for row in in_row.values():
        for (left, (_, a)), (right, (b, _)) in pairwise(sorted(row.items())):
            keep_apart(left, right, a + b + (CLEARANCE - 4 if a and b else CLEARANCE + 6))
    tracks = [x for row in in_row.values() for x in row]
    first, last = min(tracks) // COLUMN * COLUMN - COLUMN, max(tracks) + COLUMN
    position = {first: 0.0}
    for track in range(first + 2, last + 2, 2):
        wanted = [position[other] + distance for other, distance in needs[track]]
        position[track] = round(max([position[track - 2] + TRACK, *wanted]))
    return {t: position[_anchor(t)[0]] + _anchor(t)[1] for t in range(first, last)}


def _rows(
    grid: Grid,
    rooms: Mapping[str, Room],
    labels: Mapping[str, float],
    x: Mapping[int, float],
    slack: float,
) -> dict[int, float]:
    items = []  # row, left, right, above, below
    for key, spot in grid.spots.items():
        room = rooms[key]
        left, right = x[spot.x] - room.left - CLEARANCE, x[spot.x] + room.right + CLEARANCE
        if room.on_panel:  # which also covers the gap to its neighbours
            left, right = min(left, x[spot.x - 2]), max(right, x[spot.x + 3])
        items.append((spot.y, left, right, room.above, room.below))
    needs: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for key, route in grid.routes.items():
        labelled = label_stretch(route) if labels[key] > 2 * CLEARANCE else None
        for a, b in pairwise(route):
            if a[1] == b[1]:
                reach = LABEL_REACH if (a, b) == labelled else 5.0
                items.append((a[1], x[min(a, b)[0]], x[max(a, b)[0]], reach, reach))
            elif len(route) == 2:
                needs[max(a[1], b[1])].append((min(a[1], b[1]), 90 + slack))
    for upper, lower in combinations(sorted(items), 2):
        if upper[0] < lower[0] and upper[1] <= lower[2] and lower[1] <= upper[2]:
            needs[lower[0]].append((upper[0], upper[4] + lower[3] + CLEARANCE + slack))
    position: dict[int, float] = {}
    y = 0.0
    for row in sorted({item[0] for item in items}):
        y = round(max([y + CLEARANCE, *(position[other] + gap for other, gap in needs[row])]))
        position[row] = y
    return position
