"""What a sweep varies: lists, ranges and distributions, read from the command line."""

import math
import re
from dataclasses import dataclass
from statistics import NormalDist

from impact_factors.casefile.schema.values import ends_in
from impact_factors.errors import InputError
from impact_factors.input_errors import input_error, listed, quoted
from impact_factors.quantities import fold_unit, split_number, tidy_text

MOST_POINTS = 2000
_USUAL_COUNT = 7
_CUT = 3.0  # truncate at this many standard deviations, to stay within a key's range
_DISTRIBUTIONS = {
    "uniform": ("lowest", "highest"),
    "triangular": ("lowest", "likeliest", "highest"),
    "normal": ("mean", "standard deviation"),
    "lognormal": ("median", "factor"),
}


@dataclass(frozen=True)
class Axis:
    """Numbers in one unit, rising; or any other values, as text and in the order given."""

    key: str
    unit: str
    values: tuple[float, ...] | tuple[str, ...]


@dataclass(frozen=True)
class Distribution:
    key: str
    unit: str
    name: str
    parameters: tuple[float, ...]

    def quantile(self, share: float) -> float:
        first, second = self.parameters[0], self.parameters[-1]
        if self.name == "uniform":
            return first + share * (second - first)
        if self.name == "triangular":
            peak, width = self.parameters[1], second - first
            if share * width <= peak - first:
                return first + math.sqrt(share * width * (peak - first))
            return second - math.sqrt((1 - share) * width * (second - peak))
        tail = NormalDist().cdf(-_CUT)
        z = NormalDist().inv_cdf(tail + share * (1 - 2 * tail))
        return first + z * second if self.name == "normal" else first * second**z

    def __str__(self) -> str:
        return f"{self.name}({', '.join(f'{p:g}' for p in self.parameters)}) {self.unit}".strip()


def as_text(value: float | str, unit: str) -> str:
    """A value with its unit, in the form that `--set` takes."""
    return value if isinstance(value, str) else f"{value:.12g} {unit}".strip()


def rounded(value: float) -> float:
    """Round to six figures, so that the value shown in a table is the one that was solved."""
    return float(f"{round(value, 12):.6g}") + 0.0


def read_axis(key: str, text: str) -> Axis:
    """Read "100, 150, 200 bar", "100 to 250 bar, 7 points" or "PR, SRK"."""
    items = _items(text)
    count = re.fullmatch(r"([-+0-9.]{1,12}) ?points?", items[-1], re.IGNORECASE)
    if count or len(items) == 1:
        return _range(key, items[:-1] if count else items, count[1] if count else str(_USUAL_COUNT))
    if len(items) > MOST_POINTS:
        raise input_error(f"The list has more than {MOST_POINTS} values.", "Shorten it.")
    numbers = _numbers(items)
    axis = Axis(key, numbers[1], tuple(sorted(numbers[0]))) if numbers else Axis(key, "", (*items,))
    if len(set(axis.values)) < len(items):
        raise input_error("A value is given twice.", "Keep one of each.")
    return axis


def read_distribution(key: str, text: str) -> Distribution:
    """Read "normal(0.85, 0.02)", "uniform(40, 80 bar)" or "uniform(40, 80) bar"."""
    forms = listed(f"{name}({', '.join(words)})" for name, words in _DISTRIBUTIONS.items())
    match = re.fullmatch(r"(\w+) ?\((.*)\)([^()]*)", tidy_text(text))
    if not match or (name := match[1].lower()) not in _DISTRIBUTIONS:
        raise input_error(f"{quoted(text)} is not a distribution.", f"Write {forms}.")
    items, wanted = _items(match[2] + match[3]), _DISTRIBUTIONS[name]
    # A lognormal's factor has no unit, so its unit may follow the median instead.
    numbers = _numbers(items) or (_numbers(items[::-1], -1) if name == "lognormal" else None)
    if numbers is None or len(items) != len(wanted):
        cause = f"{name} takes {len(wanted)} numbers in one unit."
        raise input_error(cause, f"Write {name}({', '.join(wanted)}).")
    values, unit = numbers
    if name == "normal" and not values[1] > 0:
        raise input_error(
            "The standard deviation is not above zero.", "Use --set for a known value."
        )
    if name == "lognormal" and not (values[0] > 0 and 1 < values[1] <= 100):
        remedy = "Two samples in three lie within that factor of the median."
        raise input_error(
            "The median must be above 0, and the factor above 1 and up to 100.", remedy
        )
    if wanted[0] == "lowest" and (values != sorted(values) or values[0] == values[-1]):
        raise input_error("The numbers do not rise.", f"Write {name}({', '.join(wanted)}).")
    return Distribution(key, unit, name, tuple(values))


def _range(key: str, items: list[str], count: str) -> Axis:
    ends = ends_in(items[0]) if len(items) == 1 else ""
    if not isinstance(ends, dict) or len(ends) != 2:
        raise input_error(
            f"{quoted(', '.join(items))} is neither a list nor a range.",
            'Write "100, 150, 200 bar" or "100 to 250 bar, 7 points"; for one value use --set.',
        )
    numbers = _numbers([ends["min"], ends["max"]])
    if numbers is None:
        raise input_error(
            "The ends are not two numbers in one unit.", "Give both in the same unit."
        )
    if not count.isdecimal() or not 2 <= int(count) <= MOST_POINTS:
        raise input_error(f"A range cannot have {count} points.", f"Ask for 2 to {MOST_POINTS}.")
    (low, high), steps = sorted(numbers[0]), int(count) - 1
    values = (low, *(rounded(low + (high - low) * i / steps) for i in range(1, steps)), high)
    if list(values) != sorted(set(values)):
        raise input_error("The range is too narrow for its points to differ.", "Widen it.")
    return Axis(key, numbers[1], values)


def _items(text: str) -> list[str]:
    """Split at the commas outside brackets and quotes."""
    items, depth, quote = [""], 0, ""
    for character in tidy_text(text):
        if character == "," and not depth and not quote:
            items.append("")
            continue
        items[-1] += character
        if character in "\"'" and quote in ("", character):
            quote = "" if quote else character
        elif not quote:
            depth += (character in "([{") - (character in ")]}")
    if not all(item.strip() for item in items):
        raise input_error("A value is missing.", "Give values with one comma between each two.")
    # Detect thousands marks, as in "1,500, 2,000": mixed spacing after commas, or leading zeros.
    numeric = [item for item in items[1:] if re.match(" ?[0-9]", item) and "point" not in item]
    spacings = {item[0] == " " for item in numeric}
    if len(spacings) > 1 or any(re.match("0[0-9]", item) for item in numeric):
        remedy = "Write numbers with a decimal point and no thousands marks."
        raise input_error("A comma here may be part of a number.", remedy)
    return [item.strip() for item in items]


def _numbers(items: list[str], order: int = 1) -> tuple[list[float], str] | None:
    """The numbers and their one unit, which only the last need state."""
    try:
        numbers, units = zip(*map(split_number, items), strict=True)
    except InputError:
        return None
    others = {fold_unit(unit) for unit in units[:-1]}
    is_range = re.search(r"(^to|^-|^\.+) ?-?[0-9]| to ", units[-1])
    if is_range or not others <= {"", fold_unit(units[-1])}:
        return None
    return [float(number) for number in numbers][::order], units[-1]
