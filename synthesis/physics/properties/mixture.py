"""A flow of known composition, whose exact states follow from the flash or the steam tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from impact_factors.case import LOWEST_TEMPERATURE
from impact_factors.input_errors import input_error
from synthesis.physics.properties.flash import dew_point, flash, lacks_root
from synthesis.physics.properties.fluid import Fluid
from synthesis.physics.properties.phases import Flash, Given
from synthesis.physics.properties.steam import SteamTables


class ThermalState(NamedTuple):
    temperature: float
    enthalpy: float
    entropy: float
    wetness: float  # the liquid fraction, extended below 0 (superheated) and above 1 (subcooled)
    flash: Flash | None = None

    @property
    def liquid_fraction(self) -> float:
        return min(max(self.wetness, 0.0), 1.0)


@dataclass(frozen=True)
class Mixture:
    fluid: Fluid
    z: list[float]
    flow: float  # mol/s
    tables: SteamTables | None = None

    @classmethod
    def of(cls, fluid: Fluid, flows: Mapping[str, float], tables: SteamTables | None) -> "Mixture":
        present = fluid.subset(label for label, flow in flows.items() if flow > 0)
        total = sum(flows.values())
        return cls(present, [flows[label] / total for label in present.labels], total, tables)

    def at(self, pressure: float, given: Given, value: float, near: float = 400.0) -> ThermalState:
        if self.tables:
            ln_P = math.log(pressure)
            dryness = self.tables.dryness(ln_P, given, value)
            return ThermalState(*self.tables.state(ln_P, dryness), 1 - dryness)
        # Rounded, so that a design, its plots and its audit flash each stream only once.
        *z, pressure, value = (float(f"{x:.11g}") for x in (*self.z, pressure, value))
        state = _exact_flash(self.fluid, tuple(z), pressure, given, value, round(near, 1))
        return ThermalState(state.temperature, state.enthalpy, state.entropy, state.wetness, state)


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
        not state.converged or lacks_root(fluid, state, pressure)
    ):
        return _by_temperature(fluid, z, pressure, given, value, near) or state
    return state


def _by_temperature(
    fluid: Fluid, z: tuple[float, ...], pressure: float, given: Given, value: float, near: float
) -> Flash | None:
    """A slower, robust flash for near a critical point: Brent's method on isothermal flashes."""
    from scipy.optimize import brentq

    def at(T: float) -> Flash:
        return flash(fluid, z, pressure, "temperature", T, tolerance=1e-8)

    def excess(T: float) -> float:
        return getattr(at(T), given) - value

    for width in (0.05, 1.0, 10.0, 60.0):
        ends = max(near - width, LOWEST_TEMPERATURE), near + width
        if excess(ends[0]) < 0 < excess(ends[1]):
            state = at(brentq(excess, *ends, xtol=1e-7))
            error = (getattr(state, given) - value) * (
                state.temperature if given == "entropy" else 1
            )
            return state if state.converged and abs(error) < 0.5 else None
    return None


@lru_cache(maxsize=256)
def flash_feed(
    fluid: Fluid, z: tuple[float, ...], pressure: float, T: float | None, vapour: float | None
) -> Flash:
    """Flash a feed at its temperature, or else at its vapour fraction. Raises `InputError`."""
    if T is not None:
        state = flash(fluid, z, pressure, "temperature", T)
        if lacks_root(fluid, state, pressure):
            cause = "The feed is so close to its critical point that its phases cannot be told."
            raise input_error(
                cause, "Move its temperature or pressure by a few per cent.", "pressure"
            )
        return state
    assert vapour is not None
    found = _flash_saturated(fluid, z, pressure, vapour)
    if found is None or abs(1 - found.liquid_fraction - vapour) > 1e-4:
        cause = (
            f"At this pressure the feed has no such state above {LOWEST_TEMPERATURE:g} K: it is "
            "above its critical pressure, or too much of it is permanent gas."
        )
        raise input_error(cause, "Give its temperature instead.", "vapour_fraction")
    return found


def _flash_saturated(
    fluid: Fluid, z: Sequence[float], pressure: float, vapour: float
) -> Flash | None:
    """The state with this vapour fraction; None where the fluid does not boil at this pressure."""
    from scipy.optimize import brentq

    dew = dew_point(fluid, z, pressure)
    if dew is None:
        return None
    gas = flash(fluid, z, pressure, "temperature", dew + 1e-3, phases="dry")
    if vapour == 1:
        return gas
    mixture = Mixture(fluid, list(z), 1.0)
    # Just below the bubble point, so that a pump sees no vapour.
    wanted = 1 - vapour + 2e-6 * (vapour == 0)

    def excess(enthalpy: float) -> float:
        return mixture.at(pressure, "enthalpy", enthalpy, dew).wetness - wanted

    lowest = flash(fluid, z, pressure, "temperature", LOWEST_TEMPERATURE + 1)
    for fall in (1e4, 3e4, 6e4, 2e5):
        coldest = max(gas.enthalpy - fall, lowest.enthalpy)
        if excess(coldest) > 0:
            enthalpy = brentq(excess, coldest, gas.enthalpy, xtol=1e-4)
            return mixture.at(pressure, "enthalpy", enthalpy, dew).flash
    return None
