"""From the search for a case's goal to the two plants that a decision weighs."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property

from superstructures.condition import Layout
from superstructures.kinds import kind_of
from superstructures.layouts import conventional, includes, is_layout, optional_expanders, unfixed
from superstructures.superstructure import Superstructure
from synthesis.checking.evaluation.decision import Finalists, standard_expanders
from synthesis.model.network import plant_of
from synthesis.results.conventional import is_beyond_usual
from synthesis.results.objectives import OBJECTIVES
from synthesis.solving.heat_networks.integration import add_heat_network
from synthesis.solving.nlp.outcome import Outcome, is_better, merit
from synthesis.solving.search.baseline import KEPT_SHARE, best_of
from synthesis.solving.search.break_even import break_even_price
from synthesis.solving.search.evaluated import EvaluatedLayouts, Key
from synthesis.solving.search.jobs import with_goal
from synthesis.solving.search.layout_search import LayoutSearch
from synthesis.solving.search.npv_search import NpvSearch, RivalLayouts
from synthesis.units.costing.basis import product_is_priced

_PLACEMENTS = 4  # sets of expanders, whose best layouts start the search
_ROUNDS_OF_HOLDING = 3
_SHORT_OF_THE_MOST = 0.999  # a plant that makes the most that it can has no freedom left
_HELD_SHARE = 0.98  # of ln(pressure ratio), so that other layouts can reach it too


def finalists_of(
    search: LayoutSearch,
    baseline: EvaluatedLayouts,
    evaluated: EvaluatedLayouts,
    seeks_break_even: bool = True,
) -> Finalists:
    """After the search for the case's goal, whose pool it uses."""
    usual = best_of(baseline)
    if not usual:
        return Finalists()
    first = _FirstSearch(search, baseline, evaluated, usual)
    if first.failure:
        return Finalists(failure=first.failure)
    npv = first.npv_search()
    seeds = first.seeds()
    rivals = npv.started(first.known(), seeds)
    held, more = npv.blank.held, first.ratios_to_hold(rivals)
    for _ in range(_ROUNDS_OF_HOLDING):
        held.update(more)
        rivals = npv.closed(npv.started(npv.blank.unaffected(rivals), seeds, rivals))
        # An expander that works at first may shrink once its neighbours are known.
        shrunk = rivals.shrunk()
        slight = {name for outcome in shrunk for name in outcome.slight} - rivals.at_work()
        more = first.ratios_of(slight) if rivals.with_expander() else first.ratios_to_hold(rivals)
        if more.keys() <= held.keys() or npv.interrupted:
            break
        seeds += [outcome.layout for outcome in shrunk[:_PLACEMENTS]]
        # What these have found out owes nothing to that expander, so the usual plant may use it.
        around = (rivals.neighbours(rivals.key(o.layout)).values() for o in shrunk[:_PLACEMENTS])
        seeds += [one for layouts in around for one in layouts if not rivals.adds_expander(one)]
    npv.from_each_other(rivals)
    designs = npv.on_equal_terms(rivals)
    price = None
    if seeks_break_even and len(designs) == 2 and not npv.interrupted:
        price = break_even_price(npv, rivals)
    search.interrupted |= npv.interrupted
    found = Finalists(designs, rivals.standard, rivals.kept_production, True, price)
    return replace(found, model_error=1e6 * rivals.model_error()) if len(designs) == 2 else found


def production_to_keep(evaluated: EvaluatedLayouts, usual: Outcome) -> float:
    """With no price, the product earns nothing, so both plants must make the same [kg/s]."""
    goal = OBJECTIVES[evaluated.superstructure.case.objective.goal]
    if goal.in_money or product_is_priced(evaluated.superstructure):
        return evaluated.kept_production * goal.in_money
    return usual.production * (_SHORT_OF_THE_MOST if goal.maximised else KEPT_SHARE)


def with_their_networks(finalists: Finalists, superstructure: Superstructure) -> Finalists:
    """Where the case asks for heat integration, each gets the network of least cost."""
    if superstructure.case.objective.heat_integration == "none" or not finalists.designs:
        return finalists
    in_money = with_goal(superstructure, "npv")
    plant = plant_of(in_money)
    designs = [add_heat_network(design, in_money, plant) for design in finalists.designs]
    # The price was found for plants with no network.
    is_kept = not any(design.heat_network and design.heat_network.matches for design in designs)
    price = finalists.break_even if is_kept else None
    return replace(finalists, designs=designs, break_even=price)


@dataclass
class _FirstSearch:
    """What the search for the case's goal says of where to look for the best NPV."""

    search: LayoutSearch
    baseline: EvaluatedLayouts
    evaluated: EvaluatedLayouts
    usual: Outcome

    def __post_init__(self) -> None:
        self.allowed = self.evaluated.superstructure
        self.goal = OBJECTIVES[self.allowed.case.objective.goal]
        working = map(self.evaluated.working_expanders, self.evaluated.solved())
        self.standard = standard_expanders(self.allowed, working)

    @cached_property
    def _tried(self) -> list[Outcome]:
        """The layouts with a further expander, the best first."""
        return [
            outcome
            for outcome in self.evaluated.ordered()
            if is_beyond_usual(self.evaluated.expanders(outcome.layout), self.standard)
            if not self.evaluated.burns_fuel(self.evaluated.key(outcome.layout))
        ]

    @property
    def failure(self) -> str:
        """Why nothing can be said of an expander; empty if something can."""
        statuses = {outcome.status for outcome in self._tried}
        if not statuses:
            return "no layout offers an expander to weigh"
        is_unknown = "failed" in statuses and "solved" not in statuses
        return "every layout with an expander failed, or breaks a limit" * is_unknown

    @cached_property
    def _work_is_a_guide(self) -> bool:
        """Not where steam, a feed or the product has a price of its own."""
        units = self.allowed.units.values()
        is_priced = any((price := u.settings.get("price")) and price.value for u in units)
        return not (self.goal.maximised or is_priced or product_is_priced(self.allowed))

    @cached_property
    def _placements(self) -> list[Outcome]:
        """The best layout for each set of expanders; by work, only where all work and gain."""
        solved = [outcome for outcome in self._tried if outcome.status == "solved"]
        usual = self.evaluated.standard_plant() or self.usual
        if self._work_is_a_guide:
            working = [o for o in solved if not self.evaluated.expanders(o.layout) & o.negligible]
            earnest = [o for o in working if not self.evaluated.expanders(o.layout) & o.slight]
            gaining = [o for o in earnest if is_better(o.objective, usual)]
            solved = gaining or (earnest or working)[:1]
        best = {self.evaluated.expanders(outcome.layout): outcome for outcome in reversed(solved)}
        return sorted(best.values(), key=merit)

    def npv_search(self) -> NpvSearch:
        allowed, search = self.allowed, self.search
        is_whole = includes(allowed, conventional(allowed))
        promising = self.standard.union(
            *(self.evaluated.expanders(o.layout) for o in self._placements)
        )

        def admits(layout: Layout) -> bool:
            expanders = self.evaluated.expanders(layout)
            is_open = is_layout(allowed, layout) or expanders <= self.standard
            burns = self.evaluated.burns_fuel(self.evaluated.key(layout))
            return (
                is_open and expanders <= promising and not burns and self.evaluated.admits(layout)
            )

        blank = RivalLayouts(
            with_goal(allowed if is_whole else unfixed(allowed), "npv"),
            self._floor(),
            admits,
            standard=self.standard,
            is_allowed=lambda layout: is_layout(allowed, layout),
        )
        return NpvSearch(
            search.pool,
            blank,
            "allowed" if is_whole else "unfixed",
            search.stop,
            search.deadline,
            dict(self._work()),
            lambda: search.progress("decision", 0, None),
            search.repairs if self.goal.in_money else {},
        )

    def _floor(self) -> float:
        return production_to_keep(self.evaluated, self.usual)

    def _work(self) -> Iterator[tuple[Key, float]]:
        """The net work [kW] of each layout that was solved; infinite where it is infeasible."""
        per_unit = self.usual.production if self.goal.per_product else 1.0
        holds = self.evaluated.kept_production <= self._floor() * (1 + 1e-9)
        for layouts in (self.baseline, self.evaluated) if self._work_is_a_guide else ():
            for key, outcome in layouts.optima.items():
                if outcome.status == "solved" or (outcome.status == "infeasible" and holds):
                    yield key, per_unit * outcome.objective

    def known(self) -> Iterator[Outcome]:
        """What a first search for the NPV has found."""
        for layouts in (self.baseline, self.evaluated) if self.goal.in_money else ():
            for key, outcome in layouts.outcomes.items():
                makes_enough = outcome.production >= self._floor() * (1 - 1e-6)
                if makes_enough and not layouts.burns_fuel(key):
                    yield replace(outcome, iterate=layouts.optima[key].iterate)

    def _starts(self) -> list[Outcome]:
        """The best placement, and those with the fewest expanders."""
        fewest_first = sorted(
            self._placements, key=lambda o: len(self.evaluated.expanders(o.layout))
        )
        chosen = (*self._placements[:1], *fewest_first[:_PLACEMENTS])
        return list({self.evaluated.key(outcome.layout): outcome for outcome in chosen}.values())

    def seeds(self) -> list[Layout]:
        usual = self.evaluated.standard_plant() if self.standard else self.usual
        return [outcome.layout for outcome in (usual, *self._starts()) if outcome]

    def ratios_to_hold(self, free: RivalLayouts) -> dict[str, float]:
        """ln(pressure ratio) for the least work, of each expander that the NPV would do without.

        The rest of the plant is still built for the best NPV, so only the expander is weighed.
        """
        optima = [(o, free.optima.get(free.key(o.layout))) for o in self._starts()]
        solved = [
            (o, self.evaluated.expanders(o.layout) - own.slight)
            for o, own in optima
            if own and own.status == "solved"
        ]
        if any(is_beyond_usual(earnest, self.standard) for _, earnest in solved):
            return {}
        thrifty = [outcome for outcome, _ in solved]
        if self.goal.maximised:
            found = self.search.least_work([o.layout for o in thrifty], free.kept_production)
            thrifty = sorted(found, key=lambda o: (merit(o), free.key(o.layout)))
        return ratios_in(self.allowed, thrifty)

    def ratios_of(self, names: Set[str]) -> dict[str, float]:
        """The same for these expanders, from the best layouts in which each did real work."""
        earnest = [o for o in self._tried if o.status == "solved" and not o.slight]
        ratios = ratios_in(self.allowed, earnest)
        return {name: ratios[name] for name in sorted(names) if name in ratios}


def ratios_in(superstructure: Superstructure, thrifty: Sequence[Outcome]) -> dict[str, float]:
    """The ln(pressure ratio) to hold each optional expander at, from the first where it works."""
    units, optional = superstructure.units, optional_expanders(superstructure)
    return {
        name: _HELD_SHARE * ln_ratio
        for outcome in reversed(thrifty)
        for name, (ln_ratio, _) in outcome.expansions.items()
        if name in optional - outcome.negligible and kind_of(units[name].kind).is_expander
    }
