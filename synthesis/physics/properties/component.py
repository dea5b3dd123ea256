"""The constants of one pure component, and its ideal-gas functions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from synthesis.physics.properties.algebra import STANDARD_TEMPERATURE, Number, R, log

# cp / R is a sum of these powers of T / 1000 K.
HEAT_CAPACITY_POWERS = (-2, -1, 0, 1, 2, 3, 4, 5)

Coefficients = tuple[Number, ...]


@dataclass(frozen=True, eq=False)
class Component:
    """SI units. Enthalpy includes formation; entropy is absolute, at 1 bar."""

    label: str
    cas: str
    atoms: Mapping[str, float]
    molar_mass: float
    critical_temperature: float
    critical_pressure: float
    acentric_factor: float
    formation_enthalpy: float
    standard_entropy: float
    heat_capacity: tuple[float, ...]  # the coefficients of `HEAT_CAPACITY_POWERS`
    vapour_pressure: tuple[float, float, float]  # ln(P / Pa) = a + b / T + c / T^2
    estimates: Mapping[str, str] = field(default_factory=dict)  # estimation method, by constant
    entropy_is_guessed: bool = False  # then no second-law check applies to its reactions
    exergy_datum: float = 0.0  # with no formula: replaces the chemical exergy of its elements
    boiling_point: float | None = None  # at 1 atm
    melting_point: float | None = None  # the triple point, where that is known
    fusion_enthalpy: float | None = None

    @cached_property
    def ideal_gas(self) -> tuple[float, ...]:
        """The heat capacity's coefficients, then the constants of enthalpy and of entropy."""
        h, s = ideal_gas_state((*self.heat_capacity, 0.0, 0.0), STANDARD_TEMPERATURE)
        return (*self.heat_capacity, self.formation_enthalpy - h, self.standard_entropy - s)

    @property
    def volatility_slope(self) -> float:
        """-d ln(vapour pressure) / d(1 / T), by Wilson's correlation."""
        return 5.373 * (1 + self.acentric_factor) * self.critical_temperature


def ideal_gas_state(c: Coefficients, T: Number) -> tuple[Number, Number]:
    """Enthalpy [J/mol] and entropy at 1 bar [J/(mol K)]; both are linear in the coefficients."""
    t = T * 1e-3
    ln_t, inverse = log(t), 1 / t
    h = t * (
        c[2] + t * (c[3] / 2 + t * (c[4] / 3 + t * (c[5] / 4 + t * (c[6] / 5 + t * c[7] / 6))))
    )
    s = t * (c[3] + t * (c[4] / 2 + t * (c[5] / 3 + t * (c[6] / 4 + t * c[7] / 5))))
    return (
        c[8] + 1e3 * R * (h + c[1] * ln_t - c[0] * inverse),
        c[9] + R * (s + c[2] * ln_t - inverse * (c[1] + 0.5 * c[0] * inverse)),
    )


def ideal_gas_heat_capacity(c: Coefficients, T: float) -> float:
    t = T * 1e-3
    rising = c[2] + t * (c[3] + t * (c[4] + t * (c[5] + t * (c[6] + t * c[7]))))
    return R * (rising + (c[1] + c[0] / t) / t)
