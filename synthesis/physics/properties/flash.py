"""Phase equilibrium on floats, by successive substitution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from impact_factors.case import LOWEST_TEMPERATURE
from impact_factors.chemistry.species import WATER
from synthesis.physics.properties.component import ideal_gas_heat_capacity
from synthesis.physics.properties.fluid import Cubic, Fluid, lightest_liquid, phase_state
from synthesis.physics.properties.phases import (
    Flash,
    Given,
    Liquid,
    Phases,
    logarithms,
    normalised,
    relaxation_factor,
    shift_ln_k,
    slack_of,
    step_temperature,
)
from synthesis.physics.properties.stability import boils
from synthesis.physics.properties.three_phases import three_phases

_TINY = 1e-300


def flash(
    fluid: Fluid,
    z: Sequence[float],
    pressure: float,
    given: Given,
    value: float = 0.0,
    *,
    phases: Phases = "any",
    near: float = 400.0,
    start: Flash | None = None,
    tolerance: float = 1e-8,
) -> Flash:
    """The state at a pressure and one more property, or at the dew point.

    `near` is an estimate of the temperature; `start` a flash of a similar stream.
    """
    ln_P = math.log(pressure)
    T = value if given == "temperature" else near
    if phases == "vapour" or (phases == "liquid" and len(fluid.liquids) == 1):
        return _one_phase(fluid, z, ln_P, given, value, T, phases == "liquid", tolerance)
    if start is not None and start.liquids[0].ln_k:
        T = value if given == "temperature" else start.temperature
        ln_k = [shift_ln_k(fluid, one.ln_k, start.temperature, T) for one in start.liquids]
    else:
        ln_k = _first_estimates(fluid, z, T, ln_P)
    phases = "dry" if given == "dew" else phases
    if len(ln_k) == 2:
        found = three_phases(fluid, z, ln_P, given, value, T, ln_k, phases, tolerance)
    else:
        found = _two_phases(fluid, z, ln_P, given, value, T, ln_k[0], phases == "dry", tolerance)
    if phases != "any" or not _may_be_dense(fluid, z, pressure, found):
        return found
    return _dense_phase(fluid, z, pressure, given, value, T, tolerance) or found


def dew_point(fluid: Fluid, z: Sequence[float], pressure: float) -> float | None:
    """The dew-point temperature; None if nothing condenses within the range of the data."""
    near = max(c.critical_temperature for c in fluid.components) * 0.7
    found = flash(fluid, z, pressure, "dew", near=max(near, LOWEST_TEMPERATURE), tolerance=1e-6)
    return found.temperature if found.converged and abs(found.liquid_slack) < 1e-4 else None


def lacks_root(fluid: Fluid, state: Flash, pressure: float) -> bool:
    """Whether a phase's density is no root of the equation of state, as near a critical point."""
    floor = lightest_liquid(state.vapour_packing)
    if any(liquid.share > 0 and liquid.packing <= floor for liquid in state.liquids):
        return True
    T, ln_P = state.temperature, math.log(pressure) - state.vapour_slack
    vapour = fluid.phase(T, ln_P, state.vapour, state.vapour_packing, fugacities=False)
    return abs(vapour.residual) > 1e-4


def _first_estimates(fluid: Fluid, z: Sequence[float], T: float, ln_P: float) -> list[list[float]]:
    """Wilson's K values, raised for what hardly dissolves in each liquid."""
    ln_k, polar = fluid.wilson(T, ln_P), fluid.interactions.polar
    foreign = [kind.foreign for kind in fluid.liquids]
    water = [i for i, c in enumerate(fluid.components) if c.cas == WATER and c.label in polar]
    if len(foreign) == 1 and any(z[i] > 0.02 * math.exp(ln_k[i]) for i in water):
        foreign = [tuple(i for i, label in enumerate(fluid.labels) if label not in polar)]
    return [[max(k, 0.0) + 5 if i in out else k for i, k in enumerate(ln_k)] for out in foreign]


def _may_be_dense(fluid: Fluid, z: Sequence[float], pressure: float, state: Flash) -> bool:
    """Whether to retry the flash as one dense phase.

    For a liquid near its critical temperature and far above its bubble pressure, the equations of
    the absent vapour have no solution.
    """
    Tc, Pc = fluid.pseudocritical_point(z)
    if pressure < 0.9 * Pc or not isinstance(fluid, Cubic):
        return False
    is_supercritical = max(z) > 0.9 and pressure > Pc and state.temperature > 0.9 * Tc
    if is_supercritical and state.liquid_fraction == 1:
        return True
    return not state.converged or lacks_root(fluid, state, pressure)


def _dense_phase(
    fluid: Fluid,
    z: Sequence[float],
    pressure: float,
    given: Given,
    value: float,
    T: float,
    tolerance: float,
) -> Flash | None:
    """The stream with a dense phase counted as its vapour; None if that phase is unstable."""
    ln_P = math.log(pressure)
    T = _one_phase(fluid, z, ln_P, given, value, T, False, tolerance).temperature
    state = flash(fluid, z, pressure, "temperature", T, phases="dry", tolerance=tolerance)
    if not state.converged or lacks_root(fluid, state, pressure):
        return None
    if state.liquid_slack < 0:  # a liquid forms, as water does from dense CO2
        ln_k = [liquid.ln_k for liquid in state.liquids]
        if len(ln_k) == 2:
            state = three_phases(fluid, z, ln_P, given, value, T, ln_k, "any", tolerance)
        else:
            state = _two_phases(fluid, z, ln_P, given, value, T, ln_k[0], False, tolerance)
        if not state.converged or lacks_root(fluid, state, pressure):
            return None
    return None if boils(fluid, state.temperature, ln_P, state.vapour) else state


def _one_phase(
    fluid: Fluid,
    z: Sequence[float],
    ln_P: float,
    given: Given,
    value: float,
    T: float,
    liquid: bool,
    tolerance: float,
) -> Flash:
    coefficients, ln_z = fluid.ideal_gas_coefficients(z), logarithms(z)
    squeeze = 0.0 if liquid else None
    previous: tuple[float, float] | None = None
    rise, low, high = 0.0, 0.0, math.inf
    for _ in range(40):
        T = step_temperature(T, rise)
        packing = fluid.packing(T, ln_P, z, squeeze)
        phase = fluid.phase(T, ln_P, z, packing, squeeze, fugacities=False)
        h, s = phase_state(coefficients, T, z, ln_z, phase)
        if given == "temperature":
            break
        cp = ideal_gas_heat_capacity(coefficients, T)
        departure = phase.enthalpy_departure
        if previous is None or previous[0] == T:
            cp += max(-(0.55 if liquid else 2.0) * departure / T, 0.0)
        else:
            cp += max((departure - previous[1]) / (T - previous[0]), 0.0)
        previous = T, departure
        rise = (value - h) / cp if given == "enthalpy" else T * math.expm1(min((value - s) / cp, 1))
        if abs(rise) < tolerance * T:
            break
        # Bisect within a bracket: cp peaks near a critical point, where Newton steps would cycle.
        low, high = (T, high) if rise > 0 else (low, T)
        if low and high < math.inf and not low < T + rise < high:
            rise = (low + high) / 2 - T
    converged = abs(rise) < tolerance * T
    x = list(z)
    same = Liquid(float(liquid), float(not liquid), x, packing, [])
    return Flash(T, h, s, x, float(liquid), packing, (same,), converged)


def _two_phases(
    fluid: Fluid,
    z: Sequence[float],
    ln_P: float,
    given: Given,
    value: float,
    T: float,
    ln_k: list[float],
    dry: bool,
    tolerance: float,
) -> Flash:
    coefficients = fluid.ideal_gas_coefficients(z)
    # The energy balance, linearised: the temperature rises by `rise + per_liquid * l`.
    rise = per_liquid = fraction = 0.0
    relaxation = damping = 1.0  # of the K values, and of the temperature
    last_change, last_steps, converged = math.inf, ln_k, False
    for iteration in range(300):
        split = _Split(fluid, z, ln_k, T, rise, per_liquid)
        fraction, liquid_slack, vapour_slack = split.solve(dry, fraction)
        moved = abs(split.temperature(fraction) / T - 1)
        T, ln_k = split.temperature(fraction), split.ln_k(fraction)
        if given == "dew":
            dew = step_temperature(T, 1 / max(1 / T + liquid_slack / max(fluid.slopes), 1e-4) - T)
            liquid_slack -= max(fluid.slopes) * (1 / dew - 1 / T)
            moved, ln_k, T = abs(dew / T - 1), shift_ln_k(fluid, ln_k, T, dew), dew
        k = [
            math.exp(min(max(k_i + vapour_slack - w * liquid_slack, -200.0), 200.0))
            for k_i, w in zip(ln_k, fluid.liquids[0].weights, strict=True)
        ]
        x = normalised([z_i / (fraction + (1 - fraction) * k_i) for z_i, k_i in zip(z, k)])  # noqa: B905
        y = normalised([k_i * x_i for k_i, x_i in zip(k, x, strict=True)])
        vapour_packing, vapour = fluid.solve_phase(T, ln_P - vapour_slack, y)
        floor = lightest_liquid(vapour_packing)
        liquid_packing, liquid = fluid.solve_phase(T, ln_P, x, liquid_slack, floor)
        steps = [
            f_L - f_V - vapour_slack - old
            for f_L, f_V, old in zip(liquid.ln_fugacities, vapour.ln_fugacities, ln_k, strict=True)
        ]
        # Far from the dew point, the absent liquid needs only a loose tolerance.
        slackness = min(tolerance / 0.02, 1.0) if liquid_slack > 1 and given != "dew" else 1.0
        change = max(moved, slackness * max(map(abs, steps)))
        if iteration > 5 and change > last_change:
            damping = max(0.7 * damping, 0.2)
        if iteration > 1:
            relaxation = relaxation_factor(relaxation, steps, last_steps, iteration)
        last_change, last_steps = change, steps
        ln_k = [old + relaxation * step for old, step in zip(ln_k, steps, strict=True)]
        if given in ("temperature", "dew") and change > tolerance and iteration < 299:
            continue
        h_V, s_V = phase_state(coefficients, T, y, logarithms(y), vapour)
        h_L, s_L = phase_state(coefficients, T, x, logarithms(x), liquid)
        # Both phases use the whole stream's ideal-gas coefficients, which is exact for their sum.
        h, s = h_V + fraction * (h_L - h_V), s_V + fraction * (s_L - s_V)
        shortfall = 0.0
        if given in ("enthalpy", "entropy"):
            cp = ideal_gas_heat_capacity(coefficients, T)
            cp += max(-2.0 * (1 - fraction) * vapour.enthalpy_departure / T, 0.0)
            cp += max(-0.55 * fraction * liquid.enthalpy_departure / T, 0.0)
            shortfall = (value - h if given == "enthalpy" else T * (value - s)) / cp
            per_liquid = max(vapour.enthalpy_departure - liquid.enthalpy_departure, 500.0) / cp
            rise = damping * shortfall - per_liquid * fraction
        if change <= tolerance and abs(shortfall) <= tolerance * T:
            converged = True
            break
    found = Liquid(fraction, liquid_slack, x, liquid_packing, ln_k)
    return Flash(T, h, s, y, vapour_slack, vapour_packing, (found,), converged)


@dataclass
class _Split:
    """The phase split at given K values, which follow the temperature as liquid forms."""

    fluid: Fluid
    z: Sequence[float]
    reference: list[float]
    T: float
    rise: float
    per_liquid: float

    def temperature(self, fraction: float) -> float:
        return step_temperature(self.T, self.rise + self.per_liquid * fraction)

    def ln_k(self, fraction: float) -> list[float]:
        T = self.temperature(fraction)
        return self.reference if T == self.T else shift_ln_k(self.fluid, self.reference, self.T, T)

    def solve(self, dry: bool, estimate: float) -> tuple[float, float, float]:
        """The liquid fraction and the slacks of the liquid and the vapour."""
        incipient = [z * math.exp(min(-k, 200.0)) for z, k in zip(self.z, self.ln_k(0.0))]  # noqa: B905
        if dry or sum(incipient) <= 1:
            return 0.0, slack_of(incipient, self.fluid.liquids[0].weights), 0.0
        bubbles = sum(z * math.exp(min(k, 200.0)) for z, k in zip(self.z, self.ln_k(1.0)))  # noqa: B905
        if bubbles <= 1:
            return 1.0, 0.0, -math.log(max(bubbles, _TINY))
        return self._rachford_rice(estimate), 0.0, 0.0

    def _rachford_rice(self, estimate: float) -> float:
        low, high = 0.0, 1.0
        fraction = estimate if 0 < estimate < 1 else 0.1
        for _ in range(100):
            T = self.temperature(fraction)
            warming = self.per_liquid / (T * T)
            excess = slope = 0.0
            for z, ln_k, B in zip(self.z, self.ln_k(fraction), self.fluid.slopes, strict=True):
                k = math.exp(min(ln_k, 200.0))
                share = 1 / (fraction + (1 - fraction) * k)
                term = (k - 1) * share
                excess += z * term
                slope += z * (term * term + k * share * share * B * warming)
            low, high = (low, fraction) if excess > 0 else (fraction, high)
            step = excess / slope if slope > 0 else math.inf
            if abs(step) < 1e-7 * min(fraction, 1 - fraction) or high - low < 1e-15:
                return min(max(fraction - step, low), high)
            fraction = fraction - step if low < fraction - step < high else 0.5 * (low + high)
        return fraction
