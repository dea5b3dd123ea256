"""A case file that states its own flowsheet: a superstructure file.

Its components and choices are read here, and the tables that any case has by `shared_tables`. Its
units, routes, logic and limits are kept as typed, for `synthesis.inputs.superstructure_file`, which
knows the unit models.
"""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from impact_factors.case import Case, StatedFlowsheet
from impact_factors.casefile.reading.components import Components, constituents, too_many
from impact_factors.casefile.reading.edits import Edit
from impact_factors.casefile.reading.sections import MISSING, Reading, read_sections
from impact_factors.casefile.reading.shared_tables import SharedTables
from impact_factors.casefile.reading.stream_tables.feeds import inline_feeds
from impact_factors.casefile.reading.stream_tables.measurements import inline_measurements
from impact_factors.casefile.schema.mixtures import MOST_COMPONENTS, ComponentName
from impact_factors.casefile.schema.values import Choice, ListOf, fold
from impact_factors.errors import Mistake
from impact_factors.input_errors import closest, collecting, input_error, quoted, suggestion

OWN_KEYS = (
    "components",
    "routes",
    "logic",
    "alternatives",
    "unit",
    "limit",
    "measurement",
    "choices",
)
# Keys of a process case that a superstructure file may not have, each with an example of the key
# that replaces it.
REPLACED = {
    "feed": "unit.NAME.flow",
    "reactor": "unit.NAME.inlet.pressure",
    "separation": "unit.NAME.inlet.temperature",
    "recycle": "unit.NAME.fraction, of a splitter",
    "exit_gas": "unit.NAME.inlet.pressure, of an outlet",
    "steam": "unit.NAME.inlet.pressure, of a steam turbine",
    "gas_turbine": "unit.NAME.maximum_temperature, of a combustor",
    "equipment.avoid_metal_dusting": "unit.NAME.inlet.temperature",
    "equipment.limit_discharge": "unit.NAME.maximum_temperature",
    "equipment.cold_approach": "unit.NAME.approach",
    "equipment.maximum_expander_water": "unit.NAME.maximum_liquid",
}
FOR_REACTORS = ("kinetics", "bed")  # tables of defaults for every kinetic reactor unit
MOST_CHOICES = 30  # of choices with several values, since each is an axis of a truth table


def states_flowsheet(data: dict[str, Any]) -> bool:
    """Whether this is a superstructure file. In a case with a feed, `unit` is an unknown key."""
    keys = set(map(fold, data))
    return "routes" in keys or ("unit" in keys and "feed" not in keys)


def inline_unit_tables(
    data: dict[str, Any], folder: Path, mistakes: list[Mistake], notices: list[str]
) -> list[Edit]:
    """As `inline_tables`, for the feeds among the units and for the measurements."""
    units: Any = next((item for key, item in data.items() if fold(key) == "unit"), {})
    stated: dict[str, dict[str, Any]] = {}
    feeds = {}
    for name, unit in units.items() if isinstance(units, dict) else ():
        if isinstance(unit, dict):
            own = {fold(key): item for key, item in unit.items()}
            # What a unit inherits through `like` is stated, and the table does not replace it.
            stated[name] = stated.get(str(own.get("like")), {}) | own
            if "composition" in own:
                feeds[f"unit.{name}"] = stated[name] | {"name": own.get("name", name)}
    edits = inline_feeds(feeds, data, folder, mistakes, notices)
    return edits + inline_measurements(data, folder, mistakes, notices)


def read_flowsheet_case(
    data: dict[str, Any], locate: Callable[[list[Mistake]], list[Mistake]]
) -> tuple[Reading, Case | None]:
    """The case is None if the reading holds a mistake. `locate` adds lines to later mistakes."""
    own, common, mistakes = _partition(data)
    names = _component_names(own, mistakes)
    alternatives = _alternatives(own.pop("alternatives", {}), mistakes)
    choices = _choices(own.pop("choices", {}), alternatives, mistakes)

    reading = read_sections(common, without=("feed", "exit_gas"))
    reading.mistakes[:0] = mistakes
    for name in FOR_REACTORS:  # each reactor reads them again, with its own changes
        reading.entries.pop(name, None)
    reading.one("").values.setdefault("practice", "textbook")

    components = Components(reading, declared=names)
    shared = SharedTables(reading, components)
    shared.check()
    labels = _labels(names, components, reading)
    if labels is not None and not set(shared.products) <= set(labels):
        reading.wrong("product", "This is not among the components.", "Add it to them.")
    species = shared.resolve_species(labels)
    if reading.mistakes:
        return reading, None
    for_reactors = tuple(item for key, item in common.items() if fold(key) in FOR_REACTORS)
    flowsheet = StatedFlowsheet(own, alternatives, locate, for_reactors)
    return reading, shared.build_case(species, choices=choices, flowsheet=flowsheet)


def _component_names(own: dict[str, Any], mistakes: list[Mistake]) -> tuple[str, ...]:
    """Take the `components` list out of `own`. Empty if it is missing or malformed."""
    with collecting(mistakes, "components"):
        if "components" not in own:
            raise input_error(
                MISSING, 'List them at the top, as in components = ["N2", "H2", "NH3"].'
            )
        return ListOf(ComponentName(), MOST_COMPONENTS).read(own.pop("components"))
    return ()


def _labels(names: tuple[str, ...], components: Components, reading: Reading) -> list[str] | None:
    """The labels of the listed components, with air expanded. None after a mistake in the list."""
    with collecting(reading.mistakes, "components"):
        if found := constituents(names, components):
            labels = list(dict.fromkeys(s.label for parts in found.values() for s, _ in parts))
            if len(labels) > MOST_COMPONENTS:
                raise input_error(*too_many(len(labels)))
            return labels
    return None


def _partition(data: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any], list[Mistake]]:
    """The tables that only a superstructure file has, the shared ones, and misplaced keys."""
    own, shared, mistakes = {}, {}, []
    for key, item in data.items():
        name = fold(key)
        if name == "steam" and isinstance(item, dict) and set(map(fold, item)) == {"header"}:
            shared[key] = item  # the mains are the site's, and no unit replaces them
            continue
        inner = [f"{name}.{fold(part)}" for part in item] if isinstance(item, dict) else []
        for path in sorted(REPLACED.keys() & {name, *inner}):
            cause = "This file states its own units, so nothing would read this."
            remedy = f"Say it at the unit, as in {REPLACED[path]}."
            mistakes.append(Mistake(path, cause, remedy))
        meant = closest(name, OWN_KEYS, 0.8) if name != "component" else None
        if name in own:
            mistakes.append(Mistake(key, "This is given twice.", "Spell it one way throughout."))
        elif name in OWN_KEYS:
            own[name] = item
        elif meant:
            mistakes.append(Mistake(key, "This key is unknown.", f"Did you mean {meant}?"))
        elif name not in REPLACED:
            shared[key] = item
    return own, shared, mistakes


def _alternatives(raw: Any, mistakes: list[Mistake]) -> dict[str, tuple[str, ...]]:
    example = 'Write [alternatives], and below it lines such as reheat = ["none", "heater"].'
    if not isinstance(raw, dict):
        mistakes.append(Mistake("alternatives", "This is not a table.", example))
        return {}
    found = {}
    for choice, values in raw.items():
        with collecting(mistakes, f"alternatives.{choice}"):
            items = values if isinstance(values, list) else [values]
            words = tuple(str(item) for item in items)
            if not words or len(set(map(fold, words))) < len(words):
                raise input_error("A choice needs values that differ.", example)
            if any(isinstance(item, bool) for item in items):
                raise input_error("A value is a word in quotes.", example)
            for word in (choice, *words):
                if not re.fullmatch(r"\w{1,60}", word) or word in ("and", "or"):
                    raise input_error(
                        f"{quoted(word)} is not a name.", "Use letters, digits and _."
                    )
            found[choice] = words
    if sum(len(values) > 1 for values in found.values()) > MOST_CHOICES:
        cause = f"There are more than {MOST_CHOICES} open choices."
        mistakes.append(Mistake("alternatives", cause, "Settle some of them."))
    return found


def _choices(
    raw: Any, alternatives: dict[str, tuple[str, ...]], mistakes: list[Mistake]
) -> dict[str, tuple[str, ...]]:
    if not isinstance(raw, dict):
        mistakes.append(Mistake("choices", "This is not a table.", "Write [choices] on a line."))
        return {}
    found, by_fold = {}, {fold(choice): choice for choice in alternatives}
    for name, values in raw.items():
        with collecting(mistakes, f"choices.{name}"):
            if fold(name) not in by_fold:
                known = suggestion(name, alternatives) + " " if alternatives else ""
                remedy = f"{known}A new choice is declared under [alternatives]."
                raise input_error("The flowsheet has no such choice.", remedy)
            choice = by_fold[fold(name)]
            found[choice] = Choice(alternatives[choice]).read(values)
    return found
