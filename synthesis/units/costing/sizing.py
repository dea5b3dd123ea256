"""What each kind of unit needs bought, and what it takes from the site's utilities."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from impact_factors.case import ATMOSPHERE, CELSIUS, Case
from synthesis.physics.heat_exchange.surface import WATER_APPROACH
from synthesis.physics.properties.algebra import Number, R, exp, log, smooth_max, sqrt
from synthesis.units.costing.accounts import Duties
from synthesis.units.costing.capital import Pricing, Size, pricing_of, stated_cost
from synthesis.units.costing.correlations import FLOW_UNITS, LENGTH_OVER_DIAMETER

_RAISE_PRESSURE = {"compressor", "pump"}
_TURBINES = {"expander", "steam_turbine"}
HEAT_EXCHANGERS = {"exchanger", "boiler", "cooler", "condenser", "chiller", "heater", "trim"}
HEATERS = ("heater", "fired_reformer")  # all of their heat is bought
# The first are part of the piping, and the others of the unit that they serve.
INCLUDED = {"feed", "feed_water", "outlet", "mixer", "splitter", "valve"}
INCLUDED |= {"jacket", "gas_turbine_compressor", "combustor"}
SIZED = {
    *_RAISE_PRESSURE,
    *_TURBINES,
    *HEAT_EXCHANGERS,
    "gas_turbine",
    "flash",
    "decanter",
    "filter",
}
SIZED |= {"membrane", "exchange_reformer", "fired_reformer"}

_LIQUID_DENSITY = 800.0  # kg/m3
_HOLD_UP = 600.0  # s: five minutes of liquid fill half of a drum
_SETTLING = 600.0  # s in a decanter, which runs full
_SOUDERS_BROWN = 0.107  # m/s, with a mist eliminator
_REFRIGERANT_PRESSURE = 15e5
_TUBE_DIAMETER = 0.1  # m, in a reformer
_CATALYST_DENSITY = 1200.0  # kg/m3, where no bed states one
_NORMAL_VOLUME = R * CELSIUS / ATMOSPHERE  # m3/mol


# J/mol. What the solver leaves of a unit that is not wanted would cost as much as a small one.
_IDLE_BELOW = dict.fromkeys(("cooler", "chiller", "heater", "trim"), 10.0)
_IDLE_BELOW |= dict.fromkeys(("compressor", "expander"), 1.0)


def is_not_worth_buying(kind: str, enthalpy_change: float) -> bool:
    return abs(enthalpy_change) < _IDLE_BELOW.get(kind, 0.0)


class SizingStream(NamedTuple):
    """A stream, as much of it as a size needs. SI."""

    flow: Number
    T: Number
    P: Number
    molar_mass: Number
    steam: bool

    @property
    def gas_volume(self) -> Number:
        return self.flow * R * self.T / self.P


@dataclass(frozen=True)
class Service:
    """What one unit does, whether the sheet or a stream table says so.

    `figures` are SI, under the names of `Sheet.report`; "air_work" is that of a gas turbine's
    compressor, and "burnt" the heating value of a combustor's fuel.
    """

    name: str
    kind: str
    inlets: Sequence[SizingStream]
    outlets: Sequence[SizingStream]
    figures: Mapping[str, Number]

    @property
    def labels(self) -> tuple[str, ...]:
        return (self.name, "cooler" if self.kind == "condenser" else self.kind)


def equipment_of(case: Case, service: Service) -> list[tuple[Size, Pricing]]:
    """Nothing for a unit that has no size, unless the case gives it a volume or a cost."""
    cost, sizes = stated_cost(case, *service.labels), _sizes(case, service)
    pressure, last = (
        (service.inlets or service.outlets)[0].P,
        (service.outlets or service.inlets)[0],
    )
    if cost.size:
        flow = 3.6 * last.flow * (last.molar_mass if cost.size == "mass_flow" else 1.0)
        sizes = [Size(service.kind, flow, pressure, unit=FLOW_UNITS[cost.size])]
    elif not sizes and cost.space_velocity_per_hour:
        sizes = [Size("vessel", _packed(last, cost.space_velocity_per_hour), pressure)]
    elif not sizes and (cost.volume or cost.is_formula):
        sizes = [Size("vessel" if cost.volume else service.kind, cost.volume or 1.0, pressure)]
    if cost.is_formula:  # it stands for the whole unit
        sizes = sizes[:1]
    return [(size, p) for size in sizes if (p := pricing_of(case, size, *service.labels))]


def _sizes(case: Case, service: Service) -> list[Size]:
    kind, figures = service.kind, service.figures
    if kind in INCLUDED or not service.inlets:
        return []
    inlet = service.inlets[0]
    if kind in _RAISE_PRESSURE:
        return [Size(kind, figures["work"] / 1e3, service.outlets[0].P, inlet.steam)]
    if kind in _TURBINES:
        return [Size(kind, -figures["work"] / 1e3, inlet.P, inlet.steam)]
    if kind == "gas_turbine":
        return [Size(kind, -(figures["work"] + figures.get("air_work", 0.0)) / 1e3, inlet.P)]
    if kind == "membrane":
        return [Size(kind, figures["membrane_area"], inlet.P)]
    if kind == "fired_reformer":
        return [Size(kind, figures["heat"] / 1e3, inlet.P)]
    if kind in (*HEAT_EXCHANGERS, "exchange_reformer"):
        pressure = inlet.P
        for other in service.inlets[1:]:
            pressure = exp(smooth_max(log(pressure), log(other.P), 2e-3))
        equipment = "exchanger" if kind in HEAT_EXCHANGERS else kind
        surface = Size(equipment, figures["area"], pressure, inlet.steam)
        return [surface, *(_refrigerator(case, figures) if kind == "chiller" else ())]
    if kind == "flash":
        return [Size("vessel", _drum(case, *service.outlets), inlet.P)]
    if kind == "decanter":
        return [
            Size("vessel", _SETTLING * inlet.flow * inlet.molar_mass / _LIQUID_DENSITY, inlet.P)
        ]
    if kind == "filter":
        return [Size(kind, inlet.gas_volume, inlet.P)]
    bed = (("vessel", "bed_volume"), ("exchanger", "cooling_area"))
    return [Size(equipment, figures[name], inlet.P) for equipment, name in bed if name in figures]


def _refrigerator(case: Case, figures: Mapping[str, Number]) -> list[Size]:
    """The compressor and the condenser behind a chiller, unless its cold is bought."""
    if case.economics.refrigeration_price is not None:
        return []
    flux = case.economics.liquid_film_coefficient / 2 * WATER_APPROACH
    work = figures["utility"]
    return [
        Size("compressor", work / 1e3, _REFRIGERANT_PRESSURE, clean=True),
        Size("exchanger", (work - figures["heat"]) / flux, _REFRIGERANT_PRESSURE, clean=True),
    ]


def _drum(case: Case, gas: SizingStream, liquid: SizingStream) -> Number:
    """[m3]: enough to hold the liquid, and wide enough for drops to settle out of the gas."""
    holding = _HOLD_UP * liquid.flow * liquid.molar_mass / _LIQUID_DENSITY
    if case.economics.correlations == "grue_bendtsen":  # their rule has no second part
        return holding
    density = gas.P * gas.molar_mass / (R * gas.T)
    section = gas.gas_volume / (_SOUDERS_BROWN * sqrt(_LIQUID_DENSITY / density))
    settling = LENGTH_OVER_DIAMETER * section * sqrt(4 * section / math.pi)
    return smooth_max(holding, settling, 0.02 * settling)


def _packed(outlet: SizingStream, space_velocity_per_hour: float) -> Number:
    """[m3]"""
    return 3600 * outlet.flow * _NORMAL_VOLUME / space_velocity_per_hour


def catalyst_of(case: Case, service: Service) -> Number | None:
    """The mass of one charge [kg]; None where the unit has none, or nothing says how much."""
    if "catalyst_mass" in service.figures:
        return service.figures["catalyst_mass"]
    if service.kind == "exchange_reformer":
        return _CATALYST_DENSITY * service.figures["area"] * _TUBE_DIAMETER / 4
    velocity = stated_cost(case, *service.labels).space_velocity_per_hour
    if velocity and service.kind == "reactor":
        return _CATALYST_DENSITY * _packed(service.outlets[0], velocity)
    return None


def duties_of(service: Service) -> Duties:
    """A unit that may heat or cool has "heating", the positive part of its "heat"."""
    figures, kind = service.figures, service.kind
    work, heat = figures.get("work", 0.0), figures.get("heat", 0.0)
    heating = figures.get("heating", 0.0)
    if kind == "chiller":
        return Duties(cold=-heat, cold_work=figures["utility"])
    if kind in HEATERS:
        return Duties(heating=heat)
    # What else a unit is charged for, such as keeping a separation cold, is bought as power.
    work = work + figures.get("other_work", 0.0)
    return Duties(work, figures.get("burnt", 0.0), heating, heating - heat)
