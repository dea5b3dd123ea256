import json
from pathlib import Path

import pytest

import synthesis
from impact_factors.casefile.reading import parse_case
from synthesis.cli.main import main
from synthesis.results.names import all_designs
from synthesis.solving.nlp.single import solve_layout
from synthesis.studies.revamp.generation import plant_file
from synthesis.studies.revamp.usual_plant import UsualPlant

PLANTS = Path(__file__).parents[2] / "cases" / "existing"


def plant(name, *readings, **replacements):
    text = (PLANTS / f"{name}.toml").read_text(encoding="utf-8")
    for old, new in replacements.values():
        assert old in text
        text = text.replace(old, new)
    return parse_case(text + "".join(f"[[measurement]]\n{one}\n" for one in readings))


def revamped(case, **options):
    return synthesis.optimise(synthesis.revamp(case, jobs=1, **options), jobs=1)


def by_name(design):
    return {unit.name: unit for unit in design.units.values()}


@pytest.fixture(scope="module")
def cracker(once):
    @once
    def revamp(name):
        return revamped(synthesis.load_case(name))

    return revamp("cracker-as-built")


def test_an_expander_pays_on_a_crackers_flue_gas(cracker):
    decision = cracker.decision
    assert decision.recommendation == "build"
    # As an ideal gas with cp = 1.22 kJ/(kg K) and M = 29.3, at an efficiency of 85 %.
    power = 0.85 * 293.5 / 3.6 * 1.22 * 973 * (1 - (1.09 / 3.11) ** (8.314 / 29.3 / 1.22))
    assert -by_name(decision.design)["orifice_expander"].work_kW == pytest.approx(power, rel=0.03)


def test_new_and_rerated_units_and_tie_ins_are_marked(cracker):
    design = cracker.decision.design
    units = by_name(design)
    assert {n for n, unit in units.items() if not unit.existing} == {
        "orifice_filter",
        "orifice_expander",
    }
    assert units["boiler"].rerated and len(design.tie_ins) == 2
    assert all(word in synthesis.draw(design).svg() for word in ("NEW", "RE-RATED", "tie-in"))
    assert cracker.revamp.bottleneck.key == "unit.boiler.area"


def test_no_design_resizes_an_existing_unit_or_pays_for_it(cracker):
    area = by_name(cracker.revamp.as_it_runs)["boiler"].area_m2
    for design in all_designs(cracker).values():
        assert by_name(design)["boiler"].area_m2 == pytest.approx(area, rel=2e-3)
    assert cracker.revamp.at_best.economics.capital_USD == 0


def test_with_no_additions_nothing_is_built(cracker):
    result = revamped(synthesis.load_case("cracker-as-built"), additions=[])
    (design,) = result.designs
    assert all(unit.existing for unit in design.units.values())
    assert design.economics.capital_USD == 0 and result.revamp.additions == []
    today = by_name(result.revamp.as_it_runs)["boiler"]
    assert by_name(design)["boiler"].area_m2 == pytest.approx(today.area_m2, rel=2e-3)
    assert design.net_work_kW == pytest.approx(cracker.revamp.at_best.net_work_kW, rel=1e-4)


def test_an_addition_that_is_ruled_out_does_not_enter_the_baseline(cracker):
    case = parse_case(cracker.case_file, fix={"steam_at_stack": "none", "area_of_boiler": "none"})
    result = synthesis.optimise(synthesis.generate(case), jobs=1)
    assert all(unit.existing for unit in result.revamp.at_best.units.values())
    assert result.decision.npv_USD == pytest.approx(cracker.decision.npv_USD, rel=1e-3)


def test_an_expander_pays_at_a_large_let_down_station():
    decision = revamped(plant("station")).decision
    assert decision.recommendation == "build"
    assert decision.design.choices == {"at_regulator": "heated_expander"}


@pytest.mark.long
def test_no_expander_pays_in_the_ammonia_loop():
    assert revamped(synthesis.load_case("ammonia")).decision.recommendation == "do_not_build"


def test_steam_that_an_expander_costs_is_named_or_charged():
    unpriced = revamped(plant("steam")).decision
    # Steam tables: 3213, 2812 and 440 kJ/kg, so the spray is 50 * 401 / 2372 = 8.4 t/h.
    (note,) = (note for note in unpriced.notes if "less of lp" in note)
    lost = float(note.split()[2])
    assert lost == pytest.approx(8.4, rel=0.05)
    priced = revamped(plant("steam", price=('"product"', '"product", price = "25 $/t"'))).decision
    assert unpriced.gain_USD_y - priced.gain_USD_y == pytest.approx(25 * lost * 8000, rel=0.06)


def test_lost_steam_is_named_whatever_the_file_calls_water():
    notes = revamped(plant("steam", label=("H2O", "water"))).decision.notes
    assert any("less of lp" in note for note in notes)


def test_a_plant_with_nothing_to_size_still_follows_its_readings():
    options = synthesis.revamp(plant("steam", 'at = "hp"\nflow = "30 t/h"'))
    assert options.units["hp"].settings["flow"].low == pytest.approx(30e6 / 3600 / 18.015, 1e-3)


def test_a_plant_that_misses_its_own_limit_is_still_revamped():
    case = plant("station", 'at = "town"\ntemperature = "-3 degC"')
    result = revamped(case)
    assert result.decision.design and "as near to" in " ".join(result.assumptions)


def test_a_file_that_runs_only_with_its_own_defaults_keeps_them():
    options = synthesis.revamp(synthesis.load_case("cgam"), additions=[])
    assert "cannot run with practice" in options.case.notices[0]


def test_contradictory_readings_stop_a_revamp():
    meters = (f'at = "{at}"\nflow = "{n} t/h"' for at, n in (("pipeline", 250), ("town", 180)))
    with pytest.raises(synthesis.InputError, match=r"contradict each other.*ignored = true"):
        synthesis.revamp(plant("station", *meters))


def test_an_impossible_plant_is_refused_with_its_limits():
    with pytest.raises(
        synthesis.InfeasibleError, match=r"(?s)cannot run.*unit.town.inlet.pressure"
    ):
        synthesis.revamp(plant("station", above_the_feed=("12 bar", "90 bar")))


def test_a_plant_with_no_place_for_an_expander_is_told_so():
    readings = (
        f'at = "{at}"\npressure = "{bar} bar"\ntemperature = "313 K"'
        for at, bar in (("k2.inlet", 2.5), ("header", 5.9))
    )
    options = synthesis.revamp(plant("compressor", *readings))
    assert "no place for an expander" in " ".join(options.case.notices)


def test_a_design_that_is_written_out_runs_as_it_was_designed(shipped_result):
    design = shipped_result("flue-gas").conventional
    text = plant_file(synthesis.generate(synthesis.load_case("flue-gas")), design)
    steps = revamped(parse_case(text), additions=[]).revamp
    assert steps.as_it_runs.net_work_kW == pytest.approx(design.net_work_kW, rel=2e-3)


def test_a_revamp_is_rated_off_design(cracker):
    for name, design in (
        ("decision", cracker.decision.design),
        ("at_best", cracker.revamp.at_best),
    ):
        work = synthesis.flex(cracker, name)["net_work_kW"]
        assert work["as designed"] == pytest.approx(design.net_work_kW, rel=5e-3)
        assert 0.5 < work["turndown"] / work["as designed"] < 0.8  # at 70 % of the gas


def test_two_results_are_compared(cracker, shipped_result, tmp_path, capsys, open_page):
    other = shipped_result("cracker")
    paths = [str(tmp_path / name) for name in ("a.json", "b.json")]
    cracker.save(paths[0])
    other.save(paths[1])
    assert main(["compare", *paths, "--json", "--output", str(tmp_path / "out")]) == 0
    found = json.loads(capsys.readouterr().out)
    (npv,) = (pair for pair in found["decision"] if pair["name"] == "NPV")
    assert [npv["first"], npv["second"]] == pytest.approx(
        [cracker.decision.npv_USD, other.decision.npv_USD]
    )
    assert {"name": "name", "first": cracker.case, "second": other.case, "unit": ""} in found[
        "inputs"
    ]
    page = open_page(tmp_path / "out" / "compare.html", width=390)
    assert page.locator("#drawings svg").count() >= 2
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def compressor_at(flow, points=((7, 66), (10, 60), (13, 42))):
    """One stage whose control line, 10 % clear of surge, is at 7.7 m3/s."""
    curve = ", ".join(f'{{ flow = "{v} m3/s", head = "{h} kJ/kg" }}' for v, h in points)
    case = parse_case(f"""
        format = 1
        name = "Blower"
        components = ["N2"]
        routes = ["suction -> k1 -> header"]
        thermo.model = "ideal"
        [unit]
        k1 = {{ kind = "compressor", existing = true, efficiency = 0.8, curve = [{curve}] }}
        header = {{ kind = "outlet", use = "product", inlet.pressure = "1.9 bar" }}
        [unit.suction]
        kind = "feed"
        flow = "{flow} t/h"
        temperature = "300 K"
        pressure = "1 bar"
        composition = {{ N2 = 1 }}
    """)
    return synthesis.optimise(synthesis.generate(case), jobs=1, decide=False).designs[0]


def test_a_compressor_short_of_flow_recycles_up_to_its_control_line():
    head = 3.5 * 8.3145 / 28.013 * 300 * (1.9 ** (1 / 3.5) - 1)  # kJ/kg
    on_line = 60 - 4 * (7.7 - 10) - 2 / 3 * (7.7 - 10) ** 2  # the parabola through the points
    passed = 7.7 * (head / on_line) ** 0.5 * 28.013 / (83.145 * 0.3)  # kg/s
    work = passed * head / (0.8 * 0.77 * (2 - 0.77))
    for flow in (15, 25):
        design = compressor_at(flow)
        assert by_name(design)["k1"].work_kW == pytest.approx(work, rel=2e-3)
        assert f"recycles {1 - flow / 3.6 / passed:.0%}"[:-2] in " ".join(design.warnings)
    assert by_name(compressor_at(40))["k1"].heat_kW == 0


def test_a_steep_curve_has_its_rated_point():
    """Its parabola has a negative head at no flow. At 40 t/h the flow is 9.89 m3/s."""
    design = compressor_at(40, ((8, 66), (9.89, 62.7), (11.7, 45)))
    assert by_name(design)["k1"].efficiency == pytest.approx(0.8, rel=1e-4)


def test_a_new_expander_with_stated_nozzles_is_held_at_its_work_for_the_decision():
    text = synthesis.revamp(plant("station"), additions=["expander"], jobs=1).case.text
    stated = {"unit.regulator_expander.nozzle_area": "0.005 m2", "economics.power_price": "1 $/MWh"}
    decision = synthesis.optimise(synthesis.generate(parse_case(text, stated)), jobs=1).decision
    assert decision.recommendation == "do_not_build"
    assert by_name(decision.design)["regulator_expander"].work_kW < -100


def let_down(gas, state, use, delivered):
    return parse_case(f"""
        format = 1
        name = "Let-down"
        components = {json.dumps(list(gas))}
        routes = ["source -> regulator -> user"]
        [unit]
        regulator = {{ kind = "valve", existing = true }}
        user = {{ kind = "outlet", use = "{use}", inlet.pressure = "{delivered}" }}
        [unit.source]
        kind = "feed"
        flow = "{state[0]}"
        temperature = "{state[1]}"
        pressure = "{state[2]}"
        composition = {{ {", ".join(f"{c} = {y}" for c, y in gas.items())} }}
    """)


def test_steam_may_give_up_its_superheat():
    """IAPWS-IF97: from 42 bar and 400 °C to 5 bar, the isentropic head is 500 kJ/kg."""
    case = let_down({"H2O": 1}, ("35 t/h", "400 degC", "42 bar"), "product", "5 bar")
    expander = by_name(revamped(case).decision.design)["regulator_expander"]
    assert -expander.work_kW == pytest.approx(35 / 3.6 * 500 * expander.efficiency, rel=0.05)


@pytest.mark.parametrize(
    ("gas", "coldest"), [({"N2": 97, "O2": 3}, 5), ({"N2": 78, "CO2": 12, "H2O": 10}, 150)]
)
def test_only_a_flue_gas_is_kept_hot_at_the_stack_and_that_is_said(gas, coldest):
    result = revamped(let_down(gas, ("120 t/h", "200 degC", "10 bar"), "vent", "1.05 bar"))
    design = result.decision.design
    leaving = design.streams[design.ports["user.inlet"]].temperature_K - 273.15
    assert leaving == pytest.approx(coldest, abs=0.5)
    assert ("unit.user.inlet.temperature" in " ".join(result.warnings)) == (coldest == 150)


def test_a_built_cooler_gains_with_flow_and_not_with_pressure():
    def area_in_use(flow, pressure):
        case = parse_case(f"""
            format = 1
            name = "Cooler"
            components = ["N2"]
            routes = ["gas -> cooler -> user"]
            thermo.model = "ideal"
            [unit]
            user = {{ kind = "outlet", use = "product", inlet.temperature = "50 degC" }}
            [unit.cooler]
            kind = "cooler"
            area = "900 m2"
            rated_flow = "30 t/h"
            rated_pressure = "8 bar"
            [unit.gas]
            kind = "feed"
            flow = "{flow} t/h"
            temperature = "150 degC"
            pressure = "{pressure} bar"
            composition = {{ N2 = 1 }}
        """)
        design = synthesis.optimise(synthesis.generate(case), jobs=1, decide=False).designs[0]
        return by_name(design)["cooler"].area_in_use

    usual = area_in_use(30, 8)
    assert area_in_use(30, 4) == pytest.approx(usual, rel=1e-3)
    assert area_in_use(60, 8) == pytest.approx(usual * 2 / 2**0.6, rel=1e-3)


def test_steam_stays_at_the_pressure_of_its_main(cracker):
    limits = synthesis.generate(parse_case(cracker.case_file)).specifications
    running = cracker.revamp.as_it_runs
    port = "steam.inlet"
    least = max(s.range.low for s in limits if (str(s.at), s.quantity) == (port, "pressure"))
    assert least == pytest.approx(1e5 * running.streams[running.ports[port]].pressure_bar, rel=3e-3)


def test_a_usual_plant_without_its_steam_turbine_raises_steam_at_the_main():
    whole = synthesis.generate(synthesis.load_case("methanol"))
    design = solve_layout(whole, {"bottoming_cycle": "steam", "regenerator": "reactor_feed"})
    plant = UsualPlant(whole, design).without("steam_turbine").design
    assert "steam_turbine" not in by_name(plant)
    (steam,) = (s for s in plant.streams.values() if (s.label or "").startswith("steam"))
    assert steam.vapour_fraction > 0.99
    assert steam.label == f"steam, {steam.pressure_bar:.3g} bar"


def test_steam_that_is_sold_by_mass_keeps_its_temperature():
    case = let_down({"H2O": 1}, ("35 t/h", "400 degC", "42 bar"), "product", "5 bar")
    priced = parse_case(case.text, {"unit.user.price": "20 $/t"})
    result = revamped(priced)
    assert result.decision.design is None
    assert "held back by unit.user.inlet.temperature" in " ".join(result.warnings)
