"""Picking a feed's stream out of a table, and writing its composition into the case."""

import os
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from impact_factors.casefile.reading.edits import Edit
from impact_factors.casefile.reading.stream_tables.grids import amount_in, read_grids
from impact_factors.casefile.reading.stream_tables.streams import TableStream, streams_of
from impact_factors.casefile.schema.keys import FEED, MOST_ENTRIES
from impact_factors.casefile.schema.mixtures import TABLE_FILE
from impact_factors.casefile.schema.values import TextValue, fold, read_fields
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting, input_error, listed, quoted

_EXAMPLE = '{ file = "streams.csv", stream = "feed" }'


def table_source(raw: Any) -> dict[str, str] | None:
    """The file, stream and sheet that a composition refers to, if it refers to a table."""
    if isinstance(raw, dict) and "file" in map(fold, raw):
        return read_fields(
            raw, dict.fromkeys(("file", "stream", "sheet"), TextValue(1000)), _EXAMPLE
        )
    if isinstance(raw, str) and (match := TABLE_FILE.fullmatch(raw.strip().strip("\"'")[:1000])):
        return {"file": match[1]} | ({"stream": match[2]} if match[2] else {})
    return None


def streams_in(path: Path, sheet: str | None = None, basis: str | None = None) -> list[TableStream]:
    """The streams of a table, each once, by the given basis where the table has it."""
    grids = read_grids(path)
    if sheet is not None and list(grids) != [""]:
        if fold(sheet) not in map(fold, grids):
            cause = f"{path.name} has no sheet {quoted(sheet)}."
            raise input_error(cause, f"Use {listed(map(quoted, grids))}.")
        grids = {name: grid for name, grid in grids.items() if fold(name) == fold(sheet)}
    versions: dict[tuple[str, str, int], list[TableStream]] = {}
    for stream in (stream for name, grid in grids.items() for stream in streams_of(grid, name)):
        # If a name recurs with the same basis and measure, it is a different stream.
        repeat = 0
        while any(
            (other.basis, other.as_flows) == (stream.basis, stream.as_flows)
            for other in versions.get((stream.sheet, stream.name, repeat), ())
        ):
            repeat += 1
        versions.setdefault((stream.sheet, stream.name, repeat), []).append(stream)
    if not versions:
        raise input_error(
            f"No composition was found in {path.name}.",
            "List the components down a column or along a row, with their amounts beside them.",
        )
    streams = [
        min(group, key=lambda s: (s.basis != (basis or "mole"), s.basis is None, s.as_flows))
        for group in versions.values()
    ]
    return _with_unique_names(streams)


def _with_unique_names(streams: list[TableStream]) -> list[TableStream]:
    names = [stream.name for stream in streams]
    sheets = [(stream.name, stream.sheet) for stream in streams]
    renamed = []
    for stream in streams:
        name = stream.name
        if len(streams) > 1 and (not name or names.count(name) > 1):
            alone = sheets.count((name, stream.sheet)) == 1
            where = stream.sheet if alone and stream.sheet else stream.cells[0].place
            name = f"{name} ({where})" if name else where
        renamed.append(replace(stream, name=name))
    return renamed


def composition_of(stream: TableStream) -> dict[str, float | str]:
    """Fractions or percentages, as a case file would hold them."""
    _check_points(stream)
    amounts: dict[str, Fraction | str] = {}
    mistakes: list[Mistake] = []
    for cell in stream.cells:
        try:
            amounts[cell.component] = amount_in(cell.text)
        except InputError as error:
            mistakes += (replace(m, cause=f"In {cell.place}, {m.cause}") for m in error.mistakes)
    if mistakes:
        raise InputError(*mistakes)
    total = sum(amount for amount in amounts.values() if isinstance(amount, Fraction))
    divisor = total if stream.as_flows and total > 0 else 1
    return {
        name: amount if isinstance(amount, str) else float(amount / divisor)
        for name, amount in amounts.items()
        if amount
    }


def _check_points(stream: TableStream) -> None:
    """Refuse a flow such as 1.250 that may mean 1250. Unlike fractions, flows have no sum check."""
    dotted = [cell for cell in stream.cells if "." in cell.text]
    has_whole = any(re.fullmatch("[1-9][0-9]*", cell.text) for cell in stream.cells)
    if stream.as_flows and dotted and has_whole and not stream.points_are_decimal:
        raise input_error(
            f"In {dotted[0].place}, {quoted(dotted[0].text)} is ambiguous: the point may be a "
            "thousands mark.",
            "Export the table with no thousands marks, or with decimals on every flow.",
        )


def chosen_stream(
    streams: list[TableStream], wanted: str | None, feed: str, file: str
) -> TableStream:
    if wanted is None and len(streams) == 1:
        return streams[0]
    word = fold(wanted or feed)
    for matches in (
        [s for s in streams if word == fold(s.name)],
        [s for s in streams if word in map(fold, (*s.aliases, s.sheet))],
        [
            s
            for s in streams
            if any(re.fullmatch(rf"stream\W*_*{re.escape(word)}", fold(a)) for a in s.aliases)
        ],
    ):
        if word and len(matches) == 1:
            return matches[0]
    names = listed(
        [quoted(stream.name) for stream in streams[:12]] + ["others"] * (len(streams) > 12)
    )
    if wanted is not None:
        remedy = f"Use {names}." if streams[0].name else "Leave the stream out: it has only one."
        raise input_error(f"{file} has no single stream {quoted(wanted)}.", remedy)
    raise input_error(
        f"{file} holds several streams, which is ambiguous: it may be {names}.",
        f'Say which, as in {{ file = "{file}", stream = {quoted(streams[0].name)} }}.',
    )


def inline_tables(
    data: dict[str, Any], folder: Path, mistakes: list[Mistake], notices: list[str]
) -> list[Edit]:
    """The edits that replace each reference to a table with the composition itself."""
    feeds: Any = next((item for key, item in data.items() if fold(key) == "feed"), [])
    edits: list[Edit] = []
    for index, feed in enumerate(feeds[:MOST_ENTRIES] if isinstance(feeds, list) else [feeds]):
        edits += inline_table(feed, f"feed.{index}", folder, mistakes, notices)
    return edits


def inline_table(
    feed: Any, path: str, folder: Path, mistakes: list[Mistake], notices: list[str]
) -> list[Edit]:
    """As `inline_tables`, for the one feed whose keys are at `path`."""
    keys = {fold(key): item for key, item in feed.items()} if isinstance(feed, dict) else {}
    edits: list[Edit] = []
    with collecting(mistakes, f"{path}.composition"):
        if source := table_source(keys.get("composition")):
            stream, basis = _stream_for(keys, source, folder)
            edits.append((f"{path}.composition", composition_of(stream)))
            if stream.basis and not basis:
                edits.append((f"{path}.basis", stream.basis))
            notices.append(f"{path}.composition: {_notice(stream, source['file'], basis)}")
    return edits


def _stream_for(
    feed: dict[str, Any], source: dict[str, str], folder: Path
) -> tuple[TableStream, str | None]:
    key = FEED.key("basis")
    basis = key.value.read(feed["basis"]) if key and "basis" in feed else None
    file = source["file"]
    names = [os.path.expanduser(name) for name in (file, file.replace("\\", "/"))]
    places = [base / name for base in (folder, Path()) for name in names]
    path = next(filter(os.path.exists, places), places[0])
    streams = streams_in(path, source.get("sheet"), basis)
    stream = chosen_stream(streams, source.get("stream"), str(feed.get("name", "")), file)
    if basis and stream.basis and basis != stream.basis:
        cause = f'{file} is by {stream.basis}, but the feed says basis = "{basis}".'
        raise input_error(cause, "Delete or correct the basis.")
    return stream, basis


def _notice(stream: TableStream, file: str, stated: str | None) -> str:
    name = f"stream {quoted(stream.name)} of " if stream.name else ""
    measure = f"{stream.basis or stated or 'mole'} {'flows' if stream.as_flows else 'fractions'}"
    doubt = "" if stream.basis or stated else ' The table does not say so; else set basis = "mass".'
    return f"Read {len(stream.cells)} components from {name}{file}, as {measure}.{doubt}"
