"""The cheapest network: a local search over the structures of the stage-wise model.

Every structure is judged by its exact cost, so the smooth model only has to find its loads.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.network import (
    LEAST_APPROACH,
    Costs,
    ExchangerNetwork,
    MatchPosition,
    rate,
)
from synthesis.physics.heat_exchange.targets import problem_table
from synthesis.solving.heat_networks.arrangement import Loads, loads_of, pack
from synthesis.solving.heat_networks.stages import StageModel, Structure

TOLERANCE = 0.005  # K, of the approach
_MOST_STAGES = 4
_MOST_STRUCTURES = 120  # a count and not a time, so that the answer is the same on any machine
_PAIRS_AT_ONCE = 2
_REPAIRS = 5
_LEAST_GAIN = 1e-5

Move = tuple[Structure, Loads]  # a structure, and its initial loads


def design_network(duties: Sequence[Duty], approach: float, costs: Costs) -> ExchangerNetwork:
    """The cheapest network found. It never costs more than utilities alone."""
    best = rate(duties, {}, costs)
    hot = sum(duty.hot for duty in duties)
    if not 0 < hot < len(duties) or best.cost <= 0:
        return best
    stages = min(max(hot, len(duties) - hot), _MOST_STAGES)
    search = _Search(duties, max(approach, LEAST_APPROACH), costs, stages, best.cost)
    while better := next(filter(None, (search.improve(best, m) for m in search.moves(best))), None):
        best = better
    return best


class _Search:
    def __init__(
        self, duties: Sequence[Duty], approach: float, costs: Costs, stages: int, usual_cost: float
    ) -> None:
        self._duties, self._approach, self._costs, self._stages = duties, approach, costs, stages
        self._model = StageModel(duties, approach, costs, stages, usual_cost)
        self._tried: set[Structure] = set()

        def recoverable(pair: tuple[int, ...]) -> float:
            """The most heat that two streams could exchange by themselves."""
            hot, cold = (duties[stream] for stream in pair)
            return cold.total - problem_table([hot, cold], approach).heating

        self._pairs = sorted(
            sorted({p[1:] for p in self._model.places}), key=recoverable, reverse=True
        )

    def moves(self, network: ExchangerNetwork) -> Iterator[Iterator[Move]]:
        """The neighbouring structures in batches, the most promising first."""
        loads = loads_of(network)
        joined = {place[1:] for place in loads}
        pairs = sorted(self._pairs, key=lambda pair: pair in joined)
        for first in range(0, len(pairs), _PAIRS_AT_ONCE):
            yield self._with_one_more(loads, pairs[first : first + _PAIRS_AT_ONCE])
        yield self._removals(network)
        for place in sorted(loads, key=loads.__getitem__):
            rest = pack({p: heat for p, heat in loads.items() if p != place})
            yield self._with_one_more(rest, pairs)

    def _removals(self, network: ExchangerNetwork) -> Iterator[Move]:
        """The structures without one match, or without one heater or cooler."""
        loads = loads_of(network)
        for place in loads:
            rest = pack({p: heat for p, heat in loads.items() if p != place})
            yield Structure(frozenset(rest)), rest
        closed = frozenset(s for s, heat in enumerate(network.utilities) if not heat)
        for stream in sorted({stream for place in loads for stream in place[1:]} - closed):
            yield Structure(frozenset(loads), closed | {stream}), loads

    def _with_one_more(self, loads: Loads, pairs: Sequence[tuple[int, ...]]) -> Iterator[Move]:
        """The structures with one more match, in an existing stage or in a new one anywhere."""
        spread = {p._replace(stage=2 * p.stage + 1): heat for p, heat in loads.items()}
        for hot, cold in pairs:
            for stage in range(2 * self._stages + 1):
                new = MatchPosition(stage, hot, cold)
                more = pack({new: 0.0} | spread)
                if new not in spread and max(more).stage < self._stages and not _repeats(more):
                    yield Structure(frozenset(more)), {p: q for p, q in more.items() if q}

    def improve(self, network: ExchangerNetwork, moves: Iterable[Move]) -> ExchangerNetwork | None:
        """Solve these structures, and return the best if it is cheaper than `network`."""
        found = []
        for structure, start in moves:
            if structure not in self._tried and len(self._tried) < _MOST_STRUCTURES:
                self._tried.add(structure)
                if (loads := self._model.solve(structure, start, {})) is not None:
                    found.append((rate(self._duties, loads, self._costs), structure))
        best, threshold = None, (1 - _LEAST_GAIN) * network.cost
        # A temperature cross has an infinite cost, but a repair may remove it.
        for rough, structure in sorted(found, key=lambda pair: pair[0].cost):
            if rough.cost < threshold or rough.cost == math.inf:
                sound = self._repair(structure, rough)
                if sound and sound.cost < threshold:
                    best, threshold = sound, sound.cost
        return best

    def _repair(self, structure: Structure, network: ExchangerNetwork) -> ExchangerNetwork | None:
        """Solve again with a margin on each match that breaks the approach on the exact curves."""
        margins = dict.fromkeys(structure.matches, 0.0)
        for _ in range(_REPAIRS):
            tight = [m for m in network.matches if m.approach < self._approach - TOLERANCE]
            if not tight:
                return rate(self._duties, pack(loads_of(network)), self._costs)
            for match in tight:
                margins[match.place] += 1.2 * (self._approach - match.approach)
            loads = self._model.solve(structure, loads_of(network), margins)
            if loads is None:
                break
            network = rate(self._duties, loads, self._costs)
        return None


def _repeats(loads: Loads) -> bool:
    """Whether two matches in a row join the same streams alone, and so are one exchanger."""
    for first in loads:
        near = sorted(p for p in loads if p.hot == first.hot or p.cold == first.cold)
        here = [p for p in near if p.stage == first.stage]
        later = [p for p in near if p.stage > first.stage]
        following = [p[1:] for p in later if p.stage == later[0].stage]
        if here == [first] and following == [first[1:]]:
            return True
    return False
