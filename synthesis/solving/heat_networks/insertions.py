"""Where one more match would recover more heat, judged by the shadow prices of a network's LP."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.network import MatchPosition
from synthesis.solving.heat_networks.loads import Recovery

_LEAST_GAIN = 1e-6  # for each W
_MOVABLE = 0.3  # the share of the load beside a new match that is expected to move to it
_LEAST_LOAD = 0.02  # of the smaller duty, since other loads may yield to a match with no room


def promising_matches(
    duties: Sequence[Duty],
    pairs: Iterable[tuple[int, int]],
    approach: float,
    weights: Sequence[float],
    recovery: Recovery,
    stages: Mapping[MatchPosition, int],
) -> Iterator[tuple[MatchPosition, float]]:
    """New matches, each with an estimate of its gain [W].

    `stages` renumbers the stages of the existing matches, with gaps for a new one.
    """
    count = max(stages.values(), default=-1) + 2
    here = np.zeros((len(duties), count))
    for place, heat in recovery.loads.items():
        here[place[1:], stages[place]] += heat
    prices = np.repeat(np.array(recovery.duty_prices)[:, None], count, axis=1)
    for place, tangent, price in recovery.approach_prices:
        if (stage := stages.get(place)) is not None:
            prices[place.hot, :stage] += price * tangent.hot
            prices[place.hot, stage] += price * tangent.hot * tangent.along
            prices[place.cold, stage + 1 :] += price * tangent.cold
            prices[place.cold, stage] += price * tangent.cold * (1 - tangent.along)
    after = [
        row.cumsum() if duty.hot else row[::-1].cumsum()[::-1]
        for duty, row in zip(duties, here, strict=True)
    ]
    inlet = [
        np.interp(out - row, duty.heat, duty.temperature)
        for duty, row, out in zip(duties, here, after, strict=True)
    ]
    # Stages with the same rank on both streams give the same network.
    rank = 2 * (here > 0).cumsum(axis=1) - (here > 0)
    taken = {(stages[place], *place[1:]) for place in recovery.loads}
    for i, j in pairs:
        hot, cold = duties[i], duties[j]
        gain = weights[j] - prices[i] - prices[j]
        if gain.max() <= _LEAST_GAIN:
            continue
        given = np.interp(inlet[j] + approach, hot.temperature[::-1], hot.heat[::-1]) - after[i]
        wanted = np.interp(inlet[i] - approach, cold.temperature, cold.heat) - after[j]
        room = np.minimum(given + _MOVABLE * here[i], wanted + _MOVABLE * here[j])
        estimate = gain * np.maximum(room, _LEAST_LOAD * min(hot.total, cold.total))
        distinct = {
            (rank[i, s], rank[j, s]): s for s in np.flatnonzero(gain > _LEAST_GAIN).tolist()
        }
        for stage in distinct.values():
            if (stage, i, j) not in taken:
                yield MatchPosition(stage, i, j), float(estimate[stage])
