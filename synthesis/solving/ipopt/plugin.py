"""Ipopt as CasADi bundles it, registered with Pyomo as "casadi_ipopt". It needs no executable."""

from collections.abc import Iterable, Mapping
from typing import Any

import casadi
import pyomo.core as pyo
from pyomo.common.collections import Bunch, ComponentSet
from pyomo.core.expr import identify_variables
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.gdp import Disjunction
from pyomo.opt import SolutionStatus, SolverFactory, SolverResults, SolverStatus
from pyomo.opt import TerminationCondition as Termination
from pyomo.opt.results.solution import Solution as PyomoSolution

from synthesis.model.components import unsupported_components
from synthesis.model.gdp import is_flowsheet
from synthesis.solving.ipopt.blocks import SymbolTable, compile_objective, translate
from synthesis.solving.ipopt.problem import (
    PENALTY_WEIGHT,
    Contradiction,
    Problem,
    Solution,
)
from synthesis.solving.ipopt.solver import OUT_OF_TIME

# Ipopt's own defaults, for a model that is not scaled and initialised as a flowsheet's is.
_STOCK_OPTIONS = {
    "max_iter": 3000,
    "tol": 1e-8,
    "mu_init": 0.1,
    "barrier_tol_factor": 10.0,
    "bound_push": 1e-2,
    "bound_frac": 1e-2,
    "slack_bound_push": 1e-2,
    "theta_max_fact": 1e4,
    "nlp_scaling_method": "gradient-based",
    "min_refinement_steps": 1,
    "mumps_pivot_order": 7,
    "mumps_permuting_scaling": 7,
    "mumps_scaling": 77,
    "mumps_mem_percent": 1000,
}
_TERMINATIONS = {
    "Infeasible_Problem_Detected": Termination.infeasible,
    "Diverging_Iterates": Termination.unbounded,
    "Maximum_Iterations_Exceeded": Termination.maxIterations,
    "Maximum_CpuTime_Exceeded": Termination.maxTimeLimit,
    OUT_OF_TIME: Termination.maxTimeLimit,
}
# With these, Pyomo's solvers return the point at which they stopped.
_SOLUTION_STATUSES = {
    Termination.locallyOptimal: SolutionStatus.optimal,
    Termination.maxIterations: SolutionStatus.stoppedByLimit,
    Termination.maxTimeLimit: SolutionStatus.stoppedByLimit,
}


@SolverFactory.register("casadi_ipopt", doc="Ipopt, as bundled with CasADi")
class CasadiIpopt:
    """Solves continuous models. In a flowsheet's model, the `limits` are elastic."""

    name = "casadi_ipopt"

    def __init__(self, **arguments: Any) -> None:
        self.options = Bunch(**arguments.get("options", {}))

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return False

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
        timelimit: float | None = None,
        logfile: str | None = None,
        options: Mapping[str, Any] | None = None,
        suffixes: Iterable[str] = (),
        **about_files: Any,  # such as `keepfiles`: this solver writes none
    ) -> SolverResults:
        objective, is_ours = _objective_of(model), is_flowsheet(model)
        suffix = model.component("dual")
        wants_duals = isinstance(suffix, pyo.Suffix) and suffix.import_enabled()
        wants_duals = wants_duals or "dual" in suffixes
        table = SymbolTable(drops_far_bounds=is_ours)
        constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        compiled = translate(
            constraints,
            table,
            lambda constraint: is_ours and constraint.parent_component().local_name == "limits",
            # An equality that the presolve removes has no dual. Half of a flowsheet's are such.
            presolve=is_ours or not wants_duals or _is_overdetermined(constraints),
        )
        goal = compile_objective(0.0 if objective is None else objective.expr, table)
        variables = {
            i: v for i, v in enumerate(table.entries) if v.is_variable_type() and not v.fixed
        }
        for variable in variables.values():
            if not variable.is_continuous():
                raise ValueError(
                    f"casadi_ipopt solves no integer variables: fix or relax {variable.name}."
                )
        scale = 1.0 if objective is None else int(objective.sense) * _scale_of(model, objective)
        try:
            problem = Problem([compiled], goal, scale, table.arrays())
        except Contradiction:
            return _results(Termination.infeasible, "Fixed values contradict each other or bounds.")

        settings = ({} if is_ours else _STOCK_OPTIONS) | dict(self.options) | dict(options or {})
        settings |= {"print_level": 5} if tee and "print_level" not in settings else {}
        settings |= {"max_wall_time": max(float(timelimit), 1e-9)} if timelimit is not None else {}
        settings |= {"output_file": str(logfile), "file_print_level": 5} if logfile else {}
        solution = problem.solve(table.arrays()[0], PENALTY_WEIGHT, settings)

        results = _results(_termination_of(solution), solution.status)
        results.solver.time = solution.seconds
        if objective is not None:
            results.problem.sense = objective.sense
            if solution.feasible:  # a local optimum is a bound on one side only
                bound = "upper_bound" if objective.is_minimizing() else "lower_bound"
                setattr(results.problem, bound, solution.objective)
        if results.solver.termination_condition in _SOLUTION_STATUSES:
            found = problem.complete(solution.values)
            values = [(variable, float(found[i])) for i, variable in variables.items()]
            duals = problem.duals(solution) if wants_duals else []
            if load_solutions:
                _load(values, duals, suffix)
            else:
                _store(results, values, duals)
        return results


def _objective_of(model: Any) -> Any:
    """The active objective, or None. Refuses whatever Ipopt would have to pass over."""
    for component in unsupported_components(model, (pyo.Constraint, pyo.Objective)):
        remedy = (
            "use it as GDPopt's nlp_solver"
            if component.ctype is Disjunction or component.ctype.__name__ == "Disjunct"
            else "transform or deactivate it"
        )
        kind = component.ctype.__name__
        raise ValueError(f"casadi_ipopt cannot solve the {kind} {component.name}: {remedy}.")
    objective, *others = [*model.component_data_objects(pyo.Objective, active=True)] or [None]
    if others:
        raise ValueError(f"casadi_ipopt takes one objective: deactivate {others[0].name}.")
    return objective


def _is_overdetermined(constraints: list[Any]) -> bool:
    """Ipopt refuses more equalities than variables, even if they agree."""
    variables = ComponentSet(
        v for c in constraints for v in identify_variables(c.body, include_fixed=False)
    )
    return sum(constraint.equality for constraint in constraints) > len(variables)


def _scale_of(model: Any, objective: Any) -> float:
    factors = model.component("scaling_factor")
    return factors.get(objective, 1.0) if isinstance(factors, pyo.Suffix) else 1.0


def _termination_of(solution: Solution) -> Any:
    if solution.converged:
        return Termination.locallyOptimal if solution.feasible else Termination.infeasible
    return _TERMINATIONS.get(solution.status, Termination.internalSolverError)


def _results(termination: Any, message: str) -> SolverResults:
    results = SolverResults()
    statuses = {
        Termination.locallyOptimal: SolverStatus.ok,
        Termination.internalSolverError: SolverStatus.error,
    }
    results.solver.name, results.solver.message = CasadiIpopt.name, message
    results.solver.status = statuses.get(termination, SolverStatus.warning)
    results.solver.termination_condition = termination
    return results


def _load(values: list[tuple[Any, float]], duals: list[tuple[Any, float]], suffix: Any) -> None:
    for variable, value in values:
        variable.set_value(value, skip_validation=True)
    if isinstance(suffix, pyo.Suffix) and suffix.import_enabled():
        suffix.clear_all_values()
        suffix.update(duals)


def _store(
    results: SolverResults, values: list[tuple[Any, float]], duals: list[tuple[Any, float]]
) -> None:
    """For `model.solutions.load_from(results)`, which finds the components by their symbols."""
    solution, symbols = PyomoSolution(), SymbolMap()
    solution.status = _SOLUTION_STATUSES[results.solver.termination_condition]
    for part, field, pairs in (
        (solution.variable, "Value", values),
        (solution.constraint, "Dual", duals),
    ):
        for component, value in pairs:
            symbols.addSymbol(component, component.name)
            part[component.name] = {field: value}
    results.solution.insert(solution)
    results._smap = symbols
