"""The money of finished designs, and inside the optimisation."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest

import synthesis
from impact_factors.errors import InfeasibleError, InputError
from superstructures.kinds import KINDS
from superstructures.layouts import complete_layout
from synthesis.checking.audit import costs
from synthesis.checking.evaluation.appraisal import appraise
from synthesis.checking.evaluation.difference import compare_with_conventional
from synthesis.model.assembly import assemble_model
from synthesis.model.network import Network, plant_of
from synthesis.results.headline import headline
from synthesis.solving.nlp.multistart import solve
from synthesis.solving.nlp.repair import audit_and_repair
from synthesis.solving.nlp.single import solve_layout
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task
from synthesis.solving.search.production_target import with_production_target
from synthesis.units import MODELS
from synthesis.units.costing.capital import Size

NPV = {"objective.goal": "npv"}
PRICED = {"economics.product_price": "450 $/t", "feed.0.price": "200 $/t"}
STEAM = {"bottoming_cycle": "steam", "boiler_position": "after_regenerator"}
EXPANDER = {"expander": "reactor_outlet"}


@pytest.fixture(scope="module")
def again(known_design, superstructure_for):
    """The known ammonia design, costed under other keys."""

    def appraise_with(overrides=(), **network):
        as_known = {"thermo.parameters": "none"} | dict(overrides)
        superstructure = superstructure_for("ammonia-thesis", as_known)
        design = known_design("ammonia")[0]
        return appraise(design, superstructure, plant_of(superstructure), **network)

    return appraise_with


def test_every_unit_is_costed_or_said_not_to_be(known_design, design_name):
    design = known_design(design_name)[0]
    money = design.economics
    piping = {"valve", "mixer", "splitter", "combustor", "gas_turbine_compressor"}
    tags = {tag for tag, unit in design.units.items() if unit.kind not in piping}
    assert {item.unit for item in money.items} | set(money.uncosted) == tags
    assert {design.units[tag].kind for tag in money.uncosted} <= {"reactor", "separator"}
    assert all(tag in " ".join(money.notes) for tag in money.uncosted)


def test_with_equal_films_an_area_is_the_integral_over_the_profile(again):
    films = {f"economics.{phase}_film_coefficient": "400 W/(m2 K)" for phase in ("gas", "liquid")}
    design = again(films)
    tag, unit = next(pair for pair in design.units.items() if pair[1].kind == "exchanger")
    p = unit.profile
    points = [(q, hot - cold) for q, hot, cold in zip(p.duty_kW, p.hot_K, p.cold_K, strict=True)]
    UA = sum((q1 - q0) * math.log(d1 / d0) / (d1 - d0) for (q0, d0), (q1, d1) in pairwise(points))
    (item,) = (item for item in design.economics.items if item.unit == tag)
    assert item.size == pytest.approx(1e3 * UA / 200, rel=1e-3)


def test_there_is_no_npv_until_feed_and_product_have_prices(again):
    money = again({"economics.product_price": "450 $/t"}).economics
    assert (money.npv_USD, money.payback_years, money.unpriced) == (None, None, ["feed.0.price"])

    design = again(PRICED | {"economics.cooling_price": "0 $/GJ"})
    money = design.economics
    hourly = 0.45 * design.product_kg_h - 0.2 * 65650 - 0.081 * design.net_work_kW
    earned = 8000 * hourly - 0.04 * money.capital_USD
    assert money.npv_USD == pytest.approx(8.51356 * earned - money.capital_USD, rel=1e-4)
    assert money.payback_years == pytest.approx(money.capital_USD / earned, rel=1e-4)
    assert money.co2_t_y == pytest.approx(0.367 * 8 * design.net_work_kW, rel=1e-4)


def test_a_reactor_is_costed_once_the_case_gives_its_size_or_price(again):
    before = again().economics
    assert before.uncosted == ["R1"]
    quoted = again({"cost.reactor.fixed": "12 M$"}).economics
    assert quoted.capital_USD == pytest.approx(before.capital_USD + 12e6)
    sized = again({"cost.reactor.volume": "80 m3"}).economics
    assert not sized.uncosted
    assert [(i.equipment, i.size) for i in sized.items if i.unit == "R1"] == [("vessel", 80)]


def test_a_gain_from_cheap_heat_is_pointed_out(known_design, superstructure_for):
    design = known_design("utilities")[0]
    cheap = superstructure_for(
        "ammonia-thesis", {"practice": "textbook", "economics.heat_price": "3 $/GJ"}
    )
    assert "spread" not in " ".join(design.economics.notes)
    assert "spread" in " ".join(appraise(design, cheap, plant_of(cheap)).economics.notes)


def test_a_network_replaces_a_coolers_bill_and_capital(again):
    design = again()
    duty = -design.units["CW1"].heat_kW
    extra = [("E1", Size("exchanger", 100.0, 1e6))]
    money = again(recovered={"CW1": duty}, extra=extra).economics
    assert {"CW1", "E1"} & {item.unit for item in money.items} == {"E1"}
    saved = design.economics.costs_USD_y["cooling"] - money.costs_USD_y["cooling"]
    assert saved == pytest.approx(0.378e-6 * duty * 8000 * 3600)


def test_a_retrofit_buys_only_what_the_conventional_plant_lacks(hot_gas_result):
    best, usual = hot_gas_result.designs[0], hot_gas_result.conventional
    retrofit, new = best.economics.retrofit, best.economics.new_plant
    saved = usual.net_work_kW - best.net_work_kW
    assert new.avoided_co2_t_y == pytest.approx(0.367 * 8 * saved)
    assert new.npv_USD == pytest.approx(best.economics.npv_USD - usual.economics.npv_USD)
    (expander,) = (item for item in best.economics.items if item.equipment == "expander")
    whole = sum(item.capital_USD for item in best.economics.items if item.unit == expander.unit)
    # It needs no new site, which is 0.5 of every 1.68 in carbon steel, and less in an alloy.
    assert 1.18 / 1.68 * whole < retrofit.bought_USD[expander.unit] < 0.85 * whole
    assert retrofit.payback_years == pytest.approx(retrofit.capital_USD / retrofit.saving_USD_y)


def test_a_saving_is_withheld_where_unpriced_product_is_lost(known_design):
    design, superstructure = known_design("ammonia")
    same = compare_with_conventional(design, design, superstructure).economics.retrofit
    assert (same.capital_USD, same.saving_USD_y, same.bought_USD) == (0, 0, {})
    richer = replace(design, product_kg_h=1.05 * design.product_kg_h)
    change = compare_with_conventional(design, richer, superstructure).economics.new_plant
    assert (change.saving_USD_y, change.npv_USD, change.payback_years) == (None, None, None)


@pytest.mark.parametrize(
    ("case", "overrides", "layout"),
    [
        ("ammonia-thesis", PRICED, STEAM | {"feed_trim": "utility", "feed_stages": "2"}),
        (
            "fuel-gas",
            {"economics.export_price": "60 $/MWh", "economics.co2_price": "30 $/t"},
            STEAM | {"exit_gas_recovery": "gas_turbine", "boiler_position": "turbine_exhaust"},
        ),
    ],
    ids=["loop", "gas turbine"],
)
def test_the_optimisers_npv_is_that_of_the_stream_table(
    superstructure_for, case, overrides, layout
):
    superstructure = superstructure_for(case, NPV | overrides, **layout)
    nlp = NlpSubproblem(assemble_model(Network(superstructure, plant_of(superstructure))))
    task = Task(complete_layout(superstructure, layout))
    uncalibrated = solve(nlp, task)
    design = audit_and_repair(nlp, task, uncalibrated).design
    money = design.economics
    assert design.objective == -money.npv_USD / 1e6
    assert uncalibrated.objective == pytest.approx(design.objective, abs=1e-8 * money.capital_USD)
    assert money.capital_USD < 1e6 * uncalibrated.scale < 6 * money.capital_USD
    wrong = design.objective + 0.01 * uncalibrated.scale
    assert list(costs.check(design, superstructure.case, wrong, uncalibrated.scale))


@pytest.mark.parametrize(
    ("price", "expander"), [("200 $/MWh", "reactor_outlet"), ("5 $/MWh", "none")]
)
def test_a_machine_that_does_not_pay_drops_out(superstructure_for, price, expander):
    superstructure = superstructure_for(
        "hot-gas",
        NPV | {"economics.power_price": price},
        bottoming_cycle="none",
        exit_gas_recovery="none",
    )
    result = synthesis.optimise(superstructure, jobs=1, decide=False)
    best = result.designs[0]
    assert best.choices["expander"] == expander
    assert ("An expander gains" in headline(result)) == (expander != "none")
    assert best.economics.npv_USD >= 0
    assert "Capital, M$" in result.report()


def test_a_cooler_that_the_solver_leaves_all_but_idle_is_not_bought():
    superstructure = synthesis.generate(synthesis.load_case("flue-gas", overrides=NPV))
    design = solve_layout(superstructure, EXPANDER | STEAM)
    assert min(i.size for i in design.economics.items if i.unit.startswith("CW")) > 10


def test_a_limit_on_capital_binds_another_goal(superstructure_for):
    free = solve_layout(superstructure_for("hot-gas", {"practice": "textbook"}), EXPANDER | STEAM)
    most = 0.7 * free.economics.capital_USD
    limit = {"objective.maximum_capital": f"{most} $", "practice": "textbook"}  # no empty drum
    held = solve_layout(superstructure_for("hot-gas", limit), EXPANDER | STEAM)
    assert 0.99 * most < held.economics.capital_USD <= most
    assert held.objective == pytest.approx(held.net_work_kW) and held.objective > free.objective
    assert "objective.maximum_capital" in [limit.key for limit in held.binding_limits]
    with pytest.raises(InfeasibleError, match="maximum_capital"):
        solve_layout(superstructure_for("hot-gas", {"objective.maximum_capital": "1 k$"}), STEAM)


def test_a_kind_with_no_correlation_is_billed_and_left_out_of_the_capital(
    superstructure_for, monkeypatch
):
    monkeypatch.setitem(KINDS, "screw", replace(KINDS["expander"], name="screw", costed_as=""))
    monkeypatch.setitem(MODELS, "screw", MODELS["expander"])
    superstructure = superstructure_for("hot-gas", NPV)
    node = superstructure.graph.nodes["expander"]
    node["unit"] = replace(node["unit"], kind="screw")
    design = solve_layout(superstructure, EXPANDER)
    money = design.economics
    assert [design.units[tag].kind for tag in money.uncosted] == ["screw"]
    assert money.costs_USD_y["power"] == pytest.approx(0.081 * 8000 * design.net_work_kW)


def test_other_goals_add_no_costs_to_the_model(superstructure_for):
    superstructure = superstructure_for("hot-gas")
    reports = assemble_model(Network(superstructure, plant_of(superstructure))).reports
    assert {name for _, name in reports} <= {
        "work",
        "heat",
        "utility",
        "fuel",
        "steam",
        "product",
        "efficiency",
    }


def test_unpriced_product_is_held_rather_than_given_up(loop):
    loop.limit("converter.inlet", pressure={"max": "150 bar"})
    made = solve_layout(loop.build(), {}).product_kg_h
    loop.set("objective.goal", "npv")
    case = with_production_target(loop.build()).case
    assert 3600 * case.objective.minimum_production == pytest.approx(made, rel=1e-5)
    assert "has no price" in case.notices[-1]


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"economics.power_price": "80 €/MWh"}, r"\$/MWh"),
        ({"economics.power_price": 80}, "no unit"),
        ({"economics.export_price": "90 $/MWh"}, "sell for more"),
        ({"economics.product_price": "-1 $/t"}, "negative"),
        ({"economics.discount_rate": 8}, '"8 %"'),
        ({"feed.0.price": "3 M$"}, "not a price"),
        ({"cost.expandr.multiplier": 2}, "expander"),
        ({"cost.expander.exponent": 0.6}, "fixed or factor"),
        ({"cost.expander.volume": "3 m3"}, "sized from what it does"),
        ({"cost.reactor.multiplier": 2}, "no size of its own"),
    ],
)
def test_mistakes_about_money_are_refused(superstructure_for, overrides, words):
    with pytest.raises(InputError, match=words):
        plant_of(superstructure_for("ammonia-thesis", overrides))
