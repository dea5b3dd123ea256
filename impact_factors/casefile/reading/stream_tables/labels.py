"""What the words in a stream table's headings say."""

import re
from functools import lru_cache

from impact_factors.chemistry.species import is_familiar

_MOLE = r"(?:k|kg|lb|g)?-?mol(?:e|es|ar)?|vol(?:ume)?|v/v|[kns]+m[3³]|mmscfd|ppmv"
_MASS = r"mass|wt|weight|w/w|kg|lbs?|t|tonnes?|ppmw"
_AMOUNT = r"frac(?:tions?|s)?|percent(?:age)?|pct|flows?|rates?|composition|conc(?:entration)?"
_FILLER = r"master|comp|components?|mixture|overall|in|of|by|per|basis|value|amount|wet|[xyzw]"
_TIME = r"h|hr|hour|s|sec|min|d|day"
_PROPERTY = re.compile(
    r"temp|press|total|\bsum\b|density|enthalp|entrop|\bheat|viscos|conductiv|molecular|exergy"
    r"|molar mass|mol\.? ?w(?:eigh)?t|\bm\.?w\b|g/k?mol|\bphase|\bvapou?r|\bliq|\bsolid|energy"
    r"|actual|volumetric|volume flow|\bcost|compressib|boiling|\b[lh]hv\b|\bcp\b|\bdate\b"
    r"|^(?:t|p|vf|cas|no|nr|id|#|from|to|index|description|notes?|comments?|remarks?|units?)\b(?!-)"
    r"|^#$",
    re.IGNORECASE,
)


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z0-9])(?:{pattern})(?:frac|flow)?(?![a-z0-9])", re.IGNORECASE)


_MOLE_WORD, _MASS_WORD = _word(_MOLE), _word(_MASS)
_RATE = re.compile(rf"flow|\brates?\b|/ ?(?:{_TIME})\b|mmscfd", re.IGNORECASE)
_MEASURE = _word(rf"(?:{_MOLE}|{_MASS})(?: ?/ ?(?:{_TIME}|{_MOLE}|kg))?|{_AMOUNT}|{_FILLER}|ppm")


def is_property(text: str) -> bool:
    """Whether a label is of something other than a composition: temperature, total, density."""
    return bool(_PROPERTY.search(text)) and not re.match(r"t ?/", text)


def basis_in(text: str) -> str | None:
    if _MOLE_WORD.search(text):
        return None if re.search(r"\b(?:mass|wt|weight)\b", text, re.IGNORECASE) else "mole"
    return "mass" if _MASS_WORD.search(text) else None


def is_liquid_volume(text: str) -> bool:
    """Whether a heading is of liquid volumes, which unlike gas volumes are not molar amounts."""
    return bool(re.search(r"liq\w*\.? ?vol.*(?:frac|%)|liq\w*\.? ?vol.*flows", text, re.IGNORECASE))


def is_rate(text: str) -> bool:
    return bool(_RATE.search(text)) and not re.search("frac|%", text, re.IGNORECASE)


def without_measure(text: str) -> str:
    """ "Comp Mole Frac (Methane)" is Methane, and "Feed, mol %" is Feed."""
    text = re.sub(r"[(\[][\s,%-]*[)\]]|%", " ", _MEASURE.sub(" ", text))
    text = " ".join(text.split()).strip(" ,;:/_-.*")
    return text[1:-1].strip() if re.fullmatch(r"\([^()]*\)|\[[^][]*\]", text) else text


@lru_cache(maxsize=4096)
def component_in(label: str) -> str | None:
    """The familiar component that a label names."""
    if not re.search("[A-Za-z]|-.*-", label) or label in ("No", "no"):
        return None
    bare = without_measure(label)
    pair = re.fullmatch(r"(.+?) \((.+)\)", bare)  # Methane (CH4)
    names = (label, bare, *(pair.groups() if pair and not is_property(pair[1]) else ()))
    return next((name for name in names if name.lower() == "air" or is_familiar(name)), None)
