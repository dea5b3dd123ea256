"""A network that meets the utility targets by vertical heat transfer between the composite curves.

It exists for any streams, but has many more exchangers than it needs.
"""

from collections.abc import Sequence

import numpy as np

from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.network import MatchPosition, exchange

_ROUNDING = 1e-9  # of the recovered heat
_KELVIN_ROUNDING = 1e-6


def vertical_loads(
    duties: Sequence[Duty], imports: Sequence[float], approach: float
) -> dict[MatchPosition, float]:
    """The loads [W] that leave each cold duty its part of the hot utility target, `imports`.

    Each enthalpy interval is a stage. Intervals are joined while their matches keep the approach.
    """
    served = [duty.until(duty.total - heat) for duty, heat in zip(duties, imports, strict=True)]
    sides = [_from_hot_end(served, hot) for hot in (True, False)]
    recovered = min(side[-1].sum() for side in sides)
    noise = _ROUNDING * recovered
    cuts = np.unique(np.concatenate([side.sum(axis=1) for side in sides]).clip(0, recovered))
    cuts = cuts[np.diff(cuts, prepend=-np.inf) > noise]
    # By cut and stream, the heat that has passed on the hot side of the cut.
    passed = sum(
        np.transpose([np.interp(cuts, side.sum(axis=1), column) for column in side.T])
        for side in sides
    )
    assert isinstance(passed, np.ndarray)

    def matches(first: int, last: int) -> dict[tuple[int, int], float]:
        return _pair_off(duties, passed[last] - passed[first], noise)

    def holds(first: int, last: int) -> bool:
        for hot, cold in matches(first, last):
            hot_span = passed[[first, last], hot]
            cold_span = served[cold].total - passed[[last, first], cold]
            closest, _ = exchange(duties[hot], list(hot_span), duties[cold], list(cold_span), 1.0)
            if closest < approach - _KELVIN_ROUNDING:
                return False
        return True

    loads: dict[MatchPosition, float] = {}
    first = 0
    while first < len(cuts) - 1:
        last, step = first + 1, 1
        while step:
            if last + step < len(cuts) and holds(first, last + step):
                last, step = last + step, 2 * step
            else:
                step //= 2
        loads |= {MatchPosition(first, *pair): q for pair, q in matches(first, last).items()}
        first = last
    return loads


def _from_hot_end(duties: Sequence[Duty], hot: bool) -> np.ndarray:
    """By breakpoint of one composite curve and by stream, the heat that passes above it."""
    levels = sorted({T for d in duties if d.hot == hot for T in d.temperature}, reverse=True)
    return np.array(
        [
            [duty.above(T, inclusive) if duty.hot == hot else 0.0 for duty in duties]
            for T in levels
            for inclusive in (False, True)
        ]
    )


def _pair_off(
    duties: Sequence[Duty], heats: np.ndarray, noise: float
) -> dict[tuple[int, int], float]:
    """Share out one interval's heat by the north-west corner rule, largest streams first."""
    left = dict(enumerate(heats.tolist()))
    order = sorted(left, key=lambda stream: -left[stream])
    pairs = {}
    for hot in (stream for stream in order if duties[stream].hot):
        for cold in (stream for stream in order if not duties[stream].hot):
            if (heat := min(left[hot], left[cold])) > noise:
                pairs[hot, cold] = heat
                left[hot] -= heat
                left[cold] -= heat
    return pairs
