"""A stream's flow, temperature and pressure, as a case file would state them."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction

from impact_factors.casefile.reading.stream_tables.grids import is_numeric, unit_in
from impact_factors.casefile.reading.stream_tables.labels import condition_in
from impact_factors.casefile.reading.stream_tables.lines import TableLine
from impact_factors.casefile.reading.stream_tables.streams import TableStream
from impact_factors.casefile.reading.stream_tables.totals import Total
from impact_factors.casefile.schema.amounts import Amount, MolarMass, Shares, flows_by, summed
from impact_factors.chemistry.species import is_water
from impact_factors.errors import InputError
from impact_factors.quantities import exact_quantity

CONDITIONS = ("flow", "temperature", "pressure")


def state_of(stream: TableStream, lines: Iterable[TableLine]) -> dict[str, tuple[str, TableLine]]:
    """The temperature and pressure. One whose unit is in doubt is kept, to be refused if used."""
    found: dict[str, tuple[str, TableLine]] = {}
    for line in lines:
        text = stream.text(line)
        if line.role != "property" or unit_in(text) is None:
            continue
        if condition := condition_in(line.label):
            name, words = condition
            beside = (line.row.cells[column] for column in stream.table.sides)
            unit = stream.unit(line).strip("[]") or next(
                (c for c in beside if c not in line.label), ""
            )
            text = f"{text} {words or unit}".strip() if is_numeric(text) else text
            if name not in found or (is_valid(text, name) and not is_valid(found[name][0], name)):
                found[name] = text, line
    return found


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
        agreeing = (
            t for t in usable if t.measure.basis == first.basis and abs(t.size / whole - 1) < 0.01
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
