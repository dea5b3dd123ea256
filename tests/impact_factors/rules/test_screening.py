"""Against an independent evaluation of the thesis's equations, with its Tables 3.3 to 3.7."""

import math
from dataclasses import dataclass, replace

import pytest

from impact_factors.rules.screening import (
    GAS_CONSTANT,
    ConstantConversion,
    Equilibrium,
    Machines,
    ScreeningPlant,
    cycle,
    first_root,
)


@dataclass(frozen=True)
class StirredTank:
    """First order in A: feed = k0 exp(-E / (R T)) cA m (equation 3.37).

    Of the tank's steady states this is the one of lowest conversion, as in the thesis.
    """

    frequency_factor: float  # m3/(kg s)
    activation_energy: float  # J/mol
    catalyst_mass: float  # kg

    def conversion(self, plant: ScreeningPlant, ratio: float) -> float:
        def excess(x: float) -> float:
            thermal = GAS_CONSTANT * plant.outlet_temperature(ratio, x)
            concentration = plant.pressure / thermal * (1 - x) / plant.moles_out(x)
            constant = self.frequency_factor * math.exp(-self.activation_energy / thermal)
            return constant * concentration * self.catalyst_mass - plant.feed

        return first_root(excess)


ONE_PASS = ScreeningPlant(Machines(1.4), 2070, 293.15, -20000, moles_formed=1)
LOOP = replace(ONE_PASS, suction_temperature=313.15, moles_formed=0.5, pressure=213e5)
TANK_LOOP = replace(LOOP, pressure=40e5)
EQUILIBRIUM = Equilibrium(-11.8)
TANK = StirredTank(1e11, 180000, 500)

# Conversion, outlet temperature in K and work in kW, at ratios of 2, 5 and 10.
REFERENCE = {
    "constant": (
        ONE_PASS,
        ConstantConversion(),
        [(1, 1044.7, 7438.1), (1, 1151.6, 15261), (1, 1253.3, 19957)],
    ),
    "equilibrium": (
        LOOP,
        EQUILIBRIUM,
        [(0.21216, 527.55, 4583.5), (0.14396, 594.92, 8656.0), (0.098075, 672.01, 10201)],
    ),
    "tank 2A to B": (
        TANK_LOOP,
        TANK,
        [(0.49415, 721.37, 3534.8), (0.32128, 716.79, 7303.0), (0.15889, 713.80, 9593.8)],
    ),
    "tank A to B": (
        replace(TANK_LOOP, moles_formed=1),
        TANK,
        [(0.50535, 729.06, 7438.1), (0.32793, 721.36, 15261), (0.16196, 715.91, 19957)],
    ),
    "tank A to 2B": (
        replace(TANK_LOOP, moles_formed=2),
        TANK,
        [(0.52246, 740.83, 15455), (0.33923, 729.13, 31450), (0.16777, 719.90, 40860)],
    ),
}


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values(name):
    plant, reactor, rows = REFERENCE[name]
    for ratio, expected in zip((2, 5, 10), rows, strict=True):
        found = cycle(plant, reactor, ratio)
        computed = (found.conversion, found.outlet_temperature, found.work / 1e3)
        assert computed == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("k", "constant", "equilibrium"), [(1.1, 7819, -369), (1.2, 13195, 4325), (1.3, 17065, 7728)]
)
def test_work_rises_with_the_heat_capacity_ratio(k, constant, equilibrium):
    one_pass = cycle(replace(ONE_PASS, machines=Machines(k)), ConstantConversion(), 10)
    loop = cycle(replace(LOOP, machines=Machines(k)), EQUILIBRIUM, 10)
    assert one_pass.work / 1e3 == pytest.approx(constant, rel=1e-3)
    assert loop.work / 1e3 == pytest.approx(equilibrium, rel=1e-3, abs=0.5)  # printed to 1 kW


def test_where_the_equilibrium_loop_peaks():
    cycles = {step / 50: cycle(LOOP, EQUILIBRIUM, step / 50) for step in range(150, 800)}
    best = max(cycles, key=lambda ratio: cycles[ratio].work)
    assert best == pytest.approx(14.77, abs=0.02)
    assert cycles[best].work == pytest.approx(10440e3, rel=1e-3)
    for_recycle = {ratio: found.work / found.recycle for ratio, found in cycles.items()}
    assert max(for_recycle, key=for_recycle.get) == pytest.approx(3.68, abs=0.02)
    assert max(for_recycle.values()) == pytest.approx(727.6, rel=1e-3)


def test_an_equilibrium_is_recovered_from_one_of_its_points():
    assert Equilibrium.through(LOOP, 0.14396, 594.92).constant == pytest.approx(-11.8, abs=1e-3)


def test_a_regenerator_and_a_cooled_reactor_bound_the_temperatures():
    plant = replace(ONE_PASS, lowest_inlet_temperature=600, highest_outlet_temperature=800)
    assert plant.outlet_temperature(2, 0.1) == pytest.approx(600 + 2000 / 29.1, rel=1e-4)
    assert plant.outlet_temperature(2, 1.0) == 800


def test_real_compressor_against_the_fluids_library():
    machines = Machines(1.4, compressor_efficiency=0.78)
    assert machines.heat_capacity * machines.rise(300, 10) == pytest.approx(10416.88, rel=1e-5)


def test_a_tank_with_too_little_catalyst_has_no_steady_state():
    with pytest.raises(ValueError, match="no steady state"):
        cycle(TANK_LOOP, replace(TANK, catalyst_mass=1e-12), 2)
