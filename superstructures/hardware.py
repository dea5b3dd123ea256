"""What is known of a unit's hardware. The unit is rated for it, and is never resized. SI."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from superstructures.kinds import Family, family_of, kind_of
from superstructures.laws import Law, law_of

CLOSEST_APPROACH = 2.0  # K: where the area sets the approach, this only keeps it finite
LIMIT_KEYS = (
    "rated_power",
    "design_pressure",
    "design_temperature",
    "cold_design_pressure",
    "cold_design_temperature",
)
FLOW_AREAS = ("flow_area", "cold_flow_area")
RATED_FLOWS = ("rated_flow", "cold_rated_flow")
RATED_PRESSURES = ("rated_pressure", "cold_rated_pressure")
DROPS = ("pressure_drop", "cold_pressure_drop")
# Until the exact area is known, the model's is taken as too large, so that no plant is lost.
_LENIENT = 0.8


class HeadPoint(NamedTuple):
    flow: float  # m3/s at the suction
    head: float  # J/kg, isentropic


@dataclass(frozen=True)
class Hardware:
    existing: bool | None = None  # it stands, and costs no capital. None: the file does not say
    area: float | None = None
    curve: tuple[HeadPoint, ...] = ()  # at the rated speed, from surge to choke
    nozzle_area: float | None = None  # of a turbine, in Stodola's ellipse
    rated_head: float | None = None  # at which a turbine is most efficient
    flow_area: float | None = None  # of an orifice that loses as much pressure as its first side
    cold_flow_area: float | None = None
    rated_flow: float | None = None  # kg/s through its first side, at the usual film coefficient
    cold_rated_flow: float | None = None
    rated_pressure: float | None = None  # which sets that coefficient
    cold_rated_pressure: float | None = None
    rated_power: float | None = None
    design_pressure: float | None = None  # of its first side
    design_temperature: float | None = None
    cold_design_pressure: float | None = None
    cold_design_temperature: float | None = None
    area_calibration: float = field(default=_LENIENT, compare=False)  # exact over modelled area

    @property
    def flow_areas(self) -> dict[int, float]:
        return _by_side(self.flow_area, self.cold_flow_area)

    @property
    def rated_flows(self) -> dict[int, float]:
        return _by_side(self.rated_flow, self.cold_rated_flow)

    @property
    def rated_pressures(self) -> dict[int, float]:
        return _by_side(self.rated_pressure, self.cold_rated_pressure)

    @property
    def is_held(self) -> bool:
        shapes = self.area, self.curve, self.nozzle_area, self.rated_head, self.flow_areas
        return bool(self.existing) or any(shapes)


def _by_side(*values: float | None) -> dict[int, float]:
    return {side: value for side, value in enumerate(values) if value}


def without_usual_limits(settings: Mapping[str, Any]) -> dict[str, Any]:
    """A compressor that stands need not keep to the limits for designing one."""
    lifted = ("usual_temperature", "usual_ratio")
    return {key: None if key in lifted else value for key, value in settings.items()}


def has_area(kind: str) -> bool:
    return law_of(kind).law in (Law.AREA, Law.UTILITY_AREA, Law.TUBES)


def has_two_sides(kind: str) -> bool:
    inlets, outlets = kind_of(kind).ports
    return len(inlets) == 2 and inlets == outlets


def rated_quantity(kind: str) -> str | None:
    """What `rated_power` limits: a unit's "work", its "heat" or its "duty"."""
    family = family_of(kind)
    if family in (Family.COMPRESSOR, Family.PUMP, Family.TURBINE):
        return "work"
    if family is Family.EXCHANGER:
        return "duty"
    return "heat" if family is Family.UTILITY or kind == "fired_reformer" else None


def hardware_keys(kind: str) -> list[str]:
    """The fields of `Hardware` that a unit of this kind may state."""
    law, is_inside = law_of(kind), family_of(kind) is not Family.BOUNDARY
    has_cold_side = has_two_sides(kind)
    applies = {
        "existing": True,
        "area": has_area(kind),
        "curve": law.law is Law.HEAD_CURVE,
        "nozzle_area": law.law is Law.NOZZLES,
        "rated_head": law.law is Law.NOZZLES,
        "flow_area": law.has_friction,
        "cold_flow_area": law.has_friction and has_cold_side,
        "rated_flow": has_area(kind),
        "cold_rated_flow": has_area(kind) and has_cold_side,
        "rated_pressure": has_area(kind),
        "cold_rated_pressure": has_area(kind) and has_cold_side,
        "rated_power": rated_quantity(kind) is not None,
        "design_pressure": is_inside,
        "design_temperature": is_inside,
        "cold_design_pressure": has_cold_side,
        "cold_design_temperature": has_cold_side,
    }
    return [key for key, has_it in applies.items() if has_it]
