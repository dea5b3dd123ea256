"""Functions that take floats and Pyomo expressions alike, so a relation is written once."""

import math
from functools import cache
from types import ModuleType
from typing import Any, TypeAlias

Number: TypeAlias = Any  # a float, or a Pyomo expression

R = 8.314462618
STANDARD_PRESSURE = 1e5
STANDARD_TEMPERATURE = 298.15
LN_STANDARD_PRESSURE = math.log(STANDARD_PRESSURE)


@cache
def _pyomo() -> ModuleType:
    import pyomo.core

    return pyomo.core


def exp(x: Number) -> Number:
    return math.exp(x) if isinstance(x, float) else _pyomo().exp(x)


def log(x: Number) -> Number:
    return math.log(x) if isinstance(x, float) else _pyomo().log(x)


def sqrt(x: Number) -> Number:
    return math.sqrt(x) if isinstance(x, float) else _pyomo().sqrt(x)


def asinh(x: Number) -> Number:
    return math.asinh(x) if isinstance(x, float) else _pyomo().asinh(x)


def smooth_min(a: Number, b: Number, width: float) -> Number:
    """A smooth min(a, b), which is lower by width / 2 where the two are equal."""
    difference = a - b
    return 0.5 * (a + b - sqrt(difference * difference + width * width))


def smooth_max(a: Number, b: Number, width: float) -> Number:
    difference = a - b
    return 0.5 * (a + b + sqrt(difference * difference + width * width))


def polynomial(coefficients: tuple[Number, ...] | list[Number], x: Number) -> Number:
    """Horner's rule, highest power first."""
    total = coefficients[0]
    for coefficient in coefficients[1:]:
        total = total * x + coefficient
    return total
