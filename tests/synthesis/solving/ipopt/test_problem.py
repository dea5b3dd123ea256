import casadi
import numpy as np
import pyomo.environ as pyo
import pytest

import synthesis.solving.ipopt.plugin  # noqa: F401  (registers the solver)
from superstructures.layouts import complete_layout
from synthesis.model.initialisation.pressures import InitialGuess
from synthesis.solving.ipopt.blocks import SymbolTable, compile_objective, translate
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT, Problem
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.search.jobs import SubproblemSolver


def assert_derivatives_are_casadis_own(problem, x):
    nlp, chance = problem.solver()._nlp, np.random.default_rng(1)
    x = np.append(x, np.full(nlp["x"].numel() - len(x), 0.01))
    p, weights = (
        np.append(problem.form.constants, PENALTY_WEIGHT),
        chance.normal(size=nlp["g"].numel()),
    )
    lagrangian = 0.7 * nlp["f"] + casadi.dot(casadi.DM(weights), nlp["g"])
    own = casadi.Function(
        "own",
        [nlp["x"], nlp["p"]],
        [
            casadi.gradient(nlp["f"], nlp["x"]),
            casadi.jacobian(nlp["g"], nlp["x"]),
            casadi.triu(casadi.hessian(lagrangian, nlp["x"])[0]),
        ],
    )
    joined = problem.solver()._derivatives
    found = joined["grad_f"](x, p)[1], joined["jac_g"](x, p)[1]
    found += (joined["hess_lag"](x, p, 0.7, weights),)
    for ours, theirs in zip(found, own(x, p), strict=True):
        assert np.isfinite(theirs.full()).all()
        assert theirs.full().any()
        np.testing.assert_allclose(ours.full(), theirs.full(), rtol=1e-8, atol=1e-8)


def test_derivatives_of_a_flowsheet(superstructure_for):
    superstructure = superstructure_for("shift", {"objective.goal": "specific_work"})
    layout = {
        "expander": "reactor_outlet",
        "bottoming_cycle": "steam",
        "boiler_position": "after_regenerator",
    }
    nlp, task = (
        SubproblemSolver.of(superstructure).nlp(),
        Task(complete_layout(superstructure, layout)),
    )
    problem = nlp.problem(task)
    start = nlp.start(task, InitialGuess())[1]
    assert_derivatives_are_casadis_own(problem, problem.point(start))


def test_derivatives_where_variables_are_merged_or_pinned():
    """A product of two variables that are one becomes a square, with twice the curvature."""
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(range(5), initialize=1.0)
    model.equations = pyo.ConstraintList()
    for equation in (x[0] == x[1], 2 * x[2] == 3, x[0] * x[1] * x[3] == pyo.exp(x[2] * x[4])):
        model.equations.add(equation)
    model.limit = pyo.Constraint(expr=(1, x[4] ** 2 / x[1], 2))
    table = SymbolTable()
    constraints = model.component_data_objects(pyo.Constraint)
    compiled = translate(constraints, table, lambda constraint: constraint is model.limit)
    goal = compile_objective(x[1] * x[0] + pyo.log(x[3]), table)
    problem = Problem([compiled], goal, 3.0, table.arrays())
    assert problem.solver()._nlp["x"].numel() == 3 + 2  # and a slack for each end of the limit
    assert_derivatives_are_casadis_own(problem, np.array([0.6, 1.3, 0.9]))


@pytest.fixture
def problem_71():
    """Of Hock and Schittkowski, Test Examples for Nonlinear Programming Codes."""
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(range(4), bounds=(1, 5), initialize=dict(enumerate([1, 5, 5, 1])))
    model.goal = pyo.Objective(expr=x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2])
    model.volume = pyo.Constraint(expr=pyo.prod(x.values()) >= 25)
    model.sphere = pyo.Constraint(expr=sum(each**2 for each in x.values()) == 40)
    return model


def test_the_registered_solver_finds_a_published_optimum(problem_71):
    assert pyo.check_optimal_termination(pyo.SolverFactory("casadi_ipopt").solve(problem_71))
    assert pyo.value(problem_71.goal) == pytest.approx(17.0140173, rel=1e-6)


def test_a_local_optimum_bounds_the_goal_on_one_side(problem_71):
    solver = pyo.SolverFactory("casadi_ipopt")
    least = solver.solve(problem_71).problem
    assert (least.lower_bound, least.upper_bound) == pytest.approx((-np.inf, 17.0140173), rel=1e-6)
    problem_71.goal.expr, problem_71.goal.sense = -problem_71.goal.expr, pyo.maximize
    most = solver.solve(problem_71).problem
    assert (most.lower_bound, most.upper_bound) == pytest.approx((-17.0140173, np.inf), rel=1e-6)


def test_the_registered_solver_does_not_call_an_infeasible_model_solved(problem_71):
    problem_71.impossible = pyo.Constraint(expr=problem_71.x[0] + problem_71.x[1] >= 11)
    assert not pyo.check_optimal_termination(pyo.SolverFactory("casadi_ipopt").solve(problem_71))
