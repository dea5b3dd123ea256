"""What the same move did from other layouts, which predicts its result and its solution."""

import heapq
import math
from itertools import combinations

import numpy as np

from synthesis.solving.nlp.iterate import Prediction, WarmStart
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.search.evaluated import EvaluatedLayouts, Key

_OFFERED = 4  # predictions in a job, of which the solver takes the best fit


class Precedents:
    """Valid until another outcome is added."""

    def __init__(self, evaluated: EvaluatedLayouts) -> None:
        self._evaluated, self._optima = evaluated, evaluated.optima
        self._iterates = {key: o.iterate for key, o in self._optima.items() if o.iterate}
        self._distances: dict[tuple[Key, Key], float] = {}
        self._starts: dict[tuple[Key, Key], list[Key]] = {}

    def nearest(self, start: Key, end: Key, count: int) -> list[tuple[Outcome, Outcome]]:
        """Before and after the same move elsewhere; those from the most similar layouts first."""
        optima, move, dropped = self._optima, start ^ end, start & ~end
        if (dropped, move) not in self._starts:
            self._starts[dropped, move] = [
                key
                for key, before in optima.items()
                if key & dropped == dropped and before.iterate
                if key ^ move in optima and optima[key ^ move].iterate
            ]
        is_solved = optima[start].status == "solved"
        similar = (
            (
                is_solved != (before.status == "solved"),
                (key ^ start).bit_count(),
                before.objective,
                key,
            )
            for key in self._starts[dropped, move]
            if key != start
            for before in [optima[key]]
        )
        return [(optima[key], optima[key ^ move]) for *_, key in heapq.nsmallest(count, similar)]

    def estimate(self, start: Key, end: Key) -> float | None:
        """The objective after a move; None if it has no precedent."""
        for before, after in self.nearest(start, end, 1):
            change = after.objective - before.objective
            return math.inf if not math.isfinite(change) else self._optima[start].objective + change
        return None

    def warm_start(self, start: Key, end: Key) -> WarmStart:
        """For one move."""
        origin, own = self._iterates.get(start), self._iterates.get(end)
        predictions = [
            Prediction(origin, after.iterate, before.iterate)
            for before, after in self.nearest(start, end, _OFFERED)
            if origin and after.iterate and before.iterate
        ]
        return WarmStart(predictions, origin, own)

    def from_any_side(self, end: Key) -> WarmStart:
        """By two single changes. The error is like the product of their effects, least first."""
        solved = [key for key in self._evaluated.single_changes(end) if key in self._iterates]
        ranked = sorted(
            (self._distance(first, corner) * self._distance(second, corner), first, second, corner)
            for first, second in combinations(solved, 2)
            if not (first ^ end) & (second ^ end)
            if (corner := first ^ second ^ end) in self._iterates
        )
        best = (map(self._iterates.__getitem__, keys) for _, *keys in ranked[:_OFFERED])
        return WarmStart([Prediction(*iterates) for iterates in best])

    def _distance(self, first: Key, second: Key) -> float:
        if (first, second) not in self._distances:
            a, b = self._iterates[first], self._iterates[second]
            change = np.abs(a.values - b.values) if a.model == b.model else np.ones(len(a.values))
            self._distances[first, second] = float(np.fmin(change, 1.0).sum(where=change == change))
        return self._distances[first, second]
