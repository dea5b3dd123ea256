"""Two liquids and dense gas against `thermo`, on the textbook equation that both have."""

import random

import pytest
import thermo

from synthesis.physics.properties.flash import flash
from synthesis.physics.properties.mixture import flash_feed


def reference(fluid, liquids):
    constants, correlations = thermo.ChemicalConstantsPackage.from_IDs(
        [component.cas for component in fluid.components]
    )
    data = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas}
    gas, liquid = (
        kind(thermo.PRMIX, data, HeatCapacityGases=correlations.HeatCapacityGases)
        for kind in (thermo.CEOSGas, thermo.CEOSLiquid)
    )
    return thermo.FlashVLN(constants, correlations, [liquid] * liquids, gas)


def test_gas_oil_and_water(fluid_for):
    fluid = fluid_for(["CH4", "propane", "octane", "water"], parameters="none", liquids="two")
    theirs, chance = reference(fluid, 2), random.Random(2)
    for _ in range(12):
        oil, water = chance.uniform(0.05, 0.2), chance.uniform(0.05, 0.3)
        z = [0.95 - oil - water, 0.05, oil, water]
        T, P = chance.uniform(285, 350), chance.uniform(10e5, 90e5)
        found, expected = flash(fluid, z, P, "temperature", T), theirs.flash(T=T, P=P, zs=z)
        phases = sorted(zip(expected.phases, expected.betas, strict=True), key=lambda p: -p[0].V())
        for liquid, (phase, share) in zip(found.liquids, phases[1:], strict=True):
            assert liquid.share == pytest.approx(share, abs=1e-4)
            assert liquid.x == pytest.approx(phase.zs, rel=2e-3)
        again = flash(fluid, z, P, "enthalpy", found.enthalpy, near=400.0)
        assert again.temperature == pytest.approx(T, abs=1e-3)


@pytest.mark.parametrize(
    ("gas", "kelvins", "bars"),
    [
        ({"CO2": 0.98, "N2": 0.02}, (280, 400), (95, 300)),
        ({"CH4": 0.85, "ethane": 0.1, "propane": 0.05}, (235, 330), (110, 300)),
    ],
)
def test_dense_gas_is_one_phase(fluid_for, gas, kelvins, bars):
    fluid, z = fluid_for(list(gas), parameters="none"), list(gas.values())
    theirs, chance = reference(fluid, 1), random.Random(3)
    for _ in range(15):
        T, P = chance.uniform(*kelvins), 1e5 * chance.uniform(*bars)
        found, ideal = (flash(fluid, z, at, "temperature", T) for at in (P, 1e3))
        (expected,) = theirs.flash(T=T, P=P, zs=z).phases
        assert found.converged and found.liquid_fraction in (0, 1)
        assert found.enthalpy - ideal.enthalpy == pytest.approx(expected.H_dep(), abs=3)


@pytest.mark.parametrize("vapour", [0.0, 0.9, 1.0])
def test_saturated_steam_is_at_its_boiling_point(fluid_for, vapour):
    """IAPWS gives 179.89 °C at 10 bar."""
    state = flash_feed(fluid_for(["water"]), (1.0,), 10e5, None, vapour)
    assert state.temperature == pytest.approx(453.04, abs=0.4)
    assert 1 - state.liquid_fraction == pytest.approx(vapour, abs=1e-4)
