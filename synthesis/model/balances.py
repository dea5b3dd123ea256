"""The plant's carbon and water balances, where the objective or a limit needs them."""

from functools import partial

from impact_factors.errors import InputError, Mistake
from superstructures.kinds import kind_of
from superstructures.superstructure import PowerLimit
from synthesis.model.gdp import GdpModel
from synthesis.physics.properties.algebra import Number, smooth_max
from synthesis.units.context import EquationContext, Limit
from synthesis.units.costing.accounts import carbon_of_heat
from synthesis.units.reports import Report

_ROUNDING = 1e-5  # smoothing width of max(heat, 0), relative to a typical heat


def total_of(gdp: GdpModel, *names: Report) -> Number:
    """The sum over all units of the reports with these names, in SI."""
    scale = gdp.plant.scale_of
    return sum(scale(name) * v for (_, name), v in gdp.reports.items() if name in names)


def carbon_efficiency(gdp: GdpModel) -> Number:
    """Carbon in the counted product, over that in the feeds and the fuel for imported heat."""
    network, total = gdp.network, partial(total_of, gdp)
    case, reported = network.superstructure.case, {name for _, name in gdp.reports}
    fluid = gdp.plant.fluid
    formless = [c.label for c in fluid.subset(_fed_or_counted(gdp)).components if not c.atoms]
    if formless or not {"feed_carbon", "product_carbon"} <= reported:
        lacking = "feeds have" if "feed_carbon" not in reported else "counted product has"
        cause = f"{formless[0]} has no formula." if formless else f"The {lacking} no carbon."
        raise InputError(Mistake("objective.goal", cause, 'Use "production".'), source=case.source)
    scale, heat = gdp.plant.scale_of("heat"), -total("recovered")
    for (name, report), variable in gdp.reports.items():
        unit = network.units.get(name)
        if report != "heat" or unit is None:
            continue
        if kind_of(unit.kind).utility_heat == "bought":
            heat = heat + scale * variable
        elif kind_of(unit.kind).utility_heat == "either":
            heat = heat + scale * smooth_max(variable, 0.0, _ROUNDING)
    fed = total("feed_carbon") + carbon_of_heat(case.economics) * heat
    return total("product_carbon") / (fed + 1e-9 * gdp.plant.scale_of("feed_carbon"))


def _fed_or_counted(gdp: GdpModel) -> set[str]:
    units = gdp.network.units.values()
    return set(gdp.plant.products).union(
        *(unit.settings["composition"] for unit in units if unit.kind == "feed")
    )


def limit_water(context: EquationContext, gdp: GdpModel, wanted: PowerLimit) -> None:
    if all(name != "water" for _, name in gdp.reports):
        cause = "No feed is water, and no outlet recovers any."
        mistake = Mistake(wanted.key, cause, 'Give an outlet use = "water", or delete the limit.')
        raise InputError(mistake, source=gdp.network.superstructure.case.source)
    for words, end, sign in wanted.range.ends():
        scale = max(abs(end), 0.1 * gdp.plant.scale_of("water"))
        limit = Limit(f"net water {words}{3.6 * end:.6g} t/h", wanted.key, "t/h", 3.6 * scale)
        context.limit(sign * (total_of(gdp, "water") - end) / scale, limit, exact=not words)
