"""Lay out a graph, and add its symbols, captions, stream labels and panels to a scene."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from synthesis.output.drawing.geometry import Box, Geometry, Point, segments
from synthesis.output.drawing.layout.labels import (
    ASIDE,
    BADGE_HEIGHT,
    GAP,
    Occupancy,
    caption_places,
    stream_label_places,
    vertical_nozzles,
)
from synthesis.output.drawing.layout.network import DrawingGraph, Link
from synthesis.output.drawing.layout.placement import GridLayout, place
from synthesis.output.drawing.layout.routing_grid import Cell
from synthesis.output.drawing.layout.spacing import COIL_OFFSET, LABEL_REACH, Room, Scale, scale_for
from synthesis.output.drawing.scene import Badge, Body, Hook, Pipe, Scene, rounded_box
from synthesis.output.drawing.style import Pen
from synthesis.output.drawing.symbols import Symbol, coil
from synthesis.output.drawing.text import Block, Text, size_of

PANEL_MARGIN = 8.0
ELBOW_REACH = 95.0  # how far a panel may widen to include a bend of its lines
ARROW_ROOM = 9.0
SLACKS = (0, 6, 14, 26, 44, 70)  # added to every gap, in turn, until all labels find a place


class Panel(NamedTuple):
    """A tinted background shared by neighbouring units that belong together."""

    heading: Text
    fill: str


@dataclass(frozen=True)
class NodeStyle:
    """How a node looks."""

    symbol: Symbol
    hook: Hook
    inside: Block = ()
    caption: Block = ()
    panel: Panel | None = None
    passed_by: Pen | None = None  # a line in this pen is drawn through the symbol, unbroken

    @property
    def caption_rise(self) -> float:
        """The distance from the centre to the caption. A wide one must clear the stream labels."""
        overhangs = size_of(self.caption)[0] > self.symbol.width + 6
        return max(self.symbol.height / 2 + GAP, (LABEL_REACH + 1) * overhangs)


@dataclass(frozen=True)
class LinkStyle:
    """How a link looks."""

    pen: Pen
    hook: Hook
    number: Text | None = None
    upper: Block = ()
    lower: Block = ()

    @property
    def badge_width(self) -> float:
        return max(BADGE_HEIGHT + 2, self.number.width + 6) if self.number else 0.0

    @property
    def length(self) -> float:
        """The length of horizontal line that its labels need."""
        if not self.number:
            return 24.0
        return max(size_of(self.upper + self.lower)[0] + 14, self.badge_width + 2 * ARROW_ROOM + 4)


def compose(
    network: DrawingGraph,
    node_styles: Mapping[str, NodeStyle],
    link_styles: Mapping[str, LinkStyle],
) -> tuple[Scene, Geometry]:
    """The scene of a graph, at the tightest spacing at which every label finds a place."""
    if not network.nodes:
        return Scene(), Geometry()
    grid = place(network)
    nozzles = vertical_nozzles(network, grid)
    rooms = {
        key: _room(node_style, nozzles[key], grid.positions[key].facing)
        for key, node_style in node_styles.items()
    }
    for _, members in _panels(grid, node_styles):
        above = max(rooms[key].above for key in members)
        below = max(rooms[key].below for key in members)
        rooms |= {k: rooms[k]._replace(above=above, below=below, on_panel=True) for k in members}
    lengths = {key: link_style.length for key, link_style in link_styles.items()}
    for slack in SLACKS:
        sheet = _Sheet(grid, scale_for(grid, rooms, lengths, slack), node_styles, link_styles)
        sheet.draw(network, nozzles)
        if not sheet.space.crowded:
            break
    return sheet.scene, sheet.geometry


def _panels(
    grid: GridLayout, node_styles: Mapping[str, NodeStyle]
) -> Iterator[tuple[Panel, list[str]]]:
    for chain in grid.chains:
        for panel, members in groupby(chain.nodes, key=lambda key: node_styles[key].panel):
            if panel:
                yield panel, list(members)


def _room(node_style: NodeStyle, nozzles: set[int], facing: int) -> Room:
    """The space for a node and its caption.

    The caption goes below, or above if a line is in the way, or else to the downstream side.
    """
    width, height = size_of(node_style.caption)
    half = node_style.symbol.width / 2
    left = right = max(half, width / 2)
    above = node_style.caption_rise + height * (nozzles == {1})
    below = node_style.caption_rise + height * (nozzles != {1})
    if len(nozzles) == 2 and node_style.caption:
        left, right = (half, width + max(half + GAP, COIL_OFFSET + ASIDE))[::facing]
    if node_style.panel:
        heading = node_style.panel.heading
        left = max(left, heading.width / 2) + PANEL_MARGIN
        right = max(right, heading.width + ASIDE if -1 in nozzles else heading.width / 2)
        right += PANEL_MARGIN
        above += PANEL_MARGIN + heading.height
        below += PANEL_MARGIN
    return Room(half, left, right, above, below)


class _Sheet:
    """One attempt to draw the graph, at a given spacing."""

    def __init__(
        self,
        grid: GridLayout,
        scale: Scale,
        node_styles: Mapping[str, NodeStyle],
        link_styles: Mapping[str, LinkStyle],
    ) -> None:
        self.grid, self.scale, self.node_styles, self.link_styles = (
            grid,
            scale,
            node_styles,
            link_styles,
        )
        self.scene = Scene()
        self.geometry = Geometry()
        self.space = Occupancy()
        self.extent: dict[str, Box] = {}  # of each node with its caption
        self.stream_labels: list[Box] = []

    def draw(self, network: DrawingGraph, nozzles: Mapping[str, set[int]]) -> None:
        paths = {link.key: self._add_pipe(link) for link in network.links}
        coils: dict[str, list[tuple[Point, Pen]]] = {node.key: [] for node in network.nodes}
        for link in network.links:
            for at_target, end in ((False, link.source), (True, link.target)):
                if (link.key, at_target) in self.grid.coils:
                    point = paths[link.key][-1 if at_target else 0]
                    coils[end.node].append((point, self.link_styles[link.key].pen))
        for node in network.nodes:
            self._add_body(node.key, coils[node.key])
        for key in sorted(nozzles, key=lambda key: len(nozzles[key])):
            self._add_caption(key, nozzles[key])
        # Short lines have the fewest places for a label, so they choose first.
        for key in sorted(paths, key=lambda k: sum(s.width + s.height for s in segments(paths[k]))):
            self._add_labels(key, paths[key])
        for panel, members in _panels(self.grid, self.node_styles):
            self._add_panel(panel, members)

    def _middle(self, key: str) -> Point:
        position = self.grid.positions[key]
        return self.scale.x[position.x], self.scale.y[position.y]

    def _nozzle(self, key: str, port: Cell, beyond: Cell) -> Point:
        symbol, (x, y) = self.node_styles[key].symbol, self._middle(key)
        if port[1] == beyond[1]:
            return x + (symbol.width if beyond[0] > port[0] else -symbol.width) / 2, y
        reach = symbol.height / 2 - (
            symbol.shoulder if port[0] != self.grid.positions[key].x else 0
        )
        return self.scale.x[port[0]], y + (reach if beyond[1] > port[1] else -reach)

    def _add_pipe(self, link: Link) -> tuple[Point, ...]:
        route, link_style = self.grid.routes[link.key], self.link_styles[link.key]
        points = (
            self._nozzle(link.source.node, route[0], route[1]),
            *((self.scale.x[x], self.scale.y[y]) for x, y in route[1:-1]),
            self._nozzle(link.target.node, route[-1], route[-2]),
        )
        drawn = list(points)
        for index, end in ((0, link.source), (-1, link.target)):
            if self.node_styles[end.node].passed_by == link_style.pen:
                drawn[index] = self._middle(end.node)
        arrow = drawn[-1] == points[-1]
        self.scene.pipes.append(
            Pipe(
                link.source.node,
                link.target.node,
                tuple(drawn),
                link_style.pen,
                link_style.hook,
                arrow,
            )
        )
        self.geometry.lines[link.key] = points
        self.space.taken += [(segment.grown(2), link.key) for segment in segments(points)]
        self.space.taken.append((Box.at(*points[-1], 2 * ARROW_ROOM - 4, 2 * ARROW_ROOM - 6), ""))
        return points

    def _add_body(self, key: str, coil_ends: list[tuple[Point, Pen]]) -> None:
        node_style, (x, y), facing = (
            self.node_styles[key],
            self._middle(key),
            self.grid.positions[key].facing,
        )
        shapes = [shape.moved(x, y, facing) for shape in node_style.symbol.shapes]
        if len(coil_ends) == 2:
            (a, pen), (b, _) = coil_ends
            shapes.append(coil((a[0] - x, a[1] - y), (b[0] - x, b[1] - y), pen).moved(x, y))
        box = Box.at(x, y, node_style.symbol.width, node_style.symbol.height)
        self.scene.bodies.append(Body(key, box, tuple(shapes), node_style.hook))
        inside = Box.at(x + facing * node_style.symbol.text_shift, y, *size_of(node_style.inside))
        self.scene.write(node_style.inside, inside, node_style.hook)
        self.geometry.symbols[key] = self.extent[key] = box
        self.space.taken.append((box.grown(1), ""))

    def _add_caption(self, key: str, nozzles: set[int]) -> None:
        node_style = self.node_styles[key]
        if not node_style.caption:
            return
        options = caption_places(
            self._middle(key),
            size_of(node_style.caption),
            node_style.symbol.width,
            node_style.caption_rise,
            self.grid.positions[key].facing,
            nozzles,
        )
        (box,) = self.space.claim_first_free(options)
        self.scene.write(node_style.caption, box, node_style.hook)
        self.geometry.labels[f"caption of {key}"] = box
        self.extent[key] = Box.around((box, self.extent[key]))

    def _add_labels(self, key: str, points: tuple[Point, ...]) -> None:
        link_style = self.link_styles[key]
        if not link_style.number:
            return
        sides = [
            (block, side)
            for block, side in ((link_style.upper, -1), (link_style.lower, 1))
            if block
        ]
        sizes = [(size_of(block), side) for block, side in sides]
        options = stream_label_places(points, link_style.badge_width, sizes, link_style.length)
        badge, *boxes = self.space.claim_first_free(options, key)
        self.scene.badges.append(
            Badge(link_style.number, badge, link_style.pen.colour, link_style.hook)
        )
        self.geometry.numbers[key] = badge
        self.stream_labels.append(Box.around((badge, *boxes)))
        for (block, _), box in zip(sides, boxes, strict=True):
            self.scene.write(block, box, link_style.hook)
            self.geometry.labels[f"{block[0].words} of {key}"] = box

    def _add_panel(self, panel: Panel, members: list[str]) -> None:
        hull = Box.around(self.extent[key] for key in members)
        width, height = panel.heading.width, panel.heading.height
        hull = Box.around((hull, Box.at(hull.centre[0], self._middle(members[0])[1], width, 28)))
        lefts = [hull.left, *(self._middle(key)[0] + ASIDE for key in members), hull.right - width]
        (heading,) = self.space.claim_first_free(
            [Box(left, top, left + width, top + height)]
            for top in (hull.top - height - 2, hull.bottom + 2)
            for left in lefts
        )
        background = Box.around((hull, heading)).grown(PANEL_MARGIN)
        others = [box for key, box in self.extent.items() if key not in members]
        others += self.geometry.panels.values()
        for pipe in self.scene.pipes:  # widen the panel to include the labelled bends at its ends
            for key, elbow in ((pipe.source, pipe.points[1]), (pipe.target, pipe.points[-2])):
                if key in members and len(pipe.points) > 2 and self.stream_labels:
                    wider = Box.around(
                        (background, Box.spanning(elbow, elbow).grown(PANEL_MARGIN + 2))
                    )
                    if wider.width < background.width + ELBOW_REACH and not any(
                        map(wider.meets, others)
                    ):
                        background = wider._replace(top=background.top, bottom=background.bottom)
        for label in self.stream_labels:  # include a label rather than cut through it
            if label.meets(background):
                background = Box.around((background, label.grown(4)))
        self.scene.backdrop.append(rounded_box(background, 8, panel.fill, None))
        self.scene.write((panel.heading,), heading, left=True)
        self.space.crowded |= any(map(background.meets, others))
        self.geometry.panels[tuple(members)] = background
        self.geometry.labels[f"heading over {members[0]}"] = heading
