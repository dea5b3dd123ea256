"""The covariance of a least-squares solution, with the model's equations linearised there.

No inequality counts as binding, so the errors are on the safe side. What neither the equations
nor the readings determine gets a variance so large that it cannot be mistaken.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from synthesis.solving.ipopt.problem import Problem, Solution
from synthesis.solving.ipopt.solver import IpoptSolver

_VAGUE = 1e-8  # the information on any variable of order one, before any reading
_REDUNDANT = 1e-14  # lets equations repeat each other


def covariance(
    problem: Problem, solution: Solution, errors: Sequence[tuple[int, float]], wanted: Sequence[int]
) -> np.ndarray:
    """Among the variables at the table positions `wanted`.

    `errors` has the position and the standard deviation of each variable that is measured.
    """
    form, solver = problem.form, problem.solver(IpoptSolver)
    assert isinstance(solver, IpoptSolver)
    size = len(form.low)
    equations = solver.jacobian(problem.point(solution.values))[form.lower == form.upper]
    norms = np.asarray(abs(equations).sum(axis=1)).ravel()
    equations = sparse.diags(1 / np.maximum(norms, 1e-12)) @ equations
    information = np.full(size, _VAGUE)
    for position, error in errors:
        if 0 <= (index := form.position[position]) < size:
            information[index] += error**-2
    system = sparse.bmat(
        [
            [sparse.diags(information), equations.T],
            [equations, -_REDUNDANT * sparse.identity(equations.shape[0])],
        ],
        format="csc",
    )
    # A variable that presolve has fixed has no variance.
    free: Mapping[int, int] = {
        column: index
        for column, index in enumerate(form.position[list(wanted)])
        if 0 <= index < size
    }
    units = np.zeros((system.shape[0], len(wanted)))
    units[list(free.values()), list(free)] = 1.0
    return units.T @ splu(system).solve(units)
