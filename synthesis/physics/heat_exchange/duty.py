"""A stream that must be heated or cooled, as a curve of temperature against heat."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

_USUAL_FILM = 1e3  # W/(m2 K)


@dataclass(frozen=True)
class Duty:
    """A piecewise-linear T-Q curve. It is flat where a phase changes at one temperature."""

    name: str
    hot: bool  # whether it gives heat
    heat: tuple[float, ...]  # W, from its inlet
    temperature: tuple[float, ...]
    resistance: tuple[float, ...]  # the film resistance of each segment, m2 K/W

    @classmethod
    def of(
        cls,
        name: str,
        hot: bool,
        heat: Sequence[float],
        temperature: Sequence[float],
        resistance: Sequence[float] = (),
    ) -> "Duty":
        """Build a monotonic curve.

        Where a pressure drop reverses the temperature, the value less useful for recovery is kept.
        """
        steady = accumulate(temperature, min if hot else max)
        films = resistance or [1 / _USUAL_FILM] * (len(heat) - 1)
        return cls(name, hot, tuple(map(float, heat)), tuple(map(float, steady)), tuple(films))

    @classmethod
    def linear(cls, name: str, inlet: float, outlet: float, capacity: float) -> "Duty":
        """A stream of constant heat-capacity flow rate [W/K]."""
        return cls.of(name, inlet > outlet, (0.0, capacity * abs(outlet - inlet)), (inlet, outlet))

    @property
    def total(self) -> float:
        return self.heat[-1]

    def at(self, heat: float) -> float:
        """The temperature after this much heat."""
        return float(np.interp(heat, self.heat, self.temperature))

    def mean_resistance(self, start: float, end: float) -> float:
        parts = np.diff(np.clip(self.heat, min(start, end), max(start, end)))
        return float(parts @ self.resistance / parts.sum()) if parts.any() else self.resistance[-1]

    def above(self, T: float, inclusive: bool = False) -> float:
        """The heat that passes above a temperature; `inclusive` adds what passes at it."""
        low, high, heat = self._segments
        sloped = np.clip((high - T) / np.maximum(high - low, 1e-100), 0.0, 1.0)
        return float(heat @ np.where(low == high, low >= T if inclusive else low > T, sloped))

    @cached_property
    def _segments(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        low, high = np.sort([self.temperature[:-1], self.temperature[1:]], axis=0)
        return low, high, np.diff(self.heat)

    def until(self, heat: float) -> "Duty":
        """The first `heat` W of the curve."""
        heat = min(heat, self.total)
        count = max(sum(q < heat for q in self.heat), 1)
        ends = (*self.heat[:count], heat), (*self.temperature[:count], self.at(heat))
        return Duty(self.name, self.hot, *ends, self.resistance[:count])

    def shifted(self, rise: float) -> "Duty":
        return replace(self, temperature=tuple(T + rise for T in self.temperature))

    def curve_error(self) -> float:
        """About how far [K] the segments stray from a smooth curve through their points."""
        widths = np.diff(self.heat)
        bends = np.abs(np.diff(np.diff(self.temperature) / widths))
        return float((bends * np.maximum(widths[1:], widths[:-1])).max(initial=0.0) / 8)

    def simplified(self, tolerance: float) -> "Duty":
        """A curve with nearly the fewest points that stay within `tolerance` [K] of this one."""
        kept = [0, len(self.heat) - 1]
        while True:
            heat, temperature = ([side[i] for i in kept] for side in (self.heat, self.temperature))
            errors = np.abs(np.interp(self.heat, heat, temperature) - self.temperature)
            errors[kept] = 0.0
            if errors.max() <= tolerance:
                films = [self.mean_resistance(*ends) for ends in pairwise(heat)]
                return Duty.of(self.name, self.hot, heat, temperature, films)
            kept = sorted([*kept, int(errors.argmax())])
