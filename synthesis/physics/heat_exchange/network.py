"""Rating and costing a heat exchanger network of given loads, on the streams' T-Q curves."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Protocol

from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.properties.algebra import Number, sqrt

NEGLIGIBLE = 1e-5  # of a stream's duty: less than this needs no exchanger
LEAST_APPROACH = 0.1  # K; at zero the area is infinite


class Costs(Protocol):
    """The cost model of a network. Both methods must use the same unit."""

    def match(self, hot: Duty, cold: Duty, area: Number) -> Number:
        """The cost of an exchanger. `area` [m2] is a float or a Pyomo expression."""

    def utility(self, duty: Duty, heat: float) -> float:
        """The cost of a heater or cooler for the last `heat` W of a duty, with its utility."""


class MatchPosition(NamedTuple):
    """A match in the stage-wise superstructure. Stages count from the hot end; streams by index."""

    stage: int
    hot: int
    cold: int


@dataclass(frozen=True)
class Match:
    place: MatchPosition
    heat: float
    hot_span: tuple[float, float]  # the hot stream's cumulative duty at the inlet and outlet
    hot_ends: tuple[float, float]  # temperatures in and out
    cold_ends: tuple[float, float]
    approach: float  # the smallest temperature difference anywhere inside
    area: float  # m2; infinite if the temperatures meet
    cost: float


@dataclass(frozen=True)
class ExchangerNetwork:
    matches: tuple[Match, ...]
    utilities: tuple[float, ...]  # the duty left to a utility, for each stream
    cost: float


def rate(
    duties: Sequence[Duty], loads: Mapping[MatchPosition, float], costs: Costs
) -> ExchangerNetwork:
    """Rate a network. A stream's matches in one stage are parallel, with isothermal mixing."""

    def span(stream: int, stage: int) -> tuple[float, float]:
        """A stream's cumulative duty where it enters a stage, and where it leaves."""
        way = 1 if duties[stream].hot else -1
        own = [(way * (p.stage - stage), heat) for p, heat in loads.items() if stream in p[1:]]
        return sum(q for lag, q in own if lag < 0), sum(q for lag, q in own if lag <= 0)

    matches = []
    for place, heat in sorted(loads.items()):
        hot, cold = duties[place.hot], duties[place.cold]
        hot_span, cold_span = span(place.hot, place.stage), span(place.cold, place.stage)
        approach, area = exchange(hot, hot_span, cold, cold_span, heat)
        matches.append(
            Match(
                place,
                heat,
                hot_span,
                (hot.at(hot_span[0]), hot.at(hot_span[1])),
                (cold.at(cold_span[0]), cold.at(cold_span[1])),
                approach,
                area,
                costs.match(hot, cold, area) if approach > 0 else math.inf,
            )
        )
    cost, utilities = sum(match.cost for match in matches), []
    for stream, duty in enumerate(duties):
        left = duty.total - sum(heat for place, heat in loads.items() if stream in place[1:])
        utilities.append(left if abs(left) > NEGLIGIBLE * duty.total else 0.0)
        if utilities[-1]:
            cost += costs.utility(duty, left) if left > 0 else math.inf
    return ExchangerNetwork(tuple(matches), tuple(utilities), cost)


def log_mean(first: Number, second: Number) -> Number:
    """The log mean. On expressions it is Paterson's approximation, smooth for equal ends."""
    if not (isinstance(first, float) and isinstance(second, float)):
        return 2 / 3 * sqrt(first * second) + (first + second) / 6
    if math.isclose(first, second, rel_tol=1e-6):
        return (first + second) / 2
    return (first - second) / math.log(first / second)


def exchange(
    hot: Duty, hot_span: Sequence[float], cold: Duty, cold_span: Sequence[float], heat: float
) -> tuple[float, float]:
    """The closest approach and the area, in counterflow between two parts of duties.

    Both curves are linear between their breakpoints, so each zone's log mean is exact.
    """
    sides = (hot, hot_span), (cold, cold_span[::-1])
    shares = {0.0, 1.0}
    for duty, (start, end) in sides:
        inside = (q for q in duty.heat if min(start, end) < q < max(start, end))
        shares.update((q - start) / (end - start) for q in inside)
    places = [
        (s, *(start + s * (end - start) for _, (start, end) in sides)) for s in sorted(shares)
    ]
    differences = [hot.at(on_hot) - cold.at(on_cold) for _, on_hot, on_cold in places]
    if min(differences) <= 0:
        return min(differences), math.inf
    area = 0.0
    for (a, b), ends in zip(pairwise(places), pairwise(differences), strict=True):
        films = hot.mean_resistance(a[1], b[1]) + cold.mean_resistance(a[2], b[2])
        area += heat * (b[0] - a[0]) * films / log_mean(*ends)
    return min(differences), area
