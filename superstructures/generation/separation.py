"""The separations, each at its own conditions, and the expansion of the gas that they leave."""

from collections.abc import Sequence

from impact_factors.case import Range, Separation
from impact_factors.rules.product_let_down import DRUM_PRESSURE, has_drum
from impact_factors.rules.reactant_state import WORTH_COOLING
from impact_factors.rules.refrigeration import ColdTrain, cold_train
from impact_factors.rules.reheating import recuperates
from impact_factors.rules.standard_practice import expands_tail_gas
from superstructures.condition import ALWAYS, NEVER, Condition
from superstructures.generation import expansion, wet_gas
from superstructures.generation.plan import Line, Plan, inlet, outlet, wide_range

_USUAL_LOSSES = 4  # exchangers between reactor and separation in a well-equipped plant
_SOME_LIQUID = 1e-4  # mole fraction
_NO_TRAIN = ColdTrain()


def separate(plan: Plan, gas: Line, make_up: Sequence[tuple[int, Line]]) -> None:
    for index, step in enumerate(plan.case.separations):
        name, key = f"separation_{index + 1}", f"separation.{index}"
        train = cold_train(plan.case, plan.facts, index)
        if index == 0:
            _recompress(plan, gas, step)
            for feed, line in make_up:
                gas.through(f"feed_{feed + 1}_wash_mixer", "mixer", "make_up = before_separation")
                line.into(f"feed_{feed + 1}_wash_mixer", "side")
        else:
            gas.reach(name, _ahead_of_cooling(plan, step.pressure, 2 + train.sides))
        bypassed = step.treated_fraction < 1
        throttles = index == 0 and step.pressure.high < _source_pressure(plan).high
        if bypassed:
            share = Range.at(1 - step.treated_fraction)
            gas.through(f"{name}_splitter", "splitter", fraction=share)
        bypass = plan.start(f"{name}_splitter", gas.pressure, "side")
        if recuperates(plan.case, index):
            gas.through(f"{name}_recuperator", "exchanger", port="cold")
        bring_to(plan, gas, name, step.temperature, index > 0, throttles, train)
        add_separator(plan, gas, name, index)
        plan.specify(inlet(name), "temperature", step.temperature, f"{key}.temperature")
        plan.specify(inlet(name), "pressure", step.pressure, f"{key}.pressure")
        if step.pressure.max is None:
            lifted = plan.built("recompressor", f"{name}_compressor")
            # Slightly higher, so that the bound is not active at the reactor's own pressure.
            ceiling = Range(max=1.00001 * _pressures(plan, step).high)
            plan.specify(inlet(name), "pressure", ceiling, f"{key}.pressure", when=lifted)
        low, high = step.pressure.clip(gas.pressure.low), _pressures(plan, step).high
        gas.pressure = Range(min(low, high), max(low, min(high, gas.pressure.high)))
        deliver(plan, plan.start(name, gas.pressure, "removed"), f"removed_{index + 1}", index)
        if plan.facts.separations[index].leaves_saturated:
            wet_gas.knock_out(gas, f"{name}_drum")
        gas.via(f"{name}_cold_exchanger", "cold")
        if recuperates(plan.case, index):
            gas.via(f"{name}_recuperator", "hot")
            wet_gas.knock_out(gas, f"{name}_recuperator_drum")
        if bypassed:
            gas.through(f"{name}_mixer", "mixer")
            bypass.through(f"{name}_bypass_valve", "valve")
            bypass.into(f"{name}_mixer", "side")
    _let_down_crude(plan)
    if not plan.case.separations:
        plan.require("separation_side != high", NEVER, "there is no separation")
    plan.require(
        "suction_cooler = cooler",
        plan.built("recompressor"),
        "no compressor stands ahead of the separation",
    )


def bring_to(
    plan: Plan,
    line: Line,
    prefix: str,
    temperature: Range,
    may_heat: bool,
    throttles: bool = False,
    train: ColdTrain = _NO_TRAIN,
) -> None:
    """Bring a line to a temperature: by cooling water as far as it reaches, then by chillers."""
    equipment = plan.case.equipment
    cooling = equipment.cooling_temperature
    # Throttling cools the gas and saves chiller work, but only after the water cooler.
    cold = temperature.min is not None and temperature.min < cooling
    if throttles and not cold:
        line.through(f"{prefix}_valve", "valve")
    if may_heat and temperature.high >= cooling:
        line.through(f"{prefix}_trim", "trim")
    else:
        line.through(f"{prefix}_cooler", "cooler")
    chills = plan.when("refrigeration = chiller") if cold and prefix != "exit" else NEVER
    chills = ALWAYS if temperature.high < cooling else chills
    if train.exchanger:
        # With no reactor, an expander's exhaust may be colder than the gas that returns.
        when = chills if plan.case.reactor else plan.both(chills, expansion.not_on_effluent(plan))
        name = f"{prefix}_cold_exchanger"
        line.through(name, "exchanger", when, port="hot", approach=equipment.cold_approach)
    if train.warm_separator:
        knock_out_product(plan, line, f"{prefix}_warm_drum", chills)
    if throttles and cold:
        line.through(f"{prefix}_valve", "valve")
    if train.second_chiller:
        line.through(f"{prefix}_warm_chiller", "chiller", chills)
    line.through(f"{prefix}_chiller", "chiller", chills)


def _ahead_of_cooling(plan: Plan, pressure: Range, exchangers: int) -> Range:
    """The pressure needed upstream so that `pressure` is left after so many."""
    drop = plan.case.equipment.exchanger_pressure_drop
    if pressure.min is None:
        return pressure
    low = (pressure.min + exchangers * drop.absolute) / (1 - drop.fraction) ** exchangers
    return Range(low, pressure.max)


def _source_pressure(plan: Plan) -> Range:
    reactor = plan.case.reactor
    return reactor.pressure if reactor else Range.at(plan.facts.pressure)


def _pressures(plan: Plan, step: Separation) -> Range:
    """A separation's pressure range. Its upper end defaults to the reactor's highest pressure.

    If any separation needs more than that, the default is what it needs.
    """
    lowest = [other.pressure.low for other in plan.case.separations]
    ceiling = max(_source_pressure(plan).high, *lowest)
    return Range(step.pressure.min, ceiling if step.pressure.max is None else step.pressure.max)


def after_usual_losses(plan: Plan, pressure: float) -> float:
    train = cold_train(plan.case, plan.facts, 0) if plan.case.separations else ColdTrain()
    for _ in range(_USUAL_LOSSES + train.sides):
        pressure = plan.case.equipment.exchanger_pressure_drop.after(pressure)
    return pressure


def _recompress(plan: Plan, gas: Line, step: Separation) -> None:
    """Recompress after an expander, or for a separation that works above the reactor's pressure."""
    reactor, source = plan.case.reactor, _source_pressure(plan)
    available = reactor.pressure_drop.after(source.high) if reactor else source.high
    available = after_usual_losses(plan, available)
    restores = plan.when("expander = reactor_outlet and separation_side != low")
    when = ALWAYS if step.pressure.low > available else restores
    wet = wet_gas.has_drums(plan) and wet_gas.has_dew_point(plan)
    gas.through("suction_cooler", "cooler", plan.both(when, "suction_cooler = cooler"), dry=not wet)
    if wet:
        knock_out_product(plan, gas, "suction_drum", when)
    gas.through("recompressor", "compressor", when)
    plan.specify(
        outlet("recompressor"),
        "pressure",
        Range(min=1.0),
        "choices.separation_side",
        relative_to=inlet("expander"),
        when=plan.when("expander = reactor_outlet and separation_side = high"),
    )
    if step.pressure.high < 0.9 * source.low and "low" in plan.choices["separation_side"]:
        plan.require(
            "expander = reactor_outlet",
            "separation_side != high",
            "the separation cannot work at the reactor's pressure",
        )


def add_separator(plan: Plan, gas: Line, name: str, index: int, when: Condition = ALWAYS) -> None:
    step = plan.case.separations[index]
    if step.model != "flash":
        gas.through(name, "separator", when, recovery=dict(step.recovery))
        return
    condenses = use_of(plan, index) == "product"
    may_be_spared = condenses and name == "separation_1" and _suction_drum_may_take_all(plan)
    gas.through(name, "flash", when, must_condense=condenses and not may_be_spared)
    if may_be_spared:
        some, uncooled = Range(min=_SOME_LIQUID), plan.when("suction_cooler = none")
        plan.specify(inlet(name), "liquid_fraction", some, "", when=uncooled)


def _suction_drum_may_take_all(plan: Plan) -> bool:
    """Whether the suction drum may condense all the product, leaving the first separation none."""
    is_warm = plan.case.separations[0].temperature.high >= plan.case.equipment.cooling_temperature
    return is_warm and all(map(plan.unit, ("suction_cooler", "suction_drum")))


def use_of(plan: Plan, index: int) -> str:
    """Whether a separation removes "product" or "waste".

    Unless the case says, the first that can remove the product does. A knock-out drum cannot.
    """
    stated = plan.case.separations[index].use
    if stated is not None:
        return stated
    able = [facts.removes_product for facts in plan.facts.separations]
    case = plan.case
    if case.product is not None and any(able):
        return "product" if index == able.index(True) else "waste"
    # A flash that condenses nothing was probably meant for the product, not as a knock-out drum.
    removes_nothing = case.product is not None and not plan.facts.separations[0].removed
    leaves_as_gas = not removes_nothing and (not case.recycle or case.exit_gas.use == "product")
    return "product" if index == 0 and not leaves_as_gas else "waste"


def knock_out_product(plan: Plan, gas: Line, name: str, when: Condition) -> None:
    """Add a knock-out drum whose liquid is delivered as that of the first separation is."""
    steps = plan.case.separations
    if steps and (steps[0].model == "flash" or plan.facts.separations[0].removes_liquid):
        deliver(plan, wet_gas.add_drum(gas, name, when), f"{name}_drain", 0)
    else:
        wet_gas.knock_out_effluent(gas, name, when)


def _decant(plan: Plan, removed: Line, name: str, index: int) -> Line:
    """Add a decanter. Returns the line of the liquid that holds the product, or else the oil."""
    removed.through(f"{name}_decanter", "decanter")
    aqueous = plan.start(f"{name}_decanter", removed.pressure, "water")
    if plan.facts.separations[index].product_is_aqueous:
        removed.leave(f"{name}_oil", "oil", "waste")
        return aqueous
    aqueous.leave(f"{name}_water", "water", "waste")
    return removed


def deliver(plan: Plan, removed: Line, name: str, index: int) -> None:
    if index == 0 and has_drum(plan.case, plan.facts):
        if not removed.when.never:
            plan.crude[name] = removed
        return
    _send_out(plan, removed, name, index)


def _let_down_crude(plan: Plan) -> None:
    """Join all that condenses as the first separation's product, and flash off its gas."""
    if not plan.crude:
        return
    # Behind an expander, the separation itself may work below the drum's pressure.
    is_above = plan.case.separations[0].pressure.low > DRUM_PRESSURE
    lowered = NEVER if is_above else expansion.on_effluent(plan)
    crude = plan.crude.pop("removed_1")
    crude.through("let_down_pump", "pump", lowered)
    crude.through("let_down_valve", "valve")
    for name, line in plan.crude.items():
        line.through(f"{name}_pump", "pump", lowered)
        if name == "suction_drum_drain":  # hot, it would flash off product
            line.through(f"{name}_cooler", "cooler", "suction_cooler = none")
            cool = Range(max=plan.case.equipment.cooling_temperature + WORTH_COOLING)
            plan.specify(outlet(f"{name}_cooler"), "temperature", cool, "")
        line.through(f"{name}_valve", "valve")
        crude.through(f"{name}_mixer", "mixer", line.when)
        line.into(f"{name}_mixer", "side")
    name = "let_down_drum"
    liquid = wet_gas.add_drum(crude, name)
    crude.leave("flash_gas", "flash gas", "fuel")
    _send_out(plan, liquid, "removed_1", 0)
    plan.specify(inlet(name), "pressure", Range.at(DRUM_PRESSURE), "")


def _send_out(plan: Plan, removed: Line, name: str, index: int) -> None:
    step, facts = plan.case.separations[index], plan.facts.separations[index]
    use, main = use_of(plan, index), ", ".join(facts.removed[:2])
    if facts.two_liquids and wet_gas.has_drums(plan):
        removed, main = _decant(plan, removed, name, index), "oil"
    liquid = step.model == "flash" or facts.removes_liquid
    removed.reach(name, step.delivery_pressure, "pump" if liquid else "compressor")
    label = f"crude {plan.case.product}" if use == "product" and plan.case.product else None
    removed.leave(name, label or main or "condensate", use, counts=use == "product")
    key = f"separation.{index}.delivery_pressure"
    plan.specify(inlet(name), "pressure", step.delivery_pressure, key)


def expand_tail_gas(plan: Plan, gas: Line) -> None:
    expands = expansion.on_tail_gas(plan)
    if plan.case.separations:
        gas.through("extra_gas_mixer", "mixer", "extra_gas = air")
    _add_bypass_air(plan)
    gas.via("reheater", "cold")
    injects = plan.both(expands, "bottoming_cycle = steam_injection and separation_side = high")
    gas.through("tail_steam_injector", "mixer", injects)
    wet, again = (
        wet_gas.exhaust(plan.case, plan.facts.exit_let_down),
        expansion.twice_on_tail_gas(plan),
    )
    standard = {"standard": True} if expands_tail_gas(plan.case, plan.facts) else {}
    expansion.add_stage(gas, "tail_expander", expands, wet | standard)
    gas.via("reheater_2", "cold")
    expansion.add_stage(gas, "tail_expander_2", again, wet)


def _add_bypass_air(plan: Plan) -> None:
    """Add extra air that bypasses the reactor, only to be heated and expanded (Linnhoff)."""
    airs = [pair for pair in zip(plan.case.feeds, plan.facts.feeds, strict=True) if pair[1].is_air]
    expands = expansion.on_tail_gas(plan) if plan.case.separations else expansion.on_effluent(plan)
    plan.require("extra_gas = air", expands if airs else NEVER, "no expander would take the air")
    if not airs:
        return
    air, facts = airs[0]
    plan.add(
        "extra_air",
        "feed",
        plan.when("extra_gas = air"),
        "extra air",
        flow=wide_range(air.flow.high, 2e-3, 10),
        temperature=facts.temperature,
        pressure=air.pressure,
        composition=dict(air.composition),
    )
    line, limits = plan.start("extra_air", Range.at(air.pressure)), plan.discharge_limits(facts)
    line.through("extra_air_compressor_1", "compressor", **limits)
    # Intercooling pays if the air is reheated afterwards, but not if it quenches the effluent.
    if plan.case.separations:
        names = "extra_air_intercooler", "extra_air_drum"
        wet_gas.cool_for_suction(line, *names, "feed_stages != 1", facts.condenses_when_compressed)
        line.through("extra_air_compressor_2", "compressor", "feed_stages != 1", **limits)
    line.into("extra_gas_mixer", "side")
