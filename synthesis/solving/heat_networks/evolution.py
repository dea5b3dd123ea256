"""A network that meets the hot utility target, with as few exchangers as a search can find.

The search starts from a network that meets the target, and never accepts one that does not. Each
step removes a few matches, adds others until the target is met again, and drops any that are spare.
"""

import random
from collections.abc import Sequence

from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.network import (
    LEAST_APPROACH,
    NEGLIGIBLE,
    ExchangerNetwork,
    MatchPosition,
    rate,
)
from synthesis.physics.heat_exchange.targets import least_imports
from synthesis.physics.heat_exchange.vertical import vertical_loads
from synthesis.solving.heat_networks.arrangement import Loads, count_splits, earliest_stages, pack
from synthesis.solving.heat_networks.insertions import promising_matches
from synthesis.solving.heat_networks.loads import TOLERANCE, LoadModel, Recovery
from synthesis.solving.heat_networks.tariffs import WorkTariff

ALLOWED_MISS = 5e-4  # of the target, or of the recovered heat if that is less

_CHARGE_WEIGHT = 0.02  # small, so that the total heat comes before which heater imports it
_UTILITY, _SPLIT = 0.4, 0.2  # the cost of a heater or cooler, and of a branch, in exchangers
_UPHILL = 0.5  # exchangers: a step may cost this much, to leave a local optimum
_LEAST_GAIN = 1e-3  # exchangers
_CANDIDATES = 5  # matches tried for each one that is added or removed
_ATTEMPTS = 6
_AREA_WEIGHT = 1e-4  # far below that of the charge, so that area only breaks ties
_AREA_STEPS = 4
# Counts and not times, so that the answer is the same on any machine.
_STEPS_PER_MATCH_SQUARED = 3
_MOST_EFFORT = 60_000


def reach_target(duties: Sequence[Duty], approach: float, tariff: WorkTariff) -> ExchangerNetwork:
    """A network at the target, whose charge for heat and number of exchangers are low."""
    return rate(duties, _Evolution(duties, max(approach, LEAST_APPROACH), tariff).run(), tariff)


class _Evolution:
    def __init__(self, duties: Sequence[Duty], approach: float, tariff: WorkTariff) -> None:
        self._duties, self._approach, self._tariff = duties, approach, tariff
        self._charges = [tariff.utility(duty, 1.0) for duty in duties]
        cold = [stream for stream, duty in enumerate(duties) if not duty.hot]
        cold.sort(key=lambda stream: -self._charges[stream])
        # Serving the dearest heater first gives both the least heat and the least charge.
        needs = least_imports([d for d in duties if d.hot], [duties[s] for s in cold], approach)
        imports = dict(zip(cold, needs, strict=True))
        self._imports = [imports.get(stream, 0.0) for stream in range(len(duties))]
        recoverable = sum(duties[stream].total - imports[stream] for stream in cold)
        self._noise = NEGLIGIBLE * sum(duties[stream].total for stream in cold)
        self._enough = recoverable - max(ALLOWED_MISS * min(sum(needs), recoverable), self._noise)
        self._most_saved = sum(self._charges[s] * (duties[s].total - imports[s]) for s in cold)
        self._weights = [1 + _CHARGE_WEIGHT * charge for charge in self._charges]
        self._model = LoadModel(duties, approach, self._weights)
        self._solved: dict[frozenset[MatchPosition], Recovery | None] = {}
        self._random = random.Random(0)

    def run(self) -> Loads:
        if self._enough <= 0:
            return {}
        best = self._first()
        best = current = self._prune(best, len(best))
        least = cost = self._cost(best)
        idle = 0
        while (
            idle < _STEPS_PER_MATCH_SQUARED * len(best) ** 2 and self._model.effort < _MOST_EFFORT
        ):
            idle += 1
            found = self._complete(self._without_some(current), len(current) + 1)
            if not self._meets_target(found) or found.keys() == current.keys():
                continue
            found = self._prune(found, _CANDIDATES)
            if (new := self._cost(found)) < cost + _UPHILL * self._random.random():
                current, cost = found, new
                if new < least - _LEAST_GAIN:
                    best, least, idle = found, new, 0
        return self._with_less_area(best)

    def _first(self) -> Loads:
        """A network at the target, built match by match or else by vertical heat transfer."""
        nearest: Loads = {}
        for _ in range(_ATTEMPTS):
            found = self._complete(nearest and self._without_some(nearest), 3 * len(self._duties))
            if self._meets_target(found):
                return found
            nearest = max(nearest, found, key=lambda loads: sum(loads.values()))
        loads = vertical_loads(self._duties, self._imports, self._approach)
        return pack({p: heat for p, heat in loads.items() if p[1:] in self._model.pairs})

    def _meets_target(self, loads: Loads) -> bool:
        return sum(loads.values()) >= self._enough

    def _excess_charge(self, loads: Loads) -> float:
        """The charge for imported heat beyond the least possible, in exchangers."""
        saved = sum(self._charges[place.cold] * heat for place, heat in loads.items())
        return (self._most_saved - saved) / self._tariff.least

    def _cost(self, loads: Loads) -> float:
        """In exchangers."""
        network = rate(self._duties, loads, self._tariff)
        utilities = sum(map(bool, network.utilities))
        return (
            network.cost / self._tariff.least + _UTILITY * utilities + _SPLIT * count_splits(loads)
        )

    def _solve(self, start: Loads) -> Recovery | None:
        start = pack(start)
        structure = frozenset(start)
        if structure not in self._solved:
            found = self._model.solve(start)
            # A match with no load still has an approach to keep, which may hold others back.
            if found and len(found.loads) < len(start):
                fewer = self._solve(found.loads)
                if fewer and fewer.value > found.value - self._noise / 10:
                    found = fewer
            self._solved[structure] = found
        return self._solved[structure]

    def _complete(self, loads: Loads, most: int) -> Loads:
        """Add matches that help, up to `most`, until the target and the least charge are met."""
        recovery = self._solve(loads)
        while recovery:
            loads = recovery.loads
            if self._meets_target(loads) and self._excess_charge(loads) < 1:
                break
            recovery = self._with_one_more(recovery) if len(recovery.loads) < most else None
        return pack(loads)

    def _with_one_more(self, recovery: Recovery) -> Recovery | None:
        """The best of a few networks with one more match; None if none recovers more."""
        # Matches with no stream in common can stand in either order, so vary it.
        order = earliest_stages(recovery.loads, lambda: self._random.randrange(3))
        stages = {place: 2 * stage + 1 for place, stage in order.items()}
        loads = {p._replace(stage=stages[p]): heat for p, heat in recovery.loads.items()}
        candidates = promising_matches(
            self._duties, self._model.pairs, self._approach, self._weights, recovery, stages
        )
        ranked = sorted((-gain * self._random.random(), place) for place, gain in candidates)
        best = None
        for tried, (_, place) in enumerate(ranked[: 3 * _CANDIDATES], 1):
            found = self._solve(loads | {place: 0.0})
            if found and found.value > (best or recovery).value + self._noise / 10:
                best = found
            if best and (tried >= _CANDIDATES or self._meets_target(best.loads)):
                break
        return best

    def _without_some(self, loads: Loads) -> Loads:
        """Without a few matches, which share streams so that they can be rearranged."""
        places = sorted(loads)
        removed = [self._random.choice(places)]
        for _ in range(self._random.randrange(4)):
            streams = {stream for place in removed for stream in place[1:]}
            if near := [p for p in places if p not in removed and streams.intersection(p[1:])]:
                removed.append(self._random.choice(near))
        return {place: heat for place, heat in loads.items() if place not in removed}

    def _prune(self, loads: Loads, patience: int) -> Loads:
        """Remove matches, the smallest first, until `patience` of them have had to stay."""
        # A match is known by its streams and load, since its stage changes as others go.
        needed: set[tuple[int, ...]] = set()
        while len(needed) < patience:
            untried = [p for p, heat in loads.items() if (*p[1:], round(heat)) not in needed]
            if not untried:
                break
            place = min(untried, key=loads.__getitem__)
            found = self._solve({p: heat for p, heat in loads.items() if p != place})
            if (
                found
                and self._meets_target(found.loads)
                and self._excess_charge(found.loads) < self._excess_charge(loads) + 1
            ):
                loads = pack(found.loads)
            else:
                needed.add((*place[1:], round(loads[place])))
        return loads

    def _with_less_area(self, loads: Loads) -> Loads:
        """Shift loads round the network's loops, by the method of Frank and Wolfe.

        An LP ends at a vertex, where approaches are at their minimum even if they need not be.
        """
        for _ in range(_AREA_STEPS):
            area = self._area(loads)
            slopes = {p: (area - self._area({**loads, p: 0.999 * q})) / q for p, q in loads.items()}
            steepest = max(slopes.values())
            penalties = {p: _AREA_WEIGHT * slope / steepest for p, slope in slopes.items()}
            if not (vertex := self._model.solve(loads, penalties)):
                break
            between = (
                {p: q + step * (vertex.loads.get(p, 0.0) - q) for p, q in loads.items()}
                for step in (0.1, 0.3, 0.6, 0.9)
            )
            sound = [one for one in between if self._meets_target(one) and self._holds(one)]
            best = min(sound, key=self._cost, default=loads)
            if self._cost(best) > self._cost(loads) - _LEAST_GAIN:
                break
            loads = best
        return loads

    def _area(self, loads: Loads) -> float:
        return sum(match.area for match in rate(self._duties, loads, self._tariff).matches)

    def _holds(self, loads: Loads) -> bool:
        matches = rate(self._duties, loads, self._tariff).matches
        return all(match.approach >= self._approach - TOLERANCE for match in matches)
