"""From the size of a piece of equipment to its capital."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from impact_factors.case import Case
from impact_factors.economics import Cost, Material
from synthesis.physics.properties.algebra import Number, exp, log, smooth_max, smooth_min
from synthesis.units.costing.correlations import SETS, Correlation, CorrelationSet

_ROUNDING = 0.05  # smoothing width at a correlation's largest size, relative to that size


class Size(NamedTuple):
    """A piece of equipment, as a correlation sees it."""

    equipment: str  # a key of `SIZE_UNITS`; any other has no correlation
    size: Number  # in that unit
    pressure: Number  # Pa, the highest in it
    clean: bool = False  # it touches only steam, water or refrigerant, and needs no alloy
    unit: str = ""  # where the case's own cost formula takes a flow as the size, its unit


@dataclass(frozen=True)
class Pricing:
    """The correlation of one piece of equipment, with all that the case says about it."""

    correlation: Correlation
    material: Material | None
    on_installed: float  # escalation and the case's multiplier included
    on_base: float

    def size_to_buy(self, size: Number, smooth: bool = False) -> Number:
        """A unit below the range costs as much as the smallest within it."""
        low = self.correlation.smallest
        return smooth_max(size, low, self.correlation.rounding * low) if smooth else max(size, low)

    def capital(self, size: Number, pressure: Number, smooth: bool = False) -> Number:
        """[$]. `smooth` smooths the kinks at the ends of the range, for Pyomo expressions."""
        return self.capital_of_bought(self.size_to_buy(size, smooth), pressure, smooth)

    def capital_of_bought(self, size: Number, pressure: Number, smooth: bool = False) -> Number:
        """[$]. Above the range, parallel units are bought at the largest one's cost per size."""
        c, each = self.correlation, size
        if c.largest is not None:
            each = exp(smooth_min(log(size), math.log(c.largest), _ROUNDING if smooth else 0.0))
        installed = c.bare_module_factor(each, pressure / 1e5, self.material)
        base = c.installation[0] + c.installation[1] * c.materials.get("carbon_steel", 1.0)
        factor = self.on_installed * installed + self.on_base * base
        return size / each * c.purchased(each) * factor


def stated_cost(case: Case, *labels: str) -> Cost:
    """The first `[cost.LABEL]` that the case has; give the most specific label first."""
    return next((case.costs[label] for label in labels if label in case.costs), Cost())


def pricing_of(case: Case, size: Size, *labels: str) -> Pricing | None:
    """`labels` are the name and the kind of the unit. None where nothing gives a cost."""
    economics, chosen = case.economics, SETS[case.economics.correlations]
    cost = stated_cost(case, *labels, size.equipment)
    correlation = chosen.by_equipment.get(size.equipment)
    if cost.is_formula:
        correlation = Correlation(
            cost.source or "the case",
            cost.cost_index or economics.cost_index,
            cost.factor or 0.0,
            cost.exponent,
            cost.smallest or min(1.0, (cost.largest or 10.0) / 10),
            cost.largest,
            (1.0, 0.0),
            fixed=cost.fixed or 0.0,
        )
        chosen = CorrelationSet({}, 1.0, 0.0)
    if correlation is None:
        return None
    usual = "carbon_steel" if size.clean else economics.material or correlation.material
    material = (cost.material or usual) if correlation.materials else None
    scale = cost.multiplier * economics.cost_index / correlation.index
    return Pricing(correlation, material, scale * chosen.on_installed, scale * chosen.on_base)


def exchanger_pricing(case: Case) -> Pricing:
    """For an exchanger that is no unit of the superstructure, as in a designed network."""
    pricing = pricing_of(case, Size("exchanger", 0.0, 0.0))
    assert pricing is not None
    return pricing
