import math

import pytest

from impact_factors.chemistry.species import find_species
from synthesis.physics.properties.databank import component_of
from synthesis.physics.properties.steam import SteamTables, boiling_point

MOLAR_MASS = 0.018015268


@pytest.fixture(scope="module")
def tables():
    return SteamTables.for_component(component_of(find_species("water")))


@pytest.mark.parametrize(("P", "T"), [(0.1e6, 372.755919), (1e6, 453.035632), (10e6, 584.149488)])
def test_boiling_points_of_the_standard(P, T):
    assert boiling_point(math.log(P)) == pytest.approx(T, abs=0.01)


def test_turbine_example_of_tespy(tables):
    high, low = math.log(110e5), math.log(0.5e5)
    inlet = tables.state(high, tables.dryness(high, "temperature", 823.15))
    ideal = tables.state(low, tables.dryness(low, "entropy", inlet.entropy))
    drop = 0.9 * (inlet.enthalpy - ideal.enthalpy)
    assert 10 * drop / MOLAR_MASS == pytest.approx(10.452574e6, rel=2e-4)
    assert tables.dryness(low, "enthalpy", inlet.enthalpy - drop) == pytest.approx(0.914, abs=1e-3)


def test_liquid_water_has_its_formation_enthalpy_and_entropy(tables):
    ln_P = math.log(1e5)
    water = tables.state(ln_P, tables.dryness(ln_P, "temperature", 298.15))
    assert water.enthalpy == pytest.approx(-285830, abs=30)
    assert water.entropy == pytest.approx(69.95, abs=0.1)
