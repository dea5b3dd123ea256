"""Plain spellings of the signs that an encoding such as cp1252 or ASCII lacks."""

import codecs
import unicodedata

ERRORS = "synthesis.spell_signs"  # for the `errors` of a text stream

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_SPELLINGS = {
    sign: spelling
    for spelling, signs in {
        "-": "−‐‑‒–—─",
        "+/-": "±",
        "x": "×",
        "*": "·⋅•●",
        "/": "⁄∕÷",
        "<=": "≤",
        ">=": "≥",
        "!=": "≠",
        "~": "≈",
        "=": "≡",
        "->": "→⟶⇒",
        "<-": "←",
        "<=>": "⇌⇄⇋⇆↔⟷⇔",
        "deg": "°˚",
        "u": "µμ",
        "delta ": "Δ∆",
        "eta": "η",
        "inf": "∞",
        "per mille": "‰",
        "EUR": "€",
        "GBP": "£",
        "o": "○◇",
        "'": "‘’‚′",
        '"': "“”„",
    }.items()
    for sign in signs
}


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, at = error.object, error.start
    sign, before = text[at], text[at - 1 : at]
    # This takes ½, ₂, … and ℃ apart. A letter with an accent stays beyond ASCII, and is escaped,
    # since without the accent it would name another file.
    parts = sign if sign in _SPELLINGS else unicodedata.normalize("NFKC", sign)
    spelling = "".join(_SPELLINGS.get(part, part) for part in parts)
    if sign in _SUPERSCRIPTS and not (before and before in _SUPERSCRIPTS):
        spelling = f"^{spelling}"
    elif "⁄" in parts[1:] and before.isdigit():  # 1½ is not 11/2
        spelling = f" {spelling}"
    return spelling.encode("ascii", "backslashreplace").decode(), at + 1


codecs.register_error(ERRORS, _spell)
