"""A quick material balance of the plain plant, at conditions that favour its product.

It serves the rules and the first estimate, and is good to a few per cent at best: there are no
pressure drops, and nothing is optimised.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from impact_factors.case import (
    HIGHEST_TEMPERATURE,
    LOWEST_TEMPERATURE,
    Case,
    PressureDrop,
    StatedFeed,
    StatedReactor,
)
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting
from impact_factors.quantities import celsius
from synthesis.physics.kinetics.integration import integrate
from synthesis.physics.kinetics.plug_flow import PlugFlow
from synthesis.physics.kinetics.rates import rates_of
from synthesis.physics.kinetics.starting import light_off_temperature, relax_bed
from synthesis.physics.properties.equilibrium import equilibrate
from synthesis.physics.properties.flash import flash
from synthesis.physics.properties.fluid import Fluid
from synthesis.physics.properties.mixture import flash_feed
from synthesis.physics.properties.phases import Flash
from synthesis.units.conversion import stated_extents

Flows = NDArray[np.float64]  # mol/s, in the order of the fluid's components

_TRACE = 1e-12
_CLOSURE = 2e-3  # of the fresh flow
_NUDGE = 1e-5
_ABOVE_BOILING = 0.02  # K


@dataclass(frozen=True)
class RoughBalance:
    fresh: Flows
    inlet: Flows  # of the reactor
    gas: Flows  # the effluent, or the mixed feeds where there is no reactor
    temperature: float
    pressure: float
    removed: tuple[Flows, ...]  # by each separation
    remaining: Flows


def fractions(flows: Flows) -> list[float]:
    padded = flows + _TRACE * max(flows.sum(), _TRACE)
    return (padded / padded.sum()).tolist()


def feed_flows(fluid: Fluid, feed: StatedFeed) -> Flows:
    flow = (feed.flow.low + feed.flow.high) / 2
    return flow * np.array([feed.composition.get(label, 0.0) for label in fluid.labels])


def feed_state(fluid: Fluid, feed: StatedFeed) -> Flash:
    own = fluid.subset(feed.composition)
    z = tuple(feed.composition[label] for label in own.labels)
    return flash_feed(own, z, feed.pressure, feed.temperature, feed.vapour_fraction)


def rough_balance(case: Case, fluid: Fluid) -> RoughBalance:
    feeds = [feed_flows(fluid, feed) for feed in case.feeds]
    fresh = np.sum(feeds, axis=0)
    weights = [flows.sum() for flows in feeds]
    states: list[Flash] = []
    mistakes: list[Mistake] = []
    for index, feed in enumerate(case.feeds):
        with collecting(mistakes, f"feed.{index}"):
            states.append(feed_state(fluid, feed))
    if mistakes:
        raise InputError(*mistakes)
    mixed = float(np.average([state.temperature for state in states], weights=weights))
    if case.reactor is None:
        pressure = min(feed.pressure for feed in case.feeds)
        state = states[0]
        if len(feeds) > 1:
            enthalpy = float(np.average([state.enthalpy for state in states], weights=weights))
            state = flash(fluid, fractions(fresh), pressure, "enthalpy", enthalpy, near=mixed)
        # A pure fluid boils at one temperature, at which a later flash might find no gas.
        mixed = state.temperature + _ABOVE_BOILING * (0 < state.liquid_fraction < 1)
        return RoughBalance(
            fresh, fresh, fresh, mixed, pressure, *_separate(case, fluid, fresh, pressure, {})
        )
    reactor, pressure = case.reactor, case.reactor.pressure.high
    inlet_temperature = reactor.inlet_temperature.min or reactor.inlet_temperature.clip(mixed)
    temperature, flashes = inlet_temperature, dict[int, Flash]()

    def one_pass(inlet: Flows) -> RoughBalance:
        nonlocal temperature
        gas, temperature = _react(reactor, fluid, inlet, inlet_temperature, temperature)
        return RoughBalance(
            fresh,
            inlet,
            gas,
            temperature,
            pressure,
            *_separate(case, fluid, gas, pressure, flashes),
        )

    first = one_pass(_adjust_to_limits(case, fluid, fresh))
    return _close_loop(case, fluid, first, one_pass) if case.recycle else first


def exit_share(case: Case) -> float:
    """The purge fraction of the gas after the separations; one with no recycle."""
    if case.recycle is None:
        return 1.0
    return math.sqrt(case.recycle.purge_fraction.low * case.recycle.purge_fraction.high)


def _close_loop(
    case: Case, fluid: Fluid, first: RoughBalance, one_pass: Callable[[Flows], RoughBalance]
) -> RoughBalance:
    """Converge the recycle by accelerated successive substitution.

    That fails on a loop at equilibrium. Newton's method then takes over, by continuation to ever
    smaller purge fractions, and the last converged balance is kept.
    """
    floor = _TRACE * first.fresh.sum()

    def mixed(found: RoughBalance, purge: float) -> Flows:
        return _adjust_to_limits(case, fluid, found.fresh + (1 - purge) * found.remaining)

    def substitute(found: RoughBalance, purge: float) -> Flows:
        steady = _adjust_to_limits(case, fluid, _steady_inlet(found, purge))
        return np.sqrt((found.inlet + floor) * (steady + floor))

    def newton(found: RoughBalance, purge: float) -> Flows:
        inlet = found.inlet + floor
        nudged = [one_pass(inlet * row) for row in np.exp(_NUDGE * np.eye(len(inlet)))]
        errors = np.log([(mixed(b, purge) + floor) / (b.inlet + floor) for b in [found, *nudged]])
        step = np.linalg.lstsq((errors[1:] - errors[0]).T / _NUDGE, -errors[0], rcond=None)[0]
        return inlet * np.exp(step / max(1.0, np.abs(step).max()))

    def iterate(
        found: RoughBalance,
        purge: float,
        improve: Callable[[RoughBalance, float], Flows],
        passes: int,
    ) -> RoughBalance | None:
        for _ in range(passes):
            if np.abs(mixed(found, purge) - found.inlet).sum() < _CLOSURE * found.fresh.sum():
                return found
            found = one_pass(improve(found, purge))
        return None

    if balance := iterate(first, exit_share(case), substitute, 40):
        return balance
    kept = first
    for purge in np.geomspace(0.5, exit_share(case), 8):
        balance = iterate(one_pass(mixed(kept, purge)), purge, newton, 10)
        if balance is None:
            break
        kept = balance
    return kept


def _steady_inlet(balance: RoughBalance, purge: float) -> Flows:
    """Where the loop would settle if each component kept its present conversion and recovery."""
    returned = (1 - purge) * balance.remaining / (balance.gas + _TRACE)
    surviving = np.minimum(balance.gas / (balance.inlet + _TRACE), 1.0)
    made = np.maximum(balance.gas - balance.inlet, 0.0)
    return (balance.fresh + returned * made) / (1 - returned * surviving)


def _adjust_to_limits(case: Case, fluid: Fluid, inlet: Flows) -> Flows:
    """The reactor's feed, at the mole fractions that the case holds by adjusting a feed flow."""
    adjustable = {
        name for feed in case.feeds if not feed.flow.is_fixed for name in feed.composition
    }
    limits = [
        (fluid.labels.index(name), allowed)
        for limit in case.limits
        for name, allowed in limit.mole_fraction.items()
        if limit.at == "reactor.inlet" and name in adjustable
    ]
    inlet = inlet.copy()
    for index, allowed in limits * 5:
        others = inlet.sum() - inlet[index]
        share = min(allowed.clip(inlet[index] / inlet.sum()), 0.999)
        inlet[index] = others * share / (1 - share) if others > 0 else inlet[index]
    return inlet


def _react(
    reactor: StatedReactor, fluid: Fluid, inlet: Flows, inlet_temperature: float, guess: float
) -> tuple[Flows, float]:
    """The effluent and its temperature: the adiabatic one, within the case's limits."""
    pressure = reactor.pressure.high
    if reactor.bed:
        return _through_beds(reactor, fluid, inlet, inlet_temperature)

    def enthalpy(flows: Flows, T: float) -> float:
        state = flash(fluid, fractions(flows), pressure, "temperature", T, phases="vapour")
        return flows.sum() * state.enthalpy

    def effluent(T: float) -> Flows:
        if reactor.model == "conversion":
            return _convert(reactor, fluid, inlet)
        flows = (np.array(fractions(inlet)) * inlet.sum()).tolist()
        reactions = [reaction.stoichiometry for reaction in reactor.reactions]
        approached = T + reactor.equilibrium_approach
        return np.array(equilibrate(fluid, flows, reactions, approached, pressure))

    supplied = enthalpy(inlet, inlet_temperature)
    low = max(reactor.outlet_temperature.low, 2 * LOWEST_TEMPERATURE)
    high = min(reactor.outlet_temperature.high, HIGHEST_TEMPERATURE)
    T = min(max(guess, low), high)
    slope = 60 * inlet.sum()  # W/K, until two points give a better one
    previous: tuple[float, float] | None = None
    for _ in range(30):
        gas = effluent(T)
        excess = enthalpy(gas, T) - supplied
        low, high = (low, T) if excess > 0 else (T, high)
        if previous:
            slope = max((excess - previous[1]) / (T - previous[0]), 15 * inlet.sum())
        step = min(max(T - excess / slope, low), high) - T
        if abs(step) < 1e-7:
            break
        if previous and T + step == previous[0]:
            step /= 2
        previous, T = (T, excess), T + step
    return gas, T


def _through_beds(
    reactor: StatedReactor, fluid: Fluid, inlet: Flows, coldest: float
) -> tuple[Flows, float]:
    """Integrate all the catalyst that the case allows, from an inlet warm enough for light-off."""
    bed, stoichiometry = reactor.bed, [reaction.stoichiometry for reaction in reactor.reactions]
    assert bed is not None and reactor.kinetics is not None
    hottest = min(reactor.outlet_temperature.high, bed.maximum_temperature or math.inf)
    T = light_off_temperature(bed, reactor.inlet_temperature, reactor.outlet_temperature) or coldest
    coolant = bed.coolant_temperature.clip(T) if reactor.operation == "cooled" else None
    flow = PlugFlow(
        fluid, stoichiometry, rates_of(reactor.reactions, reactor.kinetics, bed.bulk_density),
        replace(bed, particle_diameter=None), PressureDrop(), fractions(inlet), float(inlet.sum()),
        reactor.pressure.high,
        min(reactor.maximum_beds * bed.catalyst_mass.high, bed.total_catalyst_mass or math.inf),
        1.0, coolant, bed.activity,
    )  # fmt: skip
    try:
        end = integrate(relax_bed(flow, T), T, 1e-5).places[-1]
    except ArithmeticError as error:
        cause = f"The bed cannot be followed from an inlet at {celsius(T)}: {error}."
        remedy = "Check the signs and units in the rates, and that what they divide by is fed."
        raise InputError(Mistake("reactor.reactions", cause, remedy)) from None
    return inlet.sum() * np.array(flow.amounts(end.extents)), min(end.T, hottest)


def _convert(reactor: StatedReactor, fluid: Fluid, inlet: Flows) -> Flows:
    """The stated conversions, all scaled back where another reactant would run out."""
    change = np.zeros_like(inlet)
    fed = dict(zip(fluid.labels, inlet, strict=True))
    for stoichiometry, extent in stated_extents(fed, reactor.reactions):
        change += extent * np.array([stoichiometry.get(name, 0.0) for name in fluid.labels])
    consumed = change < 0
    share = (inlet[consumed] / -change[consumed]).min(initial=1.0)
    return np.maximum(inlet + share * change, 0.0)


def _separate(
    case: Case, fluid: Fluid, gas: Flows, pressure: float, flashes: dict[int, Flash]
) -> tuple[tuple[Flows, ...], Flows]:
    """`flashes` keeps each step's state, as the initial guess for the next pass."""
    removed = []
    for index, step in enumerate(case.separations):
        pressure = step.pressure.clip(pressure)
        if step.model == "split":
            taken = gas * np.array([step.recovery.get(label, 0.0) for label in fluid.labels])
        else:
            start, T = flashes.get(index), step.temperature.low
            state = flashes[index] = _flash_from(start, fluid, fractions(gas), pressure, T)
            taken = np.minimum(gas.sum() * state.liquid_fraction * np.array(state.liquid), gas)
        removed.append(step.treated_fraction * taken)
        gas = np.maximum(gas - removed[-1], 0.0)
    return tuple(removed), gas


def _flash_from(start: Flash | None, fluid: Fluid, z: list[float], P: float, T: float) -> Flash:
    """Warm-start a flash, but only from a two-phase state, as no other is safe."""
    if start and start.converged and 0 < start.liquid_fraction < 1:
        state = flash(fluid, z, P, "temperature", T, start=start)
        if state.converged:
            return state
    return flash(fluid, z, P, "temperature", T)
