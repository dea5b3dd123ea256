"""Off-design correlations, for floats or for model expressions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from impact_factors.casefile.scenarios import Flexibility
from synthesis.physics.properties.algebra import Number, R, exp, log

GRAVITY = 9.80665
FILM_EXPONENT = 0.6  # of the flow, in a coefficient of heat transfer
FIRING_MARGIN = 1.1  # of a furnace's burners, over its design duty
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
    choke: float = CHOKE

    @property
    def least_flow(self) -> float:
        """Flow over speed on the control line, which keeps clear of surge."""
        return self.surge * (1 + SURGE_CLEARANCE)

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


def rated(points: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The flow and the head at a compressor's best efficiency: its curve's middle point."""
    return points[len(points) // 2]


def curve_through(points: Sequence[tuple[float, float]]) -> HeadCurve:
    """The parabola nearest to flows and heads at the rated speed, from surge to choke."""
    flows, heads = (np.array(points) / rated(points)).T
    c, b, a = np.polyfit(flows, heads, 2).tolist()
    return HeadCurve(a, b, c, float(flows[0]), float(flows[-1]))


def speed_range(rules: Flexibility) -> tuple[float, float]:
    """As shares of the rated speed: clear of the critical speed, and of the trip."""
    slowest = min(rules.critical_speed.high * (1 + rules.clearance), 1.0)
    return slowest, max(rules.trip_speed.low * (1 - rules.clearance), 1.0)


def ln_flux(ln_flow: Number, ln_molar_mass: Number, ln_T: Number, ln_P: Number) -> Number:
    """ln(m^2 / (density P)) of an ideal gas, which sets the loss to friction and in nozzles."""
    return 2 * (ln_flow - ln_P) + ln_molar_mass + ln_T + log(R)


def film_share(ln_flow_ratios: Sequence[Number]) -> Number:
    """A coefficient of heat transfer over its rated one, from each side's share of its flow."""
    return exp(FILM_EXPONENT * sum(ln_flow_ratios) / max(len(ln_flow_ratios), 1))


def compressor_share(flow_over_speed: Number) -> Number:
    """Efficiency as a share of the design's: a parabola with its peak at the design point."""
    return flow_over_speed * (2 - flow_over_speed)


def turbine_share(head: Number) -> Number:
    """Efficiency as a share of the design's, at constant speed and a share of its head.

    The head is isentropic. The curve has the peak and the curvature of the usual parabola in the
    velocity ratio, but stays positive in a turbine that is nearly idle.
    """
    return 4 * head / (1 + head) ** 2
