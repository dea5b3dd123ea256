"""The reactor, and what its effluent passes on the way to the separation."""

from impact_factors.case import Range
from impact_factors.rules import metal_dusting
from impact_factors.rules.reheating import reheats_exit_gas
from impact_factors.rules.wet_gas import takes_liquid
from superstructures.condition import ALWAYS, NEVER
from superstructures.generation import beds, expansion, separation, wet_gas
from superstructures.generation.plan import Line, Plan, inlet

_GAS_HEATERS = ("reheater", "reheater_2", "feed_heater", "recycle_regenerator", "feed_regenerator")


def react(plan: Plan, gas: Line) -> None:
    if plan.case.reactor is None:
        return
    beds.split_quench(plan, gas)
    add_regenerators(plan, gas, "feed", "regenerator = reactor_feed")
    beds.preheat(plan, gas)
    gas.through(
        "feed_trim", "trim", "feed_trim = utility", dry=not takes_liquid(plan.case, plan.facts)
    )
    beds.lay_beds(plan, gas)


def add_regenerators(plan: Plan, line: Line, stream: str, when: str) -> None:
    """The cold side of a regenerator.

    In a loop that expands after the separation, the effluent's heat goes to the reheater, so it
    is the expander's exhaust that regenerates (Barber). That exchanger is the recuperator.
    """
    expands_tail_gas = expansion.on_tail_gas(plan) if plan.case.recycle else NEVER
    usual = expansion.not_on_tail_gas(plan) if plan.case.recycle else ALWAYS
    line.through(
        f"{stream}_recuperator", "exchanger", plan.both(expands_tail_gas, when), port="cold"
    )
    line.through(f"{stream}_regenerator", "exchanger", plan.both(usual, when), port="cold")


def expand_effluent(plan: Plan, gas: Line) -> None:
    expands = expansion.on_effluent(plan)
    if any(feed.dust for feed in plan.case.feeds):
        unwashed = NEVER if plan.case.separations else plan.when("exit_gas_recovery != none")
        gas.through("dust_filter", "filter", expands | unwashed)
    if wet_gas.effluent_may_be_wet(plan):
        separation.knock_out_product(plan, gas, "expander_drum", expands)
    gas.through("hot_boiler", "boiler", "boiler_position = before_expander", dry=True)
    gas.through("steam_injector", "mixer", plan.both(expands, "bottoming_cycle = steam_injection"))
    if not plan.case.separations:
        gas.through("extra_gas_mixer", "mixer", "extra_gas = air")
    facts, again = plan.facts, expansion.twice_on_effluent(plan)
    wet = wet_gas.exhaust(plan.case, facts.let_down) if facts.let_down.turns_wet else {}
    expansion.add_stage(gas, "expander", expands, wet)
    if wet:
        separation.knock_out_product(plan, gas, "expander_2_drum", again)
    expansion.add_stage(gas, "expander_2", again, wet)
    plan.require("preheater = heater", "expander != none", "there is no expander to heat for")
    plan.require(
        "boiler_position = before_expander", expands, "there is no expander on the hot gas"
    )
    plan.require(
        "separation_side != high",
        "expander = reactor_outlet, two_stage",
        "only an expander ahead of the separation makes a low side",
    )
    if plan.case.equipment.maximum_expander_ratio is None:
        plan.require(
            "expander = two_stage",
            expansion.on_tail_gas(plan) | plan.when("preheater = heater"),
            "two stages in a row gain nothing unless equipment.maximum_expander_ratio is stated",
        )


def recover_heat(plan: Plan, gas: Line) -> None:
    is_dry = plan.case.reactor is None or not wet_gas.effluent_may_be_wet(plan)
    gas.through("boiler", "boiler", "boiler_position = before_regenerator", dry=is_dry)
    gas.through("reheater_2", "exchanger", expansion.twice_on_tail_gas(plan), port="hot", dry=True)
    reheats = ALWAYS if reheats_exit_gas(plan.case, plan.facts) else expansion.on_tail_gas(plan)
    gas.through("reheater", "exchanger", reheats, port="hot")
    gas.via("feed_heater", "hot")
    if plan.case.recycle:
        when = plan.both(expansion.not_on_tail_gas(plan), "regenerator = recycle")
        gas.through("recycle_regenerator", "exchanger", when, port="hot")
    gas.via("feed_regenerator", "hot")
    gas.through(
        "cold_boiler", "boiler", "boiler_position = after_regenerator or economiser = boiler"
    )
    gas.through("low_pressure_boiler", "boiler", "low_pressure_boiler = boiler")
    plan.require(
        "boiler_position = before_regenerator",
        plan.built(*_GAS_HEATERS),
        "there is no regenerator or reheater on the hot gas",
    )
    if metal_dusting.is_avoided(plan.case, plan.facts):
        safe = Range(max=metal_dusting.LOWEST_DUSTING_TEMPERATURE)
        for port in [inlet("expander"), *(inlet(name, "hot") for name in _GAS_HEATERS)]:
            plan.specify(port, "temperature", safe, "equipment.avoid_metal_dusting")
