"""Values that name components. The names stay as typed until the whole case is known."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from impact_factors.casefile.schema.amounts import Amount
from impact_factors.casefile.schema.measures import measure_in, without_measure
from impact_factors.casefile.schema.values import (
    ListOf,
    Quantity,
    Schema,
    TextValue,
    Value,
    fold,
    table_schema,
)
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting, input_error, quoted
from impact_factors.quantities import split_number, tidy_text

MOST_COMPONENTS = 100
TABLE_FILE = re.compile(r"(.+\.(?:csv|tsv|txt|xls[xm]?|ods))(?:\s*[:#,]\s*(.+))?", re.IGNORECASE)
_REMAINDER = ("balance", "rest", "remainder", "bal", "bal.")
_BY = r"(?:mole?|vol|wt|mass|weight)"
_UNIT = (
    rf"(?:{_BY}[ .-]?%|(?:%|pp[mb]) ?(?:{_BY}|v/v|w/w|m/m)\b|pp[mb](?:v[dw]?|w)?|%|[mµu]?g/Nm3"
    r"|mg/kg)(?: (?:dry|wet)\b)?"
)
_AMOUNT = rf"(?:-?[0-9.][0-9.,]*(?:[eE][-+]?[0-9]+)? ?(?:{_UNIT})?|balance|rest|remainder)"


@dataclass(frozen=True)
class ComponentName(Value):
    def read(self, raw: Any) -> str:
        if not isinstance(raw, str) or not raw.strip():
            raise input_error(
                f"{quoted(raw)} is not a component.", "Give a name, formula or CAS number."
            )
        return TextValue().read(raw)

    def schema(self) -> Schema:
        return {"type": "string"}

    def describe(self) -> str:
        return "component"


@dataclass(frozen=True)
class ComponentNames(ComponentName):
    """One component, read as a string, or a list of them, read as a tuple."""

    def read(self, raw: Any) -> Any:
        if not isinstance(raw, list):
            return super().read(raw)
        return ListOf(ComponentName(), MOST_COMPONENTS).read(raw)

    def schema(self) -> Schema:
        return {"anyOf": [super().schema(), ListOf(ComponentName(), MOST_COMPONENTS).schema()]}

    def describe(self) -> str:
        return "component, or a list of them"

    def show(self, value: Any) -> str:
        return ", ".join(names_in(value))


def names_in(components: str | tuple[str, ...]) -> tuple[str, ...]:
    return (components,) if isinstance(components, str) else components


@dataclass(frozen=True)
class PerComponent(Value):
    """A table with one value for each component that it names."""

    of: Value
    example: str

    def read(self, raw: Any) -> dict[str, Any]:
        values, mistakes = {}, list[Mistake]()
        for name, item in _table(raw, self.example).items():
            with collecting(mistakes, name):
                values[ComponentName().read(name)] = self.of.read(item)
        if mistakes:
            raise InputError(*mistakes)
        return values

    def schema(self) -> Schema:
        return {"type": "object", "additionalProperties": self.of.schema()}

    def describe(self) -> str:
        return f"`{self.example}`"

    def show(self, value: Any) -> str:
        return ", ".join(f"{name} {self.of.show(item)}" for name, item in value.items()) or "none"


@dataclass(frozen=True)
class MixtureValue:
    amounts: Mapping[str, Amount]  # by name as typed


@dataclass(frozen=True)
class Composition(Value):
    def read(self, raw: Any) -> MixtureValue:
        if isinstance(raw, str) and TABLE_FILE.fullmatch(raw[:1000]):
            raise input_error("The stream table was not read.", "Check the file.")
        amounts, mistakes = {}, list[Mistake]()
        for name, item in shares_in(raw).items():
            with collecting(mistakes, name):
                amounts[name] = typed_share(item)
        if mistakes:
            raise InputError(*mistakes)
        return MixtureValue(amounts)

    def schema(self) -> Schema:
        share = {"type": ["number", "string"], "minimum": 0}
        source = table_schema({key: of.schema() for key, of in TABLE_KEYS.items()}, ("file",))
        shares = {"type": "object", "additionalProperties": share}
        return {"anyOf": [shares, source, {"type": "string"}]}

    def describe(self) -> str:
        return "composition"


@dataclass(frozen=True)
class Share(Value):
    """A component's share with its unit, such as "10 mol%"."""

    def read(self, raw: Any) -> Amount:
        return typed_share(raw)

    def schema(self) -> Schema:
        return {"type": ["number", "string"]}

    def describe(self) -> str:
        return "share"


TABLE_KEYS: dict[str, Value] = {
    **dict.fromkeys(("file", "stream", "sheet", "unit"), TextValue(1000)),
    "components": PerComponent(ComponentName(), '{ BEN = "benzene" }'),
    "ignore": ListOf(TextValue(300), 1000),
    "water": Share(),
}


def is_balance(text: str) -> bool:
    return fold(text) in _REMAINDER


def typed_share(item: Any) -> Amount:
    if isinstance(item, str) and is_balance(item):
        return Amount(None)
    number, unit = split_number(item, "a fraction", "7 %")
    measure = measure_in(unit)
    if unit and (without_measure(unit) or measure.kind not in ("fraction", "concentration")):
        raise input_error(
            f"{quoted(unit)} is not a unit of fraction.",
            "Use %, ppm or ppb; with a basis, mol%, wt%, ppmv, ppmw or mg/Nm3.",
        )
    if number < 0:
        raise input_error(f"{quoted(item)} is negative.", "Give a fraction of zero or more.")
    return Amount(number, measure)


def shares_in(raw: Any) -> dict[str, Any]:
    """A composition as a table, from a table, a list in one line, or a single name."""
    if isinstance(raw, str) and raw.strip():
        line = tidy_text(raw)[:10_000]
        if not re.search(rf"[ =:]{_AMOUNT}$|%|, |;", line, re.IGNORECASE):
            return {line: 1}
    return _table(raw, "{ N2 = 0.25, H2 = 0.75 }")


def _table(raw: Any, example: str) -> dict[str, Any]:
    raw = pairs_in(raw) if isinstance(raw, str) else raw
    if not isinstance(raw, dict) or not raw:
        raise input_error("No components are listed.", f"Write a table such as {example}.")
    if len(raw) > MOST_COMPONENTS:
        cause = f"There are {len(raw)} components; the limit is {MOST_COMPONENTS}."
        raise input_error(cause, "Lump or leave out the traces.")
    return raw


def pairs_in(text: str) -> dict[str, str]:
    """Names and amounts from a line such as "N2 24.6, H2 = 73.2" or "25 % N2; 75 % H2"."""
    line = tidy_text(text.replace("\n", ";")).strip("{} ")[:10_000]
    name, end = r"(?P<name>[^;=:]{1,200}?)", r"(?: ?[,;] ?| |$)"
    for form in (
        rf"{name}(?: ?[=:] ?| )(?P<amount>{_AMOUNT})(?<!,){end}",
        rf"(?P<amount>{_AMOUNT}) ?{name}(?: ?; ?|, | \+ |$)",
    ):
        pattern, at, pairs = re.compile(form, re.IGNORECASE), 0, []
        while match := pattern.match(line, at):
            pairs.append((match["name"].strip("\"' "), match["amount"].strip()))
            at = match.end()
        if at == len(line):
            names = [name for name, _ in pairs]
            if twice := next((name for name in names if names.count(name) > 1), None):
                raise input_error(f"{quoted(twice)} is listed twice.", "Keep one.")
            return dict(pairs)
    raise input_error(
        f"{quoted(text)} is not a list of components and amounts.",
        'Give each component with its amount, as in "N2 25 %, H2 75 %".',
    )


@dataclass(frozen=True)
class BinaryParameter(Value):
    def read(self, raw: Any) -> tuple[str, str, float]:
        if not isinstance(raw, list) or len(raw) != 3:
            cause = "An entry is two components and a number."
            raise input_error(cause, 'Write kij = [["H2", "CO2", 0.1]].')
        name = ComponentName()
        return name.read(raw[0]), name.read(raw[1]), Quantity("number", -1, 1).read(raw[2])

    def schema(self) -> Schema:
        items = [{"type": "string"}, {"type": "string"}, {"type": "number"}]
        return {"type": "array", "items": items, "minItems": 3, "maxItems": 3}

    def describe(self) -> str:
        return '`["H2", "CO2", 0.1]`'
