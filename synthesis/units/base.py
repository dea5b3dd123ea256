"""The base class of the unit models, and the limits that several of them share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import ClassVar, NamedTuple

from impact_factors.case import PressureDrop, Range
from impact_factors.errors import Mistake
from impact_factors.quantities import celsius
from synthesis.physics.properties.algebra import Number, R, log, smooth_max
from synthesis.physics.properties.flash import dew_point
from synthesis.physics.properties.solids import solids
from synthesis.units.context import DRY_MARGIN, EquationContext, Limit, Plant
from synthesis.units.stream import ComponentSet, Stream

NO_GAS = Limit("no gas at the inlet", unit="mol % gas", on_inlet=True)


class PressureStep(NamedTuple):
    """A unit's preferred change of ln P in initialisation, with its weight and bounds."""

    preferred: float = 0.0
    weight: float = 1e3
    low: float = -math.inf
    high: float = math.inf


class UnitModel(ABC):
    """Subclasses are frozen dataclasses whose fields are the unit's settings."""

    # Temperature limits downstream do not apply to its inlet.
    sets_temperature: ClassVar[bool] = False

    @abstractmethod
    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """The outlets, in the order of the ports."""

    def mistakes(self) -> Iterator[Mistake]:
        """Input errors in combinations of settings, each under its own key."""
        return iter(())

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        """The components and phases that each outlet may have."""
        return inlets

    @property
    def reacts(self) -> bool:
        """Whether it has reactions, so that elements are conserved and components are not."""
        return hasattr(self, "reactions")

    def consumes(self, labels: frozenset[str]) -> frozenset[str]:
        """Those of these components that it may use up."""
        return self._reacting(labels, -1)

    def makes(self, labels: frozenset[str]) -> frozenset[str]:
        return self._reacting(labels, 1)

    def _reacting(self, labels: frozenset[str], sign: int) -> frozenset[str]:
        reactions = getattr(self, "reactions", ())
        if not reactions:
            return labels if self.reacts and sign < 0 else frozenset()
        return labels.intersection(
            label
            for reaction in reactions
            for label, nu in reaction.stoichiometry.items()
            if nu * sign > 0 or reaction.conversion is None
        )

    def pressure_steps(
        self, plant: Plant, inlets: Sequence[ComponentSet], outlets: int, pressure: float
    ) -> list[tuple[int | None, int, PressureStep]]:
        """(inlet, outlet, step) for initialisation. With no inlet, step is the outlet's ln P."""
        if not inlets:
            return [(None, 0, PressureStep(math.log(self.pressure), 1e5))]  # type: ignore[attr-defined]
        step = self.pressure_step(pressure)
        pairs = product(range(len(inlets)), range(outlets))
        return [(a, b, step) for a, b in pairs if a == b or len(inlets) != outlets]

    def initial_inlet_range(self, inlet: Range, outlet: Range, level: float) -> Range:
        """The range of the initial inlet temperature, given the limits at inlet and outlet."""
        return inlet

    def pressure_step(self, pressure: float) -> PressureStep:
        return step_of(getattr(self, "pressure_drop", PressureDrop()), pressure)


def step_of(drop: PressureDrop, pressure: float) -> PressureStep:
    return PressureStep(math.log(max(drop.after(pressure) / pressure, 0.2)))


def after_drop(stream: Stream, drop: PressureDrop) -> Stream:
    """The stream at the outlet pressure, not yet flashed."""
    if drop.absolute:
        return stream.at(log(stream.P - drop.absolute))
    if isinstance(drop.fraction, float) and not drop.fraction:  # off-design, a variable
        return stream.at(stream.ln_P)
    return stream.at(stream.ln_P + log(1.0 - drop.fraction))


def allow_condensate(plant: Plant, components: ComponentSet) -> ComponentSet:
    """The same components, marked as wet if any of them can condense."""
    return components._replace(wet=plant.fluid.subset(components.labels).can_condense)


def require_dry(context: EquationContext, inlet: Stream, margin: float = DRY_MARGIN / 2) -> Stream:
    """The inlet of a unit for gas. Any liquid violates a limit, and is treated as evaporated.

    This changes nothing in a feasible layout. It keeps an infeasible one within the range of its
    equations, so that it converges and reports the violated limit.
    """
    if not inlet.wet:
        return inlet
    limit = Limit("no liquid at the inlet", unit="mol % liquid", size=10.0, on_inlet=True)
    context.limit(10 * (inlet.wetness + margin), limit)
    if inlet.steam:
        return inlet
    liquid = 1.2 - smooth_max(1.2 - smooth_max(inlet.wetness, 0.0, 2e-5), 0.0, 1e-4)
    latent = R * max(inlet.fluid.slopes) * liquid
    return replace(inlet, h=inlet.h + latent, s=inlet.s + latent / inlet.T, wet=False)


def stay_dry(context: EquationContext, stream: Stream) -> None:
    """Keep a state that was calculated as "dry" above its dew point."""
    if stream.condensable:
        limit = Limit("stays above the dew point", unit="mol % liquid")
        context.limit(stream.wetness + DRY_MARGIN, limit)


def forbid_solids(context: EquationContext, stream: Stream, only: Collection[str] = ()) -> None:
    """Keep solids, or those in `only`, from forming in a state from `context.state`."""
    if not stream.ln_fugacities:
        return
    for solid in solids(
        stream.fluid, stream.z, stream.T, stream.P, stream.ln_fugacities, stream.wet
    ):
        if not only or solid.name in only:
            limit = Limit(f"no {solid.name} at the outlet", "equipment.avoid_solids")
            context.limit(solid.subcooling / 100, limit)


def dew_point_of(stream: Stream) -> float:
    """The dew point [K], for initial guesses. Zero if there is none."""
    return (stream.condensable and dew_point(stream.fluid, stream.z, stream.P)) or 0.0


def cap_temperature(
    context: EquationContext, T: Number, highest: float | None, where: str, key: str
) -> None:
    if highest is not None:
        context.limit((T - highest) / 100, Limit(f"{where} at most {celsius(highest, 1)}", key))
