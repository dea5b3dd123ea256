"""Solving one point of a sweep, in the main process or in a worker."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from impact_factors.casefile.reading import parse_case
from impact_factors.errors import InfeasibleError, InputError
from impact_factors.rules.choices import CONVENTIONAL
from superstructures.layouts import (
    complete_layout,
    conventional,
    is_layout,
    narrow,
    nearest_layouts,
)
from superstructures.superstructure import Superstructure
from synthesis.checking.evaluation.decision import GoalDesigns, decide
from synthesis.checking.evaluation.formulas import FormulaError, evaluate
from synthesis.generation import generate
from synthesis.model.deadline import TimeUp
from synthesis.model.network import plant_of
from synthesis.results.objectives import OBJECTIVES
from synthesis.results.result import Design
from synthesis.results.sweep import DecisionFigures, DesignFigures, Status
from synthesis.solving.heat_networks.integration import add_heat_network
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.subproblem import Effort, Task
from synthesis.solving.search.attribution import saving_with_heat_recovery
from synthesis.solving.search.baseline import best_of, production_floor
from synthesis.solving.search.evaluated import EvaluatedLayouts
from synthesis.solving.search.finalists import with_their_networks
from synthesis.solving.search.jobs import Job, SubproblemSolver
from synthesis.solving.search.layout_search import TOP, LayoutSearch
from synthesis.solving.search.pool import LocalPool
from synthesis.solving.search.production_target import with_production_target
from synthesis.solving.search.revamp_steps import weighed_plants
from synthesis.solving.standing.sizes import with_hardware
from synthesis.studies.sweep.point_jobs import (
    TIE,
    Choices,
    Findings,
    PointJob,
    Trial,
    distinct,
    failed_point,
)

_RUNNERS_UP = 3


def _never() -> bool:
    return False


@dataclass(frozen=True)
class PointSolver:
    """The solver that a worker pool runs on each `PointJob`.

    Only the main process's copy polls `stop`. The pool terminates the other workers.
    """

    stop: Callable[[], bool] = _never

    def blank_copy(self) -> "PointSolver":
        return PointSolver()

    def perform(self, job: PointJob) -> tuple[Findings, Effort]:
        try:
            superstructure = generate(parse_case(job.case_file, job.overrides))
            superstructure = with_hardware(superstructure).superstructure
            return _PointSearch(job, superstructure, self.stop).findings(), Effort()
        except (InputError, InfeasibleError) as error:
            trials = [Trial(rival, "infeasible") for rival in job.rivals]
            return Findings(job.fingerprint, trials, "infeasible", str(error)), Effort()
        except (_Stopped, TimeUp):
            return Findings(job.fingerprint, status="not_run", lasting=False), Effort()
        except Exception as error:  # an error at one point must not end the sweep
            if os.environ.get("SYNTHESIS_DEBUG"):
                raise
            return failed_point(
                job, f"A fault in synthesis: {type(error).__name__}: {error}"
            ), Effort()


class _Stopped(Exception):
    """The search was stopped. A sweep has no use for a partial one, so it is not audited."""


class _PointSearch:
    def __init__(
        self, job: PointJob, superstructure: Superstructure, stop: Callable[[], bool]
    ) -> None:
        def halt() -> bool:
            if stop():
                raise _Stopped
            return False

        case = superstructure.case
        if job.production_target:
            held = replace(case.objective, minimum_production=job.production_target)
            superstructure = replace(superstructure, case=replace(case, objective=held))
        superstructure = with_production_target(superstructure)
        self.notices = superstructure.case.notices[len(case.notices) :]
        if job.only_rivals:  # a smaller model is built sooner
            offered = superstructure.allowed
            options = {
                c: tuple(v for v in offered[c] if any(r.get(c, v) == v for r in job.rivals))
                or offered[c][:1]
                for c in offered
            }
            superstructure = narrow(superstructure, options)
        self.job, self.superstructure, self.halt = job, superstructure, halt
        self.solver = SubproblemSolver(
            superstructure, plant_of(superstructure, frozenset(job.waivers))
        )
        self.search = LayoutSearch(LocalPool(self.solver, 1), job.method, halt, lambda *_: None)
        self.baseline = EvaluatedLayouts(conventional(superstructure))
        self.evaluated = EvaluatedLayouts(superstructure)
        # By id(design). Holding the design stops its id from being reused.
        self._plants: dict[int, tuple[Design, DesignFigures]] = {}
        self.floor = job.kept_production or 0.0

    def findings(self) -> Findings:
        job = self.job
        decides = job.to_beat is None and not job.only_rivals
        if job.kept_production is None or decides:
            self.search.seeds = _nearest_layouts(
                self.baseline.superstructure, job.conventional_seeds
            )
            self.baseline = self.search.conventional_plant(self.superstructure)
        if job.kept_production is None:
            self.floor = production_floor(self.superstructure, self.baseline)
        to_beat = job.to_beat
        if decides:
            self._search(job.seeds)
            to_beat = min((t.objective for t in self._winner()), default=float("inf"))
        rivals = [self._rival(choices) for choices in job.rivals]
        trials = [*self._winner(), *rivals]
        if to_beat is not None and not job.only_rivals:
            better = [t.choices for t in rivals if t.objective < to_beat - TIE * t.scale]
            if better:
                self._search(better)
                trials = [*self._winner(), *trials]
        decision = self._decision() if decides else None
        if self.search.interrupted:  # by the deadline
            raise _Stopped
        usual = best_of(self.baseline)
        status, reason = self._status(trials)
        return Findings(
            job.fingerprint,
            trials,
            status,
            reason,
            self._plant(usual.design) if usual and usual.design else None,
            self.floor,
            self.superstructure.case.objective.minimum_production,
            [] if job.seeds else self._promising(decision),
            self._cheapest() if job.seeks_cheapest else None,
            list(self._warnings()),
            decision,
        )

    def _decision(self) -> DecisionFigures | None:
        ranked = [outcome for outcome in self.evaluated.ranking(TOP) if outcome.design]
        if not ranked or self.search.interrupted:
            return None
        search, usual = self.search, best_of(self.baseline)
        lesser = (
            saving_with_heat_recovery(search, self.evaluated, ranked[0], usual) if usual else None
        )
        best, *others = (outcome.design for outcome in ranked if outcome.design)
        found = GoalDesigns.of(best, usual.design if usual else None, others, lesser)
        finalists, _ = weighed_plants(search, self.baseline, self.evaluated, in_full=False)
        finalists = with_their_networks(finalists, self.superstructure)
        return DecisionFigures.of(decide(self.superstructure, found, finalists))

    def _search(self, seeds: list[Choices]) -> None:
        self.search.seeds = _nearest_layouts(self.superstructure, seeds)
        self.evaluated = self.search.all_layouts(self.superstructure, TOP, self.job.kept_production)
        self.floor = self.evaluated.kept_production

    def _winner(self) -> list[Trial]:
        best = None if self.job.only_rivals else best_of(self.evaluated)
        if best is None or self.superstructure.case.objective.heat_integration == "none":
            return [self._trial(best)] if best else []
        # With its exchanger network, another design may overtake the best.
        others = [*self.evaluated.ranking(TOP), best_of(self.baseline)]
        return [
            self._trial(outcome)
            for outcome in (best, *others)
            if outcome and outcome.design and is_layout(self.superstructure, outcome.layout)
        ]

    def _rival(self, choices: Choices) -> Trial:
        layout = complete_layout(self.superstructure, choices)
        if not is_layout(self.superstructure, layout):
            return Trial(choices, "infeasible")
        outcome = self._solve_and_audit(layout)
        if self.job.only_rivals:
            self.evaluated.add_audited(outcome)
        return replace(self._trial(outcome), choices=choices)

    def _solve_and_audit(self, layout: Choices) -> Outcome:
        self.halt()
        known = self.evaluated.outcomes.get(self.evaluated.key(layout))
        if known and (known.design or known.status == "infeasible"):
            return known
        # Solve from one more starting point, since a poor local optimum would inflate the regret.
        job = Job(Task(layout, self.floor), audit=True, known=known, cold_starts=2)
        outcome, _ = self.solver.perform(replace(job, deadline=self.search.deadline))
        if outcome is None:
            raise _Stopped
        return outcome

    def _trial(self, outcome: Outcome) -> Trial:
        if outcome.design is None:
            return Trial(dict(outcome.layout), outcome.status)
        units = self.evaluated.equipment(self.evaluated.key(outcome.layout))
        plant, idle = self._plant(outcome.design), sorted(units & outcome.negligible)
        return Trial(dict(outcome.layout), "solved", plant, outcome.scale, sorted(units), idle)

    def _plant(self, design: Design) -> DesignFigures:
        """The design's figures, with its exchanger network if the case asks for one."""
        if id(design) not in self._plants:
            whole = add_heat_network(design, self.superstructure, self.solver.plant)
            self._plants[id(design)] = design, self._figures(whole)
        return self._plants[id(design)][1]

    def _figures(self, design: Design) -> DesignFigures:
        figures, money, objective = {}, design.economics, self.superstructure.case.objective
        is_about_money = (
            OBJECTIVES[objective.goal].in_money
            or objective.maximum_capital
            or self.job.seeks_cheapest
        )
        for name, formula in self.job.formulas.items():
            with suppress(FormulaError):  # as for a formula that needs a baseline design
                figures[name] = evaluate(formula, design)
        return DesignFigures(
            dict(design.choices),
            design.objective,
            design.net_work_kW,
            design.product_kg_h,
            design.specific_work_kJ_kg,
            _capital(design),
            [*design.warnings, *(money.notes if money and is_about_money else ())],
            figures,
            bool(money and money.unpriced),
        )

    def _status(self, trials: list[Trial]) -> tuple[Status, str]:
        if any(trial.plant for trial in trials):
            return "solved", ""
        closest = next(iter(self.evaluated.ordered()), None)
        if closest is None:
            return "infeasible", "The rules close the layout here."
        outcomes = self.evaluated.outcomes.values()
        rejected = next((o for o in outcomes if o.status == "failed" and o.detail), None)
        if rejected:
            return "failed", f"No design passed the audit: {rejected.detail}."
        if closest.status != "infeasible":
            return "failed", "The solver did not converge."
        return (
            "infeasible",
            f"Not met: {'; '.join((closest.detail or closest.reason).splitlines())}.",
        )

    def _promising(self, decision: DecisionFigures | None) -> list[Choices]:
        """Seeds for other points: the best few layouts, and the best of each family."""
        incumbents = [
            o for (choice, _), o in self.evaluated.incumbents().items() if choice in CONVENTIONAL
        ]
        fewer = (
            self.evaluated.by_machines()
            if OBJECTIVES[self.superstructure.case.objective.goal].in_money
            or self.job.seeks_cheapest
            else []
        )
        outcomes = [*self.evaluated.ranking(_RUNNERS_UP), *incumbents, *fewer]
        weighed = [decision.choices] if decision and decision.choices else []
        return distinct([*(dict(outcome.layout) for outcome in outcomes), *weighed])

    def _cheapest(self) -> float | None:
        designs = [o.design for o in self.evaluated.solved() if o.design]
        return min((c for c in map(_capital, designs) if c is not None), default=None)

    def _warnings(self) -> Iterator[str]:
        searches = (self.baseline, self.evaluated)
        if not self.job.only_rivals and any(
            o.status == "failed" for search in searches for o in search.outcomes.values()
        ):
            yield "Some layouts failed to converge or to pass the audit; one may be better."
        yield from self.notices
        yield from (w for verdict in self.superstructure.verdicts for w in verdict.warnings)


def _capital(design: Design) -> float | None:
    return design.economics.capital_USD / 1e6 if design.economics else None


def _nearest_layouts(superstructure: Superstructure, seeds: list[Choices]) -> list[Choices]:
    """For each seed, the nearest layout that the rules leave open at this point."""
    found = []
    for seed in seeds:
        wanted = {
            choice: seed[choice] if seed.get(choice) in values else values[0]
            for choice, values in superstructure.allowed.items()
        }
        found += nearest_layouts(superstructure, wanted, set())[:1]
    return distinct(found)
