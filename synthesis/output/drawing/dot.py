"""A scene as DOT source with every position pinned, written by the `graphviz` package.

Units are nodes and streams are edges. Graphviz has no process symbols, so those are drawing
operations in the graph's `_background`, which every output format paints.

The package only quotes and assembles the source here. Its own rendering needs a `dot` program;
see `render`.
"""

import math
import re
from functools import lru_cache
from itertools import pairwise

import graphviz
from graphviz.quoting import quote

from synthesis.output.drawing.geometry import Box, Point
from synthesis.output.drawing.scene import ARC, Hook, Pipe, Scene, Shape
from synthesis.output.drawing.text import Text
from synthesis.results.formatting import printable

MARGIN = 22.0
CORNER = 6.0  # radius of a bend in a line
HOP = 4.5  # radius of the arc by which one line crosses another
ARROW_SIZE = 0.62  # relative to Graphviz's 10 points
CLEAR = "#ffffff00"
# Graphviz refuses more than 16 kB of a quoted string on one line. An escaped character takes up
# to five bytes.
_LINE_LENGTH = 3000


def to_dot(scene: Scene, crossings: list[Point]) -> str:
    """A horizontal line hops over the other line at each of `crossings`."""
    page = _Page(scene.bounds().grown(MARGIN))
    shapes = [*scene.backdrop, *(shape for body in scene.bodies for shape in body.shapes)]
    graph = graphviz.Digraph("flowsheet")
    graph.graph_attr.update(
        layout="nop2",  # take the positions of nodes and edges as given
        notranslate="true",
        outputorder="edgesfirst",
        pad="0",
        margin="0",
        bb=f"0,0,{page.width},{page.height}",
        _background=_literal(" ".join(map(page.operations, shapes))),
    )
    graph.node_attr.update(
        shape="none",
        fontname="Helvetica",
        label="",
        margin="0",
        fixedsize="shape",
        width="0.02",
        height="0.02",
    )

    def node(name: str, **attributes: str) -> None:
        graph.body.append(_statement(_quoted(name), attributes))

    node("corner 1", pos="1,1")
    node("corner 2", pos=f"{page.width - 1},{page.height - 1}")
    for key, box, _, hook in scene.bodies:
        node(_node_name(key), shape="box", color=CLEAR, **page.box(box), **_classes(hook))
    for pipe in scene.pipes:
        ends = " -> ".join(_quoted(_node_name(key)) for key in (pipe.source, pipe.target))
        line = {
            "pos": page.spline(pipe, crossings),
            "color": pipe.pen.colour,
            "penwidth": str(pipe.pen.width),
            "arrowsize": str(ARROW_SIZE),
        }
        dashes = {"style": "dashed"} if pipe.pen.dashed else {}
        graph.body.append(_statement(ends, line | dashes | _classes(pipe.hook)))
    for number, badge in enumerate(scene.badges):
        node(
            f"number {number}",
            shape="box",
            style="rounded,filled",
            fillcolor="white",
            color=badge.colour,
            **page.box(badge.box),
            **_label(badge.text),
            **_classes(badge.hook),
        )
    for number, (text, x, y, owner, flush_left) in enumerate(scene.texts):
        if flush_left:
            place = page.box(Box.at(x + text.width / 2 + 1, y, text.width + 2, text.height))
        else:
            place = {"pos": page.point((x, y))}
        node(f"text {number}", **place, **_label(text, flush_left), **_classes(owner))
    return graph.source


# `Digraph.node` and `edge` quote every name and value afresh, which takes longer than to render.
_quoted = lru_cache(maxsize=8192, typed=True)(quote)


def _statement(subject: str, attributes: dict[str, str]) -> str:
    """A node or an edge as the package writes it: the label first, and the rest by name."""
    label = [f"label={_quoted(attributes.pop('label'))}"] if "label" in attributes else []
    others = [f"{name}={_quoted(attributes[name])}" for name in sorted(attributes)]
    return f"\t{subject} [{' '.join(label + others)}]\n"


@lru_cache(maxsize=1024)
def css_classes(hook: Hook) -> str:
    """Such as "unit unit-T1"; a character that a class cannot hold becomes an underscore."""
    name = re.sub(r"[^A-Za-z0-9_-]", "_", hook.name)
    return f"{hook.kind} {hook.kind}-{name} {hook.state}".strip()


def _classes(hook: Hook | None) -> dict[str, str]:
    return {"class": _literal(css_classes(hook))} if hook else {}


@lru_cache(maxsize=2048)
def _literal(words: str, ending: str = "") -> str:
    """A string that Graphviz takes as plain text, followed by the escape sequence `ending`.

    The package quotes it and escapes its backslashes. It leaves entities such as &lt; to be
    decoded, and does not break long lines, so both are handled here.
    """
    lines = (words[i : i + _LINE_LENGTH] for i in range(0, len(words), _LINE_LENGTH))
    escaped = "\\\n".join(graphviz.escape(line.replace("&", "&amp;")) for line in lines)
    # Joining drops the mark by which `escape` keeps "<...>" from being read as an HTML label.
    return graphviz.nohtml(escaped + ending)


def _node_name(key: str) -> str:
    """In the end of an edge, some readers take a colon for the start of a port's name."""
    return _literal(printable(key).replace("%", "%25").replace(":", "%3A"))


def _label(text: Text, flush_left: bool = False) -> dict[str, str]:
    return {
        "label": _literal(printable(text.words), r"\l" if flush_left else ""),
        "fontsize": str(text.size),
        "fontcolor": text.colour,
    } | ({"fontname": "Helvetica-Bold"} if text.bold else {})


@lru_cache(maxsize=8192)
def _number(value: float) -> str:
    return f"{round(value, 1) + 0.0:g}"


def _xdot_string(words: str) -> str:
    """A string in the xdot language, which states its length first."""
    return f"{len(words)} -{words}"


class _Page:
    """Converts to Graphviz's coordinates, which start at the bottom left corner."""

    def __init__(self, bounds: Box) -> None:
        self.left, self.bottom = math.floor(bounds.left), math.ceil(bounds.bottom)
        self.width = math.ceil(bounds.right) - self.left
        self.height = self.bottom - math.floor(bounds.top)

    def point(self, point: Point, between: str = ",") -> str:
        return f"{_number(point[0] - self.left)}{between}{_number(self.bottom - point[1])}"

    def box(self, box: Box) -> dict[str, str]:
        """The attributes of a node that fills `box`. Sizes are in inches."""
        return {
            "pos": self.point(box.centre),
            "width": f"{box.width / 72:.3f}",
            "height": f"{box.height / 72:.3f}",
        }

    def operations(self, shape: Shape) -> str:
        """The xdot operations that draw a shape."""
        pen = shape.pen
        words = [
            "S " + _xdot_string(f"setlinewidth({pen.width if pen else 1})"),
            "S " + _xdot_string("dashed" if pen and pen.dashed else "solid"),
            "c " + _xdot_string(pen.colour if pen else CLEAR),
        ]
        if shape.fill:
            words.append("C " + _xdot_string(shape.fill))
        if shape.form == "ellipse":
            box = Box.spanning(*shape.points)
            radii = f"{_number(box.width / 2)} {_number(box.height / 2)}"
            words.append(f"{'E' if shape.fill else 'e'} {self.point(box.centre, ' ')} {radii}")
        else:
            letter = {"line": "LL", "polygon": "pP", "curve": "Bb"}[shape.form][bool(shape.fill)]
            words += [letter, str(len(shape.points)), *(self.point(p, " ") for p in shape.points)]
        return " ".join(words)

    def spline(self, pipe: Pipe, crossings: list[Point]) -> str:
        """The Bézier control points of a line, with rounded corners and hops at crossings."""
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
                # Stop short of the arrowhead, whose mitred outline makes it longer.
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
