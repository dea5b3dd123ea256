"""How each type of setting is read from a file and written to it. Values round-trip exactly."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from impact_factors.case import PressureDrop, Range
from impact_factors.casefile.reading.sections import MISSING
from impact_factors.casefile.schema.values import FlowRange, Quantity, Ranged, Value, fold
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting, input_error, quoted, suggestion
from impact_factors.quantities import StatedFlow
from synthesis.inputs.superstructure_file.components import Vocabulary
from synthesis.inputs.superstructure_file.spelling import first_exact, in_units, spellings

REQUIRED: Any = dataclasses.MISSING


class Context(NamedTuple):
    words: Vocabulary
    name: str = ""  # of the setting
    others: Mapping[str, Any] = {}  # the settings beside it, as far as they are known
    default: Any = REQUIRED


class Form(ABC):
    late = False  # read after the unit's other settings, which it needs

    @abstractmethod
    def read(self, raw: Any, context: Context) -> Any:
        """Raises InputError."""

    @abstractmethod
    def write(self, value: Any, context: Context) -> Any:
        """As plain TOML data."""


@dataclass(frozen=True)
class Plain(Form):
    """A value of any type that a key of the case file can have."""

    value: Value

    def read(self, raw: Any, context: Context) -> Any:
        return self.value.read(raw)

    def write(self, value: Any, context: Context) -> Any:
        if isinstance(value, str | bool):
            return value
        if isinstance(self.value, Ranged):
            return write_range(value, lambda end: Plain(self.value.of).write(end, context))
        typed = context.words.as_typed(context.name)
        return first_exact(value, chain(typed, self._spellings(value)), self.value.read)

    def _spellings(self, value: Any) -> Iterator[Any]:
        if isinstance(self.value, Quantity):
            yield from spellings(value, self.value.kind)
        elif isinstance(value, PressureDrop) and value.absolute:
            yield from spellings(value.absolute, "pressure_difference")
        elif isinstance(value, PressureDrop):
            yield from in_units(value.fraction, [("%", 0.01, 0.0)])
            yield f"{_as_percent(value.fraction)} %"
        elif isinstance(value, StatedFlow):
            yield from spellings(value.value, "mass_flow" if value.by_mass else "molar_flow")
        else:
            yield list(value) if isinstance(value, tuple) else self.value.show(value)


def _as_percent(fraction: float) -> str:
    digits, _, exponent = repr(fraction).partition("e")
    return f"{digits}e{int(exponent or 0) + 2}"


def write_range(bounds: Range | FlowRange, write_end: Any) -> Any:
    if bounds.min is not None and bounds.min == bounds.max:
        return write_end(bounds.min)
    ends = {"min": bounds.min, "max": bounds.max}
    return {name: write_end(end) for name, end in ends.items() if end is not None} or "any"


@dataclass(frozen=True)
class Maybe(Form):
    """An optional value: a word such as "none" means that there is no limit."""

    form: Form
    word: str = "none"
    nothing: Any = None

    def read(self, raw: Any, context: Context) -> Any:
        is_word = isinstance(raw, str) and fold(raw) == self.word
        return self.nothing if is_word else self.form.read(raw, context)

    def write(self, value: Any, context: Context) -> Any:
        return self.word if value == self.nothing else self.form.write(value, context)


@dataclass(frozen=True)
class Whole(Form):
    def read(self, raw: Any, context: Context) -> int:
        number = Quantity("number", -1e9, 1e9).read(raw)
        if not number.is_integer():
            raise input_error(f"{quoted(raw)} is not a whole number.", "Round it.")
        return int(number)

    def write(self, value: Any, context: Context) -> Any:
        return value


@dataclass(frozen=True)
class Several(Form):
    """A list of any length, or one of fixed length with a form for each entry."""

    forms: tuple[Form, ...]
    any_length: bool = True

    def _paired(self, items: Any) -> Iterator[tuple[Form, Any]]:
        return zip(self.forms * len(items) if self.any_length else self.forms, items, strict=False)

    def read(self, raw: Any, context: Context) -> tuple[Any, ...]:
        items = raw if isinstance(raw, list) else [raw]
        if not self.any_length and len(items) != len(self.forms):
            raise input_error(
                f"This needs {len(self.forms)} entries.", "Give a list of that length."
            )
        values, mistakes = [], list[Mistake]()
        for index, (form, item) in enumerate(self._paired(items)):
            with collecting(mistakes, index):
                values.append(form.read(item, context._replace(default=REQUIRED)))
        if mistakes:
            raise InputError(*mistakes)
        return tuple(values)

    def write(self, value: Any, context: Context) -> Any:
        context = context._replace(default=REQUIRED)
        return [form.write(item, context) for form, item in self._paired(value)]


@dataclass(frozen=True)
class Named(Form):
    """A table whose keys the user chooses."""

    form: Form
    by_component: bool = False

    def read(self, raw: Any, context: Context) -> dict[str, Any]:
        values, mistakes = {}, list[Mistake]()
        for name, item in table_in(raw).items():
            with collecting(mistakes, name):
                key = context.words.find(name).label if self.by_component else name
                if key in values:
                    raise input_error(f"{key} is given twice, under two names.", "Keep one.")
                values[key] = self.form.read(item, context._replace(default=REQUIRED))
        if mistakes:
            raise InputError(*mistakes)
        return values

    def write(self, value: Any, context: Context) -> Any:
        context = context._replace(default=REQUIRED)
        return {name: self.form.write(item, context) for name, item in value.items()}


def table_in(raw: Any) -> dict[str, Any]:
    if not isinstance(raw, dict):
        raise input_error(f"{quoted(raw)} is not a table.", "Write it as { key = value, ... }.")
    return raw


def fold_keys(raw: Any) -> dict[str, Any]:
    """A table with the spelling of its keys normalised."""
    table = {fold(key): item for key, item in table_in(raw).items()}
    if len(table) < len(raw):
        raise input_error("A key is given twice.", "Keep one.")
    return table


@dataclass(frozen=True)
class Settings:
    """The fields of a class, each with its form and its default."""

    forms: Mapping[str, Form]
    defaults: Mapping[str, Any]

    def read(self, table: Mapping[str, Any], words: Vocabulary) -> dict[str, Any]:
        """Every setting, stated or by default. The caller has dealt with unknown keys."""
        values, mistakes = dict(self.defaults), list[Mistake]()
        stated = {fold(key): item for key, item in table.items()}
        for name, form in sorted(self.forms.items(), key=lambda pair: pair[1].late):
            context = Context(words, name, stated | values, self.defaults.get(name, REQUIRED))
            with collecting(mistakes, name):
                if fold(name) in stated:
                    values[name] = form.read(stated[fold(name)], context)
                elif name not in values:
                    described = f": {form.value.describe()}" if isinstance(form, Plain) else ""
                    raise input_error(MISSING, f"Add {name}{described}.".replace("`", ""))
        if mistakes:
            raise InputError(*mistakes)
        return values

    def write(self, values: Mapping[str, Any], words: Vocabulary) -> dict[str, Any]:
        """Only what differs from its default."""
        values = {**self.defaults, **values}
        return {
            name: form.write(values[name], Context(words, name, values, default))
            for name, form in self.forms.items()
            if values[name] != (default := self.defaults.get(name, REQUIRED))
        }


@dataclass(frozen=True)
class Record(Form):
    """A dataclass, as a table. If the setting has a default, the table overrides its fields."""

    target: type
    settings: Settings

    def _given(self, context: Context) -> Settings:
        if not isinstance(context.default, self.target):
            return self.settings
        return Settings(self.settings.forms, fields_of(context.default))

    def read(self, raw: Any, context: Context) -> Any:
        for key in fold_keys(raw).keys() - set(map(fold, self.settings.forms)):
            raise input_error("This key is unknown.", suggestion(key, self.settings.forms), key)
        return self.target(**self._given(context).read(raw, context.words))

    def write(self, value: Any, context: Context) -> Any:
        return self._given(context).write(fields_of(value), context.words)


def fields_of(record: Any) -> dict[str, Any]:
    return {f.name: getattr(record, f.name) for f in dataclasses.fields(record) if f.init}
