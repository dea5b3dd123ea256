"""Drums, decanters, heaters and wet exhausts, in designs read as their engineer would."""

import pytest
from chemicals.iapws import iapws95_properties, iapws95_Tsat

from impact_factors.casefile.reading import parse_case
from synthesis import generate, load_case, optimise
from synthesis.solving.nlp.single import solve_layout
from synthesis.solving.rating.as_built import AsBuiltPlant
from synthesis.solving.rating.points import OffDesignSolver

WASHED = {"regenerator": "reactor_feed", "feed_stages": "3", "make_up": "before_separation"}
UNBURNT = {"exit_gas.afterburner": False}


def at(design, port):
    return design.streams[design.ports[port]]


def share(stream, label):
    return stream.flows_kmol_s.get(label, 0.0) / sum(stream.flows_kmol_s.values())


def kinds(design):
    return [unit.kind for unit in design.units.values()]


@pytest.fixture(scope="module")
def wet_loop(superstructure_for):
    plant = superstructure_for("ammonia-wet-makeup")
    return plant, solve_layout(plant, WASHED)


def test_drums_and_the_wash_dry_the_make_up(wet_loop):
    _, design = wet_loop
    assert share(at(design, "reactor.inlet"), "H2O") < 10e-6
    drains = [at(design, f"feed_1_drum_{stage}_drain.inlet") for stage in (2, 3)]
    assert all(drain.label == "condensate" and drain.vapour_fraction == 0 for drain in drains)
    ways_out = [*drains, at(design, "removed_1.inlet"), at(design, "exit_gas.inlet")]
    water = sum(stream.flows_kmol_s.get("H2O", 0.0) for stream in ways_out)
    assert water == pytest.approx(0.0025 * 6350 / 3600, rel=1e-4)
    drained = sum(drain.mass_flow_kg_h for drain in drains)
    assert design.balances["condensate"].surplus == pytest.approx(drained, rel=1e-3)
    # Water has 56.3 mbar at 35 °C, and compressed gas holds a little more than that gives.
    dried = at(design, "feed_1_drum_3.outlet")
    assert 1 < share(dried, "H2O") * dried.pressure_bar / 0.0563 < 1.3


def test_a_plant_with_drums_can_be_rated(wet_loop):
    point = OffDesignSolver(AsBuiltPlant.of(*wet_loop)).design_point()
    assert point.status == "meets"
    assert point.design.net_work_kW == pytest.approx(wet_loop[1].net_work_kW, rel=1e-3)


def test_textbook_practice_has_none_of_this(superstructure_for):
    plant = superstructure_for("ammonia-wet-makeup", {"practice": "textbook"})
    assert [name for name in plant.units if "drum" in name or "wash" in name] == []
    assert plant.choices["exit_heater"] == ("none",)


def test_aniline_and_water_are_decanted(superstructure_for):
    """At 40 °C, water dissolves about 0.7 mol % of aniline, and aniline a quarter of water."""
    design = solve_layout(superstructure_for("aniline"), {"regenerator": "reactor_feed"})
    oil, water = at(design, "removed_1.inlet"), at(design, "removed_1_water.inlet")
    assert share(water, "aniline") == pytest.approx(0.007, rel=0.4)
    assert share(oil, "water") == pytest.approx(0.25, rel=0.4)
    assert design.product_streams == [design.ports["removed_1.inlet"]]


def test_gas_saturated_with_two_liquids_can_be_heated_and_expanded(superstructure_for):
    layout = {
        "regenerator": "reactor_feed",
        "exit_gas_recovery": "expander",
        "exit_heater": "heater",
    }
    design = solve_layout(superstructure_for("aniline"), layout)
    assert at(design, "exit_expander.outlet").pressure_bar == pytest.approx(1.3, rel=1e-3)


def test_steam_expands_wet_with_baumanns_loss(superstructure_for):
    stated = {"feed.0.composition": "H2O", "equipment.expander_efficiency": 0.85}
    stated["equipment.wetness_loss"] = 1
    plant = superstructure_for("geothermal-steam", stated)
    design = solve_layout(plant, {"expander": "reactor_outlet"})
    rated = OffDesignSolver(AsBuiltPlant.of(plant, design)).design_point().design
    assert rated.net_work_kW == pytest.approx(design.net_work_kW, rel=1e-3)
    (turbine,) = (unit for unit in design.units.values() if unit.kind == "expander")
    wetness = 1 - at(design, "expander.outlet").vapour_fraction
    assert 0.06 < wetness < 0.12
    assert turbine.efficiency == pytest.approx(0.85 * (1 - wetness / 2))
    _, _, s, h, *_ = iapws95_properties(445.15, 8e5)
    liquid, vapour = (iapws95_properties(iapws95_Tsat(1.1e5) + d, 1.1e5) for d in (-1e-3, 1e-3))
    ideal = liquid[3] + (s - liquid[2]) / (vapour[2] - liquid[2]) * (vapour[3] - liquid[3])
    assert -turbine.work_kW == pytest.approx(70 / 3600 * turbine.efficiency * (h - ideal), rel=0.02)


def test_an_exhaust_may_be_wet_with_water_but_not_with_oil(superstructure_for):
    """Cyclohexane has 0.25 bar at 40 °C, so this gas is nearly saturated with both liquids."""
    gas = {"N2": 97.48, "cyclohexane": 1.9, "H2O": 0.62}
    feed = {"flow": "400 mol/s", "temperature": "40 C", "pressure": "12 bar", "composition": gas}
    tables = {"feed": [feed], "exit_gas": {"pressure": "1.3 bar", "use": "vent"}}
    tables["equipment"] = {"avoid_solids": False}
    design = solve_layout(
        generate(parse_case("format = 1", tables)), {"expander": "reactor_outlet"}
    )
    assert 0 < 1 - at(design, "expander.outlet").vapour_fraction < 0.0062
    assert any("no oil in the exhaust" in limit.description for limit in design.binding_limits)


def test_a_moisture_separator_needs_no_heater(superstructure_for):
    best = optimise(superstructure_for("geothermal-steam"), top=1, jobs=1, decide=False).designs[0]
    assert kinds(best) == ["expander", "flash", "expander"]
    assert "condensate" in best.balances and "water" not in best.balances


def test_saturated_gas_is_heated_clear_of_ice(superstructure_for):
    result = optimise(superstructure_for("saturated-off-gas", UNBURNT), top=1, jobs=1, decide=False)
    best = result.designs[0]
    assert kinds(result.conventional) == ["valve"]
    assert best.net_work_kW < -10e3 and "heater" in kinds(best)
    assert all(s.vapour_fraction == 1 or s.temperature_K > 272.8 for s in best.streams.values())
    assert not [warning for warning in best.warnings if "may form" in warning]


def test_each_layout_heats_only_as_far_as_it_needs(shipped_result):
    """Natural gas cools by half a kelvin for each bar that a valve takes."""
    result = shipped_result("city-gate")
    usual = result.conventional
    assert kinds(usual) == ["heater", "valve"]
    assert at(usual, "exit_gas.inlet").temperature_K == pytest.approx(278.15, abs=0.01)
    assert at(usual, "exit_valve.inlet").temperature_K == pytest.approx(278.15 + 22, abs=2)
    assert min(s.temperature_K for s in result.designs[0].streams.values()) > 278.14


def test_a_hot_source_is_neither_compressed_nor_cooled_for_nothing(superstructure_for):
    overrides = {"feed.0.preheat": "400 degC", "exit_gas.temperature": {"min": "90 degC"}}
    plant = superstructure_for("saturated-off-gas", overrides | UNBURNT)
    assert not {"compressor", "cooler", "trim"} & {unit.kind for unit in plant.units.values()}
    design = solve_layout(plant, {})
    assert at(design, "exit_gas.inlet").temperature_K == pytest.approx(673.15, abs=1)


def test_a_feed_may_be_stated_saturated(superstructure_for):
    wet = {"feed.0.temperature": None, "feed.0.vapour_fraction": 0.9, "feed.0.composition": "H2O"}
    design = solve_layout(
        superstructure_for("geothermal-steam", wet), {"expander": "reactor_outlet"}
    )
    assert at(design, "feed_1.outlet").temperature_K == pytest.approx(iapws95_Tsat(8e5), abs=0.4)
    assert at(design, "expander_drum_drain.inlet").mass_flow_kg_h == pytest.approx(7000, rel=1e-3)


def test_the_product_may_be_a_purified_feed():
    case = parse_case("""
        product = "H2"
        [[feed]]
        flow = "1000 kmol/h"
        temperature = "300 degC"
        pressure = "25 bar"
        composition = { H2 = 99, CO = 1 }
        [reactor]
        model = "conversion"
        operation = "adiabatic"
        reactions = [{ equation = "CO + 3 H2 = CH4 + H2O", conversion = 1, of = "CO" }]
        pressure = "25 bar"
        inlet_temperature = { min = "280 degC" }
        [exit_gas]
        pressure = "20 bar"
        use = "product"
    """)
    assert solve_layout(generate(case), {}).product_kg_h == pytest.approx(960 * 2.01588, rel=1e-5)


def test_a_dependent_reaction_is_dropped_with_a_notice():
    stated = ["CO2 + H2 = CO + H2O", "CO2 + 3 H2 = methanol + H2O", "CO + 2 H2 = methanol"]
    case = load_case("methanol-from-co2", overrides={"reactor.reactions": stated})
    assert case.reactor.reactions == load_case("methanol-from-co2").reactor.reactions
    assert sum("CO + 2 H2 = methanol" in notice for notice in case.notices) == 1


@pytest.mark.long
def test_heat_that_is_thrown_away_is_named():
    fix = {"bottoming_cycle": "none", "expander": "none", "exit_gas_recovery": "none"}
    plain = {"regenerator": "reactor_feed", "feed_trim": "none", "feed_stages": "1"}
    too_cold = {"steam.pressure": "120 bar"}
    case = load_case("methanol-from-co2", overrides=too_cold, fix=fix | plain)
    result = optimise(generate(case), top=1, jobs=1, decide=False)
    assert any("conventional plant sends" in warning for warning in result.warnings)


def test_wet_steam_passes_a_valve_as_it_comes_and_is_dried_for_a_turbine(superstructure_for):
    wet = {"feed.0.temperature": None, "feed.0.vapour_fraction": 0.99, "feed.0.composition": "H2O"}
    wet |= {"feed.0.pressure": "18 bar", "exit_gas.pressure": "3.5 bar"}
    result = optimise(superstructure_for("geothermal-steam", wet), top=1, jobs=1, decide=False)
    assert kinds(result.conventional) == ["valve"]
    assert kinds(result.designs[0])[:2] == ["flash", "expander"]


def test_a_feed_that_cannot_be_vaporised_trickles_through_the_reactor():
    case = parse_case("""
        product = "hexadecane"
        [[feed]]
        flow = "100 kmol/h"
        temperature = "40 degC"
        pressure = "30 bar"
        composition = { hexadecane = 90, 1-hexadecene = 10 }
        [[feed]]
        flow = "200 kmol/h"
        temperature = "40 degC"
        pressure = "30 bar"
        composition = "H2"
        [reactor]
        model = "conversion"
        operation = "adiabatic"
        reactions = [
          { equation = "1-hexadecene + H2 = hexadecane", conversion = 0.9, of = "1-hexadecene" },
        ]
        pressure = "25 bar"
        inlet_temperature = { min = "150 degC", max = "200 degC" }
        [[separation]]
        model = "flash"
        temperature = "40 degC"
        [exit_gas]
        pressure = "20 bar"
    """)
    design = solve_layout(generate(case), {"feed_trim": "utility"})
    inlet, outlet = at(design, "reactor.inlet"), at(design, "reactor.outlet")
    assert inlet.vapour_fraction == pytest.approx(2 / 3, abs=0.02)
    assert design.product_kg_h == pytest.approx(99 * 226.44, rel=1e-3)
    # 9 kmol/h release 125 kJ/mol into oil of 2.7 kJ/(kg K) and 191 kmol/h of hydrogen.
    rise = 9 * 125e3 / (22.64e3 * 2.7 + 191 * 29.2)
    assert outlet.temperature_K - inlet.temperature_K == pytest.approx(rise, rel=0.1)


def test_product_that_a_knock_out_drum_takes_is_still_product(superstructure_for):
    overrides = {"product": "methanol", "feed.0.composition": {"N2": 90, "methanol": 10}}
    plant = superstructure_for("saturated-off-gas", overrides | {"exit_gas.use": "product"})
    design = solve_layout(plant, {"expander": "reactor_outlet", "preheater": "heater"})
    assert at(design, "expander_drum_drain.inlet").mass_flow_kg_h > 20e3
    assert design.product_kg_h == pytest.approx(300e3 * 3.2042 / (3.2042 + 25.212), rel=1e-4)


def test_a_drum_is_kept_warm_enough_to_drain():
    """Phthalic anhydride melts at 131 °C, and the little that it dissolves lowers that a few K."""
    layout = {"expander": "reactor_outlet", "separation_side": "intermediate"}
    layout |= {"suction_cooler": "cooler"}
    design = solve_layout(generate(load_case("phthalic-anhydride")), layout)
    assert 120 < at(design, "suction_drum.inlet").temperature_K - 273.15 < 132
    assert not [warning for warning in design.warnings if "may form" in warning]
