"""The grid diagram of a heat exchanger network: hot streams run right, and cold ones left."""

from collections import Counter
from collections.abc import Mapping
from itertools import groupby

from impact_factors.case import CELSIUS
from synthesis.output.drawing import style
from synthesis.output.drawing.geometry import Box, Geometry, Point
from synthesis.output.drawing.render import Drawing
from synthesis.output.drawing.scene import Body, Hook, PlacedText, Scene, Shape
from synthesis.output.drawing.text import Text
from synthesis.results.heat_network import HeatMatch, HeatNetwork

_RADIUS = 12.0
_COLUMN = 68.0  # for each exchanger
_GAP = 58.0  # between stages, for a temperature
_ROW, _BRANCH = 62.0, 46.0
_HOT, _COLD = style.HOT._replace(width=2.0), style.Pen("#0072b2", 2.0)


def grid_diagram(network: HeatNetwork, names: Mapping[str, str], title: str = "") -> Drawing:
    """`names` has the description of each stream, by its tag."""
    grid = _Grid(network, title)
    for tag in network.streams:
        grid.draw_stream(tag, names.get(tag, ""))
    for tag, match in network.matches.items():
        grid.draw_match(tag, match)
    grid.draw_notes()
    return Drawing(grid.scene, grid.geometry)


class _Grid:
    def __init__(self, network: HeatNetwork, title: str) -> None:
        self.network, self.scene, self.geometry = network, Scene(title), Geometry()
        self._columns: dict[str, float] = {}
        x = _GAP + _COLUMN
        ordered = sorted(network.matches, key=lambda tag: network.matches[tag].stage)
        for _, tags in groupby(ordered, lambda tag: network.matches[tag].stage):
            x += _GAP
            for tag in tags:
                self._columns[tag], x = x + _COLUMN / 2, x + _COLUMN
        self._right = x + 2 * _GAP + _COLUMN
        self._rows: dict[str, float] = {}
        y = 0.0
        for tag in sorted(network.streams, key=lambda tag: not network.streams[tag].hot):
            branches = Counter(match.stage for match in self._matches_on(tag).values())
            self._rows[tag], y = y, y + _ROW + _BRANCH * (max(branches.values(), default=1) - 1)
        self._bottom = y
        self._centres: dict[tuple[str, str], Point] = {}  # by match and stream

    def _matches_on(self, stream: str) -> dict[str, HeatMatch]:
        return {tag: m for tag, m in self.network.matches.items() if stream in (m.hot, m.cold)}

    def draw_stream(self, tag: str, name: str) -> None:
        stream, y = self.network.streams[tag], self._rows[tag]
        pen, way = (_HOT, 1) if stream.hot else (_COLD, -1)
        start, end = (0.0, self._right)[::way]
        self._line(f"stream {tag}", [(start, y), (end - 8 * way, y)], pen)
        head = (end, y), (end - 10 * way, y - 4.5), (end - 10 * way, y + 4.5)
        self.scene.backdrop.append(Shape("polygon", head, pen.colour, None))
        for text, rise in ((Text(tag, 11, bold=True), -7), (Text(name, 9, style.MUTED), 7)):
            self._write(text, -14 - text.width / 2, y + rise)
        self._temperature(stream.temperature_K[0], start + way * _GAP / 2, y)
        self._temperature(stream.temperature_K[-1], end - way * _GAP / 2, y)
        matches = self._matches_on(tag)
        stages = sorted({match.stage for match in matches.values()})[::way]
        for stage in stages:
            tags = [name for name, match in matches.items() if match.stage == stage]
            left = self._columns[tags[0]] - _COLUMN / 2 + 3
            right = self._columns[tags[-1]] + _COLUMN / 2 - 3
            for index, match in enumerate(tags):
                level = y + index * _BRANCH
                self._centres[match, tag] = self._columns[match], level
                if index:
                    branch = [(left, level), (right, level)]
                    if match == tags[-1]:  # the last branch draws the headers that all share
                        branch = [(left, y), *branch, (right, y)]
                    self._line(f"branch of {tag} to {match}", branch, pen)
            if stream.utility_kW or stage != stages[-1]:
                whole = [
                    x for m, x in self._columns.items() if self.network.matches[m].stage == stage
                ]
                edge = (max if stream.hot else min)(whole) + way * (_COLUMN + _GAP) / 2
                first = matches[tags[0]]
                self._temperature((first.hot_K if stream.hot else first.cold_K)[1], edge, y)
        if stream.utility_kW:
            x = end - way * (_GAP + _COLUMN / 2)
            letter, fill = ("C", style.LIQUID) if stream.hot else ("H", style.REACTION)
            self._circle(f"utility of {tag}", (x, y), letter, fill, Hook("unit", tag))
            self._write(Text(_power(stream.utility_kW), 9), x, y + _RADIUS + 9)

    def draw_match(self, tag: str, match: HeatMatch) -> None:
        (x, top), (_, bottom) = (self._centres[tag, stream] for stream in (match.hot, match.cold))
        self._line(f"match {tag}", [(x, top), (x, bottom)], style.OUTLINE)
        for side, y in (("hot", top), ("cold", bottom)):
            self._circle(f"{side} side of {tag}", (x, y), tag, style.PAPER, Hook("match", tag))
        self._write(Text(_power(match.duty_kW), 9), x, bottom + _RADIUS + 9)

    def draw_notes(self) -> None:
        left = self.scene.bounds().left
        if self.scene.title:
            title = Text(self.scene.title, 14, bold=True)
            self.scene.texts.append(PlacedText(title, left, -48, flush_left=True))
        key = Text("E: exchanger   H: imported heat   C: cooling water", 9, style.MUTED)
        self.scene.texts.append(PlacedText(key, left, self._bottom - 12, flush_left=True))

    def _line(self, key: str, points: list[Point], pen: style.Pen) -> None:
        self.scene.backdrop.append(Shape("line", tuple(points), pen=pen))
        self.geometry.lines[key] = tuple(points)

    def _circle(self, key: str, centre: Point, letters: str, fill: str, hook: Hook) -> None:
        box = self.geometry.symbols[key] = Box.at(*centre, 2 * _RADIUS, 2 * _RADIUS)
        shape = Shape("ellipse", ((box.left, box.top), (box.right, box.bottom)), fill)
        self.scene.bodies.append(Body(key, box, (shape,), hook))
        self.scene.texts.append(PlacedText(Text(letters, 9, bold=True), *centre, hook))

    def _temperature(self, T: float, x: float, y: float) -> None:
        self._write(Text(f"{T - CELSIUS:.1f} °C".replace("-", "−"), 9, style.CONDITION), x, y - 11)

    def _write(self, text: Text, x: float, y: float) -> None:
        if text.words:
            self.scene.texts.append(PlacedText(text, x, y))
            key = f"{text.words} at {x:g}, {y:g}"
            self.geometry.labels[key] = Box.at(x, y, text.width, text.height)


def _power(kW: float) -> str:
    return f"{kW:,.0f} kW" if kW >= 100 else f"{kW:.3g} kW"
