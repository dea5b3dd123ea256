"""The sparse LU factorisation against dense linear algebra, on random matrices."""

import numpy as np
import pytest

pytest.importorskip("numba")

from synthesis.solving.reduced_space.elimination import Elimination, solve, solve_transposed


def dense(rows, columns, values, shape):
    matrix = np.zeros(shape)
    np.add.at(matrix, (rows, columns), values)
    return matrix


def assert_factorises(elimination, matrix, chance):
    height, width = matrix.shape
    basis = elimination.null_space()
    freedom = width - np.linalg.matrix_rank(matrix)
    assert basis.shape == (width, freedom)
    assert not freedom or np.linalg.matrix_rank(basis) == freedom
    np.testing.assert_allclose(matrix @ basis, 0, atol=1e-7)
    p, right = np.empty(width), matrix @ chance.normal(size=width)
    solve(elimination.factors, right, p)
    np.testing.assert_allclose(matrix @ p, right, atol=1e-7)
    y, right = np.empty(height), matrix.T @ chance.normal(size=height)
    solve_transposed(elimination.factors, right, y)
    np.testing.assert_allclose(matrix.T @ y, right, atol=1e-7)


@pytest.mark.parametrize("seed", range(30))
def test_with_repeated_entries_dependent_rows_and_changing_values(seed):
    chance = np.random.default_rng(seed)
    height = int(chance.integers(1, 60))
    width = max(height + int(chance.integers(-2, 12)), 1)
    count = int(height * chance.uniform(1, 7))
    rows, columns = chance.integers(height, size=count), chance.integers(width, size=count)
    elimination = Elimination(rows, columns, height, width)
    values = chance.normal(size=count)
    for change in (1.0, chance.uniform(0.9, 1.1, count), chance.random(count) < 0.7):
        values = values * change  # the last makes some of the pivots vanish
        elimination.factorise(values)
        assert_factorises(elimination, dense(rows, columns, values, (height, width)), chance)


def test_an_equation_that_is_the_sum_of_two_others_is_left_out():
    matrix = np.array([[1.0, 2, 0, 1], [0, 1, 3, 1], [1, 3, 3, 2]])
    rows, columns = np.nonzero(matrix)
    elimination = Elimination(rows, columns, 3, 4)
    elimination.factorise(matrix[rows, columns])
    assert_factorises(elimination, matrix, np.random.default_rng(0))
