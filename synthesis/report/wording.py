"""Numbers and names as the report and the gallery print them."""

from collections.abc import Mapping

from impact_factors.choices import in_words
from synthesis.analysis.headline import number
from synthesis.result import Goal

NOTHING = "–"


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


def spaced(name: str) -> str:
    return name.replace("by_product", "by-product").replace("_", " ")


def goal_in_words(goal: Goal) -> str:
    return spaced(goal.name).replace("npv", "negative NPV")


def assignment_in_words(assignment: str) -> str:
    """Of "choice=value"."""
    choice, _, value = assignment.partition("=")
    return in_words(choice, value) or f"{spaced(choice)}: {spaced(value)}"


def changes(choices: Mapping[str, str], reference: Mapping[str, str]) -> list[str]:
    """What makes this layout out of the reference."""
    found = []
    for choice, value in choices.items():
        if value == reference.get(choice, value):
            continue
        new, old = in_words(choice, value), in_words(choice, reference[choice])
        if choice == "feed_stages":
            found.append(f"{new or 'one feed stage'} instead of {reference[choice]}")
        elif choice == "separation_side" and not new:
            found.append("separation on the high side")
        elif new and old:
            found.append(f"{new} instead of {old}")
        else:
            found.append(f"with {new}" if new else f"no {old}")
    return found
