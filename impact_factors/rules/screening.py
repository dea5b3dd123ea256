"""Air-standard models of a reactor between a compressor and an expander.

After chapter 3 of Greeff's thesis: one ideal gas of constant heat capacity, a reaction A -> B,
all of B removed, and the unconverted A recycled. SI units; work is positive *out* of the cycle.
The defaults are the thesis's assumptions: ideal machines and an adiabatic reactor.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

GAS_CONSTANT = 8.314462618
BAR = 1e5


@dataclass(frozen=True)
class Machines:
    """A compressor and an expander on a gas of constant cp/cv."""

    heat_capacity_ratio: float
    compressor_efficiency: float = 1.0
    expander_efficiency: float = 1.0

    @property
    def heat_capacity(self) -> float:
        k = self.heat_capacity_ratio
        return k * GAS_CONSTANT / (k - 1)

    def rise(self, inlet: float, ratio: float) -> float:
        """The temperature rise in the compressor: T (tau - 1) / eta, with tau = r^((k-1)/k)."""
        tau = ratio ** (1 - 1 / self.heat_capacity_ratio)
        return inlet * (tau - 1) / self.compressor_efficiency

    def fall(self, inlet: float, ratio: float) -> float:
        """The temperature fall in the expander: eta T (1 - 1 / tau)."""
        tau = ratio ** (1 - 1 / self.heat_capacity_ratio)
        return self.expander_efficiency * inlet * (1 - 1 / tau)


@dataclass(frozen=True)
class ScreeningPlant:
    machines: Machines
    feed: float  # mol/s of fresh A
    suction_temperature: float
    reaction_enthalpy: float  # J/mol of A
    moles_formed: float  # of B from one of A
    pressure: float = BAR  # in the reactor
    lowest_inlet_temperature: float = 0.0  # a regenerator heats a colder feed to this
    highest_outlet_temperature: float = math.inf  # the reactor is cooled to this

    def inlet_temperature(self, ratio: float) -> float:
        compressed = self.suction_temperature + self.machines.rise(self.suction_temperature, ratio)
        return max(compressed, self.lowest_inlet_temperature)

    def outlet_temperature(self, ratio: float, conversion: float) -> float:
        """T3 = T2 - x dH / cp (equations 3.24 and 3.27)."""
        rise = -conversion * self.reaction_enthalpy / self.machines.heat_capacity
        return min(self.inlet_temperature(ratio) + rise, self.highest_outlet_temperature)

    def moles_out(self, conversion: float) -> float:
        """For each mole that enters the reactor."""
        return 1 - conversion + self.moles_formed * conversion


class ReactorModel(Protocol):
    def conversion(self, plant: ScreeningPlant, ratio: float) -> float:
        """The share of A that reacts in one pass."""


@dataclass(frozen=True)
class ConstantConversion:
    share: float = 1.0

    def conversion(self, plant: ScreeningPlant, ratio: float) -> float:
        return self.share


@dataclass(frozen=True)
class Equilibrium:
    """a A = B at ln(yB / (yA^a P^(a-1))) = -dH / (R T) + C, with P in bar (equation 3.29).

    As in the thesis, dH is for one mole of A.
    """

    constant: float

    @classmethod
    def through(cls, plant: ScreeningPlant, conversion: float, temperature: float) -> "Equilibrium":
        """The equilibrium that has this conversion at this outlet temperature."""
        start = cls(0.0)
        return replace(start, constant=start._excess(plant, conversion, temperature))

    def conversion(self, plant: ScreeningPlant, ratio: float) -> float:
        return first_root(lambda x: self._excess(plant, x, plant.outlet_temperature(ratio, x)))

    def _excess(self, plant: ScreeningPlant, x: float, temperature: float) -> float:
        a = 1 / plant.moles_formed
        y_a = (1 - x) / plant.moles_out(x)
        y_b = plant.moles_formed * x / plant.moles_out(x)
        log_quotient = math.log(y_b) - a * math.log(y_a) - (a - 1) * math.log(plant.pressure / BAR)
        return log_quotient + plant.reaction_enthalpy / (GAS_CONSTANT * temperature) - self.constant


@dataclass(frozen=True)
class Cycle:
    """The plant at one pressure ratio."""

    conversion: float
    recycle: float  # mol/s
    outlet_temperature: float  # of the reactor
    exhaust_temperature: float
    expander_work: float
    compressor_work: float  # on the fresh feed and the recycle together

    @property
    def work(self) -> float:
        return self.expander_work - self.compressor_work


def cycle(plant: ScreeningPlant, reactor: ReactorModel, ratio: float) -> Cycle:
    """W = n1 cp [(1 - x + nu x) T3 (1 - 1 / tau) - TF (tau - 1)], n1 = nF / x (equation 3.28)."""
    machines = plant.machines
    x = reactor.conversion(plant, ratio)
    circulation = plant.feed / x
    outlet = plant.outlet_temperature(ratio, x)
    fall = machines.fall(outlet, ratio)
    capacity = circulation * machines.heat_capacity
    return Cycle(
        conversion=x,
        recycle=circulation * (1 - x),
        outlet_temperature=outlet,
        exhaust_temperature=outlet - fall,
        expander_work=capacity * plant.moles_out(x) * fall,
        compressor_work=capacity * machines.rise(plant.suction_temperature, ratio),
    )


def first_root(excess: Callable[[float], float]) -> float:
    """The lowest conversion at which `excess` turns positive."""
    steps, margin = 200, 1e-12
    grid = [margin, *(step / steps for step in range(1, steps)), 1 - margin]
    index = next((index for index, x in enumerate(grid) if excess(x) > 0), 0)
    if index == 0:
        raise ValueError("The air-standard reactor has no steady state at this pressure ratio.")
    low, high = grid[index - 1], grid[index]
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (low, middle) if excess(middle) > 0 else (middle, high)
    return high
