"""The capital, operating costs and NPV of a finished design, from its stream table alone."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, replace

from impact_factors.case import Case
from impact_factors.chemistry.species import CARBON_DIOXIDE
from impact_factors.input_errors import listed
from superstructures.kinds import Family, family_of, kind_of
from superstructures.superstructure import Superstructure
from superstructures.trains import air_compressors
from synthesis.checking.evaluation import areas
from synthesis.checking.evaluation.hardware import hardware_of
from synthesis.checking.evaluation.site_steam import steam_charges
from synthesis.checking.evaluation.stream_table import FlashedStream, StreamTable
from synthesis.model.npv import product_price_per_kg
from synthesis.model.unit_costs import molar_price
from synthesis.physics.materials import GRADES, choose_material
from synthesis.results.economics import Appraisal, Item
from synthesis.results.result import Design, UnitResult
from synthesis.results.work import drive_losses, feed_work, own_charge, steam_work
from synthesis.units.context import Plant
from synthesis.units.costing import accounts
from synthesis.units.costing.accounts import Duties
from synthesis.units.costing.basis import price_of_feed, product_is_priced
from synthesis.units.costing.capital import Pricing, Size, pricing_of
from synthesis.units.costing.correlations import SIZE_UNITS
from synthesis.units.costing.service import Service, SizingStream, TrainService
from synthesis.units.costing.sizing import (
    catalyst_of,
    duties_of,
    equipment_of,
    is_included,
    is_not_worth_buying,
)
from synthesis.units.reports import Report

PRODUCT_KEY = "economics.product_price"
_STEAM_CYCLE = 0.35  # thermal efficiency of a good steam cycle
_NO_SHARE = 1e-3
_LEAST_POWER = 1.0  # W


def appraise(
    design: Design,
    superstructure: Superstructure,
    plant: Plant,
    recovered: Mapping[str, float] | None = None,
    extra: Sequence[tuple[str, Size]] = (),
) -> Design:
    """The design with its `economics`.

    An exchanger network adds `extra` equipment, and has `recovered` some of the heat [kW] of the
    heaters and coolers; both are by tag.
    """
    case, table = superstructure.case, StreamTable(design, superstructure, plant)
    economics = case.economics
    items, uncosted, duties, catalyst = [], [], [], 0.0
    for tag, unit in design.units.items():
        service = _service(table, unit, (recovered or {}).get(tag, 0.0))
        duties.append(duties_of(service))
        if service.figures.get("area") == 0.0 and not kind_of(unit.kind).has_profile:
            continue  # the network does all of its work
        inlets, outlets = table.ends(unit)
        if inlets and outlets and is_not_worth_buying(service.kind, outlets[0].h - inlets[0].h):
            continue
        equipment = equipment_of(case, service)
        items += [item_of(tag, *pair) for pair in equipment if pair[0].share > _NO_SHARE]
        if not (equipment or is_included(service.kind) or service.hardware.existing):
            uncosted.append(tag)
        if mass := catalyst_of(case, service):
            charge, bar = economics.catalyst_price * mass, service.inlets[0].P / 1e5
            item = Item(tag, "catalyst", mass, "kg", bar, charge, "economics.catalyst_price")
            items += [] if service.hardware.existing else [item]
            catalyst += charge / economics.catalyst_life_years
    items += _at_the_boundary(table)
    duties.append(Duties(work=1e3 * (feed_work(design) + drive_losses(design))))
    duties += [
        accounts.steam_duties(economics, superstructure.units[name].settings, work, mass)
        for name, work, mass in steam_charges(table, plant.steam_worth)
    ]
    items += [item_of(tag, size, p) for tag, size in extra if (p := pricing_of(case, size))]

    total = Duties(*map(sum, zip(*map(astuple, duties), strict=True)))
    capital = sum(item.capital_USD for item in items)
    feed, unpriced = _feed_cost(table)
    costs = {"feed": feed, **accounts.utility_bill(economics, total), "catalyst": catalyst}
    costs["upkeep"] = economics.upkeep * capital
    revenue = (
        economics.hours_per_year
        * product_price_per_kg(economics, plant)
        * (design.product_kg_h or 0)
    )
    revenue += _sales(table)
    if not product_is_priced(superstructure) and _makes_something(superstructure):
        unpriced.append(PRODUCT_KEY)
    earnings = revenue - sum(costs.values())
    value = accounts.npv(economics, capital, earnings)
    appraisal = Appraisal(
        capital_USD=capital,
        items=items,
        uncosted=uncosted,
        costs_USD_y={name: float(cost) for name, cost in costs.items() if cost},
        yearly_cost_USD_y=sum(costs.values()),
        revenue_USD_y=revenue,
        unpriced=unpriced,
        npv_USD=None if unpriced else value,
        payback_years=None if unpriced else accounts.payback(economics, capital, earnings),
        priced_npv_USD=value,
        co2_t_y=accounts.co2(economics, total) / 1e3,
        power_kW=accounts.billed_power(economics, total) / 1e3,
        notes=[
            *_notes(table, uncosted, unpriced),
            *_note_price_spread(case, design, total),
            *_note_gas_paid_twice(table, total),
            *_note_unsold_products(table),
            *_note_vented_co2(table, total),
        ],
    )
    return replace(design, economics=appraisal)


def item_of(tag: str, size: Size, pricing: Pricing) -> Item:
    correlation, amount = pricing.correlation, max(float(size.size), 0.0)
    size_unit = size.unit or SIZE_UNITS.get(size.equipment, "")
    has_size, material, reason = bool(size_unit), pricing.material, ""
    doubts = []
    if has_size and amount < correlation.smallest:
        doubts.append("below the range, so costed as its smallest size")
    if size.pressure / 1e5 > correlation.highest_pressure:
        doubts.append(f"pressure factor extrapolated beyond {correlation.highest_pressure:.0f} bar")
    if material and size.exposure:
        needed, cause = choose_material(size.exposure)
        if pricing.chooses_material:
            material, reason = needed, cause
        elif GRADES.index(needed) > GRADES.index(material):
            doubts.append(f"{cause} would call for {needed.replace('_', ' ')}")
    sources = [
        size.share * c for c in pricing.by_source(pricing.size_to_buy(amount), size.pressure)
    ]
    is_shared = size.share < 1 - _NO_SHARE
    return Item(
        unit=tag,
        equipment=size.equipment,
        size=size.share * amount,
        size_unit=size_unit,
        pressure_bar=size.pressure / 1e5,
        capital_USD=size.share * pricing.capital(amount, size.pressure),
        correlation="; ".join(source.source for source in (correlation, *correlation.others)),
        smallest=correlation.smallest if has_size else None,
        largest=correlation.largest,
        parallel=max(math.ceil(amount / (correlation.largest or math.inf)), 1),
        material=material,
        note="; ".join(doubts) or None,
        material_reason=reason or None,
        capital_range_USD=(min(sources), max(sources)) if correlation.others else None,
        priced_with=amount if is_shared else None,
    )


def _service(table: StreamTable, unit: UnitResult, recovered_kW: float) -> Service:
    superstructure, (inlets, outlets) = table.superstructure, table.ends(unit)
    case = superstructure.case
    # An idle cooler is listed as a valve; any other unit is costed as what it was offered as.
    offered = superstructure.graph.nodes[unit.name]["unit"].kind
    kind = unit.kind if unit.kind == "valve" else offered
    share = max(1 - recovered_kW / abs(unit.heat_kW), 0.0) if recovered_kW else 1.0
    share = share if share > 1e-6 else 0.0
    heat, utility = 1e3 * share * unit.heat_kW, 1e3 * own_charge(unit)
    figures: dict[Report, float] = {"work": 1e3 * unit.work_kW, "utility": utility}
    figures |= {"heat": heat, "heating": max(heat, 0.0)}
    air_work = 0.0
    if family_of(kind) is Family.EXCHANGER:
        figures["area"] = areas.exchanger_area(case, inlets, outlets)
    elif kind == "exchange_reformer" and unit.profile:
        figures["area"] = areas.reformer_area(case, unit.profile, inlets[0], inlets[1])
    elif kind == "membrane" and unit.area_m2 is not None:
        figures["membrane_area"] = unit.area_m2
    elif family_of(kind) is Family.UTILITY:
        figures["area"] = share and areas.utility_area(case, kind, inlets[0], outlets[0], share)
    elif kind == "combustor":
        is_free = table.settings(unit).get("burns_waste")
        figures["burnt"] = 0.0 if is_free else 1e3 * inlets[0].stated.heating_value_kW
    elif kind == "gas_turbine":
        partner = air_compressors(superstructure).get(unit.name)
        others = table.design.units.values()
        air_work = 1e3 * sum(u.work_kW for u in others if u.name == partner)
    elif kind_of(kind).utility_heat != "either" or heat < 0:
        figures["other_work"] = utility
    if bed := getattr(unit, "bed", None):
        figures |= {"catalyst_mass": bed.catalyst_kg, "bed_volume": bed.volume_m3}
        figures |= {"cooling_area": bed.cooling_area_m2} if bed.cooling_area_m2 else {}
    trains, units = table.plant.trains, table.design.units.values()
    work = {u.name: 1e3 * u.work_kW for u in units if kind_of(u.kind).is_machine}
    train = TrainService.of(trains, unit.name, work, _LEAST_POWER) if unit.name in work else None
    ends = sizing_streams(inlets), sizing_streams(outlets)
    hardware = hardware_of(table, unit)
    return Service(unit.name, kind, *ends, table.settings(unit), figures, air_work, train, hardware)


def sizing_streams(streams: Sequence[FlashedStream]) -> list[SizingStream]:
    return [
        SizingStream.of(s.mixture.fluid, s.mixture.z, s.flow, s.T, s.P, bool(s.stated.properties))
        for s in streams
    ]


def _at_the_boundary(table: StreamTable) -> Iterator[Item]:
    """The stated capital of feeds and outlets. They have no tags, so their names are used."""
    ports, case = table.design.ports, table.superstructure.case
    for name, unit in table.superstructure.units.items():
        ends = unit.inlets, unit.outlets
        if not all(ends) and str((*ends[0], *ends[1])[0]) in ports:
            inlets, outlets = (
                sizing_streams([table.streams[ports[str(p)]] for p in end]) for end in ends
            )
            service = Service(
                name, unit.kind, inlets, outlets, unit.settings, {}, hardware=unit.hardware
            )
            for size, pricing in equipment_of(case, service):
                yield item_of(name, size, pricing)


def _sales(table: StreamTable) -> float:
    """[$/y] from the outlets that have a price of their own."""
    rate = 0.0
    for name, unit in table.superstructure.units.items():
        number = table.design.ports.get(f"{name}.inlet")
        if unit.kind == "outlet" and number and (price := unit.settings.get("price")):
            stream = table.streams[number]
            rate += stream.flow * molar_price(price, stream.mixture.fluid, stream.mixture.z)
    return accounts.seconds_a_year(table.superstructure.case.economics) * rate


def feeds_of(design: Design, superstructure: Superstructure) -> dict[str, str]:
    """The stream of each feed unit that the design has."""
    return {
        name: design.ports[f"{name}.outlet"]
        for name, unit in superstructure.units.items()
        if unit.kind == "feed" and f"{name}.outlet" in design.ports
    }


def _feed_cost(table: StreamTable) -> tuple[float, list[str]]:
    """[$/y], and the keys of the prices that are missing."""
    superstructure, rate, unpriced = table.superstructure, 0.0, []
    case = superstructure.case
    for name, number in feeds_of(table.design, superstructure).items():
        unit, stream = superstructure.units[name], table.streams[number]
        if price := price_of_feed(table.plant.fluid, unit):
            rate += stream.flow * molar_price(price, stream.mixture.fluid, stream.mixture.z)
        elif _makes_something(superstructure):  # else it is gas that only passes through
            unpriced.append(price_key(case, name, unit.label))
    return accounts.seconds_a_year(case.economics) * rate, unpriced


def _makes_something(superstructure: Superstructure) -> bool:
    families = {family_of(unit.kind) for unit in superstructure.units.values()}
    reacts = Family.REACTOR in families or Family.REFORMER in families
    return reacts or superstructure.case.product is not None


def price_key(case: Case, name: str, label: str) -> str:
    labels = [feed.name for feed in case.feeds]
    return f"feed.{labels.index(label)}.price" if label in labels else f"unit.{name}.price"


def _note_price_spread(case: Case, design: Design, duties: Duties) -> Iterator[str]:
    """Note a gain that comes from turning cheap heat or fuel into power, not from the process."""
    economics = case.economics
    made = -1e3 * sum(min(unit.work_kW, 0.0) for unit in design.units.values())
    for what, duty, price, efficiency in (
        ("heat", duties.heating, economics.price_of_heat, _STEAM_CYCLE),
        ("fuel", duties.burnt, economics.fuel_price, 0.95 * case.site.fuel_efficiency),
    ):
        if made and duty > 0.1 * made and price < efficiency * economics.power_price:
            yield (
                f"It makes power from {duty / 1e6:.3g} MW of {what} that costs less than that "
                f"power is worth, so part of its gain is only the spread; check its price."
            )


def _note_gas_paid_twice(table: StreamTable, duties: Duties) -> Iterator[str]:
    """Note fuel beyond the free feeds' heating value: it was also paid for as a feed."""
    design, superstructure = table.design, table.superstructure
    prices = {
        number: superstructure.units[name].settings.get("price")
        for name, number in feeds_of(design, superstructure).items()
    }
    paid = {number for number, price in prices.items() if price and price.value > 0}
    free = sum(design.streams[number].heating_value_kW for number in prices.keys() - paid)
    twice = duties.burnt - 1e3 * free
    if paid and superstructure.case.economics.fuel_price and twice > 0.01 * duties.burnt > 0:
        yield (
            f"The {twice / 1e6:.3g} MW of its own gas that it burns are paid for twice, as feed "
            "and as fuel. Unless that gas could be sold, price fuel at zero, and heat by itself."
        )


def _note_unsold_products(table: StreamTable) -> Iterator[str]:
    """Where outlets have prices of their own, one that has none may have been forgotten."""
    outlets = {n: u.settings for n, u in table.superstructure.units.items() if u.kind == "outlet"}
    is_stated = table.superstructure.case.flowsheet  # a main's price implies none for the rest
    if is_stated and any(settings.get("price") for settings in outlets.values()):
        for name, settings in outlets.items():
            number = table.design.ports.get(f"{name}.inlet")
            is_sold = settings.get("price") or settings.get("counts")
            is_valued = number and table.plant.steam_worth and table.streams[number].mixture.tables
            if settings["use"] == "product" and number and not (is_sold or is_valued):
                outlet = name.replace("_", " ")
                yield f"The product that leaves by {outlet} has no price, and earns nothing."


def _note_vented_co2(table: StreamTable, duties: Duties) -> Iterator[str]:
    """Note CO2 that the process itself makes and vents, which the utilities' CO2 omits."""
    design, superstructure = table.design, table.superstructure
    economics = superstructure.case.economics
    vents = [
        design.ports.get(f"{name}.inlet")
        for name, unit in superstructure.units.items()
        if unit.kind == "outlet" and unit.settings["use"] == "vent"
    ]
    feeds = feeds_of(design, superstructure).values()
    for co2 in (c for c in table.plant.fluid.components if c.cas == CARBON_DIOXIDE):
        vented, fed = (
            co2.molar_mass * sum(table.streams[n].flow_of(co2.label) for n in numbers if n)
            for numbers in (vents, feeds)
        )
        more = accounts.seconds_a_year(economics) * (
            vented - fed - economics.fuel_co2 * duties.burnt
        )
        if more > max(0.1 * abs(accounts.co2(economics, duties)), 1e5):
            yield (
                f"The process vents {more / 1e6:,.1f} kt/y of CO2 of its own making, which "
                "neither the figure for CO2 nor its price counts."
            )


def _notes(table: StreamTable, uncosted: list[str], unpriced: list[str]) -> Iterator[str]:
    design = table.design
    if unpriced:
        case, feeds = table.superstructure.case, table.superstructure.units.items()
        names = {
            price_key(case, name, u.label): u.label or name.replace("_", " ")
            for name, u in feeds
            if not u.inlets
        }
        words = listed((names.get(key, "the product") for key in unpriced), "and")
        yield f"There is no NPV of the whole plant without a price for {words}."
    taken = {number for unit in design.units.values() for number in unit.inlets}
    units = table.superstructure.units.items()
    taken |= {design.ports.get(f"{name}.inlet", "") for name, u in units if u.settings.get("price")}
    leaving = (stream for number, stream in design.streams.items() if number not in taken)
    steam = sum(s.mass_flow_kg_h for s in leaving if s.properties and s.vapour_fraction > 0.5)
    if steam and not steam_work(design):
        yield f"The {steam / 1e3:.3g} t/h of steam that leave the plant earn nothing here."
    if uncosted:
        named = ", ".join(f"{tag} ({design.units[tag].name.replace('_', ' ')})" for tag in uncosted)
        yield (
            f"The capital leaves out {named}, for want of a size, so any NPV of the whole plant "
            "is too high. The case can state a volume or a cost for any unit."
        )
