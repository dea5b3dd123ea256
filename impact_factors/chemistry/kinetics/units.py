"""The units of a formula, such as [mol/(kg s bar^1.5)], as a factor to SI and a dimension."""

import math
import re
from dataclasses import dataclass

from impact_factors.input_errors import quoted
from impact_factors.quantities import same_unit

HIGHEST_POWER = 20.0
_BASES = ("mol", "kg", "m", "s", "K")
_DEEPEST = 4


class RateFormulaError(ValueError):
    """What is wrong at a character of a formula, counted from 0."""

    def __init__(self, position: int, cause: str, remedy: str) -> None:
        super().__init__(position, cause, remedy)
        self.position, self.cause, self.remedy = position, cause, remedy


@dataclass(frozen=True)
class SiDimension:
    """Powers of mol, kg, m, s and K. They need not be whole."""

    powers: tuple[float, ...] = (0.0,) * len(_BASES)

    def __mul__(self, other: "SiDimension") -> "SiDimension":
        return SiDimension(tuple(a + b for a, b in zip(self.powers, other.powers, strict=True)))

    def __truediv__(self, other: "SiDimension") -> "SiDimension":
        return self * other**-1

    def __pow__(self, exponent: float) -> "SiDimension":
        return SiDimension(tuple(power * exponent for power in self.powers))

    def matches(self, other: "SiDimension") -> bool:
        return all(abs(power) < 1e-9 for power in (self / other).powers)

    def __str__(self) -> str:
        """As a usual unit times a power of pressure or concentration, where it is one."""
        for name, usual in _USUAL.items():
            if self.matches(usual):
                return f"[{name}]" if name else "no unit"
        for name, usual in _USUAL.items():
            rest = self / usual
            for factor, base, exponent in (
                ("Pa", PRESSURE, rest.powers[1]),
                ("(mol/m3)", CONCENTRATION, rest.powers[0]),
            ):
                if rest.matches(base**exponent):
                    return " × ".join(f"[{u}]" for u in (name, _raised(factor, exponent)) if u)
        pairs = zip(_BASES, self.powers, strict=True)
        return f"[{' '.join(_raised(base, power) for base, power in pairs if abs(power) > 1e-9)}]"


def _raised(name: str, power: float) -> str:
    return name if abs(power - 1) < 1e-9 else f"{name}^{power:.6g}"


NONE = SiDimension()
AMOUNT, MASS, LENGTH, TIME, TEMPERATURE = (
    SiDimension(tuple(float(base == one) for base in _BASES)) for one in _BASES
)
VOLUME = LENGTH**3
ENERGY = MASS * LENGTH**2 / TIME**2
PRESSURE = ENERGY / VOLUME
CONCENTRATION = AMOUNT / VOLUME
RATE_BY_MASS = AMOUNT / MASS / TIME
RATE_BY_VOLUME = CONCENTRATION / TIME

_USUAL = {
    "": NONE,
    "Pa": PRESSURE,
    "mol/m3": CONCENTRATION,
    "K": TEMPERATURE,
    "J/mol": ENERGY / AMOUNT,
    "mol/(kg s)": RATE_BY_MASS,
    "mol/(m3 s)": RATE_BY_VOLUME,
}
_POUND = 0.45359237
_SCALES: tuple[tuple[SiDimension, dict[str, float]], ...] = (
    (AMOUNT, {"mol": 1, "kmol": 1e3, "mmol": 1e-3, "umol": 1e-6, "lbmol": 1e3 * _POUND}),
    (MASS, {"kg": 1, "g": 1e-3, "t": 1e3, "lb": _POUND, "kgcat": 1, "gcat": 1e-3}),
    (LENGTH, {"m": 1, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "ft": 0.3048}),
    (VOLUME, {"L": 1e-3, "l": 1e-3, "mL": 1e-6, "ml": 1e-6}),
    (TIME, {"s": 1, "min": 60, "h": 3600, "hr": 3600}),
    (TEMPERATURE, {"K": 1, "degR": 5 / 9}),
    (PRESSURE, {"Pa": 1, "kPa": 1e3, "MPa": 1e6, "mbar": 100, "bar": 1e5, "atm": 101325}),
    (PRESSURE, {"psia": 6894.757293168, "Torr": 101325 / 760, "mmHg": 101325 / 760}),
    (ENERGY, {"J": 1, "kJ": 1e3, "MJ": 1e6, "cal": 4.184, "kcal": 4184, "Btu": 1055.05585262}),
)
UNITS = {name: (float(s), kind) for kind, scales in _SCALES for name, s in scales.items()}

_FACTOR = re.compile(r"[A-Za-zµμ°]+|1(?![0-9.])|\(")
_EXPONENT = re.compile(
    r"(?: *(?:\^|\*\*) *|(?=-?[0-9]))(\()?(-?[0-9]{1,9}(?:\.[0-9]{1,12})?)(?(1)\))"
)
_SEPARATOR = re.compile(r" *([*·/]?) *")
_EXAMPLE = "Write a unit as in [mol/(kg s bar^1.5)]."


def parse_unit(text: str, start: int, end: int) -> tuple[float, SiDimension]:
    """The SI factor and dimension of `text[start:end]`. Error positions are relative to `text`."""
    text = text[:end].replace("²", "2").replace("³", "3")
    ln_scale, dimension, at = _product(text, start, 0)
    if at < end:
        raise RateFormulaError(at, f"{quoted(text[at])} does not belong in this unit.", _EXAMPLE)
    if abs(ln_scale) > 400:
        raise RateFormulaError(start, "This unit is beyond any real quantity.", _EXAMPLE)
    return math.exp(ln_scale), dimension


def _product(text: str, at: int, depth: int) -> tuple[float, SiDimension, int]:
    ln_scale, dimension, sign = 0.0, NONE, 1
    at = len(text) - len(text[at:].lstrip(" "))
    while True:
        ln_factor, kind, at = _factor(text, at, depth)
        ln_scale, dimension = ln_scale + sign * ln_factor, dimension * kind**sign
        separator = _SEPARATOR.match(text, at)
        assert separator is not None
        at = separator.end()
        if not separator[1] and text[at : at + 1] in ("", ")"):
            return ln_scale, dimension, at
        if sign < 0 and separator[1] != "/":
            cause = "It is not clear whether this is above or below the /."
            raise RateFormulaError(at, cause, "Use brackets, as in [J/(mol K)].")
        sign = -1 if separator[1] == "/" else 1


def _factor(text: str, at: int, depth: int) -> tuple[float, SiDimension, int]:
    match = _FACTOR.match(text, at)
    if not match or depth > _DEEPEST:
        raise RateFormulaError(at, "A unit is expected here.", _EXAMPLE)
    if match[0] == "(":
        ln_scale, dimension, end = _product(text, at + 1, depth + 1)
        if text[end : end + 1] != ")":
            raise RateFormulaError(at, "This bracket is never closed.", "Add the ).")
        end += 1
    else:
        scale, dimension = (1.0, NONE) if match[0] == "1" else _named(match[0], at)
        ln_scale, end = math.log(scale), match.end()
    if power := _EXPONENT.match(text, end):
        exponent = float(power[2])
        if abs(exponent) > HIGHEST_POWER:
            raise RateFormulaError(power.start(2), *absurd_power(exponent))
        return ln_scale * exponent, dimension**exponent, power.end()
    return ln_scale, dimension, end


def absurd_power(exponent: float) -> tuple[str, str]:
    remedy = f"Keep it between -{HIGHEST_POWER:g} and {HIGHEST_POWER:g}."
    return f"A power of {exponent:g} is beyond any rate law.", remedy


def _named(name: str, at: int) -> tuple[float, SiDimension]:
    known = UNITS.get(re.sub("[µμ]", "u", name))
    if known:
        return known
    if name in ("degC", "°C", "C", "degF", "°F", "F", "barg", "psig"):
        remedy = "Use K or an absolute pressure, as in (T - 273.15 [K])."
        raise RateFormulaError(at, f"{name} has an offset, so it cannot be multiplied.", remedy)
    guess = same_unit(name, UNITS)
    remedy = f"Did you mean {guess}?" if guess else f"Use {', '.join(UNITS)}."
    raise RateFormulaError(at, f"{quoted(name)} is not a unit.", remedy)
