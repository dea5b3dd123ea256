"""The role of each row of a table: a component, a total, a property or a heading."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from impact_factors.casefile.reading.stream_tables.grids import holds_amount, is_numeric
from impact_factors.casefile.reading.stream_tables.labels import (
    condition_in,
    is_molar_mass,
    is_of_a_phase,
    is_property,
    is_total,
    measure_in_heading,
    names_streams,
)
from impact_factors.casefile.reading.stream_tables.tables import Recogniser, Row, Table
from impact_factors.casefile.schema.measures import UNSTATED, Measure, measure_in, without_measure

Role = Literal["component", "unknown", "total", "property", "heading", "title", "empty"]


@dataclass(frozen=True)
class TableLine:
    row: Row
    role: Role
    label: str
    name: str = ""  # of the component that it is, or may be
    measure: Measure = UNSTATED  # as far as the label and the text beside it say


def lines_of(table: Table, component_in: Recogniser) -> list[TableLine]:
    lines: list[TableLine] = []
    carried = UNSTATED
    for row in table.rows:
        line = _line(table, row, component_in, lines[-1].role if lines else "empty")
        if line.role in ("component", "unknown"):
            # A merged cell beside several rows, such as "Mole fraction", is stored in the first.
            carried = _beside(table, row) or carried
            line = replace(line, measure=line.measure.within(carried))
        else:
            carried = UNSTATED
        lines.append(line)
    return _with_neighbours(lines)


def _beside(table: Table, row: Row) -> Measure | None:
    texts = (row.cells[column] for column in table.sides)
    measure = measure_in(" ".join(text for text in texts if text and not without_measure(text)))
    return None if measure == UNSTATED else measure


def _line(table: Table, row: Row, component_in: Recogniser, previous: Role) -> TableLine:
    own = row.cells[table.labels]
    if name := component_in(own):
        return TableLine(row, "component", own, name, UNSTATED if name == own else _in_label(own))
    sides = [row.cells[column] for column in table.sides if row.cells[column]]
    if table.across:  # what stands above a row of labels may be the title of the whole table
        is_label = names_streams if row.number == 1 else _is_label
        sides = list(filter(is_label, sides))
    label = " ".join([*sides, own] if not without_measure(own) else [own]).strip()
    cells = [row.cells[column] for column in table.values if row.cells[column]]
    units = [row.cells[column] for column in dict.fromkeys(table.units.values())]
    if not cells:
        words = " ".join(filter(None, [label, *units]))
        return TableLine(row, "title" if words else "empty", words, measure=measure_in(words))
    measure = measure_in(label)
    if any(map(names_streams, [own, *sides])):
        return TableLine(row, "heading", next(filter(names_streams, [own, *sides])))
    if not any(map(holds_amount, cells)):
        is_named = bool(without_measure(label)) and not is_property(label) and not is_total(label)
        if is_named and previous == "component" and re.search("[0-9]", "".join(cells)):
            return TableLine(row, "unknown", label, without_measure(label), measure)
        is_about = is_property(label) or (is_named and previous == "component")
        has_units = all(measure_in(cell).basis and not without_measure(cell) for cell in cells)
        role: Role = "property" if is_about and not has_units else "heading"
        return TableLine(row, role, label, measure=measure)
    has_flow_unit = any(measure_in(unit).kind == "flow" for unit in units)
    if is_property(label):
        is_certain = condition_in(label) or is_molar_mass(label) or is_of_a_phase(label)
        has_own_unit = _has_another_unit(label, units) or "/" in "".join([label, *units, *cells])
        name = "" if is_certain or has_own_unit else without_measure(label)
        return TableLine(row, "property", label, name, measure)
    if is_total(label) or (not without_measure(label) and has_flow_unit):
        return TableLine(row, "total", label, measure=measure)
    if not without_measure(label):
        # Numbers with no name are the sums of the rows above, or else the streams' numbers.
        is_sum = previous in ("component", "unknown") and all(map(is_numeric, cells))
        return TableLine(row, "total" if is_sum else "heading", label, measure=measure)
    if _has_another_unit(label, units):
        return TableLine(row, "property", label)
    return TableLine(row, "unknown", label, without_measure(label), measure)


def _in_label(label: str) -> Measure:
    """What a component's label says. A unit there that is not understood must not be dropped."""
    rest = re.search(r"[(\[](.*)", without_measure(label))
    if rest and (re.search(r"/|^[0-9^ ]+[)\]]", rest[1]) or _has_another_unit(label, [])):
        return Measure("unusable", unit=rest[1].rstrip(" )]"))
    return measure_in_heading(label)


def _is_label(text: str) -> bool:
    return bool(condition_in(text)) or is_total(text) or not without_measure(text)


def _has_another_unit(label: str, units: list[str]) -> bool:
    """Whether the row's unit is one that no amount of a component has, such as MJ/m3 or °C."""
    texts = " ".join([*units, *re.findall(r"[(\[,](.*)", label)])
    pattern = (
        r"°|\b(?:deg ?[CF]|[CKF]|bar[ag]?|[kM]Pa|psi[ag]?|[kMG]?[JW]|k?cal|(?:MM)?B[Tt][Uu]|cP)\b"
    )
    return bool(re.search(pattern, texts))


def _with_neighbours(lines: list[TableLine]) -> list[TableLine]:
    """An unknown row counts as a component if it stands among or next to the components."""
    rows = [index for index, line in enumerate(lines) if line.role == "component"]
    for before, after in pairwise(rows):
        # Between two components, a word such as "energy" does not make a row a property.
        if after == before + 2 and lines[before + 1].name:
            lines[before + 1] = replace(lines[before + 1], role="component")
    for order in (range(len(lines)), reversed(range(len(lines)))):
        adjoins = False
        for index in order:
            line = lines[index]
            if line.role == "unknown":
                # A share in a unit of its own is a component wherever it stands.
                is_share = line.measure.kind == "fraction" and bool(line.measure.basis)
                if adjoins or (is_share and rows and rows[0] < index < rows[-1]):
                    lines[index], adjoins = replace(line, role="component"), True
            elif line.role == "title":
                adjoins = adjoins and (isinstance(order, range) and not is_property(line.label))
            elif line.role == "empty":
                adjoins = adjoins and isinstance(order, range)
            elif not (line.role == "total" and line.measure.dry):  # the moisture may follow
                adjoins = line.role == "component"
    return lines
