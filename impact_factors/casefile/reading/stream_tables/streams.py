"""The streams in a table: which rows belong together, and what heads each column."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from impact_factors.casefile.reading.stream_tables.grids import holds_amount, is_numeric, is_zero
from impact_factors.casefile.reading.stream_tables.labels import (
    is_of_a_phase,
    is_property,
    measure_in_heading,
    measure_in_title,
    names_streams,
)
from impact_factors.casefile.reading.stream_tables.lines import TableLine, lines_of
from impact_factors.casefile.reading.stream_tables.tables import Recogniser, Table
from impact_factors.casefile.schema.amounts import is_whole
from impact_factors.casefile.schema.measures import UNSTATED, Measure, measure_in, without_measure


class Entry(NamedTuple):
    """A component's row, with what the headings above it say of each column."""

    line: TableLine
    headings: Mapping[int, Measure]


@dataclass
class Part:
    """Rows that describe the same streams. A table may have several, one below the other."""

    names: dict[int, list[str]] = field(default_factory=dict)  # by column, the best first
    lines: list[TableLine] = field(default_factory=list)
    phases: list[str] = field(default_factory=list)  # titles of the blocks that split them up
    # Components that are measured in one way. A stream may be listed in several ways.
    lists: dict[object, list[Entry]] = field(default_factory=dict)

    def is_excerpt(self, entries: list[Entry]) -> bool:
        """Whether a list is too short to be the whole of a stream."""
        return 2 * len(entries) <= max(map(len, self.lists.values()))


@dataclass(frozen=True)
class TableStream:
    """One composition in a table. A stream may have several: by mole, by mass, as flows."""

    name: str
    aliases: tuple[str, ...]
    table: Table
    part: Part
    column: int
    entries: tuple[Entry, ...]
    sheet: str = ""
    points_are_decimal: bool = True  # else 1.250 may be 1250

    def text(self, line: TableLine) -> str:
        return line.row.cells[self.column]

    def unit(self, line: TableLine) -> str:
        if self.table.units:
            return line.row.cells[self.table.units[self.column]]
        if line.role != "total" or line.measure.unit:
            return ""
        # Fractions need no unit, so a column of units may have none beside the components.
        cells = {line.row.cells[column] for column in self.table.spare}
        units = [c for c in cells if measure_in(c).kind == "flow" and not without_measure(c)]
        return units[0] if len(units) == 1 else ""

    def place(self, line: TableLine) -> str:
        return self.table.place(line.row, self.column)

    def own_measure(self, line: TableLine) -> Measure:
        """What the row says, in its label and in the column of units."""
        unit = self.unit(line)
        measure = measure_in(unit)
        rest = without_measure(unit)
        if rest and (measure == UNSTATED or re.search("[0-9]", rest)):
            return Measure("unusable", unit=unit)
        return measure.within(line.measure)

    @property
    def measure(self) -> Measure:
        """That of its first component."""
        line, headings = self.entries[0]
        return self.own_measure(line).within(headings[self.column])


def streams_of(table: Table, component_in: Recogniser) -> Iterator[TableStream]:
    for part in _Parts(table).read(lines_of(table, component_in)):
        titles = [line.label for line in part.lines if line.role == "title"]
        for entries in _versions(part):
            for column in table.values:
                if any(holds_amount(line.row.cells[column]) for line, _ in entries):
                    names = part.names.get(column, [])
                    name = table.stream or next(filter(None, map(_as_name, names)), "")
                    states = {None: (), True: ("dry",), False: ("wet",)}
                    aliases = (name, *names, *map(_as_name, names), *titles)
                    filled = _filled_in(entries, part, column)
                    stream = TableStream(name, aliases, table, part, column, filled)
                    yield replace(stream, aliases=aliases + states[stream.measure.dry])


def _as_name(heading: str) -> str:
    """A heading without its unit. "Dry gas" and "Mass transfer" are names as they stand."""
    if re.fullmatch(r"(?i)liq\w*\.? vol\w*\.?", heading):  # the rest of its unit is a row below
        return ""
    measure, bare = measure_in(heading), without_measure(heading)
    if (
        measure.kind
        or measure_in_heading(heading).basis
        or re.search(r"(?i)[(,] ?(?:dry|wet)\b", heading)
    ):
        return bare
    return heading if bare or len(heading) == 1 else ""


def _versions(part: Part) -> Iterator[tuple[Entry, ...]]:
    """Each list, joined by those that name only other components, such as the traces in ppm."""
    joined: set[int] = set()
    lists = list(part.lists.values())
    for index, first in enumerate(lists):
        if index in joined:
            continue
        entries = list(first)
        for other, more in enumerate(lists):
            if {e.line.name for e in entries}.isdisjoint(e.line.name for e in more):
                entries += more
                joined.add(other)
        if not part.is_excerpt(entries):
            yield tuple(sorted(entries, key=lambda entry: entry.line.row.number))


def _filled_in(entries: tuple[Entry, ...], part: Part, column: int) -> tuple[Entry, ...]:
    """A component that is zero in the main list may be given apart, as water or a trace is."""
    apart = {
        entry.line.name: entry
        for each in part.lists.values()
        if part.is_excerpt(each)
        for entry in each
        if not is_zero(entry.line.row.cells[column])
    }
    kept = [e for e in entries if e.line.name not in apart or not is_zero(e.line.row.cells[column])]
    names = {entry.line.name for entry in kept}
    return (*kept, *(entry for name, entry in apart.items() if name not in names))


class _Parts:
    """Goes down the rows, and keeps track of the headings that hold."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.parts = [Part()]
        self.headings = dict.fromkeys(table.values, measure_in_title(table.title))
        self.in_a_phase = False

    def read(self, lines: list[TableLine]) -> list[Part]:
        if self.table.across:  # the columns of names and of units may come last
            headings = [line for line in lines if line.role == "heading"]
            only = [line for line in headings if not without_measure(line.label)]
            lines = sorted(
                lines, key=lambda line: not (names_streams(line.label) or only == [line])
            )
        above: list[TableLine] = []
        block: list[TableLine] = []
        for line in lines:
            if line.role != "component" and block:
                self._add(above, block)
                above, block = [], []
            (block if line.role == "component" else above).append(line)
        if block:
            self._add(above, block)
        elif not self.in_a_phase:
            self.parts[-1].lines += _before_a_phase(above)
        return self.parts

    def _add(self, above: list[TableLine], block: list[TableLine]) -> None:
        part, names = self.parts[-1], self._names(above)
        is_first = not part.lists
        renamed = bool(names) and _first(names) != _first(part.names)
        self._follow_headings(above)
        if above and above[-1].role == "total" and self._adds_up(above[-1], block):
            self.headings = dict.fromkeys(self.table.values, above[-1].measure)
        if not is_first and not renamed and self._splits_into_phases(above):
            part.lines += [] if self.in_a_phase else _before_a_phase(above)
            part.phases += [line.label for line in above[len(_before_a_phase(above)) :][:1]]
            self.in_a_phase = True
            return
        self.in_a_phase = False
        keys = [self._key(line) for line in block]
        if not is_first and (renamed or self._starts_again(above, block, keys)):
            # Totals and properties belong to the rows above them, up to a gap or a heading.
            ends = (i for i, x in enumerate(above) if x.role in ("title", "heading", "empty"))
            end = next(ends, 0)
            part.lines += above[:end]
            part, above = Part(part.names), above[end:]
            self.parts.append(part)
        if names and (renamed or is_first):
            part.names = names
        part.lines += above + block
        for key, line in zip(keys, block, strict=True):
            part.lists.setdefault(key, []).append(Entry(line, self.headings))

    def _adds_up(self, total: TableLine, block: list[TableLine]) -> bool:
        """Whether a total flow heads the block: its numbers sum to it, and are no fractions."""
        for column in self.table.values if total.measure.basis else ():
            cells = [line.row.cells[column] for line in (total, *block)]
            with suppress(ValueError):
                whole, *parts = (float(cell) if is_numeric(cell) else 0.0 for cell in cells)
                if 0 < whole < 1e30 and abs(sum(parts) / whole - 1) < 1e-3:
                    return not is_whole(Fraction(whole))
        return False

    def _splits_into_phases(self, above: list[TableLine]) -> bool:
        """Whether the next block is of one phase of streams that have been listed whole."""
        lines = self.parts[-1].lines
        if _before_a_phase(lines) != lines:
            return False
        is_whole = any(re.search(r"(?i)overall|mixed", x.label) for x in above if x.role == "title")
        return _before_a_phase(above) != above or (self.in_a_phase and not is_whole)

    def _key(self, line: TableLine) -> object:
        column = self.table.values[0] if self.table.values else None
        unit = line.row.cells[self.table.units[column]] if column in self.table.units else ""
        measure = measure_in(unit).within(line.measure)
        return replace(measure.within(self.headings.get(column or 0, UNSTATED)), unit="")

    def _starts_again(
        self, above: list[TableLine], block: list[TableLine], keys: list[object]
    ) -> bool:
        """Whether the block is of other streams, and not more of those above."""
        lists = self.parts[-1].lists
        listed = {(key, entry.line.name) for key, entries in lists.items() for entry in entries}
        if any((key, line.name) in listed for key, line in zip(keys, block, strict=True)):
            return True
        titles = [x.label for x in above if x.role == "title" and not is_property(x.label)]
        if any(re.match(r"(?i)stream\b\W*\w", title) for title in titles):
            return True
        recurs = not {name for _, name in listed}.isdisjoint(line.name for line in block)
        plain = (title for title in titles if measure_in(title) == UNSTATED)
        return recurs and any(map(without_measure, plain))

    def _names(self, above: list[TableLine]) -> dict[int, list[str]]:
        """The headings of each column: first the row that says it names streams, or the fullest."""
        columns = self.table.values
        rows = [x for x in above if x.role == "heading" or x.label.lower() == "description"]
        if self.parts[-1].lists:  # further down, only a row like the first one names new streams
            first = next((x.label for x in self.parts[0].lines if x.role == "heading"), "")
            rows = [
                x
                for x in rows
                if x.label == first or names_streams(x.label) or not without_measure(x.label)
            ]
        rows.sort(
            key=lambda line: (
                not names_streams(line.label),
                bool(without_measure(line.label)),
                -sum(bool(line.row.cells[column]) for column in columns),
            )
        )
        names = {c: [line.row.cells[c] for line in rows if line.row.cells[c]] for c in columns}
        if not any(_as_name(name) for each in names.values() for name in each):
            return {} if self.parts[-1].lists or not any(names.values()) else names
        last = ""
        for each in names.values():  # a name over several columns of units is stored in the first
            name = next(filter(_as_name, each), "")
            if each and last and not name:
                each.insert(0, last)
            last = name or last
        return names

    def _follow_headings(self, above: list[TableLine]) -> None:
        found = dict.fromkeys(self.table.values, UNSTATED)
        titled = ""
        for line in above:
            if line.role == "title":
                measure = measure_in_title(line.label)
                titled = line.label if measure.kind == "flow" else titled
                found = {column: _after(old, measure) for column, old in found.items()}
            elif line.role == "heading":
                corner = measure_in_title(line.label)
                last = UNSTATED
                for column, old in found.items():
                    cell = line.row.cells[column]
                    # An empty cell may be merged with the last, but a fraction is not in kg/h.
                    clash = {old.kind, last.kind} == {"fraction", "flow"}
                    own = measure_in_heading(cell) if cell else UNSTATED if clash else last
                    found[column], last = _after(old, own.within(corner)), own
            elif line.role == "total" and line is above[-1] and line.measure.kind == "fraction":
                found = {column: _after(old, line.measure) for column, old in found.items()}
            elif line.role == "total" and titled:
                # A title such as "Flows, kg/h" may be of the total flows alone.
                found = {column: replace(old, title=titled) for column, old in found.items()}
        self.headings = {c: _next_heading(old, found[c]) for c, old in self.headings.items()}


def _first(names: Mapping[int, list[str]]) -> list[str]:
    return [next(filter(None, map(_as_name, each)), "") for each in names.values()]


def _before_a_phase(lines: list[TableLine]) -> list[TableLine]:
    """The rows up to a title such as "Vapor Phase", below which a stream is split up."""
    titles = ((index, line.label) for index, line in enumerate(lines) if line.role == "title")
    starts = (i for i, title in titles if is_of_a_phase(title) and title.lower() != "phase")
    return lines[: next(starts, None)]


def _after(old: Measure, new: Measure) -> Measure:
    return old if new == UNSTATED else new.within(old)


def _next_heading(old: Measure, new: Measure) -> Measure:
    """A heading with a unit starts afresh; one such as "Wet basis" changes the last one."""
    if new.kind and (new.basis or (new.scale or 1) * 100 >= 1):
        return new
    return _after(old, new)
