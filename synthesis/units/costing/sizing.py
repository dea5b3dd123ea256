"""The equipment sizes and the utility demands of each kind of unit."""

import math
from collections.abc import Callable, Mapping
from functools import partial

from impact_factors.case import ATMOSPHERE, CELSIUS, Case
from superstructures.kinds import Family, entry_for, family_of, kind_of
from synthesis.physics.heat_exchange.surface import WATER_APPROACH
from synthesis.physics.properties.algebra import Number, R, exp, log, smooth_max, sqrt
from synthesis.units.costing.accounts import Duties
from synthesis.units.costing.capital import Pricing, Size, correlations_of, pricing_of, stated_cost
from synthesis.units.costing.correlations import FLOW_UNITS, LENGTH_OVER_DIAMETER
from synthesis.units.costing.service import Service, SizingStream
from synthesis.units.reports import Report

_LIQUID_DENSITY = 800.0  # kg/m3
_HOLD_UP = 600.0  # s: five minutes of liquid fill half of a drum
_SETTLING = 600.0  # s in a decanter, which runs full
_SOUDERS_BROWN = 0.107  # m/s, with a mist eliminator
_REFRIGERANT_PRESSURE = 15e5
_TUBE_DIAMETER = 0.1  # m, in a reformer
_CATALYST_DENSITY = 1200.0  # kg/m3, where no bed states one
_PERMEANCE = 3.35e-8  # mol/(m2 s Pa): 100 GPU, of hydrogen in polymer fibres
_DRIVING_SHARE = 0.3  # the mean difference of partial pressure over that of total pressure
_NORMAL_VOLUME = R * CELSIUS / ATMOSPHERE  # m3/mol


def is_not_worth_buying(kind: str, enthalpy_change: float) -> bool:
    """Whether a unit is all but idle. If costed, it would cost as much as the smallest size."""
    return abs(enthalpy_change) < kind_of(kind).least_change


def equipment_of(case: Case, service: Service) -> list[tuple[Size, Pricing]]:
    """Nothing for a unit that has no size, unless the case gives it a volume or a cost."""
    if service.hardware.existing:
        return []
    cost, sizes = stated_cost(case, *service.labels), entry_for(SIZING, service.kind)(case, service)
    pressure, last = (
        (service.inlets or service.outlets)[0].P,
        (service.outlets or service.inlets)[0],
    )
    if cost.size:
        flow = 3.6 * last.flow * (last.molar_mass if cost.size == "mass_flow" else 1.0)
        sizes = [Size(service.kind, flow, pressure, unit=FLOW_UNITS[cost.size])]
    elif not sizes and cost.space_velocity_per_hour:
        sizes = [Size("vessel", _packed_volume(last, cost.space_velocity_per_hour), pressure)]
    elif not sizes and (cost.volume or cost.is_formula):
        sizes = [Size("vessel" if cost.volume else service.kind, cost.volume or 1.0, pressure)]
    if cost.is_formula:  # it stands for the whole unit
        sizes = sizes[:1]
    exposure = service.exposure()
    sizes = [size if size.clean else size._replace(exposure=exposure) for size in sizes]
    priced = [(size, p) for size in sizes if (p := pricing_of(case, size, *service.labels))]
    if service.train and priced and priced[0][1].correlation.needs_drive:
        (machine, pricing), train = priced[0], service.train
        whole = train.whole(machine) if pricing.correlation.by_train else machine
        drive = train.drive(case.equipment, service)
        drive_pricing = pricing_of(case, drive, *service.labels)
        assert drive_pricing is not None
        return [(whole, pricing), (drive, drive_pricing)]
    return priced


def _included(case: Case, service: Service) -> list[Size]:
    """Part of the piping, or of the unit that it serves."""
    return []


def _driven_machine(case: Case, service: Service) -> list[Size]:
    power = service.figures["work"] / 1e3
    return [Size(service.costed_as, power, service.outlets[0].P, service.inlets[0].steam)]


def _turbine(case: Case, service: Service) -> list[Size]:
    inlet = service.inlets[0]
    return [Size(service.costed_as, -service.figures["work"] / 1e3, inlet.P, inlet.steam)]


def _gas_turbine(case: Case, service: Service) -> list[Size]:
    net = -(service.figures["work"] + service.air_work) / 1e3
    return [Size(service.kind, net, service.inlets[0].P)]


def _surface(case: Case, service: Service, equipment: str = "exchanger") -> list[Size]:
    inlet, *others = service.inlets
    pressure = inlet.P
    for other in others:
        pressure = exp(smooth_max(log(pressure), log(other.P), 2e-3))
    return [
        Size(equipment, service.hardware.area or service.figures["area"], pressure, inlet.steam)
    ]


def _chiller(case: Case, service: Service) -> list[Size]:
    return [*_surface(case, service), *_refrigerator(case, service.figures)]


def _furnace(case: Case, service: Service) -> list[Size]:
    return [Size(service.kind, service.figures["heat"] / 1e3, service.inlets[0].P)]


def _membrane(case: Case, service: Service) -> list[Size]:
    return [Size(service.kind, service.figures["membrane_area"], service.inlets[0].P)]


def _stated_split(case: Case, service: Service) -> list[Size]:
    """One that permeates is a membrane. Its area is a rough one, from what passes it."""
    if not service.settings.get("permeates"):
        return []
    feed, permeate = service.outlets
    driving = _DRIVING_SHARE * smooth_max(feed.P - permeate.P, 1e5, 1e4)
    return [Size("membrane", permeate.flow / (_PERMEANCE * driving), feed.P)]


def _flash_drum(case: Case, service: Service) -> list[Size]:
    return [Size("vessel", _drum(case, *service.outlets), service.inlets[0].P)]


def _decanter(case: Case, service: Service) -> list[Size]:
    (inlet,) = service.inlets
    return [Size("vessel", _SETTLING * inlet.flow * inlet.molar_mass / _LIQUID_DENSITY, inlet.P)]


def _filter(case: Case, service: Service) -> list[Size]:
    (inlet,) = service.inlets
    return [Size(service.kind, inlet.gas_volume, inlet.P)]


def _bed_if_any(case: Case, service: Service) -> list[Size]:
    """Without a packed bed the unit has no size of its own."""
    parts: dict[Report, str] = {"bed_volume": "vessel", "cooling_area": "exchanger"}
    return [
        Size(equipment, service.figures[name], service.inlets[0].P)
        for name, equipment in parts.items()
        if name in service.figures
    ]


SIZING: dict[Family | str, Callable[[Case, Service], list[Size]]] = {
    Family.BOUNDARY: _included,
    Family.JUNCTION: _included,
    "valve": _included,
    "filter": _filter,
    Family.COMPRESSOR: _driven_machine,
    "gas_turbine_compressor": _included,
    Family.PUMP: _driven_machine,
    Family.TURBINE: _turbine,
    "gas_turbine": _gas_turbine,
    Family.EXCHANGER: _surface,
    Family.UTILITY: _surface,
    "chiller": _chiller,
    Family.JACKET: _included,
    Family.REACTOR: _bed_if_any,
    "fired_reformer": _furnace,
    "exchange_reformer": partial(_surface, equipment="exchange_reformer"),
    Family.COMBUSTOR: _included,
    "flash": _flash_drum,
    "moisture_separator": _flash_drum,
    "decanter": _decanter,
    "separator": _stated_split,
    "membrane": _membrane,
    Family.CUSTOM: _bed_if_any,
}


def is_included(kind: str) -> bool:
    """Whether the cost of the piping or of another unit covers it."""
    return entry_for(SIZING, kind) is _included


def is_sized(kind: str) -> bool:
    """Whether every unit of this kind gets a size from what it does."""
    return entry_for(SIZING, kind) not in (_included, _bed_if_any, _stated_split)


def is_heat_exchanger(kind: str) -> bool:
    return family_of(kind) in (Family.EXCHANGER, Family.UTILITY)


def _refrigerator(case: Case, figures: Mapping[Report, Number]) -> list[Size]:
    """The compressor and the condenser behind a chiller, unless its cold is bought."""
    if case.economics.refrigeration_price is not None:
        return []
    flux = case.economics.liquid_film_coefficient / 2 * WATER_APPROACH
    work = figures["utility"]
    return [
        Size("compressor", work / 1e3, _REFRIGERANT_PRESSURE, clean=True, is_packaged=True),
        Size("exchanger", (work - figures["heat"]) / flux, _REFRIGERANT_PRESSURE, clean=True),
    ]


def _drum(case: Case, gas: SizingStream, liquid: SizingStream) -> Number:
    """[m3]: enough to hold the liquid, and wide enough for drops to settle out of the gas."""
    holding = _HOLD_UP * liquid.flow * liquid.molar_mass / _LIQUID_DENSITY
    if not correlations_of(case).drums_settle_drops:
        return holding
    density = gas.P * gas.molar_mass / (R * gas.T)
    section = gas.gas_volume / (_SOUDERS_BROWN * sqrt(_LIQUID_DENSITY / density))
    settling = LENGTH_OVER_DIAMETER * section * sqrt(4 * section / math.pi)
    return smooth_max(holding, settling, 0.02 * settling)


def _packed_volume(outlet: SizingStream, space_velocity_per_hour: float) -> Number:
    """The catalyst volume [m3] at a gas hourly space velocity."""
    return 3600 * outlet.flow * _NORMAL_VOLUME / space_velocity_per_hour


def catalyst_of(case: Case, service: Service) -> Number | None:
    """The mass of one charge [kg]; None where the unit has none, or nothing says how much."""
    if "catalyst_mass" in service.figures:
        return service.figures["catalyst_mass"]
    if service.kind == "exchange_reformer":
        return _CATALYST_DENSITY * service.figures["area"] * _TUBE_DIAMETER / 4
    velocity = stated_cost(case, *service.labels).space_velocity_per_hour
    if velocity and service.kind == "reactor":
        return _CATALYST_DENSITY * _packed_volume(service.outlets[0], velocity)
    return None


def duties_of(service: Service) -> Duties:
    """A unit's utility demands. If it may heat or cool, "heating" is max("heat", 0)."""
    figures, kind = service.figures, service.kind
    work, heat = figures.get("work", 0.0), figures.get("heat", 0.0)
    heating = figures.get("heating", 0.0)
    if kind == "chiller":
        return Duties(cold=-heat, cold_work=figures["utility"])
    if kind_of(kind).utility_heat == "bought":
        return Duties(heating=heat)
    if kind_of(kind).utility_heat == "bled":  # billed with the steam that crosses the boundary
        return Duties()
    # Any other charge, such as the refrigeration of a separation, is bought as power.
    work = work + figures.get("other_work", 0.0)
    return Duties(work, figures.get("burnt", 0.0), heating, heating - heat)
