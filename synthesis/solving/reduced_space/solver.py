"""A standard form, solved by the barrier method. Each inequality gets a slack."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from synthesis.solving.ipopt.standard_form import (
    TOLERANCES,
    WARM_PUSH,
    Found,
    Multipliers,
    StandardForm,
)
from synthesis.solving.reduced_space.barrier import BarrierMethod
from synthesis.solving.reduced_space.bounds import bounds_of, by_variable, gaps_at
from synthesis.solving.reduced_space.functions import Functions
from synthesis.solving.reduced_space.newton import NewtonSystem

_LARGEST_GUESS = 10.0  # of a bound's multiplier, where a warm start has a smaller one
_WIDEST_GAP = 1e-2  # by which a warm start keeps an inequality's slack inside its bounds


class ReducedSpaceSolver:
    """Its unknowns are x, the elastic slacks, and then the value of each inequality.

    Raises `UnknownOperation` for a problem that only Ipopt can take.
    """

    def __init__(self, form: StandardForm) -> None:
        self._form, self._functions = form, Functions(form)
        self._ranges = np.flatnonzero(form.lower != form.upper)
        self._rows = np.concatenate([form.slack_rows, self._ranges])
        self._signs = np.append(form.slack_signs, -np.ones(len(self._ranges)))
        self._targets = np.where(form.lower == form.upper, form.lower, 0.0)
        self._system = NewtonSystem(
            self._functions, len(form.low), len(form.lower), self._rows, self._signs
        )

    def rows(self, x: np.ndarray) -> np.ndarray:
        return self._functions.rows(x)[:-1].copy()

    @np.errstate(all="ignore")  # a trial point may lie outside a function's domain
    def solve(
        self,
        x: np.ndarray,
        multipliers: Multipliers | None,
        low: np.ndarray,
        penalty_weight: float,
        options: Mapping[str, Any],
    ) -> Found:
        form, options = self._form, TOLERANCES | dict(options)
        n, elastic = len(x), slice(len(x), len(x) + len(form.slack_rows))
        none = np.zeros(len(form.slack_rows))
        low = np.concatenate([low, none, form.lower[self._ranges]])
        high = np.concatenate([form.high, none + np.inf, form.upper[self._ranges]])
        low -= options["bound_relax_factor"] * np.maximum(1, np.abs(low))
        high += options["bound_relax_factor"] * np.maximum(1, np.abs(high))
        bounds = bounds_of(low, high)

        def evaluate(w: np.ndarray) -> tuple[float, np.ndarray]:
            rows = self._functions.rows(w[:n])
            slacks = np.bincount(self._rows, self._signs * w[n:], len(self._targets))
            objective = form.scale * rows[-1] + penalty_weight * np.add.reduce(w[elastic])
            return float(objective), rows[:-1] - self._targets + slacks

        def gradients(w: np.ndarray, y: np.ndarray) -> np.ndarray:
            both = self._system.linearise(w[:n], y, form.scale)
            both[0, elastic] = penalty_weight
            return both

        w = self._first_point(x, multipliers, (low, high), penalty_weight, options)
        y, z = None, np.ones(len(bounds.variables))
        if multipliers:
            y = multipliers.rows
            of_slacks = -self._signs * y[self._rows]
            of_slacks[: len(none)] -= penalty_weight
            given = -bounds.signs * np.append(multipliers.bounds, of_slacks)[bounds.variables]
            central = options["mu_init"] / gaps_at(bounds, w)[0]
            z = np.maximum(given, np.minimum(central, _LARGEST_GUESS))
        self._system.restart()
        method = BarrierMethod(evaluate, gradients, self._system, bounds, options)
        status = method.run(w, y, z)
        w, of_bounds = method.point.w, -by_variable(bounds, bounds.signs * method.z, len(w))
        return Found(
            status,
            method.iterations,
            method.point.f,
            w[:n],
            w[elastic],
            Multipliers(method.y, of_bounds[:n]),
        )

    def _first_point(
        self,
        x: np.ndarray,
        multipliers: Multipliers | None,
        bounds: tuple[np.ndarray, np.ndarray],
        penalty_weight: float,
        options: Mapping[str, Any],
    ) -> np.ndarray:
        """Strictly inside the bounds, and with slacks that meet their rows."""
        form, (low, high), mu = self._form, bounds, options["mu_init"]

        def inside(values: np.ndarray, part: slice, gap: Any) -> np.ndarray:
            gap = np.minimum(gap, (high[part] - low[part]) / 100)
            return np.clip(values, low[part] + gap, high[part] - gap)

        push, gap = options["bound_push"], options["slack_bound_push"]
        if multipliers:  # on the central path, where the multiplier times the gap is mu
            push = np.clip(mu / np.abs(multipliers.bounds), WARM_PUSH, push)
            gap = np.clip(mu / np.abs(multipliers.rows[self._ranges]), WARM_PUSH, _WIDEST_GAP)
        x = inside(x, slice(len(x)), push)
        rows = self.rows(x)
        slacks = form.violations(rows) + mu / penalty_weight
        rows += np.bincount(form.slack_rows, form.slack_signs * slacks, len(rows))
        ranges = inside(rows[self._ranges], slice(len(x) + len(slacks), None), gap)
        return np.concatenate([x, slacks, ranges])
