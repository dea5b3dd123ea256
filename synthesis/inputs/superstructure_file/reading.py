"""From the tables of a superstructure file to a Superstructure, or to all of its input errors."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import networkx as nx

from impact_factors.case import Case
from impact_factors.casefile.reading.flowsheets import FOR_REACTORS
from impact_factors.casefile.reading.sections import MISSING
from impact_factors.casefile.schema.values import Option, TextValue, fold
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import closest, collecting, input_error, listed, quoted, suggestion
from superstructures.condition import ALWAYS, NEVER, Options
from superstructures.hardware import CLOSEST_APPROACH, hardware_keys
from superstructures.kinds import kind_of
from superstructures.standing import with_units
from superstructures.superstructure import (
    Measurement,
    PowerLimit,
    Requirement,
    Specification,
    Superstructure,
    Unit,
)
from synthesis.inputs.superstructure_file import specifications
from synthesis.inputs.superstructure_file.beds import read_reactor, trace_to_table
from synthesis.inputs.superstructure_file.components import Vocabulary
from synthesis.inputs.superstructure_file.forms import Settings, fold_keys, table_in
from synthesis.inputs.superstructure_file.hardware import hardware_mistakes, read_hardware
from synthesis.inputs.superstructure_file.headers import with_headers
from synthesis.inputs.superstructure_file.like import apply_like
from synthesis.inputs.superstructure_file.measurements import read_measurement
from synthesis.inputs.superstructure_file.routes import read_route
from synthesis.inputs.superstructure_file.settings import settings_of
from synthesis.units import MODELS
from synthesis.units.custom import CustomUnit, by_kind

MOST_UNITS = 400
_MOST_MISTAKES = 50
_COMMON_KEYS = ("kind", "when", "label", "section")


def read_superstructure(case: Case, models: Iterable[type[CustomUnit]] = ()) -> Superstructure:
    """As stated, without the structural check."""
    assert case.flowsheet is not None
    tables, choices = case.flowsheet.tables, case.flowsheet.alternatives
    words, mistakes, custom = Vocabulary(case), list[Mistake](), by_kind(models)
    stated: dict[str, Any] = {}
    units: dict[str, Unit] = {}
    with collecting(mistakes, "unit"):
        stated = table_in(tables.get("unit", {}))
        if not 0 < len(stated) <= MOST_UNITS:
            raise input_error(f"There are {len(stated)} units.", f"State from 2 to {MOST_UNITS}.")
        for name, raw in stated.items():
            with collecting(mistakes, f"unit.{name}"):
                stated = stated | {name: apply_like(name, raw, stated)}
                units[name] = bare_unit(name, stated[name], custom)
    if mistakes:  # with a unit's ports unknown, every mention of it would be another mistake
        raise locate_mistakes(case, mistakes)

    limits: list[Specification | PowerLimit] = []
    for name, raw in stated.items():
        with collecting(mistakes, f"unit.{name}"):
            units[name] = _complete_unit(units[name], fold_keys(raw), units, words, choices, limits)
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((name, {"unit": unit}) for name, unit in units.items())
    connections, logic = [], []
    for path, raw in _entries(tables, "routes"):
        with collecting(mistakes, path):
            connections += read_route(raw, units)
    for source, target in dict.fromkeys(connections):
        graph.add_edge(source.unit, target.unit, outlet=source.name, inlet=target.name)
    for path, raw in _entries(tables, "logic"):
        with collecting(mistakes, path):
            logic.append(_requirement(raw, choices))
    for path, raw in _entries(tables, "limit"):
        with collecting(mistakes, path):
            limits += specifications.read_limit(raw, path, units, words, choices)
    measurements: list[Measurement] = []
    for path, raw in _entries(tables, "measurement"):
        with collecting(mistakes, path):
            measurements += read_measurement(raw, path, units, words)
    if not mistakes and not any(unit.settings.get("bed") for unit in units.values()):
        cause = "No unit is a kinetic reactor, so nothing would read this."
        mistakes += [
            Mistake(name, cause, "Delete it.") for name in FOR_REACTORS if words.table(name)
        ]
    if mistakes:
        raise locate_mistakes(
            case, (trace_to_table(mistake, stated, words) for mistake in mistakes)
        )
    words.notices.extend(_override_notices(words, units, stated))
    superstructure = Superstructure(
        case=replace(case, notices=(*case.notices, *dict.fromkeys(words.notices))),
        verdicts=(),
        graph=graph,
        choices=choices,
        allowed={**choices, **case.choices},
        logic=tuple(logic),
        specifications=tuple(one for one in limits if isinstance(one, Specification)),
        powers=tuple(one for one in limits if isinstance(one, PowerLimit)),
        measurements=tuple(measurements),
    )
    return with_headers(with_units(superstructure, {}))


def stated_keys(case: Case) -> dict[str, frozenset[str]]:
    """For each unit of a file that was read, its own keys, and those of its bed as "bed.KEY"."""
    assert case.flowsheet is not None
    stated, common = dict(case.flowsheet.tables["unit"]), Vocabulary(case).table("bed")
    for name, raw in stated.items():
        stated[name] = fold_keys(apply_like(name, raw, stated))
    return {
        name: frozenset([*table, *(f"bed.{fold(key)}" for key in (*common, *table.get("bed", ())))])
        for name, table in stated.items()
    }


def _override_notices(
    words: Vocabulary, units: Mapping[str, Unit], stated: Mapping[str, Any]
) -> Iterator[str]:
    """A key of `[equipment]` that changes nothing, since all its units state their own."""
    case, marker = words.case, object()
    for key in map(fold, words.table("equipment")):
        change: dict[str, Any] = {key: marker}
        marked = replace(case, equipment=replace(case.equipment, **change))
        overrides = [
            name in fold_keys(stated[unit.name])
            for unit in units.values()
            for name, value in kind_of(unit.kind).default_settings(marked).items()
            if value is marker
        ]
        if overrides and all(overrides):
            yield f"equipment.{key}: Every unit that would take this states its own."


def locate_mistakes(case: Case, mistakes: Iterable[Mistake]) -> InputError:
    """The error, with the file, and the line or the flag of each mistake."""
    found = list(dict.fromkeys(mistakes))
    found = case.flowsheet.locate(found) if case.flowsheet else found
    found.sort(key=lambda mistake: mistake.line or float("inf"))
    return InputError(*found[:_MOST_MISTAKES], source=case.source)


def _entries(tables: Mapping[str, Any], key: str) -> Iterator[tuple[str, Any]]:
    raw = tables.get(key, [])
    return ((f"{key}.{i}", item) for i, item in enumerate(raw if isinstance(raw, list) else [raw]))


def bare_unit(name: str, raw: Any, custom: Mapping[str, type]) -> Unit:
    """A unit with only its name and kind, which settle its ports."""
    if not re.fullmatch(r"\w(?:[\w-]{0,58}\w)?", name):
        raise input_error(f"{quoted(name)} is not a name.", "Use letters, digits, _ and -.")
    table = fold_keys(raw)
    if "kind" not in table:
        raise input_error("This unit has no kind.", "Add its kind, or correct its name.")
    try:
        kind = Option(dict.fromkeys([*sorted(MODELS), *custom], "")).read(table["kind"])
    except InputError as error:
        remedy = error.mistakes[0].remedy
        if not remedy.startswith("Did"):
            remedy += " A kind of your own runs from Python: generate(case, models=[...])."
        raise input_error(
            f"{quoted(table['kind'])} is not a kind of unit.", remedy, "kind"
        ) from None
    return Unit(name, kind, custom=custom.get(kind))


def _complete_unit(
    unit: Unit,
    table: dict[str, Any],
    units: Mapping[str, Unit],
    words: Vocabulary,
    choices: Options,
    limits: list[Specification | PowerLimit],
) -> Unit:
    """Add a unit's settings and condition. Its specifications are appended to `limits`."""
    settings, path = settings_of(unit.kind, unit.custom, words.case), f"unit.{unit.name}"
    ports = {fold(specifications.port_key(p)): p for p in (*unit.inlets, *unit.outlets)}
    known = {*map(fold, settings.forms), "kind", *hardware_keys(unit.kind)}
    known |= {"basis"} if "composition" in known else set()
    parts: dict[str, Any] = {}
    mistakes: list[Mistake] = []
    for key, raw in table.items():
        with collecting(mistakes, key):
            if key in known:
                continue
            if key == "when":
                parts[key] = specifications.read_condition(raw, choices)
                if parts[key].never:
                    raise input_error("This holds in no layout.", "Correct it, or delete the unit.")
            elif key in _COMMON_KEYS:
                parts[key] = TextValue().read(raw)
            elif key in ports:
                at = f"{path}.{key}"
                limits += specifications.read_stream(raw, ports[key], at, units, words, ALWAYS)
            elif key in specifications.POWERS:
                limits.append(specifications.read_power(raw, unit, key, path, words, ALWAYS))
            else:
                raise input_error(
                    f"A {unit.kind} has no such key.",
                    _suggest_key(key, unit, settings, list(ports)),
                )
    said = len(words.notices)
    with collecting(mistakes):
        if unit.kind == "reactor":
            parts["settings"] = read_reactor(table, settings, words)
        else:
            parts["settings"] = settings.read(table, words)
        mistakes += () if unit.custom else MODELS[unit.kind](**parts["settings"]).mistakes()
        mistakes += hardware_mistakes(table, parts["settings"])
    with collecting(mistakes):
        parts["hardware"] = read_hardware(unit.kind, table, words)
    words.notices[said:] = [f"{path}: {notice}" for notice in words.notices[said:]]
    if mistakes:
        raise InputError(*mistakes)
    if parts["hardware"].area and len(unit.inlets) == 2 and "approach" not in table:
        parts["settings"]["approach"] = min(parts["settings"]["approach"], CLOSEST_APPROACH)
    if "key" in parts["settings"]:
        parts["settings"]["key"] = f"{path}.fraction" if unit.kind == "splitter" else path
    if not (unit.inlets and unit.outlets):
        parts.setdefault("label", unit.name.replace("_", " "))
    return replace(unit, **parts)


def _suggest_key(key: str, unit: Unit, settings: Settings, ports: list[str]) -> str:
    quantity = next((q for q in specifications.STREAM_KEYS if key.endswith(q)), None)
    known = [*settings.forms, *_COMMON_KEYS, *ports, *specifications.POWERS]
    known += hardware_keys(unit.kind)
    if quantity and not closest(key, known, 0.85):
        port = next((port for port in ports if key.startswith(port)), ports[-1])
        return f"A condition belongs to a port, as in {port} = {{ {quantity} = ... }}."
    return suggestion(key, known)


def _requirement(raw: Any, choices: Options) -> Requirement:
    table, known = fold_keys(raw), ("when", "needs", "otherwise")
    mistakes = [
        Mistake(key, "This key is unknown.", f"Use {listed(known)}.")
        for key in table
        if key not in known
    ]
    when, needs, reason = ALWAYS, NEVER, "the flowsheet's logic is broken"
    with collecting(mistakes, "when"):
        when = specifications.read_condition(table.get("when", ""), choices)
    with collecting(mistakes, "needs"):
        if "needs" not in table:
            raise input_error(MISSING, 'Add a condition, or needs = "never".')
        if table["needs"] != "never":
            needs = specifications.read_condition(table["needs"], choices)
    with collecting(mistakes, "otherwise"):
        reason = TextValue(1000).read(table.get("otherwise", reason))
    if mistakes:
        raise InputError(*mistakes)
    return Requirement(when, needs, reason)
