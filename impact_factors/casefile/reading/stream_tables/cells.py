"""The amounts of one stream, each with the unit and basis of its own cell, row or column."""

import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from impact_factors.casefile.reading.stream_tables.grids import is_below_detection, is_nothing
from impact_factors.casefile.reading.stream_tables.lines import TableLine
from impact_factors.casefile.reading.stream_tables.streams import Entry, TableStream
from impact_factors.casefile.schema.amounts import ROUNDING, Amount, is_whole, summed
from impact_factors.casefile.schema.measures import PERCENT, Measure, measure_in, without_measure
from impact_factors.casefile.schema.mixtures import is_balance
from impact_factors.chemistry.species import is_water
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import input_error, quoted
from impact_factors.quantities import split_number


def amounts_in(stream: TableStream, entries: list[Entry], unit: Measure) -> dict[str, Amount]:
    """`unit` is for the numbers that the table gives none."""
    amounts: dict[str, Amount] = {}
    mistakes: list[Mistake] = []
    for line, headings in entries:
        try:
            if line.name in amounts:
                cause = "the component is listed twice."
                raise input_error(cause, "Keep one row, or name each isomer.")
            amounts[line.name] = _amount(stream, line, _completed(headings[stream.column], unit))
        except InputError as error:
            where = f"For {quoted(line.name)} in {stream.place(line)}"
            mistakes += (replace(m, cause=f"{where}, {m.cause}") for m in error.mistakes)
    if mistakes:
        raise InputError(*mistakes)
    return amounts


def _completed(heading: Measure, unit: Measure) -> Measure:
    """The key `unit` replaces what only a title says, but not a heading's own unit."""
    if unit.unit and heading.title:
        return unit
    return heading if heading.unit else heading.within(unit)


def number_in(text: str) -> tuple[Fraction, Measure]:
    number, unit = split_number(text)
    if without_measure(unit):
        raise input_error(f"{quoted(text)} is not an amount.", "Give a number, and a unit at most.")
    return number, measure_in(unit)


def _amount(stream: TableStream, line: TableLine, heading: Measure) -> Amount:
    text = stream.text(line)
    if is_nothing(text) or is_below_detection(text):
        return Amount(Fraction(0), stream.own_measure(line).within(heading))
    if is_balance(text):
        return Amount(None)
    number, in_cell = number_in(text)
    own = in_cell.within(stream.own_measure(line))
    if is_water(line.name) and own.unit and own.dry is None and not in_cell.unit:
        own = replace(own, dry=False)  # moisture is quoted on the wet gas, even below "dry basis"
    measure = own.within(heading)
    if number and measure.kind == "unusable":
        raise input_error(
            f"the amount is in {quoted(measure.unit)}, which fixes no share.",
            "Give it by mole or by mass: as a fraction, a flow, ppm or mg/Nm3.",
        )
    if number < -1e-12:
        raise input_error(f"{quoted(text)} is negative.", "Give an amount of zero or more.")
    return Amount(max(number, Fraction(0)), measure)


def with_title_weighed(amounts: Mapping[str, Amount], stated: str | None) -> dict[str, Amount]:
    """A unit that only a title gives yields to `basis`, and must not make flows of fractions."""
    titled = {name: a for name, a in amounts.items() if a.number and a.measure.title}
    if not titled:
        return dict(amounts)
    measure = next(iter(titled.values())).measure
    may_be_fractions = is_whole(summed(a.number for a in titled.values() if a.number))
    if not may_be_fractions or (measure.kind == "fraction" and stated in (None, measure.basis)):
        return dict(amounts)
    if measure.basis == "mass" and not stated:
        raise input_error(
            f"The amounts are ambiguous: they may be in {measure.unit}, as {quoted(measure.title)} "
            "says, or be mole fractions.",
            'Say which, with basis = "mass" or "mole".',
        )
    return {**amounts, **{n: Amount(a.number, Measure(dry=measure.dry)) for n, a in titled.items()}}


def with_size_from_sum(amounts: Mapping[str, Amount], notices: list[str]) -> dict[str, Amount]:
    """Spreadsheets show 0.25 as 25 %, so a heading may mistake fractions for percentages."""
    major = {n: a for n, a in amounts.items() if a.number and not a.is_trace_unit}
    measures = {(a.measure.kind, a.measure.scale, a.measure.basis) for a in major.values()}
    if len(measures) != 1 or any(amount.number is None for amount in amounts.values()):
        return dict(amounts)
    (kind, scale, _), total = measures.pop(), summed(amount.size for amount in major.values())
    factor = 100 if scale == PERCENT else PERCENT
    is_complete = len(major) > 1 or len(amounts) == 1
    if kind != "fraction" or not scale or not is_complete or abs(total * factor - 1) > ROUNDING:
        return dict(amounts)
    meant = "1, so they were read as fractions" if scale == PERCENT else "100, so they are in %"
    notices.append(f"Despite their heading, the numbers sum to {meant}.")
    resized = {
        n: replace(a, measure=replace(a.measure, scale=scale * factor)) for n, a in major.items()
    }
    return {**amounts, **resized}


def check_points(stream: TableStream, lines: list[TableLine]) -> None:
    """Refuse a flow such as 1.250 that may mean 1250. Unlike fractions, flows have no sum check."""
    dotted = [line for line in lines if "." in stream.text(line)]
    has_whole = any(re.fullmatch("[1-9][0-9]*", stream.text(line)) for line in lines)
    if dotted and has_whole and not stream.points_are_decimal:
        raise input_error(
            f"In {stream.place(dotted[0])}, {quoted(stream.text(dotted[0]))} is ambiguous: the "
            "point may be a thousands mark.",
            "Export the table with no thousands marks, or with decimals on every flow.",
        )
