"""Components that the user defines: estimates of the constants that the case leaves out."""

import math
from dataclasses import replace
from typing import NamedTuple

from impact_factors.case import ATMOSPHERE, Constants, Species
from synthesis.physics.properties.component import Component
from synthesis.physics.properties.fluid import Cubic, Fluid

_RANKINE, _PSI = 1.8, 6894.757
_ENTROPY_PER_MASS = 5000.0  # J/(kg K)
GUESS = "a guess, as is the exergy lost where it reacts"

# Dummy constants for a gas that never condenses, to keep the absent liquid's equations finite.
PERMANENT_CRITICAL_POINT = (30.0, 1e7, 0.0)
PERMANENT_VAPOUR_PRESSURE = (math.log(1e12), -160.0, 0.0)


class Completed(NamedTuple):
    values: dict[str, float | None]  # by the keys of `[component.LABEL]`; None where one is lacking
    estimates: dict[str, str]  # how each was found, by its key


def is_permanent_gas(given: Constants) -> bool:
    stated = given.boiling_point, given.critical_temperature, given.critical_pressure
    return stated == (None, None, None)


def completed(species: Species) -> Completed:
    given, estimates = species.constants, {}
    Tc, Pc, omega = given.critical_temperature, given.critical_pressure, given.acentric_factor
    if is_permanent_gas(given):
        Tc, Pc, omega = PERMANENT_CRITICAL_POINT
    elif given.boiling_point:
        if Tc is None or Pc is None:
            estimate = paraffin_critical_point(given.boiling_point)
            Tc, Pc = Tc or estimate[0], Pc or estimate[1]
            for key in ("critical_temperature", "critical_pressure"):
                if getattr(given, key) is None:
                    estimates[key] = "as a paraffin's, by Twu"
        if omega is None and Tc > given.boiling_point and Pc > ATMOSPHERE:
            from chemicals.acentric import LK_omega

            omega = LK_omega(given.boiling_point, Tc, Pc)
    if given.standard_entropy is None:
        estimates["standard_entropy"] = GUESS
    values = {
        "critical_temperature": Tc,
        "critical_pressure": Pc,
        "acentric_factor": omega,
        "formation_enthalpy": given.formation_enthalpy,
        "standard_entropy": given.standard_entropy or guessed_entropy(species),
    }
    return Completed(values, estimates)


def paraffin_critical_point(boiling_point: float) -> tuple[float, float]:
    """The critical temperature [K] and pressure [Pa] of the n-paraffin with this boiling point.

    From Twu, "An internally consistent correlation for predicting the critical properties and
    molecular weights of petroleum and coal-tar liquids".
    """
    Tb = _RANKINE * boiling_point
    reduced = 0.533272 + Tb * (0.191017e-3 + Tb * (0.779681e-7 - 0.284376e-10 * Tb))
    reduced += 0.959468e28 / Tb**13
    a = 1 - reduced
    root = 3.83354 + 1.19629 * math.sqrt(a) + a * (34.8888 + a * (36.1952 + 104.193 * a * a))
    return boiling_point / reduced, _PSI * root**2


def fit_boiling_point(component: Component, given: Constants, model: type[Fluid]) -> Component:
    """Fit the acentric factor so that the cubic equation gives the stated boiling point."""
    T, ln_P = given.boiling_point, math.log(ATMOSPHERE)
    if T is None or given.acentric_factor is not None or not issubclass(model, Cubic):
        return component
    for _ in range(20):
        fluid = model([component])
        liquid, vapour = (
            fluid.phase(T, ln_P, [1.0], fluid.packing(T, ln_P, [1.0], squeeze), squeeze)
            for squeeze in (0.0, None)
        )
        excess = liquid.ln_fugacities[0] - vapour.ln_fugacities[0]
        step = excess / (5.373 * (component.critical_temperature / T - 1))  # by Wilson's slope
        component = replace(component, acentric_factor=component.acentric_factor + step)
    return component


def guessed_entropy(species: Species) -> float:
    """A rough standard entropy [J/(mol K)], from a linear fit to the n-paraffins.

    With no formula it is proportional to mass, so that no reaction changes it.
    """
    if not species.atoms:
        return _ENTROPY_PER_MASS * species.molar_mass
    return 153.0 + 39.3 * sum(n for element, n in species.atoms.items() if element != "H")
