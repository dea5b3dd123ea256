"""The result of a flash, and the steps that the flash algorithms share.

Every phase is always described, and a slack says how far an absent one is from appearing. An absent
liquid is compressed until it is in equilibrium, and an absent vapour is taken at a lower pressure.
The model (`synthesis.model.states`) has the same unknowns, so a flash initialises it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul
from typing import Literal, NamedTuple

from impact_factors.case import HIGHEST_TEMPERATURE, LOWEST_TEMPERATURE
from synthesis.physics.properties.fluid import Fluid

# "vapour" assumes no liquid, and "liquid" no vapour. "dry" is a vapour that also knows how far it
# is from its dew point, and may be past it. "any" finds the phases.
Phases = Literal["vapour", "liquid", "dry", "any"]
Given = Literal["temperature", "enthalpy", "entropy", "dew"]

LEAST_SLACK, MOST_SLACK = -10.0, 200.0


class Liquid(NamedTuple):
    share: float  # of the stream, by mole
    slack: float
    x: list[float]
    packing: float
    ln_k: list[float]  # empty where one phase was assumed


@dataclass(frozen=True)
class Flash:
    temperature: float
    enthalpy: float
    entropy: float
    vapour: list[float]  # mole fractions
    vapour_slack: float
    vapour_packing: float
    liquids: tuple[Liquid, ...]  # as in `Fluid.liquids`
    converged: bool

    @property
    def liquid_fraction(self) -> float:
        return 1.0 if self.vapour_slack > 0 else sum(liquid.share for liquid in self.liquids)

    @property
    def liquid_slack(self) -> float:
        return min(liquid.slack for liquid in self.liquids)

    @property
    def liquid(self) -> list[float]:
        """The mole fractions of all the liquid together, or of the one that would form first."""
        present = [liquid for liquid in self.liquids if liquid.share > 0]
        if len(present) < 2:
            return min(self.liquids, key=lambda liquid: liquid.slack).x
        oil, water = present
        both = zip(oil.x, water.x, strict=True)
        return normalised([oil.share * a + water.share * b for a, b in both])

    @property
    def wetness(self) -> float:
        """The liquid fraction, extended below 0 for a dry gas and above 1 when subcooled."""
        return self.liquid_fraction - self.liquid_slack + self.vapour_slack


def logarithms(x: Sequence[float]) -> list[float]:
    return [math.log(max(x_i, 1e-200)) for x_i in x]


def normalised(x: Sequence[float]) -> list[float]:
    total = sum(x)
    return [x_i / total for x_i in x]


def shift_ln_k(fluid: Fluid, ln_k: Sequence[float], old: float, new: float) -> list[float]:
    """K values at another temperature, by Wilson's slopes."""
    change = 1 / old - 1 / new
    return [k + slope * change for k, slope in zip(ln_k, fluid.slopes, strict=True)]


def step_temperature(T: float, rise: float) -> float:
    """T + rise, with the step limited and the result within the property model's range."""
    return min(max(T + rise, 0.6 * T, LOWEST_TEMPERATURE), 1.8 * T, HIGHEST_TEMPERATURE)


def slack_of(incipient: Sequence[float], weights: Sequence[float]) -> float:
    """The slack of an absent liquid, by Newton on the convex ln(sum of x_i exp(w_i slack)) = 0."""
    slack = 0.0
    for _ in range(40):
        total = slope = 0.0
        for x, w in zip(incipient, weights, strict=True):
            term = x * math.exp(w * slack)
            total += term
            slope += w * term
        step = math.log(total) * total / (slope + 1e-300)
        slack = min(max(slack - step, -MOST_SLACK), MOST_SLACK)
        if abs(step) < 1e-6:
            break
    return slack


def relaxation_factor(
    old: float, steps: Sequence[float], last: Sequence[float], iteration: int
) -> float:
    """The relaxation factor of successive substitution that cancels its dominant error mode.

    Steps oscillate where two components attract each other, and creep near a critical point.
    """
    ratio = sum(map(mul, steps, last)) / (sum(map(mul, last, last)) + 1e-300)
    return min(max(old / max(1 - ratio, 0.5), 0.05), 1.0 if iteration < 15 else 4.0)
