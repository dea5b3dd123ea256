"""`[flexibility]` and `[[scenario]]`: a built plant's operating limits and off-design scenarios.

docs/reference/flexibility.md describes the format.
"""

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from impact_factors.case import Case, Range, StatedLimit
from impact_factors.casefile.schema.keys import LIMIT, MOST_ENTRIES
from impact_factors.casefile.schema.values import (
    Flag,
    FlowRange,
    ListOf,
    Quantity,
    Ranged,
    TextValue,
    fold,
)
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting, input_error, quoted, suggestion

DESIGN_POINT = "as designed"
HELD = ("temperature", "pressure", "flow")
# The disturbances that any plant accepts, each with its value at the design point.
UNDISTURBED = {"catalyst": 1.0, "inerts": 1.0, "load": 1.0, "warmer": 0.0}
_CRITICAL_BAND, _TRIP_BAND = Range(0.6, 0.8), Range(1.1, 1.15)  # of Jones and Wilson


@dataclass(frozen=True)
class StatedCurve:
    """head [m] = a s^2 + b Q s + c Q^2, with Q in m3/s at the suction and s = speed / `rpm`."""

    head: tuple[float, ...]
    rpm: float


@dataclass(frozen=True)
class Flexibility:
    """The operating limits. Speeds, flows and pressures are fractions of their design values."""

    critical_speed: Range = _CRITICAL_BAND
    trip_speed: Range = _TRIP_BAND
    surge_flow: float | None = None  # None: by the machine's pressure ratio
    relief_pressure: float = 1.1
    clearance: float = 0.03  # the margin to the critical speed, trip speed and relief pressure
    spare_area: float = 0.0
    ample: tuple[str, ...] = ()  # units whose area is taken as unlimited
    anti_surge: bool = True
    throttling: bool = True
    expander_bypass: bool = True
    constant_density: bool = False  # head is the rise in pressure over the suction density
    curve: Mapping[str, StatedCurve] = field(default_factory=dict)


@dataclass(frozen=True)
class Scenario:
    name: str
    disturbances: Mapping[str, float] = field(default_factory=dict)  # keys of `UNDISTURBED`
    set: Mapping[str, Any] = field(default_factory=dict)  # as `--set`; None removes a key
    hold: tuple[StatedLimit, ...] = ()
    minimise: str = ""  # such as "reactor.inlet.pressure"
    maximise: str = ""  # the same, or "production"
    protected: bool = True  # False: limits on speed, surge and relief are only reported
    required: bool = False
    key: str = field(default="", compare=False)


Readers = Mapping[str, Callable[[Any], Any]]


def flexibility_of(case: Case) -> tuple[Flexibility, tuple[Scenario, ...]]:
    """Raises `InputError` with every mistake in the two tables."""
    tables = {fold(key): item for key, item in tomllib.loads(case.text).items()}
    mistakes: list[Mistake] = []
    rules = _read(tables.get("flexibility", {}), "flexibility", _RULES, mistakes)
    curves = {}
    for name, raw in rules.pop("curve", {}).items():
        path = f"flexibility.curve.{name}"
        found = _read(raw, path, _CURVE, mistakes, needs=tuple(_CURVE))
        if len(found) == len(_CURVE):
            curves[name] = StatedCurve(**found)
    entries = tables.get("scenario", [])
    entries = entries if isinstance(entries, list) else [entries]
    if len(entries) > MOST_ENTRIES:
        cause = f"There are more than {MOST_ENTRIES} scenarios."
        raise InputError(Mistake("scenario", cause, "Keep those that matter."), source=case.source)
    scenarios = [_scenario(raw, f"scenario.{n}", mistakes) for n, raw in enumerate(entries)]
    names = [DESIGN_POINT]
    for scenario in scenarios:
        if scenario.name and scenario.name in names:
            cause = f"{quoted(scenario.name)} is taken."
            mistakes.append(Mistake(f"{scenario.key}.name", cause, "Give each its own name."))
        names.append(scenario.name)
    if mistakes:
        raise InputError(*mistakes, source=case.source)
    return Flexibility(**rules, curve=curves), tuple(scenarios)


def _scenario(raw: Any, path: str, mistakes: list[Mistake]) -> Scenario:
    values = _read(raw, path, _SCENARIO, mistakes, needs=("name",))
    values.setdefault("name", "")
    if values.get("minimise") and values.get("maximise"):
        mistakes.append(Mistake(path, "It has two aims.", "Keep minimise or maximise."))
    if values.get("required") and not values.get("protected", True):
        cause = "A scenario that the design must meet has to keep its protections."
        mistakes.append(Mistake(f"{path}.protected", cause, "Delete this, or required."))
    holds = [
        _as_limit(port, _read(conditions, f"{path}.hold.{port}", _HOLD, mistakes))
        for port, conditions in values.pop("hold", {}).items()
    ]
    changes = {key: None if v == "" else v for key, v in values.pop("set", {}).items()}
    disturbances = {key: values.pop(key) for key in UNDISTURBED if key in values}
    return Scenario(**values, disturbances=disturbances, set=changes, hold=tuple(holds), key=path)


def _as_limit(port: str, values: dict[str, Any]) -> StatedLimit:
    flow = values.pop("flow", FlowRange())
    for name, by_mass in (("flow", False), ("mass_flow", True)):
        ends = (e.value if e and e.by_mass == by_mass else None for e in (flow.min, flow.max))
        values[name] = Range(*ends)
    return StatedLimit(port, **values)


def _read(
    raw: Any, path: str, readers: Readers, mistakes: list[Mistake], needs: tuple[str, ...] = ()
) -> dict[str, Any]:
    values = {}
    with collecting(mistakes, path):
        for key, item in _table(raw).items():
            with collecting(mistakes, f"{path}.{key}"):
                if fold(key) not in readers:
                    raise input_error("This key is unknown.", suggestion(key, readers))
                values[fold(key)] = readers[fold(key)](item)
        for key in sorted(set(needs) - set(map(fold, raw))):
            mistakes.append(Mistake(f"{path}.{key}", "This is missing.", "Add it."))
    return values


def _table(raw: Any) -> dict[str, Any]:
    if not isinstance(raw, dict):
        raise input_error("This is not a table.", "Write it as { key = value }.")
    return raw


def _share(lowest: float, highest: float) -> Quantity:
    return Quantity("fraction", lowest, highest)


def _name(raw: Any) -> str:
    if not (name := TextValue(60).read(raw)):
        raise input_error("The name is empty.", "Give one.")
    return name


def _head(raw: Any) -> tuple[float, ...]:
    terms = ListOf(Quantity("number", -1e12, 1e12), 3).read(raw)
    if len(terms) != 3 or terms[0] <= 0 or terms[2] >= 0:
        remedy = "Give [a, b, c] of a + b Q + c Q^2, with a above zero and c below."
        raise input_error("This is not the curve of a centrifugal compressor.", remedy)
    return terms


_HOLD: Readers = {key.name: key.value.read for key in LIMIT.keys if key.name in HELD}
_CURVE: Readers = {"head": _head, "rpm": Quantity("number", 1, 1e6).read}
_RULES: Readers = {
    "critical_speed": Ranged(_share(0.1, 0.9), "both").read,
    "trip_speed": Ranged(_share(1.0, 2.0), "both").read,
    "surge_flow": _share(0.1, 0.9).read,
    "relief_pressure": _share(1.0, 3.0).read,
    "clearance": _share(0.0, 0.1).read,
    "spare_area": _share(0.0, 10.0).read,
    "ample": ListOf(TextValue(), 200, 0).read,
    **dict.fromkeys(("anti_surge", "throttling", "expander_bypass"), Flag().read),
    "constant_density": Flag().read,
    "curve": _table,
}
_SCENARIO: Readers = {
    "name": _name,
    "catalyst": _share(0.01, 20.0).read,
    "inerts": _share(0.01, 20.0).read,
    "load": _share(0.05, 3.0).read,
    "warmer": Quantity("temperature_difference", -40.0, 60.0).read,
    **dict.fromkeys(("set", "hold"), _table),
    **dict.fromkeys(("minimise", "maximise"), TextValue().read),
    **dict.fromkeys(("protected", "required"), Flag().read),
}
