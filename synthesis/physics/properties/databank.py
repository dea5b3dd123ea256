"""Pure-component data from `chemicals`, put into the forms that the model uses."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from impact_factors.case import HIGHEST_TEMPERATURE, Constants, Species
from impact_factors.chemistry.species import solid_error
from impact_factors.errors import InputError, Mistake
from synthesis.physics.properties import defined, tabulated
from synthesis.physics.properties.algebra import R
from synthesis.physics.properties.component import HEAT_CAPACITY_POWERS, Component

_EXAMPLES = {
    "critical_temperature": '"650 K"',
    "critical_pressure": '"40 bar"',
    "acentric_factor": "0.3",
    "formation_enthalpy": '"-120 kJ/mol"',
    "heat_capacity": "[20.0, 0.25, -1e-4]",
}

_REFRACTORY = 800.0  # K: a component that melts above this is refused as a solid

Correlation = tuple[Callable[[float], float], float, float]  # a function of T, and its range


def component_of(species: Species) -> Component:
    """Look a component up. Raises `InputError` with the key of each constant that is missing."""
    return _look_up(
        species.label,
        species.cas,
        tuple(sorted(species.atoms.items())),
        species.molar_mass,
        species.constants,
    )


@cache
def _look_up(
    label: str, cas: str, atoms: tuple[tuple[str, float], ...], molar_mass: float, given: Constants
) -> Component:
    transitions: dict[str, Any] = {"boiling_point": given.boiling_point}
    species = Species(label, cas, label, dict(atoms), molar_mass, given)
    if given.defines:
        found, estimates = defined.completed(species)
    else:
        transitions = tabulated.transitions(cas)
        if (transitions["melting_point"] or 0.0) > _REFRACTORY and given == Constants():
            raise solid_error(label)
        found, estimates = tabulated.constants(cas, given)
        if found["standard_entropy"] is None:  # only an equilibrium needs it
            found["standard_entropy"] = defined.guessed_entropy(species)
            estimates["standard_entropy"] = defined.GUESS
    heat_capacity, estimate = _heat_capacity(cas, dict(atoms), molar_mass, given)
    missing = [key for key, value in found.items() if value is None]
    if missing or heat_capacity is None:
        missing += [] if heat_capacity else ["heat_capacity"]
        raise InputError(*(_missing(label, key) for key in missing))
    estimates |= {"heat_capacity": estimate} if estimate else {}
    constants: dict[str, Any] = {key: float(value or 0.0) for key, value in found.items()}
    critical = list(constants.values())[:3]
    permanent = given.defines and defined.is_permanent_gas(given)
    return Component(
        label=label,
        cas=cas,
        atoms=dict(atoms),
        molar_mass=molar_mass,
        heat_capacity=_fit_heat_capacity(*heat_capacity),
        vapour_pressure=(
            defined.PERMANENT_VAPOUR_PRESSURE if permanent else _fit_vapour_pressure(cas, *critical)
        ),
        estimates=estimates,
        entropy_is_guessed=estimates.get("standard_entropy") == defined.GUESS,
        **transitions,
        **constants,
    )


def _missing(label: str, key: str) -> Mistake:
    return Mistake(
        f"component.{label}.{key}",
        f"The databank has no {key.replace('_', ' ')} for {label}.",
        f'Supply it under [component."{label}"], as in {key} = {_EXAMPLES[key]}.',
    )


def _heat_capacity(
    cas: str, atoms: dict[str, float], molar_mass: float, given: Constants
) -> tuple[Correlation | None, str]:
    """The best source for the ideal gas, and the method's name if it is only an estimate."""
    from chemicals import heat_capacity as data
    from chemicals import miscdata

    if given.heat_capacity:
        return (np.polynomial.Polynomial(given.heat_capacity), 200.0, 1200.0), ""
    if sum(atoms.values()) == 1:
        return (lambda T: 2.5 * R, 100.0, HIGHEST_TEMPERATURE), ""
    if cas in data.TRC_gas_data.index:
        row = data.TRC_gas_data.loc[cas]
        terms = {f"a{k}": float(row[f"a{k}"]) for k in range(8)}
        return (partial(data.TRCCp, **terms), row["Tmin"], row["Tmax"]), ""
    if cas in data.WebBook_Shomate_gases:
        shomate = data.WebBook_Shomate_gases[cas]
        return (shomate.calculate, shomate.Tmin, shomate.Tmax), ""
    if cas in data.Cp_data_Poling.index and data.Cp_data_Poling.at[cas, "Tmax"] > 0:
        row = data.Cp_data_Poling.loc[cas]
        series = np.polynomial.Polynomial([R * row[f"a{k}"] for k in range(5)])
        return (series, row["Tmin"], row["Tmax"]), ""
    number = int(cas.replace("-", "")) if cas.replace("-", "").isdigit() else None
    if number in miscdata.joback_predictions.index:
        joback = [miscdata.joback_predictions.at[number, f"Cpg{k}"] for k in range(4)]
        if np.isfinite(joback).all():
            return (np.polynomial.Polynomial(joback), 273.0, 1000.0), "Joback"
    if "C" in atoms and "H" in atoms:
        grams = 1e3 * molar_mass
        shaw = partial(
            data.Lastovka_Shaw, similarity_variable=sum(atoms.values()) / grams, MW=grams
        )
        return (shaw, 200.0, 1500.0), "Lastovka and Shaw"
    return None, ""


def _fit_heat_capacity(cp: Callable[[float], float], low: float, high: float) -> tuple[float, ...]:
    """Fit cp / R by least squares in relative error.

    Beyond the range of the source, cp is extrapolated so that it levels off, as in real gases.
    """
    low, high = max(low, 120.0), min(high, HIGHEST_TEMPERATURE)
    low_slope, high_slope = cp(low + 1) - cp(low), cp(high) - cp(high - 1)

    def extended(T: float) -> float:
        if low > T:
            return max(cp(low) + low_slope * (T - low), 2.5 * R)
        if high < T:
            return cp(high) + max(high_slope, 0.0) * high * (1 - high / T)
        return cp(T)

    temperatures = np.geomspace(130.0, HIGHEST_TEMPERATURE, 80)
    values = np.array([extended(float(T)) for T in temperatures]) / R
    usual = (temperatures > max(low, 220.0)) & (temperatures < min(high, 1600.0))
    weights = np.where(usual, 1.0, 0.15) / values
    basis = (temperatures[:, None] / 1e3) ** np.array(HEAT_CAPACITY_POWERS)
    return tuple(np.linalg.lstsq(basis * weights[:, None], values * weights)[0].tolist())


def _fit_vapour_pressure(
    cas: str, Tc: float, Pc: float, omega: float
) -> tuple[float, float, float]:
    """Fit ln(vapour pressure) as a quadratic in 1 / T, which stays finite far above Tc."""
    from chemicals import dippr, vapor_pressure

    table = vapor_pressure.Psat_data_Perrys2_8
    low = 0.42 * Tc
    if cas in table.index:
        row = table.loc[cas]
        terms = {name: float(row[f"C{k}"]) for k, name in enumerate("ABCDE", 1)}
        pressure, low = partial(dippr.EQ101, **terms), max(low, min(row["Tmin"], 0.7 * Tc))
    else:
        pressure = partial(vapor_pressure.Ambrose_Walton, Tc=Tc, Pc=Pc, omega=omega)
    temperatures = np.linspace(low, 0.92 * Tc, 25)
    logarithms = [math.log(pressure(float(T))) for T in temperatures]
    c, b, a = np.polyfit(1 / temperatures, logarithms, 2).tolist()
    return a, b, c
