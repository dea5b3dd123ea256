"""What the label of a row names: a component, a total, another property, or the streams."""

import re
from dataclasses import replace
from functools import lru_cache

from impact_factors.casefile.schema.measures import Measure, measure_in, without_measure
from impact_factors.chemistry.species import is_familiar


def _any(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


_MOLAR_MASS = r"molecular|molar (?:mass|weight)|mole?\.? ?(?:w(?:eigh)?t|mass)\b(?! ?%)|\bm\.?w\b"
_PROPERTY = _any(
    rf"{_MOLAR_MASS}|temp|press|\bpres\b|density|enthalp|entrop|viscos|conductiv|exergy|energy|\bcost"
    r"|g/k?mol|compressib|boiling ?p"
    r"|\b(?:[lh]hv|[gn]cv|cp|cv|sg|api|rvp|ph)\b|calorific|wobbe|\bdate\b"
    r"|gravity|(?:dew|bubble|flash|pour) ?(?:point|pt)|factor|ratio\b|tension|velocity|number"
    r"|\bheat(?:ing)? ?(?:flow|cap|val|duty|of|content|rate)|specific heat|latent|\bheat$"
    r"|(?:actual|\bact|\bstd|standard)\b.*(?:vol|liq|m3|ft3|\bcf)\b(?<![ns]m3)|ideal liq"
    r"|gamma|quality|\bduty|gibbs|\bwatson|\btime\b|\brev(?:ision)?\b"
    r"|^(?:t|p|z|vf|cas|nr|id|from|to|source|sink|destination|index|description|service|fluid|state"
    r"|notes?|comments?|remarks?|method|page|status)\b(?!-| ?/ ?[hd]\b)|^(?-i:No)\b|^#$"
)
_STATE = r"(?:vapou?r|liquid|liq|solid|aqueous)"
_OF_A_PHASE = _any(
    rf"(?<!overall )\bphases?\b|^(?:(?:mol\w+|mass|weight) )?{_STATE}\W*(?:(?:mol\w*|mass|wt|weight"
    rf"|vol\w*|comp\w*)\W*)*(?:frac|flow|rate|percent|%)|^{_STATE}$|^[vls]frac"
    rf"|(?:frac|flow)\w* ?\((?:overall )?{_STATE} ?\d?\)"
)
_TOTAL = _any(
    r"(?:(?:sub-?|grand )?totals?|sum|summe|gesamt)(?: (?:gas|stream|of all))?|stream"
    r"|(?:(?:total|std\.?|standard|normal|actual) ?)*(?:gas)?(?<=[\w.])"
)
_STREAM = r"(?:(?:material |process )?streams?|samples?|strom|tag|line|case|object)"
_NAMES_STREAMS = _any(
    rf"{_STREAM}(?:[ _-]?(?:names?|no|nr|number|id|tag|ref|label|point|#))?\W*|name|feed|id|no\."
)
_OF_A_COMPONENT = _any(
    rf"(?:{_MOLAR_MASS})|k?g/k?mol|cas\b|(?:normal )?boiling p|(?:lod|loq|mdl|pql|[lh]hv|[gn]cv)\b"
    r"|(?:\w+ )?uncertainty|±|\+/-|std\.? ?dev|(?:detection|reporting) limit|limit\b|calorific"
    r"|gpm|heating value|critical [tp]|method|retention|rl$|m ?[(\[]k?g/"
)
_BESIDE_A_RESULT = _any(
    r"(?:peak(?: #| no\.?)?|ret\.? ?time|rt|(?:peak )?(?:area|height)|spec(?:ification)?s?"
    r"(?:\.? (?:max|min|limit)\w*\.?)?)(?: ?%| ?[(\[].*)?"
)
# Not the stream's own temperature or pressure, although the label starts as if it were.
_NO_STATE = _any(r"\b(?:drop|loss|rise|diff\w*|ratio|approach|design|rating|base|reference)\b")
_FIGURE = _any(
    r"(?<![\w./^-])(?<!stream )(?<!table )(?!(?<=[(\[])(?:1,?000|10\^3) )"  # but not "(1000 kg/h)"
    r"[0-9][0-9.,]* ?[^\s(\[,;0-9]\S*(?: ?%)?"
)
_CONDITIONS = {
    "temperature": _any(
        r"(?:(?:operating|stream|flowing|stack|(?:stack |flue )?gas) )?"
        r"(?:temp\w*\.?|t\b(?! ?/))(.*)"
    ),
    "pressure": _any(r"(?:(?:operating|stream|flowing) )?(?:pres\w*\.?|p\b)(.*)"),
}


@lru_cache(maxsize=4096)
def component_in(label: str) -> str | None:
    """The familiar component that a label names."""
    if not re.search("[A-Za-z]|-.*-", label) or label in ("No", "no") or is_of_a_phase(label):
        return None
    bare = without_measure(label)
    pair = re.fullmatch(r"(.+?) \((.+)\)", bare)  # Methane (CH4)
    # In "C6+ (hexane)" or "Dew point (water)", the brackets hold no other name for the same thing.
    is_alias = pair and not is_property(pair[1]) and not re.search(r"(?i)\+|plus|total", bare)
    unnumbered = re.sub(r"^[0-9]+[.)]? ", "", bare)
    names = (label, bare, unnumbered, *(pair.groups() if pair and is_alias else ()))
    return next((name for name in names if name.lower() == "air" or is_familiar(name)), None)


@lru_cache(maxsize=4096)
def is_property(label: str) -> bool:
    """Whether a label is of something that is no amount: a temperature, a density, a date."""
    return bool(_PROPERTY.search(label.replace("_", " "))) or is_of_a_phase(label)


def is_of_a_phase(label: str) -> bool:
    """Whether a row is of one phase of the stream. "H2O, vapour phase" is a share of the whole."""
    return bool(_OF_A_PHASE.search(label)) and not is_familiar(re.split("[ ,(]", label)[0])


def measure_in_title(text: str) -> Measure:
    """A figure in a title, as in "Absorber with 30 wt% MEA", says nothing of the rows below."""
    measure = measure_in(_FIGURE.sub("figure", text))
    return replace(measure, title=text) if measure.unit and without_measure(text) else measure


def measure_in_heading(text: str) -> Measure:
    """For a column or a component, "Feed (mass)" and "w_N2" are enough to give the basis."""
    measure = measure_in(_FIGURE.sub("figure", text))
    word = re.search(r"(?i)[ (,\[_](mass|wt|weight|mole?|molar)\W*$|^(?-i:(w))[_(]", text)
    if measure.basis or not word:
        return measure
    return replace(measure, basis="mole" if "mol" in word[0].lower() else "mass")


def is_total(label: str) -> bool:
    """ "Total dry gas" and "Mass flow" are totals; "C4+ total" is a lump of components."""
    bare = without_measure(label)
    return bool(_TOTAL.fullmatch(bare)) or (not bare and measure_in(label).kind == "flow")


def is_molar_mass(label: str) -> bool:
    return bool(re.search(_MOLAR_MASS, label, re.IGNORECASE)) and not is_of_a_phase(label)


def names_streams(label: str) -> bool:
    return bool(_NAMES_STREAMS.fullmatch(label))


def describes_components(heading: str) -> bool:
    """A column of molar masses or detection limits, say; not a stream that is called "Vapour"."""
    return bool(_OF_A_COMPONENT.match(heading))


def accompanies_a_result(heading: str) -> bool:
    """A column of a laboratory's report that is not its result: a peak's area, a specification."""
    return bool(_BESIDE_A_RESULT.fullmatch(heading))


def is_no_state(words: str) -> bool:
    """Whether the words after "pressure" or "temperature" make it a difference or a rating."""
    return bool(_NO_STATE.search(words))


def condition_in(label: str) -> tuple[str, str] | None:
    """Which of temperature and pressure a label names, and its other words, which are the unit."""
    for name, pattern in _CONDITIONS.items():
        if match := pattern.fullmatch(label.replace("_", " ")):
            return name, re.sub(r"^\W*?(?:in )?[(\[]?(?=[\w°℃º])|[)\]]$", "", match[1]).strip(" ,:")
    return None
