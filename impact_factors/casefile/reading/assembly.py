"""The second pass over a case: from values that each make sense to a Case that does."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from impact_factors.case import (
    Case,
    Constants,
    ExitGas,
    Objective,
    Range,
    Separation,
    Species,
    StatedFeed,
    StatedLimit,
    StatedReactor,
)
from impact_factors.casefile.reading.checks import check_chemistry, check_structure
from impact_factors.casefile.reading.chemistry import build_reactions, mole_fractions
from impact_factors.casefile.reading.components import Components, too_many
from impact_factors.casefile.reading.kinetics import kinetic_parts
from impact_factors.casefile.reading.money import check_money
from impact_factors.casefile.reading.practice import apply_defaults
from impact_factors.casefile.reading.sections import FileTable, Reading
from impact_factors.casefile.schema.keys import PURGE_ENDS, SECTIONS
from impact_factors.casefile.schema.mixtures import MOST_COMPONENTS, names_in
from impact_factors.casefile.schema.values import FlowRange, Ranged
from impact_factors.economics import Cost
from impact_factors.input_errors import collecting, input_error, quoted

UNNAMED = "Unnamed case"


def assemble(reading: Reading) -> Case | None:
    """The case, or None once all of its mistakes are in `reading`."""
    components = Components(reading)
    apply_defaults(reading)
    _complete_ranges(reading)
    check_structure(reading)
    check_money(reading)
    compositions = [_composition(feed, components, reading) for feed in reading.all("feed")]
    has_reactor = bool(reading.all("reactor"))
    reactions = build_reactions(reading.one("reactor"), components, reading) if has_reactor else ()
    top = reading.one("").values
    named = (components.label_among(name, None) for name in names_in(top.get("product", ())))
    products = tuple(dict.fromkeys(filter(None, named)))

    labels = None
    if compositions and all(compositions) and reactions is not None:
        fed = [label for composition in compositions for label in composition or ()]
        labels = list(dict.fromkeys([*fed, *(c for r in reactions for c in r.stoichiometry)]))
        if len(labels) > MOST_COMPONENTS:
            reading.wrong("feed", *too_many(len(labels)))
        check_chemistry(reading, fed, reactions, products)
    _relabel(reading, components, labels)
    constants = _constants(reading, components, labels)
    species = components.labelled(labels or ())
    kinetic = kinetic_parts(reading, reactions, species)
    feeds = _feeds(reading, compositions, components)
    limits = tuple(_limit(entry, reading) for entry in reading.all("limit") if entry.sound)
    if reading.mistakes:
        return None

    reactor: dict[str, Any] = {**reading.one("reactor").values, "reactions": reactions, **kinetic}
    exit_gas = reading.one("exit_gas").values
    exit_gas.setdefault("use", "fuel" if reading.all("recycle") else "product")
    parts: dict[str, Any] = {
        "name": top.get("name") or UNNAMED,
        "description": top.get("description", ""),
        "practice": top.get("practice", Case.practice),
        "products": products,
        "species": tuple(
            replace(one, constants=constants.get(label, Constants()))
            for label, one in species.items()
        ),
        "feeds": feeds,
        "reactor": StatedReactor(**reactor) if has_reactor else None,
        "separations": tuple(Separation(**entry.values) for entry in reading.all("separation")),
        "exit_gas": ExitGas(**exit_gas),
        "objective": _objective(reading.one("objective"), [species[label] for label in products]),
        "limits": limits,
        "costs": {entry.label: Cost(**entry.values) for entry in reading.all("cost")},
        "choices": reading.one("choices").values,
    }
    for field in fields(Case):  # the tables of plain values
        section = SECTIONS.get(field.name)
        if field.name not in parts and section and section.target and reading.all(field.name):
            parts[field.name] = section.target(**reading.one(field.name).values)
    return Case(**parts)


def _complete_ranges(reading: Reading) -> None:
    """An end that a range leaves out keeps its default, unless the stated end lies beyond it."""
    for section in SECTIONS.values():
        for key in section.keys:
            is_purge = key.name == "purge_fraction"
            default = PURGE_ENDS if is_purge else section.default(key)
            for entry in reading.all(section.name):
                stated = entry.values.get(key.name)
                if not isinstance(stated, Range) or not isinstance(default, Range):
                    continue
                low = default.min if stated.min is None else stated.min
                high = default.max if stated.max is None else stated.max
                whole = Range(low, high)
                if whole.low > whole.high:
                    whole = Range.at(stated.high if stated.min is None else stated.low)
                if whole != stated and (is_purge or whole.is_fixed):
                    assert isinstance(key.value, Ranged)
                    notice = f"With one end left out, it was taken as {key.value.show(whole)}."
                    reading.notices.append(f"{entry.at(key.name)}: {notice}")
                entry.values[key.name] = whole


def _composition(
    feed: FileTable, components: Components, reading: Reading
) -> dict[str, float] | None:
    if mixture := feed.values.get("composition"):
        if mixture.notice:
            reading.notices.append(f"{feed.at('composition')}: {mixture.notice}")
        with collecting(reading.mistakes, feed.at("composition")):
            basis = feed.values.get("basis", mixture.basis or "mole")
            if mixture.basis not in (None, basis):
                cause = f'The shares are by {mixture.basis}, but the feed says basis = "{basis}".'
                raise input_error(cause, "Delete or correct the basis.")
            return mole_fractions(mixture, basis, components)
    return None


def _feeds(
    reading: Reading, compositions: list[dict[str, float] | None], components: Components
) -> tuple[StatedFeed, ...]:
    feeds: list[StatedFeed] = []
    names = set()
    for number, (entry, composition) in enumerate(
        zip(reading.all("feed"), compositions, strict=True), 1
    ):
        values = {key: value for key, value in entry.values.items() if key != "basis"}
        name = values.get("name") or f"feed {number}"
        if name in names:
            cause = f"Two feeds are called {quoted(name)}."
            reading.wrong(entry.at("name"), cause, "Give each its own name.")
        names.add(name)
        if not composition or "flow" not in values:
            continue
        species = components.labelled(composition)
        molar_mass = sum(y * species[label].molar_mass for label, y in composition.items())
        flow = Range(values["flow"].min.molar(molar_mass), values["flow"].max.molar(molar_mass))
        _check_order(flow, entry.at("flow"), reading)
        if entry.sound and "pressure" in values:
            values.update(name=name, flow=flow, composition=composition)
            T = values.setdefault("temperature", None)
            feeds.append(StatedFeed(**values))
            if isinstance(feeds[-1].preheat, float) and feeds[-1].preheat < (T or 0.0):
                cause = "This is below the temperature at which the feed arrives."
                reading.wrong(entry.at("preheat"), cause, "Raise or delete it.")
    return tuple(feeds)


def _check_order(flow: Range, path: str, reading: Reading) -> None:
    if flow.low > flow.high:
        reading.wrong(path, "min is above max.", "Swap or correct them.")


def _relabel(reading: Reading, components: Components, present: list[str] | None) -> None:
    """Put labels for the names in recoveries, limits and binary parameters."""
    for section, key in (("separation", "recovery"), ("limit", "mole_fraction")):
        for entry in reading.all(section):
            if key in entry.values:
                entry.values[key] = _by_label(
                    entry.values[key], entry.at(key), components, present, reading
                )
    thermo = reading.one("thermo").values
    pairs: dict[frozenset[str], tuple[str, str, float]] = {}
    for index, (*names, value) in enumerate(thermo.get("kij", ())):
        with collecting(reading.mistakes, f"thermo.kij.{index}"):
            first, second = (components.label_among(name, present) or name for name in names)
            if first == second or frozenset((first, second)) in pairs:
                raise input_error(
                    "This pair is repeated, or is one component.", "Give each pair once."
                )
            pairs[frozenset((first, second))] = (first, second, value)
    thermo["kij"] = tuple(pairs.values())


def _by_label(
    by_name: Mapping[str, Any],
    path: str,
    components: Components,
    present: list[str] | None,
    reading: Reading,
) -> dict[str, Any]:
    values = {}
    for name, value in by_name.items():
        with collecting(reading.mistakes, f"{path}.{name}"):
            label = components.label_among(name, present) or name
            if label in values:
                raise input_error(f"{label} is given twice, under two names.", "Keep one.")
            values[label] = value
    return values


def _constants(
    reading: Reading, components: Components, present: list[str] | None
) -> dict[str, Constants]:
    by_name = {entry.label: Constants(**entry.values) for entry in reading.all("component")}
    return _by_label(by_name, "component", components, present, reading)


def _limit(entry: FileTable, reading: Reading) -> StatedLimit:
    values = dict(entry.values, at=entry.values.get("at", "").lower())
    flow = values.pop("flow", FlowRange())
    for name, by_mass in (("flow", False), ("mass_flow", True)):
        ends = (e.value if e and e.by_mass == by_mass else None for e in (flow.min, flow.max))
        values[name] = Range(*ends)
        _check_order(values[name], entry.at("flow"), reading)
    return StatedLimit(**values)


def _objective(entry: FileTable, products: list[Species]) -> Objective:
    values: dict[str, Any] = {"goal": "specific_work" if products else "net_work"} | entry.values
    if products and "minimum_production" in values:
        values["minimum_production"] = values["minimum_production"].mass(products[0].molar_mass)
    return Objective(**values)
