"""The keys of a unit that say what its hardware is."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from impact_factors.casefile.schema.key import ANY_PRESSURE, ANY_TEMPERATURE
from impact_factors.casefile.schema.values import Flag, Quantity
from impact_factors.errors import Mistake
from impact_factors.input_errors import input_error
from superstructures.hardware import (
    RATED_FLOWS,
    RATED_PRESSURES,
    Hardware,
    HeadPoint,
    hardware_keys,
)
from synthesis.inputs.superstructure_file.components import Vocabulary
from synthesis.inputs.superstructure_file.forms import (
    Context,
    Form,
    Plain,
    Record,
    Settings,
    Several,
    fields_of,
)
from synthesis.physics.machines.off_design import curve_through

_AREA = Plain(Quantity("area", 0, 1e9, above=True))
_HEAD = Plain(Quantity("specific_energy", 0, 1e8, above=True))
_EXAMPLE = '{ flow = "2 m3/s", head = "60 kJ/kg" }'


@dataclass(frozen=True)
class _Point:
    flow: float
    head: float


class _CurveForm(Form):
    _flow = Plain(Quantity("volume_flow", 0, 1e5, above=True))
    _points = Several((Record(_Point, Settings({"flow": _flow, "head": _HEAD}, {})),))

    def read(self, raw: Any, context: Context) -> tuple[HeadPoint, ...]:
        points = sorted(HeadPoint(p.flow, p.head) for p in self._points.read(raw, context))
        if len({point.flow for point in points}) < 3:
            remedy = f"List them from surge to choke, each as {_EXAMPLE}."
            raise input_error("A curve needs three points or more.", remedy)
        rises = any(after.head > 1.02 * before.head for before, after in pairwise(points))
        if rises or curve_through(points).c >= 0:
            remedy = "From surge on, the head must fall ever faster as the flow rises."
            raise input_error("This is not the curve of a centrifugal compressor.", remedy)
        return tuple(points)

    def write(self, value: Any, context: Context) -> Any:
        return self._points.write([_Point(*point) for point in value], context)


_FORMS: dict[str, Form] = {
    "existing": Plain(Flag()),
    "curve": _CurveForm(),
    "rated_head": _HEAD,
    "rated_power": Plain(Quantity("power", 0, 1e12, above=True)),
    **dict.fromkeys(("area", "nozzle_area", "flow_area", "cold_flow_area"), _AREA),
    **dict.fromkeys(RATED_FLOWS, Plain(Quantity("mass_flow", 0, 1e6, above=True))),
    **dict.fromkeys(
        ("design_pressure", "cold_design_pressure", *RATED_PRESSURES), Plain(ANY_PRESSURE)
    ),
    **dict.fromkeys(("design_temperature", "cold_design_temperature"), Plain(ANY_TEMPERATURE)),
}


def hardware_settings(kind: str) -> Settings:
    keys, defaults = hardware_keys(kind), fields_of(Hardware())
    return Settings({key: _FORMS[key] for key in keys}, {key: defaults[key] for key in keys})


def read_hardware(kind: str, table: Mapping[str, Any], words: Vocabulary) -> Hardware:
    return Hardware(**hardware_settings(kind).read(table, words))


def write_hardware(kind: str, hardware: Hardware, words: Vocabulary) -> dict[str, Any]:
    return hardware_settings(kind).write(fields_of(hardware), words)


def hardware_mistakes(table: Mapping[str, Any], settings: Mapping[str, Any]) -> Iterator[Mistake]:
    if {"efficiency", "polytropic_efficiency"} <= table.keys():
        cause = "It has an isentropic efficiency already."
        yield Mistake("polytropic_efficiency", cause, "Keep one of the two.")
    if "flow_area" in table and (bed := settings.get("bed")) and bed.particle_diameter:
        cause = "Its bed's particles set its pressure drop."
        yield Mistake("flow_area", cause, "Delete this, or bed.particle_diameter.")
