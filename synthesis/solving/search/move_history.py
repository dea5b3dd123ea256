"""The results of earlier moves between neighbouring layouts, used to estimate new ones."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from impact_factors.rules.choices import CHOICES
from superstructures.condition import Layout
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.search.evaluated import EvaluatedLayouts, Key

# Weights in the distance between layouts. These choices change the effect of every other.
_WEIGHTS = {
    "expander": 3,
    "separation_side": 2,
    "regenerator": 3,
    "beds": 2,
    "bottoming_cycle": 2,
    "exit_gas_recovery": 2,
}
_OWN_WEIGHT = 2  # of a choice that a user defines, which may do so too
_NEAR = 3  # within this distance, one earlier trial of a move is enough for an estimate
_DISTANT_TRIALS = 3  # the trials needed from further away
_DISCOUNT = 0.06  # for each unit of distance: the share of an effect allowed as error

Move = tuple[tuple[int, str, str], ...]  # for each choice that changes: its place, from, to


class _Trial(NamedTuple):
    start: Key
    before: Outcome
    after: Outcome


def weight_of(choice: str) -> int:
    return _WEIGHTS.get(choice, 1 if choice in CHOICES else _OWN_WEIGHT)


def move_between(start: Key, end: Key) -> Move:
    return tuple((i, a, b) for i, (a, b) in enumerate(zip(start, end, strict=True)) if a != b)


class MoveHistory:
    def __init__(self, evaluated: EvaluatedLayouts) -> None:
        self._evaluated = evaluated
        self._weights = [weight_of(choice) for choice in evaluated.superstructure.allowed]
        self._trials: dict[Move, list[_Trial]] = {}

    def estimate(self, centre: Outcome, layout: Layout) -> float | None:
        """An optimistic objective for the move from `centre`; None with too few earlier trials."""
        seen = sorted(
            (distance, after.objective - before.objective)
            for distance, (_, before, after) in self._similar(centre, layout)
            if before.status == "solved" and after.status != "failed"
        )
        if not seen or (seen[0][0] > _NEAR and len(seen) < _DISTANT_TRIALS):
            return None
        nearest = seen[0][0]
        relevant = (
            [pair for pair in seen if pair[0] <= nearest + 1]
            if nearest <= _NEAR
            else seen[:_DISTANT_TRIALS]
        )
        return centre.objective + min(
            change - min(_DISCOUNT * distance, 0.9) * abs(change)
            if math.isfinite(change)
            else change
            for distance, change in relevant
        )

    def has_tried(self, centre: Outcome, layout: Layout, values: list[tuple[str, str]]) -> bool:
        """Whether the move was tried with each of these values that it keeps."""
        starts = [trial.before.layout for _, trial in self._similar(centre, layout)]
        kept = [(choice, value) for choice, value in values if layout[choice] == value]
        return all(any(start[choice] == value for start in starts) for choice, value in kept)

    def may_help(self, centre: Outcome, layout: Layout) -> bool:
        """Whether a move may bring an infeasible layout closer to feasibility."""
        tried = [
            after.status == "solved" or after.shortfall < 0.9 * before.shortfall
            for _, (_, before, after) in self._similar(centre, layout)
            if before.status == "infeasible"
            and before.reason == centre.reason
            and after.status != "failed"
        ]
        return not tried or any(tried)

    def was_no_help(
        self, centre: Outcome, layout: Layout, limits: frozenset[str], share: float
    ) -> bool:
        """Whether every trial left `limits` violated, and cut under `share` of the shortfall."""
        tried = [
            limits & before.misses <= after.misses
            and before.shortfall - after.shortfall < share * centre.shortfall
            for _, (_, before, after) in self._similar(centre, layout)
            if limits & before.misses and after.status != "failed"
        ]
        return bool(tried) and all(tried)

    def _similar(self, centre: Outcome, layout: Layout) -> Iterator[tuple[int, _Trial]]:
        start, end = self._evaluated.key(centre.layout), self._evaluated.key(layout)
        move = move_between(start, end)
        if move not in self._trials:
            self._trials[move] = list(self._trials_of(move))
        for trial in self._trials[move]:
            distance = sum(
                w for w, a, b in zip(self._weights, start, trial.start, strict=True) if a != b
            )
            yield distance, trial

    def _trials_of(self, move: Move) -> Iterator[_Trial]:
        outcomes = self._evaluated.outcomes
        for key, before in outcomes.items():
            if all(key[place] == old for place, old, _ in move):
                moved = list(key)
                for place, _, new in move:
                    moved[place] = new
                if after := outcomes.get(tuple(moved)):
                    yield _Trial(key, before, after)
