"""Each unit against its stated hardware: its area, its curve, its nozzles and its friction."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from impact_factors.casefile.scenarios import flexibility_of
from superstructures.hardware import Hardware
from synthesis.checking.evaluation import hardware as usage
from synthesis.checking.evaluation.stream_table import Claims, StreamTable, Violation
from synthesis.physics.machines import off_design
from synthesis.results.result import UnitResult

AREA_AGREEMENT = 5e-3
_AGREEMENT = 2e-3


@dataclass(frozen=True)
class AreaViolation(Violation):
    needed: float = 0.0  # m2, by the whole temperature profile, at the usual film coefficients


def check(table: StreamTable, claims: Claims) -> Iterator[Violation]:
    for tag, unit in table.design.units.items():
        hardware = usage.hardware_of(table, unit)
        if hardware.area and (needed := usage.area_needed(table, unit)) is not None:
            is_held_back = claims.get((unit.name, "spare_area"), 1.0) < _AGREEMENT
            excess = needed / hardware.area - 1
            if excess > AREA_AGREEMENT or (is_held_back and excess < -AREA_AGREEMENT):
                words = f"{tag} needs {needed:.4g} m², and has {hardware.area:.4g}"
                usual = needed * usage.film_share(table, unit)
                yield AreaViolation("area", unit.name, words, needed=usual)
        for words in _faults(table, unit, hardware):
            yield Violation("hardware", unit.name, f"{tag} {words}")


def _faults(table: StreamTable, unit: UnitResult, hardware: Hardware) -> Iterator[str]:
    inlets, outlets = table.ends(unit)
    for side, stated in hardware.flow_areas.items():
        found = usage.flow_area(inlets[side], outlets[side])
        is_checked = found and not inlets[side].stated.properties
        if is_checked and not math.isclose(found or 0.0, stated, rel_tol=5 * _AGREEMENT):
            yield "does not lose the pressure that its flow area does"
    if usage.nozzle_pressure(hardware, inlets[0], outlets[0]) > inlets[0].P * (1 + _AGREEMENT):
        yield "passes more than its nozzles do"
    if hardware.curve:
        speed, flow, recycle = usage.position_on_curve(hardware, inlets[0], outlets[0])
        curve = off_design.curve_through(hardware.curve)
        rules = flexibility_of(table.superstructure.case)[0]
        slowest, fastest = off_design.speed_range(rules)
        if not slowest - _AGREEMENT < speed < fastest + _AGREEMENT:
            yield f"runs at {speed:.1%} of its speed"
        if flow > curve.choke + _AGREEMENT or (recycle > _AGREEMENT and not rules.anti_surge):
            yield "is in surge or in choke"
        due = (1 + recycle) * inlets[0].flow * (outlets[0].h - inlets[0].h) / 1e3
        if not math.isclose(unit.work_kW, due, rel_tol=_AGREEMENT, abs_tol=1e-3 * inlets[0].flow):
            yield f"takes {unit.work_kW:.4g} kW, and with its anti-surge recycle {due:.4g}"
