"""Orthogonal collocation on finite elements along a bed, with three Radau points in each.

The last point is the element's end, which damps modes too fast to resolve: a bed that reaches
equilibrium early stays there. The order is five at the ends of the elements.

The mesh moves with the solution. Each element spans a fixed share of a progress coordinate that
adds catalyst passed and reaction done, so a reaction front stays resolved wherever it moves.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from synthesis.physics.kinetics.integration import BedTrajectory
from synthesis.physics.properties.algebra import Number

USUAL_ELEMENTS = 6
_SLIGHT_EXTENT = 1e-3  # per mole of gas; with less reaction, elements follow the catalyst alone
POINTS = ((4 - math.sqrt(6)) / 10, (4 + math.sqrt(6)) / 10, 1.0)

# Row j gives the slope at point j from the values at the element's start and at its points.
_NODES, _POWERS = np.array([0.0, *POINTS])[:, None], np.arange(len(POINTS) + 1)
SLOPES: list[list[float]] = (
    (_POWERS * _NODES[1:] ** (_POWERS - 1.0)) @ np.linalg.inv(_NODES**_POWERS)
).tolist()


def usual_spans(elements: int, cooled: bool) -> list[float]:
    """Each element's share of the progress, with a mean of one.

    A cooled bed has its hot spot near the inlet. An adiabatic profile bends where it reaches
    equilibrium, which is near the outlet if catalyst costs money.
    """
    edges = np.linspace(0, 1, elements + 1)
    edges = edges**1.6 if cooled else 1 - (1 - edges) ** 1.4
    return (elements * np.diff(edges)).tolist()


def span_settings(spans: Sequence[float]) -> dict[str, float]:
    return {f"span_{index}": span for index, span in enumerate(spans, 1)}


def progress(share: Number, extents: Sequence[Number], whole: Sequence[Number]) -> Number:
    """The progress coordinate: the fraction of catalyst passed, plus that of the reaction done.

    `whole` holds the extents at the bed's outlet.
    """
    done = sum(x * end for x, end in zip(extents, whole, strict=True))
    return share + done / (sum(end * end for end in whole) + _SLIGHT_EXTENT**2)


def edges_of(profile: BedTrajectory, spans: Sequence[float]) -> list[float]:
    """The boundaries of the elements, as fractions of the catalyst from 0 to 1."""
    along = np.cumsum(spans[:-1]) / sum(spans)
    return [0.0, *np.interp(along, _progress(profile), profile.shares).tolist(), 1.0]


def points_of(edges: Sequence[float]) -> list[float]:
    return [(1 - point) * start + point * end for start, end in pairwise(edges) for point in POINTS]


def fitted_spans(profile: BedTrajectory, elements: int, peak: float | None = None) -> list[float]:
    """Spans that equidistribute the profile's curvature, with an element boundary at `peak`."""
    x, done = np.array(profile.shares), _progress(profile)
    states = np.array([[*place.extents, place.T] for place in profile.places])
    floor = [*(0.1 * np.abs(states[:, :-1]).max() + 1e-12 for _ in states[0, :-1]), 20.0]
    states = states / np.maximum(np.ptp(states, axis=0), floor)
    widths = np.maximum(np.diff(x), 1e-15)
    slopes = np.diff(states, axis=0) / widths[:, None]
    curvatures = np.abs(np.gradient(slopes, axis=0)).max(axis=1)
    weights = widths ** (2 / 3) * curvatures ** (1 / 3)
    weights = weights + (0.3 * weights.sum() + 1e-9) * np.diff(done)
    along = np.cumsum([0.0, *weights]) / weights.sum()
    edges = np.interp(np.linspace(0, 1, elements + 1), along, done)
    if peak is not None and elements > 1 and 0.01 < (top := np.interp(peak, x, done)) < 0.99:
        edges[1 + np.abs(edges[1:-1] - top).argmin()] = top
    return (elements * np.diff(edges)).tolist()


def _progress(profile: BedTrajectory) -> np.ndarray:
    """The progress at each point, scaled from 0 to 1, and monotonic even if a reaction reverses."""
    whole = profile.places[-1].extents
    pairs = zip(profile.shares, profile.places, strict=True)
    found = np.array([progress(share, place.extents, whole) for share, place in pairs])
    return np.minimum(np.maximum.accumulate(found / found[-1]), 1.0)
