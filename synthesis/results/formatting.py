"""Numbers and users' text as every screen, page and stored sentence prints them."""

import unicodedata

NOTHING = "–"


def number(value: float) -> str:
    """Three significant digits or more, with a true minus sign."""
    digits = 0 if abs(value) >= 100 else 1 if abs(value) >= 10 else 2
    return f"{value:z,.{digits}f}".replace("-", "−")


def fixed(value: float | None, decimals: int = 0) -> str:
    return NOTHING if value is None else f"{value:z,.{decimals}f}".replace("-", "−")


def rounded(value: float | None) -> str:
    """Like `number`, but with more decimals for a value below 1."""
    if value is None:
        return NOTHING
    if abs(value) < 5e-5:
        return "0"
    return number(value) if abs(value) >= 1 else fixed(value, 3 if abs(value) >= 0.01 else 4)


def signed(value: float | None) -> str:
    text = rounded(value)
    return f"+{text}" if value and value > 0 and text != "0" else text


def fraction(value: float) -> str:
    """As a percentage. A trace is shown as "<0.01", to tell it from zero."""
    return NOTHING if not value else "<0.01" if value < 5e-5 else fixed(100 * value, 2)


def printable(words: str) -> str:
    """With a space for each control character, and any other that XML cannot hold."""
    if words.isprintable():
        return words
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Cn") else c for c in words)


def letters(index: int) -> str:
    """A to Z, then AA and so on."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
