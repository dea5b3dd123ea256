"""The method `guided`: close the neighbourhood of every leader.

The leaders are the designs that a result reports: the best few, the best with each value of each
choice, and the best for each number of machines. Each neighbour of a leader is solved from it; one
that was solved before too, if that promises a better optimum. The best design, and any leader with
an idle unit, is also solved from cold and restarted. A layout keeps its best optimum. The search
ends when no leader has a job left.

Where a plant stands, the leaders are that plant and its best revamp. Built hardware leaves few
local optima, so one cold start is enough.

The order of the jobs only saves work, by displacing a leader before much is spent on it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from superstructures.condition import Layout
from superstructures.layouts import is_layout, layouts
from synthesis.solving.nlp.iterate import WarmStart
from synthesis.solving.nlp.outcome import Outcome, is_better
from synthesis.solving.search.evaluated import EvaluatedLayouts, Key
from synthesis.solving.search.precedents import Precedents

_COLD_STARTS_OF_THE_BEST = 5
_PROGRESS = 0.95  # an infeasible layout leads only if it cuts the shortfall to this share


class Proposal(NamedTuple):
    """A layout to solve: from a neighbour, again from cold, or else for the first time."""

    layout: Layout
    near: WarmStart | None = None
    known: Outcome | None = None
    cold_starts: int = 0


class _Urgency(IntEnum):
    """A round takes all jobs of the first kind that has any."""

    AROUND_THE_BEST = 0
    PROMISING = 1  # by its precedent it displaces a leader, or it has none
    RESTART = 2
    REMAINING = 3


class Move(NamedTuple):
    urgency: _Urgency
    estimate: float
    start: Key
    end: Key  # the same as `start` for a restart


@dataclass
class Neighbourhoods:
    evaluated: EvaluatedLayouts
    top: int  # the ranked designs that lead; with 0, only the best design does
    _tried: dict[tuple[Key, Key], Outcome] = field(default_factory=dict)  # the start's optimum then
    _cold_starts: dict[Key, int] = field(default_factory=dict)
    _closest: dict[object, Outcome] = field(default_factory=dict)

    def next_round(self) -> list[Proposal]:
        """For different layouts, which may be taken in any order. None at the end."""
        evaluated = self.evaluated
        if not evaluated.outcomes:
            first = next(filter(evaluated.admits, layouts(evaluated.superstructure)), None)
            return [] if first is None else [Proposal(first)]
        precedents, leaders = Precedents(evaluated), self._leaders()
        moves = sorted(self.open_moves(leaders, precedents))
        proposals: dict[Key, Proposal] = {}
        taken: set[object] = set()
        for urgency, estimate, start, end in moves:
            # A leader waits for its most promising move, and a new move for its first result.
            turn = start if math.isfinite(estimate) else (start & ~end, end & ~start)
            is_waiting = urgency is _Urgency.PROMISING and turn in taken
            if urgency is moves[0].urgency and end not in proposals and not is_waiting:
                taken.add(turn)
                proposals[end] = self._proposal(start, end, start == leaders[0], precedents)
        return list(proposals.values())

    def inherit(self, other: "Neighbourhoods") -> None:
        """Do not repeat what another search has done from the optima that this one took over."""
        optima = self.evaluated.optima
        same = {
            key for key, optimum in other.evaluated.optima.items() if optima.get(key) is optimum
        }
        self._tried |= {move: at for move, at in other._tried.items() if same.issuperset(move)}
        self._cold_starts |= {key: n for key, n in other._cold_starts.items() if key in same}

    def cold_starts_for(self, key: Key, is_best: bool) -> int:
        """Of a leader. Nearly every poor optimum leaves idle a unit that a choice has added."""
        evaluated, leader = self.evaluated, self.evaluated.optima[key]
        if leader.status != "solved":
            return int(leader.status == "infeasible")
        if is_best:
            return _COLD_STARTS_OF_THE_BEST if evaluated.standing is None else 1
        is_suspect = any(evaluated.drops_idle_unit(key, end) for end in evaluated.neighbours(key))
        return int(is_suspect or leader.iterate is None)

    def _proposal(self, start: Key, end: Key, is_best: bool, precedents: Precedents) -> Proposal:
        optimum = self.evaluated.optima[start]
        if start == end:
            count = self._cold_starts[start] = self.cold_starts_for(start, is_best)
            return Proposal(optimum.layout, known=optimum, cold_starts=count)
        self._tried[start, end] = optimum
        return Proposal(self.evaluated.neighbours(start)[end], precedents.warm_start(start, end))

    def _leaders(self) -> list[Key]:
        """The best first. Where nothing is feasible, the layout that comes closest leads."""
        evaluated, ordered = self.evaluated, self.evaluated.ordered()
        leaders = evaluated.reported(self.top)
        if not leaders:
            # One that the audit rejected has at least met the limits.
            rejected = [o for o in ordered if o.status == "failed" and o.detail][:1]
            infeasible = [o for o in ordered if o.status == "infeasible"] or ordered
            leaders = rejected + self._closest_of([(o.reason, o) for o in infeasible])
        elif self.top:
            if evaluated.standing is not None:
                leaders = [leaders[0], *(o for o in ordered if o.layout == evaluated.standing)]
            met = evaluated.incumbents()
            leaders += self._closest_of(
                [
                    (pair, outcome)
                    for outcome in ordered
                    if outcome.status != "solved"
                    for pair in outcome.layout.items()
                    if pair not in met and pair[0] in evaluated.open_choices
                ]
            )
        return list(dict.fromkeys(evaluated.key(leader.layout) for leader in leaders))

    def _closest_of(self, outcomes: Sequence[tuple[object, Outcome]]) -> list[Outcome]:
        """For each group its first outcome, but an earlier leader stays until there is progress."""
        firsts = dict(reversed(outcomes))
        for group, new in firsts.items():
            old = self._closest.setdefault(group, new)
            if (new.shortfall or math.inf) < _PROGRESS * (old.shortfall or math.inf):
                self._closest[group] = new
        return [self._closest[group] for group in dict(outcomes)]

    def open_moves(self, leaders: list[Key], precedents: Precedents) -> Iterator[Move]:
        evaluated, optima = self.evaluated, self.evaluated.optima
        incumbents = evaluated.incumbents()
        for start in leaders:
            leader, is_best = optima[start], start == leaders[0]
            if self._cold_starts.get(start, 0) < self.cold_starts_for(start, is_best):
                lacks_solution = leader.iterate is None and start not in self._cold_starts
                if is_layout(evaluated.superstructure, leader.layout):
                    urgency = _Urgency.AROUND_THE_BEST if lacks_solution else _Urgency.RESTART
                    yield Move(urgency, -math.inf, start, start)
                    if lacks_solution:
                        continue
            held = [pair for pair, o in incumbents.items() if o is evaluated.outcomes[start]]
            for end, layout in evaluated.neighbours(start).items():
                if not self._is_open(start, end):
                    continue
                if is_best:
                    yield Move(_Urgency.AROUND_THE_BEST, 0.0, start, end)
                    continue
                if evaluated.gains_from_fuel(end) > evaluated.gains_from_fuel(start):
                    continue  # it would not compete with this leader
                estimate = precedents.estimate(start, end)
                if estimate is not None and end in optima and not is_better(estimate, optima[end]):
                    continue  # it is already as good as this move could make it
                if estimate is None or evaluated.drops_idle_unit(start, end):
                    is_promising, estimate = end not in optima, -math.inf
                else:
                    keeps = not held or any(layout[choice] == value for choice, value in held)
                    is_promising = keeps and is_better(estimate, leader)
                urgency = _Urgency.PROMISING if is_promising else _Urgency.REMAINING
                yield Move(urgency, estimate, start, end)

    def _is_open(self, start: Key, end: Key) -> bool:
        """Whether the move is yet to be made from the leader's present optimum."""
        leader, other = self.evaluated.optima[start], self.evaluated.optima.get(end)
        if self._tried.get((start, end)) is leader:
            return False
        # A neighbour that is better than the leader has nothing to learn from it.
        return other is None or (
            leader.status == "solved"
            and leader.iterate is not None
            and other.objective > leader.objective
        )
