"""The method "gdpopt": Pyomo's GDPopt chooses the layouts and solves their subproblems.

It runs GDPopt's relaxation with integer cuts (RIC). Outer approximation would cut off feasible
layouts of this nonconvex model. Each subproblem starts from our initial values, and each solution
becomes an `Outcome`, to be audited like any other.
"""

import logging
from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ  # noqa: F401  (registers GDPopt and the transformations)
from pyomo.core import TransformationFactory
from pyomo.opt import SolverFactory

from superstructures.condition import Layout
from synthesis.model.deadline import TimeUp
from synthesis.model.initialisation.pressures import InitialGuess
from synthesis.model.initialisation.sequential import SequentialPass
from synthesis.model.pyomo_model import declare_big_m
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT
from synthesis.solving.nlp.multistart import outcome_of
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.subproblem import Effort, NlpSubproblem, Task

_LOG = logging.Logger("gdpopt", logging.CRITICAL)  # Pyomo's own would print on standard output
_VARIABLES = "_synthesis_variables"


def run_gdpopt(
    nlp: NlpSubproblem,
    kept_production: float,
    record: Callable[[Layout, Outcome | None], None],
    stop: Callable[[], bool],
) -> None:
    """Call `record` for each layout that GDPopt visits; with None where it found no solution.

    Raises `TimeUp` once `stop` returns true.
    """
    positions = [i for i, entry in enumerate(nlp.table.entries) if entry.is_variable_type()]
    model = _clone(nlp.gdp.model, [nlp.table.entries[i] for i in positions])
    model.kept_production.set_value(kept_production)
    visits: list[tuple[Task, SequentialPass | None]] = []

    def initialise(solver: Any, block: Any, master_block: Any) -> None:
        if stop():
            raise TimeUp
        subproblem = block.parent_block()
        task = Task(_layout_of(nlp, subproblem), kept_production)
        try:
            sequential, start = nlp.start(task, InitialGuess())
        except (ArithmeticError, ValueError):
            visits.append((task, None))
            return
        visits.append((task, sequential))
        for variable, value in zip(getattr(subproblem, _VARIABLES), start[positions], strict=True):
            if not np.isnan(value) and not variable.fixed:
                variable.set_value(float(value), skip_validation=True)

    def note_solution(solver: Any, subproblem: Any, block: Any) -> None:
        task, sequential = visits.pop()
        values = np.full(len(nlp.table.entries), np.nan)
        values[positions] = [variable.value for variable in getattr(subproblem, _VARIABLES)]
        record(task.layout, _outcome(nlp, task, sequential, values) if sequential else None)

    def count(solver: Any, subproblem: Any, block: Any) -> None:
        nlp.effort.add(Effort(nlps=1))

    try:
        SolverFactory("gdpopt.ric").solve(
            model,
            nlp_solver="casadi_ipopt",
            mip_solver="gdpopt_highs",
            nlp_solver_args={"options": {"max_iter": 300}},
            init_algorithm="no_init",
            force_subproblem_nlp=True,
            subproblem_presolve=False,  # its interval arithmetic takes longer than Ipopt
            mip_presolve=False,
            subproblem_initialization_method=initialise,
            call_after_subproblem_solve=count,
            call_after_subproblem_feasible=note_solution,
            logger=_LOG,
        )
    finally:
        for task, _ in visits:
            record(task.layout, None)


def _clone(original: Any, variables: list[Any]) -> Any:
    """A copy for GDPopt to change. It and its own clones list their copies of `variables`."""
    setattr(original, _VARIABLES, variables)
    try:
        model = original.clone()
    finally:
        delattr(original, _VARIABLES)
    declare_big_m(model)
    # GDPopt's own treatment of logic would leave binary variables in its subproblems.
    TransformationFactory("core.logical_to_linear").apply_to(model)
    return model


def _layout_of(nlp: NlpSubproblem, subproblem: Any) -> Layout:
    return {
        choice: next(
            value
            for value in values
            if len(values) == 1 or subproblem.alternative[choice, value].binary_indicator_var.value
        )
        for choice, values in nlp.network.superstructure.allowed.items()
    }


def _outcome(
    nlp: NlpSubproblem, task: Task, sequential: SequentialPass, values: np.ndarray
) -> Outcome | None:
    """Solved again from GDPopt's solution, which gives the shadow prices that a design needs."""
    solution = nlp.run(nlp.problem(task), values, PENALTY_WEIGHT, mu_init=1e-5)
    return outcome_of(nlp, task, sequential, solution) if solution.feasible else None
