"""Writing what a table says into a feed's keys, so that the case no longer needs the table."""

import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from impact_factors.casefile.reading.edits import Edit, toml_value
from impact_factors.casefile.reading.stream_tables.conditions import CONDITIONS, is_valid
from impact_factors.casefile.reading.stream_tables.grids import Grid
from impact_factors.casefile.reading.stream_tables.selection import chosen_stream, streams_in
from impact_factors.casefile.reading.stream_tables.understanding import (
    Hints,
    UnderstoodStream,
    understand,
)
from impact_factors.casefile.schema.constants import Formula
from impact_factors.casefile.schema.keys import FEED, MOST_ENTRIES
from impact_factors.casefile.schema.mixtures import TABLE_FILE, TABLE_KEYS
from impact_factors.casefile.schema.values import fold, read_fields
from impact_factors.chemistry.species import defined_species
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting, input_error, listed
from impact_factors.quantities import exact_quantity, parse_quantity

_EXAMPLE = '{ file = "streams.csv", stream = "feed" }'
_PLACEHOLDERS = {"flow": "1 kg/s", "temperature": "300 K", "pressure": "1 bar"}


def table_source(raw: Any) -> dict[str, Any] | None:
    """The keys of a composition that refers to a table."""
    if isinstance(raw, dict) and "file" in map(fold, raw):
        return read_fields(raw, TABLE_KEYS, _EXAMPLE)
    if isinstance(raw, str) and (match := TABLE_FILE.fullmatch(raw.strip().strip("\"'")[:1000])):
        return {"file": match[1]} | ({"stream": match[2]} if match[2] else {})
    return None


def inline_tables(
    data: dict[str, Any], folder: Path, mistakes: list[Mistake], notices: list[str]
) -> list[Edit]:
    """The edits that replace each reference to a table with what the table says."""
    feeds = folded(data).get("feed", [])
    entries = feeds[:MOST_ENTRIES] if isinstance(feeds, list) else [feeds]
    by_path = {f"feed.{index}": feed for index, feed in enumerate(entries)}
    return inline_feeds(by_path, data, folder, mistakes, notices)


def inline_feeds(
    feeds: Mapping[str, Any],
    data: dict[str, Any],
    folder: Path,
    mistakes: list[Mistake],
    notices: list[str],
) -> list[Edit]:
    """As `inline_tables`, for the feeds of the case `data`, by the paths of their keys."""
    edits: list[Edit] = []
    for path, feed in feeds.items():
        keys, before = folded(feed), len(mistakes)
        with collecting(mistakes, f"{path}.composition"):
            if source := table_source(keys.get("composition")):
                stream = read_stream(keys, source, data, folder)
                edits.append((f"{path}.composition", stream.shares))
                # A unit that is like another must not inherit the basis of that one's table.
                if "basis" not in keys and (stream.has_basis or "like" in keys):
                    edits.append((f"{path}.basis", stream.basis))
                notices += (f"{path}.composition: {notice}" for notice in stream.notices)
                edits += _conditions(stream, keys, path, mistakes, notices)
        if any(mistake.key.startswith(f"{path}.composition") for mistake in mistakes[before:]):
            # The table may well have these, so their absence is no further mistake.
            edits += ((f"{path}.{name}", _PLACEHOLDERS[name]) for name in _asked_for(keys))
    return edits


def folded(table: Any) -> dict[str, Any]:
    return {fold(key): item for key, item in table.items()} if isinstance(table, dict) else {}


def read_stream(
    feed: dict[str, Any],
    source: dict[str, Any],
    data: dict[str, Any],
    folder: Path,
    completed: Callable[[Grid], Grid] = lambda grid: grid,
) -> UnderstoodStream:
    key = FEED.key("basis")
    basis = key.value.read(feed["basis"]) if key and "basis" in feed else None
    file = source["file"]
    names = [os.path.expanduser(name) for name in (file, file.replace("\\", "/"))]
    places = [base / name for base in (folder, Path()) for name in names]
    path = next(filter(os.path.exists, places), places[0])
    options = {
        key: source[key] for key in ("unit", "components", "ignore", "water") if key in source
    }
    hints = replace(hints_from(data), basis=basis, **options)
    streams = streams_in(path, hints.component_in, source.get("sheet"), completed)
    stream = chosen_stream(streams, source.get("stream"), str(feed.get("name", "")), file, basis)
    return understand(stream, hints, file)


def hints_from(data: dict[str, Any]) -> Hints:
    """What the rest of a case says of components. Mistakes there are reported in their turn."""
    own = {}
    tables = folded(data).get("component")
    for label, table in tables.items() if isinstance(tables, dict) else ():
        keys = folded(table)
        with suppress(InputError):
            if "formula" in keys:
                formula = dict(Formula().read(keys["formula"]))
                own[label] = defined_species(label, formula, None).molar_mass
            elif "molar_mass" in keys:
                own[label] = parse_quantity(keys["molar_mass"], "molar_mass")
    text = toml_value({k: v for k, v in folded(data).items() if k not in ("name", "description")})
    return Hints(
        own_components=own,
        is_named=lambda name: bool(re.search(rf"(?i)(?<![a-z]){re.escape(name)}(?!\w)", text)),
    )


def _asked_for(feed: dict[str, Any]) -> list[str]:
    """The conditions that the feed leaves out, or gives as "table"."""
    stated = {*feed, *["temperature"] * ("vapour_fraction" in feed)}
    return [
        name for name in CONDITIONS if name not in stated or fold(str(feed.get(name))) == "table"
    ]


def _conditions(
    stream: UnderstoodStream,
    feed: dict[str, Any],
    path: str,
    mistakes: list[Mistake],
    notices: list[str],
) -> list[Edit]:
    taken, overruled, edits = [], [], list[Edit]()
    for name in CONDITIONS:
        text = stream.conditions.get(name)
        if name not in _asked_for(feed):
            if text and is_valid(text, name) and _differs(text, feed.get(name), name):
                overruled.append(f"{name} of {text}")
            continue
        try:
            if text is None:
                raise input_error(f"This is missing, and the table gives no certain {name}.", "")
            exact_quantity(text, name)
            taken.append(f"{name} {text}")
            edits.append((f"{path}.{name}", text))
        except InputError as error:
            cause = ("In the table, " if text else "") + error.mistakes[0].cause
            mistakes.append(
                Mistake(f"{path}.{name}", cause, "State it in the feed, with its unit.")
            )
    if taken:
        notices.append(f"{path}: From the table: {listed(taken, 'and')}.")
    if overruled:
        notices.append(f"{path}: Its own keys replace the table's {listed(overruled, 'and')}.")
    return edits


def _differs(text: str, stated: Any, name: str) -> bool:
    try:
        return exact_quantity(text, name)[0] != exact_quantity(stated, name)[0]
    except InputError:  # a range, or a mistake that is reported in its turn
        return True
