"""A block diagram: a box for each section, what passes between them, and feeds and outlets."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from synthesis.output.drawing.diagram import LinkStyle, NodeStyle
from synthesis.output.drawing.geometry import Box, Geometry, Point
from synthesis.output.drawing.layout.block_placement import BlockLink
from synthesis.output.drawing.layout.block_routing import PITCH, Label, Stub, Wire, route_blocks
from synthesis.output.drawing.layout.labels import BADGE_HEIGHT
from synthesis.output.drawing.layout.routing_grid import Cell
from synthesis.output.drawing.scene import Badge, Body, Hook, Pipe, Scene, rounded_box
from synthesis.output.drawing.style import OUTLINE, PAGE_WIDTH, SECTION, Pen
from synthesis.output.drawing.text import Block, size_of


class Tile(NamedTuple):
    """The block of one section."""

    text: Block
    hook: Hook
    fill: str = SECTION
    pen: Pen = OUTLINE


class SectionFlow(NamedTuple):
    """All flows of one kind from one section to another. `line.lower` is not shown."""

    source: str
    target: str
    line: LinkStyle
    weight: int  # see `BlockLink`


class Terminal(NamedTuple):
    """A feed or an outlet at a section's block."""

    section: str
    is_feed: bool
    flag: NodeStyle
    pen: Pen


def block_diagram(
    tiles: Mapping[str, Tile], flows: Sequence[SectionFlow], terminals: Sequence[Terminal]
) -> tuple[Scene, Geometry]:
    index = {name: number for number, name in enumerate(tiles)}
    wires = tuple(
        # Widths are rounded up, so that the designs of one case mostly share a routing.
        Wire(BlockLink(index[source], index[target], weight), _tens(line.badge_width), _tens(text))
        for source, target, line, weight in flows
        for text in [size_of(line.upper)[0]]
    )
    stubs = tuple(
        Stub(
            index[section],
            is_feed,
            math.ceil(flag.symbol.width / PITCH),
            math.ceil((flag.symbol.height / 2 + 2) / PITCH),
        )
        for section, is_feed, flag, _ in terminals
    )
    lines = Counter(name for flow in flows for name in flow[:2])
    lines.update(terminal.section for terminal in terminals)
    size = _tile_size(tiles, max(lines.values(), default=0))
    routing = route_blocks(len(tiles), size, wires, stubs, widest=int(PAGE_WIDTH / PITCH))

    scene, geometry = Scene(), Geometry()
    for number, (tile, extent) in enumerate(zip(tiles.values(), routing.blocks, strict=True)):
        box = Box(*(PITCH * track for track in extent))
        shape = rounded_box(box, 5, tile.fill, tile.pen)
        scene.bodies.append(Body(f"block {number}", box, (shape,), tile.hook))
        scene.write(tile.text, Box.at(*box.centre, *size_of(tile.text)), tile.hook)
    for number, (flow, wire) in enumerate(zip(flows, wires, strict=True)):
        key, line = f"flow {number}", flow.line
        geometry.lines[key] = points = _points(routing.routes[number])
        source, target = (f"block {end}" for end in wire.link[:2])
        scene.pipes.append(Pipe(source, target, points, line.pen, line.hook))
        if label := routing.labels.get(number):
            _add_label(scene, geometry, key, line, label)
    for number, (terminal, route) in enumerate(zip(terminals, routing.stubs, strict=True)):
        key, node_style, points = f"flag {number}", terminal.flag, _points(route)
        way, (x, y) = -1 if terminal.is_feed else 1, points[-1]
        x += way * node_style.symbol.width / 2
        box = Box.at(x, y, node_style.symbol.width, node_style.symbol.height)
        shapes = tuple(shape.moved(x, y) for shape in node_style.symbol.shapes)
        scene.bodies.append(Body(key, box, shapes, node_style.hook))
        inside = Box.at(x + node_style.symbol.text_shift, y, *size_of(node_style.inside))
        scene.write(node_style.inside, inside, node_style.hook)
        source, target = (f"block {index[terminal.section]}", key)[::way]
        scene.pipes.append(Pipe(source, target, points[::way], terminal.pen, node_style.hook))
        geometry.lines[f"line of {key}"] = points[::way]
    geometry.symbols.update((body.key, body.box) for body in scene.bodies)
    return scene, geometry


def _tens(width: float) -> int:
    return 10 * math.ceil(width / 10)


def _points(route: list[Cell]) -> tuple[Point, ...]:
    return tuple((PITCH * x, PITCH * y) for x, y in route)


def _tile_size(tiles: Mapping[str, Tile], most_lines: int) -> Cell:
    """The size of every block in cells: room for any text, and a port or two for each line."""
    widths, heights = zip(*(size_of(tile.text) for tile in tiles.values()), strict=True)
    width = max(6, math.ceil((max(widths) + 12) / PITCH))
    height = max(4, math.ceil((max(heights) + 12) / PITCH), most_lines + 2 - width)
    return width, height


def _add_label(scene: Scene, geometry: Geometry, key: str, line: LinkStyle, label: Label) -> None:
    ((x, y),), (across, down) = _points([label.cell]), label.towards
    width, height = size_of(line.upper)
    if line.number:
        geometry.numbers[key] = badge = Box.at(x, y, line.badge_width, BADGE_HEIGHT)
        scene.badges.append(Badge(line.number, badge, line.pen.colour, line.hook))
    x += across * ((line.badge_width + width) / 2 + 3)
    y += down * ((BADGE_HEIGHT * bool(line.number) + height) / 2 + 1 + 2 * (not line.number))
    geometry.labels[f"label of {key}"] = box = Box.at(x, y, width, height)
    scene.write(line.upper, box, line.hook)
