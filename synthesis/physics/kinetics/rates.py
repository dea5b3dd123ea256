"""Reaction rates in a gas, from the case's formulas or any object that implements `Rates`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple, Protocol

from impact_factors.case import Kinetics, Reaction
from impact_factors.chemistry.kinetics.arithmetic import evaluate
from impact_factors.chemistry.kinetics.formulas import Formulas, read_rates
from impact_factors.chemistry.kinetics.units import RATE_BY_VOLUME
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.physics.properties.fluid import Fluid, Phase

_PLAINLY_POSITIVE = 1e-4
_ABSENT = 1e-12  # the mole fraction of a component that cannot reach the bed


class Gas(NamedTuple):
    """The gas at one place in a bed, in floats or in Pyomo expressions. SI."""

    fluid: Fluid
    T: Number
    P: Number
    y: list[Number]  # all above zero
    signed: list[Number]  # the same, but below zero where a coarse mesh overshoots
    volume: Number  # molar
    phase: Phase

    def measure(self, name: str, label: str = "", signed: bool = False) -> Number:
        """The value of T or P, or of p, f, y or c of a component."""
        if not label:
            return self.T if name == "T" else self.P
        labels = self.fluid.labels
        y = (self.signed if signed else self.y)[labels.index(label)] if label in labels else _ABSENT
        if name == "f" and label in labels:
            return y * exp(self.phase.ln_fugacities[labels.index(label)])
        return y if name == "y" else y / self.volume if name == "c" else y * self.P


class Rates(Protocol):
    """A rate for each of a reactor's reactions, which stay balanced as they are written.

    A product slate that changes along the bed is one reaction for each product or lump.
    Calculate with `synthesis.physics.properties.algebra`, and never branch on a number.
    """

    def at(self, gas: Gas) -> Sequence[Number]:
        """The rate of each reaction as written, in mol/s per kg of fresh catalyst."""


@dataclass(frozen=True)
class FormulaRates:
    formulas: Formulas
    divisors: tuple[float, ...]  # the bed's density where a formula is per volume, else 1

    def at(self, gas: Gas) -> Sequence[Number]:
        steps = self.formulas.steps
        values = evaluate(steps, gas.measure, exp, log)
        if not all(isinstance(y, float) and y > _PLAINLY_POSITIVE for y in gas.signed):
            # With signed fractions a rate reverses after an overshoot, and stays differentiable.
            values = evaluate(steps, partial(gas.measure, signed=True), exp, log, values)
        return [values[s] / d for s, d in zip(self.formulas.results, self.divisors, strict=True)]


def rates_of(reactions: Sequence[Reaction], kinetics: Kinetics | Rates, density: float) -> Rates:
    """The rates of a reactor. `density` is the bed's, to convert rates given per volume."""
    if not isinstance(kinetics, Kinetics):
        return kinetics
    texts = tuple(reaction.rate or "" for reaction in reactions)
    return _from_formulas(texts, tuple(kinetics.define.items()), density)


@lru_cache(maxsize=64)
def _from_formulas(
    texts: tuple[str, ...], definitions: tuple[tuple[str, str], ...], density: float
) -> Rates:
    keyed = {f"reactor.reactions.{index}.rate": text for index, text in enumerate(texts)}
    read = read_rates(keyed, dict(definitions))
    divisors = [density if d.matches(RATE_BY_VOLUME) else 1.0 for d in read.dimensions]
    return FormulaRates(read, tuple(divisors))
