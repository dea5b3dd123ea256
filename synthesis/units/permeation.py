"""Counter-current permeation with no sweep, by collocation: the scheme, and its solution on floats.

Along the area, from the closed end where the retentate leaves (x = 0) to the feed's end (x = 1),
each component's flow on the feed side is its retentate's times exp(u), and

    du/dx = K (P / L - p (1 - exp(-u)) / V).

K is its permeance times the area; P and L are the pressure and flow on the feed side, and p and V
those of the permeate. The amount of a component is not in its equation, so a trace is as accurate
as the bulk. The unknown is w = ln(u / x), in polynomials through Radau's points. Every flow is then
positive, and the singular closed end needs no condition of its own.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

_EDGES = (0.0, 0.3, 0.6, 0.85, 1.0)  # of the elements
_RADAU = np.array([(4 - 6**0.5) / 10, (4 + 6**0.5) / 10, 1.0])
NODES = np.concatenate([start + (end - start) * _RADAU for start, end in pairwise(_EDGES)])
COUNT = len(NODES)


def _slopes() -> np.ndarray:
    """x dw/dx at each node, from w in its element and at the end of the one before."""
    slopes, each = np.zeros((COUNT, COUNT)), len(_RADAU)
    for first in range(0, COUNT, each):
        known = slice(max(first - 1, 0), first + each)
        values = np.vander(NODES[known], increasing=True)
        derivative = values * np.arange(len(values)) @ np.linalg.inv(values)
        slopes[first : first + each, known] = derivative[-each:]
    return slopes


SLOPES = _slopes()

_FIRST_SIZE = 0.02
_LONGEST_STEP = 1.0  # in ln of the area
_SHORTEST_STEP = 0.02


class Module(NamedTuple):
    """A membrane's feed and pressures. The arrays list the components that permeate."""

    feed: np.ndarray  # mole fractions; the rest of the feed does not pass
    speeds: np.ndarray  # permeances over the greatest
    pressure_ratio: float  # the permeate's pressure over the feed's
    kept_pressure: float = 1.0  # the retentate's over the feed's


class PermeationProfile(NamedTuple):
    """The solution along a membrane, per mole of feed."""

    ln_size: float  # ln of area times greatest permeance times feed pressure
    w: np.ndarray  # by node and component
    retained: np.ndarray  # the retentate's flows
    permeate: np.ndarray  # V at each node

    @property
    def recoveries(self) -> np.ndarray:
        return -np.expm1(-np.exp(self.w[-1]))

    @property
    def cut(self) -> float:
        return float(self.permeate[-1])


def size_module(
    module: Module, progress: Callable[[PermeationProfile], float]
) -> PermeationProfile:
    """The profile at which `progress`, which grows with the area, is zero.

    It is found by continuation in the area. If that stalls, this is the last profile solved.
    """
    last = _solve_small_module(module, np.log(_FIRST_SIZE))
    for _ in range(8):
        if progress(last) < 0:
            break
        last = _solve_small_module(module, last.ln_size - 2)
    step = _LONGEST_STEP
    for _ in range(60):
        found = _solve(module, last.ln_size + step, last.w + step / 2)
        if found is not None and progress(found) < 0:
            last, step = found, min(1.5 * step, _LONGEST_STEP)
        elif found is not None:
            return _interpolate_size(module, last, found, progress)
        elif (step := step / 3) < _SHORTEST_STEP:
            break
    return last


def _interpolate_size(
    module: Module,
    low: PermeationProfile,
    high: PermeationProfile,
    progress: Callable[[PermeationProfile], float],
) -> PermeationProfile:
    """Regula falsi between two profiles that bracket the zero of `progress`."""
    for _ in range(4):
        share = min(max(progress(low) / (progress(low) - progress(high) or -1.0), 0.0), 1.0)
        ln_size = low.ln_size + share * (high.ln_size - low.ln_size)
        found = _solve(module, ln_size, low.w + share * (high.w - low.w))
        if found is None or abs(progress(found)) < 1e-3:
            return found or low
        low, high = (found, high) if progress(found) < 0 else (low, found)
    return min(low, high, key=lambda profile: abs(progress(profile)))


def _solve_small_module(module: Module, ln_size: float) -> PermeationProfile:
    """The first point of the continuation, guessed from the local permeate of the feed."""
    z, q, ratio = module.feed, module.speeds, module.pressure_ratio
    low, high = -40.0, 0.0  # ln of the flux at which the permeate's fractions sum to one
    for _ in range(30):
        middle = (low + high) / 2
        if (q * z / (np.exp(middle) + q * ratio)).sum() > 1:
            low = middle
        else:
            high = middle
    w = np.tile(ln_size + low + np.log(q / (np.exp(low) + q * ratio)), (COUNT, 1))
    return _solve(module, ln_size, w) or _profile(module, ln_size, w)


def _flows(module: Module, w: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """u, the retentate and V. Leading axes of `w` are kept."""
    u = NODES[:, None] * np.exp(w)
    retained = module.feed * np.exp(-u[..., -1:, :])
    return u, retained, (module.feed * np.exp(u - u[..., -1:, :]) * -np.expm1(-u)).sum(-1)


def _profile(module: Module, ln_size: float, w: np.ndarray) -> PermeationProfile:
    _, retained, permeate = _flows(module, w)
    return PermeationProfile(float(ln_size), w, retained[0], permeate)


def _residuals(module: Module, ln_size: float, w: np.ndarray) -> np.ndarray:
    u, _, permeate = _flows(module, w)
    along = module.kept_pressure + NODES * (1 - module.kept_pressure)
    inward = along / (1 - permeate[..., -1:] + permeate)
    force = inward[..., None] + module.pressure_ratio * np.expm1(-u) / permeate[..., None]
    return 1 + SLOPES @ w - module.speeds * np.exp(ln_size - w) * force


def _solve(module: Module, ln_size: float, w: np.ndarray) -> PermeationProfile | None:
    """Newton's method with a vectorised finite-difference Jacobian; None if it fails."""
    nudges = 1e-7 * np.eye(w.size + 1, w.size, -1).reshape(-1, *w.shape)
    with np.errstate(all="ignore"):
        for _ in range(12):
            found = _residuals(module, ln_size, w + nudges).reshape(w.size + 1, -1)
            if not np.isfinite(found).all():
                return None
            try:
                step = np.linalg.solve((found[1:] - found[0]).T / 1e-7, -found[0])
            except np.linalg.LinAlgError:
                return None
            w = w + step.reshape(w.shape) / max(1.0, np.abs(step).max())
            if np.abs(step).max() < 1e-4:
                return _profile(module, ln_size, w)
    return None
