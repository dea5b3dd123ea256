"""The designs of a case's source and their figures, as stated under `[published]`.

docs/case-studies/validation.md describes the format.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from impact_factors.case import Case
from impact_factors.casefile.reading import parse_case
from impact_factors.casefile.reading.practice import TEXTBOOK
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import closest, listed
from impact_factors.quantities import parse_quantity
from impact_factors.rules.choices import CHOICES

WAIVERS = ("exchanger_interior", "free_heat")
_INHERITED = {"choices": dict, "set": dict, "pins": dict, "waivers": list}
_TOP_KEYS = {"source": str, "figure": dict, "design": dict, "rates": dict, **_INHERITED}
_TOP_KEYS["scenario"] = dict
_DESIGN_KEYS = {"like": str, "baseline": str, "figures": dict, **_INHERITED}
_RATES_KEYS = {"like": str, "gas": dict, "warming": str, "set": dict, "figures": dict}
_FIGURE_KEYS = {"name": str, "formula": str, "tolerance": object, "within": list}
_KINDS: dict[type, str] = {str: "text", dict: "a table", list: "a list"}


@dataclass(frozen=True)
class PublishedFigure:
    """A number in the source, how to compute it from a design, and what counts as agreement."""

    key: str
    name: str
    formula: str
    published: float
    lowest: float
    highest: float


@dataclass(frozen=True)
class PublishedDesign:
    name: str
    choices: Mapping[str, str]  # every choice: those that the entry leaves out are the simplest
    overrides: Mapping[str, Any]  # as `--set`; None removes a key
    pins: Mapping[str, Mapping[str, Any]]  # by port, the keys of a `[[limit]]`
    waivers: tuple[str, ...]
    baseline: str | None  # the design that its formulas call `baseline`
    figures: tuple[PublishedFigure, ...]


@dataclass(frozen=True)
class PublishedRates:
    """Figures of a rate law, whose formulas are those of `[kinetics]`."""

    name: str
    gas: Mapping[str, Any]  # as a `[[feed]]`
    warming: float | None  # with it, the gas first passes the bed, and warms evenly by this much
    overrides: Mapping[str, Any]
    figures: tuple[PublishedFigure, ...]


def published_rates(case: Case) -> tuple[PublishedRates, ...]:
    try:
        top = _table(case.published, "published", _TOP_KEYS)
        entries: dict[str, PublishedRates] = {}
        for name, raw in top.get("rates", {}).items():
            entries[name] = _rates(name, raw, top, entries)
        return tuple(entries.values())
    except InputError as error:
        raise InputError(*error.mistakes, source=case.source) from None


def published_scenarios(case: Case) -> dict[str, tuple[PublishedFigure, ...]]:
    """The figures under `[published.scenario]`, by the name of a `[[scenario]]`."""
    try:
        top = _table(case.published, "published", _TOP_KEYS)
        found = {}
        for name, raw in top.get("scenario", {}).items():
            path = f"published.scenario.{name}"
            found[name] = tuple(
                _figure(key, value, top.get("figure", {}), f"{path}.figures.{key}")
                for key, value in _table(raw, path, {"figures": dict}).get("figures", {}).items()
            )
        return found
    except InputError as error:
        raise InputError(*error.mistakes, source=case.source) from None


def _rates(
    name: str, raw: Any, top: Mapping[str, Any], earlier: Mapping[str, PublishedRates]
) -> PublishedRates:
    path = f"published.rates.{name}"
    entry = _table(raw, path, _RATES_KEYS)
    rise, overrides = entry.get("warming"), {}
    if "like" in entry:
        _among(entry["like"], earlier, f"{path}.like")
        overrides = dict(earlier[entry["like"]].overrides)
    return PublishedRates(
        name,
        {"flow": "1 kmol/s", **entry.get("gas", {})},
        None if rise is None else parse_quantity(rise, "temperature_difference"),
        overrides | {key: None if v == "" else v for key, v in entry.get("set", {}).items()},
        tuple(
            _figure(key, value, top.get("figure", {}), f"{path}.figures.{key}")
            for key, value in entry.get("figures", {}).items()
        ),
    )


def published_designs(case: Case) -> tuple[PublishedDesign, ...]:
    """In the order of the file. Raises `InputError` if `[published]` is wrong."""
    try:
        top = _table(case.published, "published", _TOP_KEYS)
        designs: dict[str, PublishedDesign] = {}
        offered = case.flowsheet.alternatives if case.flowsheet else CHOICES
        for name, raw in top.get("design", {}).items():
            designs[name] = _design(name, raw, top, designs, offered)
    except InputError as error:
        raise InputError(*error.mistakes, source=case.source) from None
    return tuple(designs.values())


def case_for(case: Case, design: PublishedDesign) -> Case:
    """The case under the source's assumptions, with the design's pins as further limits."""
    overrides = {"published": None, "choices": None, **TEXTBOOK, **design.overrides}
    limits = case.flowsheet.tables.get("limit", ()) if case.flowsheet else case.limits
    stated = len(overrides.get("limit", limits) or ())
    for index, (port, conditions) in enumerate(design.pins.items(), stated):
        overrides[f"limit.{index}"] = {"at": port, **conditions}
    return parse_case(case.text, overrides, source=f"{case.source}, published.design.{design.name}")


def _design(
    name: str,
    raw: Any,
    top: Mapping[str, Any],
    earlier: Mapping[str, PublishedDesign],
    offered: Mapping[str, tuple[str, ...]],
) -> PublishedDesign:
    path = f"published.design.{name}"
    entry = _table(raw, path, _DESIGN_KEYS)
    for key in ("like", "baseline"):
        if key in entry and entry[key] not in earlier:
            cause = f"No design called {entry[key]!r} stands above this one."
            raise _wrong(f"{path}.{key}", cause, "Name an earlier design.")
    if "like" in entry:
        start = earlier[entry["like"]]
    else:
        simplest = {choice: values[0] for choice, values in offered.items()}
        start = _changed(
            PublishedDesign(name, simplest, {}, {}, (), None, ()), top, "published", offered
        )
    design = _changed(start, entry, path, offered)
    figures = tuple(
        _figure(key, value, top.get("figure", {}), f"{path}.figures.{key}")
        for key, value in entry.get("figures", {}).items()
    )
    return PublishedDesign(
        name,
        design.choices,
        design.overrides,
        design.pins,
        design.waivers,
        entry.get("baseline"),
        figures,
    )


def _changed(
    start: PublishedDesign,
    entry: Mapping[str, Any],
    path: str,
    offered: Mapping[str, tuple[str, ...]],
) -> PublishedDesign:
    """Choices, overrides and pins are added to those of `start`; waivers replace them."""
    choices = {choice: str(value) for choice, value in entry.get("choices", {}).items()}
    for choice, value in choices.items():
        _among(choice, offered, f"{path}.choices")
        _among(value, offered[choice], f"{path}.choices.{choice}")
    waivers = tuple(map(str, entry.get("waivers", start.waivers)))
    for waiver in waivers:
        _among(waiver, WAIVERS, f"{path}.waivers")
    overrides = {key: None if value == "" else value for key, value in entry.get("set", {}).items()}
    pins = {port: held for port, held in {**start.pins, **entry.get("pins", {})}.items() if held}
    for port, held in pins.items():
        if not isinstance(held, dict):
            remedy = 'Write it as { pressure = "80 bar" }.'
            raise _wrong(f"{path}.pins.{port}", "This is not a table.", remedy)
    return PublishedDesign(
        start.name,
        {**start.choices, **choices},
        {**start.overrides, **overrides},
        pins,
        waivers,
        None,
        (),
    )


def _figure(key: str, value: Any, definitions: Mapping[str, Any], path: str) -> PublishedFigure:
    _among(key, definitions, path)
    published, where = _number(value, path), f"published.figure.{key}"
    definition = _table(definitions[key], where, _FIGURE_KEYS)
    if "formula" not in definition or ("tolerance" in definition) == ("within" in definition):
        raise _wrong(where, "This is incomplete.", "Give formula, and either tolerance or within.")
    if "within" in definition:
        ends = [_number(end, f"{where}.within") for end in definition["within"]]
        if len(ends) != 2 or not ends[0] <= published <= ends[1]:
            remedy = f"Give [lowest, highest], on either side of {published:g}."
            raise _wrong(f"{where}.within", "This is not a range round the figure.", remedy)
    else:
        tolerance = _tolerance(definition["tolerance"], published, f"{where}.tolerance")
        ends = [published - tolerance, published + tolerance]
    return PublishedFigure(
        where, definition.get("name", key), definition["formula"], published, *ends
    )


def _tolerance(raw: Any, published: float, path: str) -> float:
    if isinstance(raw, str) and raw.endswith("%"):
        tolerance = abs(published) * _number(raw.removesuffix("%"), path) / 100
    else:
        tolerance = _number(raw, path)
    if tolerance <= 0:
        raise _wrong(path, "The tolerance is not positive.", 'Give a number, or a share as "2 %".')
    return tolerance


def _number(raw: Any, path: str) -> float:
    try:
        number = math.nan if isinstance(raw, bool) else float(raw)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise _wrong(path, f"{raw!r} is not a number.", "Give one, in the figure's unit.")
    return number


def _table(raw: Any, path: str, keys: Mapping[str, type]) -> Mapping[str, Any]:
    if not isinstance(raw, Mapping):
        raise _wrong(path, "This is not a table.", f"Write [{path}], with its keys below.")
    for key, value in raw.items():
        _among(key, keys, path)
        if not isinstance(value, keys[key]):
            raise _wrong(f"{path}.{key}", "This has the wrong form.", f"Give {_KINDS[keys[key]]}.")
    return raw


def _among(word: str, known: Mapping[str, Any] | tuple[str, ...], path: str) -> None:
    if word not in known:
        guess = closest(word, known)
        others = f"Use {listed(known)}." if known else "Define it under [published.figure]."
        raise _wrong(path, f"{word!r} is unknown.", f"Did you mean {guess}?" if guess else others)


def _wrong(key: str, cause: str, remedy: str) -> InputError:
    return InputError(Mistake(key, cause, remedy))
