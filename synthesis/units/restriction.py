"""Units that only lose pressure."""

from collections.abc import Sequence
from dataclasses import dataclass

from impact_factors.case import PressureDrop
from synthesis.physics.properties.phases import Phases
from synthesis.physics.properties.solids import DRY_ICE, HYDRATE, ICE
from synthesis.units.base import (
    PressureStep,
    UnitModel,
    after_drop,
    allow_condensate,
    forbid_solids,
)
from synthesis.units.context import EquationContext, Plant
from synthesis.units.stream import ComponentSet, Stream


@dataclass(frozen=True)
class Valve(UnitModel):
    avoid_solids: bool = False  # ice, hydrate and dry ice

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        return [allow_condensate(plant, inlets[0])]

    def pressure_step(self, pressure: float) -> PressureStep:
        return PressureStep(0.0, 1.0, high=0.0)

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """Throttle, with `ln_pressure_ratio` as the degree of freedom.

        isenthalpic:  h_out = h_in
        """
        (inlet,) = inlets
        fall = context.unknown(
            "ln_pressure_ratio", lambda: max(inlet.ln_P - context.planned_ln_P(), 1e-3), 0.0, 10.0
        )
        outlet = context.state(
            inlet.at(inlet.ln_P - fall), "any", enthalpy=inlet.h, equation="isenthalpic"
        )
        if self.avoid_solids:
            forbid_solids(context, outlet, (ICE, HYDRATE, DRY_ICE))
        return [outlet]


@dataclass(frozen=True)
class Filter(UnitModel):
    """Dust removal. The dust itself is not a component."""

    pressure_drop: PressureDrop

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """Throttle by the stated pressure drop.

        isenthalpic:  h_out = h_in
        """
        (inlet,) = inlets
        phases: Phases = "any" if inlet.wet else "vapour"
        return [
            context.state(
                after_drop(inlet, self.pressure_drop),
                phases,
                enthalpy=inlet.h,
                equation="isenthalpic",
            )
        ]
