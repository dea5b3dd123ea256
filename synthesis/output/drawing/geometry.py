"""Boxes and lines in points, y downwards, and the checks that a drawing is clean."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from typing import NamedTuple

Point = tuple[float, float]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def at(cls, x: float, y: float, width: float, height: float) -> "Box":
        return cls(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    @classmethod
    def spanning(cls, a: Point, b: Point) -> "Box":
        return cls(min(a[0], b[0]), min(a[1], b[1]), max(a[0], b[0]), max(a[1], b[1]))

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def moved(self, x: float, y: float) -> "Box":
        return Box(self.left + x, self.top + y, self.right + x, self.bottom + y)

    def meets(self, other: "Box") -> bool:
        """Whether the insides meet; boxes that only touch do not."""
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )


def moved(points: Iterable[Point], x: float, y: float) -> tuple[Point, ...]:
    return tuple((px + x, py + y) for px, py in points)


def segments(points: Iterable[Point]) -> Iterator[Box]:
    """The segments of a right-angled line, as boxes with no thickness."""
    return (Box.spanning(a, b) for a, b in pairwise(points))


# A line ends on the outline of a round symbol, which is this far inside its box at most.
NOZZLE = 6.0


@dataclass(frozen=True)
class Geometry:
    """Where everything is. Keys are such as "unit T1", "stream 3" and "caption of unit T1"."""

    symbols: dict[str, Box] = field(default_factory=dict)
    labels: dict[str, Box] = field(default_factory=dict)
    numbers: dict[str, Box] = field(default_factory=dict)  # by the line that each sits on
    lines: dict[str, tuple[Point, ...]] = field(default_factory=dict)
    panels: dict[tuple[str, ...], Box] = field(default_factory=dict)  # by the symbols on each

    def include(self, other: "Geometry", x: float, y: float) -> None:
        """Add everything in `other`, shifted by (x, y)."""
        for ours, theirs in (
            (self.symbols, other.symbols),
            (self.labels, other.labels),
            (self.numbers, other.numbers),
        ):
            ours.update((key, box.moved(x, y)) for key, box in theirs.items())
        self.panels.update((members, box.moved(x, y)) for members, box in other.panels.items())
        self.lines.update((key, moved(points, x, y)) for key, points in other.lines.items())

    def overlaps(self) -> list[tuple[str, str]]:
        """Pairs that collide, of symbols, labels, panels and lines; a crossing is not one."""
        numbers = {f"number of {key}": box for key, box in self.numbers.items()}
        boxes = self.symbols | self.labels | numbers
        found = [(a, b) for (a, p), (b, q) in combinations(boxes.items(), 2) if p.meets(q)]
        for line, segment in self._segments():
            found += [
                (key, line)
                for key, box in (self.labels | numbers).items()
                if box.meets(segment) and key != f"number of {line}"
            ]
        for (a, p), (b, q) in combinations(self._segments(), 2):
            if a != b and (p.width == 0) == (q.width == 0) and p.grown(1).meets(q.grown(1)):
                found.append((a, b))
        panels = {f"panel of {members[0]}": box for members, box in self.panels.items()}
        for (name, panel), members in zip(panels.items(), self.panels, strict=True):
            others = (self.symbols | panels).items()
            found += [(name, k) for k, b in others if k not in (name, *members) and b.meets(panel)]
        return found

    def lines_through_units(self) -> list[tuple[str, str]]:
        """Each line that enters a symbol, other than to end on its outline."""
        found = []
        for line, points in self.lines.items():
            for a, b in pairwise(points):
                ends = [Box.spanning(p, p) for p in (a, b) if p in (points[0], points[-1])]
                for key, box in self.symbols.items():
                    ends_here = any(box.grown(0.1).meets(end) for end in ends)
                    inside = box.grown(-min(NOZZLE, box.height / 4) if ends_here else 0)
                    if inside.meets(Box.spanning(a, b)):
                        found.append((line, key))
        return found

    def crossings(self) -> list[Point]:
        """Where one line passes over another."""
        parts = [segment for _, segment in self._segments()]
        horizontal = [s for s in parts if s.height == 0]
        return [(v.left, h.top) for v in parts if v.width == 0 for h in horizontal if h.meets(v)]

    def _segments(self) -> list[tuple[str, Box]]:
        return [(key, box) for key, points in self.lines.items() for box in segments(points)]
