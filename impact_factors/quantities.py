"""Numbers with units, the way engineers type them, converted to SI.

The arithmetic is exact, so that "30 degC", "86 °F" and "303.15 K" give the very same float.
"""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction as F

from impact_factors.case import CELSIUS
from impact_factors.input_errors import input_error, listed, quoted


@dataclass(frozen=True)
class UnitOfMeasure:
    scale: F
    offset: F = F(0)


@dataclass(frozen=True)
class Dimension:
    noun: str
    example: str
    usual: tuple[str, ...]  # the spellings that messages and the manual offer
    units: dict[str, UnitOfMeasure]  # by the spelling that `fold_unit` gives


@dataclass(frozen=True)
class StatedFlow:
    value: float  # kg/s or mol/s
    by_mass: bool

    def molar(self, molar_mass: float) -> float:
        return self.value / molar_mass if self.by_mass else self.value

    def mass(self, molar_mass: float) -> float:
        return self.value if self.by_mass else self.value * molar_mass


_ATMOSPHERE = F(101325)
_POUND = F("0.45359237")
_PSI = _POUND * F("9.80665") / F("0.0254") ** 2
_GAS_CONSTANT = F("8.31446261815324")
_RANKINE = F(5, 9)
_FOOT = F("0.3048")
_BTU = F("1055.05585262")


def _moles_in(cubic_metres: F, temperature: F) -> F:
    return _ATMOSPHERE * cubic_metres / (_GAS_CONSTANT * temperature)


_SCF = _moles_in(F("0.3048") ** 3, F("519.67") * _RANKINE)  # 60 degF


def _spellings(scales: dict[str, F | int], offset: F = F(0)) -> dict[str, UnitOfMeasure]:
    return {
        name: UnitOfMeasure(F(s), offset) for names, s in scales.items() for name in names.split()
    }


def _rates(amounts: dict[str, F | int]) -> dict[str, UnitOfMeasure]:
    times = _spellings({"s sec": 1, "min": 60, "h hr hour": 3600, "d day": 86400})
    return {
        f"{amount}/{time}": UnitOfMeasure(a.scale / t.scale)
        for amount, a in _spellings(amounts).items()
        for time, t in times.items()
    }


_PRESSURES = _spellings(
    {
        "pa": 1,
        "hpa mbar": 100,
        "kpa": 1000,
        "bar": 10**5,
        "mpa": 10**6,
        "atm": _ATMOSPHERE,
        "psi": _PSI,
        "kg/cm2 kgf/cm2": F("98066.5"),
        "mmhg torr": _ATMOSPHERE / 760,
    }
)
_ABSOLUTE = {name + end: unit for name, unit in _PRESSURES.items() for end in ("a", "abs")}
_GAUGE = {
    name + end: UnitOfMeasure(unit.scale, _ATMOSPHERE)
    for name, unit in _PRESSURES.items()
    for end in ("g", "gauge")
}
# In practice these may mean gauge or absolute pressure.
_GAUGE_OR_NOT = ("psi", "kg/cm2", "kgf/cm2")
_MASS_FLOWS = _rates(
    {
        "g": F(1, 1000),
        "kg": 1,
        "t te mt tonne tonnes": 1000,
        "lb lbs lbm": _POUND,
        "klb": _POUND * 1000,
    }
) | _spellings({"tph mtph": F(1000, 3600), "tpd mtpd": F(1000, 86400)})
_MOLAR_FLOWS = _rates(
    {
        "mol mole gmol gmole": 1,
        "kmol kmole kgmol kgmole": 1000,
        "lbmol lbmole": 1000 * _POUND,
        "nm3": _moles_in(F(1), F("273.15")),
        "knm3": _moles_in(F(1000), F("273.15")),
        "sm3": _moles_in(F(1), F("288.15")),
        "scf": _SCF,
        "mmscf": _SCF * 10**6,
    }
) | _spellings(
    {"mmscfd": _SCF * 10**6 / 86400, "scfd": _SCF / 86400, "scfh": _SCF / 3600, "scfm": _SCF / 60}
)


def _prices(amounts: dict[str, F | int]) -> dict[str, UnitOfMeasure]:
    return {
        f"{dollar}/{name}": UnitOfMeasure(1 / amount.scale)
        for name, amount in _spellings(amounts).items()
        for dollar in ("$", "usd")
    }


_ENERGY_PRICES = _prices(
    {"mj": 10**6, "gj": 10**9, "kwh": 36 * 10**5, "mwh": 36 * 10**8, "mmbtu": _BTU * 10**6}
)
_MASS_PRICES = _prices({"kg": 1, "t te tonne": 1000, "lb": _POUND})
_MOLAR_PRICES = _prices({"mol": 1, "kmol": 1000, "nm3": _moles_in(F(1), F("273.15"))})
_MASS_USUAL = ("kg/h", "kg/s", "t/h", "t/d", "lb/h")
_MOLAR_USUAL = ("kmol/h", "kmol/s", "mol/s", "lbmol/h", "Nm3/h", "Sm3/h", "MMSCFD")

DIMENSIONS = {
    "temperature": Dimension(
        "temperature",
        "30 degC",
        ("degC", "K", "degF", "degR"),
        _spellings({"k kelvin": 1, "r rankine": _RANKINE})
        | _spellings({"c celsius": 1}, F("273.15"))
        | _spellings({"f fahrenheit": _RANKINE}, F("459.67") * _RANKINE),
    ),
    "temperature_difference": Dimension(
        "temperature difference",
        "15 K",
        ("K", "degC", "degF"),
        _spellings({"k kelvin c celsius": 1, "f fahrenheit r rankine": _RANKINE}),
    ),
    "pressure": Dimension(
        "pressure",
        "30 bar",
        ("bar", "bara", "barg", "mbar", "Pa", "kPa", "kPag", "MPa", "MPag", "atm", "psia", "psig"),
        {n: u for n, u in _PRESSURES.items() if n not in _GAUGE_OR_NOT} | _ABSOLUTE | _GAUGE,
    ),
    "pressure_difference": Dimension(
        "pressure difference",
        "0.5 bar",
        ("bar", "mbar", "Pa", "kPa", "MPa", "atm", "psi"),
        {n: UnitOfMeasure(u.scale) for n, u in (_PRESSURES | _ABSOLUTE | _GAUGE).items()},
    ),
    "mass_flow": Dimension("mass flow", "50 t/h", _MASS_USUAL, _MASS_FLOWS),
    "molar_flow": Dimension("molar flow", "5000 kmol/h", _MOLAR_USUAL, _MOLAR_FLOWS),
    "flow": Dimension("flow", "50 t/h", _MASS_USUAL + _MOLAR_USUAL, _MASS_FLOWS | _MOLAR_FLOWS),
    "fraction": Dimension(
        "fraction",
        "7 %",
        ("%", "ppm", "ppb"),
        _spellings({"% percent pct": F(1, 100), "ppm": F(1, 10**6), "ppb": F(1, 10**9)})
        | {"": UnitOfMeasure(F(1))},
    ),
    "number": Dimension("number", "5", (), {"": UnitOfMeasure(F(1))}),
    "power": Dimension(
        "power", "500 kW", ("W", "kW", "MW"), _spellings({"w": 1, "kw": 1000, "mw": 10**6})
    ),
    "specific_energy": Dimension(
        "specific energy",
        "300 kJ/kg",
        ("kJ/kg", "MJ/kg", "kWh/t", "kWh/kg", "GJ/t"),
        _spellings({"j/kg": 1, "kj/kg mj/t": 1000, "mj/kg gj/t": 10**6, "kwh/t": 3600})
        | _spellings({"kwh/kg mwh/t": 36 * 10**5, "btu/lb": _BTU / _POUND}),
    ),
    "molar_mass": Dimension(
        "molar mass",
        "50 kg/kmol",
        ("kg/kmol", "g/mol", "kg/mol"),
        _spellings({"kg/kmol g/mol lb/lbmol": F(1, 1000), "kg/mol": 1}),
    ),
    "molar_energy": Dimension(
        "molar energy",
        "-45.9 kJ/mol",
        ("kJ/mol", "J/mol", "kJ/kmol", "kcal/mol"),
        _spellings({"j/mol kj/kmol": 1, "kj/mol mj/kmol": 1000, "kcal/mol": 4184}),
    ),
    "mass": Dimension(
        "mass",
        "35 t",
        ("t", "kg", "g", "lb"),
        _spellings({"g": F(1, 1000), "kg": 1, "t te tonne tonnes": 1000, "lb lbs": _POUND}),
    ),
    "length": Dimension(
        "length",
        "3 m",
        ("m", "mm", "cm", "ft", "in"),
        _spellings({"m": 1, "cm": F(1, 100), "mm": F(1, 1000), "ft": _FOOT, "in inch": _FOOT / 12}),
    ),
    "area": Dimension("area", "500 m2", ("m2", "ft2"), _spellings({"m2": 1, "ft2": _FOOT**2})),
    "permeance": Dimension(
        "permeance",
        "200 GPU",
        ("GPU", "mol/(m2 s Pa)", "Nm3/(m2 h bar)"),
        # A gas permeation unit is 1e-6 cm3 at 0 degC and 1 atm, for each cm2, second and cmHg.
        _spellings({"gpu": _moles_in(F(1, 10**8), F("273.15")) * 76 / _ATMOSPHERE})
        | _spellings({"mol/m2spa mol/m2/s/pa mol/sm2pa": 1})
        | _spellings({"nm3/m2hbar m3stp/m2hbar": _moles_in(F(1), F("273.15")) / (3600 * 10**5)}),
    ),
    "volume": Dimension(
        "volume",
        "20 m3",
        ("m3", "L", "ft3"),
        _spellings({"m3": 1, "l": F(1, 1000), "ft3": _FOOT**3}),
    ),
    "volume_flow": Dimension(
        "volume flow", "2 m3/s", ("m3/s", "m3/h", "ft3/min"), _rates({"m3": 1, "ft3": _FOOT**3})
    ),
    "density": Dimension(
        "density",
        "1200 kg/m3",
        ("kg/m3", "kg/L", "g/cm3", "lb/ft3"),
        _spellings({"kg/m3": 1, "kg/l g/cm3 g/ml t/m3": 1000, "lb/ft3": _POUND / _FOOT**3}),
    ),
    "viscosity": Dimension(
        "viscosity",
        "0.025 cP",
        ("cP", "mPa s", "Pa s"),
        _spellings({"pas": 1, "cp mpas": F(1, 1000)}),
    ),
    "heat_transfer_by_volume": Dimension(
        "heat transfer per volume",
        "60 kW/(m3 K)",
        ("kW/(m3 K)", "W/(m3 K)"),
        _spellings({"w/m3k w/m3/k": 1, "kw/m3k kw/m3/k": 1000}),
    ),
    "molar_entropy": Dimension(
        "molar entropy",
        "192.8 J/(mol K)",
        ("J/(mol K)", "kJ/(kmol K)"),
        _spellings({"j/molk j/mol/k kj/kmolk kj/kmol/k": 1}),
    ),
    "money": Dimension(
        "sum of money",
        "30 M$",
        ("M$", "k$", "$", "MUSD", "USD"),
        _spellings({"$ usd": 1, "k$ kusd": 1000, "m$ mm$ musd": 10**6}),
    ),
    "power_price": Dimension("price of energy", "80 $/MWh", ("$/MWh", "$/kWh"), _ENERGY_PRICES),
    "energy_price": Dimension(
        "price of energy", "5 $/GJ", ("$/GJ", "$/MWh", "$/MMBtu"), _ENERGY_PRICES
    ),
    "mass_price": Dimension("price by mass", "400 $/t", ("$/t", "$/kg", "$/lb"), _MASS_PRICES),
    "molar_price": Dimension("price by amount", "2 $/kmol", ("$/kmol", "$/Nm3"), _MOLAR_PRICES),
    "price": Dimension(
        "price",
        "400 $/t",
        ("$/t", "$/kg", "$/kmol", "$/Nm3", "$/GJ", "$/MMBtu"),
        _MASS_PRICES | _MOLAR_PRICES | _ENERGY_PRICES,
    ),
    "emission": Dimension(
        "mass for each unit of energy",
        "400 g/kWh",
        ("g/kWh", "kg/MWh", "kg/GJ"),
        _spellings({"g/kwh kg/mwh": F(1, 36 * 10**8), "kg/kwh t/mwh": F(1, 36 * 10**5)})
        | _spellings({"kg/gj g/mj": F(1, 10**9)}),
    ),
    "heat_transfer": Dimension(
        "heat transfer coefficient",
        "500 W/(m2 K)",
        ("W/(m2 K)", "kW/(m2 K)"),
        _spellings({"w/m2k w/m2/k": 1, "kw/m2k kw/m2/k": 1000}),
    ),
}

_MINUS_SIGNS = dict.fromkeys(map(ord, "−–—‐‑‒﹣－"), "-")
_FULL_WIDTH = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_PLAIN = _MINUS_SIGNS | _FULL_WIDTH
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[.,]?[0-9](?:[0-9]|[.,_'’][0-9]| [0-9]{3}(?![0-9]))*\.?)"
    r"(?:[eE](?P<exponent>[-+]?[0-9]+))?"
)


def parse_quantity(text: object, kind: str) -> float:
    """The SI value of a quantity such as "150 bar". `kind` is a key of DIMENSIONS.

    Raises InputError, with cause and remedy, for whatever is malformed or ambiguous.
    """
    return float(exact_quantity(text, kind)[0])


def parse_flow(text: object) -> StatedFlow:
    value, unit = exact_quantity(text, "flow")
    return StatedFlow(float(value), by_mass=unit in _MASS_FLOWS)


def exact_quantity(text: object, kind: str) -> tuple[F, str]:
    """The SI value, and the folded spelling of the unit that it came with."""
    dimension = DIMENSIONS[kind]
    number, spelling = split_number(text, f"a {dimension.noun}", dimension.example)
    name = fold_unit(spelling)
    if not name and number == 0 and kind.endswith("_difference"):
        return number, name
    if name not in dimension.units:
        raise input_error(*_unit_problem(text, spelling, dimension))
    unit = dimension.units[name]
    return number * unit.scale + unit.offset, name


def split_number(text: object, noun: str = "a number", example: str = "5") -> tuple[F, str]:
    """The number at the start of the text, and what follows it."""
    remedy = f'Write {noun}, such as "{example}".'
    if isinstance(text, float) and not math.isfinite(text):
        raise input_error(f"{quoted(text)} is not a finite number.", remedy)
    tidy = tidy_text(str(text)) if isinstance(text, str | int | float) else ""
    match = _NUMBER.match(tidy)
    if not match:
        raise input_error(f"{quoted(text)} is not {noun}.", remedy)
    exponent = match["exponent"] or "0"
    if len(match["digits"]) > 60 or len(exponent) > 5 or not -400 < int(exponent) < 200:
        raise input_error(f"{quoted(text)} is beyond any real value.", remedy)
    number = F(_without_marks(match["digits"])) * F(10) ** int(exponent)
    return -number if match["sign"] == "-" else number, tidy[match.end() :].strip()


def tidy_text(text: str) -> str:
    """The text with ASCII minus signs and single ordinary spaces."""
    return " ".join(text.translate(_PLAIN).replace("\u200b", "").split())


def fold_unit(spelling: str) -> str:
    """One spelling for the many of a unit: "° C", "degC" and "℃" are all "c"."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", spelling)).lower()
    text = re.sub(r"\s+per\s+", "/", text)
    text = re.sub(r"[\s()\[\]^*·._-]", "", text)
    return re.sub(r"^(?:°|degrees?|deg|o(?=[cf]$))(?=.)", "", text)


def _without_marks(digits: str) -> str:
    """Digits with a decimal point and no thousands marks."""
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", digits):
        raise input_error(
            f'"{digits}" is ambiguous: the comma may be a thousands mark or a decimal comma.',
            f"Write {digits.replace(',', '')} or {digits.replace(',', '.')}.",
        )
    if re.fullmatch(r"[0-9]*[.,]?[0-9]*", digits):
        return digits.replace(",", ".")
    grouped = re.fullmatch(
        r"([1-9][0-9]{0,2}([.,_'’ ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]*))?", digits
    )
    if not grouped:
        raise input_error(
            f'"{digits}" is not a number.', "Use one decimal point and no other marks."
        )
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"


def _unit_problem(text: object, spelling: str, dimension: Dimension) -> tuple[str, str]:
    name, usual = fold_unit(spelling), listed(dimension.usual)
    if not dimension.usual:
        return f"{quoted(text)} is not a plain number.", "Write the number with no unit."
    if not name:
        example = f"{tidy_text(str(text))[:20]} {dimension.usual[0]}"
        return (
            f"{quoted(text)} has no unit, which is ambiguous for a {dimension.noun}.",
            f'Add one, as in "{example}": {usual}.',
        )
    if name in _GAUGE_OR_NOT and dimension.noun == "pressure":
        return (
            f"{quoted(text)} is ambiguous: it may be absolute or gauge.",
            f"Write {name}a or {name}g.",
        )
    if "flow" in dimension.noun:
        if re.match(r"tons?/", name):
            return f"{quoted(text)} is ambiguous: there are three tons.", "Write t for 1000 kg."
        if name.startswith("mscf"):
            cause = f"{quoted(text)} is ambiguous: M is a thousand to some and a million to others."
            return cause, "Convert it to scfd, in standard cubic feet a day."
        if re.match(r"(a?m3|ft3|l)/|a?cfm|gpm", name):
            return f"{quoted(text)} is a volume at an unknown state.", f"Use {usual}."
        if re.search(r"/(a|y|yr|year)$|tpa$|tpy$", name):
            return f"{quoted(text)} depends on the hours run in a year.", f"Use {usual}."
    for other in DIMENSIONS.values():
        if name in other.units:
            return f"{quoted(text)} is a {other.noun}, not a {dimension.noun}.", f"Use {usual}."
    if "$" in dimension.usual[0] and re.match(r"[km]?([€£¥₹]|(?!usd)[a-z]{3})(/|$)", name):
        remedy = f"Use {usual}, or state economics.currency and economics.exchange_rate."
        return f"{quoted(text)} is neither in US dollars nor in the case's currency.", remedy
    guess = same_unit(spelling, dimension.usual)
    remedy = f"Did you mean {guess}?" if guess else f"Use {usual}."
    return f"{quoted(spelling)} is not a unit of {dimension.noun}.", remedy


def same_unit(spelling: str, known: Iterable[str]) -> str | None:
    """The known unit that a slip in the ending stands for, as in "bars" or "barr".

    A merely similar spelling is never offered, since one letter can be a factor of a thousand.
    """
    name = fold_unit(spelling)
    slips = {name.removesuffix("s"), re.sub(r"([a-z])\1$", r"\1", name)}
    slips |= {re.sub("s/", "/", name), re.sub("/(?:hrs|hours)$", "/h", name)}
    return next((unit for unit in known if len(unit) > 2 and fold_unit(unit) in slips), None)


def show_quantity(value: float, kind: str) -> str:
    """An SI value in the unit that engineers expect, in a form that `parse_quantity` reads."""
    if kind == "number" or (kind == "fraction" and value in (0, 1)):
        return f"{value:.6g}"
    dimension = DIMENSIONS[kind]
    unit = dimension.units[fold_unit(dimension.usual[0])]
    return f"{round(float((value - unit.offset) / unit.scale), 9):.6g} {dimension.usual[0]}"


def celsius(temperature: float, digits: int = 0) -> str:
    """A temperature [K] as text in °C. Use one digit for a stated limit, none for an estimate."""
    return f"{round(temperature - CELSIUS, digits):zg} °C"
