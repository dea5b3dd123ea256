"""The grammar of a formula.

sum      = product {("+" | "-") product}
product  = signed {("*" | "/") signed}
signed   = ("+" | "-") signed | power
power    = atom ["^" signed]
atom     = number [unit] | unit | name | function "(" sum ")" | measure "(" component ")"
           | "(" sum ")"
"""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from impact_factors.chemistry.kinetics import units
from impact_factors.chemistry.kinetics.arithmetic import Operand, Steps, constant
from impact_factors.chemistry.kinetics.units import NONE, RateFormulaError, parse_unit
from impact_factors.input_errors import closest, quoted

LONGEST_FORMULA = 2000
DEEPEST_NESTING = 20
FUNCTIONS = ("exp", "ln", "log10", "sqrt")
# Of a component: partial pressure, fugacity, mole fraction, concentration.
MEASURES = {"p": units.PRESSURE, "f": units.PRESSURE, "y": NONE, "c": units.CONCENTRATION}
CONDITIONS = {"T": units.TEMPERATURE, "P": units.PRESSURE}
GAS_CONSTANT = Operand(units.ENERGY / units.AMOUNT / units.TEMPERATURE, 8.314462618)
RESERVED = (*FUNCTIONS, *CONDITIONS, "R")
NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<measure>[pfyc]) *\((?P<component>(?:[^()]|\([^()]*\))*)\)"
    rf"|(?P<name>{NAME.pattern})"
    r"|(?P<unit>\[[^\[\]]*\])"
    r"|(?P<symbol>\*\*|[-+*/^()])"
)
# Replaces one character with one, so that positions in messages stay right.
_PLAIN = str.maketrans("−–×·\t\n\r\xa0", "--**    ")
_ARITHMETIC = "A formula holds numbers, [units], names, + - * / ^, brackets, exp, ln, log10, sqrt."


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    component: str = ""


def tokens_of(formula: str) -> Iterator[Token]:
    if len(formula) > LONGEST_FORMULA:
        cause = f"The formula is longer than {LONGEST_FORMULA} characters."
        raise RateFormulaError(
            LONGEST_FORMULA, cause, "Give its parts names under [kinetics.define]."
        )
    text, at = formula.translate(_PLAIN), 0
    while (at := len(text) - len(text[at:].lstrip(" "))) < len(text):
        match = _TOKEN.match(text, at)
        if not match:
            if text[at] == "[":
                raise RateFormulaError(at, "This unit is never closed.", "Add the ].")
            raise RateFormulaError(at, f"{quoted(text[at])} is not arithmetic.", _ARITHMETIC)
        if match["measure"]:
            start, end = match.span("component")
            yield Token("measure", match[0], at, formula[start:end].strip())
        else:
            yield Token(match.lastgroup or "", match[0].replace("**", "^", match[0] == "**"), at)
        at = match.end()
    yield Token("end", "", len(text))


class Parser:
    """Reads one formula into `steps`. `label_of` gives a component's label, or raises."""

    def __init__(
        self,
        formula: str,
        steps: Steps,
        defined: Mapping[str, Operand],
        label_of: Callable[[str, int], str],
    ) -> None:
        self._text = formula.translate(_PLAIN)
        self._tokens = tokens_of(formula)
        self._next = next(self._tokens)
        self._steps, self._defined, self._label_of = steps, defined, label_of
        self._depth = 0

    def whole(self) -> Operand:
        term = self._sum()
        if self._next.kind != "end":
            raise self._unexpected_token()
        return term

    def _take(self) -> Token:
        token = self._next
        self._next = next(self._tokens, token)
        return token

    def _unexpected_token(self) -> RateFormulaError:
        token = self._next
        if token.text == ")":
            return RateFormulaError(token.start, "This bracket closes nothing.", "Delete it.")
        remedy = "Write * for a product."
        if token.text in units.UNITS:
            remedy = f"Put a unit in square brackets: [{token.text}]."
        return RateFormulaError(token.start, f"No operator precedes {quoted(token.text)}.", remedy)

    def _chain(self, symbols: tuple[str, str], operand: Callable[[], Operand]) -> Operand:
        term = operand()
        while self._next.text in symbols:
            symbol = self._take()
            term = self._steps.binary(symbol.text, term, operand(), symbol.start)
        return term

    def _sum(self) -> Operand:
        return self._chain(("+", "-"), lambda: self._chain(("*", "/"), self._signed))

    def _signed(self) -> Operand:
        if self._depth > DEEPEST_NESTING:
            cause = f"This is nested more than {DEEPEST_NESTING} deep."
            raise RateFormulaError(self._next.start, cause, "Simplify it.")
        self._depth += 1
        if self._next.text in ("+", "-"):
            sign = self._take()
            term = self._signed()
            if sign.text == "-":
                term = self._steps.binary("*", Operand(NONE, -1.0), term, sign.start)
        else:
            term = self._atom()
            if self._next.text == "^":
                at = self._take().start
                term = self._steps.power(term, self._signed(), at)
        self._depth -= 1
        return term

    def _atom(self) -> Operand:
        token = self._next
        if token.text == "(":
            return self._bracketed()
        if token.kind in ("end", "symbol"):
            found = quoted(token.text) if token.text else "the end"
            cause = f"A number or a name is expected here, not {found}."
            raise RateFormulaError(token.start, cause, "Complete the formula.")
        self._take()
        if token.kind == "name":
            return self._named(token)
        if token.kind == "unit":
            return self._unit(token)
        if token.kind == "measure":
            label = self._label_of(token.component, token.start + token.text.index("(") + 1)
            return self._steps.variable(token.text[0], label, MEASURES[token.text[0]])
        number = constant(float(token.text), NONE, token.start)
        if self._next.kind != "unit":
            return number
        quantity = self._steps.binary("*", number, self._unit(self._take()), token.start)
        if self._next.text == "^":
            cause = "It is not clear whether this raises the number as well as its unit."
            raise RateFormulaError(self._next.start, cause, "Write 2 [bar^0.5], or (2 [bar])^0.5.")
        return quantity

    def _unit(self, token: Token) -> Operand:
        scale, dimension = parse_unit(
            self._text, token.start + 1, token.start + len(token.text) - 1
        )
        return constant(scale, dimension, token.start)

    def _bracketed(self) -> Operand:
        opening = self._take()
        term = self._sum()
        if self._next.kind == "end":
            raise RateFormulaError(opening.start, "This bracket is never closed.", "Add the ).")
        if self._next.text != ")":
            raise self._unexpected_token()
        self._take()
        return term

    def _named(self, token: Token) -> Operand:
        name, at = token.text, token.start
        if name in FUNCTIONS:
            if self._next.text != "(":
                raise RateFormulaError(at, f"{name} is a function.", f"Write {name}(...).")
            if name == "sqrt":
                return self._steps.power(self._bracketed(), Operand(NONE, 0.5), at)
            return self._steps.function(name, self._bracketed(), at)
        if name in CONDITIONS:
            return self._steps.variable(name, "", CONDITIONS[name])
        if name == "R":
            return GAS_CONSTANT
        if name in self._defined:
            return self._defined[name]
        raise RateFormulaError(at, f"{quoted(name)} is unknown.", self._suggestion(name))

    def _suggestion(self, name: str) -> str:
        if name == "log":
            return "Write ln or log10."
        if self._next.text == "(":
            return "Use exp, ln, log10 or sqrt; or p, f, y or c of a component, as in p(H2)."
        if measure := re.fullmatch(r"([pfycPC])_?([A-Z]\w*)", name):
            return f"Did you mean {measure[1].lower()}({measure[2]})?"
        guess = closest(name, [*self._defined, *RESERVED], 0.6)
        return f"Did you mean {guess}?" if guess else "Define it under [kinetics.define]."
