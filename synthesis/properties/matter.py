"""A flow of known composition, whose exact states follow from the flash or the steam tables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from synthesis.properties.flash import Flash, Given, flash
from synthesis.properties.fluid import Fluid
from synthesis.properties.stability import is_too_dense
from synthesis.properties.steam import SteamTables


class Condition(NamedTuple):
    temperature: float
    enthalpy: float
    entropy: float
    wetness: float  # the liquid fraction, continued below 0 and above 1
    flash: Flash | None = None

    @property
    def liquid_fraction(self) -> float:
        return min(max(self.wetness, 0.0), 1.0)


@dataclass(frozen=True)
class Matter:
    fluid: Fluid
    z: list[float]
    flow: float  # mol/s
    tables: SteamTables | None = None

    @classmethod
    def of(cls, fluid: Fluid, flows: Mapping[str, float], tables: SteamTables | None) -> "Matter":
        present = fluid.subset(label for label, flow in flows.items() if flow > 0)
        total = sum(flows.values())
        return cls(present, [flows[label] / total for label in present.labels], total, tables)

    def at(self, pressure: float, given: Given, value: float, near: float = 400.0) -> Condition:
        if self.tables:
            ln_P = math.log(pressure)
            dryness = self.tables.dryness(ln_P, given, value)
            return Condition(*self.tables.state(ln_P, dryness), 1 - dryness)
        # Rounded, so that a design, its plots and its audit flash each stream only once.
        *z, pressure, value = (float(f"{x:.11g}") for x in (*self.z, pressure, value))
        state = _exact_flash(self.fluid, tuple(z), pressure, given, value, round(near, 1))
        return Condition(state.temperature, state.enthalpy, state.entropy, state.wetness, state)


@lru_cache(maxsize=1024)
def _exact_flash(
    fluid: Fluid, z: tuple[float, ...], pressure: float, given: Given, value: float, near: float
) -> Flash:
    # No component of a gas can condense above its own critical temperature.
    hottest = max(component.critical_temperature for component in fluid.components)
    if near >= hottest:
        gas = flash(fluid, z, pressure, given, value, phases="vapour", near=near)
        if gas.temperature > hottest:
            return gas
    state = flash(fluid, z, pressure, given, value, near=near, tolerance=1e-7)
    if given in ("enthalpy", "entropy") and (
        not state.converged or is_too_dense(fluid, state, pressure)
    ):
        # Near a critical point, a first step from Wilson's K values may leave the gas's root.
        start = flash(fluid, z, pressure, "temperature", near)
        again = flash(fluid, z, pressure, given, value, start=start, tolerance=1e-7)
        return again if again.converged else state
    return state
