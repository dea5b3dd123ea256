"""What every unit model has."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from impact_factors.case import CELSIUS, PressureDrop
from synthesis.properties.algebra import Number, log
from synthesis.units.sheet import DRY_MARGIN, Limit, Plant, Sheet
from synthesis.units.stream import Contents, Stream, can_condense


class PressureStep(NamedTuple):
    """The change of ln P that a start would like across a unit, and how firmly."""

    preferred: float = 0.0
    weight: float = 1e3
    low: float = -math.inf
    high: float = math.inf


class UnitModel(ABC):
    """Subclasses are frozen dataclasses whose fields are the unit's settings."""

    sets_temperature: ClassVar[bool] = False  # a limit downstream says nothing about its inlet

    @abstractmethod
    def calculate(self, sheet: Sheet, *inlets: Stream) -> Sequence[Stream]:
        """The outlets, in the order of the ports."""

    def contents(self, plant: Plant, *inlets: Contents) -> Sequence[Contents]:
        """What the outlets may hold."""
        return inlets

    def pressure_step(self, pressure: float) -> PressureStep:
        drop = getattr(self, "pressure_drop", PressureDrop())
        return PressureStep(math.log(max(drop.after(pressure) / pressure, 0.2)))


def after_drop(stream: Stream, drop: PressureDrop) -> Stream:
    if drop.absolute:
        return stream.at(log(stream.P - drop.absolute))
    return stream.at(stream.ln_P + math.log(1 - drop.fraction) if drop.fraction else stream.ln_P)


def cooled(plant: Plant, contents: Contents) -> Contents:
    """Contents after a unit in which liquid may form."""
    return contents._replace(wet=can_condense(plant.fluid.subset(contents.labels)))


def require_dry(sheet: Sheet, stream: Stream, where: str, margin: float = DRY_MARGIN) -> None:
    if stream.wet:
        limit = Limit(f"no liquid at the {where}", unit="mol % liquid")
        sheet.limit(stream.wetness + margin, limit)


def stay_dry(sheet: Sheet, stream: Stream) -> None:
    """For a state that was calculated as "dry"."""
    if stream.condensable:
        limit = Limit("stays above the dew point", unit="mol % liquid")
        sheet.limit(stream.wetness + DRY_MARGIN, limit)


def cap_temperature(sheet: Sheet, T: Number, highest: float | None, where: str, key: str) -> None:
    if highest is not None:
        sheet.limit((T - highest) / 100, Limit(f"{where} at most {celsius(highest)}", key))


def celsius(T: float) -> str:
    return f"{round(T - CELSIUS, 1):g} °C"
