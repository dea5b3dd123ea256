"""The values that define a component of the user's own."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from impact_factors.casefile.schema.values import ListOf, Quantity, Schema, TextValue, Value
from impact_factors.chemistry.species import tidy_name
from impact_factors.input_errors import input_error, quoted

_ATOM = re.compile(r"([A-Z][a-z]?)([0-9]{1,4}(?:\.[0-9]+)?)? ?")


@dataclass(frozen=True)
class Formula(Value):
    """Elements with their counts, which in a lump need not be whole."""

    def read(self, raw: Any) -> tuple[tuple[str, float], ...]:
        from chemicals.elements import periodic_table

        text = tidy_name(TextValue().read(raw))
        symbols = {element.symbol for element in periodic_table}
        atoms: dict[str, float] = defaultdict(float)
        for element, count in _ATOM.findall(text):
            atoms[element] += float(count or 1)
        if not atoms or _ATOM.sub("", text) or not set(atoms) <= symbols or 0 in atoms.values():
            remedy = 'Write elements and their counts, as in "C14.82H31.64".'
            raise input_error(f"{quoted(raw)} is not a formula.", remedy)
        return tuple(atoms.items())

    def schema(self) -> Schema:
        return {"type": "string"}

    def describe(self) -> str:
        return "formula"


@dataclass(frozen=True)
class HeatCapacity(Value):
    """A constant with its unit, or the coefficients of a polynomial in SI units."""

    def read(self, raw: Any) -> tuple[float, ...]:
        if isinstance(raw, str) and re.search("[JK]", raw.upper()):
            return (Quantity("molar_entropy", 0, 1e5, above=True).read(raw),)
        terms = ListOf(Quantity("number", -1e6, 1e6), 8).read(raw)
        for T in range(200, 1201, 50):
            if sum(term * T**power for power, term in enumerate(terms)) <= 0:
                cause = f"The heat capacity is not positive at {T} K."
                raise input_error(cause, "Give coefficients that hold from 200 to 1200 K.")
        return terms

    def schema(self) -> Schema:
        number = {"type": ["number", "string"]}
        return {"anyOf": [number, {"type": "array", "items": number, "maxItems": 8}]}

    def describe(self) -> str:
        return "heat capacity, or a list of numbers"
