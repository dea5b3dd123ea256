"""The steam cycle, or steam for injection.

The water passes every source of heat in series, coldest first, and the optimiser decides how
much of the preheating, boiling and superheating each one does.
"""

from dataclasses import replace
from typing import Any

from impact_factors.case import ATMOSPHERE, HIGHEST_STEAM_PRESSURE, HIGHEST_STEAM_TEMPERATURE, Range
from impact_factors.errors import InputError, Mistake
from superstructures.condition import ALWAYS
from superstructures.generation import beds
from superstructures.generation.plan import Plan, inlet, outlet, wide_range


def raise_steam(plan: Plan) -> None:
    case, site = plan.case, plan.case.steam
    _state_logic(plan)
    if plan.when("bottoming_cycle != none").never:
        return
    _check_range(plan)
    from chemicals.iapws import Psat_IAPWS

    cycle, injection = (
        plan.when("bottoming_cycle = steam"),
        plan.when("bottoming_cycle = steam_injection"),
    )
    feed_flow = sum(feed.flow.high for feed in case.feeds)
    flow = wide_range(feed_flow, 1e-3, 100)
    given = site.feed_water_temperature
    # Feed water hotter than the condensate comes from the site. The cycle is then open, and the
    # site takes the exhaust steam.
    needed = 1.001 * Psat_IAPWS(given) if given else 0.0
    closed = needed <= site.exhaust_pressure
    pressure = max(site.exhaust_pressure, needed)
    plan.add(
        "feed_water",
        "feed_water",
        cycle,
        "feed water",
        flow=flow,
        temperature=given,
        pressure=pressure,
    )
    plan.add(
        "injection_water",
        "feed_water",
        injection,
        "injection water",
        flow=flow,
        temperature=given or case.equipment.cooling_temperature,
        pressure=max(ATMOSPHERE, needed),
    )
    water = replace(
        plan.start("feed_water", Range.at(pressure)), when=plan.when("bottoming_cycle != none")
    )
    water.ends += plan.start("injection_water", Range.at(pressure)).ends
    water.through("water_pump", "pump", efficiency=site.pump_efficiency)
    for boiler in ("cold_boiler", "exhaust_boiler", "boiler", *beds.boilers(plan)):
        water.via(boiler, "water")
    if case.reactor and case.reactor.operation == "cooled":
        for name in beds.bed_names(plan):
            settings: dict[str, Any] = {"of": name, "at_coolant": bool(case.reactor.bed)}
            water.through(f"{name}_jacket", "jacket", plan.built(name), **settings)
    water.via("hot_boiler", "water")

    hottest = Range(site.temperature.min, min(site.temperature.high, HIGHEST_STEAM_TEMPERATURE))
    for injector in ("steam_injector", "tail_steam_injector"):
        water.into(injector, "side")
        plan.specify(
            inlet(injector, "side"), "temperature", Range(max=hottest.max), "steam.temperature"
        )
        plan.specify(inlet(injector, "side"), "liquid_fraction", Range(max=0.0), "")
    water = water.only(cycle)
    water.through(
        "steam_turbine",
        "steam_turbine",
        efficiency=site.turbine_efficiency,
        maximum_liquid=site.maximum_exhaust_liquid,
    )
    plan.specify(inlet("steam_turbine"), "pressure", site.pressure, "steam.pressure")
    plan.specify(inlet("steam_turbine"), "temperature", hottest, "steam.temperature")
    exhaust = Range.at(site.exhaust_pressure)
    plan.specify(outlet("steam_turbine"), "pressure", exhaust, "steam.exhaust_pressure")
    if closed:
        water.through("condenser", "condenser", temperature=given, pressure=site.exhaust_pressure)
        water.leave("condensate", "condensate", "waste", ALWAYS, returns_to="feed_water")
    else:
        water.leave("exhaust_steam", "exhaust steam", "waste")


def _state_logic(plan: Plan) -> None:
    reactor = plan.case.reactor
    plan.require(
        "boiler_position != none", "bottoming_cycle != none", "nothing would use the steam"
    )
    if not reactor or reactor.operation != "cooled":
        boils = plan.when("boiler_position != none") | plan.built(*beds.boilers(plan))
        plan.require("bottoming_cycle != none", boils, "nothing would raise steam")
    plan.require(
        "bottoming_cycle = steam_injection",
        "expander != none",
        "there is no expander to inject into",
    )
    plan.require(
        "boiler_position = turbine_exhaust",
        "exit_gas_recovery = gas_turbine",
        "there is no gas turbine",
    )
    plan.require(
        "economiser = boiler",
        "boiler_position = before_regenerator, before_expander, turbine_exhaust",
        "an economiser preheats the water of a hotter boiler",
    )


def _check_range(plan: Plan) -> None:
    site = plan.case.steam
    if site.pressure.high > HIGHEST_STEAM_PRESSURE:
        most = f"{HIGHEST_STEAM_PRESSURE / 1e5:g} bar"
        cause = f"The steam tables in use end at {most}."
        mistake = Mistake("steam.pressure", cause, f"Give {most} or less.")
        raise InputError(mistake, source=plan.case.source)
    if not 274 <= (site.feed_water_temperature or 300) <= 600:
        cause = "Feed water must be a liquid."
        mistake = Mistake("steam.feed_water_temperature", cause, "Give 1 to 325 degC.")
        raise InputError(mistake, source=plan.case.source)
