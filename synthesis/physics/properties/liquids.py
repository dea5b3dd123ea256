"""Whether a plant's model needs one liquid phase or two.

A second liquid makes every wet state about 50 % more costly to solve, so it is modelled only where
enough oil may condense. The audit tests every stream for a liquid that was left out.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from impact_factors.case import CELSIUS, LOWEST_TEMPERATURE
from impact_factors.chemistry.species import WATER
from synthesis.physics.properties.component import Component
from synthesis.physics.properties.fluid import Fluid
from synthesis.physics.properties.interactions import Interactions
from synthesis.physics.properties.parameters import LIQUID_PRESSURE
from synthesis.physics.properties.stability import splits

_ROOM = 300.0  # K
_OIL_FROM = 320.0  # K of critical temperature; a lighter component condenses only in bulk
_POLAR_FROM = 400.0
_NEAR_SATURATION = 0.3
_COLD = 230.0  # K
_DRIED = 1e-4  # water mole fraction below which a gas may be cooled under 0 degC


@dataclass(frozen=True)
class Extremes:
    """Conservative bounds on the compositions and conditions anywhere in a plant."""

    mole_fractions: Mapping[str, float]  # the highest, allowing for recycle and reaction
    fed: Mapping[str, float]  # the highest mole fractions in any one feed
    pressure: float
    coldest: float  # the lowest temperature that the case states
    expands_cold_gas: bool = False
    decants: bool = False


def with_liquids(fluid: Fluid, count: str, extremes: Extremes | None) -> Interactions:
    """The fluid's interactions, with the polar components and immiscible pairs filled in.

    `count` is the case's `thermo.liquids`. With no `extremes`, any oil may condense.
    """
    interactions = fluid.interactions
    if extremes and (extremes.expands_cold_gas or extremes.coldest < _COLD):
        interactions = replace(interactions, condenses_from=LOWEST_TEMPERATURE)
    water = next((c.label for c in fluid.components if c.cas == WATER), None)
    solvents = interactions.solvents or ({water} if water and count == "two" else set())
    if not solvents:
        return interactions
    others = [c for c in fluid.components if c.label not in solvents]
    if count == "auto" and extremes and not extremes.decants:
        # Water is always a component, for the steam cycle, but the process may contain none.
        count = "auto" if set(solvents) & set(extremes.mole_fractions) else "one"
    apart = {
        (solvent, c.label)
        for solvent in solvents
        for c in others
        if c.critical_temperature > CELSIUS
        and splits(fluid.subset([solvent, c.label]), _liquid_at(c), LIQUID_PRESSURE)
    }
    unmixed = {oil for _, oil in apart}
    polar = {c.label for c in others if c.label not in unmixed and _is_polar(c, water)}
    oils = [c for c in others if c.label in unmixed]
    if count != "two":
        oils = _condensing(oils, water, extremes) if count == "auto" else []
    immiscible = {pair for pair in apart if any(pair[1] == oil.label for oil in oils)}
    return replace(
        interactions, polar=frozenset({*solvents, *polar}), immiscible=frozenset(immiscible)
    )


def _liquid_at(component: Component) -> float:
    return min(_ROOM, 0.9 * component.critical_temperature)


def _is_polar(component: Component, water: str | None) -> bool:
    return water is not None and component.critical_temperature > _POLAR_FROM


def _condensing(
    oils: list[Component], water: str | None, extremes: Extremes | None
) -> list[Component]:
    heavy = [c for c in oils if c.critical_temperature > _OIL_FROM]
    if extremes is None or extremes.decants:
        return heavy
    T = min(extremes.coldest, CELSIUS)
    if extremes.expands_cold_gas and extremes.mole_fractions.get(water or "", 0.0) < _DRIED:
        T = min(T, _COLD)

    def saturation(component: Component, shares: Mapping[str, float]) -> float:
        a, b, c = component.vapour_pressure
        vapour_pressure = math.exp(a + (b + c / T) / T)
        return shares.get(component.label, 0.0) * extremes.pressure / vapour_pressure

    if sum(saturation(c, extremes.mole_fractions) for c in heavy) < _NEAR_SATURATION:
        heavy = []
    light = [c for c in oils if c.critical_temperature <= _OIL_FROM]
    bulk = [c for c in light if extremes.fed.get(c.label, 0.0) > 0.5 or T < _COLD]
    if not extremes.expands_cold_gas:
        bulk = [c for c in bulk if c.critical_temperature > extremes.coldest]
    return heavy + [c for c in bulk if saturation(c, extremes.fed) > 0.8]
