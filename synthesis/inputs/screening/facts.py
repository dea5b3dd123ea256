"""The properties of the gas that the rules need, calculated so that the user need not give them."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from impact_factors.case import AIR, Case, Separation, StatedFeed
from impact_factors.chemistry.species import (
    CARBON_DIOXIDE,
    CARBON_MONOXIDE,
    HYDROGEN,
    OXYGEN,
    WATER,
)
from impact_factors.errors import InputError, Mistake
from impact_factors.rules.levels import lowest_exhaust_pressure
from impact_factors.rules.metal_dusting import LOWEST_DUSTING_TEMPERATURE
from impact_factors.rules.verdict import Facts, FeedFacts, LetDown, SeparationFacts
from synthesis.inputs.screening import condensation
from synthesis.inputs.screening.rough_balance import (
    Flows,
    RoughBalance,
    exit_share,
    feed_state,
    fractions,
    rough_balance,
)
from synthesis.physics.properties.algebra import STANDARD_PRESSURE, R
from synthesis.physics.properties.combustion import heating_value
from synthesis.physics.properties.component import ideal_gas_heat_capacity
from synthesis.physics.properties.flash import dew_point, flash
from synthesis.physics.properties.fluid import Fluid
from synthesis.physics.properties.package import fluid_of
from synthesis.physics.properties.steam import boiling_point

COLDEST_DEW_POINT = 200.0
_IN_A_COMPRESSOR = 350.0  # K
USEFUL_SHARE = 0.02  # of the product that leaves the plant


def facts_of(case: Case) -> Facts:
    """Raises `InputError` where the databank lacks a constant of a component."""
    if case.flowsheet:
        cause = (
            "This is a superstructure file, and the rules judge only a case that states no units."
        )
        remedy = "Use `synthesis generate` to check it, or `synthesis run`."
        raise InputError(Mistake("", cause, remedy), source=case.source)
    fluid = fluid_of(case)
    try:
        balance = rough_balance(case, fluid)
    except InputError as error:
        raise InputError(*error.mistakes, source=case.source) from None
    y, T, P = fractions(balance.gas), balance.temperature, balance.pressure
    gas, fresh = _by_cas(fluid, balance.gas), _by_cas(fluid, balance.fresh)
    formation = {c.label: c.formation_enthalpy for c in fluid.components}
    heating_values = np.array([heating_value(component) for component in fluid.components])
    change = balance.gas - balance.inlet
    cp = ideal_gas_heat_capacity(fluid.ideal_gas_coefficients(y), T)
    dew = dew_point(fluid, y, P)
    dew = dew if dew is not None and dew > COLDEST_DEW_POINT else None
    let_down, exit_let_down = _let_downs(case, fluid, balance)
    return Facts(
        feeds=tuple(_feed_facts(case, fluid, balance, feed) for feed in case.feeds),
        separations=tuple(_separation_facts(case, fluid, balance)),
        reaction_enthalpies=tuple(
            sum(count * formation[label] for label, count in reaction.stoichiometry.items())
            for reaction in (case.reactor.reactions if case.reactor else ())
        ),
        heat_release=0.0 - float(change @ np.array(list(formation.values()))),
        mole_change=float(change.sum() / balance.fresh.sum()),
        temperature=float(T),
        pressure=P,
        liquid_fraction=flash(fluid, y, P, "temperature", T).liquid_fraction,
        heat_capacity_ratio=float(cp / (cp - R)),
        molar_mass=float(fluid.molar_mass(y)),
        dew_point=dew,
        water_fraction=gas.get(WATER, 0.0),
        carbon_monoxide_fraction=gas.get(CARBON_MONOXIDE, 0.0),
        carbon_activity=carbon_activity(gas, P),
        oxygen_fraction=fresh.get(OXYGEN, 0.0),
        fuel_fraction=float(balance.fresh[heating_values > 0].sum() / balance.fresh.sum()),
        exit_heating_value=float(heating_values @ np.array(fractions(balance.remaining))),
        steam_boiling_point=float(boiling_point(math.log(case.steam.pressure.low))),
        flow=float(balance.gas.sum()),
        fresh_flow=float(balance.fresh.sum()),
        remaining_flow=float(balance.remaining.sum()),
        lowest_dry_pressure=None if dew is None else _lowest_dry_pressure(case, fluid, balance),
        is_saturated=condensation.is_saturated(fluid, balance.gas, P, T),
        mixing_wetness=float(condensation.mixing_wetness(case, fluid, balance)),
        let_down=let_down,
        exit_let_down=exit_let_down,
        product_condenses=any(
            fluid.component(label).critical_temperature > case.equipment.cooling_temperature
            for label in case.products
        ),
        feed_stays_wet=condensation.feed_stays_wet(case, fluid, balance),
        hydrogen_fraction=gas.get(HYDROGEN, 0.0),
        exit_hydrogen_fraction=_by_cas(fluid, balance.remaining).get(HYDROGEN, 0.0),
        permanent_gases=tuple(
            c.label for c in fluid.components if c.critical_temperature < COLDEST_DEW_POINT
        ),
        header_boiling_points=tuple(
            float(boiling_point(math.log(header.pressure))) for header in case.steam.header
        ),
    )


def _by_cas(fluid: Fluid, flows: Flows) -> dict[str, float]:
    shares = (flows / (flows.sum() or 1.0)).tolist()
    return {component.cas: x for component, x in zip(fluid.components, shares, strict=True)}


def _feed_facts(case: Case, fluid: Fluid, balance: RoughBalance, feed: StatedFeed) -> FeedFacts:
    shares = {fluid.component(label).cas: x for label, x in feed.composition.items()}
    # The tolerance allows for humidity, and for air that is written as 79 to 21.
    is_air = all(abs(shares.get(cas, 0.0) - x) < 0.04 for cas, x in AIR.items()) and not any(
        x > 1e-3 and heating_value(fluid.component(label)) > 0
        for label, x in feed.composition.items()
    )
    state = feed_state(fluid, feed)
    is_gas = state.liquid_fraction < 1 and fluid.subset(feed.composition).can_condense
    z = [feed.composition.get(label, 0.0) for label in fluid.labels]
    cp = ideal_gas_heat_capacity(fluid.ideal_gas_coefficients(z), _IN_A_COMPRESSOR)
    return FeedFacts(
        state.liquid_fraction,
        is_air,
        temperature=float(state.temperature),
        is_oxidant=shares.get(OXYGEN, 0.0) > 0.1,
        heat_capacity_ratio=float(cp / (cp - R)),
        oxygen_fraction=shares.get(OXYGEN, 0.0),
        hydrogen_fraction=shares.get(HYDROGEN, 0.0),
        is_saturated=bool(is_gas and state.wetness > condensation.NEAR_DEW_POINT),
        condenses_when_compressed=is_gas
        and condensation.condenses_when_compressed(case, fluid, feed),
        impurities=condensation.impurities(case, fluid, balance, feed),
    )


def _separation_facts(case: Case, fluid: Fluid, balance: RoughBalance) -> Iterator[SeparationFacts]:
    leaving = sum(balance.removed, exit_share(case) * balance.remaining)
    masses = np.array([c.molar_mass * (c.label in case.products) for c in fluid.components])
    gas, P = balance.gas, balance.pressure
    for step, removed in zip(case.separations, balance.removed, strict=True):
        P, left = step.pressure.clip(P), np.maximum(step.treated_fraction * gas - removed, 0.0)
        liquids = condensation.product_in_two_liquids(case, fluid, step, removed, P)
        yield SeparationFacts(
            bool(masses @ removed > USEFUL_SHARE * (masses @ leaving)),
            _removes_liquid(step, fluid, removed, balance.pressure),
            _main_components(fluid, removed),
            two_liquids=liquids is not None,
            product_is_aqueous=liquids is not None and liquids[1] > liquids[0],
            leaves_saturated=step.model == "split"
            and condensation.is_saturated(fluid, left, P, step.temperature.low),
            warm_share=condensation.warm_share(case, fluid, step, gas, removed, P),
            flashed=condensation.flashed_when_let_down(fluid, step, removed, P),
        )
        gas = np.maximum(gas - removed, 0.0)


def _let_downs(case: Case, fluid: Fluid, balance: RoughBalance) -> tuple[LetDown, LetDown]:
    """The let-down to delivery pressure of the gas before the separations, and after them."""
    T, P, delivery = balance.temperature, balance.pressure, case.exit_gas.pressure.low
    T = min(T, case.equipment.maximum_expander_temperature)
    first = condensation.let_down(case, fluid, balance.gas, T, P, delivery)
    for step in case.separations:
        T, P = step.temperature.low, step.pressure.clip(P)
    if not case.separations:
        return first, first
    return first, condensation.let_down(case, fluid, balance.remaining, T, P, delivery)


def _removes_liquid(step: Separation, fluid: Fluid, removed: Flows, pressure: float) -> bool:
    if step.model == "flash":
        return True
    pressure = step.pressure.clip(pressure)
    state = flash(fluid, fractions(removed), pressure, "temperature", step.temperature.low)
    return state.liquid_fraction > 0.5


def _main_components(fluid: Fluid, flows: Flows) -> tuple[str, ...]:
    return tuple(fluid.labels[i] for i in np.argsort(-flows) if flows[i] > 0.1 * flows.sum())


def carbon_activity(gas: Mapping[str, float], pressure: float) -> float:
    """The carbon activity at the cold end of the metal-dusting range, where it is highest.

    It is the greater of those by the Boudouard reaction and by CO reduction, both exothermic.
    """
    co, co2, h2, water, oxygen = (
        gas.get(cas, 0.0) for cas in (CARBON_MONOXIDE, CARBON_DIOXIDE, HYDROGEN, WATER, OXYGEN)
    )
    if 2 * oxygen >= co:  # an oxidising gas deposits no carbon
        return 0.0
    T, trace = LOWEST_DUSTING_TEMPERATURE, 1e-9
    # Gibbs energies of reaction with graphite, as straight lines in temperature [J/mol].
    boudouard = math.exp((170700 - 174.5 * T) / (R * T)) * co * co / max(co2, trace)
    reduction = math.exp((135800 - 143.5 * T) / (R * T)) * co * h2 / max(water, trace)
    return max(boudouard, reduction) * pressure / STANDARD_PRESSURE


def _lowest_dry_pressure(case: Case, fluid: Fluid, balance: RoughBalance) -> float | None:
    y = fractions(balance.gas)
    T = min(balance.temperature, case.equipment.maximum_expander_temperature)
    inlet = flash(fluid, y, balance.pressure, "temperature", T, phases="vapour")

    def is_wet(pressure: float) -> bool:
        ideal = flash(fluid, y, pressure, "entropy", inlet.entropy, phases="vapour", near=T)
        drop = case.equipment.expander_efficiency * (inlet.enthalpy - ideal.enthalpy)
        exhaust = flash(fluid, y, pressure, "enthalpy", inlet.enthalpy - drop, phases="vapour")
        return flash(fluid, y, pressure, "temperature", exhaust.temperature).liquid_fraction > 0

    wet, dry = lowest_exhaust_pressure(case), balance.pressure
    if wet >= dry or not is_wet(wet):
        return None
    while dry > 1.005 * wet:
        middle = math.sqrt(wet * dry)
        wet, dry = (middle, dry) if is_wet(middle) else (wet, middle)
    return dry
