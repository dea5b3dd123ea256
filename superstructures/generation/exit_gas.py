"""The gas that leaves the plant: throttled, expanded, or burnt in a gas turbine."""

from typing import Any

from impact_factors.case import AMBIENT_TEMPERATURE, ATMOSPHERE, Case, PressureDrop, Range
from impact_factors.rules import preheating
from impact_factors.rules.afterburning import has_afterburner
from impact_factors.rules.standard_practice import expands_tail_gas
from superstructures.condition import ALWAYS, NEVER, Condition
from superstructures.generation import expansion, separation, wet_gas
from superstructures.generation.plan import Line, Plan, inlet, outlet, wide_range
from superstructures.species import air_composition

_NEAR_ATMOSPHERE = 1.5e5  # Pa; gas delivered below this is not over-expanded and recompressed
_WASTE: dict[str, Any] = {"burns_waste": True, "fuel_efficiency": 0.0}


def deliver(plan: Plan, gas: Line) -> None:
    case, wanted = plan.case, plan.case.exit_gas
    _burn(plan, gas.only("exit_gas_recovery = gas_turbine"))
    gas = gas.only("exit_gas_recovery != gas_turbine")
    supply = gas.pressure
    needed = wanted.pressure.low
    if wanted.temperature != Range():
        drop = case.equipment.exchanger_pressure_drop
        needed = (needed + 2 * drop.absolute) / (1 - drop.fraction) ** 2
    compresses = supply.low < needed and (needed > _NEAR_ATMOSPHERE or supply.high < 1.1 * needed)
    short = ALWAYS if compresses else NEVER
    if _may_arrive_wet(plan) and wet_gas.has_drums(plan):
        if _least_unexpanded(plan) > needed:
            short = plan.both(short, "expander != none")  # a valve needs no drum ahead of it
        needs_dry = short | plan.when("exit_gas_recovery = expander")
        wet_gas.knock_out_effluent(gas, "exit_drum", needs_dry)
    gas.through("exit_compressor", "compressor", plan.both(short, "exit_gas_recovery = none"))
    _let_down(plan, gas)
    if has_afterburner(case, plan.facts):
        _burn_waste(plan, gas)
    if wanted.temperature != Range():
        _meet_temperature(plan, gas)
    uses = [separation.use_of(plan, index) for index in range(len(case.separations))]
    gas.leave(
        "exit_gas",
        "flue gas" if plan.unit("afterburner") else "purge" if case.recycle else "exit gas",
        wanted.use,
        counts="product" not in uses
        and not plan.unit("afterburner")
        and (wanted.use == "product" or case.product is not None),
    )
    plan.specify(inlet("exit_gas"), "pressure", wanted.pressure, "exit_gas.pressure")
    plan.specify(inlet("exit_gas"), "temperature", wanted.temperature, "exit_gas.temperature")


def _least_unexpanded(plan: Plan) -> float:
    """The lowest pressure at the exit with no expander, after the usual pressure drops."""
    reactor, pressure = plan.case.reactor, plan.facts.pressure
    if reactor:
        pressure = reactor.pressure.low
        for _ in range(reactor.maximum_beds):
            pressure = reactor.pressure_drop.after(pressure)
    return separation.after_usual_losses(plan, pressure)


def _may_arrive_wet(plan: Plan) -> bool:
    """Whether the exit gas may carry liquid. A separation has already removed any."""
    if plan.case.separations:
        return False
    return plan.facts.is_saturated or wet_gas.has_dew_point(plan) or plan.facts.let_down.turns_wet


def _let_down(plan: Plan, gas: Line) -> None:
    case, facts = plan.case, plan.facts.exit_let_down
    gas.through("exit_heater", "heater", "exit_heater = heater")
    wet = wet_gas.exhaust(plan.case, facts)
    standard: dict[str, Any] = {"standard": True} if expands_tail_gas(case, plan.facts) else {}
    gas.through("exit_expander", "expander", "exit_gas_recovery = expander", **wet, **standard)
    _keep_expanders_apart(plan)
    heatable = not plan.built("exit_heater").never
    allows_liquid = bool(wet or case.equipment.maximum_expander_liquid)
    from_flash = bool(case.separations) and case.separations[-1].model == "flash"
    if heatable and from_flash and facts.turns_wet and not allows_liquid:
        cold = "purge_position = before_regenerator" if case.recycle else "expander = none"
        plan.require(
            f"exit_gas_recovery = expander and {cold}",
            "exit_heater = heater",
            "saturated gas would condense as soon as it expands",
        )
    freezes = facts.valve_freezes and case.equipment.avoid_solids
    gas.through("exit_valve", "valve", avoid_solids=heatable and freezes)
    if preheating.valve_needs_heat(case, plan.facts):
        plan.require("exit_heater = heater", "exit_gas_recovery != gas_turbine", "the gas is burnt")
    else:
        plan.require(
            "exit_heater = heater", "exit_gas_recovery = expander", "a valve needs no heat"
        )


def _meet_temperature(plan: Plan, gas: Line) -> None:
    """Meet the delivery temperature. With a frost limit, heat before the let-down, not after."""
    case, wanted = plan.case, plan.case.exit_gas.temperature
    lowest = preheating.frost_limit(case)
    is_named = any(limit.at.startswith("exit_trim.") for limit in case.limits)
    if lowest is None or plan.built("exit_heater").never or is_named:
        if _may_need_cooling(case) or is_named:
            separation.bring_to(plan, gas, "exit", wanted, may_heat=wanted.min is not None)
        else:
            gas.through("exit_trim", "heater")
        return
    for name in () if case.separations else ("expander", "expander_2"):
        plan.specify(outlet(name), "temperature", Range(min=lowest), "exit_gas.temperature")
    arriving = case.separations[-1].temperature.low if case.separations else plan.facts.temperature
    if wanted.max is not None and (arriving > wanted.max or case.reactor):
        separation.bring_to(plan, gas, "exit", wanted, may_heat=False)


def _may_need_cooling(case: Case) -> bool:
    """Whether to offer a cooler. Its duty is free, so is undetermined unless something sets it."""
    limits = [limit for limit in case.limits if limit.at.startswith("exit_gas")]
    recovers = case.objective.heat_integration != "none"
    return bool(case.exit_gas.temperature.max or limits or recovers or case.practice == "textbook")


def _keep_expanders_apart(plan: Plan) -> None:
    """Forbid two expanders in direct series.

    They would show a false gain over one, since each has the full isentropic efficiency.
    """
    case = plan.case
    if case.recycle or case.equipment.maximum_expander_ratio is not None:
        return
    between = plan.built("boiler", "cold_boiler", "feed_regenerator", "feed_heater")
    if plan.facts.is_saturated and wet_gas.exhaust(plan.case, plan.facts.let_down):
        between |= plan.built("exit_drum")  # it separates the moisture of the first exhaust
    apart = (
        expansion.not_on_tail_gas(plan)
        if case.separations
        else plan.when("expander = none") | between
    ) | plan.built("exit_heater")
    plan.require("exit_gas_recovery = expander", apart, "it would follow another expander directly")


def _air(plan: Plan, name: str, when: Condition) -> Line:
    feed_flow = sum(feed.flow.high for feed in plan.case.feeds)
    plan.add(
        name,
        "feed",
        when,
        "air",
        flow=wide_range(feed_flow, 1e-5, 200),
        temperature=AMBIENT_TEMPERATURE,
        pressure=ATMOSPHERE,
        composition=air_composition(plan.case),
    )
    return plan.start(name, Range.at(ATMOSPHERE))


def _burn_waste(plan: Plan, gas: Line) -> None:
    """Its pressure drop is left out, so that gas with none to spare still reaches the stack."""
    air = _air(plan, "afterburner_air", gas.when)
    air.through("afterburner_blower", "compressor", usual_temperature=None)
    gas.through(
        "afterburner", "combustor", afterburner=True, pressure_drop=PressureDrop(), **_WASTE
    )
    air.into("afterburner", "air")
    gas.through("afterburner_boiler", "boiler", "afterburner_boiler = boiler")
    plan.require(
        "afterburner_boiler = boiler", "exit_gas_recovery != gas_turbine", "a turbine burns the gas"
    )


def _burn(plan: Plan, fuel: Line) -> None:
    if fuel.when.never:
        return
    turbine = plan.case.gas_turbine
    pressures = Range(
        turbine.pressure_ratio.low * ATMOSPHERE, turbine.pressure_ratio.high * ATMOSPHERE
    )
    air = _air(plan, "combustion_air", fuel.when)
    air.through(
        "air_compressor", "gas_turbine_compressor", efficiency=turbine.compressor_efficiency
    )
    if fuel.pressure.low < pressures.high:
        fuel.through("fuel_compressor", "compressor")
    fuel.through("fuel_valve", "valve")
    fuel.through(
        "combustor",
        "combustor",
        pressure_drop=turbine.combustor_pressure_drop,
        maximum_temperature=turbine.maximum_temperature,
        minimum_excess_oxygen=turbine.minimum_excess_oxygen,
        **_WASTE if has_afterburner(plan.case, plan.facts) else {},
    )
    air.into("combustor", "air")
    fuel.through("gas_turbine", "gas_turbine", efficiency=turbine.turbine_efficiency)
    fuel.through("exhaust_boiler", "boiler", "boiler_position = turbine_exhaust", dry=True)
    fuel.leave("stack", "stack", "vent")
    plan.specify(outlet("air_compressor"), "pressure", pressures, "gas_turbine.pressure_ratio")
    plan.specify(inlet("stack"), "pressure", Range.at(ATMOSPHERE), "")
