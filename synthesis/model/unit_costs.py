"""A unit's capital and operating costs inside a layout's optimisation."""

import math
from collections.abc import Sequence
from functools import partial

from impact_factors.economics import Price
from superstructures.kinds import Family, family_of, kind_of
from superstructures.superstructure import Unit
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.physics.properties.combustion import heating_value
from synthesis.physics.properties.fluid import Fluid
from synthesis.units.context import EquationContext
from synthesis.units.costing.accounts import seconds_a_year, steam_duties
from synthesis.units.costing.basis import Costing, price_of_feed
from synthesis.units.costing.service import Service, SizingStream, TrainService
from synthesis.units.costing.sizing import (
    catalyst_of,
    duties_of,
    equipment_of,
    is_heat_exchanger,
)
from synthesis.units.reports import Report
from synthesis.units.stream import Stream
from synthesis.units.utility import positive_part, work_per_heat
from synthesis.units.zones import utility_area

# The setting by which the repair matches a unit's capital to that of its exact size.
CALIBRATION = "capital_calibration"
_LEAST_POWER = 1e-3  # of a typical one; it keeps the shares in an idle train smooth


def cost_unit(
    context: EquationContext, unit: Unit, inlets: Sequence[Stream], outlets: Sequence[Stream]
) -> None:
    """Reports "capital" [$], "feed_cost", "catalyst_cost", "revenue" [$/y] and `Duties` [W]."""
    costing = context.plant.costing
    if costing is None or not context.detailed:
        return
    case = costing.case
    if unit.kind == "feed" and (price := price_of_feed(context.plant.fluid, unit)) and price.value:
        (feed,) = outlets
        rate = feed.flow * molar_price(price, feed.fluid, feed.z)
        context.report("feed_cost", seconds_a_year(case.economics) * rate)
    if unit.kind == "outlet" and (price := unit.settings.get("price")) and price.value:
        (sold,) = inlets
        rate = sold.flow * molar_price(price, sold.fluid, sold.z)
        context.report("revenue", seconds_a_year(case.economics) * rate)
    figures = _figures(context, costing, unit, inlets, outlets)
    compressor = costing.air_compressors.get(unit.name)
    air_work = context.reported(compressor, "work") if compressor else 0.0
    ends, trains = (_ports(inlets), _ports(outlets)), context.plant.trains
    work = {name: context.reported(name, "work") for name in trains.members.get(unit.name, ())}
    train = TrainService.of(trains, unit.name, work, _LEAST_POWER * context.plant.scale_of("work"))
    service = Service(
        unit.name, unit.kind, *ends, unit.settings, figures, air_work, train, unit.hardware
    )

    duties = duties_of(service)
    for name in _billed_duties(service):
        context.report(name, getattr(duties, name))
    if "other_work" in figures:
        context.report("other_work", figures["other_work"])

    if "steam" in figures:
        water = (inlets or outlets)[0]
        mass = water.flow * water.fluid.molar_mass(water.z)
        steam = steam_duties(case.economics, unit.settings, figures["steam"], mass)
        context.report("unpriced_steam", steam.unpriced_steam)
        context.report("steam_co2", steam.steam_co2)

    parts = []
    for size, pricing in equipment_of(case, service):
        bought = pricing.size_to_buy(size.size, smooth=True)
        ln_size = context.unknown(
            f"ln_{size.equipment}_size", partial(math.log, bought), -20.0, 30.0
        )
        context.equal(f"{size.equipment}_size", ln_size, log(bought))
        parts.append(size.share * pricing.capital_of_bought(exp(ln_size), size.pressure, True))
    catalyst = catalyst_of(case, service)
    parts += [] if catalyst is None else [case.economics.catalyst_price * catalyst]
    if not parts:
        return
    calibration = context.setting(CALIBRATION, 1.0)
    if catalyst is not None:  # in tubes it scales with the area, so it is calibrated too
        charge = parts[-1] * (calibration if "area" in figures else 1.0)
        context.report("catalyst_cost", charge / case.economics.catalyst_life_years)
    if not unit.hardware.existing:
        context.report("capital", calibration * sum(parts))


def molar_price(price: Price, fluid: Fluid, z: Sequence[Number]) -> Number:
    """The price of a mixture [$/mol]."""
    each = (price.per_mole(c.molar_mass, heating_value(c)) for c in fluid.components)
    return sum(value * share for value, share in zip(each, z, strict=True))


def _billed_duties(service: Service) -> tuple[Report, ...]:
    """The duties that a unit may have. It depends on no value, so both contexts agree."""
    if service.kind == "chiller":
        return "cold", "cold_work"
    if kind_of(service.kind).utility_heat == "bought":
        return ("heating",)
    if kind_of(service.kind).utility_heat == "bled":
        return ()
    cools: tuple[Report, ...] = ("cooling",) if "heat" in service.figures else ()
    return (*cools, "burnt") if "burnt" in service.figures else cools


def _ports(streams: Sequence[Stream]) -> list[SizingStream]:
    return [SizingStream.of(s.fluid, s.z, s.flow, s.T, s.P, s.steam) for s in streams]


def _figures(
    context: EquationContext,
    costing: Costing,
    unit: Unit,
    inlets: Sequence[Stream],
    outlets: Sequence[Stream],
) -> dict[Report, Number]:
    kind, name, recorded = unit.kind, unit.name, context.recorded
    if is_heat_exchanger(kind) and "area" not in recorded and not unit.hardware.existing:
        context.report("area", utility_area(context, costing.case, kind, inlets[0], outlets[0]))
    heat = kind_of(kind).utility_heat
    # A heater's or chiller's work equivalent is not billed: heat and cold have their own prices.
    charged = "utility" in recorded and heat != "bought" and family_of(kind) is not Family.UTILITY
    if "heat" in recorded and heat in ("none", "either") and "heating" not in recorded:
        flow = (inlets or outlets)[0].flow
        context.report(
            "heating", flow * positive_part(context, context.reported(name, "heat") / flow)
        )
    figures: dict[Report, Number] = {
        key: context.reported(name, key) for key in recorded if key != "exergy_loss"
    }
    if kind == "jacket":  # it takes what the reactor would give to cooling water
        figures["heat"] = -context.reported(unit.settings["of"], "heat")
    elif kind == "combustor" and not unit.settings.get("burns_waste"):
        figures["burnt"] = inlets[0].flow * molar_price(
            Price(1.0, "J"), inlets[0].fluid, inlets[0].z
        )
    if charged:
        approach = unit.settings.get("approach", costing.case.equipment.minimum_approach)
        per_heat = work_per_heat(context, outlets[0].T, approach) if heat == "either" else 0.0
        figures["other_work"] = figures["utility"] - per_heat * figures.get("heating", 0.0)
    return figures
