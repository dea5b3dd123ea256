"""Where a vapour-liquid flash is not the truth: two liquids, or a dense supercritical fluid."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from synthesis.properties.flash import Flash
from synthesis.properties.fluid import LIGHTEST_LIQUID, Cubic, Fluid, Phase, phase_state


class ThreePhases(NamedTuple):
    vapour_flows: list[float]  # per mole of the stream
    enthalpy: float


def is_too_dense(fluid: Fluid, state: Flash, pressure: float) -> bool:
    """Whether a phase that is present lies between the packings of vapour and liquid."""
    T, ln_P = state.temperature, math.log(pressure)
    if state.liquid_fraction > 0 and state.liquid_packing <= LIGHTEST_LIQUID:
        return True
    vapour = fluid.phase(T, ln_P, state.vapour, state.vapour_packing, fugacities=False)
    return state.liquid_fraction < 1 and abs(vapour.residual) > 1e-4


def hides_a_liquid(fluid: Fluid, state: Flash, pressure: float) -> bool:
    """Whether a gas that a flash calls dry would form another liquid than the one it tried."""
    if not isinstance(fluid, Cubic) or state.liquid_fraction > 0 or not state.ln_k:
        return False
    found = _unstable_direction(fluid, state.temperature, math.log(pressure), state.vapour, False)
    return found is not None


def with_second_liquid(
    fluid: Fluid, z: Sequence[float], state: Flash, pressure: float
) -> ThreePhases | None:
    """The stream at the same temperature with two liquids, or None if one is stable."""
    if not isinstance(fluid, Cubic) or state.liquid_fraction < 1e-4 or len(z) < 2:
        return None
    T, ln_P = state.temperature, math.log(pressure)
    second = _unstable_direction(fluid, T, ln_P, state.liquid, True)
    if second is None:
        return None
    phases = [np.array(state.vapour), np.array(state.liquid), second]
    shares = np.array([1 - state.liquid_fraction, *[state.liquid_fraction / 2] * 2])
    for _ in range(150):
        found = [_phase(fluid, T, ln_P, x, index > 0) for index, x in enumerate(phases)]
        inverse = np.exp(ln_P - np.array([phase.ln_fugacities for phase in found]))
        # Each step raises the concave function whose maximum is the split (Michelsen).
        for _ in range(40):
            shares = shares * (inverse @ (z / (shares @ inverse)))
        before, amounts = phases, inverse * z / (shares @ inverse)
        phases = list(amounts / amounts.sum(axis=1, keepdims=True))
        if np.abs(np.subtract(phases, before)).max() < 1e-7:
            break
    enthalpy = sum(
        share * phase_state(fluid.ideal_gas_coefficients(x.tolist()), T, [], [], phase)[0]
        for share, x, phase in zip(shares, phases, found, strict=True)
    )
    return ThreePhases((shares[0] * phases[0]).tolist(), float(enthalpy))


def _phase(fluid: Fluid, T: float, ln_P: float, x: np.ndarray, liquid: bool) -> Phase:
    fractions, squeeze = x.tolist(), 0.0 if liquid else None
    return fluid.phase(T, ln_P, fractions, fluid.packing(T, ln_P, fractions, squeeze), squeeze)


def _unstable_direction(
    fluid: Fluid, T: float, ln_P: float, phase: list[float], is_liquid: bool
) -> np.ndarray | None:
    """Michelsen's tangent-plane test, from each component that can be a liquid here."""
    x = np.maximum(phase, 1e-200)
    plane = np.log(x) + _phase(fluid, T, ln_P, x, is_liquid).ln_fugacities
    for index, component in enumerate(fluid.components):
        if component.critical_temperature < T:
            continue
        trial = 0.999 * np.eye(len(x))[index] + 0.001 * x
        for _ in range(60):
            amounts = np.exp(plane - _phase(fluid, T, ln_P, trial, True).ln_fugacities)
            before, trial = trial, amounts / amounts.sum()
            if np.abs(trial - before).max() < 1e-6 or np.abs(trial - x).max() < 1e-3:
                break
        dense = fluid.packing(T, ln_P, trial.tolist(), 0.0) > LIGHTEST_LIQUID
        if dense and amounts.sum() > 1.01 and np.abs(trial - x).max() > 0.01:
            return trial
    return None
