"""Functions that word input errors and collect them."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from impact_factors.errors import InputError, Mistake

WITHOUT_HEATING = (
    'The reactor of a case takes in no heat. Make it "adiabatic", with a free outlet temperature; '
    "to heat it, then give it the kind fired_reformer in the file that `synthesis generate` "
    "writes. Or delete [reactor] and feed its hot gas, as `synthesis cases syngas` does."
)


def input_error(cause: str, remedy: str, key: str = "") -> InputError:
    """The error for one value. A caller that knows the value's key and line adds them."""
    return InputError(Mistake(key, cause, remedy))


@contextmanager
def collecting(mistakes: list[Mistake], key: object = "") -> Iterator[None]:
    """Record an `InputError` under `key` and carry on, so all mistakes are reported together."""
    try:
        yield
    except InputError as error:
        for mistake in error.mistakes:
            path = ".".join(part for part in (str(key), mistake.key) if part)
            mistakes.append(replace(mistake, key=path))


def overlap(first: str, second: str) -> bool:
    """Whether two dotted paths are the same, or one lies within the other."""
    return f"{first}.".startswith(f"{second}.") or second.startswith(f"{first}.")


def printable(text: str) -> str:
    """The text with terminal control characters replaced by spaces."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]", " ", text)


def quoted(value: object) -> str:
    """The user's value, short enough for a message."""
    if isinstance(value, dict):
        return "A table"
    if isinstance(value, list):
        return "A list"
    text = printable(str(value).lower() if isinstance(value, bool) else str(value))
    return f'"{text if len(text) <= 70 else text[:67] + "..."}"'


def listed(words: Iterable[str], last: str = "or") -> str:
    *others, final = list(words) or [""]
    return f"{', '.join(others)} {last} {final}" if others else final


def closest(word: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    by_lower = {candidate.lower(): candidate for candidate in known}
    matches = difflib.get_close_matches(word.lower()[:80], by_lower, n=1, cutoff=cutoff)
    return by_lower[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A remedy for a word that is not among the known ones."""
    known = list(known)
    match = closest(word, known)
    return f"Did you mean {match}?" if match else f"Use {listed(known)}."
