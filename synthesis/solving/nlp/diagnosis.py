"""Why a layout gave no design, from the point at which the solver stopped."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from impact_factors.case import HIGHEST_TEMPERATURE, LOWEST_TEMPERATURE
from impact_factors.quantities import celsius
from synthesis.model.initialisation.sequential import SequentialPass
from synthesis.physics.properties.flash import dew_point, flash
from synthesis.physics.properties.mixture import Mixture
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT, Solution
from synthesis.solving.nlp.point import StreamState
from synthesis.solving.nlp.subproblem import NlpSubproblem
from synthesis.units.context import Limit

_PSI = 6894.757
_OPPOSING_SHARE = 0.03  # of the penalty weight; a larger shadow price is part of a conflict


class Cause(NamedTuple):
    reason: str
    remedy: str = ""


class LimitConflict(NamedTuple):
    missed: dict[str, str]  # each violated limit in words, and by how much; the worst first
    opposed: list[str]  # limits that are met, but have a large shadow price
    limits: list[tuple[str, Limit]]  # of both sorts, with their units; the violated first
    shortfall: float  # the scaled slacks, summed


def limit_conflict(
    nlp: NlpSubproblem, solution: Solution, scale: float, describe: Callable[[str, Limit], str]
) -> LimitConflict:
    """The limits that make a converged solution infeasible.

    `scale` is the factor on the objective in that solve. `describe` words a unit's limit.
    """
    violated = sorted(solution.violations, key=lambda pair: -pair[1])
    missed: dict[str, str] = {}
    for constraint, slack in violated:
        unit, limit = nlp.limit_of(constraint)
        amount = f"missed by {slack * limit.size:.3g} {limit.unit}".strip()
        missed.setdefault(describe(unit, limit), amount)
    active = [
        nlp.limit_of(constraint)
        for constraint, multiplier in sorted(solution.shadow_prices, key=lambda pair: -abs(pair[1]))
        if abs(multiplier * scale) > _OPPOSING_SHARE * PENALTY_WEIGHT
    ]
    return LimitConflict(
        missed,
        [words for words in dict.fromkeys(describe(*one) for one in active) if words not in missed],
        [*(nlp.limit_of(constraint) for constraint, _ in violated), *active],
        sum(slack for _, slack in violated),
    )


def beyond_range(
    nlp: NlpSubproblem, sequential: SequentialPass, values: np.ndarray
) -> Cause | None:
    """Name the first unit with a temperature at an end of the property model's range."""
    for name in sequential.built:
        positions = nlp.table.indices(nlp.gdp.contexts[name].temperatures)
        temperatures, place = np.exp(values[positions]).tolist(), name.replace("_", " ")
        if max(temperatures, default=0.0) > HIGHEST_TEMPERATURE - 1:
            end, side, remedy = HIGHEST_TEMPERATURE, "above", "Dilute or cool the gas there."
        elif min(temperatures, default=math.inf) < LOWEST_TEMPERATURE + 0.1:
            end, side, remedy = LOWEST_TEMPERATURE, "below", "Warm the gas, or let it down less."
        else:
            continue
        span = f"{LOWEST_TEMPERATURE:g} to {HIGHEST_TEMPERATURE:g} K"
        return Cause(
            f"beyond our models: the {place} would go {side} {celsius(end)}, and the property "
            f"model holds from {span}",
            remedy,
        )
    return None


def inlet_phases(nlp: NlpSubproblem, unit: str, stream: StreamState) -> Cause | None:
    """Describe the phases at the inlet of a unit that needs other ones, with a remedy."""
    network = nlp.network
    if network.components[network.inlets[unit][0]].steam:
        return None
    mixture, P = Mixture.of(network.plant.fluid, stream.flows, None), stream.pressure
    state = mixture.at(P, "enthalpy", stream.enthalpy, stream.temperature).flash
    assert state is not None
    in_psi = bool(re.search(r"\d ?psi", network.superstructure.case.text, re.IGNORECASE))

    def pressure(value: float) -> str:
        return f"{value / 1e5:.4g} bar" + f" ({value / _PSI:.3g} psia)" * in_psi

    T, fluid, liquid = state.temperature, mixture.fluid, state.liquid_fraction
    at = f"At {celsius(T, 1)} and {pressure(P)} its inlet is"
    Tc, Pc = fluid.pseudocritical_point(mixture.z)
    if liquid in (0.0, 1.0) and Pc < P and 0.9 * Tc < T < 1.2 * Tc:
        gas = ", so a drum has no gas and liquid to part" * (network.units[unit].kind == "flash")
        return Cause(f"{at} one dense phase{gas}.", "Lower the pressure there.")
    if liquid == 1:
        bubble = P
        for _ in range(8):
            cold = flash(fluid, mixture.z, bubble, "temperature", T)
            bubble *= math.exp(-0.99 * cold.vapour_slack)
        remedy = "Heat it or let it down first; a liquid needs a pump, not a compressor."
        return Cause(f"{at} liquid: it boils at {pressure(bubble)}.", remedy)
    dew = dew_point(fluid, mixture.z, P)
    condenses = f"its dew point is {celsius(dew, 1)}" if dew else "it has no dew point"
    if liquid == 0:
        return Cause(f"{at} all gas: {condenses}.", "Make it colder, or raise its pressure.")
    remedy = "Put a drum ahead of it, or change its temperature."
    return Cause(f"{at} {100 * liquid:.3g} % liquid: {condenses}.", remedy)
