"""A finished picture as plain shapes and text, independent of any file format."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from synthesis.output.drawing.geometry import Box, Point, moved
from synthesis.output.drawing.style import OUTLINE, Pen
from synthesis.output.drawing.text import Block, Text

ARC = 0.5523  # Bézier control distance for a quarter circle, as a fraction of the radius


@dataclass(frozen=True)
class Shape:
    """An ellipse is given by two corners of its box, a curve by its cubic control points."""

    form: Literal["line", "polygon", "curve", "ellipse"]
    points: tuple[Point, ...]
    fill: str | None = None
    pen: Pen | None = OUTLINE

    def moved(self, x: float, y: float, facing: int = 1) -> "Shape":
        points = tuple([(x + facing * px, y + py) for px, py in self.points])
        return Shape(self.form, points, self.fill, self.pen)


class Hook(NamedTuple):
    """What a part of the picture stands for; in SVG, the classes "unit unit-T1"."""

    kind: str
    name: str
    state: str = ""  # a further class


class PlacedText(NamedTuple):
    text: Text
    x: float  # of its middle, or of its left end if `flush_left`
    y: float  # of its middle
    hook: Hook | None = None
    flush_left: bool = False


class Body(NamedTuple):
    """The symbol of a unit, a flag or a block."""

    key: str
    box: Box
    shapes: tuple[Shape, ...]
    hook: Hook


class Pipe(NamedTuple):
    """The line from one body to another, by their keys."""

    source: str
    target: str
    points: tuple[Point, ...]
    pen: Pen
    hook: Hook
    arrow: bool = True


class Badge(NamedTuple):
    """A stream's number in a box on its line."""

    text: Text
    box: Box
    colour: str
    hook: Hook


@dataclass
class Scene:
    """Everything in a picture, listed from back to front."""

    title: str = ""
    backdrop: list[Shape] = field(default_factory=list)
    bodies: list[Body] = field(default_factory=list)
    pipes: list[Pipe] = field(default_factory=list)
    badges: list[Badge] = field(default_factory=list)
    texts: list[PlacedText] = field(default_factory=list)

    def write(self, block: Block, box: Box, hook: Hook | None = None, left: bool = False) -> None:
        """Add lines of text, from the top of a box down."""
        y = box.top
        for line in block:
            x = box.left if left else box.centre[0]
            self.texts.append(PlacedText(line, x, y + line.height / 2, hook, left))
            y += line.height

    def include(self, other: "Scene", x: float = 0, y: float = 0) -> None:
        """Add everything in `other`, shifted by (x, y)."""
        self.backdrop += [shape.moved(x, y) for shape in other.backdrop]
        self.bodies += [
            Body(key, box.moved(x, y), tuple(shape.moved(x, y) for shape in shapes), hook)
            for key, box, shapes, hook in other.bodies
        ]
        self.pipes += [pipe._replace(points=moved(pipe.points, x, y)) for pipe in other.pipes]
        self.badges += [badge._replace(box=badge.box.moved(x, y)) for badge in other.badges]
        self.texts += [text._replace(x=text.x + x, y=text.y + y) for text in other.texts]

    def bounds(self) -> Box:
        points = [p for shape in self.backdrop for p in shape.points]
        points += [p for pipe in self.pipes for p in pipe.points]
        xs, ys = zip(*(points or [(0, 0)]), strict=True)
        boxes = [Box(min(xs), min(ys), max(xs), max(ys))]
        boxes += [body.box for body in self.bodies] + [badge.box for badge in self.badges]
        for text, x, y, _, flush_left in self.texts:
            boxes.append(Box.at(x + flush_left * text.width / 2, y, text.width, text.height))
        return Box.around(boxes)


def rounded_box(box: Box, radius: float, fill: str | None, pen: Pen | None = OUTLINE) -> Shape:
    """A box with round corners."""
    left, top, right, bottom = box
    near = radius * (1 - ARC)
    points: list[Point] = []
    for x, y, (ax, ay), (bx, by) in (
        (left, top, (0, 1), (1, 0)),
        (right, top, (-1, 0), (0, 1)),
        (right, bottom, (0, -1), (-1, 0)),
        (left, bottom, (1, 0), (0, -1)),
    ):
        start = (x + ax * radius, y + ay * radius)
        points += [points[-1], start, start] if points else [start]
        points += [(x + ax * near, y + ay * near), (x + bx * near, y + by * near)]
        points.append((x + bx * radius, y + by * radius))
    return Shape("curve", (*points, points[-1], points[0], points[0]), fill, pen)
