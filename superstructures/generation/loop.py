"""The recycle from the separation to the reactor, and the purge."""

from dataclasses import replace
from typing import Any

from impact_factors.case import PressureDrop
from superstructures.condition import ALWAYS
from superstructures.generation import expansion, reaction
from superstructures.generation.plan import Line, Plan
from superstructures.ports import MAIN


def close(plan: Plan, gas: Line) -> Line:
    """Close the recycle loop. Returns the purge line."""
    case = plan.case
    assert case.recycle is not None and case.reactor is not None
    share: dict[str, Any] = {
        "fraction": case.recycle.purge_fraction,
        "key": "recycle.purge_fraction",
    }
    gas.via("feed_recuperator", "hot")
    expands_tail_gas = expansion.on_tail_gas(plan)
    when = plan.both(expands_tail_gas, "regenerator = recycle")
    gas.through("recycle_recuperator", "exchanger", when, port="hot")
    gas.through("recycle_cooler", "cooler", expands_tail_gas, dry=True)
    gas.through("cold_purge", "splitter", "purge_position = before_regenerator", **share)
    purge = replace(plan.start("cold_purge", gas.pressure, "side"), when=ALWAYS)

    ends = [end for step in case.separations for end in (step.pressure.min, step.pressure.max)]
    boosted = max(filter(None, ends), default=0.0) > case.reactor.pressure.high
    boosted |= any(step.pressure.low > case.reactor.pressure.low for step in case.separations)
    lossless = (
        case.reactor.pressure_drop == case.equipment.exchanger_pressure_drop == PressureDrop()
        and all(step.pressure.high >= case.reactor.pressure.high for step in case.separations)
    )
    gas.through("recycle_compressor", "compressor", "expander != none" if lossless else ALWAYS)
    if boosted:
        gas.through("recycle_valve", "valve")
    reaction.add_regenerators(plan, gas, "recycle", "regenerator = recycle")
    gas.through("hot_purge", "splitter", "purge_position = after_regenerator", **share)
    gas.into("recycle_mixer", "side" if plan.built("recycle_mixer").always else MAIN)
    if not plan.built("recycle_mixer").always:
        plan.require(
            "make_up = before_separation",
            "regenerator != recycle",
            "the recycle is all of the reactor's feed",
        )
    plan.require(
        "purge_position = after_regenerator",
        "regenerator = recycle",
        "only a regenerator on the recycle alone heats the purge",
    )
    purge.ends += plan.start("hot_purge", gas.pressure, "side").ends
    purge.pressure = replace(
        purge.pressure, max=max(purge.pressure.high, case.reactor.pressure.high)
    )
    return purge
