"""A kinetic reactor's keys. Its own `bed` and `kinetics` override the file's common tables."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from impact_factors.casefile.reading.flowsheets import FOR_REACTORS
from impact_factors.casefile.reading.kinetics import kinetic_parts
from impact_factors.casefile.reading.sections import FileTable, read_sections
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting
from synthesis.inputs.superstructure_file.components import Vocabulary
from synthesis.inputs.superstructure_file.forms import Settings, fold_keys
from synthesis.inputs.superstructure_file.like import overlay


def read_reactor(table: Mapping[str, Any], settings: Settings, words: Vocabulary) -> dict[str, Any]:
    values = settings.read({k: v for k, v in table.items() if k not in FOR_REACTORS}, words)
    tables, mistakes = {}, list[Mistake]()
    for name in FOR_REACTORS:
        if values["model"] != "kinetic" and name in table:
            mistakes.append(Mistake(name, "Only a kinetic reactor reads this.", "Delete it."))
        with collecting(mistakes, name):
            own, common = fold_keys(table.get(name, {})), fold_keys(words.table(name))
            if merged := overlay(common, own):
                tables[name] = merged
    if values["model"] == "kinetic" and not mistakes:
        reading = read_sections(tables)
        reading.mistakes = [m for m in reading.mistakes if m.key.startswith(FOR_REACTORS)]
        stated = {k: v for k, v in values.items() if k != "pressure_drop" or k in table}
        stated["operation"] = "cooled" if values["cooled"] else "adiabatic"
        reading.entries["reactor"] = [FileTable("reactor", stated)]
        values |= kinetic_parts(reading, values["reactions"], words.species)
        mistakes += (replace(m, key=m.key.removeprefix("reactor.")) for m in reading.mistakes)
        words.notices.extend(reading.notices)
    if mistakes:
        raise InputError(*mistakes)
    return values


def write_reactor(
    values: Mapping[str, Any], settings: Settings, words: Vocabulary
) -> dict[str, Any]:
    """A reactor's table, less the keys that `[bed]`, `[kinetics]` or a shipped rate law give."""
    table = settings.write(values, words)
    if values["model"] != "kinetic":
        return table

    def shorten(shorter: dict[str, Any]) -> None:
        nonlocal table
        try:
            if read_reactor(shorter, settings, words) == {**settings.defaults, **values}:
                table = shorter
        except InputError:
            pass

    drop = Settings({"pressure_drop": settings.forms["pressure_drop"]}, {})
    table |= drop.write(values, words)  # a bed has a different default
    for name in (*FOR_REACTORS, "pressure_drop"):
        shorten({key: item for key, item in table.items() if key != name})
    for key in list(table.get("bed", ())):
        shorten(table | {"bed": {k: item for k, item in table["bed"].items() if k != key}})
    shorten(table | {"reactions": [reaction.equation for reaction in values["reactions"]]})
    return table


def trace_to_table(mistake: Mistake, units: Mapping[str, Any], words: Vocabulary) -> Mistake:
    """Point an input error at the common table, if the reactor inherited the key from it."""
    _, name, table, key, *_ = [*mistake.key.split("."), "", "", ""]
    if mistake.key.startswith("unit.") and table in FOR_REACTORS and words.table(table):
        own = fold_keys(units[name]).get(table, {})
        if isinstance(own, dict) and key in words.table(table) and key not in own:
            return replace(mistake, key=mistake.key.removeprefix(f"unit.{name}."))
    return mistake
