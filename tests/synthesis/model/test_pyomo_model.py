"""The Pyomo model in a user's hands."""

import pyomo.environ as pyo
import pytest
from pyomo.common.collections import ComponentSet
from pyomo.contrib.fbbt.fbbt import fbbt
from pyomo.core.expr import identify_variables
from pyomo.gdp import Disjunct, Disjunction

import synthesis


@pytest.fixture
def model(superstructure_for):
    fix = {
        "exit_gas_recovery": "none",
        "bottoming_cycle": "none,steam",
        "boiler_position": "none,after_regenerator",
        "economiser": "none",
    }
    return synthesis.build_model(superstructure_for("hot-gas", {"practice": "textbook"}, **fix))


def best_of(model, **options):
    return synthesis.optimise(model, **{"top": 1, "jobs": 1, "decide": False} | options).designs[0]


def chosen(model, choice, value):
    return model.alternative[choice, value].indicator_var


@pytest.mark.long
def test_stock_enumeration_finds_the_same_design(superstructure_for):
    overrides = {"site.fuel_efficiency": 0.3, "practice": "textbook"}
    model = synthesis.build_model(superstructure_for("fuel-gas", overrides, bottoming_cycle="none"))
    ours = best_of(model.clone())
    pyo.SolverFactory("gdpopt.enumerate").solve(model, nlp_solver="casadi_ipopt")
    assert pyo.value(model.objective) == pytest.approx(ours.objective, rel=1e-4)
    theirs = {key for key, disjunct in model.alternative.items() if disjunct.indicator_var.value}
    assert theirs <= set(ours.choices.items())
    assert theirs == {("expander", "reactor_outlet"), ("exit_gas_recovery", "gas_turbine")}


def test_pyomos_presolve_accepts_steam_at_a_stated_pressure(model):
    """GDPopt tightens bounds ahead of each solve, and silently drops a layout if that fails."""
    turbine = model.alternative["bottoming_cycle", "steam"].unit_steam_turbine
    exhaust = turbine.variables["isentropic_outlet_ln_P"]
    assert pyo.exp(exhaust.value) == pytest.approx(0.1e5, rel=1e-3)
    exhaust.bounds = (pyo.log(0.1e5),) * 2
    fbbt(turbine.isentropic_outlet, feasibility_tol=1e-6, max_iter=1)
    for variable in turbine.isentropic_outlet.variables.values():
        assert variable.lb < variable.value < variable.ub


def test_the_equations_can_be_read_against_a_textbook(model):
    expander = model.alternative["expander", "reactor_outlet"].unit_expander
    ideal, outlet = expander.isentropic_outlet.variables, expander.outlet.variables

    def reads(equation):
        return ComponentSet(identify_variables(expander.equations[equation].body))

    assert ideal["s"] in reads("isentropic")
    assert ideal["h"] not in reads("isentropic")
    assert all(h in reads("efficiency") for h in (ideal["h"], outlet["h"]))
    for part in model.component_data_objects(pyo.Constraint, descend_into=(pyo.Block, Disjunct)):
        assert isinstance(part.index(), str), part.name


def test_an_added_constraint_holds(model):
    model.small_machine = pyo.Constraint(expr=model.work["expander"] >= -5000)
    expander = next(unit for unit in best_of(model).units.values() if unit.name == "expander")
    assert expander.work_kW == pytest.approx(-5000, rel=1e-5)


def test_an_added_constraint_that_cannot_hold_is_named(model):
    model.too_hot = pyo.Constraint(expr=model.temperature["exit_gas.inlet"] >= 1200)
    with pytest.raises(synthesis.InfeasibleError, match="too_hot"):
        best_of(model)


def test_added_logic_holds(model):
    both = chosen(model, "expander", "reactor_outlet"), chosen(model, "bottoming_cycle", "steam")
    model.one_engine = pyo.LogicalConstraint(expr=pyo.atmost(1, *both))
    designs = synthesis.optimise(model, jobs=1).designs
    found = {(d.choices["expander"], d.choices["bottoming_cycle"]) for d in designs}
    assert found == {("reactor_outlet", "none"), ("none", "steam"), ("none", "none")}


@pytest.mark.long
def test_a_fixed_indicator_holds_in_its_own_clone_only(model):
    clone = model.clone()
    chosen(clone, "expander", "none").fix(True)
    assert best_of(clone).choices["expander"] == "none"
    assert best_of(model).choices["expander"] == "reactor_outlet"


def test_a_constraint_holds_in_its_own_clone_only(model):
    clone = model.clone()
    clone.warm_stack = pyo.Constraint(expr=clone.temperature["exit_gas.inlet"] >= 500)
    stacks = [d.streams[d.ports["exit_gas.inlet"]] for d in map(best_of, (clone, model))]
    assert stacks[0].temperature_K == pytest.approx(500, abs=0.01)
    assert stacks[1].temperature_K < 480


def test_a_disjunction_of_the_users_own_is_refused_not_ignored(model):
    stack = model.temperature["exit_gas.inlet"]
    model.either = Disjunction(expr=[[stack <= 400], [stack >= 600]])
    with pytest.raises(synthesis.InputError, match=r"either.*GDPopt"):
        best_of(model)


def test_what_is_no_model_is_refused():
    with pytest.raises(synthesis.InputError, match="build_model"):
        synthesis.optimise(pyo.ConcreteModel())


@pytest.mark.long
def test_a_changed_floor_on_production_is_kept(superstructure_for):
    fix = {"expander": "none", "exit_gas_recovery": "none", "bottoming_cycle": "none"}
    keeps = {"objective.keep_production": True}
    model = synthesis.build_model(superstructure_for("shift", keeps, **fix))
    model.kept_production.set_value(10 * model.kept_production.value)
    with pytest.raises(synthesis.InfeasibleError, match="production at least"):
        best_of(model)
