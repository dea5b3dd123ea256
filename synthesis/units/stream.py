"""A stream as a unit model sees it. Its fields are floats or Pyomo expressions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from synthesis.physics.properties.algebra import Number, exp
from synthesis.physics.properties.fluid import Fluid

LN_TRACE = -36.0  # ln z of a component that only other layouts bring to a stream


class ComponentSet(NamedTuple):
    """The components and phases that a stream may have in any layout, from the graph alone."""

    labels: frozenset[str] = frozenset()
    wet: bool = False  # whether it may hold liquid
    steam: bool = False  # water on the steam tables

    def __or__(self, other: "ComponentSet") -> "ComponentSet":
        return ComponentSet(
            self.labels | other.labels, self.wet or other.wet, self.steam or other.steam
        )


@dataclass(frozen=True, slots=True)
class Stream:
    """Molar and SI. Logarithms keep flows and fractions positive, and traces well scaled."""

    fluid: Fluid
    ln_flow: Number
    ln_z: list[Number]
    ln_P: Number
    ln_T: Number = 0.0
    h: Number = 0.0
    s: Number = 0.0
    wetness: Number = -1.0  # the liquid fraction, continued below 0 when dry and above 1
    wet: bool = False
    steam: bool = False
    origin: str = ""  # its feed, if nothing has been split off on the way
    ln_fugacities: Sequence[Number] = ()  # for limits on solids; in the symbolic context only
    oiliness: Number = -1.0  # likewise: `wetness` of the oil alone, with two liquids

    @property
    def flow(self) -> Number:
        return exp(self.ln_flow)

    @property
    def z(self) -> list[Number]:
        return [exp(ln_z) for ln_z in self.ln_z]

    @property
    def T(self) -> Number:
        return exp(self.ln_T)

    @property
    def P(self) -> Number:
        return exp(self.ln_P)

    @property
    def condensable(self) -> bool:
        return self.fluid.can_condense

    def ln_fraction(self, label: str) -> Number:
        labels = self.fluid.labels
        return self.ln_z[labels.index(label)] if label in labels else LN_TRACE

    def at(self, ln_P: Number) -> "Stream":
        """The same flow and composition at another pressure, for `context.state` to flash."""
        return replace(self, ln_P=ln_P)

    def over(self, fluid: Fluid) -> "Stream":
        """The same stream, listed over more components."""
        if fluid.labels == self.fluid.labels:
            return self
        return replace(self, fluid=fluid, ln_z=[self.ln_fraction(label) for label in fluid.labels])
