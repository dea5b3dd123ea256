"""`[[measurement]]`: the keys of a `[[limit]]`, each with one value, and their uncertainty."""

import re
from collections.abc import Mapping
from typing import Any

from impact_factors.casefile.schema.values import Flag, Quantity, TextValue
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting, input_error, listed, quoted
from impact_factors.quantities import show_quantity
from superstructures.hardware import rated_quantity
from superstructures.kinds import Family, family_of, kind_of
from superstructures.superstructure import Measurement, PowerLimit, Specification, Unit
from synthesis.inputs.superstructure_file import specifications
from synthesis.inputs.superstructure_file.components import Vocabulary
from synthesis.inputs.superstructure_file.forms import fold_keys

Reading = Specification | PowerLimit

_READABLE = (*specifications.STREAM_KEYS, *specifications.POWERS, "net_work")
_OF_THE_READING = re.compile(r"\s*of\s+(?:the\s+)?reading\s*$", re.IGNORECASE)
_DIMENSIONS = {
    "temperature": "temperature_difference",
    "pressure": "pressure_difference",
    "flow": "molar_flow",
    "mass_flow": "mass_flow",
    "mole_fraction": "fraction",
    "liquid_fraction": "fraction",
    "mole_ratio": "number",
}
# Of a plant's usual instruments: an amount in SI, and a share of the reading.
_USUAL = {
    "temperature": (2.0, 0.0),
    "pressure": (0.0, 0.01),
    "mole_fraction": (2e-4, 0.02),
    "liquid_fraction": (0.01, 0.0),
}
_OTHERWISE = 0.0, 0.03


def read_measurement(
    raw: Any, path: str, units: Mapping[str, Unit], words: Vocabulary
) -> list[Measurement]:
    table, mistakes = dict(fold_keys(raw)), list[Mistake]()
    name, ignored, stated = "", False, table.pop("uncertainty", None)
    with collecting(mistakes, "name"):
        name = TextValue().read(table.pop("name", ""))
    with collecting(mistakes, "ignored"):
        ignored = Flag().read(table.pop("ignored", False))
    for key in {"when", "net_water"} & table.keys():
        raise input_error("A measurement has no such key.", "Delete it.", key)
    if table.keys() <= {"at"}:
        raise input_error("It holds no reading.", f"Add {listed(_READABLE)}, or a table.")
    readings, found = specifications.read_limit(table, path, units, words, {}), []
    keys = {reading.key.removeprefix(f"{path}.").partition(".")[0] for reading in readings}
    if stated is not None and not isinstance(stated, dict) and len(keys) > 1:
        example = '{ temperature = "2 K", pressure = "1 %" }'
        raise input_error(
            "There are several readings.", f"Give each its own: {example}.", "uncertainty"
        )
    by_key = fold_keys(stated) if isinstance(stated, dict) else dict.fromkeys(keys, stated)
    for key in by_key.keys() - keys:
        mistakes.append(Mistake(f"uncertainty.{key}", "There is no such reading.", "Delete it."))
    for reading in readings:
        key = reading.key.removeprefix(f"{path}.").partition(".")[0]
        with collecting(mistakes, key):
            _require_a_reading(reading, units)
            with collecting(mistakes, "uncertainty"):
                found.append(
                    Measurement(reading, _uncertainty(by_key.get(key), reading), name, ignored)
                )
    if mistakes:
        raise InputError(*mistakes)
    return found


def _require_a_reading(reading: Reading, units: Mapping[str, Unit]) -> None:
    if not reading.range.is_fixed:
        raise input_error("A reading is one value.", "Give that, and its uncertainty.")
    if not isinstance(reading, PowerLimit) or reading.quantity not in ("work", "heat"):
        return
    kind, value = units[reading.unit].kind, reading.range.low
    if reading.quantity != rated_quantity(kind) and not units[reading.unit].settings.get("cooled"):
        own = rated_quantity(kind)
        remedy = f"Give its {own}." if own else "Give a reading of one of its streams."
        raise input_error(f"A {kind} has no {reading.quantity}.", remedy)
    gives = family_of(kind) is Family.TURBINE or kind_of(kind).utility_heat == "rejected"
    if value * (1 if gives else -1) > 0 and kind_of(kind).utility_heat != "either":
        sign = "negative" if gives else "positive"
        cause = f"Work and heat count into the process, so that of a {kind} is {sign}."
        raise input_error(cause, "Change its sign.")


def _dimension(reading: Reading) -> str:
    if isinstance(reading, PowerLimit):
        return "power"
    return "number" if reading.relative_to else _DIMENSIONS[reading.quantity]


def _uncertainty(raw: Any, reading: Reading) -> float:
    """A percentage is of the reading, but of a fraction it is in points."""
    size, dimension = abs(reading.range.low), _dimension(reading)
    if raw is None:
        amount, share = _USUAL.get(reading.quantity, _OTHERWISE)
        found = amount + share * size
    else:
        text = _OF_THE_READING.sub("", raw) if isinstance(raw, str) else raw
        is_share = text != raw or (str(text).strip().endswith("%") and dimension != "fraction")
        if is_share and reading.quantity == "temperature":
            cause = f"{quoted(raw)} of a temperature depends on its scale."
            raise input_error(cause, 'Give it in kelvins, as "2 K".')
        kind = "fraction" if is_share else dimension
        found = Quantity(kind, 0, 1e12, above=True).read(text) * (size if is_share else 1.0)
    if not found:
        raise input_error("A share of a reading of zero is no uncertainty.", "Give an amount.")
    return found


def write_measurement(measurement: Measurement, words: Vocabulary) -> dict[str, Any]:
    of = measurement.of
    if isinstance(of, PowerLimit):
        entry = {"at": of.unit} | specifications.write_power(of, words)
    else:
        entry = {"at": str(of.at)} | specifications.write_stream(of, words)
    entry |= {"uncertainty": show_quantity(measurement.uncertainty, _dimension(of))}
    entry |= {"name": measurement.name, "ignored": measurement.ignored}
    return {key: item for key, item in entry.items() if item not in ("", False)}
