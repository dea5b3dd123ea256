"""The base of models that add to the model of a unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from impact_factors.case import Range
from superstructures.superstructure import Unit
from synthesis.units.base import PressureStep, UnitModel
from synthesis.units.context import EquationContext, Plant
from synthesis.units.stream import ComponentSet, Stream


@dataclass(eq=False)
class Wrapper(UnitModel):
    """It has the traits and the settings of `model`."""

    unit: Unit
    model: Any

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__dict__.get("model"), name)

    @property
    def sets_temperature(self) -> bool:  # type: ignore[override]
        return bool(self.model.sets_temperature)

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        return self.model.outlet_components(plant, *inlets)

    def pressure_steps(self, *arguments: Any) -> list[tuple[int | None, int, PressureStep]]:
        return self.model.pressure_steps(*arguments)

    def initial_inlet_range(self, inlet: Range, outlet: Range, level: float) -> Range:
        return self.model.initial_inlet_range(inlet, outlet, level)


def isenthalpic_state(context: EquationContext, stream: Stream) -> Stream:
    """The state of a stream at its own enthalpy and its new pressure."""
    return context.state(stream, "any" if stream.wet else "vapour", enthalpy=stream.h)
