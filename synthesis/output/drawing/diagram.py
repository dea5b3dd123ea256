"""Lay a network out, and dress it with symbols, captions, stream labels and panels."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from synthesis.output.drawing.geometry import Box, Geometry, Point, segments
from synthesis.output.drawing.layout.network import DrawingGraph, Link
from synthesis.output.drawing.layout.placement import Grid, place
from synthesis.output.drawing.layout.routing_grid import Cell
from synthesis.output.drawing.layout.spacing import LABEL_REACH, Room, Scale, scale_for
from synthesis.output.drawing.scene import Badge, Body, Hook, Pipe, Scene, rounded
from synthesis.output.drawing.style import Pen
from synthesis.output.drawing.symbols import COIL_OFFSET, Symbol, coil
from synthesis.output.drawing.text import Block, Text, size_of

GAP = 4.0  # between a symbol and its caption
ASIDE = 7.0  # between an upright line and the text beside it
PANEL_MARGIN = 8.0
ELBOW_REACH = 95.0  # how far a panel stretches to take in a corner of its lines
BADGE_HEIGHT = 13.0
ARROW_ROOM = 9.0
SLACKS = (0, 6, 14, 26, 44, 70)  # added to every gap, in turn, until all labels find a place


class Panel(NamedTuple):
    """A tinted ground shared by neighbours that belong together."""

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
    passed_by: Pen | None = None  # a line in this pen runs on over the symbol, unbroken

    @property
    def caption_rise(self) -> float:
        """From the middle to the caption; a wide one must clear the labels of the streams."""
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
        """Of the level stretch that holds its labels."""
        if not self.number:
            return 24.0
        return max(size_of(self.upper + self.lower)[0] + 14, self.badge_width + 2 * ARROW_ROOM + 4)


def compose(
    network: DrawingGraph, figures: Mapping[str, NodeStyle], lines: Mapping[str, LinkStyle]
) -> tuple[Scene, Geometry]:
    if not network.nodes:
        return Scene(), Geometry()
    grid = place(network)
    nozzles = _upright_nozzles(network, grid)
    rooms = {
        key: _room(figure, nozzles[key], grid.spots[key].facing) for key, figure in figures.items()
    }
    for _, members in _panels(grid, figures):
        above = max(rooms[key].above for key in members)
        below = max(rooms[key].below for key in members)
        rooms |= {k: rooms[k]._replace(above=above, below=below, on_panel=True) for k in members}
    lengths = {key: line.length for key, line in lines.items()}
    for slack in SLACKS:
        sheet = _Sheet(grid, scale_for(grid, rooms, lengths, slack), figures, lines)
        sheet.draw(network, nozzles)
        if not sheet.crowded:
            break
    return sheet.scene, sheet.geometry


def _panels(grid: Grid, figures: Mapping[str, NodeStyle]) -> Iterator[tuple[Panel, list[str]]]:
    for run in grid.runs:
        for panel, members in groupby(run.nodes, key=lambda key: figures[key].panel):
            if panel:
                yield panel, list(members)


def _upright_nozzles(network: DrawingGraph, grid: Grid) -> dict[str, set[int]]:
    """For each node, -1 if a line leaves its top and 1 if one leaves its bottom."""
    nozzles: dict[str, set[int]] = {node.key: set() for node in network.nodes}
    for link in network.links:
        route = grid.routes[link.key]
        for end, (a, b) in ((link.source, route[:2]), (link.target, route[:-3:-1])):
            if a[0] == b[0]:
                nozzles[end.node].add(1 if b[1] > a[1] else -1)
    return nozzles


def _room(figure: NodeStyle, nozzles: set[int], facing: int) -> Room:
    """A caption goes below, or above if a line is in the way, or else to the downstream side."""
    width, height = size_of(figure.caption)
    half = figure.symbol.width / 2
    left = right = max(half, width / 2)
    above = figure.caption_rise + height * (nozzles == {1})
    below = figure.caption_rise + height * (nozzles != {1})
    if len(nozzles) == 2 and figure.caption:
        left, right = (half, width + max(half + GAP, COIL_OFFSET + ASIDE))[::facing]
    if figure.panel:
        heading = figure.panel.heading
        left = max(left, heading.width / 2) + PANEL_MARGIN
        right = max(right, heading.width + ASIDE if -1 in nozzles else heading.width / 2)
        right += PANEL_MARGIN
        above += PANEL_MARGIN + heading.height
        below += PANEL_MARGIN
    return Room(half, left, right, above, below)


class _Sheet:
    """One attempt at a given spacing; `crowded` if some label found no free place."""

    def __init__(
        self,
        grid: Grid,
        scale: Scale,
        figures: Mapping[str, NodeStyle],
        lines: Mapping[str, LinkStyle],
    ) -> None:
        self.grid, self.scale, self.figures, self.lines = grid, scale, figures, lines
        self.scene = Scene()
        self.geometry = Geometry()
        self.crowded = False
        self.taken: list[tuple[Box, str]] = []  # with the link, where it is a stretch of one
        self.extent: dict[str, Box] = {}  # of each node with its caption
        self.stream_labels: list[Box] = []

    def draw(self, network: DrawingGraph, nozzles: Mapping[str, set[int]]) -> None:
        paths = {link.key: self._add_pipe(link) for link in network.links}
        coils: dict[str, list[tuple[Point, Pen]]] = {node.key: [] for node in network.nodes}
        for link in network.links:
            for at_target, end in ((False, link.source), (True, link.target)):
                if (link.key, at_target) in self.grid.coils:
                    point = paths[link.key][-1 if at_target else 0]
                    coils[end.node].append((point, self.lines[link.key].pen))
        for node in network.nodes:
            self._add_body(node.key, coils[node.key])
        for key in sorted(nozzles, key=lambda key: len(nozzles[key])):
            self._add_caption(key, nozzles[key])
        # Short lines have the fewest places for a label, so they choose first.
        for key in sorted(paths, key=lambda k: sum(s.width + s.height for s in segments(paths[k]))):
            self._add_labels(key, paths[key])
        for panel, members in _panels(self.grid, self.figures):
            self._add_panel(panel, members)

    def _middle(self, key: str) -> Point:
        spot = self.grid.spots[key]
        return self.scale.x[spot.x], self.scale.y[spot.y]

    def _nozzle(self, key: str, port: Cell, beyond: Cell) -> Point:
        symbol, (x, y) = self.figures[key].symbol, self._middle(key)
        if port[1] == beyond[1]:
            return x + (symbol.width if beyond[0] > port[0] else -symbol.width) / 2, y
        reach = symbol.height / 2 - (symbol.shoulder if port[0] != self.grid.spots[key].x else 0)
        return self.scale.x[port[0]], y + (reach if beyond[1] > port[1] else -reach)

    def _add_pipe(self, link: Link) -> tuple[Point, ...]:
        route, line = self.grid.routes[link.key], self.lines[link.key]
        points = (
            self._nozzle(link.source.node, route[0], route[1]),
            *((self.scale.x[x], self.scale.y[y]) for x, y in route[1:-1]),
            self._nozzle(link.target.node, route[-1], route[-2]),
        )
        drawn = list(points)
        for index, end in ((0, link.source), (-1, link.target)):
            if self.figures[end.node].passed_by == line.pen:
                drawn[index] = self._middle(end.node)
        arrow = drawn[-1] == points[-1]
        self.scene.pipes.append(
            Pipe(link.source.node, link.target.node, tuple(drawn), line.pen, line.hook, arrow)
        )
        self.geometry.lines[link.key] = points
        self.taken += [(stretch.grown(2), link.key) for stretch in segments(points)]
        self.taken.append((Box.at(*points[-1], 2 * ARROW_ROOM - 4, 2 * ARROW_ROOM - 6), ""))
        return points

    def _add_body(self, key: str, coil_ends: list[tuple[Point, Pen]]) -> None:
        figure, (x, y), facing = self.figures[key], self._middle(key), self.grid.spots[key].facing
        shapes = [shape.moved(x, y, facing) for shape in figure.symbol.shapes]
        if len(coil_ends) == 2:
            (a, pen), (b, _) = coil_ends
            shapes.append(coil((a[0] - x, a[1] - y), (b[0] - x, b[1] - y), pen).moved(x, y))
        box = Box.at(x, y, figure.symbol.width, figure.symbol.height)
        self.scene.bodies.append(Body(key, box, tuple(shapes), figure.hook))
        inside = Box.at(x + facing * figure.symbol.text_shift, y, *size_of(figure.inside))
        self.scene.write(figure.inside, inside, figure.hook)
        self.geometry.symbols[key] = self.extent[key] = box
        self.taken.append((box.grown(1), ""))

    def _first_free(self, options: Iterable[list[Box]], own_line: str = "?") -> list[Box]:
        """The first set of boxes that meets nothing; the first box of a set may be on its line."""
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

    def _add_caption(self, key: str, nozzles: set[int]) -> None:
        figure = self.figures[key]
        if not figure.caption:
            return
        (x, y), (width, height) = self._middle(key), size_of(figure.caption)
        rise = figure.caption_rise + height / 2
        facing = self.grid.spots[key].facing
        aside = [width / 2 + ASIDE, width / 2 + COIL_OFFSET + ASIDE]
        shifts = (0, *(hand * dx for hand in (facing, -facing) for dx in aside))
        places = [(dx, s * rise) for s in ((-1, 1) if nozzles == {1} else (1, -1)) for dx in shifts]
        if len(nozzles) == 2:
            places.insert(0, (facing * ((figure.symbol.width + width) / 2 + GAP), 0))
        options = ([Box.at(x + dx, y + dy, width, height)] for dx, dy in places)
        (box,) = self._first_free(options)
        self.scene.write(figure.caption, box, figure.hook)
        self.geometry.labels[f"caption of {key}"] = box
        self.extent[key] = Box.around((box, self.extent[key]))

    def _add_labels(self, key: str, points: tuple[Point, ...]) -> None:
        line = self.lines[key]
        if not line.number:
            return
        badge, *boxes = self._first_free(_label_places(line, points), key)
        self.scene.badges.append(Badge(line.number, badge, line.pen.colour, line.hook))
        self.geometry.numbers[key] = badge
        self.stream_labels.append(Box.around((badge, *boxes)))
        blocks = [block for block in (line.upper, line.lower) if block]
        for block, box in zip(blocks, boxes, strict=True):
            self.scene.write(block, box, line.hook)
            self.geometry.labels[f"{block[0].words} of {key}"] = box

    def _add_panel(self, panel: Panel, members: list[str]) -> None:
        hull = Box.around(self.extent[key] for key in members)
        width, height = panel.heading.width, panel.heading.height
        hull = Box.around((hull, Box.at(hull.centre[0], self._middle(members[0])[1], width, 28)))
        lefts = [hull.left, *(self._middle(key)[0] + ASIDE for key in members), hull.right - width]
        (heading,) = self._first_free(
            [Box(left, top, left + width, top + height)]
            for top in (hull.top - height - 2, hull.bottom + 2)
            for left in lefts
        )
        ground = Box.around((hull, heading)).grown(PANEL_MARGIN)
        strangers = [box for key, box in self.extent.items() if key not in members]
        strangers += self.geometry.panels.values()
        for pipe in self.scene.pipes:  # the panel takes in the labelled elbows at its ends
            for key, elbow in ((pipe.source, pipe.points[1]), (pipe.target, pipe.points[-2])):
                if key in members and len(pipe.points) > 2 and self.stream_labels:
                    wider = Box.around((ground, Box.spanning(elbow, elbow).grown(PANEL_MARGIN + 2)))
                    if wider.width < ground.width + ELBOW_REACH and not any(
                        map(wider.meets, strangers)
                    ):
                        ground = wider._replace(top=ground.top, bottom=ground.bottom)
        for label in self.stream_labels:  # rather than cut one in two
            if label.meets(ground):
                ground = Box.around((ground, label.grown(4)))
        self.scene.backdrop.append(rounded(ground, 8, panel.fill, None))
        self.scene.write((panel.heading,), heading, left=True)
        self.crowded |= any(map(ground.meets, strangers))
        self.geometry.panels[tuple(members)] = ground
        self.geometry.labels[f"heading over {members[0]}"] = heading


def _label_places(line: LinkStyle, points: tuple[Point, ...]) -> Iterator[list[Box]]:
    """Boxes for a stream's number and texts, best first: level stretches, near their start."""
    sizes = [(size_of(block), side) for block, side in ((line.upper, -1), (line.lower, 1)) if block]
    stretches = sorted(
        pairwise(points),
        key=lambda s: (s[0][1] != s[1][1], abs(s[0][0] - s[1][0]) < line.length),
    )
    for (x0, y0), (x1, y1) in stretches:
        length = abs(x1 - x0) + abs(y1 - y0)
        middle = min(length / 2 - 2, 60)
        for along in sorted(range(14, int(length) - 13, 6), key=lambda d: abs(d - middle - 1))[:24]:
            along_ = middle if abs(along - middle - 1) <= 3 else along
            x, y = x0 + (x1 - x0) * along_ / length, y0 + (y1 - y0) * along_ / length
            badge = Box.at(x, y, line.badge_width, BADGE_HEIGHT)
            if y0 == y1:
                rise = BADGE_HEIGHT / 2 + 1
                yield [badge, *(Box.at(x, y + s * (rise + h / 2), w, h) for (w, h), s in sizes)]
                continue
            stacked = len(sizes) - 1
            for hand in (1, -1):
                reach = line.badge_width / 2 + 3
                yield [
                    badge,
                    *(
                        Box.at(x + hand * (reach + w / 2), y + stacked * s * (h / 2 + 0.1), w, h)
                        for (w, h), s in sizes
                    ),
                ]
    x, y = Box.spanning(*stretches[0]).centre
    yield [
        Box.at(x, y, line.badge_width, BADGE_HEIGHT),
        *(Box.at(x, y + s * (BADGE_HEIGHT + h + 2) / 2, w, h) for (w, h), s in sizes),
    ]
