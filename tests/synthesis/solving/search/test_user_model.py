"""Whatever a Pyomo user adds to the model is honoured or refused, and stock GDP tools run on it."""

import json

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunct, Disjunction
from pyomo.mpec import Complementarity, complements

import synthesis
from synthesis.cli.main import main

# An ideal monatomic gas: 1 kmol/s from 600 K and 10 bar to 2 bar, at an efficiency of 0.8.
POWER_KW = 0.8 * 2.5 * 8.314462 * 600 * (1 - 0.2**0.4)


def let_down():
    sheet = synthesis.Flowsheet("let-down", ["Ar"], thermo={"model": "ideal"})
    sheet.set("equipment.exchanger_pressure_drop", "0 %")
    sheet.choice("machine", "none", "expander")
    sheet.choice("cooling", "none", "cooler")
    gas = {"flow": "1 kmol/s", "temperature": "600 K", "pressure": "10 bar"}
    sheet.add("gas", "feed", composition="Ar", **gas)
    sheet.add("cooler", "cooler", when="cooling=cooler", outlet={"temperature": "400 K"})
    sheet.add("turbine", "expander", when="machine=expander", efficiency=0.8)
    sheet.add("valve", "valve")
    sheet.add("end", "outlet", use="vent", inlet={"pressure": "2 bar"})
    sheet.connect("gas", "cooler", "turbine", "valve", "end")
    sheet.require("machine=expander", when="cooling=cooler")
    return sheet


@pytest.fixture
def model():
    return synthesis.build_model(let_down().build())


def result_of(model, **options):
    return synthesis.optimise(model, jobs=1, **options)


def with_machine(model):
    return model.alternative["machine", "expander"]


def test_logic_inside_a_disjunct_binds_where_that_is_selected(model):
    cooled = model.alternative["cooling", "cooler"].indicator_var
    with_machine(model).inner = pyo.Block()
    with_machine(model).inner.needs_cooling = pyo.LogicalConstraint(expr=cooled.equivalent_to(True))
    result = result_of(model)
    assert result.designs[0].net_work_kW == pytest.approx(-POWER_KW * 400 / 600, rel=1e-4)
    assert result.conventional.choices == {"machine": "none", "cooling": "none"}


def _nested(m):
    with_machine(m).extra = Disjunction(expr=[[m.net_work >= -100], [m.net_work <= -9000]])


def _orphan(m):
    m.extra = Disjunct()
    m.extra.small = pyo.Constraint(expr=m.net_work >= -100)


def _integer(m):
    m.extra = pyo.Var(within=pyo.Integers, bounds=(0, 9))
    with_machine(m).frames = pyo.Constraint(expr=m.work["turbine"] == -1000 * m.extra)


def _integer_in_objective(m):
    m.extra = pyo.Var(within=pyo.Binary)
    m.objective.expr += m.extra


def _boolean(m):
    m.flag = pyo.BooleanVar()
    m.extra = pyo.LogicalConstraint(expr=m.flag.implies(with_machine(m).indicator_var))


def _logic_on_numbers(m):
    m.extra = pyo.LogicalConstraint(expr=with_machine(m).indicator_var.implies(m.net_work >= -1))


def _ordered_set(m):
    m.pair = pyo.Var([1, 2], bounds=(0, 1))
    with_machine(m).extra = pyo.SOSConstraint(var=m.pair, sos=1)


def _complementarity(m):
    m.spare = pyo.Var()
    m.extra = Complementarity(expr=complements(m.spare >= 0, m.net_work >= -100))


def _second_objective(m):
    m.extra = pyo.Objective(expr=-m.net_work)


def _objective_in_a_disjunct(m):
    m.objective.deactivate()
    with_machine(m).extra = pyo.Objective(expr=-m.net_work)


def _branching(m):
    m.extra = pyo.Constraint(expr=pyo.Expr_if(m.net_work <= 0, m.net_work, 0) >= -100)


@pytest.mark.parametrize(
    "add",
    [
        *(_nested, _orphan, _integer, _integer_in_objective, _boolean, _logic_on_numbers),
        *(_ordered_set, _complementarity, _second_objective, _objective_in_a_disjunct, _branching),
    ],
)
def test_what_the_search_cannot_honour_is_refused_by_name(model, add):
    add(model)
    with pytest.raises(synthesis.InputError) as caught:
        result_of(model)
    assert "extra" in caught.value.mistakes[0].key


def test_fixed_discrete_variables_are_honoured(model):
    model.frames, model.flag = pyo.Var(within=pyo.Integers), pyo.BooleanVar()
    model.frames.fix(2)
    model.flag.fix(True)
    most = 1000 * model.frames
    with_machine(model).size = pyo.Constraint(expr=-model.work["turbine"] <= most)
    cooled = model.alternative["cooling", "cooler"].indicator_var
    model.rule = pyo.LogicalConstraint(expr=model.flag.implies(~cooled))
    assert [d.net_work_kW for d in result_of(model).designs] == pytest.approx([-2000, 0], abs=0.1)


def test_a_users_objective_is_not_passed_off_as_the_goal(model):
    model.objective.deactivate()
    model.income = pyo.Objective(expr=-0.5 * model.net_work, sense=pyo.maximize, doc="k$/y")
    result = result_of(model)
    assert (result.goal.name, result.goal.unit) == ("maximised_user_objective", "k$/y")
    assert f"gains {0.5 * POWER_KW:,.0f} k$/y: an objective of" in result.report()


def test_a_conventional_plant_outside_the_model_is_flagged():
    sheet = let_down()
    sheet.set("choices.machine", "expander")
    model = synthesis.build_model(sheet.build())
    model.cool = pyo.Constraint(expr=model.temperature["end.inlet"] <= 500)
    assert any("need not meet" in warning for warning in result_of(model).warnings)


@pytest.mark.parametrize("algorithm", ["ric", "loa"])
def test_gdpopt_runs_on_the_model_as_it_stands(model, algorithm):
    solvers = {"nlp_solver": "casadi_ipopt", "mip_solver": "gdpopt_highs"}
    pyo.SolverFactory(f"gdpopt.{algorithm}").solve(model, **solvers)
    assert pyo.value(model.net_work) == pytest.approx(-POWER_KW, rel=1e-4)


def test_big_m_applies_and_keeps_the_optimum_feasible(superstructure_for):
    plain = {"bottoming_cycle": "none", "exit_gas_recovery": "none"}
    model = synthesis.build_model(superstructure_for("hot-gas", **plain))
    pyo.SolverFactory("gdpopt.enumerate").solve(
        model, nlp_solver="casadi_ipopt", subproblem_presolve=False
    )
    assert pyo.value(model.net_work) < -1000
    pyo.TransformationFactory("core.logical_to_linear").apply_to(model)
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
    constraints = model.component_data_objects(pyo.Constraint, active=True)
    assert min(min(c.lslack(), c.uslack()) for c in constraints) > -1e-5


def test_the_method_gdpopt_gives_audited_designs_and_clean_json(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    let_down().save("case.toml")
    (tmp_path / "ipopt.opt").write_text("print_level 5\n")
    assert main(["run", "case.toml", "--method", "gdpopt", "--jobs", "1", "--json"]) == 0
    result = json.loads(capfd.readouterr().out)
    assert (result["search"]["method"], result["search"]["solved"]) == ("gdpopt", 3)
    assert result["designs"][0]["net_work_kW"] == pytest.approx(-POWER_KW, rel=1e-4)


def test_the_method_gdpopt_says_why_nothing_is_feasible(model):
    model.too_hot = pyo.Constraint(expr=model.temperature["end.inlet"] >= 900)
    with pytest.raises(synthesis.InfeasibleError, match="too_hot"):
        result_of(model, method="gdpopt")
