"""The least-squares NLP: the plant's own model, with the misfit to its readings as objective."""

import math
from collections.abc import Iterator, Set
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from impact_factors.errors import InfeasibleError
from superstructures.hardware import DROPS, has_two_sides
from superstructures.superstructure import Measurement, Superstructure
from synthesis.model.assembly import assemble_model
from synthesis.model.network import plant_of
from synthesis.model.readings import MISFIT_WEIGHT, reading_in
from synthesis.model.symbolic import SymbolicContext
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT, Contradiction, Solution
from synthesis.solving.matching.covariance import covariance
from synthesis.solving.matching.fitted import FittedFeed, FittedNetwork, freed
from synthesis.solving.nlp.multistart import STARTS, UNCONVERGED, outcome_of, with_limits_enforced
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task
from synthesis.solving.standing.as_it_runs import standing_alone, why_it_cannot_run
from synthesis.units.packed_bed import ACTIVITY

DROP_ERROR = 0.5  # of a default pressure drop, as a share of it
_FLOW_ERROR = 0.01  # of a stated feed flow that has no meter
_SPARE_ERROR = 0.05  # of the share of a stated area that is in use
# The errors of defaults that only settle what the readings leave open, in their variables' scales.
_WEAK = {"efficiency": 0.3, "polytropic_efficiency": 0.3, "equilibrium_approach": 1.0}
_WEAKEST = 9.0
_RELEASED_DROP_ERROR = 2.0  # as a share of the drop, or of its default if that is larger
_TIE_BREAK = 1e-6  # of the net work, for the same purpose
_FEASIBLE_STARTS = 2


class Residual(NamedTuple):
    """One square in the objective, in the scale of its variable."""

    variable: Any
    target: float
    error: float
    unit: str = ""  # of an assumption, which a default, a stated area or a stated flow makes
    key: str = ""
    measurement: Measurement | None = None
    scale: float = 1.0  # SI for one unit of the variable


@dataclass(frozen=True)
class Fit:
    """A solution without the `dropped` terms."""

    solution: Solution
    dropped: frozenset[int]
    values: np.ndarray  # of each term's variable
    covariance: np.ndarray  # among those
    parameters: dict[tuple[str, str], tuple[float, float]]  # value and error, by unit and name


class FitNlp(NlpSubproblem):
    network: FittedNetwork

    def __init__(self, superstructure: Superstructure) -> None:
        alone, self.layout = standing_alone(freed(superstructure))
        gdp = assemble_model(FittedNetwork(alone, plant_of(alone)))
        self.gdp, self.network = gdp, gdp.network  # type: ignore[assignment]
        context = SymbolicContext(gdp, gdp.model.always, "readings", "")
        self.terms = [self._reading(context, one) for one in alone.measurements]
        self.terms += self._assumptions()
        self.unknowns = dict(self._unknowns())
        self._weights = [context.setting(f"weight_{n}", 1.0) for n in range(len(self.terms))]
        squares = [
            weight * ((term.variable - term.target) / term.error) ** 2
            for weight, term in zip(self._weights, self.terms, strict=True)
        ]
        squares += [
            ((unknown.variable - unknown.usual) / _WEAK.get(key, _WEAKEST)) ** 2
            for model in self.network.models.values()
            for key, unknown in getattr(model, "unknowns", {}).items()
        ]
        self._activities = [v for (_, key), v in self.unknowns.items() if key == ACTIVITY]
        squares += [(activity - 1) ** 2 for activity in self._activities]
        model = gdp.model
        goal = model.objective.expr * model.scaling_factor[model.objective]
        model.objective.expr = MISFIT_WEIGHT * sum(squares) + _TIE_BREAK * goal
        model.scaling_factor[model.objective] = 1.0
        self.ignored = frozenset(
            n for n, term in enumerate(self.terms) if term.measurement and term.measurement.ignored
        )
        self._dropped = self.ignored
        super().__init__(gdp)

    def _reading(self, context: SymbolicContext, measurement: Measurement) -> Residual:
        scale = max(abs(measurement.value), measurement.uncertainty)
        variable, target = context.unknown("reading", float), measurement.value / scale
        variable.value = target
        context.equal("reading", variable, reading_in(self.gdp, measurement.of) / scale)
        error = measurement.uncertainty / scale
        return Residual(variable, target, error, measurement=measurement, scale=scale)

    def _assumptions(self) -> Iterator[Residual]:
        for name, model in self.network.models.items():
            for key, unknown in getattr(model, "unknowns", {}).items():
                yield from [Residual(unknown.variable, 1.0, DROP_ERROR, name, key)] * (key in DROPS)
            if isinstance(model, FittedFeed) and "flow" in model.unknowns and not model.is_metered:
                yield Residual(*model.unknowns["flow"], _FLOW_ERROR, name, "flow")
            spare = self.gdp.reports.get((name, "spare_area"))
            if spare is not None and has_two_sides(self.network.units[name].kind):
                yield Residual(spare, 0.0, _SPARE_ERROR, name, "area")

    def _unknowns(self) -> Iterator[tuple[tuple[str, str], Any]]:
        """The variables whose errors are wanted."""
        for name in self.gdp.contexts:
            own = getattr(self.network.models[name], "unknowns", {})
            yield from (((name, key), unknown.variable) for key, unknown in own.items())
            for report in ("area", "membrane_area", "efficiency"):
                if (name, report) in self.gdp.reports and report not in own:
                    yield (name, report), self.gdp.reports[name, report]
            settings = self.gdp.contexts[name].settings
            if ACTIVITY in settings and "bed.activity" not in self.network.stated[name]:
                yield (name, ACTIVITY), settings[ACTIVITY]

    def parts(self, task: Task) -> Any:
        compiled, table = super().parts(task)
        weights = [float(n not in self._dropped) for n in range(len(self.terms))]
        table[0, self.table.indices(self._weights)] = weights
        table[1:, self.table.indices(self._activities)] = np.array([0.01, 20.0, 0.0])[:, None]
        return compiled, table

    def fit(self, dropped: Set[int], before: Fit | None = None) -> Fit:
        """Raises `InfeasibleError` if the plant cannot run, whatever its readings."""
        self._dropped, self._last_problem = frozenset(dropped), None
        solution = self._best_solution(before)
        kept = (term for n, term in enumerate(self.terms) if n not in dropped)
        errors = [(self.table.index(term.variable), term.error) for term in kept]
        errors += self._vague_errors(solution)
        variables = (*(term.variable for term in self.terms), *self.unknowns.values())
        wanted, count = self.table.indices(variables).tolist(), len(self.terms)
        spread = covariance(self.problem(Task(self.layout)), solution, errors, wanted)
        values = solution.values[wanted]
        parameters = {
            key: (float(values[n]), math.sqrt(abs(spread[n, n])))
            for n, key in enumerate(self.unknowns, count)
        }
        return Fit(solution, self._dropped, values[:count], spread[:count, :count], parameters)

    def _vague_errors(self, solution: Solution) -> Iterator[tuple[int, float]]:
        """What is known of any unit. Else one open parameter would leave all others open."""
        for model in self.network.models.values():
            for key, unknown in getattr(model, "unknowns", {}).items():
                index, error = self.table.index(unknown.variable), _WEAK.get(key, _WEAKEST)
                if key in DROPS:
                    error = _RELEASED_DROP_ERROR * max(1.0, solution.values[index])
                yield index, error

    def _best_solution(self, before: Fit | None) -> Solution:
        task, found = Task(self.layout), list[Solution]()
        try:
            problem = self.problem(task)
        except Contradiction:
            failure = Outcome(
                task.layout, "infeasible", reason="fixed values contradict each other"
            )
            raise InfeasibleError(why_it_cannot_run(self.network.superstructure, failure)) from None
        for start, options in self._starts(before):
            settings: dict[str, Any] = {"max_iter": 400} | options
            solution = self.run(problem, start, PENALTY_WEIGHT, **settings)
            found += [with_limits_enforced(self, problem, solution, 0.05)] * solution.converged
            if sum(one.feasible for one in found) >= (1 if before else _FEASIBLE_STARTS):
                break
        if feasible := [one for one in found if one.feasible]:
            return min(feasible, key=lambda one: one.objective)
        failure = self.outcome(found[0]) if found else Outcome({}, "failed", reason=UNCONVERGED)
        raise InfeasibleError(why_it_cannot_run(self.network.superstructure, failure))

    def _starts(self, before: Fit | None) -> Iterator[tuple[np.ndarray, dict[str, Any]]]:
        yield from [(before.solution.values, {"mu_init": 1e-6})] if before else []
        for guess, options in STARTS:
            try:
                yield self.start(Task(self.layout), guess)[1], options
            except (ArithmeticError, ValueError):
                continue

    def outcome(self, solution: Solution) -> Outcome:
        task = Task(self.layout)
        outcome = outcome_of(self, task, self.start(task, STARTS[0][0])[0], solution)
        return replace(outcome, iterate=None)
