"""The tables in a grid, each turned so that its components run down one column.

A grid with one line for each stream and component gives a table for each stream.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from impact_factors.casefile.reading.stream_tables.grids import Grid, holds_amount, is_nothing
from impact_factors.casefile.reading.stream_tables.labels import (
    accompanies_a_result,
    condition_in,
    describes_components,
    is_total,
    names_streams,
)
from impact_factors.casefile.schema.measures import UNSTATED, measure_in, without_measure
from impact_factors.casefile.schema.values import fold

Recogniser = Callable[[str], str | None]  # from a label to the component that it names


class Row(NamedTuple):
    number: int  # in the file, from 1
    cells: Sequence[str]


@dataclass(frozen=True)
class Table:
    rows: Sequence[Row]
    labels: int  # the column that names the components
    values: tuple[int, ...]  # the columns of amounts
    units: dict[int, int]  # for a column of amounts, the column that holds its units
    sides: tuple[int, ...]  # columns beside the labels, which may say more about a row
    across: bool  # in the file, the rows are columns
    stream: str = ""  # if the whole table is of one
    title: str = ""  # text that stands outside the rows
    spare: tuple[int, ...] = ()  # all but labels and values; a total may have its unit there

    def place(self, row: Row, column: int) -> str:
        first, second = (column + 1, row.number) if self.across else (row.number, column + 1)
        return f"row {first}, column {second}"


def tables_in(grid: Grid, component_in: Recogniser) -> Iterator[Table]:
    turned = [list(column) for column in zip(*grid, strict=True)]
    if not turned:
        return
    down, along = (
        [len(set(map(component_in, set(line))) - {None}) for line in lines]
        for lines in (turned, grid)
    )
    across = max(along) > max(down)
    if max(along) == max(down):  # one component, or streams that are named after components
        line = turned[down.index(max(down))]
        across = sum(map(holds_amount, line)) > sum(
            map(holds_amount, grid[along.index(max(along))])
        )
    counts, columns = (along, grid) if across else (down, turned)
    if not max(counts):
        return
    rows = [Row(number, cells) for number, cells in enumerate(turned if across else grid, 1)]
    for labels, span in _side_by_side(columns, counts, component_in):
        yield from _Columns(rows, labels, span, across, component_in).tables()


def _side_by_side(
    columns: Grid, counts: list[int], component_in: Recogniser
) -> Iterator[tuple[int, range]]:
    """Each list of components with its own columns, since their orders may differ."""
    best = counts.index(max(counts))
    names = {cell for cell in set(columns[best]) if component_in(cell)}
    starts = [
        index
        for index, column in enumerate(columns)
        if index == best or (counts[index] > 1 and len(names.intersection(column)) > 1)
    ]
    for start, end in pairwise([*starts, len(columns)]):
        yield start, range(0 if start == starts[0] else start, end)


class _Columns:
    """What each column of a table holds, judged by the rows of components."""

    def __init__(
        self, rows: list[Row], labels: int, span: range, across: bool, component_in: Recogniser
    ) -> None:
        self.rows, self.labels, self.across = rows, labels, across
        self.listing = [row for row in rows if component_in(row.cells[labels])]
        self.head = rows[: self.listing[0].number - 1]
        self.others = [column for column in span if column != labels]

    def tables(self) -> Iterator[Table]:
        key = next(filter(self._names_a_stream_in_each_row, self.others), None)
        if key is not None:
            self.head = self.head[: self._first_line(key)]
        others = [column for column in self.others if column != key]
        units = [column for column in others if self._holds_units(column)]
        amounts = [c for c in others if c not in units and any(map(holds_amount, self._cells(c)))]
        # Numbers ahead of the labels are line numbers, unless the table runs from right to left.
        shares = [c for c in amounts if key is None or not condition_in(self._heading(c))]
        values = [column for column in shares if column > self.labels] or shares
        if not values:
            return
        ahead = values[0] > self.labels
        sides = [
            c for c in others if c not in amounts and (c < values[0] if ahead else c > values[-1])
        ]
        streams = [c for c in values if not describes_components(self._heading(c))]
        streams = [c for c in streams if not accompanies_a_result(self._heading(c))] or streams
        numbering = [c for c in amounts if c < self.labels and ahead and not self.across]
        table = Table(
            [self._with_label(row, numbering, values) for row in self.rows],
            self.labels,
            tuple(streams),
            {column: _unit_column(column, units, values) for column in values if units},
            tuple(column for column in sides if column not in units),
            self.across,
            title=self._title() if self.across and ahead else "",
            spare=tuple(column for column in others if column not in streams),
        )
        yield from [table] if key is None else self._by_stream(table, key, amounts)

    def _with_label(self, row: Row, numbering: list[int], values: list[int]) -> Row:
        """Where the components are numbered, titles and totals start in the column of numbers."""
        texts = [row.cells[column] for column in numbering if row.cells[column]]
        if row.cells[self.labels] or len(texts) != 1 or holds_amount(texts[0]):
            return row
        has_amounts = any(holds_amount(row.cells[column]) for column in values)
        heads_its_column = re.fullmatch(r"(?i)#|n[or]\.?|index|item", texts[0]) or (
            describes_components(texts[0]) and not has_amounts
        )
        if heads_its_column:
            return row
        return Row(row.number, [*row.cells[: self.labels], texts[0], *row.cells[self.labels + 1 :]])

    def _title(self) -> str:
        """The lines of a single cell above a row of components, unless it heads another column."""
        titles = []
        for column in range(self.labels):
            filled = [row for row in self.rows if row.cells[column]]
            if len(filled) == 1 and (filled[0].number == 1 or filled[0] in self.listing):
                titles.append(filled[0].cells[column])
        return " ; ".join(titles)

    def _cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.listing if row.cells[column]]

    def _heading(self, column: int) -> str:
        """The nearest text above the components, with its unit if that has a row of its own."""
        above = [row.cells[column] for row in self.head if not is_nothing(row.cells[column])]
        texts = [cell for cell in above if not holds_amount(cell)] or [""]
        is_unit = len(texts) > 1 and not without_measure(texts[-1])
        return " ".join(texts[-2:] if is_unit else texts[-1:])

    def _holds_units(self, column: int) -> bool:
        cells = set(self._cells(column))
        if any(holds_amount(cell) and re.match(r"\W*[0-9]", cell) for cell in cells):
            return False
        headings = (row.cells[column] for row in self.head)
        return any(re.fullmatch(r"(?i)units?(?: of \w+)?|uom|einheit", h) for h in headings) or (
            column > self.labels
            and any(measure_in(cell) != UNSTATED and not without_measure(cell) for cell in cells)
        )

    def _first_line(self, key: int) -> int:
        """The index of the first row that belongs to a stream, which may be of its temperature."""
        names = set(self._cells(key))
        start = max((r.number for r in self.head if self._is_key_heading(r, key)), default=0)
        for index, row in enumerate(self.head[start:], start):
            if row.cells[key] in names or (start and row.cells[key]):
                return index
        return len(self.head)

    def _is_key_heading(self, row: Row, column: int) -> bool:
        heading = row.cells[column]
        is_vague = fold(heading) in ("name", "feed", "id", "no.")
        if is_vague or not names_streams(heading) or not row.cells[self.labels]:
            return False
        return heading not in self._cells(column)

    def _names_a_stream_in_each_row(self, column: int) -> bool:
        cells = self._cells(column)
        distinct = set(cells)
        if self.across or 1 < len(self.listing) == len(set(map(fold, distinct))):
            return False
        if not any(len(cell) == 1 or without_measure(cell) for cell in distinct):
            return False
        is_text = not any(map(holds_amount, distinct))
        if any(self._is_key_heading(row, column) for row in self.head):
            return is_text or column < self.labels or len(distinct) < len(cells) / 1.5
        # With any other heading, the components must recur, once for each name.
        labels = [row.cells[self.labels] for row in self.listing]
        pairs = {(row.cells[column], row.cells[self.labels]) for row in self.listing}
        recur = len(set(labels)) < len(labels) == len(pairs) == len(cells)
        is_key = is_text or (column < self.labels and not condition_in(self._heading(column)))
        return recur and is_key and len(distinct) <= len(cells) / 2

    def _by_stream(self, table: Table, key: int, amounts: list[int]) -> Iterator[Table]:
        start = len(self.head)
        groups: dict[str, list[Row]] = {}
        name, spellings = "", dict[str, str]()
        for row in table.rows[start:]:
            name = row.cells[key].rstrip(".") or name  # merged cells hold it once
            groups.setdefault(spellings.setdefault(fold(name), name), []).append(row)
        headings = {column: self._heading(column) for column in amounts}
        whole = [c for c in amounts if self._is_of_the_stream(c, headings[c], len(amounts), groups)]
        values = tuple(column for column in table.values if column not in whole)
        for name, rows in groups.items():
            conditions = [self._as_row(rows, column, headings[column], values) for column in whole]
            every = [*table.rows[:start], *conditions, *rows]
            yield replace(table, rows=every, values=values, stream=name)

    def _is_of_the_stream(
        self, column: int, heading: str, count: int, groups: dict[str, list[Row]]
    ) -> bool:
        """Whether a column repeats a stream's temperature, pressure or total flow on each line."""
        if condition_in(heading):
            return True
        return (
            count > 1
            and is_total(heading)
            and all(len({r.cells[column] for r in rows} - {""}) <= 1 for rows in groups.values())
        )

    def _as_row(self, rows: list[Row], column: int, label: str, values: tuple[int, ...]) -> Row:
        row = next((row for row in rows if row.cells[column]), rows[0])
        cells = [row.cells[column] if c in values else "" for c in range(len(row.cells))]
        cells[self.labels] = label
        return Row(row.number, cells)


def _unit_column(column: int, units: list[int], values: list[int]) -> int:
    """Units stand before their amounts if the first ones do, and otherwise after them."""
    if units[0] < values[0]:
        return max(unit for unit in units if unit < column)
    return min((unit for unit in units if unit > column), default=units[-1])
