"""Heat integration of whole plants, each with its layout fixed."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pyomo.core as pyo
import pytest
from pyomo.gdp import Disjunct

from impact_factors.casefile.reading import parse_case
from impact_factors.casefile.scenarios import Scenario
from superstructures.layouts import complete_layout, narrow
from synthesis import InputError, Result, build_model, generate, load_case, optimise
from synthesis.checking.audit import audit
from synthesis.model.assembly import assemble_model
from synthesis.model.network import Network, plant_of
from synthesis.output.report.files import files_of
from synthesis.solving.nlp.single import solve_layout
from synthesis.solving.rating.points import OffDesignSolver
from synthesis.solving.search.network_ranking import in_mode, with_networks
from synthesis.solving.standing.as_it_runs import as_it_runs
from synthesis.studies.flexibility import as_built
from synthesis.studies.revamp.generation import plant_file

ETHER = str(Path(__file__).parents[4] / "examples" / "dimethyl-ether.toml")
TRIM = {"feed_trim": "utility"}
STEAM = {"steam.pressure": "10 to 60 bar"}
PLANTS = {
    "loop": ("methanol", {**TRIM, "bottoming_cycle": "steam"}, STEAM),
    "loop by npv": (
        "methanol",
        {**TRIM, "bottoming_cycle": "steam"},
        STEAM | {"objective.goal": "npv"},
    ),
    "reactor's heat": (
        "methanol",
        TRIM,
        {"objective.goal": "net_work", "objective.keep_production": False},
    ),
    "boiling": (ETHER, TRIM, {"exit_gas.temperature": "100 degC", "objective.goal": "exergy_loss"}),
}


def superstructure_of(name, mode, **more):
    case, choices, overrides = PLANTS[name]
    if case == "methanol":
        overrides = overrides | {
            "practice": "textbook",
            "equipment.exchanger_pressure_drop": "0.5 %",
        }
    whole = generate(
        load_case(case, overrides={"objective.heat_integration": mode, **overrides, **more})
    )
    options = {c: (v,) for c, v in complete_layout(whole, choices).items()}
    # With nothing else on offer, the conventional plant is this layout too.
    return replace(narrow(whole, options), choices=options)


@cache
def solved(name, mode):
    return solve_layout(superstructure_of(name, mode), PLANTS[name][1])


def violations_of(design, name="loop"):
    superstructure = superstructure_of(name, "simultaneous")
    return [f for f in audit(design, superstructure, plant_of(superstructure)) if f.fatal]


@pytest.mark.parametrize("name", PLANTS)
def test_a_design_with_a_network_closes_its_balances(name):
    design = solved(name, "simultaneous")
    units, network = design.units.values(), design.heat_network
    assert network.matches and violations_of(design, name) == []

    def enthalpy(numbers):
        streams = [design.streams[n] for n in numbers]
        return sum(s.enthalpy_kJ_kmol * sum(s.flows_kmol_s.values()) for s in streams)

    for unit in units:
        gained = enthalpy(unit.outlets) - enthalpy(unit.inlets)
        assert gained == pytest.approx(unit.work_kW + unit.heat_kW, abs=2)
        assert unit.exergy_loss_kW > -1 and unit.utility_work_kW >= 0
    assert design.net_work_kW == pytest.approx(sum(u.work_kW + u.utility_work_kW for u in units))
    heaters = [unit for unit in units if unit.kind == "heater"]
    charge = sum(
        (u.heat_kW - u.recovered_kW)
        * (1 - 298.15 / (design.streams[u.outlets[0]].temperature_K + 15))
        for u in heaters
    )
    assert sum(unit.utility_work_kW for unit in units) == pytest.approx(charge, abs=1)
    # Exergy that the network passes on is internal: only feeds, work and imports are inputs.
    made = {n for unit in units for n in unit.outlets}
    feeds = [stream for n, stream in design.streams.items() if n not in made]
    supplied = sum(s.physical_exergy_kW + s.chemical_exergy_kW for s in feeds) + charge
    supplied += max(sum(unit.work_kW for unit in units), 0)
    assert design.exergy.supplied_kW == pytest.approx(supplied, abs=1)
    assert design.exergy.delivered_kW + design.exergy.loss_kW == pytest.approx(supplied, abs=1)
    assert network.heating_kW >= network.target_heating_kW - 1


@pytest.mark.parametrize("name", PLANTS)
def test_the_targets_predict_the_network(name):
    network, objective = (
        getattr(solved(name, "simultaneous"), f) for f in ("heat_network", "objective")
    )
    gain = network.objective_without - objective
    assert gain > 0
    assert network.target_objective == pytest.approx(objective, abs=0.02 * gain)


def test_sequential_keeps_the_conditions_and_simultaneous_does_better():
    plain, sequential = solved("loop", "none"), solved("loop", "sequential")
    assert plain.heat_network is None and sequential.streams == plain.streams
    assert sequential.heat_network.objective_without == pytest.approx(plain.objective, rel=1e-5)
    assert solved("loop", "simultaneous").objective < sequential.objective - 50 < plain.objective


def test_a_reactor_gives_its_heat_only_where_it_raises_no_steam():
    assert "R1" in solved("reactor's heat", "simultaneous").heat_network.streams
    assert "R1" not in solved("loop", "simultaneous").heat_network.streams


def test_a_plant_that_exports_steam_gets_an_audited_network():
    whole = generate(load_case("methanol", overrides={"objective.heat_integration": "sequential"}))
    design = solve_layout(whole, TRIM | {"bottoming_cycle": "steam", "feed_stages": "2"})
    assert design.heat_network.matches and design.balances["steam"].surplus > 1e4
    assert [found for found in audit(design, whole, plant_of(whole)) if found.fatal] == []


def test_recovery_has_a_price_under_npv():
    by_work, by_npv = solved("loop", "simultaneous"), solved("loop by npv", "simultaneous")
    (tight,), (wide,) = (design.heat_network.matches.values() for design in (by_work, by_npv))
    assert tight.approach_K == pytest.approx(15, abs=0.1) and wide.approach_K > 20
    items = {item.unit: item for item in by_npv.economics.items}
    assert items["E1"].size == pytest.approx(wide.area_m2) and items["E1"].capital_USD > 1e6
    assert any("in series in CW1," in warning for warning in by_npv.warnings)
    assert "H1" not in items and "heat" not in by_npv.economics.costs_USD_y


def test_the_model_grows_only_when_simultaneous():
    def size(mode):
        superstructure = superstructure_of("boiling", mode)
        model = assemble_model(Network(superstructure, plant_of(superstructure))).model
        return len(list(model.component_data_objects(pyo.Var, descend_into=(pyo.Block, Disjunct))))

    assert size("none") == size("sequential") < size("simultaneous")


def test_the_audit_finds_planted_violations():
    design = solved("boiling", "simultaneous")
    network, (tag, match) = design.heat_network, *design.heat_network.matches.items()

    def changed(extra, tags):
        matches = {tag: replace(match, duty_kW=match.duty_kW + extra)}
        units = {t: replace(design.units[t], recovered_kW=match.duty_kW + extra) for t in tags}
        new = replace(network, matches=matches)
        return replace(design, units=design.units | units, heat_network=new)

    # Both ends stay far apart; it is the dew point that crosses the boiling stream.
    crossed = violations_of(changed(400, [match.hot, match.cold]), "boiling")
    assert {"heat_network", "charge", "balance"} == {violation.check for violation in crossed}
    assert any("approach" in violation.message for violation in crossed)
    assert any(
        "recovers" in violation.message for violation in violations_of(changed(-50, []), "boiling")
    )

    superstructure = superstructure_of("boiling", "simultaneous")
    heater = design.units[match.cold]
    for heat, wrong in ((match.duty_kW, False), (1.1 * match.duty_kW, True)):
        claim = {(heater.name, "recovered"): 1e3 * heat}
        violations = audit(design, superstructure, plant_of(superstructure), claim)
        assert any(violation.check == "heat_targets" for violation in violations) == wrong


def test_a_result_is_stored_and_shown(tmp_path):
    result = optimise(superstructure_of("loop", "simultaneous"), jobs=1, decide=False)
    assert result.conventional.heat_network.matches
    assert result.conventional.objective <= result.designs[0].objective
    assert any("rest on targets" in line for line in result.assumptions)
    result.save(tmp_path / "result.json")
    assert Result.load(tmp_path) == result
    files = files_of(result)
    assert ">E1<" in files["network.svg"] and "by network" in files["best.svg"]
    assert "Composite curves" in files["report.html"] and "Grand composite" in files["report.html"]
    (tmp_path / "result.json").write_text(
        files["result.json"].replace('"cold": "H1"', '"cold": "X"')
    )
    with pytest.raises(InputError, match="E1 joins"):
        Result.load(tmp_path)


def test_a_users_objective_is_kept():
    model = build_model(superstructure_of("reactor's heat", "simultaneous"))
    model.objective.deactivate()
    model.own = pyo.Objective(expr=model.net_work / 1e3 + 7)
    (design,) = optimise(model, jobs=1).designs
    assert design.objective == pytest.approx(design.net_work_kW / 1e3 + 7, abs=0.05)


def test_a_network_stays_within_the_limit_on_capital():
    free = solved("loop", "simultaneous")
    most = 0.9 * free.economics.capital_USD
    limited = superstructure_of(
        "loop", "simultaneous", **{"objective.maximum_capital": f"{most} $"}
    )
    design = solve_layout(limited, PLANTS["loop"][1])
    assert design.economics.capital_USD <= most
    assert design.heat_network.matches and design.objective > free.objective


def test_a_search_without_targets_wins_where_it_does_better():
    superstructure = superstructure_of("reactor's heat", "simultaneous")
    # A plant with worse compressors stands in for a poor local optimum.
    poor = superstructure_of("reactor's heat", "none", **{"equipment.compressor_efficiency": 0.5})

    def search(scope):
        return optimise(in_mode(scope, "none"), jobs=1, decide=False)

    (best,) = with_networks(search(poor), superstructure, 5, search).designs
    assert best.objective == pytest.approx(solved("reactor's heat", "sequential").objective)
    assert best.heat_network.target_objective is None


@pytest.mark.long
def test_simultaneous_beats_sequential_on_the_kinetic_loop():
    """The flowsheet of Grue and Bendtsen, with a heater; benchmarks/heat.py searches them all."""
    designs = [
        solve_layout(
            generate(load_case("methanol-kinetic", overrides={"objective.heat_integration": m})),
            TRIM,
        )
        for m in ("sequential", "simultaneous")
    ]
    sequential, simultaneous = (design.economics.npv_USD for design in designs)
    assert simultaneous > 1.02 * sequential > 0
    # As they found, integration leaves no need for hot utility.
    assert [design.heat_network.heating_kW for design in designs] == [0, 0]


def test_out_of_time_only_the_best_design_gets_its_network(case_path):
    case = load_case(
        case_path("shift-let-down"), overrides={"objective.heat_integration": "sequential"}
    )
    whole = generate(case)
    plain = optimise(in_mode(whole, "none"), jobs=1, decide=False)
    assert len(plain.designs) == 2
    result = with_networks(replace(plain, conventional=None), whole, 10, stop=lambda: True)
    assert [bool(design.heat_network) for design in result.designs] == [True]
    assert result.search.partial


@pytest.mark.parametrize("name", ["loop", "boiling"])
def test_a_network_is_rated_as_exchangers_that_reproduce_the_design(name):
    design = solved(name, "simultaneous")
    solver = OffDesignSolver(as_built(superstructure_of(name, "simultaneous"), design))
    rated = solver.design_point().design
    assert rated.net_work_kW == pytest.approx(design.net_work_kW, rel=5e-3)
    duties = {unit.name: unit.duty_kW for unit in rated.units.values()}
    for tag, match in design.heat_network.matches.items():
        assert duties[f"network_{tag.lower()}"] == pytest.approx(match.duty_kW, rel=0.01)
    colder = Scenario("winter", {"load": 0.9}, set={"equipment.cooling_temperature": "20 degC"})
    assert solver.point(colder).status == "meets"


def test_a_design_with_a_network_is_written_out_as_a_plant_that_runs_alike():
    design = solved("boiling", "simultaneous")
    text = plant_file(superstructure_of("boiling", "simultaneous"), design)
    running = as_it_runs(generate(parse_case(text))).design
    assert running.net_work_kW == pytest.approx(design.net_work_kW, rel=5e-3)
    areas = {unit.name: unit.area_m2 for unit in running.units.values()}
    for tag, match in design.heat_network.matches.items():
        assert areas[f"network_{tag.lower()}"] == pytest.approx(match.area_m2, rel=0.1)


def test_a_network_that_cools_a_reactor_is_refused_by_the_rating():
    name = "reactor's heat"
    with pytest.raises(InputError, match="takes heat from the reactor R1"):
        as_built(superstructure_of(name, "simultaneous"), solved(name, "simultaneous"))


def test_parallel_branches_are_rated_with_their_splits():
    """One hot gas must heat two colder ones over the same range, which takes a split."""
    feed = 'kind = "feed", pressure = "10 bar", composition = { N2 = 1 }'
    plant = generate(
        parse_case(f"""
            format = 1
            name = "Two heaters"
            components = ["N2"]
            routes = ["a -> cooler -> x", "b -> first -> y", "c -> second -> z"]
            objective = {{ goal = "net_work", heat_integration = "sequential" }}
            [unit]
            a = {{ {feed}, flow = "30 t/h", temperature = "515 K" }}
            b = {{ {feed}, flow = "20 t/h", temperature = "300 K" }}
            c = {{ {feed}, flow = "10 t/h", temperature = "300 K" }}
            cooler = {{ kind = "cooler", outlet.temperature = "310 K" }}
            first = {{ kind = "heater", outlet.temperature = "510 K" }}
            second = {{ kind = "heater", outlet.temperature = "510 K" }}
            x = {{ kind = "outlet", use = "product" }}
            y = {{ kind = "outlet", use = "product" }}
            z = {{ kind = "outlet", use = "product" }}
        """)
    )
    design = optimise(plant, jobs=1, decide=False).designs[0]
    solver = OffDesignSolver(as_built(plant, design))
    rated = solver.design_point().design
    (splitter,) = (unit for unit in rated.units.values() if unit.kind == "splitter")
    flows = sorted(rated.streams[number].mass_flow_kg_h for number in splitter.outlets)
    assert flows == pytest.approx([10e3, 20e3], rel=0.01)
    assert rated.net_work_kW == pytest.approx(design.net_work_kW, rel=0.02)
    assert solver.point(Scenario("low", {"load": 0.7})).status == "meets"
