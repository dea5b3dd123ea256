"""Ipopt as CasADi bundles it, registered with Pyomo as "casadi_ipopt". It needs no executable."""

from typing import Any

import casadi
import numpy as np
import pyomo.core as pyo
from pyomo.gdp import Disjunction
from pyomo.opt import SolverFactory, SolverResults, SolverStatus, TerminationCondition

from synthesis.solving.ipopt.blocks import SymbolTable, compile_objective, translate
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT, Contradiction, Problem


@SolverFactory.register("casadi_ipopt", doc="Ipopt, as bundled with CasADi")
class CasadiIpopt:
    """Solves continuous models. Constraints in a component named `limits` are elastic."""

    def __init__(self, **options: Any) -> None:
        self.options: dict[str, Any] = dict(options.get("options", {}))

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in casadi.__version__.split(".")[:3])

    def __enter__(self) -> "CasadiIpopt":
        return self

    def __exit__(self, *details: object) -> None:
        pass

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        options: dict[str, Any] | None = None,
        **ignored: Any,
    ) -> SolverResults:
        if next(model.component_data_objects(Disjunction, active=True), None) is not None:
            raise ValueError("casadi_ipopt solves no disjunctions: use it as GDPopt's nlp_solver.")
        table = SymbolTable()
        objective = next(model.component_data_objects(pyo.Objective, active=True))
        constraints = model.component_data_objects(pyo.Constraint, active=True)
        compiled = translate(
            constraints, table, lambda c: c.parent_component().local_name == "limits"
        )
        goal = compile_objective(objective.expr, table)
        variables = [
            (i, v) for i, v in enumerate(table.entries) if v.is_variable_type() and not v.fixed
        ]
        if any(not variable.is_continuous() for _, variable in variables):
            raise ValueError("casadi_ipopt solves no integer variables: fix or relax them.")
        factors = getattr(model, "scaling_factor", {})
        scale = int(objective.sense) * next(
            (f for c, f in factors.items() if c.ctype is pyo.Objective), 1.0
        )
        try:
            problem = Problem([compiled], goal, scale, table.arrays())
        except Contradiction:
            return _results(TerminationCondition.infeasible, "Fixed values contradict each other.")
        settings = self.options | (options or {}) | ({"print_level": 5} if tee else {})
        solution = problem.solve(table.arrays()[0], PENALTY_WEIGHT, settings)
        if not solution.feasible:
            stuck = not solution.converged and solution.status != "Infeasible_Problem_Detected"
            condition = (
                TerminationCondition.maxIterations if stuck else TerminationCondition.infeasible
            )
            return _results(condition, solution.status)
        for index, variable in variables if load_solutions else ():
            if not np.isnan(solution.values[index]):
                variable.set_value(float(solution.values[index]), skip_validation=True)
        suffix = model.component("dual")
        if load_solutions and isinstance(suffix, pyo.Suffix) and suffix.import_enabled():
            # Equalities that only tie or fix variables are eliminated, and get no dual.
            suffix.clear_all_values()
            suffix.update(solution.duals)
        results = _results(TerminationCondition.locallyOptimal, solution.status)
        # A local optimum bounds the objective on one side only. GDPopt reads that bound from here.
        bound = "upper_bound" if objective.is_minimizing() else "lower_bound"
        setattr(results.problem, bound, solution.objective)
        return results


def _results(condition: Any, message: str) -> SolverResults:
    results = SolverResults()
    solved = condition == TerminationCondition.locallyOptimal
    results.solver.status = SolverStatus.ok if solved else SolverStatus.warning
    results.solver.termination_condition = condition
    results.solver.message = message
    return results
