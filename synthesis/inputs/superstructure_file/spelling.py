"""The ways to type a value, the most readable first. A writer takes the first that reads back."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from impact_factors.errors import InputError
from impact_factors.quantities import DIMENSIONS, fold_unit


def spellings(value: float, dimension: str) -> Iterator[Any]:
    """Texts for an SI value, with more and more digits, and finally with full precision."""
    if dimension in ("number", "fraction"):
        yield int(value) if float(value).is_integer() and abs(value) < 1e6 else float(value)
        return
    known = DIMENSIONS[dimension]
    units = [(name, known.units[fold_unit(name)]) for name in known.usual]
    usual = units[1:] if dimension == "power" else units[:2]  # nobody types watts
    yield from in_units(value, [(name, float(u.scale), float(u.offset)) for name, u in usual])
    for name, unit in [*units, *known.units.items()]:
        if unit.scale == 1 and not unit.offset:
            yield f"{float(value)!r} {name}"
    for name, unit in units:  # a dimension with no SI spelling: the decimal of the exact quotient
        top, bottom = ((Fraction(value) - unit.offset) / unit.scale).as_integer_ratio()
        yield f"{Decimal(top) / Decimal(bottom)} {name}"


def in_units(value: float, units: Iterable[tuple[str, float, float]]) -> Iterator[str]:
    """Each unit is a name, a scale and an offset."""
    units = list(units)
    for digits in (6, 12):
        for name, scale, offset in units:
            yield f"{(value - offset) / scale:.{digits}g} {name}"


def first_exact(value: Any, candidates: Iterable[Any], read: Callable[[Any], Any]) -> Any:
    for candidate in candidates:
        try:
            if read(candidate) == value:
                return candidate
        except InputError:
            continue
    raise ValueError(f"No text reads back as {value!r}.")


def typed_values(data: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Every value in a file, tables and lists included, with the nearest key above it."""
    yield key, data
    if isinstance(data, dict):
        for name, item in data.items():
            yield from typed_values(item, key if name in ("min", "max") else name)
    elif isinstance(data, list):
        for item in data:
            yield from typed_values(item, key)
