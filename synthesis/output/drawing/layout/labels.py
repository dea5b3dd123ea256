"""Where captions and stream labels go: each takes the first free place on its list."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from synthesis.output.drawing.geometry import Box, Point
from synthesis.output.drawing.layout.network import DrawingGraph
from synthesis.output.drawing.layout.placement import GridLayout
from synthesis.output.drawing.layout.spacing import COIL_OFFSET

GAP = 4.0  # between a symbol and its caption
ASIDE = 7.0  # between a vertical line and the label beside it
BADGE_HEIGHT = 13.0  # of the box that holds a stream's number

Size = tuple[float, float]  # width and height


@dataclass
class Occupancy:
    """The space on a sheet that is in use."""

    # Each box with the key of its link, if it is a segment of one.
    taken: list[tuple[Box, str]] = field(default_factory=list)
    crowded: bool = False  # something found no free place

    def claim_first_free(self, options: Iterable[list[Box]], own_line: str = "?") -> list[Box]:
        """Take the first set of boxes that overlaps nothing, or else the very first set.

        The first box of a set, a stream's number, may lie on the link `own_line`.
        """
        fallback: list[Box] = []
        for boxes in options:
            fallback = fallback or boxes
            hull = Box.around(boxes)
            near = [(other, line) for other, line in self.taken if hull.meets(other)]
            if not any(
                box.meets(other) and (index or line != own_line)
                for index, box in enumerate(boxes)
                for other, line in near
            ):
                break
        else:
            self.crowded, boxes = True, fallback
        self.taken += [(box.grown(1), "") for box in boxes]
        return boxes


def vertical_nozzles(network: DrawingGraph, grid: GridLayout) -> dict[str, set[int]]:
    """For each node, a set with -1 if a line meets its top and 1 if one meets its bottom."""
    nozzles: dict[str, set[int]] = {node.key: set() for node in network.nodes}
    for link in network.links:
        route = grid.routes[link.key]
        for end, (a, b) in ((link.source, route[:2]), (link.target, route[:-3:-1])):
            if a[0] == b[0]:
                nozzles[end.node].add(1 if b[1] > a[1] else -1)
    return nozzles


def caption_places(
    centre: Point, size: Size, symbol_width: float, offset: float, facing: int, nozzles: set[int]
) -> Iterator[list[Box]]:
    """Candidate boxes for a caption, best first. `offset` is from `centre` to its nearer edge."""
    (x, y), (width, height) = centre, size
    rise = offset + height / 2
    aside = [width / 2 + ASIDE, width / 2 + COIL_OFFSET + ASIDE]
    shifts = (0, *(direction * dx for direction in (facing, -facing) for dx in aside))
    places = [(dx, s * rise) for s in ((-1, 1) if nozzles == {1} else (1, -1)) for dx in shifts]
    if len(nozzles) == 2:
        places.insert(0, (facing * ((symbol_width + width) / 2 + GAP), 0))
    return ([Box.at(x + dx, y + dy, width, height)] for dx, dy in places)


def stream_label_places(
    points: tuple[Point, ...], badge_width: float, sizes: list[tuple[Size, int]], needed: float
) -> Iterator[list[Box]]:
    """Candidate boxes for a stream's number and its labels, best first.

    Each of `sizes` comes with -1 for above the line or 1 for below. Horizontal segments of the
    length `needed` are preferred, and places near their start.
    """
    segments = sorted(
        pairwise(points),
        key=lambda s: (s[0][1] != s[1][1], abs(s[0][0] - s[1][0]) < needed),
    )
    for (x0, y0), (x1, y1) in segments:
        length = abs(x1 - x0) + abs(y1 - y0)
        middle = min(length / 2 - 2, 60)
        for along in sorted(range(14, int(length) - 13, 6), key=lambda d: abs(d - middle - 1))[:24]:
            along_ = middle if abs(along - middle - 1) <= 3 else along
            x, y = x0 + (x1 - x0) * along_ / length, y0 + (y1 - y0) * along_ / length
            badge = Box.at(x, y, badge_width, BADGE_HEIGHT)
            if y0 == y1:
                rise = BADGE_HEIGHT / 2 + 1
                yield [badge, *(Box.at(x, y + s * (rise + h / 2), w, h) for (w, h), s in sizes)]
                continue
            stacked = len(sizes) - 1
            for direction in (1, -1):
                reach = badge_width / 2 + 3
                yield [
                    badge,
                    *(
                        Box.at(
                            x + direction * (reach + w / 2), y + stacked * s * (h / 2 + 0.1), w, h
                        )
                        for (w, h), s in sizes
                    ),
                ]
    x, y = Box.spanning(*segments[0]).centre
    yield [
        Box.at(x, y, badge_width, BADGE_HEIGHT),
        *(Box.at(x, y + s * (BADGE_HEIGHT + h + 2) / 2, w, h) for (w, h), s in sizes),
    ]
