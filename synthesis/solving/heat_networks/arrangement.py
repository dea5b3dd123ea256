"""The order of a network's matches in stages."""

from collections import defaultdict
from collections.abc import Callable, Mapping

from synthesis.physics.heat_exchange.network import ExchangerNetwork, MatchPosition

Loads = Mapping[MatchPosition, float]  # W


def loads_of(network: ExchangerNetwork) -> dict[MatchPosition, float]:
    return {match.place: match.heat for match in network.matches}


def pack(loads: Loads, delay: Callable[[], int] = int) -> dict[MatchPosition, float]:
    """The same network with each match in its earliest stage, or `delay()` stages later."""
    stages = defaultdict(list)
    for place in sorted(loads):
        stages[place.stage].append(place)
    packed: dict[MatchPosition, float] = {}
    free: dict[int, int] = defaultdict(int)  # by stream, the stage after its last match
    for waiting in stages.values():
        while waiting:
            # Matches that split a stream between them move together.
            streams, count = set(waiting[0][1:]), 0
            while count < len(streams):
                count = len(streams)
                streams.update(*(p[1:] for p in waiting if p.hot in streams or p.cold in streams))
            stage = max(free[stream] for stream in streams) + delay()
            free.update(dict.fromkeys(streams, stage + 1))
            packed |= {MatchPosition(stage, *p[1:]): loads[p] for p in waiting if p.hot in streams}
            waiting = [place for place in waiting if place.hot not in streams]
    return packed


def spread(loads: Loads) -> dict[MatchPosition, float]:
    """The same network in the odd stages, so that a new match fits before or after any other."""
    return {MatchPosition(2 * p.stage + 1, *p[1:]): heat for p, heat in loads.items()}


def count_splits(loads: Loads) -> int:
    """The branches beyond the first, over all streams and stages."""
    return 2 * len(loads) - len({(p.stage, stream) for p in loads for stream in p[1:]})
