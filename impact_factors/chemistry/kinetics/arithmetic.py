"""Arithmetic as a flat list of steps in SI units. Adding a step checks its dimensions."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from impact_factors.chemistry.kinetics.units import (
    HIGHEST_POWER,
    NONE,
    RateFormulaError,
    SiDimension,
    absurd_power,
)

Step = tuple[str, Any, Any]  # an operation and its operands, most of them earlier steps

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
# Limits on a formula with all its definitions substituted, which is how Pyomo traverses it.
_MOST_OPERATIONS, _LONGEST_CHAIN, _HIGHEST_DEGREE = 3000, 100, 100.0
_LARGEST = 1e200


class Operand(NamedTuple):
    """A part of a formula: a constant, or the result of a step."""

    dimension: SiDimension
    constant: float | None = None
    step: int = -1
    size: int = 1
    depth: int = 0
    degree: float = 0.0  # the product of its nested exponents


@dataclass
class Steps:
    """The steps of all formulas so far. `at` is the position in a formula to report in an error."""

    steps: dict[Step, int] = field(default_factory=dict)

    def variable(self, name: str, component: str, dimension: SiDimension) -> Operand:
        return Operand(dimension, None, self._push("variable", name, component), degree=1.0)

    def step_of(self, term: Operand) -> int:
        return term.step if term.constant is None else self._push("constant", term.constant, None)

    def binary(self, symbol: str, left: Operand, right: Operand, at: int) -> Operand:
        if symbol in "+-" and not left.dimension.matches(right.dimension):
            cause = f"The left of this {symbol} has {left.dimension}, the right {right.dimension}."
            raise RateFormulaError(at, cause, "Give each constant its unit, as in 0.5 [1/bar].")
        if symbol == "/" and right.constant == 0:
            raise RateFormulaError(at, "This divides by zero.", "Correct the divisor.")
        dimension = left.dimension
        if symbol in "*/":
            dimension = _OPERATORS[symbol](dimension, right.dimension)
        if left.constant is not None and right.constant is not None:
            return constant(_OPERATORS[symbol](left.constant, right.constant), dimension, at)
        step = self._push(symbol, self.step_of(left), self.step_of(right))
        return _operand(step, dimension, (left, right), max(left.degree, right.degree), at)

    def function(self, name: str, argument: Operand, at: int) -> Operand:
        """`name` is exp, ln or log10."""
        _require_plain(argument, f"{name} takes a plain number", at)
        if name == "log10":
            return self.binary(
                "/", self.function("ln", argument, at), Operand(NONE, math.log(10)), at
            )
        if argument.constant is None:
            return _operand(self._push(name, argument.step, None), NONE, (argument,), 1.0, at)
        if name == "exp":
            return constant(math.exp(min(argument.constant, 700.0)), NONE, at)
        if argument.constant <= 0:
            cause = f"There is no logarithm of {argument.constant:g}."
            raise RateFormulaError(at, cause, "Give a number above zero.")
        return Operand(NONE, math.log(argument.constant))

    def power(self, base: Operand, exponent: Operand, at: int) -> Operand:
        _require_plain(exponent, "An exponent is a plain number", at)
        n = exponent.constant
        if base.constant is not None and base.constant < 0 and (n is None or n != round(n)):
            raise RateFormulaError(
                at, "A negative number has only whole powers.", "Check the sign."
            )
        if n is None:
            _require_plain(base, "A power that varies needs a plain number as its base", at)
            product = self.binary("*", exponent, self.function("ln", base, at), at)
            return self.function("exp", product, at)
        is_number = base.constant is not None and base.dimension.matches(NONE)  # as in 10^-25
        if abs(n) > (200 if is_number else HIGHEST_POWER):
            raise RateFormulaError(at, *absurd_power(n))
        if base.constant is None:
            step = self._push("^", base.step, n)
            return _operand(step, base.dimension**n, (base,), base.degree * max(abs(n), 1.0), at)
        try:
            return constant(math.pow(base.constant, n), base.dimension**n, at)
        except (OverflowError, ValueError):
            return constant(math.inf, NONE, at)

    def _push(self, *step: Any) -> int:
        return self.steps.setdefault(step, len(self.steps))


def constant(value: float, dimension: SiDimension, at: int) -> Operand:
    if not abs(value) < _LARGEST or max(map(abs, dimension.powers)) > 10 * _HIGHEST_DEGREE:
        raise RateFormulaError(
            at, "This is beyond any real value.", "Check its numbers and powers."
        )
    return Operand(dimension, value)


def _require_plain(term: Operand, rule: str, at: int) -> None:
    if not term.dimension.matches(NONE):
        remedy = "Give constants their units, as in 9000 [K] / T, or divide by one: T / [K]."
        raise RateFormulaError(at, f"{rule}, and this has {term.dimension}.", remedy)


def _operand(
    step: int, dimension: SiDimension, parts: Sequence[Operand], degree: float, at: int
) -> Operand:
    size, depth = 1 + sum(part.size for part in parts), 1 + max(part.depth for part in parts)
    if degree > _HIGHEST_DEGREE:
        cause = f"These powers of powers come to {degree:g}, beyond any rate law."
        raise RateFormulaError(at, cause, f"Keep their product below {_HIGHEST_DEGREE:g}.")
    if size > _MOST_OPERATIONS or depth > _LONGEST_CHAIN:
        cause = (
            f"With its definitions written out, this has more than {_MOST_OPERATIONS} operations, "
            f"or more than {_LONGEST_CHAIN} in a row."
        )
        raise RateFormulaError(at, cause, "Simplify it.")
    return Operand(dimension, None, step, size, depth, degree)


def evaluate(
    steps: Sequence[Step],
    variable: Callable[[str, str], Any],
    exp: Callable[[Any], Any] = math.exp,
    log: Callable[[Any], Any] = math.log,
    safe: Sequence[Any] | None = None,
) -> list[Any]:
    """The value of every step, as floats or Pyomo expressions, whichever `variable` returns.

    `safe` holds the step values of an evaluation at strictly positive inputs. If given, divisors
    and the arguments of roots and logarithms are taken from it.
    """
    values: list[Any] = []
    sure = values if safe is None else safe
    for operation, first, second in steps:
        if operation == "/":
            value = values[first] / sure[second]
        elif operation in _OPERATORS:
            value = _OPERATORS[operation](values[first], values[second])
        elif operation == "constant":
            value = first
        elif operation == "variable":
            value = variable(first, second)
        elif operation != "^":
            value = exp(values[first]) if operation == "exp" else log(sure[first])
        elif second == round(second):
            value = (values if second > 0 else sure)[first] ** round(second) if second else 1.0
        else:  # ** would give a complex number where log raises an error
            value = exp(second * log(sure[first]))
        values.append(value)
    return values
