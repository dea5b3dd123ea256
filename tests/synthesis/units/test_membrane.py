"""The membrane against closed forms, a textbook, and the audit's integration."""

import math
from dataclasses import replace

import numpy as np
import pytest

from impact_factors.casefile.scenarios import Scenario
from impact_factors.errors import InfeasibleError, InputError
from synthesis import Flowsheet
from synthesis.checking.audit import audit
from synthesis.checking.audit.membranes import Conditions, solve_permeate
from synthesis.model.network import plant_of
from synthesis.solving.nlp.single import solve_layout
from synthesis.solving.rating.as_built import AsBuiltPlant
from synthesis.solving.rating.points import OffDesignSolver
from synthesis.units.permeation import Module, size_module

GPU = 3.3464e-10  # mol/(m2 s Pa)
AIR = {"O2": 0.209, "N2": 0.791}


def flowsheet(composition, high="20 bar", low="2 bar", flow="100 mol/s", **membrane):
    builder = Flowsheet("module", list(composition), thermo={"model": "ideal"})
    builder.add(
        "gas", "feed", flow=flow, temperature="300 K", pressure=high, composition=composition
    )
    outlet = {"pressure": low} | membrane.pop("permeate_outlet", {})
    builder.add("module", "membrane", permeate_outlet=outlet, **membrane)
    builder.add("kept", "outlet", use="product")
    builder.add("passed", "outlet", use="product")
    builder.connect("gas", "module", "kept")
    builder.connect("module.permeate", "passed")
    return builder


def solved(*arguments, **keys):
    """The area, and the flows [mol/s] of the retentate and the permeate."""
    design = solve_layout(flowsheet(*arguments, **keys).build(), {})
    unit = design.units["MB1"]
    flows = (design.streams[n].flows_kmol_s for n in unit.outlets)
    return unit.area_m2, *({c: 1e3 * f for c, f in side.items()} for side in flows)


def area_for(fed, left, barred, P=20e5, p=2e5):
    """Where one component passes, at 200 GPU. Flows are in mol/s."""
    ratio = ((P - p) * fed - p * barred) / ((P - p) * left - p * barred)
    return (fed - left + barred * P / (P - p) * math.log(ratio)) / (200 * GPU * (P - p))


def test_one_component_passes_as_the_closed_form_says():
    area, kept, passed = solved(
        {"H2": 0.6, "N2": 0.4}, permeance={"H2": "200 GPU"}, recovery={"H2": "90 %"}
    )
    assert area == pytest.approx(area_for(60.0, 6.0, 40.0), rel=1e-4)
    assert passed == {"H2": pytest.approx(54)}
    assert kept["N2"] == pytest.approx(40)


def test_against_a_vacuum_each_component_follows_rayleigh():
    _, kept, _ = solved(
        AIR, "100 bar", "1000 Pa", permeance={"O2": "30 GPU"}, selectivity={"N2": 5}, area="200 m2"
    )
    assert math.log(kept["O2"] / 20.9) / math.log(kept["N2"] / 79.1) == pytest.approx(5, rel=1e-3)


def test_enriched_air_of_a_stated_purity():
    """Where all components pass, their flows over their permeances sum to area times P - p."""
    area, _, passed = solved(
        AIR,
        "16 bar",
        "1 bar",
        permeance={"O2": "30 GPU", "N2": "6 GPU"},
        permeate_outlet={"mole_fraction": {"O2": "34 %"}},
    )
    assert passed["O2"] / sum(passed.values()) == pytest.approx(0.34, abs=1e-5)
    assert passed["O2"] / 30 + passed["N2"] / 6 == pytest.approx(GPU * area * 15e5, rel=1e-4)


def test_the_counter_current_example_of_walawender_and_stern():
    """Air at a selectivity of 10 and a cut of 0.2, as Geankoplis's textbook gives it.

    The three results are quoted from memory of that book.
    """
    area, kept, passed = solved(
        AIR,
        "1900 mmHg",
        "190 mmHg",
        "3600 Nm3/h",
        permeance={"O2": f"{500e-10 / 2.54e-3 / 1e-6} GPU"},
        selectivity={"N2": 10},
        permeate_outlet={"flow": "720 Nm3/h"},
    )
    assert passed["O2"] / sum(passed.values()) == pytest.approx(0.5763, abs=2e-4)
    assert kept["O2"] / sum(kept.values()) == pytest.approx(0.1171, abs=2e-4)
    assert area == pytest.approx(2.859e4, rel=1e-3)


def test_a_very_fast_trace_passes_wholly():
    wet = {"O2": 0.209, "N2": 0.79, "H2O": 0.001}
    permeance = {"O2": "20 GPU", "N2": "4 GPU", "H2O": "2000 GPU"}
    _, kept, passed = solved(wet, "16 bar", "1 bar", permeance=permeance, recovery={"O2": "80 %"})
    assert passed["H2O"] == pytest.approx(0.1)
    assert kept.get("H2O", 0.0) < 1e-9


def test_nothing_passes_against_its_partial_pressure():
    """At 5 bar behind 20, the retentate keeps 25 % hydrogen, so 78 % is the most to recover."""
    keys = {"low": "5 bar", "permeance": {"H2": "200 GPU"}}
    with pytest.raises(InfeasibleError, match=r"infeasible(?s:.*)partial pressure"):
        solved({"H2": 0.6, "N2": 0.4}, recovery={"H2": "85 %"}, **keys)


def test_the_collocation_agrees_with_the_integration():
    random = np.random.default_rng(1)
    for _ in range(12):
        z = random.dirichlet([3, 2, 1, 1])[:3]
        speeds = 10 ** -np.array([0, random.uniform(0.5, 2.5), random.uniform(1, 3)])
        ratio, aim = z[0] * random.uniform(0.03, 0.3), random.uniform(0.3, 0.75)
        found = size_module(Module(z, speeds, ratio, 0.97), lambda p: p.recoveries[0] - aim)  # noqa: B023
        size, pressures = speeds * math.exp(found.ln_size), (1.0, 0.97, ratio)
        exact = solve_permeate(Conditions(z, 1 - z.sum(), size, pressures), 1.1 * found.retained)
        assert found.recoveries[0] == pytest.approx(aim, abs=0.01)
        assert z - found.retained == pytest.approx(exact, rel=1e-3)


def test_the_audit_finds_an_area_too_small_for_the_permeate():
    keys = {"permeance": {"O2": "30 GPU", "N2": "6 GPU"}, "recovery": {"O2": "70 %"}}
    superstructure = flowsheet(AIR, **keys).build()
    design = solve_layout(superstructure, {})
    unit = design.units["MB1"]
    smaller = replace(design, units={"MB1": replace(unit, area_m2=0.98 * unit.area_m2)})
    violations = audit(smaller, superstructure, plant_of(superstructure))
    assert {violation.check for violation in violations} == {"membrane"}
    assert "where its area gives" in violations[0].message


def test_a_built_module_at_turndown():
    """Its area stays, so the closed form gives the recovery. The feed's power follows the load."""
    builder = flowsheet(
        {"H2": 0.6, "N2": 0.4}, permeance={"H2": "200 GPU"}, recovery={"H2": "60 %"}
    )
    builder.set("unit.gas.specific_work", "100 kJ/kg")
    superstructure = builder.build()
    design = solve_layout(superstructure, {})
    solver = OffDesignSolver(AsBuiltPlant.of(superstructure, design))
    point = solver.point(Scenario("low", {"load": 0.7})).design
    left = 1e3 * point.streams[point.ports["kept.inlet"]].flows_kmol_s["H2"]
    assert area_for(42.0, left, 28.0) == pytest.approx(area_for(60.0, 24.0, 40.0), rel=1e-3)
    assert point.net_work_kW == pytest.approx(0.7 * (60 * 2.016 + 40 * 28.013) / 10, rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"permeance": {"O2": 30}}, "has no unit"),
        ({"permeance": {"O2": "0 GPU"}}, "Leave out what does not pass"),
        ({"permeance": {"He": "9 GPU"}}, "not among the components"),
        ({"permeance": {"CO2": "9 GPU"}}, "Nothing can leave by module.permeate_outlet"),
        ({"permeance": {"O2": "9 GPU"}, "selectivity": {"O2": 2}}, "has a permeance already"),
        ({"permeance": {"O2": "9 GPU"}, "recovery": {"N2": 0.1}}, "No N2 passes"),
        ({"permeance": {"O2": "9 GPU", "N2": "1e-9 GPU"}}, "million times slower"),
        ({"permeance": {"O2": "9 GPU"}, "area": "9 m2", "recovery": {"O2": 0.3}}, "over-specified"),
    ],
)
def test_mistakes(keys, words):
    with pytest.raises(InputError, match=words):
        flowsheet(AIR | {"CO2": 0.0}, **keys).build()
