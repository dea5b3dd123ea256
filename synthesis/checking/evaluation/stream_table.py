"""A design's streams, flashed again without smoothing, and the record of an audit violation."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from superstructures.superstructure import Superstructure
from synthesis.physics.properties.mixture import Mixture, ThermalState
from synthesis.results.result import Design, StreamResult, UnitResult
from synthesis.units import model_of
from synthesis.units.base import UnitModel
from synthesis.units.context import Plant
from synthesis.units.reports import ReportKey

KELVIN_TOLERANCE = 0.02
LIQUID_TOLERANCE = 1e-4

Claims = Mapping[ReportKey, float]  # what the model reports, by unit and name, in SI


@dataclass(frozen=True)
class Pinch:
    """Where an exchanger violates its minimum approach most."""

    shortfall: float  # K
    duty_share: float  # from the cold end
    dry_share: float | None  # of the hot side's fall in temperature while dry; None if it is wet


@dataclass(frozen=True)
class Violation:
    """A finding of the audit. One that is not `fatal` is a warning."""

    check: str
    unit: str  # its name in the superstructure
    message: str
    fatal: bool = True
    pinch: Pinch | None = None
    remedy: str = ""  # for the user, where no layout passes


@dataclass(frozen=True, eq=False)
class FlashedStream:
    """A stream as the table states it, with an exact flash at its pressure and enthalpy. SI."""

    number: str
    stated: StreamResult
    mixture: Mixture
    exact: ThermalState

    def _identity(self) -> tuple[object, ...]:
        return self.mixture.fluid, self.mixture.tables, tuple(self.mixture.z), self.P, self.h

    def __hash__(self) -> int:
        return hash(self._identity())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FlashedStream) and self._identity() == other._identity()

    @property
    def T(self) -> float:
        return self.stated.temperature_K

    @property
    def P(self) -> float:
        return self.stated.pressure_bar * 1e5

    @property
    def h(self) -> float:
        return self.stated.enthalpy_kJ_kmol

    @property
    def flow(self) -> float:
        return self.mixture.flow

    def flow_of(self, label: str) -> float:
        return 1e3 * self.stated.flows_kmol_s.get(label, 0.0)


def flash_stream(number: str, stream: StreamResult, plant: Plant) -> FlashedStream:
    flows = {label: 1e3 * flow for label, flow in stream.flows_kmol_s.items()}
    mixture = Mixture.of(plant.fluid, flows, plant.tables if stream.properties else None)
    P, h = stream.pressure_bar * 1e5, stream.enthalpy_kJ_kmol
    return FlashedStream(
        number, stream, mixture, mixture.at(P, "enthalpy", h, stream.temperature_K)
    )


@dataclass(frozen=True)
class StreamTable:
    design: Design
    superstructure: Superstructure
    plant: Plant

    @cached_property
    def streams(self) -> dict[str, FlashedStream]:
        return {n: flash_stream(n, stream, self.plant) for n, stream in self.design.streams.items()}

    def ends(self, unit: UnitResult) -> tuple[list[FlashedStream], list[FlashedStream]]:
        return [self.streams[n] for n in unit.inlets], [self.streams[n] for n in unit.outlets]

    def settings(self, unit: UnitResult) -> dict[str, Any]:
        return dict(self.superstructure.graph.nodes[unit.name]["unit"].settings)

    def model(self, unit: UnitResult) -> UnitModel:
        """The unit's model, to read its traits. The audit never uses its equations."""
        return model_of(self.superstructure.graph.nodes[unit.name]["unit"])
