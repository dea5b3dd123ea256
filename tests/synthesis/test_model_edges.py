"""Where the property model ends, a run refuses, warns or reports a limit. It replaces no value."""

import pytest

from impact_factors.casefile.reading import parse_case
from synthesis import Flowsheet, InfeasibleError, InputError, generate, optimise
from synthesis.solving.nlp.single import solve_layout
from synthesis.solving.rating.points import OffDesignSolver
from synthesis.studies.flexibility import as_built, superstructure_of

PIPELINE_GAS = {
    "CO2": 1, "N2": 10, "methane": 79.6, "ethane": 5.7, "propane": 2, "n-butane": 0.5,
    "isobutane": 0.5, "n-pentane": 0.2, "isopentane": 0.2, "n-hexane": 0.1, "n-heptane": 0.1,
    "n-octane": 0.1,
}  # fmt: skip
RICH_GAS = {
    "N2": 3.43, "CO2": 0.34, "methane": 62.51, "ethane": 15.65, "propane": 13.22,
    "isobutane": 1.61, "n-butane": 2.48, "isopentane": 0.35, "n-pentane": 0.29, "n-hexane": 0.12,
}  # fmt: skip


def let_down(gas, temperature, pressure, delivery, overrides=()):
    feed = {"flow": "12.1 kg/s", "temperature": temperature, "pressure": pressure}
    tables = {"feed": [feed | {"composition": gas}], "exit_gas.pressure": delivery}
    return generate(
        parse_case("format = 1", tables | {"exit_gas.use": "product"} | dict(overrides))
    )


def through(kind, gas, temperature, pressure, thermo=None, **settings):
    """The design of one unit on a feed."""
    flowsheet = Flowsheet("one unit", gas, thermo=thermo)
    state = {"temperature": temperature, "pressure": pressure}
    flowsheet.add("gas", "feed", flow="1 kmol/s", composition=gas, **state)
    flowsheet.add("it", kind, **settings)
    flowsheet.add("top", "outlet", use="product")
    flowsheet.connect("gas", "it", "top")
    if kind == "flash":
        flowsheet.add("bottom", "outlet", use="waste")
        flowsheet.connect("it.removed", "bottom")
    return optimise(flowsheet.build(), jobs=1, decide=False).designs[0]


def at(design, port):
    return design.streams[design.ports[port]]


@pytest.mark.parametrize("temperature", ["60 K", "-160 C", "2500 K"])
def test_a_temperature_beyond_the_range_is_refused(temperature):
    with pytest.raises(InputError, match="120 to 2400 K"):
        let_down("H2", temperature, "20 bar", "2 bar")


def test_an_end_of_the_range_that_binds_is_a_limit():
    design = solve_layout(
        let_down("N2", "160 K", "10 bar", "1.3 bar"), {"expander": "reactor_outlet"}
    )
    assert "where the property model ends" in design.binding_limits[0].description


def test_a_flame_beyond_the_range_is_the_reason_for_no_design():
    reaction = {"equation": "CH4 + 2 O2 = CO2 + 2 H2O", "conversion": 1, "of": "CH4"}
    reactor = {"model": "conversion", "operation": "adiabatic", "reactions": [reaction]}
    reactor |= {"pressure": "19 bar", "inlet_temperature": {"min": "30 C"}}
    choices = dict.fromkeys(
        ("expander", "exit_gas_recovery", "regenerator", "bottoming_cycle"), "none"
    )
    gas = {"CH4": 15, "O2": 32, "N2": 53}
    burner = let_down(gas, "30 C", "20 bar", "1.1 bar", {"reactor": reactor, "choices": choices})
    with pytest.raises(InfeasibleError, match=r"beyond our models.* 120 to 2400 K"):
        optimise(burner, jobs=1, decide=False)


def test_an_expander_stops_short_of_dry_ice():
    wet = {"equipment.maximum_expander_liquid": 0.1}
    plant = let_down("CO2", "0 C", "20 bar", "1.05 bar", wet)
    design = solve_layout(plant, {"expander": "reactor_outlet"})
    exhaust = at(design, "expander.outlet")
    assert exhaust.temperature_K == pytest.approx(216.6, abs=0.2)  # the triple point
    assert exhaust.pressure_bar == pytest.approx(5.18, rel=0.03)
    assert "no dry ice" in design.binding_limits[0].description


def test_only_the_default_limit_on_solids_gives_way():
    forced = {"choices": {"expander": "reactor_outlet", "preheater": "none", "exit_heater": "none"}}
    forced["limit"] = [{"at": "expander.outlet", "pressure": {"max": "5 bar"}}]
    gas = {"N2": 99.5, "H2O": 0.5}
    result = optimise(let_down(gas, "45 C", "12 bar", "2 bar", forced), jobs=1, decide=False)
    assert "(equipment.avoid_solids) was lifted" in result.warnings[0]
    assert any("Ice may form" in warning for warning in result.designs[0].warnings)
    built = as_built(superstructure_of(result, ""), result.designs[0])
    assert OffDesignSolver(built).design_point().status == "meets"
    with pytest.raises(InfeasibleError, match="no ice"):
        stated = forced | {"equipment.avoid_solids": True}
        optimise(let_down(gas, "45 C", "12 bar", "2 bar", stated), jobs=1, decide=False)


def test_a_solid_is_no_component():
    with pytest.raises(InputError, match="solids are not modelled"):
        let_down({"carbon": 10, "O2": 90}, "25 C", "5 bar", "1 bar")


def test_pipeline_gas_at_200_bar():
    """`thermo` gives 249.05 K."""
    textbook, outlet = {"parameters": "none"}, {"pressure": "190 bar"}
    design = through("valve", PIPELINE_GAS, "250 K", "200 bar", textbook, outlet=outlet)
    assert at(design, "top.inlet").temperature_K == pytest.approx(249.05, abs=0.02)


def test_dense_carbon_dioxide_is_compressed_with_a_warning():
    design = through("compressor", {"CO2": 1}, "36 C", "85 bar", outlet={"pressure": "240 bar"})
    assert design.net_work_kW > 0
    assert sum("near its critical point" in warning for warning in design.warnings) == 1


def test_rich_gas_at_its_cricondenbar():
    design = through("flash", RICH_GAS, "0 C", "100 bar", {"model": "SRK", "parameters": "none"})
    assert at(design, "it.inlet").vapour_fraction == pytest.approx(0.3332, abs=1e-3)
    with pytest.raises(InfeasibleError, match="one dense phase"):
        through("flash", RICH_GAS, "-8 C", "100 bar")


def test_carbon_dioxide_dissolves_in_water():
    design = through("flash", {"CO2": 50, "H2O": 50}, "25 C", "1 atm")
    flows = at(design, "bottom.inlet").flows_kmol_s
    assert 5.3e-4 < flows["CO2"] / sum(flows.values()) < 6.1e-4


def test_a_compressor_says_that_its_feed_is_liquid():
    """Propane boils at 16.9 psia there; SRK is 1 % low."""
    with pytest.raises(InfeasibleError, match=r"is liquid: it boils at .*\(16\.[7-9] psia"):
        through(
            "compressor", {"propane": 1}, "-38 degF", "13 psig", outlet={"pressure": "146 psig"}
        )


def test_a_pair_with_no_parameters_is_named_where_it_meets_in_a_liquid():
    design = through("flash", {"N2": 50, "H2O": 45, "HCl": 5}, "30 C", "10 bar")
    assert any("no binary parameters for H2O with HCl" in text for text in design.warnings)


def test_the_acid_dew_point_is_a_warning():
    gas, outlet = {"N2": 89.94, "H2O": 10, "SO2": 0.06}, {"pressure": "1.1 bar"}
    for temperature, warns in (("140 C", True), ("200 C", False)):
        warnings = through("valve", gas, temperature, "2 bar", outlet=outlet).warnings
        assert any("Sulfuric acid" in warning for warning in warnings) == warns


def test_cold_feed_water_in_a_boiler_on_acid_gas_is_a_warning():
    gas = {"N2": 89.94, "H2O": 10, "SO2": 0.06}
    plant = let_down(gas, "600 C", "1.5 bar", "1.1 bar", {"exit_gas.temperature.min": "200 C"})
    layout = {"bottoming_cycle": "steam", "boiler_position": "after_regenerator"}
    warnings = solve_layout(plant, layout).warnings
    (warning,) = (text for text in warnings if "Sulfuric acid" in text)
    assert "on the tubes" in warning


def test_steam_that_the_equation_gets_wrong_is_corrected_in_words():
    """IAPWS-95 takes steam from 210 °C and 18 bar to 172 °C at 3.5 bar."""
    design = through("valve", {"H2O": 1}, "210 C", "18 bar", outlet={"pressure": "3.5 bar"})
    assert any("By the steam tables, V1 delivers at 172 °C" in text for text in design.warnings)


@pytest.mark.parametrize(
    ("gas", "temperature", "words"),
    [
        # Carbamate's dissociation pressure is 1 atm at 60 °C.
        ({"NH3": 2 / 3, "CO2": 1 / 3}, "57 C", "Ammonium carbamate"),
        ({"NH3": 2 / 3, "CO2": 1 / 3}, "63 C", None),
        ({"N2": 59, "H2O": 39, "H2S": 1, "NH3": 1}, "40 C", "as ions"),
        ({"N2": 60, "H2O": 39, "H2S": 1}, "40 C", None),
        ({"N2": 80, "acetic acid": 20}, "120 C", "dimers"),
    ],
)
def test_chemistry_that_the_model_lacks_is_a_warning(gas, temperature, words):
    warnings = through("valve", gas, temperature, "1 atm", outlet={"pressure": "1 bar"}).warnings
    assert any(words in text for text in warnings) if words else not warnings
