"""The minimum approach inside one match, as limits that are linear in its streams' duties."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from synthesis.physics.heat_exchange.duty import Duty

Span = tuple[float, float]  # a stream's cumulative duty [W] at a match's inlet and outlet

_FAR = 1.0  # K: a tangent at a point that breaks the approach by more may be far from the limit
_STRAIGHT = 1e-5  # K


class Tangent(NamedTuple):
    """`hot` x + `cold` y <= `limit`, for the streams' cumulative duties x and y at `along`."""

    along: float  # the share of the match's duty, from its hot end
    hot: float  # K/W
    cold: float
    limit: float  # K


class Profile:
    """A duty's curve without its needless points, for quick look-up."""

    def __init__(self, duty: Duty) -> None:
        duty = duty.simplified(_STRAIGHT)
        self._heat, self._temperature = duty.heat, duty.temperature
        self.straight = len(duty.heat) == 2
        self._points = np.array(duty.heat), np.array(duty.temperature)
        self._slopes = (np.diff(duty.temperature) / np.diff(duty.heat)).tolist()

    def at(self, heat: float) -> tuple[float, float]:
        """The temperature after this much heat, and the size of its slope [K/W]."""
        segment = bisect_right(self._heat, heat, 1, len(self._slopes)) - 1
        slope = self._slopes[segment]
        return self._temperature[segment] + slope * (heat - self._heat[segment]), abs(slope)

    def along(self, heats: np.ndarray) -> np.ndarray:
        """The temperatures after these heats."""
        return np.interp(heats, *self._points)

    def corners(self, start: float, end: float) -> np.ndarray:
        """The heats between these two at which the slope changes."""
        heat, last = self._heat, len(self._slopes)
        return self._points[0][bisect_right(heat, start, 1, last) : bisect_left(heat, end, 1, last)]


class ApproachLimit:
    """The minimum approach between one hot and one cold stream."""

    def __init__(self, hot: Profile, cold: Profile, approach: float) -> None:
        self._hot, self._cold, self._approach = hot, cold, approach

    def slack(self, x: float, y: float) -> float:
        """The temperature difference beyond the approach [K], after these duties."""
        return self._hot.at(x)[0] - self._cold.at(y)[0] - self._approach

    def tangents(self, hot_span: Span, cold_span: Span) -> Iterator[tuple[Tangent, float]]:
        """The limits at both ends and at a pinch inside, each with its slack [K]."""
        (x0, x1), (y1, y0) = hot_span, cold_span
        ends = self._tangent(0.0, x0, y0), self._tangent(1.0, x1, y1)
        yield from ends
        on_hot, on_cold = self._hot.corners(x0, x1), self._cold.corners(y1, y0)
        given, taken = x1 - x0, y0 - y1
        if not (len(on_hot) or len(on_cold)) or min(given, taken) <= 0:
            return
        shares = np.concatenate([(on_hot - x0) / given, (y0 - on_cold) / taken])
        differences = self._hot.along(x0 + shares * given) - self._cold.along(y0 - shares * taken)
        closest = differences.argmin()
        if differences[closest] - self._approach < min(slack for _, slack in ends):
            along = float(shares[closest])
            x, y = x0 + along * given, y0 - along * taken
            # The pinch stays at the corner as loads change, so only the other slope counts.
            if closest < len(on_hot):
                rise = self._cold.at(y)[1]
                yield self._tangent(along, x, y, (rise * taken / given, rise))
            else:
                fall = self._hot.at(x)[1]
                yield self._tangent(along, x, y, (fall, fall * given / taken))

    def _tangent(
        self, along: float, x: float, y: float, slopes: tuple[float, float] | None = None
    ) -> tuple[Tangent, float]:
        (hot_T, fall), (cold_T, rise) = self._hot.at(x), self._cold.at(y)
        fall, rise = slopes or (fall, rise)
        slack = hot_T - cold_T - self._approach
        limit = slack + fall * x + rise * y
        if limit < 0 or (slack < -_FAR and not slopes):
            return self._at_crossing(along, x, y), slack
        return Tangent(along, fall, rise, limit), slack

    def _at_crossing(self, along: float, x: float, y: float) -> Tangent:
        """The tangent where the approach is first broken as both duties grow in proportion."""
        shares = {q / x for q in self._hot.corners(0.0, x).tolist()}
        shares |= {q / y for q in self._cold.corners(0.0, y).tolist()}
        steps = [0.0, *sorted(shares), 1.0]
        last = bisect_left(
            steps, True, 1, len(steps) - 1, key=lambda s: self.slack(s * x, s * y) < 0
        )
        share = (steps[last - 1] + steps[last]) / 2
        x, y = share * x, share * y
        fall, rise = self._hot.at(x)[1], self._cold.at(y)[1]
        return Tangent(along, fall, rise, self.slack(x, y) + fall * x + rise * y)
