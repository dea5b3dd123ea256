"""An estimate of the exchanger network's capital, inside a layout's optimisation.

All recovered heat has one driving force: the heat-weighted mean temperature of the hot streams,
less that of the cold. There is one exchanger fewer than there are streams that take part. Each
heater and cooler is resized for its remaining duty.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from impact_factors.economics import Economics
from superstructures.superstructure import Unit
from synthesis.model.heat_integration.curves import CurvePoint
from synthesis.physics.heat_exchange.films import film_resistance
from synthesis.physics.heat_exchange.surface import against_steam, against_water, mean_difference
from synthesis.physics.heat_exchange.targets import RECOVERY
from synthesis.physics.properties.algebra import Number, exp, smooth_max, smooth_min
from synthesis.units.context import EquationContext, Plant
from synthesis.units.costing import accounts
from synthesis.units.costing.capital import Size, exchanger_pricing, pricing_of
from synthesis.units.reports import ReportKey
from synthesis.units.stream import Stream
from synthesis.units.zones import medium_of

_SLIGHT = 0.03  # of a typical heat: the duty over which an exchanger's least cost fades in
# The heat-weighted means tend smoothly to these as the recovered heat goes to zero.
_USUAL_DIFFERENCE, _USUAL_RESISTANCE, _USUAL_LN_P = 50.0, 2e-3, 14.5
_ROUNDING = 0.02  # smoothing width, in fractions of the duty


class RecoveredHeat(NamedTuple):
    """The heat that one stream recovers, with integrals of T and film resistance over it."""

    gives: bool
    heat: Number  # W
    temperatures: Number  # W K
    resistances: Number  # m2 K
    ln_P: Number
    spared: Number  # $ saved on its heater or cooler

    def shared(self, share: Callable[[Number, float], Number], plant: Plant) -> "RecoveredHeat":
        heat = plant.scale_of("heat")
        scales = heat, 400 * heat, 2e-3 * heat, 10.0, plant.scale_of("capital")
        return RecoveredHeat(self.gives, *map(share, self[1:], scales))


def recovered_heat_of(
    context: EquationContext,
    unit: Unit,
    inlet: Stream,
    points: Sequence[CurvePoint],
    gives: bool,
    share: Number,
    total: Number,
) -> RecoveredHeat:
    """`share` of the `total` [W] is recovered, from the inlet on."""
    assert context.plant.costing
    case, heat = context.plant.costing.case, share * total
    liquid = 1 / case.economics.liquid_film_coefficient
    if unit.kind == "reactor":
        return RecoveredHeat(
            gives, heat, heat * points[0].state.T, heat * liquid, inlet.ln_P, 0.0 * heat
        )
    way = -1 if gives else 1
    ends = [(0.0, points[0].state), (1e6, points[-1].state)]
    if gives:
        utility = against_water(ends[::-1], case.equipment.cooling_temperature)[0].cold.T
    else:
        utility = against_steam(ends, case.equipment.minimum_approach)[0].hot.T
    slight = _SLIGHT * context.plant.scale_of("heat")
    passed = temperatures = resistances = whole = left = 0.0
    for a, b in pairwise(points):
        width = b.share - a.share
        done = _below(b.share, share) - _below(a.share, share)
        along = done / (width + _ROUNDING / 4)
        T = a.state.T + along * (b.state.T - a.state.T)
        colder, hotter = (b.state, a.state) if gives else (a.state, b.state)
        film = film_resistance(case.economics, medium_of(inlet), colder, hotter, width * total)
        passed = passed + done
        temperatures = temperatures + done * (a.state.T + T) / 2
        resistances = resistances + along * film
        first, cut, last = (way * (utility - end) for end in (a.state.T, T, b.state.T))
        both = film + liquid * width * total
        whole = whole + both / mean_difference(first, last)
        left = left + (1 - along) * both / mean_difference(cut, last)
    # With smoothing, `passed` is not exactly `share`, so normalise the sums to means first.
    temperatures = heat * (temperatures + 1e-3 * points[0].state.T) / (passed + 1e-3)
    resistances = heat * resistances / (passed * total + slight)
    pricing = pricing_of(case, Size("exchanger", 0.0, 0.0), unit.name, unit.kind)
    assert pricing is not None
    areas = _auxiliary(context, left), _auxiliary(context, whole)
    less, full = (pricing.capital(area, inlet.P, smooth=True) for area in areas)
    gone = share * slight / (total - heat + slight) * total / (total + slight)
    spared = context.reported(unit.name, "capital") * (1 - (1 - gone) * less / full)
    return RecoveredHeat(gives, heat, temperatures, resistances, inlet.ln_P, spared)


def _below(edge: Number, share: Number) -> Number:
    """A smooth min(edge, share), shifted to be exactly zero at a share of zero."""
    return smooth_min(edge, share, _ROUNDING) - smooth_min(edge, 0.0, _ROUNDING)


def network_capital(context: EquationContext, parts: Sequence[RecoveredHeat]) -> Number:
    """The network's capital [$], less the savings on heaters and coolers."""
    assert context.plant.costing
    case, slight = context.plant.costing.case, _SLIGHT * context.plant.scale_of("heat")
    pricing = exchanger_pricing(case)
    sides = {gives: [part for part in parts if part.gives == gives] for gives in (False, True)}
    heat = sum(part.heat for part in sides[False])
    fall = sum(part.temperatures if part.gives else -part.temperatures for part in parts)
    least = max(case.equipment.minimum_approach, 1.0)
    mean = smooth_max((fall + _USUAL_DIFFERENCE * slight) / (heat + slight), least, 1.0)
    difference = 100 * _auxiliary(context, mean / 100, 1.0)
    films, ln_P = {}, {}
    for gives, side in sides.items():
        weight = sum(part.heat for part in side) + slight
        resistances = sum(part.resistances for part in side) + _USUAL_RESISTANCE * slight
        films[gives] = 1e-3 * _auxiliary(context, 1e3 * resistances / weight, 1.0)
        mean_ln_P = (sum(part.heat * part.ln_P for part in side) + _USUAL_LN_P * slight) / weight
        ln_P[gives] = _auxiliary(context, mean_ln_P, 10.0)

    def exchanger(heat: Number, resistances: Number, pressures: Sequence[Number]) -> Number:
        pressure = exp(smooth_max(pressures[0], pressures[1], 0.05))
        # Not a variable, since initialisation sees only the streams that a layout has.
        area = resistances / difference
        return pricing.capital(area, pressure, smooth=True) * heat / (heat + slight)

    capital = -exchanger(heat, heat * sum(films.values()), list(ln_P.values()))
    for part in parts:
        resistances = part.resistances + part.heat * films[not part.gives]
        capital = capital + exchanger(part.heat, resistances, (part.ln_P, ln_P[not part.gives]))
    return capital - sum(part.spared for part in parts)


def credit_in_npv(economics: Economics, reports: Mapping[ReportKey, float]) -> float:
    """What the targets and the estimate of capital have added to a solved layout's NPV [M$]."""
    capital, heat = (reports.get((RECOVERY, name), 0.0) for name in ("capital", "heating"))
    bill = sum(
        accounts.utility_bill(economics, accounts.Duties(heating=heat, cooling=heat)).values()
    )
    return accounts.npv(economics, capital, -bill - economics.upkeep * capital) / 1e6


def _auxiliary(context: EquationContext, value: Number, scale: float | None = None) -> Number:
    """An auxiliary variable equal to a long expression; by default scaled as an area."""
    size = scale or context.plant.scale_of("area")
    variable = context.unknown("auxiliary", lambda: value / size)
    context.equal("auxiliary", variable, value / size)
    return size * variable
