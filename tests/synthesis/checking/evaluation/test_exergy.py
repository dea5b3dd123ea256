import math

import pytest

from impact_factors.chemistry.species import find_species
from synthesis.physics.properties.combustion import chemical_exergy
from synthesis.physics.properties.databank import component_of
from synthesis.solving.nlp.single import solve_layout

T0 = 298.15


def exergy(design, numbers):
    streams = [design.streams[number] for number in numbers]
    return sum(stream.physical_exergy_kW + stream.chemical_exergy_kW for stream in streams)


def test_the_balance_closes(known_design, design_name):
    """From the plant's boundary: feeds and all that is bought, against outlets and losses."""
    design, superstructure = known_design(design_name)
    units = design.units.values()
    made, used = ({n for u in units for n in getattr(u, end)} for end in ("outlets", "inlets"))
    bought = sum(u.work_kW + u.utility_work_kW * (u.kind != "combustor") for u in units)
    lost = exergy(design, used - made) + bought - exergy(design, made - used)
    if "stack.inlet" in design.ports or superstructure.case.exit_gas.use == "vent":
        lost += exergy(design, [design.ports.get("stack.inlet") or design.ports["exit_gas.inlet"]])
    balance = design.exergy
    assert balance.loss_kW == pytest.approx(lost, rel=1e-4)
    assert balance.supplied_kW == pytest.approx(balance.delivered_kW + balance.loss_kW)
    assert 0 < balance.efficiency < 1


def test_no_unit_but_a_stated_split_gains_exergy(known_design, design_name):
    design = known_design(design_name)[0]
    for unit in design.units.values():
        if unit.kind != "separator":
            assert unit.exergy_loss_kW > -1e-6 * design.exergy.supplied_kW, unit.name


def test_an_adiabatic_unit_loses_t0_times_the_entropy_that_it_makes(known_design, design_name):
    """Gouy and Stodola. In a reactor it needs chemical exergies that agree with Gibbs energies."""
    design = known_design(design_name)[0]

    def entropy(numbers):
        streams = [design.streams[number] for number in numbers]
        return sum(sum(s.flows_kmol_s.values()) * s.entropy_kJ_kmol_K for s in streams)

    for unit in design.units.values():
        if unit.heat_kW == 0:
            made = entropy(unit.outlets) - entropy(unit.inlets)
            assert unit.exergy_loss_kW == pytest.approx(T0 * made, rel=1e-4, abs=0.5), unit.name


@pytest.mark.parametrize(
    ("label", "published"),
    [("N2", 0.72), ("O2", 3.97), ("CO2", 19.87), ("H2O", 9.5), ("Ar", 11.69), ("H2", 236.1),
     ("CO", 275.1), ("CH4", 831.65), ("NH3", 337.9), ("SO2", 313.4), ("ethylene", 1361.1)],
)  # fmt: skip
def test_chemical_exergies_are_szarguts(label, published):
    """kJ/mol; Szargut, Morris and Steward, Exergy Analysis of Thermal, Chemical, and
    Metallurgical Processes. Tabulated Gibbs energies differ by up to 1 kJ/mol."""
    found = chemical_exergy(component_of(find_species(label))) / 1e3
    assert found == pytest.approx(published, abs=min(1.0, 0.05 * published))


def test_physical_exergy_of_a_compressed_ideal_gas(superstructure_for):
    overrides = {"thermo.model": "ideal", "feed.0.temperature": f"{T0} K"}
    feed = solve_layout(superstructure_for("hot-gas", overrides), {}).streams["1"]
    assert feed.physical_exergy_kW == pytest.approx(8.31446 * T0 * math.log(4 / 1.01325), rel=1e-5)


@pytest.mark.parametrize(
    ("case", "layout"),
    [
        ("hot-gas", {"expander": "reactor_outlet", "bottoming_cycle": "steam_injection",
                     "boiler_position": "after_regenerator"}),
        ("fuel-gas", {"exit_gas_recovery": "gas_turbine"}),
        ("ammonia-thesis", {"feed_trim": "utility", "bottoming_cycle": "steam",
                            "boiler_position": "after_regenerator"}),
    ],
)  # fmt: skip
def test_the_goal_is_the_loss_in_the_designs_own_balance(superstructure_for, case, layout):
    design = solve_layout(superstructure_for(case, {"objective.goal": "exergy_loss"}), layout)
    assert design.objective == pytest.approx(design.exergy.loss_kW, rel=1e-4)
