"""The reduced-space solver against Ipopt and against published optima."""

import os
import random
import subprocess
import sys

import numpy as np
import pyomo.environ as pyo
import pytest

pytest.importorskip("numba")

import synthesis
from superstructures.layouts import layouts
from synthesis.model.initialisation.pressures import InitialGuess
from synthesis.solving.ipopt.blocks import SymbolTable, compile_objective, translate
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT, Problem
from synthesis.solving.nlp import acceleration, repair
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.reduced_space import code_cache
from synthesis.solving.reduced_space.functions import Functions
from synthesis.solving.reduced_space.solver import ReducedSpaceSolver
from synthesis.solving.search.jobs import SubproblemSolver


def solved(model, elastic=()):
    table = SymbolTable()
    constraints = model.component_data_objects(pyo.Constraint)
    compiled = translate(constraints, table, lambda one: one.name in elastic)
    problem = Problem([compiled], compile_objective(model.goal.expr, table), 1.0, table.arrays())
    return problem.solve(table.arrays()[0], PENALTY_WEIGHT, kind=ReducedSpaceSolver)


def problem_71():
    """This and the next are of Hock and Schittkowski, Test Examples for Nonlinear Programming."""
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(range(4), bounds=(1, 5), initialize=dict(enumerate([1, 5, 5, 1])))
    model.goal = pyo.Objective(expr=x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2])
    model.volume = pyo.Constraint(expr=pyo.prod(x.values()) >= 25)
    model.sphere = pyo.Constraint(expr=sum(each**2 for each in x.values()) == 40)
    return model


def problem_7():
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(range(2), initialize=2.0)
    model.goal = pyo.Objective(expr=pyo.log(1 + x[0] ** 2) - x[1])
    model.curve = pyo.Constraint(expr=(1 + x[0] ** 2) ** 2 + x[1] ** 2 == 4)
    return model


@pytest.mark.parametrize(
    ("model", "elastic", "least"),
    [
        (problem_71, (), 17.0140173),
        (problem_71, ("volume", "sphere"), 17.0140173),
        (problem_7, (), -(3**0.5)),
    ],
)
def test_published_optima(model, elastic, least):
    solution = solved(model(), elastic)
    assert solution.feasible and not solution.by_ipopt
    assert solution.objective == pytest.approx(least, rel=1e-6)


def test_a_limit_that_cannot_be_met_is_missed_by_the_least_amount():
    model = problem_71()
    model.impossible = pyo.Constraint(expr=model.x[0] >= 7)
    assert solved(model, ["impossible"]).violations == [(model.impossible, pytest.approx(2))]


def test_an_equation_that_cannot_be_met_does_not_converge():
    model = problem_71()
    model.impossible = pyo.Constraint(expr=model.x[0] * model.x[1] == 30)
    assert not solved(model).converged


@pytest.fixture(scope="module", params=["ammonia-textbook", "methanol-thesis"])
def problems(request, superstructure_for):
    """Seeded layouts, each with its cold start."""
    superstructure = superstructure_for(request.param, {"practice": "textbook"})
    nlp = SubproblemSolver.of(superstructure).nlp()
    tasks = map(Task, random.Random(0).sample(list(layouts(superstructure)), 5))
    return [(nlp.problem(task), nlp.start(task, InitialGuess())[1]) for task in tasks]


def test_the_machine_code_gives_casadis_numbers(problems):
    problem, start = problems[0]
    form, ipopt, x = problem.form, problem.solver(), problem.point(start)
    functions, (m, n) = Functions(form), (len(form.lower), len(x))
    np.testing.assert_allclose(functions.rows(x)[:-1], ipopt.rows(x), atol=1e-11)
    y = np.random.default_rng(0).normal(size=m)
    first, second = functions.derivatives(x, y, form.scale)
    jacobian, half = (
        np.zeros((m + 1, n + len(form.constants))),
        np.zeros([n + len(form.constants)] * 2),
    )
    np.add.at(jacobian, (functions.jacobian_rows, functions.jacobian_columns), first)
    places = functions.hessian_rows, functions.hessian_columns
    np.add.at(half, places, second / (1 + functions.is_diagonal))
    point = np.append(x, np.zeros(len(form.slack_rows))), np.append(form.constants, 1.0)
    expected = ipopt._derivatives["jac_g"](*point)[1].full()[:, :n]
    np.testing.assert_allclose(jacobian[:m, :n], expected, rtol=1e-9, atol=1e-9)
    expected = ipopt._derivatives["hess_lag"](*point, 1.0, y).full()[:n, :n]
    np.testing.assert_allclose(np.triu(half + half.T)[:n, :n], expected, rtol=1e-8, atol=1e-8)


def test_it_reaches_ipopts_optimum_from_the_same_cold_start(problems):
    for problem, start in problems:
        ours = problem.solve(start, PENALTY_WEIGHT, kind=ReducedSpaceSolver)
        ipopts = problem.solve(start, PENALTY_WEIGHT)
        assert ours.converged and ipopts.converged
        assert ours.objective == pytest.approx(ipopts.objective, rel=1e-5)
        assert [c for c, _ in ours.violations] == [c for c, _ in ipopts.violations]


def designs_of(result):
    designs = [result.conventional, *result.designs, *(each.design for each in result.unranked)]
    return [(design.choices, pytest.approx(design.objective, rel=1e-5)) for design in designs]


def test_a_search_gives_the_same_designs_and_ipopt_confirms_each(
    superstructure_for, hot_gas_result, monkeypatch
):
    audit_design, solve, audited, kinds = repair._audit_design, Problem.solve, [], []

    def noting_audit(nlp, task, outcome):
        audited.append(outcome.point.by_ipopt)
        return audit_design(nlp, task, outcome)

    def noting_solve(*arguments):
        kinds.append(arguments[-1])
        return solve(*arguments)

    monkeypatch.setenv(acceleration.SWITCH, "on")
    monkeypatch.setattr(repair, "_audit_design", noting_audit)
    monkeypatch.setattr(Problem, "solve", noting_solve)
    result = synthesis.optimise(superstructure_for("hot-gas"), top=3, jobs=1, decide=False)
    assert designs_of(result) == designs_of(hot_gas_result)
    assert kinds.count(ReducedSpaceSolver) > len(kinds) / 2
    assert audited and all(audited)


def test_a_function_that_it_lacks_goes_to_ipopt(superstructure_for, monkeypatch):
    monkeypatch.setenv(acceleration.SWITCH, "on")
    fix = {"expander": "reactor_outlet", "bottoming_cycle": "none"}
    model = synthesis.build_model(superstructure_for("hot-gas", **fix))
    # So the work is -1000 kW at the least.
    model.own = pyo.Constraint(expr=pyo.atan(model.work["expander"] / 1000) >= -np.pi / 4)
    best = synthesis.optimise(model, top=1, jobs=1).designs[0]
    (expander,) = (unit for unit in best.units.values() if unit.name == "expander")
    assert expander.work_kW == pytest.approx(-1000, rel=1e-4)


@pytest.mark.long
def test_without_numba_ipopt_gives_the_same_design(case_path, hot_gas_result):
    script = f"""
import sys
sys.modules["numba"] = sys.modules["llvmlite"] = None
import synthesis
case = synthesis.load_case({str(case_path("hot-gas"))!r})
result = synthesis.optimise(synthesis.generate(case), top=1, jobs=1, decide=False)
print(result.designs[0].objective)
"""
    environment = os.environ | {acceleration.SWITCH: "on"}
    output = subprocess.check_output([sys.executable, "-c", script], env=environment)
    assert float(output) == pytest.approx(hot_gas_result.designs[0].objective, rel=1e-6)


def test_a_damaged_or_unwritable_cache_only_costs_a_compilation(tmp_path, monkeypatch):
    monkeypatch.setenv(code_cache.FOLDER, str(tmp_path / "cache"))
    code_cache.write("one", b"machine code")
    assert code_cache.read("one") == b"machine code"
    (file,) = (tmp_path / "cache").iterdir()
    file.write_bytes(file.read_bytes()[:-1])
    assert code_cache.read("one") is None
    monkeypatch.setenv(code_cache.FOLDER, str(file / "below a file"))
    code_cache.write("one", b"machine code")
    assert code_cache.read("one") is None
