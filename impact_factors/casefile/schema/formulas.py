"""Values that hold formulas. These stay text until the case's components are known."""

from dataclasses import dataclass
from typing import Any

from impact_factors.casefile.schema.values import Schema, TextValue, Value
from impact_factors.chemistry.kinetics.parser import LONGEST_FORMULA, NAME, RESERVED
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting, input_error, listed, quoted

MOST_DEFINITIONS = 100
FORMULA = TextValue(LONGEST_FORMULA)


@dataclass(frozen=True)
class Definitions(Value):
    def read(self, raw: Any) -> dict[str, str]:
        if not isinstance(raw, dict):
            remedy = 'Write [kinetics.define] on a line, and below it lines such as n = "0.5".'
            raise input_error(f"{quoted(raw)} is not a table.", remedy)
        if len(raw) > MOST_DEFINITIONS:
            cause = f"There are {len(raw)} definitions; the limit is {MOST_DEFINITIONS}."
            raise input_error(cause, "Merge or leave out some.")
        formulas, mistakes = {}, list[Mistake]()
        for name, item in raw.items():
            with collecting(mistakes, name):
                if not NAME.fullmatch(name):
                    remedy = "Use up to 40 letters, digits and _, with a letter first."
                    raise input_error(f"{quoted(name)} cannot be a name in a formula.", remedy)
                if name in RESERVED:
                    remedy = f"Choose another name: {listed(RESERVED, 'and')} are taken."
                    raise input_error(f"{name} has a meaning already.", remedy)
                formulas[name] = FORMULA.read(item)
        if mistakes:
            raise InputError(*mistakes)
        return formulas

    def schema(self) -> Schema:
        return {"type": "object", "additionalProperties": {"type": ["string", "number"]}}

    def describe(self) -> str:
        return "names with formulas"

    def show(self, value: Any) -> str:
        return ", ".join(f"{name} = {formula}" for name, formula in value.items()) or "none"
