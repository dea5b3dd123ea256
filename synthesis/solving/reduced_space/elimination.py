"""Sparse LU factorisation of a wide Jacobian. Its pivots choose the dependent variables.

The variables without a pivot are the degrees of freedom. The pivots are kept from one iteration to
the next while they stay large enough.
"""

from typing import NamedTuple

import numpy as np

from synthesis.solving.reduced_space.compilation import Index, compiled, zeros
from synthesis.solving.reduced_space.pivoting import NONE, ZERO, markowitz

_KEPT = 1e-4  # the least size of an old pivot, against the largest entry of its row
_ROOM = 3  # for fill-in, as a multiple of the nonzeros; doubled whenever it runs out


class Factors(NamedTuple):
    """P J Q = L [U V]. Their entries are listed together, by rows and in the pivots' order."""

    starts: np.ndarray  # of each row that has a pivot
    pivots: np.ndarray  # the entry of each
    columns: np.ndarray
    values: np.ndarray
    row_order: np.ndarray  # the rows and columns of J, those with a pivot first
    column_order: np.ndarray


class Elimination:
    """For Jacobians with these nonzeros. Repeated entries add up.

    An equation that depends on the others is left out, and gets a multiplier of zero.
    """

    factors: Factors

    def __init__(self, rows: np.ndarray, columns: np.ndarray, height: int, width: int) -> None:
        self._rows, self._columns = rows.astype(np.int64), columns.astype(np.int64)
        self._height, self._width = height, width
        self._rank = NONE

    def factorise(self, values: np.ndarray) -> None:
        if self._rank != self._height or not _factorise(self.factors, self._places, values, _KEPT):
            self._choose_pivots(values)
            _factorise(self.factors, self._places, values, 0.0)

    def _choose_pivots(self, values: np.ndarray) -> None:
        room, count = _ROOM * len(values) + 1, NONE
        while count == NONE:
            entries, places = np.empty((room, 4), np.int64), np.empty(len(values), np.int64)
            ranks = np.full(self._height, NONE), np.full(self._width, NONE)
            count = markowitz(self._rows, self._columns, values, entries, places, *ranks)
            room *= 2
        self._rank = int(np.count_nonzero(ranks[0] != NONE))
        for rank in ranks:  # what has no pivot comes last
            rank[rank == NONE] = np.arange(self._rank, len(rank))
        rows, columns = ranks[0][entries[:count, 0]], ranks[1][entries[:count, 1]]
        cells = rows * self._width + columns
        order = np.argsort(cells)
        self._places = _inverse(order)[places]
        steps, cells = np.arange(self._rank + 1), cells[order]
        self.factors = Factors(
            np.searchsorted(cells, steps * self._width).astype(Index),
            np.searchsorted(cells, steps[:-1] * (self._width + 1)).astype(Index),
            columns[order].astype(Index),
            np.empty(count),
            *map(_inverse, ranks),
        )

    def null_space(self) -> np.ndarray:
        """Z with J Z = 0: how every variable moves with each degree of freedom."""
        basis = np.zeros((self._width, self._width - self._rank))
        _fill_null_space(self.factors, basis)
        return basis


def _inverse(permutation: np.ndarray) -> np.ndarray:
    inverse = np.empty(len(permutation), Index)
    inverse[permutation] = np.arange(len(permutation))
    return inverse


@compiled
def _factorise(factors: Factors, places: np.ndarray, values: np.ndarray, threshold: float) -> bool:
    """False if a pivot has become too small. `places` has the entry of each of `values`."""
    starts, pivots, columns, lu, _, column_order = factors
    for e in range(len(lu)):
        lu[e] = 0.0
    for k in range(len(values)):
        lu[places[k]] += values[k]
    row = zeros(len(column_order))
    for i in range(len(pivots)):
        for e in range(starts[i], starts[i + 1]):
            row[columns[e]] = lu[e]
        for e in range(starts[i], pivots[i]):
            k = columns[e]
            factor = lu[e] = row[k] / lu[pivots[k]]
            for f in range(pivots[k], starts[k + 1]):
                row[columns[f]] -= factor * lu[f]
        largest = ZERO / _KEPT
        for e in range(pivots[i], starts[i + 1]):
            lu[e] = row[columns[e]]
            largest = max(largest, abs(lu[e]))
        if not abs(lu[pivots[i]]) > threshold * largest:
            return False
    return True


@compiled
def solve(factors: Factors, right: np.ndarray, p: np.ndarray) -> None:
    """Fill the p with J p = `right` in which the degrees of freedom are zero."""
    starts, pivots, columns, lu, row_order, column_order = factors
    x = zeros(len(column_order))
    for i in range(len(pivots)):
        total = right[row_order[i]]
        for e in range(starts[i], pivots[i]):
            total -= lu[e] * x[columns[e]]
        x[i] = total
    for i in range(len(pivots) - 1, -1, -1):
        total, x[i] = x[i], 0.0
        for e in range(pivots[i], starts[i + 1]):
            total -= lu[e] * x[columns[e]]
        x[i] = total / lu[pivots[i]]
    for i in range(len(x)):
        p[column_order[i]] = x[i]


@compiled
def solve_transposed(factors: Factors, right: np.ndarray, y: np.ndarray) -> None:
    """Fill the y for which J' y agrees with `right` in the dependent variables."""
    starts, pivots, columns, lu, row_order, column_order = factors
    x = zeros(len(column_order))
    for i in range(len(pivots)):
        value = (x[i] + right[column_order[i]]) / lu[pivots[i]]
        for e in range(pivots[i], starts[i + 1]):
            x[columns[e]] -= lu[e] * value
        x[i] = value
    for i in range(len(pivots) - 1, -1, -1):
        for e in range(starts[i], pivots[i]):
            x[columns[e]] -= lu[e] * x[i]
    for i in range(len(y)):
        y[row_order[i]] = x[i] if i < len(pivots) else 0.0


@compiled
def _fill_null_space(factors: Factors, basis: np.ndarray) -> None:
    starts, pivots, columns, lu, _, order = factors
    for j in range(basis.shape[1]):
        basis[order[len(pivots) + j], j] = 1.0
    for i in range(len(pivots) - 1, -1, -1):
        row, inverse = order[i], 1 / lu[pivots[i]]
        for e in range(pivots[i] + 1, starts[i + 1]):
            other, factor = order[columns[e]], lu[e] * inverse
            for j in range(basis.shape[1]):
                basis[row, j] -= factor * basis[other, j]
