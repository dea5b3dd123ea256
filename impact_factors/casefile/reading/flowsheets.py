"""A case file that states its own flowsheet: a superstructure file.

The tables that it shares with any other case are read here. Its units, routes, logic and limits
are kept as typed, for `synthesis.inputs.superstructure_file`, which knows the unit models.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from impact_factors.case import Case, StatedFlowsheet
from impact_factors.casefile.reading.assembly import assemble
from impact_factors.casefile.reading.edits import Edit
from impact_factors.casefile.reading.sections import MISSING, Reading, read_sections
from impact_factors.casefile.reading.stream_tables import inline_tables
from impact_factors.casefile.schema.mixtures import MOST_COMPONENTS, ComponentName
from impact_factors.casefile.schema.values import Choice, ListOf, fold
from impact_factors.errors import Mistake
from impact_factors.input_errors import closest, collecting, input_error, quoted, suggestion

OWN_KEYS = ("components", "routes", "logic", "alternatives", "unit", "limit", "choices")
# What only the generator reads, with an example of where a superstructure file says it instead.
REPLACED = {
    "feed": "unit.NAME.flow",
    "reactor": "unit.NAME.inlet.pressure",
    "separation": "unit.NAME.inlet.temperature",
    "recycle": "unit.NAME.fraction, of a splitter",
    "exit_gas": "unit.NAME.inlet.pressure, of an outlet",
    "steam": "unit.NAME.inlet.pressure, of a steam turbine",
    "gas_turbine": "unit.NAME.maximum_temperature, of a combustor",
    "equipment.avoid_metal_dusting": "unit.NAME.inlet.temperature",
    "equipment.maximum_expander_water": "unit.NAME.maximum_liquid",
}
FOR_REACTORS = ("kinetics", "bed")  # what each kinetic reactor among the units starts from
MOST_CHOICES = 30  # with several values: each is an axis of a truth table


def states_flowsheet(data: dict[str, Any]) -> bool:
    """A stray `unit` in an ordinary case is only an unknown key."""
    keys = set(map(fold, data))
    return "routes" in keys or ("unit" in keys and "feed" not in keys)


def inline_unit_tables(
    data: dict[str, Any], folder: Path, mistakes: list[Mistake], notices: list[str]
) -> list[Edit]:
    """As `inline_tables`, for the feeds among the units."""
    units: Any = next((item for key, item in data.items() if fold(key) == "unit"), {})
    edits: list[Edit] = []
    for name, unit in units.items() if isinstance(units, dict) else ():
        feed = {"name": name, **unit} if isinstance(unit, dict) else {}
        wrong, said, path = list[Mistake](), list[str](), f"unit.{name}"
        found = inline_tables({"feed": feed}, folder, wrong, said)
        edits += [(key.replace("feed.0", path, 1), value) for key, value in found]
        mistakes += [replace(m, key=m.key.replace("feed.0", path, 1)) for m in wrong]
        notices += [notice.replace("feed.0", path, 1) for notice in said]
    return edits


def read_flowsheet_case(
    data: dict[str, Any], locate: Callable[[list[Mistake]], list[Mistake]]
) -> tuple[Reading, Case | None]:
    own, shared, mistakes = _parted(data)
    names: tuple[str, ...] = ()
    with collecting(mistakes, "components"):
        if "components" not in own:
            raise input_error(
                MISSING, 'List them at the top, as in components = ["N2", "H2", "NH3"].'
            )
        names = ListOf(ComponentName(), MOST_COMPONENTS).read(own.pop("components"))
    alternatives = _alternatives(own.pop("alternatives", {}), mistakes)
    choices = _choices(own.pop("choices", {}), alternatives, mistakes)
    # One feed that holds every component lets the common reader name and check them.
    shared["feed"] = {"flow": "1 mol/s", "temperature": "300 K", "pressure": "1 atm"}
    shared["feed"]["composition"] = dict.fromkeys(names, 1 / len(set(names))) if names else "air"
    shared["exit_gas"] = {"pressure": "1 atm"}
    reading = read_sections(shared)
    for name in FOR_REACTORS:
        reading.entries.pop(name, None)
    reading.one("").values.setdefault("practice", "textbook")
    case = assemble(reading)
    found = [_of_components(mistake) for mistake in reading.mistakes]
    reading.mistakes = mistakes + [m for m in found if names or "among the comp" not in m.cause]
    if case is None or mistakes:
        return reading, None
    for_reactors = tuple(item for key, item in shared.items() if fold(key) in FOR_REACTORS)
    flowsheet = StatedFlowsheet(own, alternatives, locate, for_reactors)
    return reading, replace(case, feeds=(), choices=choices, flowsheet=flowsheet)


def _parted(data: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any], list[Mistake]]:
    own, shared, mistakes = {}, {}, []
    for key, item in data.items():
        name = fold(key)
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


def _of_components(mistake: Mistake) -> Mistake:
    if mistake.key.startswith("feed."):
        return replace(mistake, key="components")
    if mistake.key == "product" and mistake.cause.startswith("Nothing makes"):
        return Mistake("product", "This is not among the components.", "Add it to them.")
    cause = mistake.cause.replace("is in no feed and no reaction", "is not among the components")
    return replace(mistake, cause=cause)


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
