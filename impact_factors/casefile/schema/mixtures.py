"""Values that name components. The names stay as typed until the whole case is known."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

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
from impact_factors.quantities import exact_quantity, tidy_text

MOST_COMPONENTS = 100
ROUNDING = Fraction(1, 100)  # the tolerance on the sum of the fractions
TABLE_FILE = re.compile(r"(.+\.(?:csv|tsv|txt|xls[xm]?|ods))(?:\s*[:#,]\s*(.+))?", re.IGNORECASE)
_REMAINDER = ("balance", "rest", "remainder")
_BY_BASIS = r"(?:(?:mole?|vol|wt|mass|weight)[ .-]?%|% ?(?:mole?|vol|wt|mass|v/v|w/w)\b|ppm[vw])"
_AMOUNT = (
    rf"(?:-?[0-9.][0-9.,]*(?:[eE][-+]?[0-9]+)? ?(?:{_BY_BASIS}|%|ppm)?|{'|'.join(_REMAINDER)})"
)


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
    shares: Mapping[str, Fraction]  # by name as typed; they sum to one
    notice: str = ""
    basis: str | None = None  # if the amounts state it, as in "25 wt%"


@dataclass(frozen=True)
class Composition(Value):
    def read(self, raw: Any) -> MixtureValue:
        if isinstance(raw, str) and TABLE_FILE.fullmatch(raw[:1000]):
            raise input_error("The stream table was not read.", "Check the file.")
        table, bases = shares_in(raw), set()
        bare, marked, remainder = {}, {}, []
        mistakes: list[Mistake] = []
        for name, item in table.items():
            with collecting(mistakes, name):
                if isinstance(item, str) and fold(item) in _REMAINDER:
                    remainder.append(name)
                    continue
                if isinstance(item, str) and (match := re.search(_BY_BASIS, item, re.IGNORECASE)):
                    bases.add("mass" if re.search("w|mass", match[0].lower()) else "mole")
                    item = item[: match.start()] + ("ppm" if "ppm" in match[0].lower() else "%")
                share, unit = exact_quantity(item, "fraction")
                if share < 0:
                    raise input_error(
                        f"{quoted(item)} is negative.", "Give a fraction of zero or more."
                    )
                if unit:
                    marked[name] = share
                else:
                    bare[name] = share
        if mistakes:
            raise InputError(*mistakes)
        if len(bases) > 1:
            raise input_error("Some shares are by mole and some by mass.", "Give all on one basis.")
        shares, notice = _normalise(bare, marked, remainder)
        return MixtureValue({name: shares[name] for name in table}, notice, next(iter(bases), None))

    def schema(self) -> Schema:
        text = {"type": "string"}
        share = {"type": ["number", "string"], "minimum": 0}
        source = table_schema({"file": text, "stream": text, "sheet": text}, ("file",))
        return {"anyOf": [{"type": "object", "additionalProperties": share}, source, text]}

    def describe(self) -> str:
        return "composition"


def _normalise(
    bare: dict[str, Fraction], marked: dict[str, Fraction], remainder: list[str]
) -> tuple[dict[str, Fraction], str]:
    """Shares that sum to one, from numbers that may be fractions or percentages."""
    as_fractions = bare | marked
    as_percentages = {name: share / 100 for name, share in bare.items()} | marked
    if remainder:
        shares = as_percentages if any(share > 1 for share in bare.values()) else as_fractions
        left = 1 - sum(shares.values(), Fraction(0))
        if len(remainder) > 1 or left < 0:
            raise input_error("There is no single balance to take.", "Give every fraction.")
        notice = f"The balance, {remainder[0]}, is {float(100 * left):.6g} %."
        return shares | {remainder[0]: left}, notice
    for shares, whole in ((as_fractions, 100 if not bare else 1), (as_percentages, 100)):
        total = sum(shares.values(), Fraction(0))
        if abs(total - 1) <= ROUNDING:
            notice = f"The composition sums to {float(total * whole):.9g} and was normalised."
            exact = abs(total - 1) < 1e-9
            return {name: share / total for name, share in shares.items()}, "" if exact else notice
    total = sum(as_fractions.values(), Fraction(0))
    shown = f"{float(total):.6g}" if bare else f"{float(100 * total):.6g} %"
    raise input_error(
        f"The fractions sum to {shown}, which is neither 1 nor 100 %.",
        "Look for a missing component or a mistyped fraction.",
    )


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
