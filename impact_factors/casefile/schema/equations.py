"""Reaction equations: "N2 + 3 H2 = 2 NH3", or a table with its conversion."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from impact_factors.casefile.schema.formulas import FORMULA
from impact_factors.casefile.schema.mixtures import ComponentName
from impact_factors.casefile.schema.values import (
    Quantity,
    Schema,
    TextValue,
    Value,
    read_fields,
    table_schema,
)
from impact_factors.chemistry.species import tidy_name
from impact_factors.input_errors import input_error, quoted
from impact_factors.quantities import split_number

MOST_REACTIONS = 50
_ARROW = re.compile(r"<[-=]+>|[-=]+>|=+|[⇌⇄⇋⇆↔⟷→⟶⇒⇔]")
_COEFFICIENT = re.compile(r"\(?([0-9]+[/⁄][1-9][0-9]*|[0-9]*[.,]?[0-9]+)\)? ?[*·×]? ?")
# The digits that start "1-butene", "1,3-butadiene" and "7664-41-7" are not coefficients.
_LOCANTS = re.compile(r"[0-9]+(?:,[0-9]+)*-")
_EXAMPLE = '"CO + H2O = CO2 + H2"'


@dataclass(frozen=True)
class TypedReaction:
    terms: tuple[tuple[str, Fraction], ...]  # names as typed; negative for reactants
    conversion: float | None = None
    of: str | None = None
    rate: str | None = None


def parse_equation(text: str) -> tuple[tuple[str, Fraction], ...]:
    # "1½" would become "11/2" once it is normalised.
    text = re.sub(r"([0-9]) ?½", r"\1.5", text)
    sides = _ARROW.split(tidy_name(text))
    if len(sides) != 2:
        cause = f"{quoted(text)} needs one = or -> between reactants and products."
        raise input_error(cause, f"Write it as {_EXAMPLE}.")
    return tuple(
        _term(term.strip(), sign, text)
        for sign, side in zip((-1, 1), sides, strict=True)
        for term in side.split("+")
    )


def _term(term: str, sign: int, equation: str) -> tuple[str, Fraction]:
    coefficient = Fraction(1)
    if not _LOCANTS.match(term) and (match := _COEFFICIENT.match(term)):
        top, _, bottom = match[1].replace("⁄", "/").partition("/")
        coefficient = split_number(top)[0] / split_number(bottom or 1)[0]
        term = term[match.end() :]
    name = re.sub(r" ?\((?:g|gas)\)$", "", term)
    if not name or not 0 < coefficient <= 1000:
        cause = f"{quoted(equation)} has a term with no component or no usable coefficient."
        raise input_error(cause, f"Write it as {_EXAMPLE}.")
    return name, sign * coefficient


class ReactionValue(Value):
    FIELDS: dict[str, Value] = {  # noqa: RUF012
        "equation": TextValue(1000),
        "conversion": Quantity("fraction", 0, 1, above=True),
        "of": ComponentName(),
        "rate": FORMULA,
    }

    def read(self, raw: Any) -> TypedReaction:
        table = {"equation": raw} if isinstance(raw, str) else raw
        fields = read_fields(table, self.FIELDS, _EXAMPLE)
        if "equation" not in fields:
            raise input_error("The reaction has no equation.", f"Add equation = {_EXAMPLE}.")
        terms = parse_equation(fields["equation"])
        return TypedReaction(terms, *(fields.get(key) for key in ("conversion", "of", "rate")))

    def schema(self) -> Schema:
        fields = {name: value.schema() for name, value in self.FIELDS.items()}
        return {"anyOf": [{"type": "string"}, table_schema(fields, ("equation",))]}

    def describe(self) -> str:
        return "reaction"
