"""The goal, the floor on production, and the quantities that a Pyomo user builds on."""

from functools import partial

import pyomo.core as pyo

from synthesis.model.balances import carbon_efficiency, total_of
from synthesis.model.gdp import GdpModel
from synthesis.model.npv import add_npv
from synthesis.units.context import NET_WORK, Limit

GOAL_UNITS = {
    "specific_work": "kJ/kg",
    "net_work": "kW",
    "exergy_loss": "kW",
    "npv": "M$",
    "production": "t/h",
    "carbon_efficiency": "%",
}
_CAPITAL_MARGIN = 2e-4  # keeps the capital of the exact sizes under its limit
_TIE_BREAK = 1e-4  # of the goal's scale, for a usual power


def add_objective(gdp: GdpModel) -> None:
    model, plant = gdp.model, gdp.plant
    objective = gdp.network.superstructure.case.objective
    total = partial(total_of, gdp)
    model.net_work = pyo.Expression(expr=total(*NET_WORK) / 1e3, doc="kW")
    model.production = pyo.Expression(expr=total("product"), doc="kg/s")
    usual_power, usual_product = plant.scale_of("work") / 1e3, plant.scale_of("product")
    scale = usual_power
    if objective.goal == "specific_work":
        # The offset is far below any real production, and keeps a barren layout finite.
        goal, scale = (
            model.net_work / (model.production + 1e-9 * usual_product),
            scale / usual_product,
        )
    elif objective.goal == "net_work":
        goal = model.net_work
    elif objective.goal == "npv":
        scale = add_npv(model, plant, total)
        goal = model.negative_npv = pyo.Expression(expr=-model.npv, doc="M$")
    elif objective.goal == "production":
        # What production does not depend on, such as a charge for heat, is settled by least work.
        scale = 3.6 * usual_product
        goal = _TIE_BREAK * scale * model.net_work / usual_power - 3.6 * model.production
    elif objective.goal == "carbon_efficiency":
        scale = 100.0
        goal = scale * (_TIE_BREAK * model.net_work / usual_power - carbon_efficiency(gdp))
    else:
        goal = total("exergy_loss", "work", "utility") / 1e3
    model.objective = pyo.Objective(expr=goal, doc=GOAL_UNITS[objective.goal])
    model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.LOCAL)
    model.scaling_factor[model.objective] = 1 / scale

    model.kept_production = pyo.Param(initialize=0.0, mutable=True, within=pyo.Reals, doc="kg/s")
    model.limits = pyo.ConstraintList()
    if any(name == "product" for _, name in gdp.reports):
        floors = {"keep_production": model.kept_production} if objective.keep_production else {}
        if objective.minimum_production:
            floors["minimum_production"] = objective.minimum_production
        for key, floor in floors.items():
            # A floor of zero is none.
            shortfall = (floor - model.production - 1e-9) / (floor + 1e-2 * usual_product)
            words = (
                "99.9 % of the conventional plant's"
                if key == "keep_production"
                else f"{3.6 * floor:.5g} t/h"
            )
            limit = Limit(f"production at least {words}", f"objective.{key}", "%")
            constraint = model.limits.add((None, shortfall, 0.0))
            gdp.describe(constraint, "", limit)
    if plant.costing:
        model.capital = pyo.Expression(expr=total("capital") / 1e6, doc="M$")
    if objective.maximum_capital and any(name == "capital" for _, name in gdp.reports):
        most = objective.maximum_capital / 1e6
        limit = Limit(f"capital at most {most:g} M$", "objective.maximum_capital", "%")
        excess = model.capital / most - 1 + _CAPITAL_MARGIN
        gdp.describe(model.limits.add((None, excess, 0.0)), "", limit)
    _name_streams(gdp)


def _name_streams(gdp: GdpModel) -> None:
    model = gdp.model
    at = {
        str(port): gdp.streams[index]
        for port, index in gdp.network.wiring.stream_at.items()
        if index in gdp.streams and port.unit in gdp.contexts
    }
    model.temperature = pyo.Expression(
        list(at), initialize={p: s.T for p, s in at.items()}, doc="K"
    )
    model.pressure = pyo.Expression(list(at), initialize={p: s.P for p, s in at.items()}, doc="Pa")
    model.flow = pyo.Expression(
        list(at), initialize={p: s.flow for p, s in at.items()}, doc="mol/s"
    )
    fractions = {(p, c): z for p, s in at.items() for c, z in zip(s.fluid.labels, s.z, strict=True)}
    model.mole_fraction = pyo.Expression(list(fractions), initialize=fractions)
    scale = gdp.plant.scale_of("work") / 1e3
    work = {unit: scale * v for (unit, name), v in gdp.reports.items() if name == "work"}
    model.work = pyo.Expression(list(work), initialize=work, doc="kW")
