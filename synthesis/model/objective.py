"""The objective, the limits on production and capital, and the model's public expressions."""

from collections.abc import Callable
from functools import partial

import pyomo.core as pyo

from synthesis.model.balances import carbon_efficiency, total_of
from synthesis.model.gdp import GdpModel
from synthesis.model.npv import add_npv
from synthesis.model.readings import MISFIT_WEIGHT, misfit
from synthesis.model.trains import drive_losses
from synthesis.physics.properties.algebra import Number
from synthesis.results.objectives import OBJECTIVES
from synthesis.units.context import Limit
from synthesis.units.reports import EXERGY_LOSS, NET_WORK

_CAPITAL_MARGIN = 2e-4  # keeps the capital of the exact sizes under its limit
_BEHIND_READINGS = 1e-5  # of the goal's scale
_TIE_BREAK = 1e-4  # of the goal's scale, for a usual power


def _usual_power(gdp: GdpModel) -> float:
    """[kW]"""
    return gdp.plant.scale_of("work") / 1e3


def _specific_work(gdp: GdpModel) -> tuple[Number, float]:
    model, usual_product = gdp.model, gdp.plant.scale_of("product")
    # The offset is far below any real production, and keeps a layout with none finite.
    goal = model.net_work / (model.production + 1e-9 * usual_product)
    return goal, _usual_power(gdp) / usual_product


def _net_work(gdp: GdpModel) -> tuple[Number, float]:
    return gdp.model.net_work, _usual_power(gdp)


def _exergy_loss(gdp: GdpModel) -> tuple[Number, float]:
    return (total_of(gdp, *EXERGY_LOSS) + drive_losses(gdp)) / 1e3, _usual_power(gdp)


def _npv(gdp: GdpModel) -> tuple[Number, float]:
    scale = add_npv(gdp.model, gdp.plant, partial(total_of, gdp), drive_losses(gdp))
    gdp.model.negative_npv = pyo.Expression(expr=-gdp.model.npv, doc="M$")
    return gdp.model.negative_npv, scale


def _production(gdp: GdpModel) -> tuple[Number, float]:
    """Net work breaks ties among variables that do not affect production, such as heat."""
    model, scale = gdp.model, 3.6 * gdp.plant.scale_of("product")
    return _TIE_BREAK * scale * model.net_work / _usual_power(gdp) - 3.6 * model.production, scale


def _carbon_efficiency(gdp: GdpModel) -> tuple[Number, float]:
    tie_break = _TIE_BREAK * gdp.model.net_work / _usual_power(gdp)
    return 100.0 * (tie_break - carbon_efficiency(gdp)), 100.0


# For each goal, the expression to minimise and its scale.
EXPRESSIONS: dict[str, Callable[[GdpModel], tuple[Number, float]]] = {
    "specific_work": _specific_work,
    "net_work": _net_work,
    "exergy_loss": _exergy_loss,
    "npv": _npv,
    "production": _production,
    "carbon_efficiency": _carbon_efficiency,
}


def add_objective(gdp: GdpModel) -> None:
    model, plant = gdp.model, gdp.plant
    objective = gdp.network.superstructure.case.objective
    total = partial(total_of, gdp)
    model.net_work = pyo.Expression(expr=(total(*NET_WORK) + drive_losses(gdp)) / 1e3, doc="kW")
    model.production = pyo.Expression(expr=total("product"), doc="kg/s")
    goal, scale = EXPRESSIONS[objective.goal](gdp)
    if plant.follows_readings:
        goal, scale = MISFIT_WEIGHT * misfit(gdp) + _BEHIND_READINGS * goal / scale, 1.0
    if any(name == "spare_area" for _, name in gdp.reports):
        # A bypass stays shut unless opening it gains something.
        gdp.bypass_weight = (_BEHIND_READINGS if plant.follows_readings else _TIE_BREAK) * scale
        goal = goal + gdp.bypass_weight * total("spare_area")
    model.objective = pyo.Objective(expr=goal, doc=OBJECTIVES[objective.goal].unit)
    model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.LOCAL)
    model.scaling_factor[model.objective] = 1 / scale

    model.kept_production = pyo.Param(initialize=0.0, mutable=True, within=pyo.Reals, doc="kg/s")
    model.limits = pyo.Constraint(pyo.Any)
    if any(name == "product" for _, name in gdp.reports):
        floors = {"keep_production": model.kept_production} if objective.keep_production else {}
        if objective.minimum_production:
            floors["minimum_production"] = objective.minimum_production
        for key, floor in floors.items():
            # The offset keeps a lower bound of zero inactive.
            shortfall = (floor - model.production - 1e-9) / (
                floor + 1e-2 * plant.scale_of("product")
            )
            words = (
                "the conventional plant's" if key == "keep_production" else f"{3.6 * floor:.5g} t/h"
            )
            limit = Limit(f"production at least {words}", f"objective.{key}", "%")
            constraint = model.limits.add(key, (None, shortfall, 0.0))
            gdp.describe(constraint, "", limit)
    if plant.costing:
        model.capital = pyo.Expression(expr=total("capital") / 1e6, doc="M$")
    if objective.maximum_capital and any(name == "capital" for _, name in gdp.reports):
        most = objective.maximum_capital / 1e6
        limit = Limit(f"capital at most {most:g} M$", "objective.maximum_capital", "%")
        excess = model.capital / most - 1 + _CAPITAL_MARGIN
        gdp.describe(model.limits.add("maximum_capital", (None, excess, 0.0)), "", limit)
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
