"""The temperature profiles of a counter-current exchanger, with exact dew and bubble points."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple

from synthesis.checking.evaluation.stream_table import FlashedStream
from synthesis.physics.properties.mixture import ThermalState

_INTERVALS = 12
_RESOLUTION = 2e-5  # of a dew or bubble point, as a share of the duty


class ProfilePoint(NamedTuple):
    share: float  # of the duty, from the cold end
    hot: ThermalState
    cold: ThermalState

    @property
    def approach(self) -> float:
        return self.hot.temperature - self.cold.temperature


def trace(
    hot_in: FlashedStream, hot_out: FlashedStream, cold_in: FlashedStream, cold_out: FlashedStream
) -> list[ProfilePoint]:
    """Each side loses its pressure in step with the duty."""
    return _trace(hot_in, hot_out, cold_in, cold_out)


@lru_cache(maxsize=16)  # a design's plots and its audit ask for the same curves
def _trace(
    hot_in: FlashedStream, hot_out: FlashedStream, cold_in: FlashedStream, cold_out: FlashedStream
) -> list[ProfilePoint]:

    def point(share: float, near: ProfilePoint) -> ProfilePoint:
        hot, cold = (
            start.mixture.at(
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

    points = [ProfilePoint(0.0, hot_out.exact, cold_in.exact)]
    for step in range(1, _INTERVALS):
        points.append(point(step / _INTERVALS, points[-1]))
    points.append(ProfilePoint(1.0, hot_in.exact, cold_out.exact))

    for colder, hotter in list(pairwise(points)):
        for side, edge in product(("hot", "cold"), (0.0, 1.0)):
            if getattr(colder, side).wetness > edge >= getattr(hotter, side).wetness:
                points.append(_phase_boundary(point, colder, hotter, side, edge))
    for _ in range(3):
        points.sort(key=lambda s: s.share)
        closest = min(range(len(points)), key=lambda i: points[i].approach)
        around = points[max(closest - 1, 0) : closest + 2]
        points += [point((a.share + b.share) / 2, a) for a, b in pairwise(around)]
    return sorted(points, key=lambda s: s.share)


def _phase_boundary(
    point: Callable[[float, ProfilePoint], ProfilePoint],
    wetter: ProfilePoint,
    drier: ProfilePoint,
    side: str,
    edge: float,
) -> ProfilePoint:
    """The point just on the dry side of where the wetness passes `edge`.

    The wetness has a kink there, so each estimate extends the last two points on the dry side.
    """
    before: ProfilePoint | None = None
    while drier.share - wetter.share > _RESOLUTION:
        share = (wetter.share + drier.share) / 2
        now = getattr(drier, side).wetness
        if before and (rise := now - getattr(before, side).wetness) > 0:
            root = drier.share - (edge - now) * (before.share - drier.share) / rise
            root = min(root + _RESOLUTION / 4, drier.share - 0.9 * _RESOLUTION)
            share = root if root > wetter.share else share
        middle = point(share, wetter)
        if getattr(middle, side).wetness > edge:
            wetter, before = middle, None
        else:
            drier, before = middle, drier
    return drier
