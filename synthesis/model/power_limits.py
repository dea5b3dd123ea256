"""Limits on a unit's work, heat or duty, and on the plant's net work and water."""

from typing import TYPE_CHECKING

from impact_factors.errors import InputError, Mistake
from superstructures.superstructure import PowerLimit
from synthesis.model.balances import limit_water
from synthesis.model.symbolic import SymbolicSheet
from synthesis.physics.properties.algebra import Number
from synthesis.units.context import Limit

if TYPE_CHECKING:
    from synthesis.model.gdp import Program


def add_power_limits(program: "Program") -> None:
    network = program.network
    for index, wanted in enumerate(network.superstructure.powers):
        if wanted.unit and wanted.unit not in program.sheets:
            continue
        when = wanted.when & network.when[wanted.unit] if wanted.unit else wanted.when
        when = when.given(network.superstructure.allowed)
        if when.never:
            continue
        sheet = SymbolicSheet(program, program.homes(when)[0], f"power_{index}", wanted.unit)
        if wanted.quantity == "net_water":
            limit_water(sheet, program, wanted)
            continue
        power = _power(program, wanted)
        for words, end, sign in wanted.range.ends():
            scale = max(abs(end), 0.1 * program.plant.scale_of("work"))
            description = f"{wanted.quantity.replace('_', ' ')} {words}{end / 1e3:.6g} kW"
            limit = Limit(description, wanted.key, "kW", scale / 1e3)
            sheet.limit(sign * (power - end) / scale, limit, exact=not words)


def _power(program: "Program", wanted: PowerLimit) -> Number:
    network, name, quantity = program.network, wanted.unit, wanted.quantity
    if quantity == "net_work":
        return 1e3 * program.model.net_work
    if quantity == "duty":
        inlet, outlet = (
            program.streams[ends[name][0]] for ends in (network.inlets, network.outlets)
        )
        return inlet.flow * inlet.h - outlet.flow * outlet.h
    if (name, quantity) not in program.reports:
        unit = network.units[name]
        remedy = "Limit its duty instead." if len(unit.inlets) == len(unit.outlets) == 2 else ""
        cause = f"This {unit.kind} exchanges no {quantity} with the outside."
        mistake = Mistake(wanted.key, cause, remedy or "Delete the limit.")
        raise InputError(mistake, source=network.superstructure.case.source)
    return program.plant.scale_of(quantity) * program.reports[name, quantity]
