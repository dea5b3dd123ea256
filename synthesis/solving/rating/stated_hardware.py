"""Stated hardware, in the terms of the rating, whose laws start from the design point."""

from dataclasses import replace
from typing import Any

from impact_factors.case import PressureDrop
from superstructures.hardware import DROPS, Hardware
from superstructures.standing import with_units
from superstructures.superstructure import Superstructure, Unit
from synthesis.checking.evaluation import hardware as usage
from synthesis.checking.evaluation.stream_table import StreamTable
from synthesis.model.network import plant_of
from synthesis.results.result import Design, UnitResult
from synthesis.units import model_of
from synthesis.units.hardware_laws import drop_of


def at_the_design(
    superstructure: Superstructure, design: Design, built: Superstructure | None = None
) -> Superstructure:
    """With each pressure drop as in the design, and each efficiency as a machine's best.

    A scenario's superstructure takes the hardware of the plant that was `built`.
    """
    known, changed = (built or superstructure).units, {}
    if not any(_is_stated(unit) for unit in known.values()):
        return superstructure
    table = StreamTable(design, built or superstructure, plant_of(built or superstructure))
    for result in design.units.values():
        unit = superstructure.units.get(result.name)
        if unit and not unit.custom and unit.name in known:
            unit = replace(unit, hardware=known[unit.name].hardware)
            changed[unit.name] = replace(
                unit, settings={**unit.settings, **_as_run(table, unit, result)}
            )
    return with_units(superstructure, changed)


def _is_stated(unit: Unit) -> bool:
    return unit.hardware != Hardware() or bool(unit.settings.get("polytropic_efficiency"))


def _as_run(table: StreamTable, unit: Unit, result: UnitResult) -> dict[str, Any]:
    hardware, changes = unit.hardware, dict[str, Any]()
    if hardware.flow_areas:
        model, (inlets, outlets) = model_of(unit), table.ends(result)
        changes = {key: drop_of(model, key) for key in DROPS if hasattr(model, key)}
        for side in hardware.flow_areas:
            changes[DROPS[side]] = PressureDrop(0.0, inlets[side].P - outlets[side].P)
    if unit.settings.get("polytropic_efficiency") or hardware.curve or hardware.rated_head:
        best = usage.best_efficiency(table, result)
        changes |= {"efficiency": best, "polytropic_efficiency": None}
    return changes
