"""What an operator may change in a plant that stands, and what must stay as it is.

Fixed pressures and flows inside the plant become set-points, as in off-design rating. Their present
values are kept as measurements. A model with no rates would gain from changes that the real unit
does not allow, so such a unit keeps its conditions, and the plant keeps its deliveries.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from impact_factors.case import CELSIUS, Range
from impact_factors.rules.additions import FROST, SUPERHEAT, coldest_vent
from superstructures.kinds import Family, family_of
from superstructures.ports import Port
from superstructures.standing import is_of_hardware, with_units
from superstructures.superstructure import (
    Measurement,
    Quantity,
    Specification,
    Superstructure,
    Unit,
)
from synthesis.checking.evaluation.delivered_heat import is_steam
from synthesis.checking.evaluation.readings import reading_of
from synthesis.checking.evaluation.stream_table import StreamTable
from synthesis.physics.properties.steam import HIGHEST_PRESSURE, boiling_point
from synthesis.results.formatting import significant
from synthesis.solving.rating.as_built import is_set_point

_SHARE, _KELVINS = 2e-3, 0.3  # by which a kept condition may move; also a set-point's uncertainty
_FLOWS = 0.1, 1.5  # of a feed that may move, over its flow as the plant runs
_SHUT = 1e-3  # likewise, where its file lets it stop
_LIQUID_DELIVERY = 30e5  # Pa: a liquid needs no more to reach its tank
_HOT = CELSIUS + 100


def in_operation(table: StreamTable) -> Superstructure:
    """`table` is of the plant as it runs."""
    plant, design = table.superstructure, table.design
    units = [
        unit
        for unit in plant.units.values()
        if unit.hardware.existing
        and all(str(p) in design.ports for p in (*unit.inlets, *unit.outlets))
    ]
    kept = [s for s in plant.specifications if not is_set_point(s, plant, design)]
    for wanted in (one for unit in units for one in _conditions(table, unit)):
        if not any(_covers(table, stated, wanted) for stated in kept):
            kept.append(wanted)
    flows = {unit.name: _with_flows(table, unit) for unit in units if not unit.inlets}
    plant = with_units(replace(plant, specifications=tuple(kept)), flows)
    readings = (one for unit in units for one in set_points(table, plant.units[unit.name]))
    return replace(plant, measurements=tuple(readings))


def eased_to_state(table: StreamTable, limit: Specification) -> Specification:
    """A stated range, widened to take in the plant as it runs. Its hardware's limits stay."""
    is_open = limit.when.always and not (limit.range.is_fixed or is_of_hardware(limit.key))
    value = reading_of(table, limit) if is_open else None
    if value is None or math.isclose(limit.range.clip(value), value, rel_tol=1e-4, abs_tol=1e-6):
        return limit
    eased = _bound(limit.at, limit.quantity, value, -1 if value < limit.range.low else 1).range
    ends = eased.min or limit.range.min, eased.max or limit.range.max
    return replace(limit, range=Range(*ends))


def _with_flows(table: StreamTable, feed: Unit) -> Unit:
    """Feed water may move from a fixed flow. No feed goes far beyond what its pipe carries."""
    stated, flow = feed.settings["flow"], _value(table, feed.outlets[0], "flow")
    if stated.is_fixed and feed.kind != "feed_water":
        return feed
    ends = [significant(share * flow, 3) for share in _FLOWS]
    ends[0] = significant(_SHUT * flow, 3) if stated.min == 0 else ends[0]
    allowed = Range(*(ends if stated.is_fixed else map(stated.clip, ends)))
    return replace(feed, settings={**feed.settings, "flow": allowed})


def _value(table: StreamTable, port: Port, quantity: Quantity) -> float:
    return reading_of(table, Specification(port, quantity, Range())) or 0.0


def _rounded(value: float, quantity: Quantity) -> float:
    """In few digits of the unit that a file will show."""
    if quantity == "temperature":
        return round(round(value - CELSIUS, 2) + CELSIUS, 2)
    return significant(value, 5)


def _bound(port: Port, quantity: Quantity, value: float, sign: int) -> Specification:
    """A little below the value, if `sign` is -1, or above it."""
    eased = value + sign * _KELVINS if quantity == "temperature" else value * (1 + sign * _SHARE)
    end = _rounded(eased, quantity)
    return Specification(port, quantity, Range(min=end) if sign < 0 else Range(max=end))


def _covers(table: StreamTable, stated: Specification, wanted: Specification) -> bool:
    """Whether a stated limit makes the wanted one needless. At an outlet, any on its side does."""
    ports, has_min = table.design.ports, wanted.range.min is not None
    is_same = (
        ports.get(str(stated.at)) == ports[str(wanted.at)] and stated.quantity == wanted.quantity
    )
    end, own = (r.min if has_min else r.max for r in (stated.range, wanted.range))
    if (
        not is_same
        or end is None
        or own is None
        or stated.relative_to
        or is_of_hardware(stated.key)
    ):
        return False
    is_delivery = table.superstructure.units[wanted.at.unit].kind == "outlet"
    is_delivery &= not stated.key.startswith("steam.header")  # that only tells which main it is
    is_as_tight = (end >= own) == has_min or math.isclose(end, own, rel_tol=2 * _SHARE)
    return stated.when.always and (is_delivery or is_as_tight)


def _conditions(table: StreamTable, unit: Unit) -> Iterator[Specification]:
    def keep(port: Port, quantity: Quantity, *signs: int) -> Iterator[Specification]:
        return (_bound(port, quantity, _value(table, port, quantity), sign) for sign in signs)

    family = family_of(unit.kind)
    if family in (Family.REACTOR, Family.REFORMER) and not unit.settings.get("bed"):
        yield from keep(unit.inlets[0], "pressure", -1)
        yield from keep(unit.inlets[0], "temperature", -1)
        yield from keep(unit.inlets[0], "flow", 1)
        if unit.settings.get("cooled") or family is Family.REFORMER:
            yield from keep(unit.outlets[0], "temperature", -1, 1)
    elif unit.kind == "separator" or family is Family.CUSTOM:
        yield from (one for port in unit.inlets[:1] for one in keep(port, "pressure", -1))
    elif unit.kind == "chiller":  # its refrigerant has one level
        yield from keep(unit.outlets[0], "temperature", -1)
    elif unit.kind == "outlet" and unit.settings["use"] not in ("waste", "water"):
        yield from _delivery(table, unit)


def _delivery(table: StreamTable, unit: Unit) -> Iterator[Specification]:
    (port,), use = unit.inlets, unit.settings["use"]
    stream = table.streams[table.design.ports[str(port)]]
    is_gas, T = stream.stated.vapour_fraction > 0.5, stream.T
    yield _bound(port, "pressure", stream.P if is_gas else min(stream.P, _LIQUID_DELIVERY), -1)
    if not is_gas or (stream.stated.properties and not unit.settings.get("price")):
        return  # steam with no price is worth what its state gives
    is_main_steam = stream.P < HIGHEST_PRESSURE and is_steam(stream.stated, table.superstructure)
    if use == "vent":
        components = stream.mixture.fluid.components
        fractions = {c.cas: y for c, y in zip(components, stream.mixture.z, strict=True)}
        elements = {element for c in components for element in c.atoms or ()}
        coldest = coldest_vent(fractions, elements)
    elif is_main_steam and not unit.settings.get("price"):  # a price by mass is for today's state
        coldest = min(T, float(boiling_point(math.log(stream.P))) + SUPERHEAT)
    else:
        coldest = T if use == "product" and T > _HOT else FROST
    coldest = min(T, FROST + _KELVINS) if coldest > T or coldest == FROST else coldest
    yield _bound(port, "temperature", coldest, -1)


def set_points(table: StreamTable, unit: Unit) -> Iterator[Measurement]:
    """One for each degree of freedom of the unit."""
    family, settings = family_of(unit.kind), unit.settings
    places: list[tuple[Port, Quantity]] = []
    if family in (Family.COMPRESSOR, Family.PUMP, Family.TURBINE) or unit.kind == "valve":
        places = [(unit.outlets[0], "pressure")]
    elif family in (Family.EXCHANGER, Family.UTILITY, Family.REFORMER) or settings.get("cooled"):
        places = [(unit.outlets[0], "temperature")]
    elif unit.kind == "membrane" or settings.get("permeates"):
        places = [(unit.outlets[1], "pressure")]
    elif unit.outlets and not settings.get("fraction", settings.get("flow", Range.at(1))).is_fixed:
        places = [(unit.outlets[-1], "mass_flow")]
    if family is Family.REACTOR:
        places += [(unit.inlets[0], "temperature"), (unit.inlets[0], "pressure")]
    for port, quantity in places:
        value = _value(table, port, quantity)
        error = _KELVINS if quantity == "temperature" else significant(_SHARE * value, 2)
        yield Measurement(Specification(port, quantity, Range.at(_rounded(value, quantity))), error)
