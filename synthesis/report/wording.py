"""Numbers and names as the report and the gallery print them."""

import re
from collections.abc import Mapping

from impact_factors.choices import in_words
from synthesis.analysis.headline import number
from synthesis.drawing.text import printable
from synthesis.result import Goal

NOTHING = "–"
# The simplest value of these is another way to do it, not an absence.
_SIMPLEST = {
    "feed_stages": "one feed stage",
    "purge_position": "cold purge",
    "separation_side": "separation on the high side",
}


def fixed(value: float | None, decimals: int = 0) -> str:
    return NOTHING if value is None else f"{value:z,.{decimals}f}".replace("-", "−")


def rounded(value: float | None) -> str:
    """As in the headline, but with three figures for a small value too."""
    if value is None:
        return NOTHING
    if abs(value) < 5e-5:
        return "0"
    return number(value) if abs(value) >= 1 else fixed(value, 3 if abs(value) >= 0.01 else 4)


def signed(value: float | None) -> str:
    text = rounded(value)
    return f"+{text}" if value and value > 0 and text != "0" else text


def fraction(value: float) -> str:
    """As a percentage, in which a trace does not pass for nothing."""
    return NOTHING if not value else "<0.01" if value < 5e-5 else fixed(100 * value, 2)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def markdown(text: str) -> str:
    """On one line, with nothing left that Markdown would take for markup."""
    line = re.sub(r"[\\`*_\[\]<>|&~$#]", r"\\\g<0>", " ".join(printable(text).split()))
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))", r"\1\\", line)


def spaced(name: str) -> str:
    return name.replace("by_product", "by-product").replace("_", " ")


def goal_in_words(goal: Goal) -> str:
    return spaced(goal.name).replace("npv", "negative NPV")


def assignment_in_words(assignment: str) -> str:
    """Of "choice=value"."""
    choice, _, value = assignment.partition("=")
    return in_words(choice, value) or f"{spaced(choice)}: {spaced(value)}"


def changes(choices: Mapping[str, str], reference: Mapping[str, str]) -> str:
    """What makes this layout out of the reference. A value that replaces another is only named."""
    added, removed = [], []
    for choice, value in choices.items():
        if value == reference.get(choice, value):
            continue
        if words := in_words(choice, value) or _SIMPLEST.get(choice):
            added.append(words)
        else:
            removed.append(in_words(choice, reference[choice]))
    lists = (("with", added), ("without", removed))
    return "; ".join(f"{word} {', '.join(items)}" for word, items in lists if items)
