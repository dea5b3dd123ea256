"""A scene as a Graphviz graph in which everything is pinned.

Units are nodes and streams are edges. Graphviz has no process symbols, so those are drawing
operations in the graph's `_background`, which every output format paints.
"""

import math
import re
from itertools import pairwise

from synthesis.output.drawing.geometry import Box, Point
from synthesis.output.drawing.scene import ARC, Hook, Pipe, Scene, Shape
from synthesis.output.drawing.text import Text
from synthesis.results.formatting import printable

MARGIN = 22.0
CORNER = 6.0
HOP = 4.5
ARROW_SIZE = 0.62  # of Graphviz's 10 points
CLEAR = "#ffffff00"


def to_dot(scene: Scene, crossings: list[Point]) -> str:
    page = _Page(scene.bounds().grown(MARGIN))
    shapes = [*scene.backdrop, *(shape for body in scene.bodies for shape in body.shapes)]
    painting = " ".join(page.operations(shape) for shape in shapes)
    # Older releases of Graphviz refuse a quoted string of more than 16 kB.
    pieces = " +\n    ".join(
        f'"{painting[i : i + 4000]}"' for i in range(0, len(painting) + 1, 4000)
    )
    names = {body.key: _quoted(body.key) for body in scene.bodies}
    rows = [
        "digraph flowsheet {",
        "  graph [layout=nop2, notranslate=true, outputorder=edgesfirst, pad=0, margin=0,",
        f'    bb="0,0,{page.width},{page.height}", _background={pieces}];',
        '  node [shape=none, fontname="Helvetica", label="", margin=0, fixedsize=shape, width=0.02,'
        " height=0.02];",
        '  "corner 1" [pos="1,1"];',
        f'  "corner 2" [pos="{page.width - 1},{page.height - 1}"];',
    ]
    for body in scene.bodies:
        rows.append(
            f'  {names[body.key]} [shape=box, color="{CLEAR}", {page.box(body.box)}'
            f"{_classes(body.hook)}];"
        )
    for pipe in scene.pipes:
        style = ", style=dashed" if pipe.pen.dashed else ""
        rows.append(
            f"  {names[pipe.source]} -> {names[pipe.target]} "
            f'[pos="{page.spline(pipe, crossings)}", color="{pipe.pen.colour}", '
            f"penwidth={pipe.pen.width}, arrowsize={ARROW_SIZE}{style}"
            f"{_classes(pipe.hook)}];"
        )
    for number, badge in enumerate(scene.badges):
        rows.append(
            f'  "number {number}" [shape=box, style="rounded,filled", fillcolor="white", '
            f'color="{badge.colour}", {page.box(badge.box)}, {_label(badge.text)}'
            f"{_classes(badge.hook)}];"
        )
    for number, (text, x, y, hook, flush_left) in enumerate(scene.writings):
        if flush_left:
            box = page.box(Box.at(x + text.width / 2 + 1, y, text.width + 2, text.height))
            place = f"{box}, " + _label(text, ending=r"\l")
        else:
            place = f'pos="{page.point((x, y))}", {_label(text)}'
        rows.append(f'  "text {number}" [{place}{_classes(hook)}];')
    return "\n".join([*rows, "}", ""])


def css_classes(hook: Hook) -> str:
    """Such as "unit unit-T1"; a character that a class cannot hold becomes an underscore."""
    name = re.sub(r"[^A-Za-z0-9_-]", "_", hook.name)
    return f"{hook.kind} {hook.kind}-{name} {hook.state}".strip()


def _classes(hook: Hook | None) -> str:
    return f', class="{css_classes(hook)}"' if hook else ""


def _quoted(words: str, ending: str = "") -> str:
    """Graphviz reads escapes such as \\N and entities such as &lt; in any label."""
    escaped = printable(words).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{escaped}{ending}"'


def _label(text: Text, ending: str = "") -> str:
    font = ', fontname="Helvetica-Bold"' if text.bold else ""
    label = _quoted(text.words, ending)
    return f'label={label}, fontsize={text.size}, fontcolor="{text.colour}"{font}'


def _number(value: float) -> str:
    return f"{round(value, 1) + 0.0:g}"


def _counted(words: str) -> str:
    return f"{len(words)} -{words}"


class _Page:
    """Graphviz measures from the bottom left corner."""

    def __init__(self, bounds: Box) -> None:
        self.left, self.bottom = math.floor(bounds.left), math.ceil(bounds.bottom)
        self.width = math.ceil(bounds.right) - self.left
        self.height = self.bottom - math.floor(bounds.top)

    def point(self, point: Point, between: str = ",") -> str:
        return f"{_number(point[0] - self.left)}{between}{_number(self.bottom - point[1])}"

    def box(self, box: Box) -> str:
        return (
            f'pos="{self.point(box.centre)}", width={box.width / 72:.3f}, '
            f"height={box.height / 72:.3f}"
        )

    def operations(self, shape: Shape) -> str:
        """In the xdot language."""
        pen = shape.pen
        words = [
            "S " + _counted(f"setlinewidth({pen.width if pen else 1})"),
            "S " + _counted("dashed" if pen and pen.dashed else "solid"),
            "c " + _counted(pen.colour if pen else CLEAR),
        ]
        if shape.fill:
            words.append("C " + _counted(shape.fill))
        if shape.form == "ellipse":
            box = Box.spanning(*shape.points)
            radii = f"{_number(box.width / 2)} {_number(box.height / 2)}"
            words.append(f"{'E' if shape.fill else 'e'} {self.point(box.centre, ' ')} {radii}")
        else:
            letter = {"line": "LL", "polygon": "pP", "curve": "Bb"}[shape.form][bool(shape.fill)]
            words += [letter, str(len(shape.points)), *(self.point(p, " ") for p in shape.points)]
        return " ".join(words)

    def spline(self, pipe: Pipe, crossings: list[Point]) -> str:
        """Control points that round the corners, and hop where a level stretch crosses a line."""
        controls = [pipe.points[0]]
        last = len(pipe.points) - 2
        for index, (a, b) in enumerate(pairwise(pipe.points)):
            if a[1] == b[1]:
                hops = [
                    x for x, y in crossings if y == a[1] and min(a[0], b[0]) < x < max(a[0], b[0])
                ]
                radius = math.copysign(HOP, b[0] - a[0])
                for x in sorted(hops, reverse=radius < 0):
                    start, crest = (x - radius, a[1]), a[1] - HOP * 4 / 3
                    controls += [controls[-1], start, start]
                    controls += [(x - radius, crest), (x + radius, crest), (x + radius, a[1])]
            if index == last:
                # The mitre of the head's outline lengthens it.
                end = _towards(b, a, (10 * ARROW_SIZE + 1.5 * pipe.pen.width) * pipe.arrow)
                controls += [controls[-1], end, end]
            else:
                c = pipe.points[index + 2]
                radius = min(CORNER, math.dist(a, b) / 2, math.dist(b, c) / 2)
                end, near = _towards(b, a, radius), radius * (1 - ARC)
                controls += [controls[-1], end, end]
                controls += [_towards(b, a, near), _towards(b, c, near), _towards(b, c, radius)]
        tip = f"e,{self.point(pipe.points[-1])} " if pipe.arrow else ""
        return tip + " ".join(map(self.point, controls))


def _towards(start: Point, goal: Point, distance: float) -> Point:
    share = distance / (math.dist(start, goal) or 1)
    return start[0] + (goal[0] - start[0]) * share, start[1] + (goal[1] - start[1]) * share
