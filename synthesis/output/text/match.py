"""A match in words and tables, for the terminal or a page."""

import math

from impact_factors.case import CELSIUS
from impact_factors.input_errors import listed
from synthesis.output.text.table import TextTable
from synthesis.output.text.wording import spaced
from synthesis.results.formatting import fixed, number
from synthesis.results.match import MatchedReading, PlantMatch

_MOST_NAMED = 8


def label(reading: MatchedReading) -> str:
    place = f"{spaced(reading.quantity.rpartition('.')[2])} at {reading.at}"
    return f"{reading.name} ({place})" if reading.name else place


def headline(match: PlantMatch) -> str:
    readings = match.measurements
    for group in (group for group in match.suspects if len(group) > 1):
        names = listed([label(readings[index]) for index in group], "and")
        return (
            f"The readings contradict each other: one of {names} is wrong, and nothing tells which."
        )
    if suspects := [label(reading) for reading in readings if reading.suspect]:
        return f"{listed(suspects, 'and')} {'are' if suspects[1:] else 'is'} probably wrong."
    if match.degrees_of_freedom < 0.5:
        return "The model meets the readings, but there are too few to check each other."
    return "The model matches the readings, and none looks wrong."


def closeness(match: PlantMatch) -> str:
    used = [one for one in match.measurements if not (one.suspect or one.ignored)]
    if not used:
        return "No reading is left to fit."
    worst = max(used, key=lambda one: abs(one.deviation))
    mean = math.sqrt(sum(one.deviation**2 for one in used) / len(used))
    return (
        f"The model misses the {len(used)} reading{'s' * (len(used) > 1)} that it used by "
        f"{mean:.1f} uncertainties on average, and by {abs(worst.deviation):.1f} at most, at "
        f"{label(worst)}. Chi-square is {match.chi_square:.1f}, with "
        f"{match.degrees_of_freedom:.0f} degrees of freedom."
    )


def _shown(reading: MatchedReading) -> tuple[str, float, float]:
    """Its unit for people, with the factor and the offset to that."""
    if reading.unit == "K":
        return "°C", 1.0, -CELSIUS
    if reading.unit == "kg/h" and reading.measured >= 1e3:
        return "t/h", 1e-3, 0.0
    return ("%", 100.0, 0.0) if "fraction" in reading.quantity else (reading.unit, 1.0, 0.0)


def _decimals(error: float) -> int:
    """Enough for two digits of an error."""
    return min(max(1 - math.floor(math.log10(error)), 0), 8) if error > 0 else 4


def readings_table(match: PlantMatch) -> TextTable:
    rows = []
    for one in match.measurements:
        unit, factor, offset = _shown(one)
        decimals, is_known = _decimals(factor * one.uncertainty), one.standard_error is not None
        remark = (
            "suspect"
            if one.suspect
            else "ignored"
            if one.ignored
            else "unchecked" * (not one.checked)
        )
        rows.append(
            [
                label(one),
                unit,
                fixed(factor * one.measured + offset, decimals),
                fixed(factor * one.uncertainty, decimals),
                fixed(factor * one.computed + offset, decimals) if is_known else "unknown",
                fixed(one.deviation, 1) if is_known else "",
                remark,
            ]
        )
    names = ("reading", "unit", "plant", "±", "model", "off by", "")
    return TextTable([(name, "σ" * (name == "off by")) for name in names], rows, (0, 1, 6))


def parameters_table(match: PlantMatch) -> TextTable:
    rows = []
    for one in (one for one in match.parameters if one.standard_error is not None):
        decimals = _decimals(one.standard_error or 0.0)
        value = fixed(one.value, decimals) if one.standard_error else number(one.value)
        rows.append(
            [one.key, value, fixed(one.standard_error, decimals), one.unit.replace("m2", "m²")]
        )
    return TextTable([("fitted", ""), ("value", ""), ("±", ""), ("unit", "")], rows, (0, 3))


def undetermined(match: PlantMatch, in_full: bool = False) -> list[str]:
    """Pressure drops are many, and matter least, so they are only counted unless `in_full`."""
    keys = [one.key.removeprefix("unit.") for one in match.parameters if one.standard_error is None]
    drops = [key for key in keys if key.endswith("pressure_drop") and not in_full]
    named = [key for key in keys if key not in drops]
    if not in_full and len(named) > _MOST_NAMED:
        named[_MOST_NAMED:] = [f"{len(named) - _MOST_NAMED} more"]
    named += [f"{len(drops)} pressure drop{'s' * (len(drops) > 1)}"] * bool(drops)
    return [f"The readings cannot determine {listed(named, 'and')}."] if named else []
