"""The second pass over a process case: check its keys against each other, and build the Case."""

from typing import Any

from impact_factors.case import (
    Case,
    ExitGas,
    Range,
    Separation,
    StatedFeed,
    StatedLimit,
    StatedReactor,
)
from impact_factors.casefile.reading.checks import check_chemistry, check_structure
from impact_factors.casefile.reading.chemistry import build_reactions, mole_fractions
from impact_factors.casefile.reading.components import Components, too_many
from impact_factors.casefile.reading.kinetics import kinetic_parts
from impact_factors.casefile.reading.sections import FileTable, Reading
from impact_factors.casefile.reading.shared_tables import SharedTables
from impact_factors.casefile.schema.mixtures import MOST_COMPONENTS
from impact_factors.casefile.schema.values import FlowRange
from impact_factors.input_errors import collecting, quoted


def assemble(reading: Reading) -> Case | None:
    """The case, or None once all of its mistakes are in `reading`."""
    components = Components(reading)
    shared = SharedTables(reading, components)
    check_structure(reading)
    shared.check()
    compositions = [_composition(feed, components, reading) for feed in reading.all("feed")]
    has_reactor = bool(reading.all("reactor"))
    reactions = build_reactions(reading.one("reactor"), components, reading) if has_reactor else ()
    labels = None
    if compositions and all(compositions) and reactions is not None:
        fed = [label for composition in compositions for label in composition or ()]
        labels = list(dict.fromkeys([*fed, *(c for r in reactions for c in r.stoichiometry)]))
        if len(labels) > MOST_COMPONENTS:
            reading.wrong("feed", *too_many(len(labels)))
        check_chemistry(reading, fed, reactions, shared.products)
    _relabel(reading, components, labels)
    species = shared.resolve_species(labels)
    kinetic = kinetic_parts(reading, reactions, species)
    feeds = _feeds(reading, compositions, components)
    limits = tuple(_limit(entry, reading) for entry in reading.all("limit") if entry.sound)
    if reading.mistakes:
        return None

    reactor: dict[str, Any] = {**reading.one("reactor").values, "reactions": reactions, **kinetic}
    exit_gas = reading.one("exit_gas").values
    exit_gas.setdefault("use", "fuel" if reading.all("recycle") else "product")
    return shared.build_case(
        species,
        feeds=feeds,
        reactor=StatedReactor(**reactor) if has_reactor else None,
        separations=tuple(Separation(**entry.values) for entry in reading.all("separation")),
        exit_gas=ExitGas(**exit_gas),
        limits=limits,
        choices=reading.one("choices").values,
    )


def _composition(
    feed: FileTable, components: Components, reading: Reading
) -> dict[str, float] | None:
    fractions, notices = None, list[str]()
    if mixture := feed.values.get("composition"):
        with collecting(reading.mistakes, feed.at("composition")):
            fractions = mole_fractions(mixture, feed.values.get("basis"), components, notices)
    reading.notices += (f"{feed.at('composition')}: {notice}" for notice in notices)
    return fractions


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
    """Replace the component names in recoveries and limits with their labels."""
    for section, key in (("separation", "recovery"), ("limit", "mole_fraction")):
        for entry in reading.all(section):
            if key in entry.values:
                entry.values[key] = components.by_label(entry.values[key], entry.at(key), present)


def _limit(entry: FileTable, reading: Reading) -> StatedLimit:
    values = dict(entry.values, at=entry.values.get("at", "").lower())
    flow = values.pop("flow", FlowRange())
    for name, by_mass in (("flow", False), ("mass_flow", True)):
        ends = (e.value if e and e.by_mass == by_mass else None for e in (flow.min, flow.max))
        values[name] = Range(*ends)
        _check_order(values[name], entry.at("flow"), reading)
    return StatedLimit(**values)
