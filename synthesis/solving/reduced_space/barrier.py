"""A primal-dual interior-point method with a filter line search.

    minimise f(w)  subject to  c(w) = 0,  low <= w <= high

It follows Wächter and Biegler, On the implementation of an interior-point filter line-search
algorithm for large-scale nonlinear programming, and uses their symbols and constants. The watchdog
and the restoration phase are simpler than Ipopt's, so a hard problem is left to Ipopt.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from synthesis.model.deadline import check_deadline
from synthesis.solving.ipopt.standard_form import ACCEPTABLE, OUT_OF_ITERATIONS, SOLVED
from synthesis.solving.reduced_space.bounds import (
    Bounds,
    by_variable,
    errors,
    gaps_at,
    longest_step,
    next_multipliers,
)
from synthesis.solving.reduced_space.newton import NewtonSystem, NumericalFailure

STALLED, NOT_A_NUMBER = "Restoration_Failed", "Invalid_Number_Detected"

_KAPPA_MU, _THETA_MU, _TAU_MIN = 0.2, 1.5, 0.99
_GAMMA_THETA, _GAMMA_PHI, _ETA_PHI, _S_THETA, _S_PHI = 1e-5, 1e-8, 1e-8, 1.1, 2.3
_KAPPA_SOC, _MOST_CORRECTIONS = 0.99, 4
_LARGEST_ESTIMATE = 1e3  # of a multiplier
_SHORTEST_STEP, _TINY = 1e-7, 1e-9
_WATCHDOG = 4  # after so many shortened steps, a full one is taken if it is not far off

# The objective and the residuals c at a point.
Evaluate = Callable[[np.ndarray], tuple[float, np.ndarray]]


class TrialPoint(NamedTuple):
    w: np.ndarray
    f: float
    c: np.ndarray
    gaps: np.ndarray
    theta: float  # the infeasibility
    barrier: float  # without its factor mu


class _Direction(NamedTuple):
    dw: np.ndarray
    dy: np.ndarray


class BarrierMethod:
    """One solve. Afterwards `point`, `y` and `z` hold the last iterate and its multipliers."""

    def __init__(
        self,
        evaluate: Evaluate,
        gradients: Callable[[np.ndarray, np.ndarray], np.ndarray],
        system: NewtonSystem,
        bounds: Bounds,
        options: Mapping[str, Any],
    ) -> None:
        """`gradients` of w and y linearises `system`, as `NewtonSystem.linearise` does."""
        self._evaluate, self._gradients, self._system = evaluate, gradients, system
        self._bounds, self._options = bounds, options
        self._mu: float = options["mu_init"]
        self._filter: list[tuple[float, float]] = []
        self._shortened = 0
        self.iterations = 0

    def run(self, w: np.ndarray, y: np.ndarray | None, z: np.ndarray) -> str:
        """The status at the end. Without `y`, the multipliers of c are estimated."""
        self.point, self.z = self._trial(w), z
        self.y = np.zeros(len(self.point.c)) if y is None else y
        if not math.isfinite(self.point.f + self.point.theta):
            return NOT_A_NUMBER
        self._theta_max = self._options["theta_max_fact"] * max(1.0, self.point.theta)
        self._theta_min = 1e-4 * max(1.0, self.point.theta)
        try:
            if y is None:
                self._estimate_multipliers()
            return self._iterate()
        except NumericalFailure:
            return NOT_A_NUMBER

    def _iterate(self) -> str:
        options, bounds, acceptable = self._options, self._bounds, 0
        while True:
            check_deadline()
            point = self.point
            of_goal, of_rows = self._gradients(point.w, self.y)
            primal, dual, least, most = errors(
                bounds, of_goal + of_rows, point.c, self.y, self.z, point.gaps
            )
            if (error := max(primal, dual, most)) <= options["tol"]:
                return SOLVED
            is_close = error <= options["acceptable_tol"]
            is_close &= primal <= options["acceptable_constr_viol_tol"]
            acceptable = acceptable + 1 if is_close else 0
            if acceptable >= options["acceptable_iter"]:
                return ACCEPTABLE
            if self.iterations >= options["max_iter"]:
                return OUT_OF_ITERATIONS
            self._lower_mu(max(primal, dual), least, most)

            of_barrier = of_goal - self._by_variable(self._mu * bounds.signs / point.gaps)
            self._system.factorise(self._by_variable(self.z / point.gaps))
            self.iterations += 1
            if not self._search_line(of_barrier, of_barrier + of_rows):
                if acceptable:
                    return ACCEPTABLE
                if not self._restore():
                    return STALLED

    def _trial(self, w: np.ndarray) -> TrialPoint:
        (f, c), (gaps, barrier) = self._evaluate(w), gaps_at(self._bounds, w)
        return TrialPoint(w, f, c, gaps, float(np.add.reduce(np.abs(c))), barrier)

    def _by_variable(self, values: np.ndarray) -> np.ndarray:
        return by_variable(self._bounds, values, len(self.point.w))

    def _lower_mu(self, infeasibility: float, least: float, most: float) -> None:
        """While the barrier problem is solved well enough, given its complementarity products."""
        kappa = self._options["barrier_tol_factor"]
        smallest, mu = self._options["tol"] / (kappa + 1), self._mu
        while mu > smallest and max(infeasibility, most - mu, mu - least) <= kappa * mu:
            mu = self._mu = max(smallest, min(_KAPPA_MU * mu, mu**_THETA_MU))
            self._filter = []

    def _estimate_multipliers(self) -> None:
        """By least squares on the gradient of the Lagrangian."""
        bounds, none = self._bounds, np.zeros(len(self.y))
        gradient = self._gradients(self.point.w, none)[0] - self._by_variable(bounds.signs * self.z)
        self._system.factorise(np.ones(len(gradient)), has_curvature=False)
        y = self._system.step(gradient, none)[1]
        self.y = y if np.abs(y).max(initial=0.0) < _LARGEST_ESTIMATE else none

    @property
    def _tau(self) -> float:
        return max(_TAU_MIN, 1 - self._mu)

    def _longest_step(self, dw: np.ndarray) -> float:
        return longest_step(self._bounds, self.point.gaps, dw, self._tau)

    def _search_line(self, of_barrier: np.ndarray, gradient: np.ndarray) -> bool:
        """Move to the first acceptable point along the Newton step; False if there is none."""
        point, direction = self.point, _Direction(*self._system.step(gradient, self.point.c))
        slope, alpha = float(of_barrier @ direction.dw), self._longest_step(direction.dw)
        is_tiny, is_first = direction.dw @ direction.dw < _TINY**2, True
        while alpha > _SHORTEST_STEP:
            trial, taken = self._trial(point.w + alpha * direction.dw), (alpha, direction)
            is_accepted = self._accepts(trial, alpha, slope, is_tiny, is_first)
            if not is_accepted and is_first and point.theta <= trial.theta < math.inf:
                residuals, before = point.c, math.inf
                for _ in range(_MOST_CORRECTIONS):  # second-order corrections
                    residuals, before = taken[0] * residuals + trial.c, trial.theta
                    corrected = _Direction(*self._system.step(gradient, residuals))
                    taken = self._longest_step(corrected.dw), corrected
                    trial = self._trial(point.w + taken[0] * corrected.dw)
                    is_accepted = self._accepts(trial, alpha, slope, is_tiny, is_first)
                    if is_accepted or not trial.theta < _KAPPA_SOC * before:
                        break
            if is_accepted:
                self._shortened = 0 if is_first else self._shortened + 1
                self._move(trial, *taken)
                return True
            alpha, is_first = alpha / 2, False
        return False

    def _accepts(
        self, trial: TrialPoint, alpha: float, slope: float, is_tiny: bool, is_first: bool
    ) -> bool:
        """The filter's test. An accepted step that only gains feasibility enters the filter."""
        theta, phi = self.point.theta, self.point.f + self._mu * self.point.barrier
        new_phi = trial.f + self._mu * trial.barrier
        if not math.isfinite(new_phi + trial.theta) or trial.theta > self._theta_max:
            return False
        gain = phi - new_phi + 1e-14 * max(1.0, abs(phi))  # with room for rounding
        if is_tiny or (trial.theta < _TINY and abs(gain) < _TINY / 100):
            return True
        seeks_descent = slope < 0 and alpha * min(-slope, 1e100) ** _S_PHI > theta**_S_THETA
        descends = seeks_descent and gain >= -_ETA_PHI * alpha * slope
        if is_first and self._shortened >= _WATCHDOG and trial.theta < max(100 * theta, 1e-2):
            self._filter = []
        elif seeks_descent and theta <= self._theta_min:
            if not descends:
                return False
        elif trial.theta > (1 - _GAMMA_THETA) * theta and gain < _GAMMA_PHI * theta:
            return False
        if any(trial.theta >= t and phi - gain >= p for t, p in self._filter):
            return False
        if not descends:
            self._filter.append(((1 - _GAMMA_THETA) * theta, phi - _GAMMA_PHI * theta))
        return True

    def _move(self, trial: TrialPoint, alpha: float, direction: _Direction) -> None:
        self.z = next_multipliers(
            self._bounds, self.z, self.point.gaps, direction.dw, trial.gaps, self._mu, self._tau
        )
        self.point, self.y = trial, self.y + alpha * direction.dy

    def _restore(self) -> bool:
        """Halve the infeasibility by damped Gauss-Newton steps that keep off the bounds."""
        wanted = self.point.theta / 2
        while self.point.theta > wanted:
            check_deadline()
            point, self.iterations = self.point, self.iterations + 1
            if point.theta < _TINY / 10 or self.iterations > self._options["max_iter"]:
                return False
            self._gradients(point.w, np.zeros(len(self.y)))
            self._system.factorise(1 + 1e-2 * self._by_variable(point.gaps**-2), False)
            dw = self._system.step(np.zeros(len(point.w)), point.c)[0]
            alpha = self._longest_step(dw)
            while (
                not (trial := self._trial(point.w + alpha * dw)).theta
                < (1 - 1e-2 * alpha) * point.theta
            ):
                if not (alpha := alpha / 2) > _SHORTEST_STEP:
                    return False
            self.point = trial
        self.z, self._filter = self._mu / self.point.gaps, []
        self._estimate_multipliers()
        return wanted > 0
