"""The price of power at which an expander breaks even, with both plants optimised again at it.

The designs as they stand give only a first value, since at another price both would be built
otherwise: where power is cheap, for one, the usual plant has no steam turbine.
"""

import math

from synthesis.checking.evaluation.decision import LevelPrice, price_range
from synthesis.solving.search.npv_search import NpvSearch, RivalLayouts, gain_of
from synthesis.units.costing import accounts

_MOST_PRICES = 8
_LONGEST_STEP = 4.0  # as a factor on the price
_SLIGHT_ERROR = 0.01  # of the price
_FAR_FROM_EVEN = 100.0  # errors; such a gain is only a step on the way
_SHORT_STEP = 0.04  # of the price. Newton's error goes with its square, so it needs no trial.


def break_even_price(search: NpvSearch, rivals: RivalLayouts) -> LevelPrice | None:
    """By Newton's method, kept within a bracket. None if the search gives no answer."""
    economics, audited = rivals.superstructure.case.economics, rivals.reported(0)
    price, (lowest, highest) = economics.power_price, price_range(economics)
    if not price or economics.export_price == price:  # the model then lacks the second price
        return None
    pair = [rivals.optima[rivals.key(outcome.layout)] for outcome in audited]
    error = rivals.model_error()
    checked = [outcome.layout for outcome in pair]
    nearest: dict[bool, float] = {}  # the last price tried at which it pays, and at which not
    for _ in range(_MOST_PRICES):
        # An expander that has shrunk to nothing does not pay, but gives no slope.
        gain, slope = -math.inf, 0.0
        if len(pair) == 2:
            gain = gain_of(pair) + error
            slope = accounts.worth_of_power(economics, pair[0].power - pair[1].power, 1.0) / 1e6
        nearest[gain > 0] = price
        newton = price - gain / slope if slope else math.nan
        if len(nearest) == 2:
            low, high = sorted(nearest.values())
            after = newton if low < newton < high else math.sqrt(low * high)
        elif slope > 0 or (slope < 0 < gain and newton < highest):
            after = min(max(newton, price / _LONGEST_STEP), price * _LONGEST_STEP)
        else:  # another design may save power where this one does not
            after = price * _LONGEST_STEP ** (-1 if gain > 0 else 1)
        if abs(after - price) < _SHORT_STEP * price and lowest < after < highest:
            return LevelPrice(after)
        if (after := min(max(after, lowest), highest)) == price:
            return LevelPrice(None)
        rivals, price = search.at_price(rivals, price, after), after
        if search.interrupted or not rivals.usual():
            return None
        pair = rivals.reported(0)
        # Each layout has its own error, and a large one changes with the size of the machine.
        layouts, matters = [o.layout for o in pair], abs(error) > _SLIGHT_ERROR * price * abs(slope)
        if len(pair) == 2 and (
            layouts != checked or (matters and abs(gain_of(pair)) < _FAR_FROM_EVEN * abs(error))
        ):
            exact, checked = search.audited(pair, price), layouts
            error = gain_of(exact) - gain_of(pair) if len(exact) == 2 else error
    return None
