"""Duran and Grossmann's pinch constraints, which need no temperature intervals.

Above every pinch candidate, the cold streams recover at most the heat that the hot streams give.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise

from synthesis.model.heat_integration.curves import CurvePoint
from synthesis.model.heat_integration.members import RecoveryStream
from synthesis.physics.heat_exchange.targets import HEAT_ROUNDING
from synthesis.physics.properties.algebra import Number, smooth_max, sqrt

_T_ROUNDING = 0.2  # K
_CLEAR = 1.0  # K


def add_pinch_constraints(
    member: RecoveryStream, members: Sequence[RecoveryStream], approach: Number
) -> None:
    """Add `heat_surplus_above_pinch` >= 0 at each pinch candidate of one stream."""
    outlets = (other.points[-1].state.T for other in members if False in other.totals)
    hottest = reduce(lambda a, b: smooth_max(a, b, _CLEAR), outlets)
    for gives, point in _candidates(member):
        cold_T = point.state.T - approach if gives else point.state.T
        # Above all cold streams the constraint is 0 <= 0. Relax it, to give Ipopt an interior.
        surplus = _relaxation(cold_T - hottest) if gives else 0.0
        for other in members:
            for hot, total in other.totals.items():
                if other is member and hot == gives:  # exact, even on an isothermal segment
                    above = point.share if hot else 1 - point.share
                else:
                    above = _share_above(other.points, cold_T + approach if hot else cold_T)
                if hot:
                    surplus = surplus + above * (other.recovered[hot] if other.level else total)
                else:  # the hot utility supplies its hottest part
                    surplus = surplus - _positive(other.recovered[hot] - total * (1 - above))
        member.context.positive("heat_surplus_above_pinch", surplus)


def _relaxation(rise: Number) -> Number:
    """Nearly zero where `rise` [K] is negative, and quadratic above."""
    beyond = smooth_max(rise - _CLEAR, 0.0, _CLEAR) / 100
    return 10 * beyond * beyond


def _candidates(member: RecoveryStream) -> Iterator[tuple[bool, CurvePoint]]:
    """The pinch candidates. On a cold stream, every node but the outlet is one."""
    for gives in member.totals:
        yield from ((gives, s) for s in member.points[:-1] if s.pinches or not gives)


def _share_above(points: Sequence[CurvePoint], T: Number) -> Number:
    """The fraction of a stream's duty that lies above `T`.

    For a segment whose ends are a and b above `T`, it is (max(a, 0) - max(b, 0)) / (a - b),
    smoothed. The form used has no pole on an isothermal segment, as where a pure fluid boils.
    """
    rises = [point.state.T - T for point in points]
    sizes = [sqrt(rise * rise + _T_ROUNDING**2) for rise in rises]
    return sum(
        (points[b].share - points[a].share)
        * (1 + (rises[a] + rises[b]) / (sizes[a] + sizes[b]))
        / 2
        for a, b in pairwise(range(len(points)))
    )


def _positive(heat: Number) -> Number:
    """A smooth max(heat, 0), shifted down so that zero recovery is always feasible."""
    return smooth_max(heat, 0.0, HEAT_ROUNDING) - HEAT_ROUNDING / 2
