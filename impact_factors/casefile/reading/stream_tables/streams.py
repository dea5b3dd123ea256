"""Finding the streams in a grid of cells, with the components in rows or in columns."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from impact_factors.casefile.reading.stream_tables.grids import (
    Grid,
    decimal_marks,
    is_numeric,
    unit_in,
)
from impact_factors.casefile.reading.stream_tables.labels import (
    basis_in,
    component_in,
    is_liquid_volume,
    is_property,
    is_rate,
    without_measure,
)
from impact_factors.casefile.schema.values import fold
from impact_factors.errors import InputError
from impact_factors.quantities import exact_quantity

_CONDITIONS = {
    "temperature": r"temp\w*|t\b(?! ?/)",
    "pressure": r"press\w*|p\b",
    "flow": r"(?:total )?(?:(?:mass|mole|molar) )?flow(?:s| ?rates?)?|total",
}
_STREAM_HEADING = re.compile(r"stream|^name$|^feed$", re.IGNORECASE)


@dataclass(frozen=True)
class Cell:
    component: str
    text: str
    place: str  # for messages


@dataclass(frozen=True)
class TableStream:
    """One composition in a table. A stream may have several: by mole, by mass, as flows."""

    name: str
    aliases: tuple[str, ...]  # every heading above it
    cells: tuple[Cell, ...]
    basis: str | None
    as_flows: bool
    conditions: dict[str, str]  # temperature, pressure and flow, where the table gives them
    sheet: str = ""
    points_are_decimal: bool = True  # else 1.250 may be 1250


@dataclass
class _Block:
    """Consecutive components that are measured in one way."""

    heading: str  # the text that names the measure, such as "mole fraction"
    above: list[int]  # the other rows between the previous block and this one
    group: str = ""  # the stream, in a table that has one line for each stream and component
    rows: dict[str, int] = field(default_factory=dict)


def streams_of(grid: Grid, sheet: str) -> list[TableStream]:
    turned = [list(column) for column in zip(*grid, strict=True)]
    lines = [(cells, index, False) for index, cells in enumerate(turned)]
    lines += [(cells, index, True) for index, cells in enumerate(grid)]
    if not lines:
        return []
    _, index, across = max(lines, key=lambda line: len(set(map(component_in, line[0])) - {None}))
    return list(_Table(turned if across else grid, index, across, sheet).streams())


class _Table:
    """A grid with its components down the column `labels`, and its streams to the right."""

    def __init__(self, grid: Grid, labels: int, across: bool, sheet: str) -> None:
        rows = [row for row in grid if component_in(row[labels])]
        self.mirrored = not any(unit_in(c) is not None for row in rows for c in row[labels + 1 :])
        if self.mirrored:
            grid, labels = [row[::-1] for row in grid], len(grid[0]) - 1 - labels
        self.grid, self.labels, self.across, self.sheet = grid, labels, across, sheet
        self.points_are_decimal = bool(sheet) or "." in decimal_marks(grid)
        self.columns = range(labels + 1, len(grid[0]))

    def streams(self) -> Iterator[TableStream]:
        headings: dict[int, list[str]] = {}
        seen = False
        for block in self._blocks():
            titles = [self.grid[r][self.labels] for r in block.above if self._is_title(r)]
            if seen and any(re.search(r"phase|^vapou?r$|^liquid$", t, re.I) for t in titles):
                return  # the rest splits the streams into their phases
            for column in self.columns:
                own = [self.grid[row][column] for row in self._heading_rows(block)]
                own = [cell for cell in own if cell]
                if not own and not any(basis_in(self._words(row)) for row in block.above):
                    own = headings.get(column, [])
                elif not any(map(without_measure, own)):
                    own += map(without_measure, headings.get(column, ()))
                headings[column] = own = [cell for cell in own if cell]
                stream = self._stream(block, column, own, titles)
                if stream:
                    seen = True
                    yield stream

    def _stream(
        self, block: _Block, column: int, headings: list[str], titles: list[str]
    ) -> TableStream | None:
        cells = tuple(
            Cell(name, self.grid[row][column], self._place(row, column))
            for name, row in block.rows.items()
        )
        units = {unit_in(cell.text) for cell in cells} - {None}
        # A column of error values is still a stream. Skipping it would select its neighbour.
        if not units and not any(re.match(r"[#=]|\W+[0-9]|nan$|n/a$", c.text, re.I) for c in cells):
            return None
        unit = (units.pop() or "") if len(units) == 1 else ""
        if basis_in(unit):
            cells = tuple(replace(c, text=c.text.removesuffix(unit).strip()) for c in cells)
        if headings and all(map(_is_property_column, headings)):
            return None
        measures = [unit, *reversed(headings), block.heading, *reversed(self._words_above())]
        if any(map(is_liquid_volume, [*headings, block.heading, *titles[-1:]])):
            return None
        measure = next((text for text in measures if basis_in(text)), "")
        names = [name for name in map(without_measure, headings) if name]
        name = block.group or (names[0] if names else "")
        return TableStream(
            name=name,
            aliases=(name, *names, *headings, *titles),
            cells=cells,
            basis=basis_in(measure),
            as_flows=is_rate(measure),
            conditions=self._conditions(column),
            sheet=self.sheet,
            points_are_decimal=self.points_are_decimal,
        )

    def _blocks(self) -> list[_Block]:
        blocks: list[_Block] = []
        above: list[int] = []
        heading, group = "", ""
        waiting: dict[str, int] = {}  # unfamiliar names, which count if they adjoin familiar ones
        adjoins = False
        for index, row in enumerate(self.grid):
            label, words = row[self.labels], self._words(index)
            familiar = component_in(label)
            name = familiar or without_measure(label)
            if not familiar and not self._may_be_component(index, name):
                if any(row):
                    above.append(index)
                    waiting, adjoins = {}, adjoins and self._is_title(index) and not basis_in(words)
                    if (basis_in(words) and not is_property(label)) or is_liquid_volume(words):
                        heading = words
                continue
            heading = words if basis_in(words) else heading
            group = self._group(index) or group
            last = next((b for b in reversed(blocks) if fold(b.group) == fold(group)), None)
            if not familiar and not (last and adjoins):
                waiting[name] = index
                continue
            if not last or name in last.rows or not _same_measure(last.heading, heading):
                blocks.append(last := _Block(heading, above, group))
            last.rows |= waiting | {name: index}
            above, waiting, adjoins = [], {}, True
        return blocks

    def _may_be_component(self, index: int, name: str) -> bool:
        row = self.grid[index]
        has_numbers = any(unit_in(row[column]) is not None for column in self.columns)
        return bool(
            name and has_numbers and not is_property(name) and not self._names_streams(index)
        )

    def _names_streams(self, index: int) -> bool:
        return any(_STREAM_HEADING.search(cell) for cell in self.grid[index][: self.labels + 1])

    def _is_title(self, index: int) -> bool:
        cells = [self.grid[index][column] for column in self.columns]
        return not any(cells[:-1]) and not (cells and is_numeric(cells[-1]))

    def _words(self, index: int) -> str:
        """The text of a row that may say what its numbers measure."""
        row = self.grid[index]
        is_data = any(is_numeric(cell) for cell in row[self.labels :])
        # In a row of headings, each belongs to its own column.
        cells = row if is_data or sum(map(bool, row)) <= 2 else row[: self.labels + 1]
        return " ".join(cell for cell in cells if cell and not is_numeric(cell))

    def _words_above(self) -> list[str]:
        if not self.across:
            return []
        # Titles stand above the line of components, which here is to the left of `labels`.
        return [cell for row in self.grid for cell in row[: self.labels] if cell]

    def _heading_rows(self, block: _Block) -> list[int]:
        """The rows that head a block's columns, with those that name the streams first."""
        rows = []
        below = range(max(block.rows.values()) + 1, len(self.grid)) if self.across else ()
        for index in [*block.above, *filter(self._names_streams, below)]:
            row = self.grid[index]
            label, is_data = row[self.labels], any(is_numeric(row[c]) for c in self.columns)
            is_heading = not is_property(label) and not (is_data and basis_in(self._words(index)))
            if self._names_streams(index) or is_heading or label.lower() == "description":
                rows.append(index)
        width = {index: sum(bool(self.grid[index][c]) for c in self.columns) for index in rows}
        return sorted(rows, key=lambda i: (not self._names_streams(i), -width[i], -i))

    def _group(self, index: int) -> str:
        for column in range(self.labels):
            if any(re.fullmatch(r"stream\b.*", row[column], re.I) for row in self.grid[:10]):
                return self.grid[index][column].rstrip(".")
        return ""

    def _conditions(self, column: int) -> dict[str, str]:
        found: dict[str, str] = {}
        for row in self.grid:
            for kind, pattern in _CONDITIONS.items():
                match = re.fullmatch(rf"(?:{pattern})[ ,_:]*(.*)", row[self.labels], re.IGNORECASE)
                if kind in found or not match:
                    continue
                others = (cell for cell in row if cell and not is_numeric(cell))
                for unit in (re.sub(r"^[(\[]|[)\]]$", "", u) for u in (match[1], *others)):
                    with suppress(InputError):
                        exact_quantity(text := f"{row[column]} {unit}".strip(), kind)
                        found.setdefault(kind, text)
        return found

    def _place(self, row: int, column: int) -> str:
        column = len(self.grid[0]) - 1 - column if self.mirrored else column
        row, column = (column, row) if self.across else (row, column)
        return f"row {row + 1}, column {column + 1}"


def _is_property_column(heading: str) -> bool:
    """A column of molar masses, say; not a stream that is called "Vapour"."""
    return bool(re.search(r"molecular|molar mass|\bm\.?w\b|g/k?mol|^cas\b|boiling", heading, re.I))


def _same_measure(*headings: str) -> bool:
    return len({(basis_in(text), is_rate(text)) for text in headings}) == 1
