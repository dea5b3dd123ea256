"""One stream of a table as it is understood, with a record of all that was assumed or left out."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from impact_factors.case import AIR
from impact_factors.casefile.reading.components import is_air
from impact_factors.casefile.reading.stream_tables.cells import (
    amounts_in,
    check_points,
    with_size_from_sum,
    with_title_weighed,
)
from impact_factors.casefile.reading.stream_tables.conditions import flow_of, state_of
from impact_factors.casefile.reading.stream_tables.grids import is_below_detection, is_nothing
from impact_factors.casefile.reading.stream_tables.labels import component_in, measure_in_title
from impact_factors.casefile.reading.stream_tables.lines import TableLine
from impact_factors.casefile.reading.stream_tables.streams import TableStream
from impact_factors.casefile.reading.stream_tables.totals import (
    Total,
    check_flows,
    check_molar_mass,
    stated_molar_mass,
    totals_of,
    with_flows_as_fractions,
    with_unit_of_total,
)
from impact_factors.casefile.schema.amounts import Amount, Shares, in_words, is_whole, summed
from impact_factors.casefile.schema.measures import UNSTATED, Measure, measure_in, without_measure
from impact_factors.casefile.schema.moisture import wet_shares
from impact_factors.casefile.schema.values import fold
from impact_factors.chemistry.species import find_species, is_water, molar_mass_of
from impact_factors.errors import InputError
from impact_factors.input_errors import input_error, listed, quoted

# Simulators leave traces such as 1e-40. One that cannot be identified may be a little larger.
_TRACE, _UNIDENTIFIED_TRACE = Fraction(1, 10**12), Fraction(1, 10**9)


class UnknownLabelError(InputError):
    """A row among the components names no known compound. The wizard asks which it means."""

    label = ""


@dataclass(frozen=True)
class Hints:
    """What the case says about the table."""

    basis: str | None = None
    unit: str = ""
    components: Mapping[str, str] = field(default_factory=dict)  # by the table's label
    ignore: Sequence[str] = ()
    water: Amount | None = None
    own_components: Mapping[str, float] = field(default_factory=dict)  # molar masses, kg/mol
    is_named: Callable[[str], bool] = lambda name: False  # elsewhere in the case

    def component_in(self, label: str) -> str | None:
        for name in (*self.components, *self.own_components):
            if fold(name) in (fold(label), fold(without_measure(label))):
                return name
        return component_in(label)

    def molar_mass(self, label: str) -> Fraction:
        name = self.components.get(label, label)
        if is_air(name):
            return Fraction(sum(y * molar_mass_of(cas) for cas, y in AIR.items()))
        return Fraction(self.own_components.get(name) or molar_mass_of(name))


@dataclass(frozen=True)
class UnderstoodStream:
    shares: dict[str, float]
    basis: str  # of the shares
    has_basis: bool  # the table or the case states it
    conditions: dict[str, str]  # flow, temperature and pressure, where the table gives them
    notices: list[str]


def understand(stream: TableStream, hints: Hints, file: str) -> UnderstoodStream:
    ignored = set(map(fold, hints.ignore))
    lines = [x for x in stream.part.lines if not ignored & {fold(x.label), fold(x.name or x.label)}]
    kept = {line.row.number for line in lines}
    entries = [entry for entry in stream.entries if entry.line.row.number in kept]
    by_name = {entry.line.name: entry.line for entry in entries}
    notices: list[str] = []

    amounts = amounts_in(stream, entries, _stated_unit(hints.unit))
    if not amounts:
        raise input_error("Every component is ignored.", "Shorten the list under ignore.")
    amounts = with_title_weighed(amounts, hints.basis)
    totals = totals_of(stream, lines)
    amounts = with_unit_of_total(amounts, totals, entries[0].line.row.number, hints.basis)
    check_points(stream, [by_name[n] for n, a in amounts.items() if a.measure.kind == "flow"])
    traces = _traces(amounts, hints)
    amounts = {name: amount for name, amount in amounts.items() if name not in traces}
    for name in (name for name, amount in amounts.items() if amount.number != 0):
        _identify(name, stream.place(by_name[name]), hints)
    has_basis = _has_basis(stream, amounts, hints)
    is_complete = len(entries) == len(stream.entries)
    if is_complete:
        notices += check_flows(amounts, totals, hints.molar_mass)
    else:
        amounts = _without_the_ignored(stream, amounts, hints)
        notices.append("The other components were scaled up to replace those that are ignored.")

    stated = _with_stated_water(amounts, hints.water)
    mixed = with_flows_as_fractions(with_size_from_sum(stated, notices), totals, hints.molar_mass)
    shares = wet_shares(mixed, hints.basis, hints.molar_mass)
    notices += shares.notices
    by_mole = shares.on("mole", hints.molar_mass)
    molar_mass = _molar_mass(shares, hints)
    used = [*by_name.values(), *(total.line for total in totals)]
    if is_complete and hints.water is None:
        is_dry = any(a.measure.dry for a in mixed.values()) and not any(
            is_water(name) for name, y in by_mole.items() if y
        )
        if check := stated_molar_mass(stream, lines, totals, is_dry):
            other = None if has_basis else _molar_mass(replace(shares, basis="mass"), hints)
            notices += check_molar_mass(check, molar_mass, other, bool(hints.basis) or is_dry)
            used += check.lines
    notices += _check_sum(stream, amounts, totals) if is_complete else []

    state = state_of(stream, lines)
    flow = flow_of(stated, totals, shares, hints.molar_mass)
    used += (line for _, line in state.values())
    basis = hints.basis or shares.basis
    understood = in_words(_renamed(by_mole, hints), float(molar_mass))
    return UnderstoodStream(
        _renamed(shares.on(basis, hints.molar_mass), hints),
        basis,
        has_basis,
        ({"flow": flow} if flow else {}) | {name: text for name, (text, _) in state.items()},
        [
            f"{_source(stream, file, amounts, basis, has_basis)} {understood}",
            *notices,
            *_left_out(stream, used, traces, by_name),
        ],
    )


def _stated_unit(unit: str) -> Measure:
    measure = measure_in(unit)
    if unit and (without_measure(unit) or not measure.unit):
        cause = f"{quoted(unit)} is not a unit of a component's amount."
        raise input_error(cause, 'Use one such as "kmol/h", "kg/h" or "wt%".', "unit")
    return measure


def _traces(amounts: Mapping[str, Amount], hints: Hints) -> list[str]:
    whole = sum(a.size for a in amounts.values() if a.measure.kind in ("flow", None))
    traces = []
    for name, amount in amounts.items():
        share = amount.size / (whole or 1) if amount.measure.kind in ("flow", None) else amount.size
        if 0 < share < _UNIDENTIFIED_TRACE and not hints.is_named(name):
            try:
                find_species(hints.components.get(name, name))
                traces += [name] * (share < _TRACE)
            except InputError:
                traces.append(name)
    return traces


def _identify(name: str, place: str, hints: Hints) -> None:
    try:
        hints.molar_mass(name)
    except InputError as error:
        if name in hints.components:
            raise
        mistake, label = error.mistakes[0], quoted(name)
        guess = f"{mistake.remedy} " if mistake.remedy.startswith("Did you") else ""
        remedy = (
            f"{guess}Beside file, say which compound it stands for, with "
            f'components = {{ {label} = "NAME" }}, or leave it out, with ignore = [{label}].'
        )
        refusal = UnknownLabelError(
            replace(mistake, cause=f"In {place}, {mistake.cause}", remedy=remedy)
        )
        refusal.label = name
        raise refusal from None


def _has_basis(stream: TableStream, amounts: Mapping[str, Amount], hints: Hints) -> bool:
    """Amounts with no basis go by mole, unless something in the table casts doubt on that."""
    bare = [a for a in amounts.values() if a.number and not a.measure.basis]
    major = [a for a in amounts.values() if a.number and not a.is_trace_unit]
    if hints.basis or not any(amount in bare for amount in major):
        return True
    remedy = 'Say how they are meant, with basis = "mole" or "mass".'
    if any(amount.measure.kind == "flow" for amount in bare):
        raise input_error("The flows are ambiguous: they may be by mole or by mass.", remedy)
    texts = (c for x in stream.part.lines if x.role in ("title", "heading") for c in x.row.cells)
    for text in (stream.sheet, stream.table.title, *texts):
        says_mass = re.search(r"(?i)\bby (?:mass|weight)|(?:mass|weight) basis", text)
        measure = measure_in_title(text)
        if says_mass or (measure.kind, measure.basis) == ("fraction", "mass"):
            cause = (
                f"The amounts have no basis of their own, and {quoted(text)} makes it ambiguous."
            )
            raise input_error(cause, remedy)
    return False


def _without_the_ignored(
    stream: TableStream, amounts: Mapping[str, Amount], hints: Hints
) -> dict[str, Amount]:
    """The fractions, scaled to fill the share of the ignored rows. A wrong sum stays wrong."""
    try:
        every = amounts_in(stream, list(stream.entries), _stated_unit(hints.unit))
    except InputError:  # the ignored rows hold no amounts
        return dict(amounts)
    kinds = {a.measure.kind for a in amounts.values() if a.number}
    before, after = (
        summed(a.size for a in each.values() if a.measure.kind in kinds)
        for each in (every, amounts)
    )
    # The ignored rows may be no components at all, so that the rest is whole without them.
    were_extra = is_whole(after) and not is_whole(before)
    if (
        "flow" in kinds
        or not after
        or were_extra
        or any(a.number is None for a in amounts.values())
    ):
        return dict(amounts)
    return {n: replace(a, number=(a.number or 0) * before / after) for n, a in amounts.items()}


def _with_stated_water(amounts: Mapping[str, Amount], water: Amount | None) -> dict[str, Amount]:
    """The key `water` replaces the table's water, and makes the rest a dry analysis."""
    if water is None:
        return dict(amounts)
    if not water.measure.scale:
        water = replace(water, measure=replace(water.measure, kind="fraction", scale=Fraction(1)))
    dry = {
        name: replace(amount, measure=replace(amount.measure, dry=True))
        for name, amount in amounts.items()
        if not is_water(name)
    }
    measure = replace(water.measure, basis=water.measure.basis or "mole", dry=False)
    return dry | {next(filter(is_water, amounts), "H2O"): replace(water, measure=measure)}


def _molar_mass(shares: Shares, hints: Hints) -> Fraction:
    by_mole = shares.on("mole", hints.molar_mass)
    return sum((y * hints.molar_mass(name) for name, y in by_mole.items() if y), Fraction(0))


def _check_sum(
    stream: TableStream, amounts: Mapping[str, Amount], totals: list[Total]
) -> list[str]:
    """A notice if a total of the fractions is neither 1 nor 100, as their own sum has to be."""
    if any(amount.measure.kind == "flow" for amount in amounts.values()):
        return []
    last = stream.entries[-1].line.row.number
    return [
        f"{quoted(total.line.label)} is {stream.text(total.line)}, which is not the sum."
        for total in totals
        if total.amount.measure.kind in ("fraction", None) and total.line.row.number == last + 1
        if not is_whole(total.amount.size)
    ]


def _renamed(shares: Mapping[str, Fraction], hints: Hints) -> dict[str, float]:
    """Several labels may stand for one compound, as when heavy ends are lumped."""
    summed: dict[str, Fraction] = {}
    for label, share in shares.items():
        name = hints.components.get(label, label)
        summed[name] = summed.get(name, Fraction(0)) + share
    return {name: float(share) for name, share in summed.items() if share}


def _source(
    stream: TableStream, file: str, amounts: Mapping[str, Amount], basis: str, has_basis: bool
) -> str:
    measures = [amount.measure for amount in amounts.values() if amount.number]
    forms = (f"{m.basis or basis} {'flows' if m.kind == 'flow' else 'fractions'}" for m in measures)
    name = f"stream {quoted(stream.name)} of " if stream.name else ""
    doubt = "" if has_basis else ' The table does not say so; else set basis = "mass".'
    return f"Read {name}{file}, as {listed(dict.fromkeys(forms), 'and')}.{doubt}"


def _heads(stream: TableStream, line: TableLine) -> bool:
    text = stream.text(line)
    says = (
        text in stream.name
        or text.startswith(stream.name or text)
        or measure_in(text) != UNSTATED
        or not without_measure(text)
    )
    return line.role == "heading" and says


def _left_out(
    stream: TableStream, used: list[TableLine], traces: list[str], by_name: Mapping[str, TableLine]
) -> list[str]:
    """Every row that has something in the stream's column, and was not used."""
    numbers = {(line.row.number, line.label) for line in used}
    # A component that is listed again in another full list has been read.
    part = stream.part
    lists = (each for each in part.lists.values() if not part.is_excerpt(each))
    again = (entry.line for each in lists for entry in each if entry.line.name in by_name)
    numbers |= {(line.row.number, line.label) for line in again}
    passed = [
        line.label or stream.place(line)
        for line in stream.part.lines
        if not is_nothing(stream.text(line)) and not _heads(stream, line)
        if (line.row.number, line.label) not in numbers
    ]
    passed += stream.part.phases
    undetected = [name for name, line in by_name.items() if is_below_detection(stream.text(line))]
    groups = {"Dropped as traces": traces, "Taken as zero": undetected, "Passed over": passed}
    return [
        f"{title}: {listed(map(quoted, dict.fromkeys(labels)), 'and')}."
        for title, labels in groups.items()
        if labels
    ]
