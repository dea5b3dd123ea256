"""What the words beside an amount say of it: "mol %", "ppmw", "kg/h", "Mass Frac", "dry"."""

import re
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from impact_factors.quantities import DIMENSIONS, fold_unit

PERCENT = Fraction(1, 100)


@dataclass(frozen=True)
class Measure:
    """The unit and basis of an amount. None is for what the words leave open."""

    # A concentration is a mass in a standard volume of gas. An unusable unit fixes no share.
    kind: Literal["fraction", "flow", "concentration", "unusable"] | None = None
    basis: str | None = None  # mole or mass
    scale: Fraction | None = None  # to a fraction, mol/s, kg/s or kg/mol
    unit: str = ""  # as written
    dry: bool | None = None
    title: str = field(
        default="", compare=False
    )  # if only a title gives the unit, and it may be of other rows

    def within(self, wider: "Measure") -> "Measure":
        """This measure, completed from that of its row, column or heading."""
        if self is UNSTATED or wider is UNSTATED:
            return wider if self is UNSTATED else self
        dry = wider.dry if self.dry is None else self.dry
        disagree = self.basis and wider.basis and self.basis != wider.basis
        if (self.kind and wider.kind and self.kind != wider.kind) or disagree:
            return replace(self, dry=dry)
        sized = self if self.unit else wider
        kind, basis = self.kind or wider.kind, self.basis or wider.basis
        return replace(sized, kind=kind, basis=basis, dry=dry)


UNSTATED = Measure()


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z0-9])(?:{pattern})(?![a-z0-9])", re.IGNORECASE)


_MOLE = r"(?:k|kg|lb|g)?-?mol(?:e|es|ar)?|vol(?:ume|umetric)?"
_MASS = r"mass|wt|wgt|weight|gew|massen?"
_BY = rf"mole?/mole?|v/v|w/w|m/m|wt/wt|vol/vol|{_MOLE}|{_MASS}"
_PART = r"%|‰|per ?cent(?:ages?)?|pct|frac(?:tions?|s|t)?\b\.?|pp[mbt]"
_TIME = r"h|hrs?|hour|s|sec|min|d|day|a|y|yr|year"
_SHARE = re.compile(
    rf"(?:(?<![a-z0-9])(?P<before>{_BY}|[vw](?=%|pp))[ .,(\[-]{{0,3}}"
    r"(?:comp(?:onent|osition)?s?\W+)?"
    rf"|(?<![a-z]))(?P<part>{_PART})"
    rf"(?:[ ,.-]{{0,2}}(?P<open>\()?(?:by )?(?P<after>{_BY}|[vw])(?(open)\)?))?"
    r"(?P<state>(?<=v)[dw])?(?![a-z0-9])",
    re.IGNORECASE,
)
_RATIO = _word(
    r"(?:[mµμun]?mol ?/ ?mol|kmol ?/ ?kmol|[mµμuk]?g ?/ ?kg|g ?/ ?(?:100 ?)?g|ml ?/ ?m[3³])"
)
_RATIOS = {"g/10": 2, "mmol": 3, "umol": 6, "nmol": 9, "g/kg": 3, "mg/k": 6, "ug/k": 9, "ml/m": 6}
_FLOW = _word(
    r"(?P<thousands>(?:[x×] ?)?(?:1,?000|10(?:\^3|³)) ?)?(?P<unit>"
    rf"(?:(?:kg|lb|g)[ -])?[a-z]+\^?[3³]?(?:\((?:n|stp)\))? ?(?:/| per ) ?(?:{_TIME})"
    r"|(?:kg|t|lb|(?:k|kg|lb)?mole?|[ns]m3)[ .·](?:h|hr|s|d)(?:\^?-1|⁻¹)?"
    r"|[mk]{0,2}scf[dhm]|m?tp[hday])"
)
_CONCENTRATION = _word(r"([mµμun]?g|gr|grains?|lbs?) ?/ ?((?:100 ?)?[a-z]*(?:m\^?[3³]|cf)|l)")
_POUND = Fraction("0.45359237")
_KILOGRAMS = (
    {name: Fraction(1, 1000**power) for power, name in enumerate(("g", "mg", "ug", "ng"), 1)}
    | dict.fromkeys(("lb", "lbs"), _POUND)
    | dict.fromkeys(("grain", "grains"), _POUND / 7000)
)
_LIQUID_VOLUME = re.compile(r"liq\w*\.? ?vol|\blv ?%|\blv frac", re.IGNORECASE)
_MOLE_WORD = _word(rf"(?:{_MOLE})(?:flows?)?|v/v")
_MASS_WORD = _word(rf"(?:{_MASS})(?:flows?)?|w/w|m/m|kg|lbs?|tonnes?")
_RATE = _word(r"(?:mass|mole)?flows?|flow ?rates?|rates?")
_DRY, _WET = _word(r"dry|d\.b\.?|water[ -]free"), _word(r"wet|w\.b\.?")
_FILLER = _word(
    r"master|comps?|components?|compounds?|species|mixture|overall|in|of|by|on|an?|per|basis|units?"
    r"|values?|amounts?|results?|compositions?|conc(?:entrations?)?|content|analysis|lv"
    r"|[xyzw]"
)


@lru_cache(maxsize=4096)
def measure_in(text: str) -> Measure:
    """A word such as "mass" gives a basis only beside a unit, or where it stands alone."""
    text = text.replace("_", " ")
    dry = None if bool(_DRY.search(text)) == bool(_WET.search(text)) else bool(_DRY.search(text))
    if _LIQUID_VOLUME.search(text):
        return Measure("unusable", unit="liquid volume")
    measure = _unit_in(text)
    if not measure.basis and not without_measure(re.sub(r"(?i)\btotal\b", "", text)):
        kind = measure.kind or ("flow" if _RATE.search(text) else None)
        measure = replace(measure, kind=kind, basis=None if measure.kind == "flow" else _by(text))
    measure = measure if dry is None else replace(measure, dry=dry)
    return UNSTATED if measure == UNSTATED else measure


def _by(text: str) -> str | None:
    by_mole, by_mass = _MOLE_WORD.search(text), _MASS_WORD.search(text)
    return None if bool(by_mole) == bool(by_mass) else "mole" if by_mole else "mass"


def _unit_in(text: str) -> Measure:
    if match := _RATIO.search(text):
        unit = _ascii(match[0])
        scale = Fraction(1, 10 ** _RATIOS.get(unit[:4], 0))
        return Measure("fraction", "mass" if unit.endswith("g") else "mole", scale, match[0])
    if match := _CONCENTRATION.search(text):
        mass, per = _ascii(match[1]), fold_unit(match[2])
        if mass == "gr" and per.endswith("scf"):  # beside cubic metres it may mean grams
            mass = "grain"
        volume = DIMENSIONS["molar_flow"].units.get(f"{per.removeprefix('100')}/s")
        if not volume or mass not in _KILOGRAMS:
            return Measure("unusable", unit=match[0])
        scale = _KILOGRAMS[mass] / (volume.scale * (100 if per.startswith("100") else 1))
        return Measure("concentration", "mole", scale, match[0])
    if shares := [_share(match) for match in _SHARE.finditer(text)]:
        if len({share.basis for share in shares} - {None}) > 1:
            return Measure("unusable", unit=text)
        # In "Mole fraction (%)", the basis and the size come from different words.
        return min(shares, key=lambda share: share.scale or 1).within(shares[0])
    if match := _FLOW.search(text):
        flow = _flow(match["unit"])
        if not match["thousands"]:
            return flow
        return replace(flow, scale=flow.scale and 1000 * flow.scale, unit=match[0])
    return UNSTATED


def _ascii(unit: str) -> str:
    return fold_unit(unit).replace("μ", "u")


def _share(match: re.Match[str]) -> Measure:
    by = (match["before"] or match["after"] or "").lower()
    basis = "mass" if re.fullmatch(rf"{_MASS}|w|w/w|m/m|wt/wt", by) else "mole" if by else None
    part = match["part"].lower()
    powers = {"fra": 0, "‰": 3, "ppm": 6, "ppb": 9, "ppt": 12}
    dry = match["state"].lower() == "d" if match["state"] else None
    return Measure("fraction", basis, Fraction(1, 10 ** powers.get(part[:3], 2)), match[0], dry)


def _flow(unit: str) -> Measure:
    if "/" not in unit and " per " not in unit:
        unit = re.sub(r"[ .·](\w+?)(?:\^?-1|⁻¹)?$", r"/\1", unit)
    name = fold_unit(unit)
    for basis, dimension in (("mole", "molar_flow"), ("mass", "mass_flow")):
        if known := DIMENSIONS[dimension].units.get(name):
            return Measure("flow", basis, known.scale, unit)
    # The size of these is in doubt, which does not matter if all components share the unit.
    if re.match(r"(?:k?g|[km]?t|te|tons?|tonnes?|k?lbs?)/|m?tp", name):
        return Measure("flow", "mass", None, unit)
    if re.match(r"\w*mole?s?/|\w*[ns]m3/|m3(?:n|stp)/|\w*scf", name):
        return Measure("flow", "mole", None, unit)
    if re.match(r"(?:a?m3|ft3|cum|cuft|l)/", name):
        return Measure("flow", None, None, unit)
    return Measure("unusable", unit=unit)


@lru_cache(maxsize=4096)
def without_measure(text: str) -> str:
    """ "Comp Mole Frac (Methane)" is Methane, and "Feed, mol %" is Feed."""
    bare = spaced = text.replace("_", " ")
    for words in (_RATIO, _CONCENTRATION, _SHARE, _FLOW, _MOLE_WORD, _MASS_WORD, _RATE, _DRY, _WET):
        bare = words.sub(" ", bare)
    bare = _FILLER.sub(" ", bare)
    if not re.search(r"\w", bare):
        return ""
    if bare == spaced:
        return text.strip(" :*")
    bare = " ".join(re.sub(r"[(\[][\s,./-]*[)\]]", " ", bare).split()).strip(" ,;:/-.*")
    return bare[1:-1].strip(" ,") if re.fullmatch(r"\([^()]*\)|\[[^][]*\]", bare) else bare
