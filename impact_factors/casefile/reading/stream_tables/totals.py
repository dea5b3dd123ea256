"""A stream's totals and molar mass: what they add to its amounts, and whether they agree."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from impact_factors.casefile.reading.stream_tables.cells import number_in
from impact_factors.casefile.reading.stream_tables.labels import is_molar_mass
from impact_factors.casefile.reading.stream_tables.lines import TableLine
from impact_factors.casefile.reading.stream_tables.streams import TableStream
from impact_factors.casefile.schema.amounts import (
    ROUNDING,
    Amount,
    MolarMass,
    flows_by,
    is_whole,
    summed,
)
from impact_factors.casefile.schema.measures import Measure
from impact_factors.chemistry.species import is_water
from impact_factors.errors import InputError
from impact_factors.input_errors import input_error, listed, quoted
from impact_factors.quantities import split_number

# Standard volumes and the molar masses of lumps differ a little between programs.
GROSS = Fraction(1, 10)


@dataclass(frozen=True)
class Total:
    line: TableLine
    amount: Amount
    rounding: Fraction  # half of its last digit, as a share of it

    @property
    def is_partial(self) -> bool:
        return self.line.label.lower().startswith("sub")

    @property
    def is_flow(self) -> bool:
        measure = self.amount.measure
        return measure.kind == "flow" and bool(measure.scale)


def totals_of(stream: TableStream, lines: Iterable[TableLine]) -> list[Total]:
    """A total with no unit has that of the component just above it."""
    headings = {line.row.number: (line, each) for line, each in stream.entries}
    totals = []
    for line in (line for line in lines if line.role == "total"):
        with suppress(InputError):
            number, in_cell = number_in(stream.text(line))
            measure = in_cell.within(stream.own_measure(line))
            if not measure.unit and (above := headings.get(line.row.number - 1)):
                heading = above[1][stream.column]
                measure = measure.within(heading if heading.unit else stream.measure)
            if number > 0:
                totals.append(Total(line, Amount(number, measure), _rounding(stream.text(line))))
    return totals


def _rounding(text: str) -> Fraction:
    try:
        number = Decimal(text.split()[0])
        return Fraction(10) ** int(number.as_tuple().exponent) / 2 / abs(Fraction(number))
    except (InvalidOperation, ValueError, OverflowError):
        return Fraction(0)


def with_unit_of_total(
    amounts: Mapping[str, Amount], totals: list[Total], first_row: int, stated: str | None
) -> dict[str, Amount]:
    """Bare numbers that add up to a total flow are flows in its unit."""
    if any(a.measure.unit or a.number is None for a in amounts.values() if a.number != 0):
        return dict(amounts)
    whole = summed(amount.size for amount in amounts.values())
    fitting = [
        total
        for total in totals
        if total.amount.measure.kind == "flow" and total.amount.measure.basis
        if abs(whole / (total.amount.number or 1) - 1) <= ROUNDING
        if all(a.measure.basis in (None, total.amount.measure.basis) for a in amounts.values())
    ]
    if is_whole(whole):
        for total in fitting:
            heads_them = total.line.row.number == first_row - 1
            if heads_them and total.amount.measure.basis == "mass" and not stated:
                raise input_error(
                    f"The amounts below {quoted(total.line.label)} are ambiguous: they may be "
                    "mass flows or mole fractions.",
                    'Say which, with basis = "mass" or "mole".',
                )
        return dict(amounts)
    if len({total.amount.measure.basis for total in fitting}) != 1:
        return dict(amounts)
    return {name: replace(a, measure=fitting[0].amount.measure) for name, a in amounts.items()}


def with_flows_as_fractions(
    amounts: Mapping[str, Amount], totals: list[Total], molar_mass: MolarMass
) -> dict[str, Amount]:
    """Flows among fractions, as shares of the stream's total flow if the table has it."""
    flows = {n: a for n, a in amounts.items() if a.number and a.measure.kind == "flow"}
    shares = [a for n, a in amounts.items() if a.number and n not in flows and not a.is_trace_unit]
    if not flows or not shares or not all(flow.measure.scale for flow in flows.values()):
        return dict(amounts)
    basis = shares[0].measure.basis or "mole"
    usable = [total.amount for total in totals if total.is_flow and not total.is_partial]
    if not usable:
        return dict(amounts)
    total = min(usable, key=lambda t: (t.measure.basis != basis, t.measure.dry is None))
    sizes = flows_by(total.measure.basis, flows, molar_mass)
    water = sum(size for name, size in sizes.items() if is_water(name))
    if water and total.measure.dry is None and shares[0].measure.dry:
        raise input_error(
            "The total flow is ambiguous: it may be of the dry gas or of the wet gas.",
            'Add "dry" or "wet" to its label, or give the share of water with water = "10 %".',
        )
    whole = total.size + (water if total.measure.dry else 0)
    measure = Measure("fraction", total.measure.basis, Fraction(1), dry=False)
    return {**amounts, **{name: Amount(size / whole, measure) for name, size in sizes.items()}}


def check_flows(
    amounts: Mapping[str, Amount], totals: list[Total], molar_mass: MolarMass
) -> list[str]:
    """Refuse components that do not add up to the total flow. Returns notices of lesser gaps."""
    flows = {name: a for name, a in amounts.items() if a.number and a.measure.kind == "flow"}
    if not flows or any(
        a.number and not a.is_trace_unit for n, a in amounts.items() if n not in flows
    ):
        return []
    notices = []
    for total in (total for total in totals if not total.is_partial):
        measure = total.amount.measure
        alike = all(_unit(flow.measure) == _unit(measure) for flow in flows.values())
        if not alike and not (total.is_flow and all(flow.measure.scale for flow in flows.values())):
            continue
        sizes = flows_by(measure.basis, flows, molar_mass)
        wet, dry = sum(sizes.values()), sum(x for name, x in sizes.items() if not is_water(name))
        sums = {True: [dry], False: [wet], None: [wet, dry]}[measure.dry]
        found = min(sums, key=lambda whole: abs(whole - total.amount.size))
        gap = abs(found / total.amount.size - 1) - total.rounding
        if gap <= ROUNDING:
            continue
        row = quoted(total.line.label) if total.line.label else "the row with no name"
        cause = (
            f"The components sum to {float(found / (measure.scale or 1)):.6g} {measure.unit}, but "
            f"{row} is {float(total.amount.number or 0):.6g}."
        )
        if alike or gap > GROSS:
            raise input_error(cause, f"Look for a missing component; or {_ignoring(total.line)}")
        notices.append(cause)
    return notices


def _unit(measure: Measure) -> object:
    return measure.kind, measure.basis, measure.scale or measure.unit.lower()


def _ignoring(line: TableLine) -> str:
    return f"if the row is wrong, add ignore = [{quoted(line.label)}]."


@dataclass(frozen=True)
class StatedMolarMass:
    value: Fraction  # kg/mol
    rounding: Fraction
    lines: list[TableLine]

    def gap(self, molar_mass: Fraction) -> Fraction:
        return abs(molar_mass / self.value - 1) - self.rounding


def stated_molar_mass(
    stream: TableStream, lines: Iterable[TableLine], totals: list[Total], is_dry: bool
) -> StatedMolarMass | None:
    """From its own row, or else as the total mass flow over the total molar flow."""
    for line in lines:
        if is_molar_mass(line.label) and bool(line.measure.dry) <= is_dry:
            with suppress(InputError):
                number, _ = split_number(stream.text(line))
                if number > 0:
                    value = number if number < 1 else number / 1000
                    return StatedMolarMass(value, _rounding(stream.text(line)), [line])
    flows = [t for t in totals if t.is_flow and bool(t.amount.measure.dry) <= is_dry]
    for mass in (total for total in flows if total.amount.measure.basis == "mass"):
        for moles in (total for total in flows if total.amount.measure.basis == "mole"):
            if bool(mass.amount.measure.dry) == bool(moles.amount.measure.dry):
                value = mass.amount.size / moles.amount.size
                rounding = mass.rounding + moles.rounding
                return StatedMolarMass(value, rounding, [moles.line, mass.line])
    return None


def check_molar_mass(
    stated: StatedMolarMass, found: Fraction, if_by_mass: Fraction | None, is_settled: bool
) -> list[str]:
    """`if_by_mass` is the molar mass by the other basis, where the table gives no basis."""
    gap = stated.gap(found)
    if gap <= ROUNDING:
        return []
    rows = listed((quoted(line.label) for line in stated.lines), "and")
    cause = (
        f"The composition has a molar mass of {float(1000 * found):.4g} kg/kmol, but by {rows} "
        f"it is {float(1000 * stated.value):.4g}."
    )
    if if_by_mass and stated.gap(if_by_mass) <= ROUNDING and gap > 2 * ROUNDING:
        remedy = 'It would fit by mass. Say which it is, with basis = "mass" or "mole".'
        raise input_error(cause, remedy)
    if gap > GROSS and not is_settled:
        raise input_error(
            cause, f"Check the components and units; or {_ignoring(stated.lines[-1])}"
        )
    return [f"{cause} Check the table."]
