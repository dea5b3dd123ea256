"""The form of each setting of a unit model, from the model's declared fields.

A number's dimension is its annotation, as in `Annotated[float, "pressure"]`. Failing that, it is
that of the case file's key of the same name, or follows from the last word of the name.
"""

import dataclasses
import types
import typing
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Annotated, Any, ClassVar, Literal

from impact_factors.case import Case, PressureDrop, Range, Reaction
from impact_factors.casefile.schema import keys
from impact_factors.casefile.schema.values import (
    Drop,
    Flag,
    Option,
    Quantity,
    Ranged,
    TextValue,
    Value,
)
from impact_factors.input_errors import input_error, suggestion
from impact_factors.quantities import DIMENSIONS
from superstructures.kinds import kind_of
from synthesis.inputs.superstructure_file.chemistry import CompositionForm, FlowForm, ReactionsForm
from synthesis.inputs.superstructure_file.forms import (
    Form,
    Maybe,
    Named,
    Plain,
    Record,
    Settings,
    Several,
    Whole,
)
from synthesis.units import MODELS
from synthesis.units.custom import CustomUnit

_HUGE = 1e100
# Where a setting came from, the mesh that the search sets, and what follows from the hardware.
_NOT_IN_FILES = ("key", "elements", "off_design")
_BY_COMPONENT = ("recovery", "permeance", "selectivity")
_BY_NAME: dict[str, Quantity] = {
    "approach": Quantity("temperature_difference", 0, 500),
    "cop": Quantity("number", 0, 100, above=True),
    "efficiency": keys.SHARE,
    "fraction": Quantity("fraction", 0, 1, above=True, below=True),
    "maximum_liquid": keys.LIQUID,
    "maximum_oil": keys.LIQUID,
    "maximum_temperature": keys.ANY_TEMPERATURE,
    "minimum_pressure": keys.ANY_PRESSURE,
    "maximum_ratio": keys.RATIO,
    "pressure": keys.PRESSURE,
    "recovery": keys.FRACTION,
    "temperature": keys.TEMPERATURE,
}


def settings_of(kind: str, custom: type | None, case: Case) -> Settings:
    own = _declared(custom or MODELS[kind])
    from_case = kind_of(kind).default_settings(case)
    return Settings(
        own.forms, {**own.defaults, **{k: v for k, v in from_case.items() if k in own.forms}}
    )


@cache
def _declared(target: Any) -> Settings:
    hints = typing.get_type_hints(target, include_extras=True)
    if issubclass(target, CustomUnit):
        names = [n for n, h in hints.items() if typing.get_origin(h) is not ClassVar]
        names = [name for name in names if name not in ("kind", "inlets", "outlets", "reacts")]
        defaults = {name: getattr(target, name) for name in names if hasattr(target, name)}
    else:
        fields = [field for field in dataclasses.fields(target) if field.init]
        names = [field.name for field in fields if field.name not in _NOT_IN_FILES]
        defaults = {f.name: f.default for f in fields if f.default is not dataclasses.MISSING}
        defaults |= {f.name: f.default_factory() for f in fields if callable(f.default_factory)}
    return Settings({name: _form(hints[name], name, target) for name in names}, defaults)


def _form(hint: Any, name: str, owner: type, stated: Value | None = None) -> Form:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin is Annotated:
        mark = arguments[1]
        if isinstance(mark, Value) and not isinstance(mark, Quantity):
            nullable = type(None) in typing.get_args(arguments[0])
            return Maybe(Plain(mark)) if nullable else Plain(mark)
        return _form(arguments[0], name, owner, _dimension(mark, name, owner))
    if origin in (types.UnionType, typing.Union):
        first = _form(arguments[0], name, owner, stated)
        return Maybe(first) if type(None) in arguments else first
    if origin is Literal:
        return Plain(Option(dict.fromkeys(arguments, "")))
    if origin in (tuple, list, Sequence):
        if arguments[0] is Reaction:
            return ReactionsForm()
        any_length = origin is not tuple or arguments[-1] is Ellipsis
        parts = arguments[:1] if any_length else arguments
        return Several(tuple(_form(part, name, owner, stated) for part in parts), any_length)
    if origin in (dict, Mapping):
        if name == "composition":
            return CompositionForm()
        return Named(_form(arguments[1], name, owner, stated), by_component=name in _BY_COMPONENT)
    return _simple_form(hint, name, owner, stated)


def _simple_form(hint: Any, name: str, owner: type, stated: Value | None) -> Form:
    like = stated or _like_a_key(name, owner)
    if hint is bool:
        return Plain(Flag())
    if hint is int:
        return Whole()
    if hint is str:
        return Plain(like if isinstance(like, Option) else TextValue(10_000))
    if hint is PressureDrop:
        return Plain(Drop())
    if hint is Range and name == "flow" and not stated:
        return FlowForm()
    if hint in (float, Range):
        one = like.of if isinstance(like, Ranged) else like
        if not isinstance(one, Quantity):
            one = Quantity("number", -_HUGE, _HUGE)
        if hint is float:
            return Plain(one)
        needs = like.needs if isinstance(like, Ranged) else "both" if name == "fraction" else None
        return Plain(Ranged(one, needs)) if needs else Maybe(Plain(Ranged(one)), "any", Range())
    if like is not None and all(hint is not section.target for section in keys.SECTIONS.values()):
        return Plain(like)
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return Record(hint, _declared(hint))
    raise input_error(
        f"The setting {name} of {owner.__name__} has a type that no file can hold.",
        "Declare it as float, int, bool or str, or as a list, dict or dataclass of these.",
    )


def _dimension(mark: Any, name: str, owner: type) -> Value:
    if isinstance(mark, Quantity):
        return mark
    if mark not in DIMENSIONS or mark == "flow":
        cause = f"The setting {name} of {owner.__name__} has the unknown dimension {mark!r}."
        raise input_error(cause, suggestion(str(mark), (d for d in DIMENSIONS if d != "flow")))
    return keys.FRACTION if mark == "fraction" else Quantity(mark, -_HUGE, _HUGE)


def _like_a_key(name: str, owner: type) -> Value | None:
    if issubclass(owner, CustomUnit) and name not in CustomUnit.__annotations__:
        return None  # a user's bare float is a plain number, whatever it is called
    sections = list(keys.SECTIONS.values())
    for section in sections:
        # A unit model goes by the table of its own name, as a reactor does.
        if (section.target is owner or section.name == owner.__name__.lower()) and (
            key := section.key(name)
        ):
            return key.value
    if name in _BY_NAME:
        return _BY_NAME[name]
    found = [key.value for section in sections if section.target and (key := section.key(name))]
    return found[0] if found else _BY_NAME.get(name.rpartition("_")[2])
