"""Components that the user defines by their constants."""

import math

import pytest

from impact_factors.casefile.reading import parse_case
from synthesis import InputError, generate
from synthesis.physics.properties.defined import paraffin_critical_point
from synthesis.physics.properties.estimates import estimate_warnings
from synthesis.physics.properties.flash import dew_point
from synthesis.physics.properties.package import fluid_of
from synthesis.solving.nlp.single import solve_layout

ABSTRACT = """
product = "C"
thermo.model = "ideal"
[component]
A = { molar_mass = "40 g/mol", heat_capacity = "30 kJ/(kmol K)", formation_enthalpy = "0 J/mol" }
B = { molar_mass = "60 g/mol", heat_capacity = 40, formation_enthalpy = "0 J/mol" }
C = { molar_mass = "100 g/mol", heat_capacity = 70, formation_enthalpy = "-14 kJ/mol" }
inert = { molar_mass = "28 g/mol", heat_capacity = 30, formation_enthalpy = "0 J/mol" }
[[feed]]
composition = { A = 0.49, B = 0.49, inert = 0.02 }
flow = "0.25 kmol/s"
temperature = "313 K"
pressure = "50 bar"
[reactor]
model = "conversion"
operation = "adiabatic"
reactions = [{ equation = "A + B = C", conversion = 0.1, of = "A" }]
pressure = "50 bar"
inlet_temperature = "517 K"
[[separation]]
model = "split"
recovery = { C = 1 }
temperature = "313 K"
[recycle]
purge_fraction = 0.02
[exit_gas]
pressure = "1 bar"
"""

LUMPS = """
product = "wax"
[component]
wax = { formula = "C32.5H67", boiling_point = "470.44 degC", formation_enthalpy = "-714 kJ/mol" }
[[feed]]
composition = { CO = 0.25, H2 = 0.5, N2 = 0.25 }
flow = "1 kmol/s"
temperature = "210 degC"
pressure = "27 bar"
[reactor]
model = "conversion"
operation = "cooled"
reactions = [{ equation = "32.5 CO + 66 H2 = wax + 32.5 H2O", conversion = 0.5, of = "CO" }]
pressure = "25 bar"
inlet_temperature = { min = "200 degC" }
outlet_temperature = "450 degC"
[[separation]]
model = "flash"
temperature = "200 degC"
[exit_gas]
pressure = "1 bar"
"""


def test_abstract_components_run_through_a_loop_and_its_audit():
    design = solve_layout(generate(parse_case(ABSTRACT)), {"feed_trim": "utility"})
    reactor = design.units["R1"]
    inlet, outlet = (design.streams[ends[0]] for ends in (reactor.inlets, reactor.outlets))
    fed = 0.1225 / (1 - 0.9 * 0.98)
    capacity = 70 * fed + 30 * 0.005 / 0.02
    assert inlet.flows_kmol_s["A"] == pytest.approx(fed, rel=1e-5)
    assert outlet.temperature_K == pytest.approx(517 + 14000 * 0.1 * fed / capacity, abs=0.01)
    assert design.product_kg_h == pytest.approx(3600 * 100 * 0.1 * fed, rel=1e-5)
    made = sum(
        sign * sum(s.flows_kmol_s.values()) * s.entropy_kJ_kmol_K
        for sign, s in ((1, outlet), (-1, inlet))
    )
    assert reactor.exergy_loss_kW == pytest.approx(298.15 * made, rel=1e-4)
    assert 0 < design.exergy.efficiency < 1


def test_stated_entropies_give_the_equilibrium_of_jones_and_wilson():
    entropies = {"A": 200, "B": 200, "C": 400 + 8.314462 * math.log(100 / 525000)}
    changes = {f"component.{c}.standard_entropy": f"{s} J/(mol K)" for c, s in entropies.items()}
    g = fluid_of(parse_case(ABSTRACT, changes)).subset("ABC").gibbs_energies(517.0)
    expected = 100 / 525000 * math.exp(14000 / 8.314462 / 517)
    assert math.exp(g[0] + g[1] - g[2]) == pytest.approx(expected, rel=1e-5)


def test_a_lump_with_a_fractional_formula_is_made_and_condensed():
    design = solve_layout(generate(parse_case(LUMPS)), {})
    made = design.streams[design.ports["reactor.outlet"]].flows_kmol_s["wax"]
    assert made == pytest.approx(0.125 / 32.5, rel=1e-5)
    assert 0.99 < design.product_kg_h / (3600 * made * 457.88) < 1


def test_one_warning_names_every_estimate_and_no_stated_constant():
    lump = {"formula": "C15H32", "boiling_point": "270 degC", "formation_enthalpy": "-355 kJ/mol"}
    stated = {"heat_capacity": 350, "critical_temperature": "708 K"}
    changes = {
        "component.diesel": lump,
        "component.cut": lump | stated | {"standard_entropy": "740 J/(mol K)"},
        "feed.0.composition": {"CO": 0.25, "H2": 0.73, "diesel": 0.01, "cut": 0.01},
    }
    fluid = fluid_of(parse_case(LUMPS, changes))
    (warning,) = estimate_warnings(fluid.components)
    assert "wax, diesel: critical_temp" in warning or "diesel, wax: critical_temp" in warning
    assert warning.count("heat_capacity") == warning.count("standard_entropy") == 1
    assert "for cut: critical_pressure (as a paraffin's, by Twu)." in warning
    assert estimate_warnings(fluid.subset(["CO", "H2"]).components) == []


@pytest.mark.parametrize("model", ["PR", "SRK", "ideal"])
def test_a_lump_boils_near_its_boiling_point(model):
    wax = fluid_of(parse_case(LUMPS, {"thermo.model": model})).subset(["wax"])
    assert dew_point(wax, [1.0], 101325.0) == pytest.approx(743.59, abs=0.5)


@pytest.mark.parametrize("cas", ["110-54-3", "124-18-5", "544-76-3"])
def test_the_estimated_critical_point_is_that_of_real_paraffins(cas):
    from chemicals import Pc, Tb, Tc

    temperature, pressure = paraffin_critical_point(Tb(cas))
    assert temperature == pytest.approx(Tc(cas), rel=0.005)
    assert pressure == pytest.approx(Pc(cas), rel=0.05)


@pytest.mark.parametrize(
    ("text", "changes", "words"),
    [
        (ABSTRACT, {"component.C.molar_mass": "90 g/mol"}, "100 kg/kmol on the left, 90 on"),
        (ABSTRACT, {"thermo.model": "PR"}, "needs the boiling point"),
        (ABSTRACT, {"component.A.heat_capacity": None}, "component.A.heat_capacity"),
        (ABSTRACT, {"component.A.heat_capacity": [30, -0.1]}, "not positive at 300 K"),
        (ABSTRACT, {"reactor.model": "equilibrium", "reactor.reactions": "A + B = C"}, "entropy"),
        (LUMPS, {"component.wax.formula": "C32H67"}, "C is 32.5 on the left, 32 on"),
        (LUMPS, {"component.wax.formula": "Xy3"}, "is not a formula"),
        (LUMPS, {"component.wax.molar_mass": "400 g/mol"}, "The formula gives 457.88"),
        (LUMPS, {"component.N2.molar_mass": "28 g/mol"}, "built-in component"),
    ],
    ids=range(9),
)
def test_what_a_definition_lacks_is_named(text, changes, words):
    with pytest.raises(InputError, match=words):
        generate(parse_case(text, changes))
