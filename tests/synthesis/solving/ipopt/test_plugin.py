"""`casadi_ipopt` against what Pyomo's users expect of a solver."""

import os
import signal
import threading
import time

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from pyomo.opt import SolverStatus, TerminationCondition

import synthesis.solving.ipopt.plugin  # noqa: F401
from synthesis.model.deadline import TimeUp, deadline_at


def solve(model, **arguments):
    return pyo.SolverFactory("casadi_ipopt").solve(model, **arguments)


def ending(model, **arguments):
    return solve(model, **arguments).solver.termination_condition


@pytest.fixture
def model():
    """The point of the line x + y = 1 nearest to (2, 3): (0, 1), with a multiplier of -4."""
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(initialize=7), pyo.Var(initialize=7)
    m.goal = pyo.Objective(expr=(m.x - 2) ** 2 + (m.y - 3) ** 2)
    m.line = pyo.Constraint(expr=m.x + m.y == 1)
    return m


@pytest.fixture
def slow_model():
    """Rosenbrock's valley in many dimensions, which takes about a thousand iterations."""
    m = pyo.ConcreteModel()
    x = m.x = pyo.Var(range(600), initialize=-1.2)
    steps = (100 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2 for i in range(599))
    m.goal = pyo.Objective(expr=sum(steps))
    return m


@pytest.mark.parametrize("through_another", [False, True])
def test_an_equality_beyond_a_bound_is_infeasible(through_another):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, 1)), pyo.Var()
    m.goal = pyo.Objective(expr=m.x)
    m.five = pyo.Constraint(expr=(m.y if through_another else m.x) == 5)
    m.tie = pyo.Constraint(expr=m.x == m.y)
    assert ending(m) == TerminationCondition.infeasible
    assert m.x.value is None


def test_more_equations_than_variables_may_agree(model):
    model.again = pyo.ConstraintList()
    for equation in (model.x == 0.25, model.y == 0.75):
        model.again.add(equation)
    assert pyo.check_optimal_termination(solve(model))
    assert (model.x.value, model.y.value) == pytest.approx((0.25, 0.75))


@pytest.mark.parametrize(("y", "solved"), [(0.5, True), (0.6, False)])
def test_a_model_with_every_variable_fixed(model, y, solved):
    model.x.fix(0.5)
    model.y.fix(y)
    assert pyo.check_optimal_termination(solve(model)) == solved


def test_a_solution_can_be_loaded_later_with_its_duals(model):
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    results = solve(model, load_solutions=False)
    assert (model.x.value, len(model.dual)) == (7, 0)
    model.solutions.load_from(results)
    assert (model.x.value, model.y.value) == pytest.approx((0, 1), abs=1e-6)
    assert model.dual[model.line] == pytest.approx(-4)


def test_an_equality_that_only_fixes_a_variable_has_a_dual(model):
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.line.set_value(model.x == 0.5)
    solve(model)
    assert model.dual[model.line] == pytest.approx(2 * (0.5 - 2))


def test_variables_outside_the_objective_are_solved_too(model):
    model.a, model.b = pyo.Var(initialize=1), pyo.Var(bounds=(3, 4096.5), initialize=9)
    model.tie = pyo.Constraint(expr=model.a == model.b)
    model.goal.deactivate()
    assert pyo.check_optimal_termination(solve(model))
    assert model.a.value == pytest.approx(model.b.value)
    model.most = pyo.Objective(expr=model.a, sense=pyo.maximize)
    solve(model)
    assert model.a.value == pytest.approx(4096.5)


def test_the_name_of_a_constraint_does_not_soften_it(model):
    model.goal.expr = 1e6 * model.goal.expr
    model.limits = pyo.Constraint(expr=model.y <= 0.5)
    assert pyo.check_optimal_termination(solve(model))
    assert model.y.value == pytest.approx(0.5, abs=1e-6)


def test_an_unbounded_problem_is_called_so(model):
    model.goal.expr = model.x
    assert ending(model) == TerminationCondition.unbounded


def test_each_limit_is_called_by_its_name(model):
    model.goal.expr = model.goal.expr**2
    assert ending(model.clone(), options={"max_iter": 1}) == TerminationCondition.maxIterations
    for limit in ({"timelimit": 1e-9}, {"options": {"max_cpu_time": 1e-9}}):
        results = solve(model.clone(), **limit)
        assert results.solver.termination_condition == TerminationCondition.maxTimeLimit
        assert results.solver.status == SolverStatus.warning


def test_an_expression_that_cannot_be_evaluated_is_an_error(model):
    model.goal.expr = pyo.log(-1 - model.x**2)
    assert solve(model).solver.status == SolverStatus.error


@pytest.mark.parametrize(
    ("component", "words"),
    [
        (lambda m: Disjunction(expr=[[m.x <= 0], [m.x >= 1]]), "GDPopt"),
        (lambda m: pyo.LogicalConstraint(expr=~m.flag), "LogicalConstraint extra"),
        (lambda m: pyo.SOSConstraint(var=m.pair, sos=1), "SOSConstraint extra"),
        (lambda m: pyo.Objective(expr=m.x), "one objective"),
        (lambda m: pyo.Constraint(expr=m.count <= m.x), "relax count"),
    ],
)
def test_what_ipopt_cannot_solve_is_refused(model, component, words):
    model.flag, model.pair = pyo.BooleanVar(), pyo.Var([1, 2], within=pyo.NonNegativeReals)
    model.count = pyo.Var(within=pyo.Integers)
    model.extra = component(model)
    with pytest.raises(ValueError, match=words):
        solve(model)


def test_an_options_file_in_the_working_folder_is_not_read(model, tmp_path, monkeypatch, capfd):
    (tmp_path / "ipopt.opt").write_text("print_level 5\nmax_iter 0\n")
    monkeypatch.chdir(tmp_path)
    assert pyo.check_optimal_termination(solve(model))
    assert capfd.readouterr().out == ""


def test_a_deadline_stops_a_solve(model):
    with deadline_at(time.time() - 1), pytest.raises(TimeUp):
        solve(model)


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal to its own process")
def test_ctrl_c_inside_ipopt_is_raised(slow_model, tmp_path):
    log = tmp_path / "ipopt.log"

    def press():
        while not (log.exists() and log.stat().st_size):  # until Ipopt is iterating
            time.sleep(0.002)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=press, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        solve(slow_model, logfile=log)
    assert "Optimal Solution Found" not in log.read_text()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
