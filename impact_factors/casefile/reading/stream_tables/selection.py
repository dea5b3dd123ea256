"""Picking a feed's stream out of a file."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from impact_factors.casefile.reading.stream_tables.grids import Grid, read_sheets
from impact_factors.casefile.reading.stream_tables.streams import TableStream, streams_of
from impact_factors.casefile.reading.stream_tables.tables import Recogniser, tables_in
from impact_factors.casefile.schema.measures import without_measure
from impact_factors.casefile.schema.values import fold
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import input_error, listed, quoted

Streams = dict[str, list[TableStream]]  # by a name that is unique, each way in which it is listed


class NoCompositionError(InputError):
    """The file lists no components for the stream that is wanted."""


def streams_in(
    path: Path,
    component_in: Recogniser,
    sheet: str | None = None,
    completed: Callable[[Grid], Grid] = lambda grid: grid,
) -> Streams:
    grids = read_sheets(path)
    if sheet is not None and list(grids) != [""]:
        if fold(sheet) not in map(fold, grids):
            cause = f"{path.name} has no sheet {quoted(sheet)}."
            raise input_error(cause, f"Use {listed(map(quoted, grids))}.")
        grids = {name: grid for name, grid in grids.items() if fold(name) == fold(sheet)}
    versions: dict[object, list[TableStream]] = {}
    for name, (grid, are_decimal) in grids.items():
        repeats = Counter[object]()
        for table in tables_in(completed(grid), component_in):
            for stream in streams_of(table, component_in):
                # A name that recurs in the same unit or in another part is another stream.
                identity = (name, stream.name, stream.part.lines[0].row.number)
                form = (identity, replace(stream.measure, unit=""))
                stream = replace(stream, sheet=name, points_are_decimal=are_decimal)
                versions.setdefault((identity, repeats[form]), []).append(stream)
                repeats[form] += 1
    if not versions:
        remedy = (
            "List the components down a column or along a row, with their amounts beside them. "
            'For a simulator\'s own labels, add components = { LABEL = "NAME" } beside file.'
        )
        raise NoCompositionError(Mistake("", f"No composition was found in {path.name}.", remedy))
    return _by_unique_name(list(versions.values()))


def _by_unique_name(groups: list[list[TableStream]]) -> Streams:
    names = Counter(group[0].name for group in groups)
    sheets = Counter((group[0].name, group[0].sheet) for group in groups)
    streams = {}
    for group in groups:
        first, name = group[0], group[0].name
        if len(groups) > 1 and (not name or names[name] > 1):
            alone = sheets[name, first.sheet] == 1 and first.sheet
            where = first.sheet if alone else f"{first.sheet} {first.place(first.entries[0].line)}"
            name = f"{name} ({where.strip()})" if name else where.strip()
        streams[name] = [replace(stream, name=name) for stream in group]
    return streams


def chosen_stream(
    streams: Streams, wanted: str | None, feed: str, file: str, basis: str | None
) -> TableStream:
    """The stream that `wanted` names; without it, the only one, or the one named as the feed is."""
    if wanted is None and len(streams) == 1:
        return best_version(next(iter(streams.values())), basis)
    name = wanted or feed
    word = fold(name)
    every = [stream for versions in streams.values() for stream in versions]
    numbered = re.compile(rf"stream\W*_*{re.escape(word)}")
    for fits in (
        lambda s: s.name == name,
        lambda s: fold(s.name) == word,
        lambda s: word in map(fold, (*s.aliases, s.sheet)),
        lambda s: any(numbered.fullmatch(fold(alias)) for alias in s.aliases),
        lambda s: s.measure.dry is False and fold(without_measure(s.name)) == word,
    ):
        matches = list(filter(fits, every)) if word else []
        if len({stream.name for stream in matches}) == 1:
            return best_version(matches, basis)
    first = list(streams)[:12]
    names = listed([*map(quoted, first), *["others"] * (len(streams) > 12)])
    if wanted is not None:
        remedy = f"Use {names}." if first[0] else "Leave the stream out: it has only one."
        raise NoCompositionError(
            Mistake("", f"{file} has no single stream {quoted(wanted)}.", remedy)
        )
    raise input_error(
        f"{file} holds several streams, which is ambiguous: it may be {names}.",
        f'Say which, as in {{ file = "{file}", stream = {quoted(first[0])} }}.',
    )


def best_version(versions: list[TableStream], basis: str | None) -> TableStream:
    """The fullest list of the wet gas; then the one on the feed's basis, and in fractions."""

    def drawbacks(stream: TableStream) -> tuple[int, ...]:
        measure = stream.measure
        return (
            measure.kind == "unusable",
            bool(measure.dry) and not all(other.measure.dry for other in versions),
            -len(stream.entries),
            measure.basis != (basis or "mole"),
            measure.basis is None,
            measure.kind == "flow",
        )

    return min(versions, key=drawbacks)
