"""Both temperatures along a counter-current exchanger, with its corners found exactly."""

from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple

from synthesis.checking.evaluation.stream_table import Checked
from synthesis.physics.properties.mixture import ThermalState

_INTERVALS = 12


class ProfilePoint(NamedTuple):
    share: float  # of the duty, from the cold end
    hot: ThermalState
    cold: ThermalState

    @property
    def approach(self) -> float:
        return self.hot.temperature - self.cold.temperature


def trace(
    hot_in: Checked, hot_out: Checked, cold_in: Checked, cold_out: Checked
) -> list[ProfilePoint]:
    """Each side loses its pressure in step with the duty."""
    return _trace(hot_in, hot_out, cold_in, cold_out)


@lru_cache(maxsize=16)  # a design's plots and its audit ask for the same curves
def _trace(
    hot_in: Checked, hot_out: Checked, cold_in: Checked, cold_out: Checked
) -> list[ProfilePoint]:

    def station(share: float, near: ProfilePoint) -> ProfilePoint:
        hot, cold = (
            start.matter.at(
                start.P + share * (end.P - start.P),
                "enthalpy",
                start.h + share * (end.h - start.h),
                estimate.temperature,
            )
            for start, end, estimate in (
                (hot_out, hot_in, near.hot),
                (cold_in, cold_out, near.cold),
            )
        )
        return ProfilePoint(share, hot, cold)

    stations = [ProfilePoint(0.0, hot_out.exact, cold_in.exact)]
    for step in range(1, _INTERVALS):
        stations.append(station(step / _INTERVALS, stations[-1]))
    stations.append(ProfilePoint(1.0, hot_in.exact, cold_out.exact))

    for colder, hotter in list(pairwise(stations)):
        for side, edge in product(("hot", "cold"), (0.0, 1.0)):
            low, high = colder, hotter
            if getattr(low, side).wetness > edge >= getattr(high, side).wetness:
                while high.share - low.share > 2e-5:
                    middle = station((low.share + high.share) / 2, low)
                    wetter = getattr(middle, side).wetness > edge
                    low, high = (middle, high) if wetter else (low, middle)
                stations.append(high)
    for _ in range(3):
        stations.sort(key=lambda s: s.share)
        closest = min(range(len(stations)), key=lambda i: stations[i].approach)
        around = stations[max(closest - 1, 0) : closest + 2]
        stations += [station((a.share + b.share) / 2, a) for a, b in pairwise(around)]
    return sorted(stations, key=lambda s: s.share)
