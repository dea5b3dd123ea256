"""Specifications in a file: on a port of a unit, on a unit's power, or under `[[limit]]`."""

from collections.abc import Iterator, Mapping
from typing import Any

from impact_factors.case import Range
from impact_factors.casefile.schema.keys import FRACTION, LIMIT
from impact_factors.casefile.schema.values import FlowRange, Quantity, Ranged, TextValue
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import closest, collecting, input_error, listed, quoted, suggestion
from impact_factors.quantities import StatedFlow
from superstructures.condition import ALWAYS, Condition, Options
from superstructures.ports import Port
from superstructures.superstructure import PowerLimit, Specification, Unit
from synthesis.inputs.superstructure_file.components import Vocabulary
from synthesis.inputs.superstructure_file.forms import Context, Form, Named, Plain, fold_keys
from synthesis.inputs.superstructure_file.ratios import RatiosForm

POWERS = ("work", "heat", "duty")
OF_THE_PLANT = ("net_work", "net_water")
_POWER = Plain(Ranged(Quantity("power", -1e12, 1e12)))
_WATER = Plain(Ranged(Quantity("mass_flow", -1e6, 1e6)))
STREAM_KEYS: dict[str, Form] = {
    **{k.name: Plain(k.value) for k in LIMIT.keys if isinstance(k.value, Ranged)},
    "pressure_ratio": Plain(Ranged(Quantity("number", 0, 1e4, above=True))),
    "mole_fraction": Named(Plain(Ranged(FRACTION)), by_component=True),
    "mole_ratio": RatiosForm(),
}


def read_condition(raw: Any, choices: Options) -> Condition:
    text = TextValue(5000).read(raw)
    try:
        condition = Condition.parse(text)
    except ValueError:
        remedy = 'Write "choice = value" or "choice != a, b", joined by `and` and `or`.'
        raise input_error(f"{quoted(text)} is not a condition.", remedy) from None
    for term in (term for clause in condition.clauses for term in clause):
        if term.choice not in choices:
            guess = closest(term.choice, choices)
            remedy = f"Did you mean {guess}?" if guess else "Declare it under [alternatives]."
            raise input_error(f"There is no choice called {quoted(term.choice)}.", remedy)
        for value in term.values:
            if value not in choices[term.choice]:
                remedy = f"{suggestion(value, choices[term.choice])} To leave a value out of the "
                remedy += "search, keep it under [alternatives] and use [choices]."
                raise input_error(f"{term.choice} has no value {quoted(value)}.", remedy)
    return condition.given(choices)


def port_key(port: Port) -> str:
    """Such as "inlet" or "cold_outlet"."""
    return str(port).partition(".")[2]


def port_named(raw: Any, units: Mapping[str, Unit]) -> Port:
    text = TextValue().read(raw)
    name = text.partition(".")[0]
    if name not in units:
        raise input_error(f"There is no unit called {quoted(name)}.", nearest_unit(name, units))
    ports = (*units[name].inlets, *units[name].outlets)
    for port in ports:
        if str(port) == text or (text == name and len(ports) == 1):
            return port
    raise input_error(f"{quoted(text)} is not a port.", f"Use {listed(map(str, ports))}.")


def nearest_unit(name: str, units: Any) -> str:
    guess = closest(name, units)
    return f"Did you mean {guess}?" if guess else "Add it under [unit], or correct the name."


def read_stream(
    raw: Any, at: Port, path: str, units: Mapping[str, Unit], words: Vocabulary, when: Condition
) -> list[Specification]:
    table, found, mistakes = fold_keys(raw), [], list[Mistake]()
    if "relative_to" in table and "pressure_ratio" not in table:
        raise input_error(
            "Only a pressure_ratio is relative.", "Add one, or delete it.", "relative_to"
        )
    for key, item in table.items():
        with collecting(mistakes, key):
            if key == "relative_to":
                port_named(item, units)
                continue
            if key not in STREAM_KEYS:
                raise input_error("This key is unknown.", suggestion(key, STREAM_KEYS))
            value = STREAM_KEYS[key].read(item, Context(words, key))
            reference = _reference(table, at, units) if key == "pressure_ratio" else None
            for quantity, bounds, label in _quantities(key, value):
                if bounds.low > bounds.high:
                    raise input_error("min is above max.", "Swap or correct them.")
                origin = ".".join(filter(None, (path, key, label)))
                found.append(Specification(at, quantity, bounds, origin, label, reference, when))
    if mistakes:
        raise InputError(*mistakes)
    return found


def _quantities(key: str, value: Any) -> Iterator[tuple[Any, Range, str | None]]:
    if key in ("mole_fraction", "mole_ratio"):
        yield from ((key, bounds, label) for label, bounds in value.items())
    elif key == "flow":
        for quantity, by_mass in (("flow", False), ("mass_flow", True)):
            ends = [e.value if e and e.by_mass == by_mass else None for e in (value.min, value.max)]
            if ends != [None, None]:
                yield quantity, Range(*ends), None
    else:
        yield key.removesuffix("_ratio"), value, None


def _reference(table: Mapping[str, Any], at: Port, units: Mapping[str, Unit]) -> Port:
    """By default, the other end of the same unit."""
    if "relative_to" in table:
        return port_named(table["relative_to"], units)
    opposite = units[at.unit].outlets if at.is_inlet else units[at.unit].inlets
    if not opposite:
        raise input_error("This unit has no other end.", "Name a port with relative_to.")
    return next((port for port in opposite if port.name == at.name), opposite[0])


def read_power(
    raw: Any, unit: Unit | None, quantity: Any, path: str, words: Vocabulary, when: Condition
) -> PowerLimit:
    if unit and quantity == "duty" and not (unit.inlets and len(unit.inlets) == len(unit.outlets)):
        raise input_error(f"A {unit.kind} has no duty.", "Delete it.")
    bounds = (_WATER if quantity == "net_water" else _POWER).read(raw, Context(words))
    return PowerLimit(unit.name if unit else "", quantity, bounds, f"{path}.{quantity}", when)


def read_limit(
    raw: Any, path: str, units: Mapping[str, Unit], words: Vocabulary, choices: Options
) -> list[Specification | PowerLimit]:
    table, mistakes = fold_keys(raw), list[Mistake]()
    found: list[Specification | PowerLimit] = []
    when, at = ALWAYS, table.pop("at", None)
    with collecting(mistakes, "when"):
        when = read_condition(table.pop("when", ""), choices)
    with collecting(mistakes, "name"):
        TextValue().read(table.pop("name", ""))
    if not table:
        raise input_error(
            "The limit limits nothing.", f"Add {listed([*STREAM_KEYS, *OF_THE_PLANT])}."
        )
    for quantity in [key for key in table if key in (*POWERS, *OF_THE_PLANT)]:
        with collecting(mistakes, quantity):
            item, whole = table.pop(quantity), quantity in OF_THE_PLANT
            if whole and at is not None:
                raise input_error(
                    f"{quantity.replace('_', ' ').capitalize()} is the whole plant's.",
                    f"Delete `at`, or limit `{'work' if quantity == 'net_work' else 'flow'}`.",
                )
            if not whole and str(at) not in units:
                raise input_error("This is a unit's.", 'Name the unit, as in at = "expander".')
            unit = None if whole else units[str(at)]
            found.append(read_power(item, unit, quantity, path, words, when))
    port = None
    with collecting(mistakes, "at"):
        if table and at is None:
            raise input_error("This is missing.", 'Name the stream, as in at = "reactor.inlet".')
        port = port_named(at, units) if table else None
    with collecting(mistakes):
        found += read_stream(table, port, path, units, words, when) if port else []
    if mistakes:
        raise InputError(*mistakes)
    return found


def write_stream(wanted: Specification, words: Vocabulary) -> dict[str, Any]:
    key: str = wanted.quantity
    value: Any = wanted.range
    more = {}
    if wanted.relative_to:
        key, more = "pressure_ratio", {"relative_to": str(wanted.relative_to)}
    elif key in ("mole_fraction", "mole_ratio"):
        value = {wanted.component: value}
    elif key in ("flow", "mass_flow"):
        ends = (
            None if e is None else StatedFlow(e, key == "mass_flow") for e in (value.min, value.max)
        )
        key, value = "flow", FlowRange(*ends)
    return {key: STREAM_KEYS[key].write(value, Context(words, key)), **more}


def write_power(limit: PowerLimit, words: Vocabulary) -> dict[str, Any]:
    form = _WATER if limit.quantity == "net_water" else _POWER
    return {limit.quantity: form.write(limit.range, Context(words, limit.quantity))}
