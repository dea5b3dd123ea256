"""Knock-out drums and wet-expander settings, in every layout. Textbook practice has none."""

from typing import Any

from impact_factors.case import Case, Range
from impact_factors.rules.verdict import LetDown
from impact_factors.rules.wet_gas import reactor_condenses
from superstructures.condition import ALWAYS, Condition
from superstructures.generation.plan import Line, Plan, inlet


def has_drums(plan: Plan) -> bool:
    return plan.case.practice == "industrial"


def add_drum(line: Line, name: str, when: Condition | str = ALWAYS) -> Line:
    """A knock-out drum, which may stay empty. Returns its drain."""
    if has_drums(line.plan):
        drains = line.plan.case.equipment.avoid_solids
        line.through(name, "flash", when, must_condense=False, avoid_solids=drains)
    return line.plan.start(name, line.pressure, "removed")


def knock_out(line: Line, name: str, when: Condition | str = ALWAYS) -> None:
    add_drum(line, name, when).leave(f"{name}_drain", "condensate", "waste")


def knock_out_effluent(line: Line, name: str, when: Condition | str) -> None:
    """Add a drum. With no separation, a condensed product is delivered at exit-gas conditions."""
    plan, wanted = line.plan, line.plan.case.exit_gas
    if plan.case.separations or not plan.facts.product_condenses:
        knock_out(line, name, when)
        return
    drain, name = add_drum(line, name, when), f"{name}_drain"
    drain.through(f"{name}_pump", "pump")
    if wanted.temperature.min:
        drain.through(f"{name}_heater", "heater")
    drain.leave(name, f"crude {plan.case.product}", "product", counts=True)
    plan.specify(inlet(name), "pressure", Range(min=wanted.pressure.min), "exit_gas.pressure")
    warm = Range(min=wanted.temperature.min)
    plan.specify(inlet(name), "temperature", warm, "exit_gas.temperature")


def cool_for_suction(line: Line, cooler: str, drum: str, when: Condition | str, wet: bool) -> None:
    """Without a drum, the cooler stops short of the dew point."""
    wet = wet and has_drums(line.plan)
    line.through(cooler, "cooler", when, dry=not wet)
    if wet:
        knock_out(line, drum, when)


def exhaust(case: Case, gas: LetDown) -> dict[str, Any]:
    """The settings of an expander on this gas. Real machines tolerate some water droplets."""
    equipment = case.equipment
    water, other = equipment.maximum_expander_water, equipment.maximum_expander_liquid
    if not gas.condenses_water or not water:
        return {}
    return {"maximum_liquid": water} | ({"maximum_oil": other} if other < water else {})


def has_dew_point(plan: Plan) -> bool:
    """Whether coolers can take the effluent to its dew point."""
    return (plan.facts.dew_point or 0.0) > plan.case.equipment.cooling_temperature - 2


def effluent_may_be_wet(plan: Plan) -> bool:
    """Whether the reactor's effluent may carry liquid; with no reactor, the arriving gas."""
    reactor = plan.case.reactor
    if reactor is not None and reactor.model == "conversion":
        return reactor_condenses(plan.case, plan.facts)
    return plan.facts.is_saturated and has_drums(plan)
