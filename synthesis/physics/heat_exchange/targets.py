"""The problem table and the composite curves: the least utility that any network needs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from synthesis.physics.heat_exchange.duty import Duty

Curve = list[tuple[float, float]]  # heat and temperature, coldest first

RECOVERY = "heat recovery"  # the name under which the model reports its heat-recovery targets
HEAT_ROUNDING = 5e-4  # smoothing width of those targets, relative to the plant's heat scale

_ROUNDING = 1e-9  # round-off, as a fraction of the total duty


class Targets(NamedTuple):
    heating: float  # W
    cooling: float
    pinch: float | None  # midway between hot and cold side; None in a threshold problem


def problem_table(duties: Sequence[Duty], approach: float) -> Targets:
    cascade = grand_composite(duties, approach)
    if not cascade:
        return Targets(0.0, 0.0, None)
    noise = _ROUNDING * sum(duty.total for duty in duties)
    cooling, heating = (heat if heat > noise else 0.0 for heat, _ in (cascade[0], cascade[-1]))
    pinch = next(T for heat, T in reversed(cascade) if heat <= noise)
    return Targets(heating, cooling, pinch if heating and cooling else None)


def grand_composite(duties: Sequence[Duty], approach: float) -> Curve:
    """The heat cascaded past each temperature, with streams shifted by half the approach."""
    shifted = [duty.shifted(-approach / 2 if duty.hot else approach / 2) for duty in duties]
    surplus = [
        (sum((1 if duty.hot else -1) * duty.above(T, inclusive) for duty in shifted), T)
        for T, inclusive in _levels(shifted)
    ]
    deficit = min((heat for heat, _ in surplus), default=0.0)
    return list(dict.fromkeys((heat - deficit, T) for heat, T in surplus))


def composite(duties: Sequence[Duty], start: float = 0.0) -> Curve:
    """The composite curve of hot or of cold streams. `start` is the heat at its cold end."""
    points = (
        (start + sum(duty.total - duty.above(T, inclusive) for duty in duties), T)
        for T, inclusive in _levels(duties)
    )
    return list(dict.fromkeys(points))


def least_imports(hot: Sequence[Duty], cold: Sequence[Duty], approach: float) -> list[float]:
    """The hot utility of each cold stream, if recovered heat goes to them in the listed order."""
    needs = [problem_table([*hot, *cold[:n]], approach).heating for n in range(len(cold) + 1)]
    return [max(needs[n + 1] - needs[n], 0.0) for n in range(len(cold))]


def _levels(duties: Sequence[Duty]) -> Iterator[tuple[float, bool]]:
    """Each breakpoint twice, just below and just above, since a duty may be isothermal there."""
    for T in sorted({T for duty in duties for T in duty.temperature}):
        yield T, True
        yield T, False
