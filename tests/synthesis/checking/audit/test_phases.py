"""Where a stream has phases that the model lacks, the user is told."""

import pytest

import synthesis
from synthesis.solving.nlp.single import solve_layout

HOT_VAPOURS = {
    "feed.0.temperature": "250 degC",
    "feed.0.composition": {"N2": 0.4, "H2O": 0.3, "hexane": 0.3},
}


def test_two_liquids_in_a_drum(superstructure_for):
    """Water and hexane do not mix, so each exerts its vapour pressure: 0.312 and 1.05 bar."""
    overrides = HOT_VAPOURS | {"separation": [{"model": "flash", "temperature": "70 degC"}]}
    design = solve_layout(superstructure_for("hot-gas", overrides), {})
    gas = design.streams[design.ports["separation_1.outlet"]]
    for label, bar in (("H2O", 0.312), ("hexane", 1.05)):
        share = gas.flows_kmol_s[label] / sum(gas.flows_kmol_s.values())
        assert share * gas.pressure_bar == pytest.approx(bar, rel=0.08)
    with pytest.raises(synthesis.InfeasibleError, match="two liquids"):
        solve_layout(superstructure_for("hot-gas", overrides | {"thermo.liquids": "one"}), {})


def test_liquids_that_mix_are_accepted(superstructure_for):
    overrides = HOT_VAPOURS | {
        "feed.0.composition": {"N2": 0.4, "heptane": 0.3, "hexane": 0.3},
        "separation": [{"model": "flash", "temperature": "70 degC"}],
    }
    design = solve_layout(superstructure_for("hot-gas", overrides), {})
    assert design.streams[design.ports["removed_1.inlet"]].vapour_fraction == 0
    assert not any("liquids" in warning for warning in design.warnings)


@pytest.mark.parametrize("pressure", ["61 bar", "80 bar"])
def test_what_an_absorber_removes_may_be_near_its_critical_point(superstructure_for, pressure):
    """Wilson's K values call this carbon dioxide a liquid, which must not mislead the audit."""
    absorber = {
        "model": "split",
        "temperature": "40 degC",
        "pressure": pressure,
        "recovery": {"H2O": 0.999, "CO2": 0.95},
    }
    superstructure = superstructure_for("shift", {"separation": [absorber]})
    design = solve_layout(superstructure, {"suction_cooler": "cooler"})
    removed = design.streams[design.ports["removed_1.inlet"]]
    assert removed.temperature_K == pytest.approx(313.15)
    share = removed.flows_kmol_s["CO2"] / sum(removed.flows_kmol_s.values())
    assert removed.vapour_fraction == pytest.approx(share, abs=0.01)


@pytest.mark.parametrize(
    ("gas", "celsius", "freezes"),
    [
        ("N2 98, H2O 2", 2, False),
        ("N2 98, H2O 2", -3, True),
        # Half and half by mole, the two freeze near -80 °C.
        ("N2 96, H2O 2, methanol 2", -25, False),
        ("N2 99.999, H2O 0.001", -25, False),  # none condenses
    ],
)
def test_water_that_would_freeze_gets_one_warning(gas, celsius, freezes):
    flowsheet = synthesis.Flowsheet("cold", ["N2", "H2O", "methanol"])
    state = {"temperature": "100 degC", "pressure": "10 bar"}
    flowsheet.add("gas", "feed", flow="1 kmol/s", composition=gas, **state)
    flowsheet.add("chiller", "chiller", outlet={"temperature": f"{celsius} degC"})
    flowsheet.add("drum", "flash", must_condense=False)
    flowsheet.add("dry", "outlet", use="product")
    flowsheet.add("drain", "outlet", use="waste")
    flowsheet.connect("gas", "chiller", "drum", "dry")
    flowsheet.connect("drum.removed", "drain")
    design = solve_layout(flowsheet.build(), {})
    assert sum("Ice may form" in warning for warning in design.warnings) == freezes
