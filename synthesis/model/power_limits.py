"""Limits on a unit's work, heat or duty, and on the plant's net work and water."""

from impact_factors.errors import InputError, Mistake
from superstructures.superstructure import PowerLimit
from synthesis.model.balances import limit_water
from synthesis.model.gdp import GdpModel
from synthesis.model.symbolic import SymbolicContext
from synthesis.physics.properties.algebra import Number
from synthesis.units.context import Limit


def add_power_limits(gdp: GdpModel) -> None:
    network = gdp.network
    for index, wanted in enumerate(network.superstructure.powers):
        if wanted.unit and wanted.unit not in gdp.contexts:
            continue
        when = wanted.when & network.when[wanted.unit] if wanted.unit else wanted.when
        when = when.given(network.superstructure.allowed)
        if when.never:
            continue
        context = SymbolicContext(gdp, gdp.blocks_for(when)[0], f"power_{index}", wanted.unit)
        if wanted.quantity == "net_water":
            limit_water(context, gdp, wanted)
            continue
        power = power_of(gdp, wanted)
        for words, end, sign in wanted.range.ends():
            scale = max(abs(end), 0.1 * gdp.plant.scale_of("work"))
            description = f"{wanted.quantity.replace('_', ' ')} {words}{end / 1e3:.6g} kW"
            limit = Limit(description, wanted.key, "kW", scale / 1e3)
            context.limit(sign * (power - end) / scale, limit, exact=not words)


def power_of(gdp: GdpModel, wanted: PowerLimit) -> Number:
    network, name, quantity = gdp.network, wanted.unit, wanted.quantity
    if quantity == "net_work":
        return 1e3 * gdp.model.net_work
    if quantity == "duty":
        inlet, outlet = (gdp.streams[ends[name][0]] for ends in (network.inlets, network.outlets))
        return inlet.flow * inlet.h - outlet.flow * outlet.h
    assert quantity != "net_water"
    if (name, quantity) not in gdp.reports:
        unit = network.units[name]
        remedy = "Limit its duty instead." if len(unit.inlets) == len(unit.outlets) == 2 else ""
        cause = f"This {unit.kind} exchanges no {quantity} with the outside."
        mistake = Mistake(wanted.key, cause, remedy or "Delete the limit.")
        raise InputError(mistake, source=network.superstructure.case.source)
    return gdp.plant.scale_of(quantity) * gdp.reports[name, quantity]
