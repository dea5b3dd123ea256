"""Where a solid would form. The model has no solid phase, so this gives limits and warnings."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from impact_factors.case import ATMOSPHERE, CELSIUS, LOWEST_TEMPERATURE
from impact_factors.chemistry.species import WATER
from synthesis.physics.properties.algebra import Number, R, log, smooth_max, smooth_min
from synthesis.physics.properties.component import Component
from synthesis.physics.properties.fitted import AMMONIA
from synthesis.physics.properties.fluid import Fluid
from synthesis.physics.properties.phases import Flash, logarithms

ICE, DRY_ICE, HYDRATE = "ice", "dry ice", "hydrate"

_CO2 = "124-38-9"
_NAMES = {WATER: ICE, _CO2: DRY_ICE}
# Methane to the butanes, and H2S.
_HYDRATE_FORMERS = ("74-82-8", "74-84-0", "74-98-6", "75-28-5", "106-97-8", "7783-06-4")
_HYDRATE_ENTHALPY = 9000.0  # J for each mole of water: about 54 kJ for a mole of gas, which binds 6
_WALDEN = 56.5  # J/(mol K): the entropy of fusion where none is known
_PSI, _AIR = 6894.757, 0.02896
_ROUNDING = 0.02  # K
_SO2, _SO3, _H2S = "7446-09-5", "7446-11-9", "7783-06-4"
_SO3_SHARE = 0.03  # of the SO2 in a flue gas: usually 2 to 5 %
_MMHG = 133.322
_CARBAMATE_BOILS, _CARBAMATE_ENTHALPY = CELSIUS + 60, 159e3  # at 1 atm; J/mol, into three of gas


class Solid(NamedTuple):
    name: str
    subcooling: Number  # K, roughly; negative where it does not form


class _PureLiquid(NamedTuple):
    """The fugacity of a pure liquid, as an expansion about its melting point."""

    T: float
    ln_f: float
    latent: float  # J/mol
    curvature: float
    volume: float

    def ln_fugacity(self, T: Number, P: Number) -> Number:
        x = 1 / T - 1 / self.T
        return self.ln_f + x * (self.curvature * x - self.latent / R) + self.volume * P / (R * T)


@lru_cache(maxsize=256)
def _pure_liquid(pure: Fluid, T: float) -> _PureLiquid:
    def at(T: float, P: float) -> tuple[float, float]:
        phase = pure.solve_phase(T, math.log(P), [1.0], 0.0)[1]
        return phase.ln_fugacities[0], -phase.enthalpy_departure

    (ln_f, latent), warmer, P = at(T, 1e6), 1.05 * T, 1e6
    volume = (at(T, 5 * P)[0] - ln_f) * R * T / (4 * P)
    curvature = (latent - at(warmer, P)[1]) / (2 * R * (1 / warmer - 1 / T))
    return _PureLiquid(T, ln_f - volume * P / (R * T), latent, curvature, volume)


def solids(
    fluid: Fluid,
    z: Sequence[Number],
    T: Number,
    P: Number,
    ln_fugacities: Sequence[Number],
    wet: bool = True,
) -> Iterator[Solid]:
    """The subcooling of each solid that may form.

    A solid forms below its melting point, if the stream's fugacity exceeds the solid's. That excess
    is converted to K by the heat of fusion if `wet`, and else by the heat of sublimation.
    """
    for component, ln_f in zip(fluid.components, ln_fugacities, strict=True):
        melting = component.melting_point
        if not melting or not LOWEST_TEMPERATURE < melting < 0.85 * component.critical_temperature:
            continue
        liquid = _pure_liquid(fluid.subset([component.label]), melting)
        ln_activity = ln_f - liquid.ln_fugacity(T, P)
        fusion = component.fusion_enthalpy or _WALDEN * melting
        formed = [(_name_of(component), melting, fusion)]
        if component.cas == WATER and (hydrate := hydrate_temperature(fluid, z, P)) is not None:
            formed.append((HYDRATE, hydrate, _HYDRATE_ENTHALPY))
        for name, highest, heat in formed:
            excess = ln_activity + heat / R * (1 / T - 1 / highest)
            kelvins = excess * R * melting**2 / (heat + (0.0 if wet else liquid.latent))
            yield Solid(name, smooth_min(kelvins, highest - T, _ROUNDING))


def _name_of(component: Component) -> str:
    return _NAMES.get(component.cas, f"solid {component.label}")


def solid_at(fluid: Fluid, T: float) -> list[str]:
    """The names of the solids whose melting point is above T."""
    return [_name_of(c) for c in fluid.components if (c.melting_point or 0.0) > T]


def solids_in(fluid: Fluid, z: Sequence[float], state: Flash, P: float) -> list[Solid]:
    T, ln_P = state.temperature, math.log(P) - state.vapour_slack
    vapour = fluid.phase(T, ln_P, state.vapour, state.vapour_packing).ln_fugacities
    ln_f = [a + b for a, b in zip(logarithms(state.vapour), vapour, strict=True)]
    return [solid for solid in solids(fluid, z, T, P, ln_f) if solid.subcooling > 0]


def hydrate_temperature(fluid: Fluid, z: Sequence[Number], P: Number) -> Number | None:
    """The temperature below which free water forms hydrate; None if the gas has no former.

    Natural gas follows Towler and Mokhatab, at the partial pressure of what forms hydrate.
    CO2 follows the line between its quadruple points, 0 degC at 12.6 bar and 10 degC at 45 bar.
    """
    parts, found = list(zip(fluid.components, z, strict=True)), []
    if formers := [(c, z_i) for c, z_i in parts if c.cas in _HYDRATE_FORMERS]:
        share = sum(z_i for _, z_i in formers) + 1e-6
        gravity = sum(c.molar_mass * z_i for c, z_i in formers) / (share * _AIR)
        g = log(smooth_min(smooth_max(gravity, 0.55, 0.005), 1.0, 0.005))
        p = log(smooth_max(share * P, 1e4, 1e3) / _PSI)
        found.append(CELSIUS + (13.47 * p + 34.27 * g - 1.675 * p * g - 20.35 - 32) / 1.8)
    for z_i in (z_i for c, z_i in parts if c.cas == _CO2):
        rise = 10 * log((z_i + 1e-6) * P / 12.6e5) / math.log(45 / 12.6)
        found.append(CELSIUS + smooth_min(rise, 10.0, 0.1))
    return smooth_max(found[0], found[1], 0.1) if len(found) == 2 else next(iter(found), None)


def forms_carbamate(fluid: Fluid, y: Sequence[float], T: float, P: float) -> bool:
    """Whether ammonia and CO2 in a gas exceed the dissociation pressure of ammonium carbamate."""
    share = {component.cas: y_i for component, y_i in zip(fluid.components, y, strict=True)}
    total = ATMOSPHERE * math.exp(_CARBAMATE_ENTHALPY / (3 * R) * (1 / _CARBAMATE_BOILS - 1 / T))
    return share.get(AMMONIA, 0.0) ** 2 * share.get(_CO2, 0.0) * P**3 > 4 / 27 * total**3


def acid_dew_point(fluid: Fluid, z: Sequence[float], P: float) -> float | None:
    """The sulfuric acid dew point, by Verhoff and Banchero. None for a dry or reducing gas."""
    y = {component.cas: z_i for component, z_i in zip(fluid.components, z, strict=True)}
    trioxide = max(y.get(_SO3, 0.0), _SO3_SHARE * y.get(_SO2, 0.0))
    if trioxide < 1e-7 or y.get(WATER, 0.0) < 1e-4 or y.get(_H2S, 0.0) > y.get(_SO2, 0.0):
        return None
    w, s = (math.log(share * P / _MMHG) for share in (y[WATER], trioxide))
    return 1000 / (2.276 - 0.0294 * w - 0.0858 * s + 0.0062 * w * s)
