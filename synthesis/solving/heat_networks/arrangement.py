"""The order of a network's matches in stages."""

from collections import defaultdict
from collections.abc import Callable, Mapping

from synthesis.physics.heat_exchange.network import ExchangerNetwork, MatchPosition

Loads = Mapping[MatchPosition, float]  # W


def loads_of(network: ExchangerNetwork) -> dict[MatchPosition, float]:
    return {match.place: match.heat for match in network.matches}


def earliest_stages(loads: Loads, delay: Callable[[], int] = lambda: 0) -> dict[MatchPosition, int]:
    """The first stage that each match can have in the same network, plus `delay()`."""
    stages = defaultdict(list)
    for place in sorted(loads):
        stages[place.stage].append(place)
    earliest: dict[MatchPosition, int] = {}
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
            earliest |= {place: stage for place in waiting if place.hot in streams}
            waiting = [place for place in waiting if place.hot not in streams]
    return earliest


def pack(loads: Loads) -> dict[MatchPosition, float]:
    """The same network with each match in its earliest stage."""
    return {MatchPosition(stage, *p[1:]): loads[p] for p, stage in earliest_stages(loads).items()}


def count_splits(loads: Loads) -> int:
    """The branches beyond the first, over all streams and stages."""
    return 2 * len(loads) - len({(p.stage, stream) for p in loads for stream in p[1:]})
