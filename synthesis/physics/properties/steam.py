"""Water and steam by IAPWS-IF97, regions 1 and 2, on the reference state of the process fluid.

One coordinate, the dryness, runs through all three regimes: below 0 the water is subcooled,
from 0 to 1 it is the steam quality, and above 1 the steam is superheated. It is scaled so that
enthalpy is nearly linear in it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from chemicals import iapws

from impact_factors.case import HIGHEST_STEAM_PRESSURE, HIGHEST_STEAM_TEMPERATURE
from synthesis.physics.properties.algebra import (
    STANDARD_PRESSURE,
    STANDARD_TEMPERATURE,
    Number,
    exp,
    log,
    polynomial,
    smooth_max,
)
from synthesis.physics.properties.component import Component

LOWEST_PRESSURE = 0.007e5
HIGHEST_PRESSURE, HIGHEST_TEMPERATURE = HIGHEST_STEAM_PRESSURE, HIGHEST_STEAM_TEMPERATURE

_GAS_CONSTANT = iapws.iapws97_R * 0.018015268  # J/(mol K)
_SUBCOOLING, _SUPERHEAT = 500.0, 1000.0  # K for each unit of dryness

Regime = Literal["liquid", "vapour", "any"]


class SteamState(NamedTuple):
    temperature: Number
    enthalpy: Number
    entropy: Number


@cache
def _saturation_curve() -> tuple[float, ...]:
    """1 / T as a polynomial in ln(P / 1 bar), within 0.01 K of the standard's own equation."""
    pressures = np.geomspace(LOWEST_PRESSURE, HIGHEST_PRESSURE, 120)
    inverse = [1 / iapws.Tsat_IAPWS(P) for P in pressures]
    return tuple(np.polyfit(np.log(pressures / 1e5), inverse, 10).tolist())


def boiling_point(ln_P: Number) -> Number:
    return 1 / polynomial(_saturation_curve(), ln_P - math.log(1e5))


def _liquid(T: Number, ln_P: Number) -> tuple[Number, Number]:
    tau, pi = 1386.0 / T, exp(ln_P) / 16.53e6
    slope = tau * iapws.iapws97_dG_dtau_region1(tau, pi)
    return _GAS_CONSTANT * T * slope, _GAS_CONSTANT * (slope - iapws.iapws97_G_region1(tau, pi))


def _vapour(T: Number, ln_P: Number, real: bool = True) -> tuple[Number, Number]:
    tau, pi = 540.0 / T, exp(ln_P) / 1e6
    # The library's ideal part takes the logarithm of pressure on floats only.
    gibbs = iapws.iapws97_G0_region2(tau, 1.0) + log(pi)
    slope = iapws.iapws97_dG0_dtau_region2(tau, 1.0)
    if real:
        gibbs = gibbs + iapws.iapws97_Gr_region2(tau, pi)
        slope = slope + iapws.iapws97_dGr_dtau_region2(tau, pi)
    return _GAS_CONSTANT * T * tau * slope, _GAS_CONSTANT * (tau * slope - gibbs)


@dataclass(frozen=True)
class SteamTables:
    """Shifted so that steam as an ideal gas at 25 degC and 1 bar is the component water."""

    water: Component
    enthalpy_shift: float
    entropy_shift: float

    @classmethod
    def for_component(cls, water: Component) -> "SteamTables":
        h, s = _vapour(STANDARD_TEMPERATURE, math.log(STANDARD_PRESSURE), real=False)
        return cls(water, water.formation_enthalpy - h, water.standard_entropy - s)

    def state(
        self,
        ln_P: Number,
        dryness: Number,
        regime: Regime = "any",
        rounding: float = 0.0,
        named: Callable[[Number], Number] = lambda T: T,
    ) -> SteamState:
        """`rounding` smooths the corners at the two ends of boiling, in units of dryness.

        `named` wraps each temperature, so that the model can replace it with a variable: the
        tables raise it to high powers, which would make a long expression enormous.
        """
        boiling = boiling_point(ln_P)
        if regime == "liquid":
            T = named(boiling + _SUBCOOLING * dryness)
            h, s = _liquid(T, ln_P)
        elif regime == "vapour":
            T = boiling + _SUPERHEAT * (dryness - 1)
            h, s = _vapour(T, ln_P)
        else:
            below, above = smooth_max(-dryness, 0, rounding), smooth_max(dryness - 1, 0, rounding)
            quality = dryness + below - above
            h_L, s_L = _liquid(named(boiling - _SUBCOOLING * below), ln_P)
            h_V, s_V = _vapour(named(boiling + _SUPERHEAT * above), ln_P)
            T = boiling - _SUBCOOLING * below + _SUPERHEAT * above
            h, s = h_L + quality * (h_V - h_L), s_L + quality * (s_V - s_L)
        return SteamState(T, h + self.enthalpy_shift, s + self.entropy_shift)

    @staticmethod
    def span(ln_P: float) -> tuple[float, float]:
        """The drynesses between which the tables hold."""
        boiling = boiling_point(ln_P)
        return (274.0 - boiling) / _SUBCOOLING, 1 + (HIGHEST_TEMPERATURE - boiling) / _SUPERHEAT

    def dryness(self, ln_P: float, given: str, value: float, regime: Regime = "any") -> float:
        """The dryness at a given "temperature", "enthalpy" or "entropy", clipped to the tables."""
        boiling = boiling_point(ln_P)
        low, high = self.span(ln_P)
        if given == "temperature":
            if regime == "liquid" or (regime == "any" and value < boiling):
                return max((value - boiling) / _SUBCOOLING, low)
            return min(1 + (value - boiling) / _SUPERHEAT, high)

        def excess(dryness: float, regime: Regime) -> float:
            return getattr(self.state(ln_P, dryness, regime), given) - value

        at_bubble, at_dew = excess(0.0, "liquid"), excess(1.0, "vapour")
        if at_bubble <= 0 <= at_dew:
            return at_bubble / (at_bubble - at_dew)
        regime = "liquid" if at_bubble > 0 else "vapour"
        old, at_old = (0.0, at_bubble) if regime == "liquid" else (1.0, at_dew)
        new = min(max(old - at_old / (at_dew - at_bubble), low), high)
        for _ in range(30):
            at_new = excess(new, regime)
            if abs(new - old) < 1e-9 or at_new == at_old:
                break
            step = at_new * (new - old) / (at_new - at_old)
            old, at_old, new = new, at_new, min(max(new - step, low), high)
        return new
