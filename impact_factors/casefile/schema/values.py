"""The types of value that a key can take. Each reads, describes and shows its own values."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from impact_factors.case import PressureDrop, Range
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting, input_error, listed, quoted, suggestion
from impact_factors.quantities import (
    DIMENSIONS,
    StatedFlow,
    fold_unit,
    parse_flow,
    parse_quantity,
    show_quantity,
    split_number,
    tidy_text,
)

Schema = dict[str, Any]


def fold(word: str) -> str:
    """One spelling for a key or an option word: "Inlet Temperature" is inlet_temperature."""
    return re.sub(r"[\s-]+", "_", tidy_text(word).lower())


class Value(ABC):
    @abstractmethod
    def read(self, raw: Any) -> Any:
        """The meaning, in SI units, of what the file holds. Raises InputError."""

    @abstractmethod
    def schema(self) -> Schema:
        """The JSON Schema of the standard spelling."""

    @abstractmethod
    def describe(self) -> str:
        """A few words for the manual."""

    def show(self, value: Any) -> str:
        """A value that `read` returned, as a user would type it."""
        return str(value)


def read_fields(raw: Any, fields: Mapping[str, Value], example: str) -> dict[str, Any]:
    """An inline table with known keys, such as { min = ..., max = ... }."""
    if not isinstance(raw, dict):
        raise input_error(f"{quoted(raw)} is not a table.", f"Write it as {example}.")
    values: dict[str, Any] = {}
    mistakes: list[Mistake] = []
    for key, item in raw.items():
        with collecting(mistakes, key):
            if fold(key) not in fields:
                raise input_error("This key is unknown.", suggestion(key, fields))
            if fold(key) in values:
                raise input_error("This key is given twice.", "Keep one.")
            values[fold(key)] = fields[fold(key)].read(item)
    if mistakes:
        raise InputError(*mistakes)
    return values


def table_schema(properties: Mapping[str, Schema], required: tuple[str, ...] = ()) -> Schema:
    schema = {"type": "object", "properties": dict(properties), "additionalProperties": False}
    return schema | ({"required": list(required)} if required else {})


@dataclass(frozen=True)
class TextValue(Value):
    longest: int = 200

    def read(self, raw: Any) -> str:
        if isinstance(raw, bool | dict | list):
            raise input_error(f"{quoted(raw)} is not text.", "Write it in quotes.")
        if len(str(raw)) > self.longest:
            raise input_error(f"The text is longer than {self.longest} characters.", "Shorten it.")
        return str(raw).replace("\xa0", " ").strip()

    def schema(self) -> Schema:
        return {"type": "string", "maxLength": self.longest}

    def describe(self) -> str:
        return "text"


@dataclass(frozen=True)
class Flag(Value):
    def read(self, raw: Any) -> bool:
        word = fold(str(raw))
        if word not in ("true", "yes", "y", "on", "false", "no", "n", "off"):
            raise input_error(f"{quoted(raw)} is neither true nor false.", "Write true or false.")
        return word in ("true", "yes", "y", "on")

    def schema(self) -> Schema:
        return {"type": "boolean"}

    def describe(self) -> str:
        return "`true` or `false`"

    def show(self, value: Any) -> str:
        return "true" if value else "false"


@dataclass(frozen=True)
class Option(Value):
    meanings: Mapping[str, str]  # each word, with a few more for the wizard's list
    synonyms: Mapping[str, str] = field(default_factory=dict)
    advice: Mapping[str, str] = field(default_factory=dict)  # remedies for common wrong words

    def read(self, raw: Any) -> str:
        word = fold(raw) if isinstance(raw, str) else ""
        for option in self.meanings:
            if fold(option) == word or option == self.synonyms.get(word):
                return option
        remedy = self.advice.get(word) or suggestion(word, self.meanings)
        raise input_error(f"{quoted(raw)} is not an option.", remedy)

    def schema(self) -> Schema:
        return {"enum": list(self.meanings)}

    def describe(self) -> str:
        return listed(f"`{word}`" for word in self.meanings)


@dataclass(frozen=True)
class Quantity(Value):
    kind: str  # a key of DIMENSIONS
    lowest: float
    highest: float
    above: bool = False  # the lowest value itself is refused
    below: bool = False
    advice: str = ""  # for a value at or below the lowest
    modelled: Range = Range()  # the property model's range; a stated range must overlap it

    def read(self, raw: Any) -> float:
        value = parse_quantity(raw, self.kind)
        if self._allows(value):
            self.require_modelled(Range.at(value), raw)
            return value
        remedy = f"Give a value {self.bounds()}."
        if self.kind == "fraction" and 1 < value <= 100 and not split_number(raw)[1]:
            remedy = f'For a percentage write "{value:g} %"; a fraction is {self.bounds()}.'
        elif value <= self.lowest and self.advice:
            remedy = self.advice
        raise input_error(f"{quoted(raw)} is out of range.", remedy)

    def require_modelled(self, wanted: Range, raw: Any) -> None:
        ends = self.modelled
        if wanted.high < ends.low * (1 - 1e-12) or wanted.low > ends.high * (1 + 1e-12):
            span = f"{self.show(ends.low)} to {self.show(ends.high)}"
            span += f" ({ends.low:g} to {ends.high:g} K)" * (self.kind == "temperature")
            cause = f"{quoted(raw)} is beyond the property model, which goes from {span}."
            raise input_error(cause, "No design can be calculated there; stay within that range.")

    def _allows(self, value: float) -> bool:
        at_open_end = (self.above and value == self.lowest) or (
            self.below and value == self.highest
        )
        return self.lowest <= value <= self.highest and not at_open_end

    def bounds(self) -> str:
        low, high = self.show(self.lowest), self.show(self.highest)
        if low == high:
            return f"of {low}"
        upper = f"and below {high}" if self.below else f"{'up ' if self.above else ''}to {high}"
        return f"{'above' if self.above else 'from'} {low} {upper}"

    def schema(self) -> Schema:
        if self.kind not in ("fraction", "number"):
            return {"type": "string", "pattern": r"\d.*[^\d\s.,]"}
        return {
            "type": ["number", "string"],
            "exclusiveMinimum" if self.above else "minimum": self.lowest,
            "exclusiveMaximum" if self.below else "maximum": self.highest,
        }

    def describe(self) -> str:
        return DIMENSIONS[self.kind].noun

    def show(self, value: Any) -> str:
        return show_quantity(value, self.kind)


@dataclass(frozen=True)
class Count(Value):
    lowest: int
    highest: int

    def read(self, raw: Any) -> int:
        number = Quantity("number", self.lowest, self.highest).read(raw)
        if not number.is_integer():
            raise input_error(f"{quoted(raw)} is not a whole number.", f"Give a {self.describe()}.")
        return int(number)

    def schema(self) -> Schema:
        return {"type": "integer", "minimum": self.lowest, "maximum": self.highest}

    def describe(self) -> str:
        return f"whole number from {self.lowest} to {self.highest}"


@dataclass(frozen=True)
class FlowRate(Value):
    may_be_zero: bool = False

    def read(self, raw: Any) -> StatedFlow:
        flow = parse_flow(raw)
        if flow.value < 0 or (flow.value == 0 and not self.may_be_zero):
            raise input_error(f"{quoted(raw)} is not a positive flow.", "Give a flow above zero.")
        if flow.value > 1e8 or 0 < flow.value < 1e-9:
            raise input_error(
                f"{quoted(raw)} is beyond any real plant.", "Check the number and unit."
            )
        return flow

    def schema(self) -> Schema:
        return {"type": "string", "pattern": r"\d.*[^\d\s.,]"}

    def describe(self) -> str:
        return "flow"


@dataclass(frozen=True)
class Drop(Value):
    """A pressure drop: a pressure, or a percentage of the inlet's."""

    def read(self, raw: Any) -> PressureDrop:
        number, unit = split_number(raw, "a pressure drop", "2 %")
        if number and not unit:
            raise input_error(
                f"{quoted(raw)} has no unit, which is ambiguous for a pressure drop.",
                'Write a pressure, such as "0.5 bar", or a percentage, such as "2 %".',
            )
        if fold_unit(unit) in DIMENSIONS["fraction"].units:
            return PressureDrop(fraction=Quantity("fraction", 0, 1, below=True).read(raw))
        return PressureDrop(absolute=Quantity("pressure_difference", 0, 1e8).read(raw))

    def schema(self) -> Schema:
        return {"type": "string", "pattern": r"\d"}

    def describe(self) -> str:
        return "pressure difference or percentage"

    def show(self, value: Any) -> str:
        if value.absolute:
            return show_quantity(value.absolute, "pressure_difference")
        return f"{value.fraction * 100:g} %"


@dataclass(frozen=True)
class FlowRange:
    """Flows as typed. They become a Range once the molar mass is known."""

    min: StatedFlow | None = None
    max: StatedFlow | None = None


@dataclass(frozen=True)
class Ranged(Value):
    """An operating condition: a value, or { min = ..., max = ... } for the optimiser."""

    of: Quantity | FlowRate
    needs: Literal["min", "both", None] = None

    def read(self, raw: Any) -> Range | FlowRange:
        raw = ends_in(raw) if isinstance(raw, str) else raw
        if isinstance(raw, list):
            raise input_error("A list is not a range.", "Write { min = ..., max = ... }.")
        if not isinstance(raw, dict):
            low = high = self.of.read(raw)
        else:
            ends = read_fields(raw, self._ends(), "")
            low, high = ends.get("min"), ends.get("max")  # type: ignore[assignment]
            self._check_ends(ends, {fold(key): item for key, item in raw.items()})
        if isinstance(self.of, FlowRate):
            return FlowRange(low, high)  # type: ignore[arg-type]
        return Range(low, high)  # type: ignore[arg-type]

    def _ends(self) -> dict[str, Value]:
        if isinstance(self.of, FlowRate):
            return {"min": FlowRate(may_be_zero=True), "max": self.of}
        return dict.fromkeys(("min", "max"), replace(self.of, modelled=Range()))

    def _check_ends(self, ends: dict[str, Any], typed: dict[str, Any]) -> None:
        if not ends:
            raise input_error("The range has no ends.", "Give min, max or both, or a single value.")
        if self.needs == "both" and len(ends) < 2:
            raise input_error("This range needs both ends.", "Give min and max, or a single value.")
        if self.needs == "min" and "min" not in ends:
            raise input_error("This range needs a lower end.", "Give min too, or a single value.")
        if len(ends) == 2 and isinstance(self.of, Quantity) and ends["min"] > ends["max"]:
            cause = f"min {quoted(typed['min'])} is above max {quoted(typed['max'])}."
            raise input_error(cause, "Swap or correct them.")
        for end, value in ends.items() if isinstance(self.of, Quantity) else ():
            self.of.require_modelled(Range(**{end: value}), typed[end])  # type: ignore[union-attr]

    def schema(self) -> Schema:
        one = self.of.schema()
        required = {"both": ("min", "max"), "min": ("min",), None: ()}[self.needs]
        return {"anyOf": [one, table_schema({"min": one, "max": one}, required)]}

    def describe(self) -> str:
        ends = {"both": " with both ends", "min": " with a lower end", None: ""}[self.needs]
        return f"{self.of.describe()}, or a range{ends}"

    def show(self, value: Any) -> str:
        low, high = (None if end is None else self.of.show(end) for end in (value.min, value.max))
        if low and high:
            return low if low == high else f"{low} to {high}"
        return f"at least {low}" if low else f"up to {high}" if high else "any"


def ends_in(text: str) -> str | dict[str, str]:
    """ "40 to 100 bar", "at least 300 degC" or "<= 570 degC" as a table; other text unchanged."""
    tidy = tidy_text(text)[:200]
    both = re.fullmatch(
        r"(?:from )?(.*?[0-9].*?)(?: to | ?\.\.\.? ?| ?… ?|(?<![0-9]e) ?- ?(?=[0-9]))(-?[0-9.].*)",
        tidy,
        re.IGNORECASE,
    )
    if both:
        low, high = both[1].strip(), both[2].strip()
        if not split_number(low)[1]:
            low = f"{low} {split_number(high)[1]}".strip()
        return {"min": low, "max": high}
    for end, words in (
        ("min", ">=?|≥|at least|from|above|min(?:imum)?"),
        ("max", "<=?|≤|at most|up to|below|max(?:imum)?"),
    ):
        if one := re.fullmatch(f"(?:{words})[ =:]*(.+)", tidy, re.IGNORECASE):
            return {end: one[1]}
    return text


@dataclass(frozen=True)
class WordOr(Value):
    """A quantity, or a word in its place."""

    words: Option
    otherwise: Quantity

    def read(self, raw: Any) -> str | float:
        is_word = isinstance(raw, str) and not re.search("[0-9]", raw)
        return self.words.read(raw) if is_word else self.otherwise.read(raw)

    def schema(self) -> Schema:
        return {"anyOf": [self.words.schema(), self.otherwise.schema()]}

    def describe(self) -> str:
        return f"{self.otherwise.describe()} or {self.words.describe()}"


@dataclass(frozen=True)
class ListOf(Value):
    of: Value
    longest: int
    shortest: int = 1

    def read(self, raw: Any) -> tuple[Any, ...]:
        items = raw if isinstance(raw, list) else [raw]
        if len(items) > self.longest:
            cause = f"The list has {len(items)} entries; the limit is {self.longest}."
            raise input_error(cause, "Keep those that matter.")
        if len(items) < self.shortest:
            raise input_error("The list is empty.", "Give at least one entry.")
        values, mistakes = [], list[Mistake]()
        for index, item in enumerate(items):
            with collecting(mistakes, index):
                values.append(self.of.read(item))
        if mistakes:
            raise InputError(*mistakes)
        return tuple(values)

    def schema(self) -> Schema:
        return {"type": "array", "items": self.of.schema(), "maxItems": self.longest}

    def describe(self) -> str:
        return f"list of {self.of.describe()} entries"

    def show(self, value: Any) -> str:
        return ", ".join(self.of.show(item) for item in value) or "none"


@dataclass(frozen=True)
class Choice(Value):
    """The values that a choice of layout may take: one, a list, or "a,b"."""

    values: tuple[str, ...]

    def read(self, raw: Any) -> tuple[str, ...]:
        items = raw if isinstance(raw, list) else [raw]
        words = [word for item in items for word in str(item).split(",") if word.strip()]
        if not words:
            raise input_error("No value is allowed.", f"Give one or more of {listed(self.values)}.")
        option = Option(dict.fromkeys(self.values, ""))
        chosen = {option.read(word) for word in words}
        return tuple(value for value in self.values if value in chosen)

    def schema(self) -> Schema:
        one = {"enum": [*self.values, *(int(value) for value in self.values if value.isdigit())]}
        return {"anyOf": [one, {"type": "array", "items": one, "minItems": 1}]}

    def describe(self) -> str:
        return ", ".join(f"`{value}`" for value in self.values)
