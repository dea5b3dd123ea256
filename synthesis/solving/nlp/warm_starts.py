"""Solve a layout from the solutions of others.

A move from layout a changes little but the units that it adds or removes. If the same move led from
b to b', then x(a) + x(b') - x(b) predicts the solution and its multipliers, and a few iterations
correct it. A prediction inherits any poor optimum of its sources, so suspects get cold starts too.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from synthesis.model.initialisation.sequential import SequentialPass
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT, Contradiction, Problem, Solution
from synthesis.solving.ipopt.standard_form import Multipliers
from synthesis.solving.nlp.iterate import Iterate, Prediction, WarmStart
from synthesis.solving.nlp.multistart import (
    STARTS,
    UNCONVERGED,
    outcome_of,
    solve,
    with_limits_enforced,
)
from synthesis.solving.nlp.outcome import Outcome, merit
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task

_CLOSE = 0.1  # the misfit of a prediction that is as good as any
_FAR = 40.0  # and that from which most fail, so that a cold start is cheaper
_AT_THE_OPTIMUM, _NEAR, _FURTHER = 3e-10, 1e-6, 1e-4  # the barrier parameter to start with
_REACH = 0.3  # in variables of order one
_MOST_ITERATIONS = 80  # a cold start is cheaper than more


def solve_from_neighbour(
    nlp: NlpSubproblem, task: Task, near: WarmStart, starts: int = len(STARTS)
) -> Outcome:
    """From a prediction. If that fails, a layout that has no solution yet is solved from cold."""
    try:
        problem = nlp.problem(task)
    except Contradiction:
        return solve(nlp, task)
    found = _from_best_fit(nlp, task, problem, [*near.predictions, *_overlay(near, near.own)])
    if found or near.own:
        return found or Outcome(task.layout, "failed", reason=UNCONVERGED)
    found = replace(solve(nlp, task, STARTS[:starts], doubted=False), had_cold_start=True)
    if near.predictions:
        return found
    # Later predictions will rest on this first trial of the move.
    second = _from_best_fit(nlp, task, problem, _overlay(near, found.iterate))
    return replace(min(found, second or found, key=merit), had_cold_start=True)


def _overlay(near: WarmStart, own: Iterate | None) -> list[Prediction]:
    """The neighbour's values laid over the layout's own solution."""
    return (
        [Prediction(near.neighbour, own, own)] if near.neighbour and own and own.is_feasible else []
    )


def solve_again(nlp: NlpSubproblem, task: Task, iterate: Iterate) -> Outcome | None:
    """From a solution of the same layout, perhaps for a slightly different task."""
    try:
        problem = nlp.problem(task)
    except Contradiction:
        return None
    start = _blend(nlp, problem, iterate, iterate, iterate)
    return _solve(nlp, task, problem, start, _NEAR)


def confirm(nlp: NlpSubproblem, task: Task, iterate: Iterate) -> Outcome | None:
    """Ipopt's solution from an optimum of the same task; None unless it is feasible."""
    try:
        problem = nlp.problem(task)
    except Contradiction:
        return None
    values, multipliers = _blend(nlp, problem, iterate, iterate, iterate)
    # The optimum may have needed a stronger penalty.
    needed = np.abs(multipliers.rows[problem.form.slack_rows]).max(initial=0.0)
    weight = max(PENALTY_WEIGHT, 2 * float(needed))
    solution = nlp.run(problem, values, weight, None, multipliers, True, mu_init=_AT_THE_OPTIMUM)
    if not solution.feasible:
        solution = nlp.run(problem, values, weight, by_ipopt=True, mu_init=_FURTHER)
    return _outcome(nlp, task, solution) if solution.feasible else None


def _from_best_fit(
    nlp: NlpSubproblem, task: Task, problem: Problem, predictions: Sequence[Prediction]
) -> Outcome | None:
    """From the prediction with the least misfit; None if there is none, or it does not converge."""
    least, best = _FAR, None
    for prediction in predictions:
        if (misfit := _misfit(nlp, problem, prediction)) < least:
            least, best = misfit, prediction
        if least < _CLOSE:
            break
    if best is None:
        return None
    start = _blend(nlp, problem, *best)
    return _solve(nlp, task, problem, start, _NEAR if least < _CLOSE else _FURTHER)


def _misfit(nlp: NlpSubproblem, problem: Problem, prediction: Prediction) -> float:
    """The sum of the equations' residuals. Each counts up to one, as one step mends a large one."""
    form, solver = problem.form, problem.solver(nlp.solver_for(problem))
    rows = solver.rows(problem.point(_values(*prediction)))
    return float(np.minimum(np.abs(rows - form.lower)[form.lower == form.upper], 1.0).sum())


def _blend(
    nlp: NlpSubproblem, problem: Problem, *iterates: Iterate
) -> tuple[np.ndarray, Multipliers]:
    wanted = nlp.constraint_numbers(problem.form.blocks)
    by_constraint = np.full((len(iterates), nlp.constraint_count), np.nan)
    for row, iterate in zip(by_constraint, iterates, strict=True):
        row[iterate.constraints] = iterate.multipliers
    return _values(*iterates), Multipliers(
        np.nan_to_num(_combine(*by_constraint[:, wanted])),
        _combine(*(iterate.bound_multipliers for iterate in iterates)),
    )


def _values(*iterates: Iterate) -> np.ndarray:
    """Not far beyond any of the three: a drum that empties, say, cannot empty twice."""
    known = np.array([iterate.values for iterate in iterates])
    low, high = np.fmin.reduce(known) - _REACH, np.fmax.reduce(known) + _REACH
    return np.clip(_combine(*known), low, high)


def _combine(origin: np.ndarray, after: np.ndarray, before: np.ndarray) -> np.ndarray:
    """Where one of the three lacks a number, the origin's stands, or else that after the move."""
    moved = origin.astype(float) + (after - before)
    return np.where(np.isnan(moved), np.where(np.isnan(origin), after, origin), moved)


def _solve(
    nlp: NlpSubproblem,
    task: Task,
    problem: Problem,
    start: tuple[np.ndarray, Multipliers],
    barrier: float,
) -> Outcome | None:
    values, multipliers = start
    solution = nlp.run(
        problem,
        values,
        PENALTY_WEIGHT,
        None,
        multipliers,
        max_iter=_MOST_ITERATIONS,
        mu_init=barrier,
    )
    if not solution.converged:
        return None
    return _outcome(nlp, task, with_limits_enforced(nlp, problem, solution))


def _outcome(nlp: NlpSubproblem, task: Task, solution: Solution) -> Outcome:
    return outcome_of(nlp, task, SequentialPass(nlp.network, task.layout), solution)
