"""Reformers, against Ostadi's Table 6.3 and against each other."""

from dataclasses import replace

import pytest

from impact_factors.errors import InputError
from synthesis import Flowsheet
from synthesis.checking.audit import audit
from synthesis.model.network import plant_of
from synthesis.results.tables import closest_approach
from synthesis.solving.nlp.single import solve_layout
from synthesis.solving.rating.as_built import AsBuiltPlant
from synthesis.solving.rating.points import OffDesignSolver

MASSES = {"CO": 28.010, "H2": 2.016, "H2O": 18.015, "CH4": 16.043, "CO2": 44.010}


@pytest.fixture(scope="module")
def plant(superstructure_for):
    superstructure = superstructure_for("hydrogen")
    return solve_layout(superstructure, {}), superstructure


def at(design, port):
    return design.streams[design.ports[port]]


def test_the_published_outlet(plant):
    """The thesis's tubes fall a little short of the shift's equilibrium: 0.011 in CO2."""
    design, _ = plant
    outlet = at(design, "reformer.outlet")
    shares = {
        c: 3600 * f * MASSES[c] / outlet.mass_flow_kg_h for c, f in outlet.flows_kmol_s.items()
    }
    published = {"CO": 0.343, "H2": 0.095, "H2O": 0.428, "CH4": 0.005, "CO2": 0.129}
    assert shares == pytest.approx(published, abs=0.013)
    assert outlet.temperature_K - 273.15 == pytest.approx(1052, abs=0.05)
    assert at(design, "shift.outlet").temperature_K - 273.15 == pytest.approx(450, abs=5)
    hydrogen = at(design, "hydrogen.inlet").flows_kmol_s
    assert hydrogen["H2"] / sum(hydrogen.values()) == pytest.approx(0.99, abs=0.005)


def test_a_fired_one_takes_the_same_heat_and_is_charged_for_it(plant):
    design, superstructure = plant
    flowsheet = Flowsheet.of(superstructure)
    for name in ("hot_gas", "syngas"):
        flowsheet.remove(name)
    flowsheet.set("unit.reformer.kind", "fired_reformer")
    flowsheet.set("unit.reformer.outlet.temperature", "1052 degC")
    fired = solve_layout(flowsheet.build(), {}).units["FR1"]
    assert fired.heat_kW == pytest.approx(design.units["HR1"].duty_kW, rel=1e-4)
    assert fired.utility_work_kW == pytest.approx(fired.heat_kW * (1 - 298.15 / 1333.15), rel=1e-4)
    assert fired.exergy_loss_kW > 0


def test_with_little_hot_gas_the_approach_binds_inside(superstructure_for):
    """The feed is cold, or the approach would bind where it enters."""
    little = {"unit.hot_gas.flow": "200 t/h", "unit.gas.temperature": "350 degC"}
    design = solve_layout(superstructure_for("hydrogen", little), {})
    unit = design.units["HR1"]
    profile = unit.profile
    assert closest_approach(unit) == pytest.approx(8.3, abs=0.32)
    assert min(profile.hot_K[end] - profile.cold_K[end] for end in (0, -1)) > 20

    stricter = superstructure_for("hydrogen", little | {"unit.reformer.approach": "15 K"})
    (violation,) = audit(design, stricter, plant_of(stricter))
    assert violation.pinch.shortfall == pytest.approx(15 - closest_approach(unit))
    assert 0.1 < violation.pinch.duty_share < 0.9


def test_the_audit_finds_an_outlet_off_equilibrium(plant, superstructure_for):
    other = superstructure_for("hydrogen", {"unit.reformer.equilibrium_approach": "-20 K"})
    violations = audit(plant[0], other, plant_of(other))
    assert any("from equilibrium" in violation.message for violation in violations)


def test_the_audit_finds_material_that_leaks_to_the_hot_side(plant):
    design, superstructure = plant
    spent = at(design, "reformer.hot_outlet")
    shifted = {"CO": -0.01, "H2O": -0.01, "CO2": 0.01, "H2": 0.01}
    flows = {c: flow + shifted.get(c, 0.0) for c, flow in spent.flows_kmol_s.items()}
    changed = {design.ports["reformer.hot_outlet"]: replace(spent, flows_kmol_s=flows)}
    spoilt = replace(design, streams=design.streams | changed)
    violations = audit(spoilt, superstructure, plant_of(superstructure))
    assert any("its hot side" in violation.message for violation in violations)


def test_exports(plant):
    design, _ = plant
    assert "(sep)" in design.sfiles()
    assert "{hot_in}" in design.sfiles()
    assert design.unit_table().loc["HR1", "closest_approach_K"] == pytest.approx(8, abs=0.02)


def test_rating_reproduces_the_design(plant):
    design, superstructure = plant
    point = OffDesignSolver(AsBuiltPlant.of(superstructure, design)).design_point()
    assert point.status == "meets"
    for port in design.ports:
        rated, usual = at(point.design, port), at(design, port)
        assert rated.temperature_K == pytest.approx(usual.temperature_K, abs=0.5), port
        assert rated.mass_flow_kg_h == pytest.approx(usual.mass_flow_kg_h, rel=2e-3), port


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("equilibrium_approach", "10 K", 'Write "-10 K"'),
        (
            "reactions",
            [{"equation": "CH4 + H2O = CO + 3 H2", "conversion": 0.9, "of": "CH4"}],
            "is at equilibrium",
        ),
    ],
)
def test_mistakes(superstructure_for, key, value, words):
    with pytest.raises(InputError, match=words):
        superstructure_for("hydrogen", {f"unit.reformer.{key}": value})
