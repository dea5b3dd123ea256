"""Heat integration as a result stores it. Field names are keys of `result.json`."""

from collections.abc import Container
from dataclasses import dataclass


@dataclass(frozen=True)
class HeatStream:
    """The duty of one heater, cooler or cooled reactor, traced from its inlet."""

    hot: bool  # whether it gives heat
    heat_kW: list[float]
    temperature_K: list[float]
    utility_kW: float  # what the network leaves to imported heat or to cooling water


@dataclass(frozen=True)
class HeatMatch:
    """An exchanger of the network. Those of one stream in one stage are in parallel."""

    stage: int  # from the hot end
    hot: str  # the tag of a unit
    cold: str
    duty_kW: float
    hot_K: tuple[float, float]  # in and out
    cold_K: tuple[float, float]
    approach_K: float  # the closest, anywhere inside
    area_m2: float


@dataclass(frozen=True)
class HeatNetwork:
    """The exchanger network on which the design's figures are based.

    Fields named `target` are pinch targets; the others are what this network achieves.
    """

    streams: dict[str, HeatStream]  # by the tag of the unit
    matches: dict[str, HeatMatch]  # by tag, such as "E1"
    approach_K: float
    target_heating_kW: float  # the minimum for any network
    target_cooling_kW: float
    heating_kW: float
    cooling_kW: float
    objective_without: float  # at the same conditions, with every duty on utilities
    target_objective: float | None = None  # the search's objective, if it used the targets
    pinch_K: float | None = None  # midway between its hot and cold side

    def flaws(self, units: Container[str]) -> list[str]:
        """Inconsistencies, as in an edited file, that would keep it from being drawn."""
        found = [
            f"The network's stream {tag} is no unit's curve."
            for tag, stream in self.streams.items()
            if tag not in units or not 2 <= len(stream.heat_kW) == len(stream.temperature_K)
        ]
        return found + [
            f"{tag} joins a stream that the network does not list."
            for tag, match in self.matches.items()
            if not {match.hot, match.cold} <= set(self.streams)
        ]
