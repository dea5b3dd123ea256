"""From tracks to points: each column and row gets the room that its contents need."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations, pairwise
from typing import NamedTuple

from synthesis.output.drawing.layout.placement import GridLayout
from synthesis.output.drawing.layout.routing_grid import COLUMN, Cell

TRACK = 22.0  # the least distance from a column to the free track beside it
CLEARANCE = 14.0
COIL_OFFSET = 11.0  # from the centre of an exchanger to each nozzle of its second side
LABEL_REACH = 21.0  # how far a stream's label extends above and below its line


class Room(NamedTuple):
    """The space that a node needs, measured from its centre."""

    half_symbol: float
    left: float  # with its caption and panel
    right: float
    above: float
    below: float
    on_panel: bool = False


class Scale(NamedTuple):
    """The coordinate of each track, in points."""

    x: dict[int, float]
    y: dict[int, float]


def label_segment(route: list[Cell]) -> tuple[Cell, Cell] | None:
    """The longest horizontal segment of a route, which is given room for its label."""
    horizontal = [(a, b) for a, b in pairwise(route) if a[1] == b[1]]
    return max(horizontal, key=lambda s: abs(s[0][0] - s[1][0]), default=None)


def scale_for(
    grid: GridLayout, rooms: Mapping[str, Room], labels: Mapping[str, float], slack: float
) -> Scale:
    """`labels` is the length of line that each link's label needs; `slack` widens every gap."""
    x = _columns(grid, rooms, labels, slack)
    return Scale(x, _rows(grid, rooms, labels, x, slack))


def _anchor(track: int) -> tuple[int, float]:
    """The track that this one moves with, and the offset: a coil track follows its unit's."""
    step = {1: 1, COLUMN - 1: -1}.get(track % COLUMN, 0)
    return track - step, step * COIL_OFFSET


def _columns(
    grid: GridLayout, rooms: Mapping[str, Room], labels: Mapping[str, float], slack: float
) -> dict[int, float]:
    needs: dict[int, list[tuple[int, float]]] = defaultdict(list)

    def keep_apart(left: int, right: int, distance: float) -> None:
        (a, a_offset), (b, b_offset) = _anchor(left), _anchor(right)
        if a < b:
            needs[b].append((a, distance + slack + a_offset - b_offset))

    room_at = {(position.x, position.y): rooms[key] for key, position in grid.positions.items()}
    in_row: dict[int, dict[int, tuple[float, float]]] = defaultdict(dict)  # reach left and right
    for key, route in grid.routes.items():
        for (x0, y0), (x1, y1) in pairwise(route):
            if x0 == x1:
                for y in range(min(y0, y1), max(y0, y1) + 1):
                    if (_anchor(x0)[0], y) not in room_at:
                        in_row[y][x0] = (0, 0)
        if segment := label_segment(route):
            ends, length = [], labels[key]
            for x, y in sorted(segment):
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
    coordinate = {first: 0.0}
    for track in range(first + 2, last + 2, 2):
        wanted = [coordinate[other] + distance for other, distance in needs[track]]
        coordinate[track] = round(max([coordinate[track - 2] + TRACK, *wanted]))
    return {t: coordinate[_anchor(t)[0]] + _anchor(t)[1] for t in range(first, last)}


def _rows(
    grid: GridLayout,
    rooms: Mapping[str, Room],
    labels: Mapping[str, float],
    x: Mapping[int, float],
    slack: float,
) -> dict[int, float]:
    items = []  # row, left, right, above, below
    for key, position in grid.positions.items():
        room = rooms[key]
        left, right = x[position.x] - room.left - CLEARANCE, x[position.x] + room.right + CLEARANCE
        if room.on_panel:  # a panel also covers the gaps to the neighbours
            left, right = min(left, x[position.x - 2]), max(right, x[position.x + 3])
        items.append((position.y, left, right, room.above, room.below))
    needs: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for key, route in grid.routes.items():
        labelled = label_segment(route) if labels[key] > 2 * CLEARANCE else None
        for a, b in pairwise(route):
            if a[1] == b[1]:
                reach = LABEL_REACH if (a, b) == labelled else 5.0
                items.append((a[1], x[min(a, b)[0]], x[max(a, b)[0]], reach, reach))
            elif len(route) == 2:
                needs[max(a[1], b[1])].append((min(a[1], b[1]), 90 + slack))
    for upper, lower in combinations(sorted(items), 2):
        if upper[0] < lower[0] and upper[1] <= lower[2] and lower[1] <= upper[2]:
            needs[lower[0]].append((upper[0], upper[4] + lower[3] + CLEARANCE + slack))
    coordinate: dict[int, float] = {}
    y = 0.0
    for row in sorted({item[0] for item in items}):
        y = round(max([y + CLEARANCE, *(coordinate[other] + gap for other, gap in needs[row])]))
        coordinate[row] = y
    return coordinate
