"""Flashes and equilibria against `thermo`, over the ranges of the five thesis cases."""

import math
import random
from functools import cache

import numpy as np
import pytest
import thermo

from impact_factors.chemistry.species import find_species
from synthesis.physics.properties.algebra import R
from synthesis.physics.properties.databank import component_of
from synthesis.physics.properties.equilibrium import equilibrate
from synthesis.physics.properties.flash import dew_point, flash
from synthesis.physics.properties.fluid import MODELS
from synthesis.physics.properties.interactions import BinaryInteraction, Interactions

MIXTURES = {
    "ammonia": (
        "SRK",
        {"N2": 0.20, "H2": 0.58, "CH4": 0.06, "Ar": 0.02, "NH3": 0.14},
        (30, 220),
        (240, 850),
    ),
    "methanol": (
        "PR",
        {"N2": 0.1, "H2": 0.52, "CH4": 0.15, "CO": 0.04, "CO2": 0.09, "CH3OH": 0.075, "H2O": 0.025},
        (30, 100),
        (290, 560),
    ),
    "wet syngas": (
        "SRK",
        {"H2O": 0.30, "H2": 0.39, "CO": 0.18, "CO2": 0.08, "N2": 0.05},
        (1, 60),
        (300, 1250),
    ),
    "phthalic anhydride": (
        "SRK",
        {
            "N2": 0.7772,
            "O2": 0.1,
            "CO2": 0.056,
            "CO": 0.006,
            "H2O": 0.0425,
            "phthalic anhydride": 0.0153,
            "maleic anhydride": 0.003,
        },
        (1.5, 16),
        (420, 700),
    ),
    "ethylene oxide": (
        "SRK",
        {"C2H4": 0.31, "O2": 0.03, "CH4": 0.5, "CO2": 0.11, "ethylene oxide": 0.023, "H2O": 0.027},
        (7, 40),
        (300, 580),
    ),
    "boiling liquid": ("PR", {"CH3OH": 0.99, "H2O": 0.01}, (1.5, 25), (298, 680)),
}


def fluid(model, labels, kij=()):
    stated = Interactions(tuple(BinaryInteraction(a, b, "stated", (k, 0.0)) for a, b, k in kij))
    return MODELS[model]([component_of(find_species(label)) for label in labels], stated)


@cache
def reference(model, numbers, kij=None):
    constants, correlations = thermo.ChemicalConstantsPackage.from_IDs(list(numbers))
    heat = {"HeatCapacityGases": correlations.HeatCapacityGases}
    if model == "ideal":
        gas = thermo.IdealGas(**heat)
        liquid = thermo.GibbsExcessLiquid(
            VaporPressures=correlations.VaporPressures,
            VolumeLiquids=correlations.VolumeLiquids,
            **heat,
        )
    else:
        data = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas}
        if kij:
            data["kijs"] = [list(row) for row in kij]
        equation = {"SRK": thermo.SRKMIX, "PR": thermo.PRMIX}[model]
        gas, liquid = (kind(equation, data, **heat) for kind in (thermo.CEOSGas, thermo.CEOSLiquid))
    return thermo.FlashVL(constants, correlations, gas=gas, liquid=liquid)


def liquid_fraction(state):
    """By density: `thermo` calls any hot gas that is rich in hydrogen a liquid."""
    return sum(
        share for share, phase in zip(state.betas, state.phases, strict=True) if phase.Z() < 0.5
    )


def both(name):
    model, composition, pressures, temperatures = MIXTURES[name]
    ours = fluid(model, composition)
    theirs = reference(model, tuple(c.cas for c in ours.components))
    grid = [
        (float(T), float(P) * 1e5)
        for P in np.geomspace(*pressures, 4)
        for T in np.linspace(*temperatures, 12)
    ]
    return ours, theirs, list(composition.values()), grid


@pytest.mark.parametrize("name", MIXTURES)
def test_phases_enthalpy_and_entropy(name):
    ours, theirs, z, grid = both(name)
    wet = 0
    for T, P in grid:
        found, expected = flash(ours, z, P, "temperature", T), theirs.flash(T=T, P=P, zs=z)
        assert found.converged
        assert found.liquid_fraction == pytest.approx(liquid_fraction(expected), abs=2e-4)
        formation = sum(x * c.formation_enthalpy for x, c in zip(z, ours.components, strict=True))
        standard = sum(x * c.standard_entropy for x, c in zip(z, ours.components, strict=True))
        # The two take heat capacities from different sources, which agree to about 0.5 %.
        sensible = abs(expected.H_ideal_gas())
        assert found.enthalpy - formation == pytest.approx(expected.H(), abs=5 + 0.005 * sensible)
        # `thermo` counts entropy from 1 atm.
        entropy = found.entropy - standard + R * math.log(1.01325)
        assert entropy == pytest.approx(expected.S(), abs=0.02 + 0.005 * sensible / 400)
        wet += found.liquid_fraction > 0
    assert 0 < wet < len(grid)


@pytest.mark.parametrize("name", MIXTURES)
@pytest.mark.parametrize("given", ["enthalpy", "entropy"])
def test_temperature_is_found_again_from_any_start(name, given):
    ours, _, z, grid = both(name)
    chance = random.Random(1)
    for T, P in grid:
        state = flash(ours, z, P, "temperature", T)
        found = flash(ours, z, P, given, getattr(state, given), near=chance.choice(grid)[0])
        assert found.converged
        assert found.temperature == pytest.approx(T, abs=1e-3)


@pytest.mark.parametrize("name", MIXTURES)
def test_dew_point(name):
    ours, theirs, z, grid = both(name)
    P = grid[20][1]
    T = dew_point(ours, z, P)
    assert theirs.flash(T=T + 0.05, P=P, zs=z).VF == 1
    assert theirs.flash(T=T - 0.05, P=P, zs=z).VF < 1


def test_binary_parameters():
    ours = fluid("PR", ["H2", "N2", "NH3"], (("H2", "NH3", -0.1), ("NH3", "N2", 0.22)))
    matrix = ((0, 0, -0.1), (0, 0, 0.22), (-0.1, 0.22, 0))
    theirs = reference("PR", tuple(c.cas for c in ours.components), matrix)
    z = [0.6, 0.2, 0.2]
    found, expected = (
        flash(ours, z, 2e7, "temperature", 298.15),
        theirs.flash(T=298.15, P=2e7, zs=z),
    )
    assert found.liquid == pytest.approx(expected.liquid0.zs, rel=1e-4)
    formation = 0.2 * ours.component("NH3").formation_enthalpy
    assert found.enthalpy - formation == pytest.approx(expected.H(), abs=1)


@pytest.mark.parametrize("T", [300.0, 340.0, 380.0, 500.0])
def test_ideal_model_is_raoults_law(T):
    ours = fluid("ideal", ["N2", "CH3OH", "H2O"])
    theirs = reference("ideal", tuple(c.cas for c in ours.components))
    z = [0.6, 0.25, 0.15]
    found, expected = flash(ours, z, 1e6, "temperature", T), theirs.flash(T=T, P=1e6, zs=z)
    # Nitrogen's vapour pressure is an extrapolation in both, so its solubility is not compared.
    condensables = found.vapour[1:]
    assert condensables == pytest.approx(expected.gas.zs[1:], rel=0.03)


def equilibrium_constant(reaction, T):
    gas = fluid("ideal", reaction)
    flows = equilibrate(gas, [1.0] * len(reaction), [reaction], T, 50e5)
    return math.prod(
        (50 * n / sum(flows)) ** nu for n, nu in zip(flows, reaction.values(), strict=True)
    )


@pytest.mark.parametrize(
    ("T", "methanol", "shift"),
    [
        (473.15, 1.7735e-2, 4.3255e-3),
        (523.15, 1.6575e-3, 1.1394e-2),
        (573.15, 2.2798e-4, 2.5118e-2),
    ],
)
def test_equilibrium_constants_of_graaf_and_winkelman(T, methanol, shift):
    """Tabulated Gibbs energies are good to about 1 kJ/mol."""
    for reaction, K in (
        ({"CO": -1, "H2": -2, "CH3OH": 1}, methanol),
        ({"CO2": -1, "H2": -1, "CO": 1, "H2O": 1}, shift),
    ):
        assert abs(R * T * math.log(equilibrium_constant(reaction, T) / K)) < 1000


@pytest.mark.parametrize(("T", "P"), [(650.0, 80e5), (800.0, 213e5)])
def test_equilibrium_equalises_thermos_chemical_potentials(T, P):
    ours = fluid("SRK", ["N2", "H2", "NH3", "Ar"])
    flows = equilibrate(ours, [1.0, 3.0, 0.0, 0.4], [{"N2": -1, "H2": -3, "NH3": 2}], T, P)
    theirs = reference("SRK", tuple(c.cas for c in ours.components))
    gas = theirs.flash(T=T, P=P, zs=[n / sum(flows) for n in flows]).phases[0]
    data, heat = theirs.constants, theirs.correlations.HeatCapacityGases
    affinity = 0.0
    for i, nu in enumerate([-1, -3, 2]):
        h = data.Hfgs[i] + heat[i].T_dependent_property_integral(298.15, T)
        s = data.S0gs[i] + heat[i].T_dependent_property_integral_over_T(298.15, T)
        affinity += nu * ((h - T * s) / (R * T) + math.log(gas.fugacities()[i] / 1e5))
    assert affinity == pytest.approx(0, abs=0.01)


def test_a_reaction_that_runs_to_completion_keeps_its_balance():
    gas = fluid("PR", ["CH4", "O2", "CO2", "H2O", "N2"])
    burn = {"CH4": -1, "O2": -2, "CO2": 1, "H2O": 2}
    flows = equilibrate(gas, [1.0, 3.0, 0.0, 0.0, 12.0], [burn], 700.0, 10e5)
    assert flows == pytest.approx([0, 1, 1, 2, 12], abs=1e-8)
