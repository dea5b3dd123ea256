"""Off-design correlations, for floats or for model expressions."""

from typing import NamedTuple

from impact_factors.casefile.scenarios import Flexibility
from synthesis.physics.properties.algebra import Number

GRAVITY = 9.80665
FILM_EXPONENT = 0.6  # of the flow, in a coefficient of heat transfer
SURGE_CLEARANCE = 0.1  # of the flow at surge
CHOKE = 1.3  # of the design's flow, at the same speed
_RISE_TO_SURGE = 0.0807  # of the head, as on the curve of Jones and Wilson
_LOW_HEAD_RATIO = 1.2
_SURGE_FLOWS = 0.5, 0.7  # of a circulator, and of any other compressor


class HeadCurve(NamedTuple):
    """A head curve by the affinity laws. Head, flow and speed are shares of the design's."""

    a: Number
    b: Number
    c: Number
    surge: float  # flow / speed at surge

    def head(self, flow: Number, speed: Number) -> Number:
        return self.a * speed**2 + self.b * flow * speed + self.c * flow**2


def head_curve(
    rules: Flexibility, name: str, ratio: float, flow: Number, head: Number
) -> HeadCurve:
    """For a machine designed for this pressure ratio, suction flow [m3/s] and head [m]."""
    surge = rules.surge_flow or _SURGE_FLOWS[ratio > _LOW_HEAD_RATIO]
    if name in rules.curve:
        a, b, c = rules.curve[name].head
        return HeadCurve(a / head, b * flow / head, c * flow**2 / head, surge)
    bend = _RISE_TO_SURGE / (1 - surge) ** 2  # a parabola whose top is at surge
    return HeadCurve(1 + _RISE_TO_SURGE - bend * surge**2, 2 * bend * surge, -bend, surge)


def compressor_share(flow_over_speed: Number) -> Number:
    """Efficiency as a share of the design's: a parabola with its peak at the design point."""
    return flow_over_speed * (2 - flow_over_speed)


def turbine_share(head: Number) -> Number:
    """Efficiency as a share of the design's, at constant speed and a share of its head.

    The head is isentropic. The curve has the peak and the curvature of the usual parabola in the
    velocity ratio, but stays positive in a turbine that is nearly idle.
    """
    return 4 * head / (1 + head) ** 2
