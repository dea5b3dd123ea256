"""The search behind a decision: the best NPV of the usual plant, and with a further expander.

It is the neighbourhood search with these two as its leaders. Each is a neighbour of layouts of the
other kind, so what one gains from a choice that has nothing to do with the expander, the other
gains too. A move is passed over if the work that it lost in the first search is worth more than
the equipment that it drops.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile

from superstructures.condition import Layout
from superstructures.kinds import kind_of
from superstructures.layouts import is_layout
from superstructures.superstructure import Superstructure
from synthesis.model.initialisation.sequential import Settings
from synthesis.results.conventional import is_beyond_usual, is_usual
from synthesis.results.result import Design
from synthesis.solving.nlp.iterate import Prediction, WarmStart
from synthesis.solving.nlp.outcome import Outcome, is_better
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.search.evaluated import EvaluatedLayouts, Key
from synthesis.solving.search.jobs import Job, Scope
from synthesis.solving.search.neighbourhoods import Move, Neighbourhoods, Proposal
from synthesis.solving.search.pool import WorkerPool
from synthesis.solving.search.precedents import Precedents
from synthesis.units.costing import accounts

_COLD_STARTS = 2
_ROUNDS_OF_SHARING = 2
_LARGE_ERROR = 0.5  # of the gain
_KINDS = 8  # of layout, that are solved again at each price
_RESIZING = 0.01  # of the capital: what a move may save in the units that it keeps
_REOPTIMISING = 2e-3  # of `Outcome.scale`: what a layout may make up at another price


@dataclass
class RivalLayouts(EvaluatedLayouts):
    """Layouts of two kinds: usual plants, and those with an expander beyond the `standard` ones."""

    standard: frozenset[str] = frozenset()
    is_allowed: Callable[[Layout], bool] = lambda layout: True  # as one with a further expander
    held: dict[str, float] = field(default_factory=dict)  # the least ln(pressure ratio), by name

    def unaffected(self, other: "RivalLayouts") -> Iterator[Outcome]:
        """The outcomes of `other` that have no held expander."""
        for key, outcome in other.outcomes.items():
            if not self.expanders(outcome.layout).intersection(self.held):
                yield replace(outcome, iterate=other.optima[key].iterate)

    def adds_expander(self, layout: Layout) -> bool:
        return is_beyond_usual(self.expanders(layout), self.standard)

    def usual(self) -> Outcome | None:
        solved = self.solved()
        return next((o for o in solved if is_usual(self.working_expanders(o), self.standard)), None)

    def with_expander(self) -> Outcome | None:
        for outcome in self.solved():
            in_earnest = self.working_expanders(outcome) - outcome.slight.difference(self.held)
            if is_beyond_usual(in_earnest, self.standard) and self.is_allowed(outcome.layout):
                return outcome
        return None

    def reported(self, top: int) -> list[Outcome]:
        return [outcome for outcome in (self.usual(), self.with_expander()) if outcome]

    def at_work(self) -> frozenset[str]:
        """The expanders that do real work in either leader."""
        leaders = self.reported(0)
        return frozenset().union(*(self.expanders(o.layout) - o.slight for o in leaders))

    def shrunk(self) -> list[Outcome]:
        """Those with a further expander that does no real work, which beat all where it does."""
        leader = self.with_expander()
        better = takewhile(lambda outcome: outcome is not leader, self.solved())
        return [o for o in better if self.adds_expander(o.layout) and self.is_allowed(o.layout)]

    def supersede(self, optimum: Outcome, audited: Outcome) -> None:
        """As the leader of its kind. The others of that kind are given its error."""
        error, kind = audited.objective - optimum.objective, self.adds_expander(optimum.layout)
        for key, other in self.optima.items():
            if other.status == "solved" and self.adds_expander(other.layout) == kind:
                self.outcomes[key] = replace(other, objective=other.objective + error, design=None)
        key, self._ordered = self.key(optimum.layout), None
        self.optima[key], self.outcomes[key] = optimum, audited

    def model_error(self) -> float:
        """[M$] that the audit's exact costs add to the model's difference between the leaders."""
        audited = self.reported(0)
        return gain_of(audited) - gain_of([self.optima[self.key(one.layout)] for one in audited])


def gain_of(pair: Sequence[Outcome]) -> float:
    """[M$], of the plant with an expander over the usual one."""
    return pair[0].objective - pair[1].objective


@dataclass
class _PrunedNeighbourhoods(Neighbourhoods):
    evaluated: RivalLayouts
    work: Mapping[Key, float] = field(default_factory=dict)  # kW, from a search for the least work
    earlier: Mapping[Key, float] = field(default_factory=dict)  # M$, carried over to this price
    value_of_work: float = 0.0  # M$ for each kW

    def cold_starts_for(self, key: Key, is_best: bool) -> int:
        is_settled = self.earlier or self.evaluated.optima[key].status != "solved"
        return 0 if is_settled or self.evaluated.standing is not None else _COLD_STARTS

    def open_moves(self, leaders: list[Key], precedents: Precedents) -> Iterator[Move]:
        rivals = self.evaluated
        to_beat = [o.objective if o else math.inf for o in (rivals.usual(), rivals.with_expander())]
        for move in super().open_moves(leaders, precedents):
            layout = rivals.neighbours(move.start).get(move.end)  # none for a restart
            if not layout or self._bound(*move[2:]) < to_beat[rivals.adds_expander(layout)]:
                yield move

    def _bound(self, start: Key, end: Key) -> float:
        """A hopeful estimate of the objective after a move."""
        rivals, leader = self.evaluated, self.evaluated.optima[start]
        if leader.status != "solved":
            return -math.inf
        if start in self.earlier and end in self.earlier:
            change = self.earlier[end] - self.earlier[start]
            return leader.objective + change - _REOPTIMISING * leader.scale
        if (lost := self._work_lost(start, end)) is None:
            return -math.inf
        kept, units = rivals.units(end), rivals.superstructure.units
        added = rivals.equipment(end) - rivals.equipment(start)
        if math.isfinite(lost) and any(kind_of(units[name].kind).heat_sink for name in added):
            return -math.inf  # heat may cost less than the work that it is charged as
        dropped = sum(capital for name, capital in leader.capital.items() if name not in kept)
        spared = dropped + _RESIZING * sum(leader.capital.values())
        economics = rivals.superstructure.case.economics
        gained = -accounts.npv(economics, spared, -economics.upkeep * spared) / 1e6
        return leader.objective + self.value_of_work * lost - gained

    def _work_lost(self, start: Key, end: Key) -> float | None:
        """By the same move from the most similar layout."""
        work, move, dropped = self.work, start ^ end, start & ~end
        if work.get(end) == math.inf:
            return math.inf
        starts = (key for key in work if key & dropped == dropped and key ^ move in work)
        feasible = [key for key in starts if math.isfinite(work[key] + work[key ^ move])]
        nearest = min(feasible, key=lambda key: ((key ^ start).bit_count(), key), default=None)
        return None if nearest is None else work[nearest ^ move] - work[nearest]


@dataclass
class NpvSearch:
    pool: WorkerPool
    blank: RivalLayouts  # with no outcome yet
    scope: Scope
    stop: Callable[[], bool]
    deadline: float | None = None
    work: Mapping[Key, float] = field(default_factory=dict)
    progress: Callable[[], None] = lambda: None
    repairs: Settings = field(default_factory=dict)  # as in `LayoutSearch`
    interrupted: bool = False

    @property
    def superstructure(self) -> Superstructure:
        return self.blank.superstructure

    def started(
        self, known: Iterable[Outcome], seeds: Sequence[Layout], before: RivalLayouts | None = None
    ) -> RivalLayouts:
        """With optima of the same goal, and with each seed that is not among them solved."""
        rivals = self.blank.emptied()
        for outcome in known:
            if is_layout(self.superstructure, outcome.layout):
                rivals.offer(outcome)
        new = {rivals.key(seed): seed for seed in seeds if seed not in rivals}
        self._solve(rivals, [Proposal(seed) for seed in new.values()], None, before)
        return rivals

    def closed(self, rivals: RivalLayouts) -> RivalLayouts:
        """No move improves either leader, and both are audited."""
        neighbourhoods = self._neighbourhoods(rivals, None, {})
        while self._close(neighbourhoods, None):
            due = [outcome for outcome in rivals.reported(0) if not outcome.design]
            jobs = [replace(self._job(o.layout, None), audit=True, known=o) for o in due]
            audited = list(filter(None, self.pool.run(jobs, self.stop)))
            for outcome in audited:
                rivals.add_audited(outcome)
            self.interrupted |= len(audited) < len(due)
            if not due or self.interrupted:
                break
        return rivals

    def from_each_other(self, rivals: RivalLayouts) -> None:
        """Where the model's error rivals the gain, start each leader from the other's optimum.

        Two local optima differ in that error. A small expander would be credited with the
        difference, though the usual plant could be built the same way. So the model's better
        optimum stands, even where the other has the better exact NPV.
        """
        pair = rivals.reported(0)
        if len(pair) < 2 or abs(rivals.model_error()) < _LARGE_ERROR * abs(gain_of(pair)):
            return
        optima = [rivals.optima[rivals.key(leader.layout)] for leader in pair]
        for own, other in (optima, optima[::-1]):
            job = self._job(own.layout, None)
            near = replace(job, near=WarmStart([], other.iterate))
            for found in filter(None, self.pool.run([near], self.stop)):
                if not is_better(found.objective, own) or found.slight != own.slight:
                    continue
                for audited in self.pool.run([replace(job, audit=True, known=found)], self.stop):
                    if audited and audited.design:
                        rivals.supersede(found, audited)

    def on_equal_terms(self, rivals: RivalLayouts) -> list[Design]:
        """The leaders' designs, each with the repairs that either's audit made to the model.

        The NPV is flat near its optimum. A repair in one plant alone would hardly change that, but
        would shift its capital against its yearly cost, and the expander would be blamed.
        """
        leaders = [outcome for outcome in rivals.reported(0) if outcome.design]
        for _ in range(_ROUNDS_OF_SHARING):
            shared = {key: v for leader in reversed(leaders) for key, v in leader.settings.items()}
            for index, leader in enumerate(leaders):
                if not _differ(shared, leader.settings, rivals.units(rivals.key(leader.layout))):
                    continue
                job = self._job(leader.layout, None)
                job = replace(
                    job, task=replace(job.task, settings=shared), audit=True, known=leader
                )
                for again in filter(None, self.pool.run([job], self.stop)):
                    if again.design and again.slight == leader.slight:
                        leaders[index] = again
        if len(leaders) == 2 and abs(rivals.model_error()) >= _LARGE_ERROR * abs(gain_of(leaders)):
            leaders = [self._built_like(own, other) for own, other in (leaders, leaders[::-1])]
            for leader in leaders:
                rivals.add_audited(leader)
        return [outcome.design for outcome in leaders if outcome.design]

    def _built_like(self, own: Outcome, other: Outcome) -> Outcome:
        """Repairs may have led the other plant to a better optimum, which this one can share."""
        job = self._job(own.layout, None)
        if not (own.iterate and other.iterate):
            return own
        start = Prediction(other.iterate, own.iterate, own.iterate)
        task = replace(job.task, settings={**own.settings, **other.settings})
        job = replace(job, task=task, audit=True, near=WarmStart([start], None, own.iterate))
        found = (o for o in self.pool.run([job], self.stop) if o and o.design)
        return next(
            (o for o in found if o.slight == own.slight and is_better(o.objective, own)), own
        )

    def at_price(self, before: RivalLayouts, old: float, new: float) -> RivalLayouts:
        """The same search at another price of power [$/J], from an earlier one, with no audit."""
        worth = accounts.worth_of_power(self.superstructure.case.economics, 1.0, new - old) / 1e6
        carried = before.emptied()
        for outcome in before.optima.values():
            carried.offer(
                replace(outcome, objective=outcome.objective + worth * outcome.power, design=None)
            )
        leaders = (*before.reported(0), *carried.reported(0), *self._of_each_kind(carried))
        starts = {before.key(outcome.layout): Proposal(outcome.layout) for outcome in leaders}
        rivals = before.emptied()
        self._solve(rivals, list(starts.values()), new, before)
        earlier = {key: outcome.objective for key, outcome in carried.optima.items()}
        self._close(self._neighbourhoods(rivals, new, earlier), new, before)
        return rivals

    def audited(self, leaders: Sequence[Outcome], price: float) -> list[Outcome]:
        """Those that pass, in their order."""
        jobs = [replace(self._job(o.layout, price), audit=True, known=o) for o in leaders]
        passed = [o for o in self.pool.run(jobs, self.stop) if o and o.design]
        return [o for leader in leaders for o in passed if o.layout == leader.layout]

    def _of_each_kind(self, rivals: RivalLayouts) -> list[Outcome]:
        """The best layout for each set of expanders, heaters and boilers.

        What an idle heater or a boiler would do at another price does not show at this one.
        """
        units, best = self.superstructure.units, dict[frozenset[str], Outcome]()
        for outcome in rivals.solved():
            names = rivals.equipment(rivals.key(outcome.layout))
            kinds = {name: kind_of(units[name].kind) for name in names}
            own = (
                n for n, k in kinds.items() if k.is_expander or k.heat_sink or k.name == "boiler"
            )
            best.setdefault(frozenset(own), outcome)
        return list(best.values())[:_KINDS]

    def _neighbourhoods(
        self, rivals: RivalLayouts, price: float | None, earlier: Mapping[Key, float]
    ) -> Neighbourhoods:
        # At the lesser price of work, so that the estimate of a loss stays hopeful.
        economics = self.superstructure.case.economics
        least = economics.price_of_export if economics.export_price is not None else price
        worth = (
            accounts.worth_of_power(
                economics, 1e3, economics.power_price if least is None else least
            )
            / 1e6
        )
        return _PrunedNeighbourhoods(
            rivals, 0, work=self.work, earlier=earlier, value_of_work=worth
        )

    def _close(
        self,
        neighbourhoods: Neighbourhoods,
        price: float | None,
        before: RivalLayouts | None = None,
    ) -> bool:
        rivals = neighbourhoods.evaluated
        while not self.interrupted and (proposals := neighbourhoods.next_round()):
            self._solve(rivals, proposals, price, before)
        return not self.interrupted

    def _job(self, layout: Layout, price: float | None) -> Job:
        rivals = self.blank
        held = {
            name: rivals.held[name]
            for name in sorted(rivals.expanders(layout))
            if name in rivals.held
        }
        task = Task(
            layout, rivals.kept_production, self.repairs, power_price=price, least_ratios=held
        )
        return Job(task, scope=self.scope, deadline=self.deadline, goal="npv")

    def _solve(
        self,
        rivals: EvaluatedLayouts,
        proposals: Sequence[Proposal],
        price: float | None,
        before: EvaluatedLayouts | None = None,
    ) -> None:
        """A layout's own solution in the search `before` is its best first start."""

        def restarted(proposal: Proposal) -> Proposal:
            old = before.optima.get(before.key(proposal.layout)) if before else None
            is_new = proposal.layout not in rivals
            has_start = old and old.status == "solved" and old.iterate
            return Proposal(proposal.layout, known=old) if is_new and has_start else proposal

        jobs = [
            replace(self._job(layout, price), near=near, known=known, cold_starts=cold_starts)
            for layout, near, known, cold_starts in map(restarted, proposals)
        ]
        outcomes = list(filter(None, self.pool.run(jobs, self.stop))) if jobs else []
        for outcome in outcomes:
            rivals.offer(outcome)
            self.progress()
        self.interrupted |= len(outcomes) < len(jobs)


def _differ(shared: Settings, own: Settings, units: set[str]) -> bool:
    return any(own.get(key) != value for key, value in shared.items() if key[0] in units)
