"""Writing a stream of a table into a measurement's keys, so that the file needs no table."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from impact_factors.casefile.reading.edits import Edit
from impact_factors.casefile.reading.stream_tables.conditions import is_valid
from impact_factors.casefile.reading.stream_tables.feeds import (
    folded,
    hints_from,
    read_stream,
    table_source,
)
from impact_factors.casefile.reading.stream_tables.grids import Grid, holds_amount
from impact_factors.casefile.reading.stream_tables.labels import condition_in
from impact_factors.casefile.reading.stream_tables.selection import NoCompositionError
from impact_factors.casefile.reading.stream_tables.tables import Recogniser
from impact_factors.casefile.reading.stream_tables.understanding import UnderstoodStream
from impact_factors.chemistry.species import find_species
from impact_factors.errors import Mistake
from impact_factors.input_errors import collecting, input_error, listed


def inline_measurements(
    data: dict[str, Any], folder: Path, mistakes: list[Mistake], notices: list[str]
) -> list[Edit]:
    """The edits that replace each `table` by the readings in it. A typed reading stands."""
    entries, edits = folded(data).get("measurement", []), list[Edit]()
    for index, entry in enumerate(entries if isinstance(entries, list) else ()):
        keys, path = folded(entry), f"measurement.{index}"
        if "table" not in keys:
            continue
        edits.append((f"{path}.table", None))
        with collecting(mistakes, f"{path}.table"):
            if not (source := table_source(keys["table"])):
                remedy = 'Write table = { file = "readings.csv", stream = "4" }.'
                raise input_error("This names no stream table.", remedy)
            stream = _stream({"name": keys.get("at", "")}, source, data, folder)
            readings: dict[str, Any] = {
                name: text for name, text in stream.conditions.items() if is_valid(text, name)
            }
            readings |= {"mole_fraction": found} if (found := _fractions(stream, data)) else {}
            taken = {name: value for name, value in readings.items() if name not in keys}
            edits += ((f"{path}.{name}", value) for name, value in taken.items())
            notices += (f"{path}.table: {notice}" for notice in stream.notices)
            notices.append(f"{path}: From the table: {listed(taken, 'and')}.")
    return edits


def _stream(
    named: dict[str, Any], source: dict[str, Any], data: dict[str, Any], folder: Path
) -> UnderstoodStream:
    """A control system's table seldom has an analysis."""
    try:
        return read_stream(named, source, data, folder)
    except NoCompositionError:
        completed = partial(_with_one_component, hints_from(data).component_in)
        return replace(read_stream(named, source, data, folder, completed), notices=[])


def _with_one_component(component_in: Recogniser, grid: Grid) -> Grid:
    """A table is read from its components. A single one gives no reading of a mole fraction."""
    turned = [list(column) for column in zip(*grid, strict=True)]
    for lines, is_turned in ((grid, False), (turned, True)):
        states = [(line, at) for line in lines if (at := _label_of_a_state(line)) is not None]
        if states:
            label, width = states[0][1], len(lines[0])
            filled = (any(holds_amount(line[i]) for line, _ in states) for i in range(width))
            added = ["1" * (i > label and is_filled) for i, is_filled in enumerate(filled)]
            added[label] = "N2 (mole fraction)"
            whole = [*(line for line in lines if not component_in(line[label])), added]
            return [list(row) for row in zip(*whole, strict=True)] if is_turned else whole
    return grid


def _label_of_a_state(line: list[str]) -> int | None:
    """Its place in a line that goes on with temperatures or pressures."""
    label = next((index for index, cell in enumerate(line) if condition_in(cell)), len(line))
    return label if any(map(holds_amount, line[label + 1 :])) else None


def _fractions(stream: UnderstoodStream, data: dict[str, Any]) -> dict[str, float]:
    """By mole. The largest is left out, since it follows from the others."""
    own, amounts = hints_from(data).own_components, dict(stream.shares)
    for name in amounts if stream.basis == "mass" else ():
        amounts[name] /= own.get(name) or find_species(name).molar_mass
    total, largest = sum(amounts.values()), max(amounts, key=amounts.__getitem__)
    return {c: float(f"{n / total:.6g}") for c, n in amounts.items() if n and c != largest}
