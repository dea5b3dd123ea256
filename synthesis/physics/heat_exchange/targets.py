"""The problem table and the composite curves: the least utility that any network needs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from synthesis.physics.heat_exchange.duty import Duty

Curve = list[tuple[float, float]]  # heat and temperature, coldest first

RECOVERY = "heat recovery"  # what the targets inside an optimisation report under
HEAT_ROUNDING = 5e-4  # of the corners of those targets, in the plant's usual heat

_ROUNDING = 1e-9  # of all duties together


class Targets(NamedTuple):
    heating: float  # W
    cooling: float
    pinch: float | None  # midway between the hot and the cold side; None if one utility will do


def problem_table(duties: Sequence[Duty], approach: float) -> Targets:
    cascade = grand_composite(duties, approach)
    if not cascade:
        return Targets(0.0, 0.0, None)
    noise = _ROUNDING * sum(duty.total for duty in duties)
    cooling, heating = (heat if heat > noise else 0.0 for heat, _ in (cascade[0], cascade[-1]))
    pinch = next(T for heat, T in reversed(cascade) if heat <= noise)
    return Targets(heating, cooling, pinch if heating and cooling else None)


def grand_composite(duties: Sequence[Duty], approach: float) -> Curve:
    """The heat that flows down past each temperature, both sides shifted by half the approach."""
    shifted = [duty.shifted(-approach / 2 if duty.hot else approach / 2) for duty in duties]
    surplus = [
        (sum((1 if duty.hot else -1) * duty.above(T, inclusive) for duty in shifted), T)
        for T, inclusive in _levels(shifted)
    ]
    deficit = min((heat for heat, _ in surplus), default=0.0)
    return list(dict.fromkeys((heat - deficit, T) for heat, T in surplus))


def composite(duties: Sequence[Duty], start: float = 0.0) -> Curve:
    """Streams of one kind as one, with `start` as the heat at its cold end."""
    points = (
        (start + sum(duty.total - duty.above(T, inclusive) for duty in duties), T)
        for T, inclusive in _levels(duties)
    )
    return list(dict.fromkeys(points))


def least_imports(hot: Sequence[Duty], cold: Sequence[Duty], approach: float) -> list[float]:
    """What each cold stream must import, if those listed first have first call on the heat."""
    needs = [problem_table([*hot, *cold[:n]], approach).heating for n in range(len(cold) + 1)]
    return [max(needs[n + 1] - needs[n], 0.0) for n in range(len(cold))]


def _levels(duties: Sequence[Duty]) -> Iterator[tuple[float, bool]]:
    """Just below and just above every corner, since heat may pass at that very temperature."""
    for T in sorted({T for duty in duties for T in duty.temperature}):
        yield T, True
        yield T, False
