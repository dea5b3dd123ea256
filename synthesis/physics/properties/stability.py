"""Tangent-plane stability tests of a flash, and the rigorous vapour-liquid-liquid split."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from synthesis.physics.properties.fluid import LIGHTEST_LIQUID, Cubic, Fluid, Phase, phase_state
from synthesis.physics.properties.phases import Flash
from synthesis.physics.properties.three_phases import phase_shares


class ThreePhases(NamedTuple):
    shares: list[float]  # of the vapour and of the two liquids
    compositions: list[list[float]]
    enthalpy: float


def hides_a_liquid(fluid: Fluid, state: Flash, pressure: float) -> bool:
    """Whether a gas that a flash calls dry would form another liquid than those it tried."""
    if not isinstance(fluid, Cubic) or state.liquid_fraction > 0 or not state.liquids[0].ln_k:
        return False
    return (
        _other_liquid(fluid, state.temperature, math.log(pressure), state.vapour, False) is not None
    )


def boils(fluid: Fluid, T: float, ln_P: float, dense: Sequence[float]) -> bool:
    """Whether a lighter phase would form from a dense one."""
    x = np.maximum(dense, 1e-200)
    plane = np.log(x) + _phase(fluid, T, ln_P, x, False).ln_fugacities
    trial = x * np.exp(fluid.wilson(T, ln_P))
    return _descend(fluid, T, ln_P, x, plane, trial / trial.sum(), False)[1] < -1e-5


def splits(fluid: Fluid, T: float, pressure: float) -> bool:
    """Whether a binary liquid has a miscibility gap."""
    grid, ln_P = (1 / (1 + np.exp(-np.linspace(-5, 5, 31)))).tolist(), math.log(pressure)
    ln_f = [
        math.log(x) + fluid.solve_phase(T, ln_P, [x, 1 - x], 0.0)[1].ln_fugacities[0] for x in grid
    ]
    return bool(np.diff(ln_f).min() < 0)


def with_second_liquid(
    fluid: Fluid, z: Sequence[float], state: Flash, pressure: float
) -> ThreePhases | None:
    """The three-phase split at the same T, with no penalty; None if one liquid is stable."""
    if not isinstance(fluid, Cubic) or state.liquid_fraction < 1e-4 or len(z) < 2:
        return None
    T, ln_P, feed = state.temperature, math.log(pressure), np.array(z)
    liquids = [np.array(liquid.x) for liquid in state.liquids if liquid.share > 0]
    if len(liquids) == 1:
        second = _other_liquid(fluid, T, ln_P, state.liquid, True)
        if second is None:
            return None
        liquids.append(second)
    phases, shares = [np.array(state.vapour), *liquids], np.array([0.4, 0.3, 0.3])
    for iteration in range(150):
        found = [
            _phase(fluid, T, ln_P - state.vapour_slack * (index == 0), x, index > 0)
            for index, x in enumerate(phases)
        ]
        ln_f = np.array([phase.ln_fugacities for phase in found])
        ln_f[0] += state.vapour_slack
        affinities = np.exp(np.clip(ln_P - ln_f, -150.0, 150.0))
        shares = phase_shares(feed, affinities, shares)
        before, amounts = np.array(phases), affinities * feed / (shares @ affinities)
        step = amounts / amounts.sum(axis=1, keepdims=True) - before
        phases = list(before + (step if iteration < 10 else step / 2))
        if np.abs(step).max() < 1e-7:
            break
    enthalpy = sum(
        share * phase_state(fluid.ideal_gas_coefficients(x.tolist()), T, [], [], phase)[0]
        for share, x, phase in zip(shares, phases, found, strict=True)
    )
    return ThreePhases(shares.tolist(), [x.tolist() for x in phases], float(enthalpy))


def _phase(fluid: Fluid, T: float, ln_P: float, x: np.ndarray, liquid: bool) -> Phase:
    return fluid.solve_phase(T, ln_P, x.tolist(), 0.0 if liquid else None)[1]


def _other_liquid(
    fluid: Fluid, T: float, ln_P: float, phase: list[float], is_liquid: bool
) -> np.ndarray | None:
    """Michelsen's tangent-plane test, from each component that can be a liquid here."""
    x = np.maximum(phase, 1e-200)
    plane = np.log(x) + _phase(fluid, T, ln_P, x, is_liquid).ln_fugacities
    for index, component in enumerate(fluid.components):
        if component.critical_temperature < T:
            continue
        start = 0.999 * np.eye(len(x))[index] + 0.001 * x
        trial, distance = _descend(fluid, T, ln_P, x, plane, start, True)
        dense = fluid.packing(T, ln_P, trial.tolist(), 0.0) > LIGHTEST_LIQUID
        if dense and distance < -0.01 and np.abs(trial - x).max() > 0.01:
            return trial
    return None


def _descend(
    fluid: Fluid,
    T: float,
    ln_P: float,
    x: np.ndarray,
    plane: np.ndarray,
    trial: np.ndarray,
    liquid: bool,
) -> tuple[np.ndarray, float]:
    """A trial phase near the lowest distance from the tangent plane, and that distance.

    Full steps oscillate where two components attract each other, so a step that reverses is halved.
    """
    last = np.zeros(len(x))
    for _ in range(60):
        ln_amounts = plane - _phase(fluid, T, ln_P, trial, liquid).ln_fugacities
        distance = float(trial @ (np.log(trial + 1e-300) - ln_amounts))
        amounts = np.exp(ln_amounts - ln_amounts.max())
        step = amounts / amounts.sum() - trial
        if np.abs(step).max() < 1e-5 or np.abs(trial - x).max() < 1e-3:
            break
        last = step / 2 if step @ last < 0 else step
        trial = trial + last
    return trial, distance
