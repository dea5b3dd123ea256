"""The carbon and the water that cross the plant's boundary, where a goal or a limit needs them."""

from functools import partial
from typing import TYPE_CHECKING

from impact_factors.errors import InputError, Mistake
from superstructures.superstructure import PowerLimit, Superstructure
from synthesis.physics.properties.algebra import Number, smooth_max
from synthesis.units.context import Limit, Sheet
from synthesis.units.costing.accounts import carbon_of_heat

if TYPE_CHECKING:
    from synthesis.model.gdp import Program

_ROUNDING = 1e-5  # of a usual heat, in a unit that may heat or cool


def tallies_of(superstructure: Superstructure) -> frozenset[str]:
    """What feeds and outlets must report."""
    wanted = {
        "carbon": superstructure.case.objective.goal == "carbon_efficiency",
        "water": any(limit.quantity == "net_water" for limit in superstructure.powers),
    }
    return frozenset(name for name, needed in wanted.items() if needed)


def total_of(program: "Program", *names: str) -> Number:
    """The sum over all units of the reports with these names, in SI."""
    scale = program.plant.scale_of
    return sum(scale(name) * v for (_, name), v in program.reports.items() if name in names)


def carbon_efficiency(program: "Program") -> Number:
    """Of the counted product, over that of the feeds and of the fuel for imported heat."""
    network, total = program.network, partial(total_of, program)
    case, reported = network.superstructure.case, {name for _, name in program.reports}
    fluid = program.plant.fluid
    formless = [c.label for c in fluid.subset(_fed_or_counted(program)).components if not c.atoms]
    if formless or not {"feed_carbon", "product_carbon"} <= reported:
        lacking = "feeds have" if "feed_carbon" not in reported else "counted product has"
        cause = f"{formless[0]} has no formula." if formless else f"The {lacking} no carbon."
        raise InputError(Mistake("objective.goal", cause, 'Use "production".'), source=case.source)
    scale, heat = program.plant.scale_of("heat"), -total("recovered")
    for (name, report), variable in program.reports.items():
        unit = network.units.get(name)
        if report != "heat" or unit is None:
            continue
        if unit.kind in ("heater", "fired_reformer"):
            heat = heat + scale * variable
        elif unit.kind in ("trim", "separator") or unit.custom:
            heat = heat + scale * smooth_max(variable, 0.0, _ROUNDING)
    fed = total("feed_carbon") + carbon_of_heat(case.economics) * heat
    return total("product_carbon") / (fed + 1e-9 * program.plant.scale_of("feed_carbon"))


def _fed_or_counted(program: "Program") -> set[str]:
    units = program.network.units.values()
    return set(program.plant.products).union(
        *(unit.settings["composition"] for unit in units if unit.kind == "feed")
    )


def limit_water(sheet: Sheet, program: "Program", wanted: PowerLimit) -> None:
    if all(name != "water" for _, name in program.reports):
        cause = "No feed is water, and no outlet recovers any."
        mistake = Mistake(wanted.key, cause, 'Give an outlet use = "water", or delete the limit.')
        raise InputError(mistake, source=program.network.superstructure.case.source)
    for words, end, sign in wanted.range.ends():
        scale = max(abs(end), 0.1 * program.plant.scale_of("water"))
        limit = Limit(f"net water {words}{3.6 * end:.6g} t/h", wanted.key, "t/h", 3.6 * scale)
        sheet.limit(sign * (total_of(program, "water") - end) / scale, limit, exact=not words)
