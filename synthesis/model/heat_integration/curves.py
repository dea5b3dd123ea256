"""The temperature-enthalpy curve of a heater's or cooler's stream, as a few linear segments.

There is a node at the dew point, two inside the two-phase range, one in the gas, and one at the
bubble point of a liquid that is heated. A node that the stream does not reach lies at its end.
"""

from typing import NamedTuple

from synthesis.physics.heat_exchange.surface import SideState
from synthesis.physics.properties.algebra import Number, smooth_max, smooth_min
from synthesis.physics.properties.mixture import Mixture
from synthesis.physics.properties.phases import Phases
from synthesis.units.approach import Side, last_dry_state, part_way, side_state
from synthesis.units.context import EquationContext
from synthesis.units.stream import Stream

_WET_NODES = (0.35, 0.7)  # shares of the two-phase range, from its wet end
_BUBBLE = 0.995  # the liquid fraction just past the bubble point, where it is smooth
_IDLE = 50.0  # J/mol: below this duty its fractions are ill-defined, and tend to zero
_ROUNDING = 1e-3  # smoothing width, in fractions of the duty


class CurvePoint(NamedTuple):
    share: Number  # of the duty, from the inlet
    state: SideState
    pinches: bool = False  # whether this is a pinch candidate, on a hot stream


def curve_points(
    context: EquationContext, inlet: Stream, outlet: Stream, cools: bool, heats: bool
) -> list[CurvePoint]:
    """The nodes of the curve, from inlet to outlet."""
    side = Side(inlet, outlet)
    first, last = CurvePoint(0.0, side_state(inlet), True), CurvePoint(1.0, side_state(outlet))
    if inlet.wet and outlet.wet and cools and heats:  # either end may be the wetter
        inner = [
            CurvePoint(s, side_state(part_way(context, side, s)), True) for s in (0.2, 0.45, 0.7)
        ]
    elif inlet.wet and heats:
        inner = _from_wet_end(context, inlet, outlet, boils=_may_be_liquid(inlet))
    elif outlet.wet:
        backwards = reversed(_from_wet_end(context, outlet, inlet, boils=False))
        inner = [point._replace(share=1 - point.share) for point in backwards]
    else:
        inner = [_curve_point(context, side, 0.5, "vapour")]
    return [first, *inner, last]


def _from_wet_end(
    context: EquationContext, wet: Stream, other: Stream, boils: bool
) -> list[CurvePoint]:
    side, dew = Side(wet, other), last_dry_state(context, wet)
    duty = other.h - wet.h
    reach = smooth_min((dew.h - wet.h) * duty / (duty * duty + _IDLE**2), 1.0, _ROUNDING)
    dry_from = context.unknown("dew_point_share", lambda: reach, -1.0, 2.0)
    context.equal("dew_point_share", dry_from, reach)
    points, start = [], 0.0
    if boils:
        points.append(_bubble_point(context, side, dry_from))
        start = points[0].share
    points += [
        _curve_point(context, side, start + s * (dry_from - start), "any") for s in _WET_NODES
    ]
    if other.wet:  # the dew point may lie beyond it, and then there is no gas to put a node in
        top = SideState(smooth_min(dew.T, other.T, 0.05), side_state(other).vapour)
        middle = SideState((top.T + other.T) / 2, top.vapour)
        return [*points, CurvePoint(dry_from, top, True), CurvePoint((1 + dry_from) / 2, middle)]
    gas = _curve_point(context, side, (1 + dry_from) / 2, "vapour")
    return [*points, CurvePoint(dry_from, SideState(dew.T), True), gas]


def _curve_point(context: EquationContext, side: Side, share: Number, phases: Phases) -> CurvePoint:
    enthalpy = side.inlet.h + share * (side.outlet.h - side.inlet.h)
    state = context.state(
        side.inlet.at(side.ln_P(share)), phases, enthalpy=enthalpy, name="curve_point"
    )
    return CurvePoint(share, side_state(state))


def _may_be_liquid(stream: Stream) -> bool:
    """With a permanent gas in it, a stream is at or past its bubble point already."""
    return all(stream.fluid.subset([label]).can_condense for label in stream.fluid.labels)


def _bubble_point(context: EquationContext, side: Side, dry_from: Number) -> CurvePoint:
    inlet, outlet = side

    def guess() -> float:
        mixture, low, high = Mixture(inlet.fluid, inlet.z, 1.0), 0.0, max(dry_from, 0.0)
        for _ in range(9):
            middle = (low + high) / 2
            state = mixture.at(
                inlet.P, "enthalpy", inlet.h + middle * (outlet.h - inlet.h), inlet.T
            )
            low, high = (middle, high) if state.wetness > _BUBBLE else (low, middle)
        return high

    share = context.unknown("bubble_point_share", guess, -0.1, 1.1)
    state = part_way(context, side, share)
    beyond = smooth_min(share, _BUBBLE - state.wetness, _ROUNDING)
    context.equal("bubble_point", smooth_max(beyond, share - dry_from, _ROUNDING), 0.0)
    return CurvePoint(share, side_state(state))
