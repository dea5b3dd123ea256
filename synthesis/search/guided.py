"""The default search: walk from good layouts to the neighbours that may be better still.

It keeps a leader for every value of every choice, as well as the best designs overall, so each
alternative gets a search of its own. A step to a neighbour is skipped where the same step, taken
from similar layouts, lost clearly more than would be needed to displace any leader. All
neighbours of the best design are solved regardless. This is a heuristic, not a bound.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from superstructures.condition import Layout
from superstructures.layouts import layouts, mended
from synthesis.search.ledger import Key, Ledger
from synthesis.search.outcome import Outcome

BATCH = 12  # not the number of workers, so that results do not depend on it

# These change what every other choice is worth.
_WEIGHTS = {
    "expander": 3,
    "separation_side": 2,
    "regenerator": 3,
    "bottoming_cycle": 2,
    "exit_gas_recovery": 2,
}
_TRUSTED = 6  # the greatest distance over which a step's effect is carried
_DOUBT = 0.12  # for each unit of distance: the share of that effect which is not believed
_NOISE = 0.0  # for each unit of distance: in the goal's own scale

Step = tuple[tuple[int, str, str], ...]  # for each choice that changes: its place, from, to


class _Precedent(NamedTuple):
    start: Key
    before: Outcome
    after: Outcome


def propose(ledger: Ledger, top: int, thorough: bool) -> list[dict[str, str]]:
    """The next layouts to solve; none when the search is over."""
    ordered = ledger.ordered()
    leaders: dict[tuple[str, str], Outcome] = {}
    for outcome in ordered:
        for pair in outcome.layout.items():
            leaders.setdefault(pair, outcome)
    ranked = ledger.ranking(top)[0]
    cutoff = ranked[-1].objective if len(ranked) == top else math.inf
    centres = [
        *ordered[:1],
        *ranked,
        *leaders.values(),
        *(ledger.by_machines() if thorough else ()),
    ]
    experience = _Experience(ledger)
    hopes: dict[Key, tuple[float, dict[str, str]]] = {}
    for centre in {ledger.key(outcome.layout): outcome for outcome in centres}.values():
        led = [pair for pair in centre.layout.items() if leaders[pair] is centre]
        for layout in ledger.neighbours(centre.layout):
            if layout in ledger:
                continue
            rivals = [leaders.get(pair) for pair in layout.items()]
            if centre.status == "solved":
                hope = experience.hope(centre, layout)
                bar = max(cutoff, *(rival.objective if rival else math.inf for rival in rivals))
                wanted = centre is ordered[0] or hope < bar
                urgency = centre.objective if centre is ordered[0] else max(hope, centre.objective)
            else:
                keeps = centre is ordered[0] or any(
                    layout[choice] == value for choice, value in led
                )
                wanted, urgency = keeps and experience.may_help(centre, layout), math.inf
            if wanted and urgency <= hopes.get(ledger.key(layout), (math.inf,))[0]:
                hopes[ledger.key(layout)] = urgency, layout
    chosen = sorted(hopes.values(), key=lambda entry: (entry[0], ledger.complexity(entry[1])))
    return [layout for _, layout in chosen[:BATCH]] or list(_untried(ledger, leaders))


def _untried(ledger: Ledger, leaders: dict[tuple[str, str], Outcome]) -> Iterator[dict[str, str]]:
    """A first layout, or one for each value that no step has led to."""
    superstructure = ledger.superstructure
    if not ledger.outcomes:
        yield from [
            layout
            for layout in [next(filter(ledger.admits, layouts(superstructure)), None)]
            if layout
        ]
        return
    best = ledger.ordered()[0].layout
    for choice, values in superstructure.allowed.items():
        for value in values:
            if (choice, value) not in leaders:
                yield from filter(
                    ledger.admits, mended(superstructure, {**best, choice: value}, {choice})[:1]
                )


class _Experience:
    """What each step has done so far."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._weights = [_WEIGHTS.get(choice, 1) for choice in ledger.superstructure.allowed]
        self._precedents: dict[Step, list[_Precedent]] = {}

    def hope(self, centre: Outcome, layout: Layout) -> float:
        """The best goal that the step from `centre` may reasonably give."""
        changes = []
        for distance, (_, before, after) in self._similar(centre, layout):
            if before.status == "solved" and after.status != "failed":
                change = after.objective - before.objective
                doubt = _DOUBT * distance * abs(change) if math.isfinite(change) else 0.0
                changes.append((distance, change - doubt - _NOISE * distance * centre.scale))
        if not changes:
            return -math.inf
        nearest = min(distance for distance, _ in changes)
        return centre.objective + min(
            change for distance, change in changes if distance <= nearest + 1
        )

    def may_help(self, centre: Outcome, layout: Layout) -> bool:
        """Whether a step may bring an infeasible layout closer to its limits."""
        tried = [
            after.status == "solved" or after.shortfall < 0.9 * before.shortfall
            for _, (_, before, after) in self._similar(centre, layout)
            if before.status == "infeasible"
            and before.reason == centre.reason
            and after.status != "failed"
        ]
        return not tried or any(tried)

    def _similar(self, centre: Outcome, layout: Layout) -> Iterator[tuple[int, _Precedent]]:
        start, end = self._ledger.key(centre.layout), self._ledger.key(layout)
        step = tuple((i, a, b) for i, (a, b) in enumerate(zip(start, end, strict=True)) if a != b)
        if step not in self._precedents:
            self._precedents[step] = list(self._taken(step))
        for precedent in self._precedents[step]:
            distance = sum(
                w for w, a, b in zip(self._weights, start, precedent.start, strict=True) if a != b
            )
            if distance <= _TRUSTED:
                yield distance, precedent

    def _taken(self, step: Step) -> Iterator[_Precedent]:
        outcomes = self._ledger.outcomes
        for key, before in outcomes.items():
            if all(key[place] == old for place, old, _ in step):
                moved = list(key)
                for place, _, new in step:
                    moved[place] = new
                if after := outcomes.get(tuple(moved)):
                    yield _Precedent(key, before, after)
