"""The balances of a packed bed: one dimension, one phase, and no gradients inside the catalyst.

Amounts are per mole that enters, and slopes are per whole bed. The state along the bed is the
extent of each reaction, the loss 1 - (P / P_in)^2, and the heat that the coolant has taken.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from impact_factors.case import Bed, PressureDrop
from synthesis.physics.kinetics.rates import Gas, Rates
from synthesis.physics.properties.algebra import Number, log, smooth_max, sqrt
from synthesis.physics.properties.component import ideal_gas_state
from synthesis.physics.properties.fluid import Fluid

_LEAST_AMOUNT = 2e-7  # smoothing width; an exhausted component keeps half of this
_RESTORING = 1e4
_LEAST_SQUARE = 0.04  # floor on (P / P_in)^2; a choked bed stops there, and violates a limit


@dataclass(frozen=True)
class PlugFlow:
    """A plug-flow bed and its feed. SI units, as floats or Pyomo expressions."""

    fluid: Fluid
    stoichiometry: Sequence[Mapping[str, float]]
    rates: Rates
    bed: Bed
    pressure_drop: PressureDrop  # where the bed has no particle diameter
    fed: Sequence[Number]  # mole fractions
    flow: Number
    pressure: Number
    mass: Number  # of catalyst
    diameter: Number
    coolant: Number | None = None  # its temperature
    activity: Number = 1.0

    @cached_property
    def volume(self) -> Number:
        return self.mass / self.bed.bulk_density

    @cached_property
    def area(self) -> Number:
        return math.pi / 4 * self.diameter**2

    @cached_property
    def length(self) -> Number:
        return self.volume / self.area

    @cached_property
    def _changes(self) -> list[list[tuple[int, float]]]:
        """For each component, the reactions that change it and its coefficients in them."""
        reactions = list(enumerate(self.stoichiometry))
        return [[(i, r[c]) for i, r in reactions if c in r] for c in self.fluid.labels]

    def _signed(self, extents: Sequence[Number]) -> list[Number]:
        return [
            fed + sum(nu * extents[i] for i, nu in changes)
            for fed, changes in zip(self.fed, self._changes, strict=True)
        ]

    def _positive(self, amounts: Sequence[Number]) -> list[Number]:
        pairs = zip(amounts, self._changes, strict=True)
        return [smooth_max(n, 0.0, _LEAST_AMOUNT) if changes else n for n, changes in pairs]

    def amounts(self, extents: Sequence[Number]) -> list[Number]:
        """The amount of each component, kept positive.

        Extents that would make one negative are reduced, so that the atoms still balance.
        """
        corrected = list(extents)
        for amount, changes in zip(self._signed(extents), self._changes, strict=True):
            for i, nu in changes:
                share = nu / sum(other**2 for _, other in changes)
                corrected[i] = corrected[i] + share * smooth_max(-amount, 0.0, _LEAST_AMOUNT)
        return self._positive(self._signed(corrected))

    def pressure_at(self, loss: Number) -> Number:
        return self.pressure * sqrt(smooth_max(1 - loss, _LEAST_SQUARE, 1e-4))

    def gas(
        self, extents: Sequence[Number], loss: Number, T: Number, packing: Number | None = None
    ) -> tuple[Gas, Number, Number]:
        """The gas state, its amount and its enthalpy. Expressions need `packing`; floats do not."""
        fluid, amounts, P = self.fluid, self._signed(extents), self.pressure_at(loss)
        total, ln_P = sum(amounts), log(P)
        y = [amount / total for amount in amounts]
        packing = fluid.packing(T, ln_P, y) if packing is None else packing
        phase = fluid.phase(T, ln_P, y, packing)
        ideal = ideal_gas_state(fluid.ideal_gas_coefficients(y), T)[0]
        gas = Gas(
            fluid, T, P, self._positive(y), y, fluid.vapour_volume(T, ln_P, y, packing), phase
        )
        return gas, total, total * (ideal + phase.enthalpy_departure)

    def slopes(self, gas: Gas, total: Number) -> tuple[list[Number], Number, Number]:
        """The derivatives along the bed of the extents, the pressure loss and the heat removed."""
        residence = self.activity * self.mass / self.flow
        heat: Number = 0.0
        if self.coolant is not None:
            heat = self.bed.heat_transfer * self.volume / self.flow * (gas.T - self.coolant)
        rates = [residence * rate for rate in self.rates.at(gas)]
        # A restoring term that opposes a negative amount. It is negligible while all are positive.
        for y, changes in zip(gas.signed, self._changes, strict=True):
            for i, nu in changes:
                rates[i] = rates[i] + nu * _RESTORING * smooth_max(-y, 0.0, _LEAST_AMOUNT) ** 2
        return rates, self.friction(gas, total), heat

    def friction(self, gas: Gas, total: Number) -> Number:
        """The derivative along the bed of the pressure loss, 1 - (P / P_in)^2."""
        return self._resistance * (gas.P * gas.volume * total if self.bed.particle_diameter else 1)

    @cached_property
    def _resistance(self) -> Number:
        """Ergun: -dP/dz = u (1 - e) / (e^3 d) (150 (1 - e) viscosity / d + 1.75 G).

        The superficial velocity u is the local volume flow over the area, and G is the mass flux.
        """
        bed, size = self.bed, self.bed.particle_diameter
        if not size:
            return 1 - (self.pressure_drop.after(self.pressure) / self.pressure) ** 2
        solid, flux = 1 - bed.voidage, self.flow / self.area
        drag = 150 * solid * bed.viscosity / size + 1.75 * flux * self.fluid.molar_mass(self.fed)
        return 2 * self.length * flux * drag * solid / (bed.voidage**3 * size * self.pressure**2)
