"""Numbers and names as the report and the gallery print them."""

import re
from collections.abc import Mapping

from impact_factors.rules.choices import in_words
from synthesis.results.formatting import printable
from synthesis.results.objectives import objective_named
from synthesis.results.result import Goal

# For these choices the simplest value is an alternative, not an absence, so it needs a name.
_SIMPLEST = {
    "feed_stages": "one feed stage",
    "purge_position": "cold purge",
    "separation_side": "separation on the high side",
}


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def markdown(text: str) -> str:
    """The text on one line, with Markdown syntax escaped."""
    line = re.sub(r"[\\`*_\[\]<>|&~$#]", r"\\\g<0>", " ".join(printable(text).split()))
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))", r"\1\\", line)


def spaced(name: str) -> str:
    return name.replace("by_product", "by-product").replace("_", " ")


def goal_in_words(goal: Goal) -> str:
    return objective_named(goal).words


def assignment_in_words(assignment: str) -> str:
    """A "choice=value" in words."""
    choice, _, value = assignment.partition("=")
    return in_words(choice, value) or f"{spaced(choice)}: {spaced(value)}"


def changes(choices: Mapping[str, str], reference: Mapping[str, str]) -> str:
    """How a layout differs from the reference, as "with ...; without ...".

    Where one value replaces another, only the new one is named.
    """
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
