"""The bounds of the barrier problem, their multipliers z, and the optimality conditions."""

import math
from typing import NamedTuple

import numpy as np

from synthesis.solving.reduced_space.compilation import Index, compiled, empty, zeros

_KAPPA_SIGMA, _S_MAX = 1e10, 100.0


class Bounds(NamedTuple):
    """The finite bounds of w, lower and upper in one list."""

    variables: np.ndarray
    signs: np.ndarray  # 1 for a lower bound, and -1 for an upper
    limits: np.ndarray


def bounds_of(low: np.ndarray, high: np.ndarray) -> Bounds:
    below, above = np.flatnonzero(np.isfinite(low)), np.flatnonzero(np.isfinite(high))
    return Bounds(
        np.concatenate([below, above]).astype(Index),
        np.concatenate([np.ones(len(below)), -np.ones(len(above))]),
        np.concatenate([low[below], high[above]]),
    )


@compiled
def gaps_at(bounds: Bounds, w: np.ndarray) -> tuple[np.ndarray, float]:
    """The distances to the bounds, and minus the sum of their logarithms."""
    variables, signs, limits = bounds
    gaps, barrier, product = empty(len(signs)), 0.0, 1.0
    for k in range(len(signs)):
        gaps[k] = signs[k] * (w[variables[k]] - limits[k])
        product *= gaps[k] if gaps[k] > 0 else math.nan
        if not 1e-100 < product < 1e100:  # a logarithm for each gap would be slow
            barrier, product = barrier - math.log(product), 1.0
    return gaps, barrier - math.log(product)


@compiled
def by_variable(bounds: Bounds, values: np.ndarray, size: int) -> np.ndarray:
    sums = zeros(size)
    for k in range(len(values)):
        sums[bounds.variables[k]] += values[k]
    return sums


@compiled
def errors(
    bounds: Bounds,
    gradient: np.ndarray,
    c: np.ndarray,
    y: np.ndarray,
    z: np.ndarray,
    gaps: np.ndarray,
) -> tuple[float, float, float, float]:
    """The primal and the scaled dual infeasibility, and the least and greatest of z times gap."""
    primal, dual, least, most, size = 0.0, 0.0, math.inf, 0.0, 0.0
    of_bounds = zeros(len(gradient))
    for k in range(len(z)):
        of_bounds[bounds.variables[k]] += bounds.signs[k] * z[k]
        least, most, size = min(least, z[k] * gaps[k]), max(most, z[k] * gaps[k]), size + z[k]
    for r in range(len(c)):
        primal, size = max(primal, abs(c[r])), size + abs(y[r])
    for i in range(len(gradient)):
        dual = max(dual, abs(gradient[i] - of_bounds[i]))
    return primal, dual * _S_MAX / max(_S_MAX, size / (len(y) + len(z) + 1e-300)), least, most


@compiled
def longest_step(bounds: Bounds, gaps: np.ndarray, dw: np.ndarray, tau: float) -> float:
    """The fraction-to-the-boundary rule."""
    steepest = tau
    for k in range(len(gaps)):
        steepest = max(steepest, -bounds.signs[k] * dw[bounds.variables[k]] / gaps[k])
    return tau / steepest


@compiled
def next_multipliers(
    bounds: Bounds,
    z: np.ndarray,
    gaps: np.ndarray,
    dw: np.ndarray,
    new_gaps: np.ndarray,
    mu: float,
    tau: float,
) -> np.ndarray:
    """Their own Newton step, by the same rule, and kept within reach of the central path."""
    new, steepest = empty(len(z)), tau
    for k in range(len(z)):
        new[k] = (mu - z[k] * bounds.signs[k] * dw[bounds.variables[k]]) / gaps[k] - z[k]
        steepest = max(steepest, -new[k] / z[k])
    for k in range(len(z)):
        central, moved = mu / new_gaps[k], z[k] + tau / steepest * new[k]
        new[k] = min(max(moved, central / _KAPPA_SIGMA), central * _KAPPA_SIGMA)
    return new
