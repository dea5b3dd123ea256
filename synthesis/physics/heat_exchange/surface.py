"""The area of a counter-current exchanger, zone by zone, on floats or Pyomo expressions.

The part of a zone's duty that only warms or cools gas passes through a gas film, and the rest
through a liquid one. Where a gas condenses, that is the method of Silver, and of Bell and Ghaly.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple

from impact_factors.economics import Economics
from synthesis.physics.properties.algebra import Number, smooth_max, smooth_min
from synthesis.physics.properties.component import ideal_gas_state
from synthesis.physics.properties.fluid import Fluid

WATER_APPROACH = 10.0  # K: cooling water is this much colder than the process outlet it can give
WATER_RISE = 10.0
_LEAST_DIFFERENCE = 0.1  # K: keeps the area finite where the minimum approach is violated
_CHEN = 0.3275

# By side, the pressure that sets a gas film. A designer uses a higher one for a higher mass flux,
# but in tubes that are built the film no longer follows it.
Pressures = Mapping[int, float]
OWN_PRESSURES: Pressures = MappingProxyType({})


class SideState(NamedTuple):
    """One side at one place in an exchanger."""

    T: Number
    vapour: Number = 1.0  # mole fraction


class ExchangerNode(NamedTuple):
    duty: Number  # W, from the cold end
    hot: SideState
    cold: SideState


class Medium(NamedTuple):
    """What flows on one side. With no fluid, it is a utility, which has a liquid's film."""

    pressure: Number = 1e5
    fluid: Fluid | None = None
    z: Sequence[Number] = ()
    flow: Number = 0.0


def gas_film(economics: Economics, pressure: Number) -> Number:
    """The film coefficient of a gas [W/(m2 K)]."""
    return economics.gas_film_coefficient or 100 * (pressure / 1e5) ** 0.4


def mean_difference(first: Number, second: Number) -> Number:
    """Chen's form of the logarithmic mean, which has no pole where the two are equal."""
    ends = (smooth_max(end, _LEAST_DIFFERENCE, _LEAST_DIFFERENCE) for end in (first, second))
    return (sum(end**_CHEN for end in ends) / 2) ** (1 / _CHEN)


def area(economics: Economics, nodes: Sequence[ExchangerNode], hot: Medium, cold: Medium) -> Number:
    """The area [m2], summed over the zones between the nodes."""
    liquid = 1 / economics.liquid_film_coefficient
    extra = [1 / gas_film(economics, side.pressure) - liquid for side in (hot, cold)]
    total = 0.0
    for a, b in pairwise(nodes):
        duty = b.duty - a.duty
        through_gas = _to_gas(hot, a.hot, b.hot, duty), _to_gas(cold, a.cold, b.cold, duty)
        resistance = 2 * liquid * duty + extra[0] * through_gas[0] + extra[1] * through_gas[1]
        total = total + resistance / _difference(a, b)
    return total


def _difference(a: ExchangerNode, b: ExchangerNode) -> Number:
    return mean_difference(a.hot.T - a.cold.T, b.hot.T - b.cold.T)


def _to_gas(medium: Medium, colder: SideState, hotter: SideState, duty: Number) -> Number:
    """The part of a zone's duty that is sensible heat of gas."""
    if medium.fluid is None:
        return 0.0
    vapour = (colder.vapour + hotter.vapour) / 2
    if isinstance(vapour, float) and (vapour > 1 - 1e-4 or vapour < 1e-4):
        return duty if vapour > 0.5 else 0.0
    coefficients = medium.fluid.ideal_gas_coefficients(medium.z)
    low, high = (ideal_gas_state(coefficients, state.T)[0] for state in (colder, hotter))
    return vapour * medium.flow * (high - low)


def share_of(part: Number, duty: Number) -> Number:
    """part / duty, which stays finite in an idle unit."""
    return part * duty / (duty * duty + 100.0)


def against_water(curve: Sequence[tuple[Number, SideState]], coldest: float) -> list[ExchangerNode]:
    """The nodes of a water cooler. `curve` pairs the duty from the cold end with the process state.

    The water warms less where the process stream is barely warmer than the water is.
    """
    (_, outlet), (duty, inlet) = curve[0], curve[-1]
    supply = smooth_min(outlet.T, coldest, 0.1) - WATER_APPROACH
    rise = smooth_min((inlet.T - supply) / 2, WATER_RISE, 0.1)
    return [
        ExchangerNode(q, state, SideState(supply + rise * share_of(q, duty))) for q, state in curve
    ]


def against_refrigerant(curve: Sequence[tuple[Number, SideState]]) -> list[ExchangerNode]:
    """The nodes of a chiller. The refrigerant boils `WATER_APPROACH` below the process outlet."""
    return [
        ExchangerNode(q, state, SideState(curve[0][1].T - WATER_APPROACH)) for q, state in curve
    ]


def against_steam(
    curve: Sequence[tuple[Number, SideState]], approach: float
) -> list[ExchangerNode]:
    """The nodes of a heater. Its utility is isothermal, at the outlet plus the approach."""
    source = SideState(curve[-1][1].T + max(approach, WATER_APPROACH))
    return [ExchangerNode(q, source, state) for q, state in curve]
