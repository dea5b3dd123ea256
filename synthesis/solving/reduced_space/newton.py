"""The Newton step of the barrier problem, taken in the null space of the equations.

The unknowns w are the variables x and then the slacks v, each of which is in one row. The hard
rows, which have no slack, are eliminated by LU. The soft ones are condensed into the Hessian. What
remains has the order of the degrees of freedom. If it has a Cholesky factor, the step descends.
"""

from typing import NamedTuple

import numpy as np

from synthesis.solving.reduced_space.compilation import Index, compiled, empty, zeros
from synthesis.solving.reduced_space.elimination import (
    Elimination,
    Factors,
    solve,
    solve_transposed,
)
from synthesis.solving.reduced_space.functions import Functions

_FIRST_SHIFT, _LARGEST_SHIFT = 1e-4, 1e20


class NumericalFailure(ArithmeticError):
    """A derivative is not a number, or no shift makes the reduced Hessian positive definite."""


class Submatrix(NamedTuple):
    """A matrix whose values are among the nonzeros of a derivative, at `sources`."""

    rows: np.ndarray
    columns: np.ndarray
    sources: np.ndarray
    values: np.ndarray


class Slacks(NamedTuple):
    rows: np.ndarray  # for each slack
    signs: np.ndarray
    soft_rows: np.ndarray  # those that have any
    hard_rows: np.ndarray


def _part(kept: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> Submatrix:
    at = np.flatnonzero(kept)
    rows, columns = rows[at].astype(Index), columns[at].astype(Index)
    return Submatrix(rows, columns, at.astype(Index), np.zeros(len(at)))


class NewtonSystem:
    """Call `linearise`, then `factorise`, and then `step` for each right-hand side."""

    def __init__(
        self, functions: Functions, n: int, m: int, slack_rows: np.ndarray, slack_signs: np.ndarray
    ) -> None:
        self._functions, self._n, self._m = functions, n, m
        is_soft = np.zeros(m + 1, dtype=bool)
        is_soft[slack_rows] = True
        soft, hard = np.flatnonzero(is_soft), np.flatnonzero(~is_soft[:m])
        self._slacks = Slacks(
            slack_rows.astype(Index), slack_signs, soft.astype(Index), hard.astype(Index)
        )
        rows, columns = functions.jacobian_rows, functions.jacobian_columns
        is_free, is_goal, in_soft = columns < n, rows == m, is_soft[rows]
        self._of_goal = _part(is_free & is_goal, 0 * rows, columns)
        self._of_soft = _part(is_free & in_soft, rows, columns)
        self._of_hard = _part(is_free & ~in_soft & ~is_goal, rows, columns)
        rows, columns = functions.hessian_rows, functions.hessian_columns
        # The Hessian is this triangle plus its transpose, so its diagonal is halved.
        self._triangle = _part((rows < n) & (columns < n), rows, columns)
        self._halving = np.where(functions.is_diagonal, 0.5, 1.0)
        self._places = np.cumsum(~is_soft)[self._of_hard.rows] - 1  # among the hard rows
        self.restart()

    def restart(self) -> None:
        """Forget earlier solves, so that the next depends on its start alone."""
        height = len(self._slacks.hard_rows)
        self._elimination = Elimination(self._places, self._of_hard.columns, height, self._n)
        self._last_shift = 0.0

    def linearise(self, x: np.ndarray, y: np.ndarray, scale: float) -> np.ndarray:
        """The gradients by w of `scale` times the objective, and of `y` @ the constraints."""
        jacobian, hessian = self._functions.derivatives(x, y, scale)
        gradients = np.zeros((2, self._n + len(self._slacks.rows)))
        total = _read(self._triangle, hessian * self._halving)
        total += _gradient(self._of_goal, jacobian, np.array([scale]), gradients[0])
        total += _gradient(self._of_soft, jacobian, y, gradients[1])
        total += _gradient(self._of_hard, jacobian, y, gradients[1])
        if total - total != 0:
            raise NumericalFailure
        gradients[1, self._n :] = self._slacks.signs * y[self._slacks.rows]
        return gradients

    def factorise(self, diagonal: np.ndarray, has_curvature: bool = True) -> None:
        """With `diagonal` added to the Hessian, and as much more as makes the step descend."""
        if not has_curvature:
            self._triangle.values[:] = 0.0
        self._elimination.factorise(self._of_hard.values)
        basis = self._basis = self._elimination.null_space()
        half, soft = np.empty(basis.shape), np.zeros((self._m, basis.shape[1]))
        _project(self._triangle, self._of_soft, diagonal, basis, half, soft)
        reduced, soft = basis.T @ half, soft[self._slacks.soft_rows]
        reduced = shifted = reduced + reduced.T
        shift, last, metric = 0.0, self._last_shift, None
        while True:
            self._diagonal = diagonal + shift
            # For each soft row, the inverse of how far its slacks yield to a multiplier.
            self._stiffness = _stiffness(self._slacks, self._diagonal, self._m)
            self._factor = shifted + (soft.T * self._stiffness[self._slacks.soft_rows]) @ soft
            if _cholesky(self._factor):
                self._last_shift = shift or last
                return
            # Wächter and Biegler's algorithm IC.
            shift = shift * (8 if last else 100) or max(last / 3, 1e-20 if last else _FIRST_SHIFT)
            if shift > _LARGEST_SHIFT:
                raise NumericalFailure
            metric = basis.T @ basis if metric is None else metric
            shifted = reduced + shift * metric

    def step(self, gradient: np.ndarray, residuals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The changes in w and in the multipliers that cancel both, to first order."""
        return _step(
            self._elimination.factors, self._basis, self._factor,
            self._triangle, self._of_soft, self._slacks, self._diagonal, self._stiffness,
            gradient, residuals,
        )  # fmt: skip


@compiled
def _read(matrix: Submatrix, nonzeros: np.ndarray) -> float:
    """Returns the sum of the values, which shows whether all are finite."""
    _, _, sources, values = matrix
    total = 0.0
    for e in range(len(values)):
        values[e] = nonzeros[sources[e]]
        total += values[e]
    return total


@compiled
def _gradient(matrix: Submatrix, nonzeros: np.ndarray, y: np.ndarray, out: np.ndarray) -> float:
    """As `_read`, and add the gradient of `y` @ its rows to `out`."""
    total = _read(matrix, nonzeros)
    _add_product(matrix.columns, matrix.rows, matrix.values, y, out)
    return total


@compiled
def _add_product(
    rows: np.ndarray, columns: np.ndarray, values: np.ndarray, x: np.ndarray, out: np.ndarray
) -> None:
    for e in range(len(values)):
        out[rows[e]] += values[e] * x[columns[e]]


@compiled
def _project(
    triangle: Submatrix,
    of_soft: Submatrix,
    diagonal: np.ndarray,
    basis: np.ndarray,
    half: np.ndarray,
    soft: np.ndarray,
) -> None:
    """half = (triangle + diagonal / 2) Z, and soft = of_soft Z."""
    for i in range(len(basis)):
        for j in range(basis.shape[1]):
            half[i, j] = 0.5 * diagonal[i] * basis[i, j]
    for matrix, out in ((triangle, half), (of_soft, soft)):
        rows, columns, _, values = matrix
        for e in range(len(values)):
            row, column, value = rows[e], columns[e], values[e]
            for j in range(basis.shape[1]):
                out[row, j] += value * basis[column, j]


@compiled
def _stiffness(slacks: Slacks, diagonal: np.ndarray, m: int) -> np.ndarray:
    stiffness, n = zeros(m), len(diagonal) - len(slacks.rows)
    for k in range(len(slacks.rows)):
        stiffness[slacks.rows[k]] += 1 / diagonal[n + k]
    for k in range(len(slacks.soft_rows)):
        stiffness[slacks.soft_rows[k]] = 1 / stiffness[slacks.soft_rows[k]]
    return stiffness


@compiled
def _cholesky(a: np.ndarray) -> bool:
    """The lower triangle becomes L, with A = L L'. False unless A is positive definite."""
    for i in range(len(a)):
        for j in range(i + 1):
            for k in range(j):
                a[i, j] -= a[i, k] * a[j, k]
            if j < i:
                a[i, j] /= a[j, j]
        if not a[i, i] > 0:
            return False
        a[i, i] **= 0.5
    return True


@compiled
def _descend(basis: np.ndarray, factor: np.ndarray, gradient: np.ndarray, dx: np.ndarray) -> None:
    """dx -= Z (L L')^-1 Z' gradient"""
    n, d = basis.shape
    u = zeros(d)
    for i in range(n):
        for j in range(d):
            u[j] += basis[i, j] * gradient[i]
    for j in range(d):
        for k in range(j):
            u[j] -= factor[j, k] * u[k]
        u[j] /= factor[j, j]
    for j in range(d - 1, -1, -1):
        for k in range(j + 1, d):
            u[j] -= factor[k, j] * u[k]
        u[j] /= factor[j, j]
    for i in range(n):
        total = 0.0
        for j in range(d):
            total += basis[i, j] * u[j]
        dx[i] -= total


@compiled
def _step(
    factors: Factors,
    basis: np.ndarray,
    factor: np.ndarray,
    triangle: Submatrix,
    of_soft: Submatrix,
    slacks: Slacks,
    diagonal: np.ndarray,
    stiffness: np.ndarray,
    gradient: np.ndarray,
    residuals: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    rows, signs, _, hard = slacks
    n, m = len(basis), len(residuals)
    dw, dy, remainder, of_hard = empty(len(gradient)), empty(m), empty(n), empty(len(hard))
    for k in range(len(hard)):
        of_hard[k] = -residuals[hard[k]]
    solve(factors, of_hard, dw)  # a step that meets the hard rows
    for sweep in range(3):  # a descent within them, one iterative refinement, and the multipliers
        for r in range(m):
            dy[r] = residuals[r]
        for k in range(len(rows)):
            dy[rows[k]] -= signs[k] * gradient[n + k] / diagonal[n + k]
        _add_product(of_soft.rows, of_soft.columns, of_soft.values, dw, dy)
        for r in range(m):
            dy[r] *= stiffness[r]
        for i in range(n):
            remainder[i] = gradient[i] + diagonal[i] * dw[i]
        _add_product(triangle.rows, triangle.columns, triangle.values, dw, remainder)
        _add_product(triangle.columns, triangle.rows, triangle.values, dw, remainder)
        _add_product(of_soft.columns, of_soft.rows, of_soft.values, dy, remainder)
        if sweep < 2:
            _descend(basis, factor, remainder, dw)
    solve_transposed(factors, remainder, of_hard)
    for k in range(len(hard)):
        dy[hard[k]] = -of_hard[k]
    for k in range(len(rows)):
        dw[n + k] = -(gradient[n + k] + signs[k] * dy[rows[k]]) / diagonal[n + k]
    return dw, dy
