import pytest

from synthesis.physics.properties.flash import flash
from synthesis.physics.properties.solids import acid_dew_point, hydrate_temperature, solids_in


@pytest.mark.parametrize(
    ("gas", "bar", "celsius", "solid"),
    [
        ({"N2": 0.98, "water": 0.02}, 10, 0.5, None),
        ({"N2": 0.98, "water": 0.02}, 10, -0.5, "ice"),
        # Over ice, water has 38 Pa at -30 °C.
        ({"N2": 0.9995, "water": 5e-4}, 1, -30, "ice"),
        ({"N2": 0.9997, "water": 3e-4}, 1, -30, None),
        # Half and half by mole, methanol and water freeze near -80 °C.
        ({"N2": 0.96, "water": 0.02, "methanol": 0.02}, 10, -25, None),
        # CO2 sublimes at -78.5 °C under 1 atm.
        ({"CO2": 1.0}, 1.01325, -76, None),
        ({"CO2": 1.0}, 1.01325, -81, "dry ice"),
        ({"H2": 0.9, "benzene": 0.1}, 10, 3, "solid benzene"),
        ({"CH4": 0.9, "ethane": 0.09, "water": 0.01}, 70, 10, "hydrate"),
        ({"CH4": 0.9, "ethane": 0.09, "water": 0.01}, 70, 22, None),
        ({"CH4": 0.9, "ethane": 0.09999, "water": 1e-5}, 70, 10, None),
    ],
)
def test_which_solid_forms(fluid_for, gas, bar, celsius, solid):
    fluid, z = fluid_for(list(gas)), list(gas.values())
    state = flash(fluid, z, 1e5 * bar, "temperature", celsius + 273.15)
    assert [one.name for one in solids_in(fluid, z, state, 1e5 * bar)] == [solid] * bool(solid)


@pytest.mark.parametrize(("bar", "celsius"), [(25, 8), (70, 16)])
def test_towler_and_mokhatab_at_a_gravity_of_0_6(fluid_for, bar, celsius):
    found = hydrate_temperature(fluid_for(["CH4", "ethane"]), [0.905, 0.095], 1e5 * bar)
    assert found - 273.15 == pytest.approx(celsius, abs=0.6)


def test_verhoff_and_banchero(fluid_for):
    """10 % of water and 10 ppm of SO3 give 137 °C."""
    fluid = fluid_for(["N2", "water", "SO3"])
    assert acid_dew_point(fluid, [0.9, 0.1, 1e-5], 101325.0) - 273.15 == pytest.approx(137, abs=0.6)
    assert acid_dew_point(fluid, [1.0, 0.0, 1e-5], 101325.0) is None
