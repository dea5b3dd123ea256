"""A superstructure as a file that a person can read and edit, and that reads back exactly."""

import textwrap
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from impact_factors.case import FORMAT, Case, Equipment
from impact_factors.casefile.reading.edits import toml_pair, toml_value
from impact_factors.casefile.reading.flowsheets import FOR_REACTORS, OWN_KEYS, REPLACED
from impact_factors.casefile.schema.keys import SECTIONS
from impact_factors.casefile.schema.values import Drop, fold
from impact_factors.input_errors import printable
from superstructures.hardware import CLOSEST_APPROACH
from superstructures.standing import existing_units, is_of_hardware
from superstructures.superstructure import Superstructure
from synthesis.inputs.superstructure_file.beds import write_reactor
from synthesis.inputs.superstructure_file.components import Vocabulary
from synthesis.inputs.superstructure_file.hardware import write_hardware
from synthesis.inputs.superstructure_file.measurements import write_measurement
from synthesis.inputs.superstructure_file.routes import write_routes
from synthesis.inputs.superstructure_file.settings import settings_of
from synthesis.inputs.superstructure_file.specifications import port_key, write_power, write_stream

_WIDTH = 100
_HEADER = "A superstructure: edit it, and give it to `synthesis run`."
_OFF_DESIGN = ("flexibility", "scenario")
_INLINE = ("logic", "measurement")
_NOTES = {
    "measurement": "Readings of the plant as it runs. An uncertainty is one standard deviation.",
    "routes": "A stop is a unit, or unit.port. A unit that is not built lets its stream through.",
    "logic": "A layout in which `when` holds must also satisfy what it `needs`.",
    "alternatives": "Each choice with its values, the simplest first. [choices] narrows them.",
    "unit": "A unit is built where its `when` holds. What it leaves out comes from [equipment].",
}


def to_toml(superstructure: Superstructure) -> str:
    """One that was read from a file keeps that file's text."""
    if superstructure.case.flowsheet:
        return superstructure.case.text
    warnings = [text for verdict in superstructure.verdicts for text in verdict.warnings]
    return text_of(tables_of(superstructure), [f"The rules warned: {text}" for text in warnings])


def tables_of(superstructure: Superstructure) -> dict[str, Any]:
    """One that was read from a file keeps that file's tables."""
    case = superstructure.case
    return tomllib.loads(case.text) if case.flowsheet else written_tables(superstructure)


def written_tables(superstructure: Superstructure) -> dict[str, Any]:
    """From its units and limits as they are now. Only the tables of any case are as typed."""
    # A bed that stands states its own size, and must not inherit the ranges for a new one.
    own = ("bed",) if existing_units(superstructure) else ()
    case, words = superstructure.case, Vocabulary(superstructure.case, without=own)
    typed = tomllib.loads(case.text)
    units: dict[str, dict[str, Any]] = {}
    for name, unit in superstructure.units.items():
        common = {"when": str(unit.when), "label": unit.label, "section": unit.section}
        units[name] = {"kind": unit.kind} | {key: text for key, text in common.items() if text}
        settings = settings_of(unit.kind, unit.custom, case)
        if unit.hardware.area and len(unit.inlets) == 2:
            closest = min(settings.defaults["approach"], CLOSEST_APPROACH)
            settings = replace(settings, defaults={**settings.defaults, "approach": closest})
        if unit.settings.get("polytropic_efficiency"):
            unit = replace(
                unit, settings={**unit.settings, "efficiency": settings.defaults["efficiency"]}
            )
        if unit.kind == "reactor":
            units[name] |= write_reactor(unit.settings, settings, words)
        else:
            units[name] |= settings.write(unit.settings, words)
        units[name] |= write_hardware(unit.kind, unit.hardware, words)

    def is_stated(key: str) -> bool:
        """Or else the reader derives it."""
        return not (is_of_hardware(key) or (case.flowsheet and key.startswith("steam.header")))

    limits = []
    for wanted in (one for one in superstructure.specifications if is_stated(one.key)):
        entry, port = write_stream(wanted, words), port_key(wanted.at)
        at_port = units[wanted.at.unit].get(port, {})
        if wanted.when.always and not entry.keys() & at_port.keys():
            units[wanted.at.unit][port] = at_port | entry
        else:
            limits.append(_present({"at": str(wanted.at), "when": str(wanted.when)}) | entry)
    for power in (one for one in superstructure.powers if is_stated(one.key)):
        place = _present({"at": power.unit, "when": str(power.when)})
        limits.append(place | write_power(power, words))
    kinetic = any(unit.settings.get("bed") for unit in superstructure.units.values())
    unread = (*REPLACED, *OWN_KEYS, "published", *own, *(() if kinetic else FOR_REACTORS))
    top = {"format": FORMAT, "name": case.name, "description": case.description}
    return _present(
        {
            **top,
            "product": list(case.products) if len(case.products) > 1 else case.product,
            "practice": case.practice,
            "components": [species.label for species in case.species],
            "routes": list(write_routes(list(superstructure.connections()))),
            "logic": [
                _present({"when": str(rule.when)})
                | {"needs": str(rule.needs) or "never", "otherwise": rule.reason}
                for rule in superstructure.logic
            ],
            "measurement": [write_measurement(m, words) for m in superstructure.measurements],
            "alternatives": {
                choice: list(values) for choice, values in superstructure.choices.items()
            },
            "choices": {
                choice: [value for value in superstructure.choices[choice] if value in wanted]
                for choice, wanted in case.choices.items()
            },
            "unit": units,
            "limit": limits,
            **_with_derived_defaults(_shared_tables(typed, unread), case),
            **{key: typed[key] for key in typed if fold(key) in _OFF_DESIGN and case.flowsheet},
            "steam": words.table("steam") if case.flowsheet else {},
        }
    )


def _present(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key: item for key, item in table.items() if item}


def _shared_tables(typed: Mapping[str, Any], unread: tuple[str, ...]) -> dict[str, Any]:
    """The tables of a case that mean the same in a superstructure file."""
    tables = {}
    for key, item in typed.items():
        name = fold(key)
        if name in SECTIONS and name not in unread:
            table = item[0] if isinstance(item, list) and SECTIONS[name].form != "list" else item
            if isinstance(table, dict):
                table = {k: v for k, v in table.items() if f"{name}.{fold(k)}" not in REPLACED}
            tables[name] = table
    return tables


def _with_derived_defaults(tables: dict[str, Any], case: Case) -> dict[str, Any]:
    """State the defaults that follow from tables which a superstructure file lacks."""
    drop, efficiency = case.equipment.exchanger_pressure_drop, case.site.steam_turbine_efficiency
    derived: list[tuple[str, str, Any]] = []
    if drop != Equipment.exchanger_pressure_drop:
        derived.append(("equipment", "exchanger_pressure_drop", Drop().show(drop)))
    if efficiency and case.practice == "textbook":
        derived.append(("site", "steam_turbine_efficiency", efficiency))
    for name, key, value in derived:
        if key not in map(fold, tables.get(name, {})):
            tables[name] = {**tables.get(name, {}), key: value}
    return tables


def text_of(tables: Mapping[str, Any], remarks: list[str] | None = None) -> str:
    lines = [line for text in (_HEADER, *(remarks or ())) for line in _comment(text)]
    headed = {key: item for key, item in tables.items() if _has_heading(key, item)}
    for key, item in tables.items():
        if key not in headed:
            lines += ["", *_comment(_NOTES[key])] if key in _NOTES else []
            lines += _assignment(_key(key), item, spread=key in _NOTES)
    for key, item in headed.items():
        for table in item if isinstance(item, list) else [item]:
            heading = f"[[{_key(key)}]]" if isinstance(item, list) else f"[{_key(key)}]"
            lines += ["", *_comment(_NOTES.get(key, "")), heading]
            for name, value in table.items():
                lines += _entry(_key(name), value)
    return "\n".join(lines).replace("\n\n\n", "\n\n").rstrip() + "\n"


def _has_heading(key: str, item: Any) -> bool:
    if isinstance(item, list):
        return key not in _INLINE and bool(item) and all(isinstance(one, dict) for one in item)
    return isinstance(item, dict)


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(printable(text), _WIDTH - 2)]


def _key(name: str) -> str:
    return toml_pair(name, 0).removesuffix(" = 0")


def _entry(path: str, value: Any, nested: bool = False) -> Iterator[str]:
    """A table that does not fit on a line is spelt out in dotted keys."""
    if (
        not isinstance(value, dict)
        or len(f"{path} = {toml_value(value)}") <= _WIDTH
        or (nested and not any(isinstance(item, dict | list) for item in value.values()))
    ):
        yield from _assignment(path, value)
    else:
        yield from [""] * (not nested)
        for name, item in value.items():
            yield from _entry(f"{path}.{_key(name)}", item, nested=True)
        yield from [""] * (not nested)


def _assignment(path: str, value: Any, spread: bool = False) -> list[str]:
    line = f"{path} = {toml_value(value)}"
    if not isinstance(value, list) or (len(line) <= _WIDTH and not spread):
        return [line]
    if not spread and all(isinstance(item, str) and " " not in item for item in value):
        rows = textwrap.wrap(
            toml_value(value)[1:-1] + ",",
            _WIDTH - 2,
            break_long_words=False,
            break_on_hyphens=False,
        )
        return [f"{path} = [", *(f"  {row}" for row in rows), "]"]
    return [f"{path} = [", *(f"  {toml_value(item)}," for item in value), "]"]
