"""The Jacobian or Hessian of a problem, assembled from those of its blocks."""

from typing import Any

import casadi
import numpy as np

from synthesis.solving.ipopt.template import Derivative


class Sparse:
    """A sparse matrix whose entries are sums of the nonzeros that blocks compute."""

    def __init__(self) -> None:
        self._values: list[Any] = []
        self._entries: list[np.ndarray] = []

    def add(
        self, values: Any, rows: np.ndarray, columns: np.ndarray, width: int, weight: Any = 1
    ) -> None:
        """Columns from `width` on belong to constants, and are dropped."""
        weights = np.where(columns < width, weight, 0)
        self._values.append(values)
        self._entries.append(np.stack([rows.ravel(), columns.ravel(), weights.ravel()]))

    def add_symmetric(self, values: Any, matrix: Derivative, at: np.ndarray, width: int) -> None:
        first, second = at[:, matrix.rows], at[:, matrix.columns]
        # If two inputs alias one variable, both their off-diagonal entries fall on the diagonal.
        twice = (first == second) & (matrix.rows != matrix.columns)
        self.add(values, np.minimum(first, second), np.maximum(first, second), width, 1 + twice)

    def matrix(self, height: int, width: int) -> Any:
        rows, columns, weights = np.hstack(self._entries or [np.zeros((3, 0), int)])
        kept = np.flatnonzero(weights)
        if not len(kept):
            return casadi.MX(height, width)
        cells, cell_of = np.unique(columns[kept] * height + rows[kept], return_inverse=True)
        starts = np.searchsorted(cells // height, np.arange(width + 1))
        pattern = casadi.Sparsity(height, width, starts.tolist(), (cells % height).tolist())
        columns_of_sum = np.append(0, np.cumsum(weights > 0))
        summing = casadi.Sparsity(
            len(cells), len(weights), columns_of_sum.tolist(), cell_of.tolist()
        )
        gather = casadi.DM(summing, weights[kept].astype(float))
        return casadi.MX(pattern, casadi.mtimes(gather, casadi.vertcat(*self._values)))
