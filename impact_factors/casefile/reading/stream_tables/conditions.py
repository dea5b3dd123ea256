"""A stream's flow, temperature and pressure, as a case file would state them."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction

from impact_factors.casefile.reading.stream_tables.grids import is_numeric, unit_in
from impact_factors.casefile.reading.stream_tables.labels import condition_in, is_no_state
from impact_factors.casefile.reading.stream_tables.lines import TableLine
from impact_factors.casefile.reading.stream_tables.streams import TableStream
from impact_factors.casefile.reading.stream_tables.totals import Total
from impact_factors.casefile.schema.amounts import Amount, MolarMass, Shares, flows_by, summed
from impact_factors.chemistry.species import is_water
from impact_factors.errors import InputError
from impact_factors.quantities import exact_quantity

CONDITIONS = ("flow", "temperature", "pressure")
_REFERENCE = re.compile(r"(?i)gauge|g|abs\.?|absolute|a")
_GAUGE_NOTE = re.compile(
    r"(?i)\bpressures?:? (?:(?:are|is|in|as|given|stated|shown|quoted) )*"
    r"(?:gauge|(?:bar|psi|[km]pa) ?\(?g)\b|\b(?:all|are) gauge pressures"
)


def state_of(stream: TableStream, lines: Iterable[TableLine]) -> dict[str, tuple[str, TableLine]]:
    """The temperature and pressure. One whose unit is in doubt is kept, to be refused if used."""
    found: dict[str, tuple[str, TableLine]] = {}
    for line in lines:
        text = stream.text(line)
        if line.role != "property" or unit_in(text) is None:
            continue
        if condition := condition_in(line.label):
            name, words = condition
            if is_no_state(words):
                continue
            reference, words = (words, "") if _REFERENCE.fullmatch(words) else ("", words)
            if is_numeric(text):
                text = f"{text} {words or _unit_beside(stream, line, name)}".strip()
            if name == "pressure":
                text = _with_reference(text, reference or _noted_reference(stream))
            if name not in found or (is_valid(text, name) and not is_valid(found[name][0], name)):
                found[name] = text, line
    return found


def _unit_beside(stream: TableStream, line: TableLine, name: str) -> str:
    """In the column of units, or else in one that holds no stream, such as that of molar masses."""
    cells = line.row.cells
    spare = {cells[column].strip("[]") for column in stream.table.spare}
    units = [c for c in spare if c and unit_in(c) is None and is_valid(f"1 {c}", name)]
    beside = (cells[column] for column in stream.table.sides)
    return (
        stream.unit(line).strip("[]")
        or next((cell for cell in beside if cell not in line.label), "")
        or (units[0] if len(units) == 1 and not stream.table.units else "")
    )


def _noted_reference(stream: TableStream) -> str:
    """A note such as "All pressures are gauge" holds for the whole table."""
    cells = (cell for row in stream.table.rows for cell in row.cells)
    # "Pressure in barg" labels one row, and says nothing of the others.
    notes = (cell for cell in cells if re.search(r"(?i)pressures|^notes?\b|\ball\b", cell))
    texts = (stream.table.title, *notes)
    return "gauge" if any(map(_GAUGE_NOTE.search, texts)) else ""


def _with_reference(text: str, reference: str) -> str:
    """A unit that itself says gauge or absolute takes no second ending, and stays as it is."""
    marked = f"{text} {'gauge' if reference.lower().startswith('g') else 'abs'}"
    return marked if reference and is_valid(marked, "pressure") else text


def is_valid(text: str, name: str) -> bool:
    with suppress(InputError):
        return bool(exact_quantity(text, name))
    return False


def flow_of(
    amounts: Mapping[str, Amount], totals: list[Total], shares: Shares, molar_mass: MolarMass
) -> str | None:
    """The table's total flow, or else the sum of the components' flows."""
    wet = [name for name, share in shares.by_name.items() if share and is_water(name)]
    is_dry = any(amount.measure.dry for amount in amounts.values() if amount.number)
    flows = {n: a for n, a in amounts.items() if a.number and a.measure.kind == "flow"}
    all_flows = all(n in flows or a.is_trace_unit for n, a in amounts.items() if a.number != 0)
    usable = [t.amount for t in totals if t.is_flow and not t.is_partial]
    if all_flows and flows and all(flow.measure.scale for flow in flows.values()):
        first = next(iter(flows.values())).measure
        by_basis = shares.on(first.basis or "mole", molar_mass)
        whole = summed(flows_by(first.basis, flows, molar_mass).values())
        whole /= summed(by_basis[name] for name in flows)  # traces in ppm add a little
        moisture = whole * summed(by_basis[name] for name in wet)
        agreeing = (
            t
            for t in usable
            if t.measure.basis == first.basis and abs(t.size / whole - 1) < 0.01
            # With little water, the total of the dry gas is as close as rounding would be.
            if not (wet and t.measure.dry) and not whole / 2000 < moisture / 2 < whole - t.size
        )
        total = next(agreeing, Amount(whole / (first.scale or 1), first))
        return _as_text(total.number or Fraction(0), total)
    # Standard volumes depend on a reference state that tables seldom give, so they come last.
    usable.sort(
        key=lambda t: (bool(t.measure.dry), any(u in t.measure.unit.lower() for u in ("sm", "scf")))
    )
    for total in usable:
        number = total.number or Fraction(0)
        if wet and total.measure.dry:
            water = shares.on(total.measure.basis or "mole", molar_mass)[wet[0]]
            return _as_text(number / (1 - water), total) if water < 1 else None
        # Beside a dry analysis, an unmarked total may be of the dry gas or of the wet gas.
        if not (is_dry and (total.measure.dry is None if wet else total.measure.dry is False)):
            return _as_text(number, total)
    return None


def _as_text(number: Fraction, total: Amount) -> str:
    text = f"{float(number):.12g} {total.measure.unit}"
    if is_valid(text, "flow"):
        return text
    hourly = float(number * (total.measure.scale or 1) * 3600)
    return (
        f"{hourly:.12g} kg/h" if total.measure.basis == "mass" else f"{hourly / 1000:.12g} kmol/h"
    )
