"""The hardware of existing units, completed from a state of the plant.

What a file does not say of a unit is taken from what the unit does in that state.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from impact_factors.case import CELSIUS, Range
from impact_factors.casefile.scenarios import Flexibility, flexibility_of
from impact_factors.errors import InfeasibleError, InputError, Mistake
from impact_factors.input_errors import listed
from superstructures.hardware import (
    CLOSEST_APPROACH,
    FLOW_AREAS,
    RATED_FLOWS,
    RATED_PRESSURES,
    HeadPoint,
    has_area,
    has_two_sides,
    rated_quantity,
    without_usual_limits,
)
from superstructures.kinds import Family, family_of, kind_of
from superstructures.laws import Law, law_of
from superstructures.standing import with_units
from superstructures.superstructure import PowerLimit, Superstructure, Unit
from synthesis.checking.evaluation import hardware as usage
from synthesis.checking.evaluation.machines import isentrope, polytropic_of
from synthesis.checking.evaluation.readings import reading_of
from synthesis.checking.evaluation.stream_table import StreamTable
from synthesis.model.network import plant_of
from synthesis.physics.machines import off_design
from synthesis.results.formatting import significant
from synthesis.results.result import Design, UnitResult
from synthesis.solving.rating.as_built import built_settings
from synthesis.solving.standing.as_it_runs import as_it_runs, furthest_reading

POWER_MARGIN = 1.1  # a driver's, by API 617
_ROUNDING_MARGIN = 1.002  # keeps the state within its own hardware
_TEMPERATURE_MARGIN = 25.0  # K, from the operating to the design temperature
_LEAST_POWER = 1e3  # W
_LEAST_AREA = 1.0  # m2; the area of a unit with no duty is noise
_LEAST_LN_RATIO = 0.02  # of a machine that is given a curve
_FAR = 4.0  # uncertainties


class Standing(NamedTuple):
    superstructure: Superstructure
    design: Design | None = None  # as it runs
    notices: tuple[str, ...] = ()


def unsized_units(superstructure: Superstructure) -> list[str]:
    """The existing units that nothing would keep from growing."""

    def is_unsized(unit: Unit) -> bool:
        hardware, bed = unit.hardware, unit.settings.get("bed")
        if unit.custom or not hardware.existing:
            return False
        if bed or unit.kind == "membrane":
            return not (bed.catalyst_mass if bed else unit.settings["area"]).is_fixed
        is_limited = hardware.area or hardware.rated_power
        return not is_limited and (has_area(unit.kind) or kind_of(unit.kind).is_machine)

    return [name for name, unit in superstructure.units.items() if is_unsized(unit)]


def require_sizes(superstructure: Superstructure) -> None:
    """For a study that changes the case, since each point would size the plant anew."""
    for name in unsized_units(superstructure):
        remedy = "Sweep the superstructure.toml of `synthesis revamp`, which has every size."
        mistake = Mistake(f"unit.{name}", "It is existing, but has no size.", remedy)
        raise InputError(mistake, source=superstructure.case.source)


def with_hardware(superstructure: Superstructure) -> Standing:
    """With every existing unit sized, and with the model's areas calibrated to exact ones."""
    if not any(unit.hardware.existing for unit in superstructure.units.values()):
        return Standing(superstructure)
    unsized = unsized_units(superstructure)
    try:
        outcome = as_it_runs(superstructure)
    except InfeasibleError as error:
        if unsized:
            raise
        return Standing(
            superstructure, None, (" ".join(str(error).split()),)
        )  # an addition may help
    design, notices = outcome.design, []
    assert design and outcome.point
    table = StreamTable(design, superstructure, plant_of(superstructure))
    if unsized:
        notices.append(
            f"The file gives no size for the existing {listed(unsized, 'and')}. Each has the area "
            f"that it uses as the plant runs, or {POWER_MARGIN - 1:.0%} more power than it uses."
        )
    deviation, reading = furthest_reading(table)
    if reading and deviation > _FAR:
        notices.append(
            f"The model misses {reading.of.key} by {deviation:.0f} times its uncertainty. "
            "`synthesis match` fits it to the readings."
        )
    modelled = {n: area for (n, report), area in outcome.point.reports.items() if report == "area"}
    return Standing(sized_from(table, modelled), design, tuple(notices))


def sized_from(
    table: StreamTable, modelled: Mapping[str, float] | None = None, in_full: bool = False
) -> Superstructure:
    """`modelled` are the areas that the model gave. `in_full` adds friction and design limits."""
    superstructure, rules = table.superstructure, flexibility_of(table.superstructure.case)[0]
    results, changed = {unit.name: unit for unit in table.design.units.values()}, {}
    for name, unit in superstructure.units.items():
        if unit.custom or not unit.hardware.existing:
            continue
        result = results.get(name)
        if result is None or (result.kind == "valve" and unit.kind != "valve"):
            if rated_quantity(unit.kind) and not (unit.hardware.rated_power or unit.hardware.area):
                changed[name] = _with(unit, rated_power=_LEAST_POWER)
            continue
        unit = replace(unit, settings=built_settings(unit.settings, result))
        unit = _with_power(table, _with_area(table, unit, result, rules, modelled or {}))
        unit = _with_films(table, unit, result)
        if kind_of(unit.kind).is_machine:
            unit = _with_curve(table, unit, result, rules)
        changed[name] = _with_limits(table, unit, result, rules) if in_full else unit
    return with_units(superstructure, changed)


def _with(unit: Unit, **found: Any) -> Unit:
    """What the file states stands."""
    missing = {key: value for key, value in found.items() if not getattr(unit.hardware, key)}
    return replace(unit, hardware=replace(unit.hardware, **missing))


def _with_area(
    table: StreamTable,
    unit: Unit,
    result: UnitResult,
    rules: Flexibility,
    modelled: Mapping[str, float],
) -> Unit:
    needed = usage.area_needed(table, result) if has_area(unit.kind) else None
    if not needed or needed < _LEAST_AREA:
        return unit
    if modelled.get(unit.name, 0.0) > 0:
        exact = needed * usage.film_share(table, result)
        calibrated = replace(unit.hardware, area_calibration=exact / modelled[unit.name])
        unit = replace(unit, hardware=calibrated)
    # A heater's or a chiller's utility follows its outlet, so its duty is what limits it.
    if unit.hardware.area or unit.name in rules.ample or result.kind in ("heater", "chiller"):
        return unit
    if has_two_sides(unit.kind):
        approach = min(unit.settings["approach"], CLOSEST_APPROACH)
        unit = replace(unit, settings={**unit.settings, "approach": approach})
    return _with(unit, area=significant(_ROUNDING_MARGIN * (1 + rules.spare_area) * needed, 5))


def _with_films(table: StreamTable, unit: Unit, result: UnitResult) -> Unit:
    """They are the usual ones in this state. Those of steam hardly follow its flow."""
    hardware, inlets = unit.hardware, table.ends(result)[0]
    for side, inlet in enumerate(inlets if hardware.area else ()):
        unit = _with(unit, **{RATED_PRESSURES[side]: significant(inlet.P, 5)})
        if not (hardware.rated_flows or inlet.stated.properties):
            flow = significant(inlet.stated.mass_flow_kg_h / 3600, 5)
            unit = _with(unit, **{RATED_FLOWS[side]: flow})
    return unit


def _with_power(table: StreamTable, unit: Unit) -> Unit:
    quantity: Any = rated_quantity(unit.kind)
    if quantity is None or unit.hardware.area:
        return unit
    power = abs(reading_of(table, PowerLimit(unit.name, quantity, Range())) or 0.0)
    return _with(unit, rated_power=significant(max(POWER_MARGIN * power, _LEAST_POWER), 3))


def _with_curve(table: StreamTable, unit: Unit, result: UnitResult, rules: Flexibility) -> Unit:
    """The machine runs at its best efficiency, unless its file has a curve that says otherwise."""
    (inlet,), (outlet,) = table.ends(result)
    settings, path = dict(unit.settings), isentrope(inlet, outlet)
    compresses = law_of(unit.kind).law is Law.HEAD_CURVE
    if result.efficiency and not (settings["efficiency"] or settings.get("polytropic_efficiency")):
        best = usage.best_efficiency(table, result)
        if compresses:
            settings["polytropic_efficiency"] = significant(polytropic_of(path, best), 5)
        else:
            settings |= {"efficiency": significant(best, 5), "derating": 0.0}
    unit, ratio = replace(unit, settings=without_usual_limits(settings)), outlet.P / inlet.P
    if abs(math.log(ratio)) < _LEAST_LN_RATIO:
        return unit
    if not compresses:
        nozzles = math.sqrt(_ROUNDING_MARGIN) * usage.nozzle_area(inlet, outlet)
        return _with(
            unit, nozzle_area=significant(nozzles, 5), rated_head=significant(path.head, 5)
        )
    flow, head = path.inlet_flow, path.head
    curve = off_design.head_curve(rules, unit.name, ratio, flow, head / off_design.GRAVITY)
    points = (
        HeadPoint(significant(share * flow, 5), significant(curve.head(share, 1.0) * head, 5))
        for share in (curve.surge, 1.0, curve.choke)
    )
    return _with(unit, curve=tuple(points))


def _with_limits(table: StreamTable, unit: Unit, result: UnitResult, rules: Flexibility) -> Unit:
    """Friction, a design temperature, and the pressure that keeps clear of the relief valves."""
    (inlets, outlets), law = table.ends(result), law_of(unit.kind)
    sides, bed = range(1 + has_two_sides(unit.kind)), unit.settings.get("bed")
    for side in sides if law.has_friction and not (bed and bed.particle_diameter) else ():
        inlet, outlet = inlets[side], outlets[side]
        is_gas = inlet.stated.vapour_fraction > 0.5 and not inlet.stated.properties
        if is_gas and (area := usage.flow_area(inlet, outlet)):
            unit = _with(unit, **{FLOW_AREAS[side]: significant(area, 5)})
    if kind_of(unit.kind).passive or family_of(unit.kind) is Family.BOUNDARY:
        return unit
    hottest = max(inlets[0].T, outlets[0].T) + _TEMPERATURE_MARGIN
    unit = _with(unit, design_temperature=round(math.ceil(hottest - CELSIUS) + CELSIUS, 2))
    margin = max(rules.relief_pressure * (1 - rules.clearance), _ROUNDING_MARGIN)
    for side, key in zip(sides, ("design_pressure", "cold_design_pressure"), strict=False):
        highest = max(inlets[side].P, outlets[side].P)
        unit = _with(unit, **{key: significant(margin * highest, 4)})
    return unit
