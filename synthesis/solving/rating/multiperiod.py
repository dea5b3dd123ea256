"""One set of hardware for the design point and for every scenario that the case requires.

All periods form one NLP. The design point sizes the hardware, and each scenario is a copy of the
plant that has to operate with those sizes. The objective is that of the design point.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from impact_factors.casefile.scenarios import DESIGN_POINT, Scenario, flexibility_of
from impact_factors.errors import InputError, Mistake
from superstructures.superstructure import Superstructure
from synthesis.model.assembly import assemble_model
from synthesis.model.gdp import GdpModel
from synthesis.model.initialisation.pressures import InitialGuess
from synthesis.model.initialisation.sequential import SequentialPass
from synthesis.model.symbolic import SymbolicContext
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT, Problem
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.repair import audit_and_repair
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task
from synthesis.solving.rating.as_built import AsBuiltPlant
from synthesis.solving.rating.equipment import BUILT
from synthesis.solving.rating.operation import TARGET, OffDesignNlp, ties
from synthesis.solving.rating.points import OffDesignSolver
from synthesis.solving.rating.rated import RatedNetwork, sizes_of
from synthesis.units.context import Limit, Plant


def check_scenarios(superstructure: Superstructure, gdp: GdpModel | None) -> None:
    """Refuse required scenarios that cannot be solved, before a search spends time on them."""
    case = superstructure.case
    required = [scenario for scenario in flexibility_of(case)[1] if scenario.required]
    if required and (gdp or case.objective.heat_integration != "none"):
        what = "a Pyomo model of your own" if gdp else "heat integration"
        cause = f"A required scenario cannot be combined with {what}."
        mistake = Mistake(f"{required[0].key}.required", cause, "Do without one of them.")
        raise InputError(mistake, source=case.source)


def for_every_scenario(nlp: NlpSubproblem, task: Task, outcome: Outcome) -> Outcome:
    """Solve the multiperiod NLP if the audited `outcome` misses a required scenario.

    Otherwise `outcome` stands, since adding scenarios cannot improve on the design point's optimum.
    """
    superstructure = nlp.network.superstructure
    required = [s for s in flexibility_of(superstructure.case)[1] if s.required]
    if outcome.design is None or not required:
        return outcome
    built = AsBuiltPlant.of(superstructure, outcome.design)
    if not (words := _unmet(built, required)):
        return outcome
    if any(unit.hardware.is_held for unit in built.units.values()):  # it cannot be resized
        return Outcome(task.layout, "infeasible", reason="a required scenario", detail=words)
    joint = MultiperiodNlp(built, nlp.network.plant, required)
    joint.effort = nlp.effort
    outcome = audit_and_repair(joint, replace(task, settings=outcome.settings))
    if outcome.design and (
        words := _unmet(AsBuiltPlant.of(superstructure, outcome.design), required)
    ):
        return Outcome(
            task.layout, "failed", reason="rejected by the audit (scenario)", detail=words
        )
    return outcome


def _unmet(built: AsBuiltPlant, required: Sequence[Scenario]) -> str:
    """What is wrong in the first scenario that the plant does not meet, as `flex` would find."""
    solver = OffDesignSolver(built)
    for scenario in required:
        point = solver.trial(scenario)
        if point.status != "meets":
            return f"{scenario.name}: {point.status}; {'; '.join(point.limits)}"
    return ""


class MultiperiodNlp(NlpSubproblem):
    """The NLP of one layout. `built` is an earlier design of it, for scaling and initialisation."""

    network: RatedNetwork

    def __init__(self, built: AsBuiltPlant, plant: Plant, required: Sequence[Scenario]) -> None:
        gdp = assemble_model(RatedNetwork(built.superstructure, plant, built, None))
        context = SymbolicContext(gdp, gdp.model.always, "production", "")
        self._production = context.unknown("production", lambda: 0.0)
        context.equal("production", self._production, gdp.model.production)
        self._periods: list[OffDesignNlp] = []
        super().__init__(gdp)
        sizes = sizes_of(built, built.in_operation(Scenario(DESIGN_POINT)))
        self._periods = [OffDesignNlp(built, sizes, one, table=self.table) for one in required]
        self.variable_count = len(self.table.entries)
        # Initialise each scenario with the best operation of the earlier design in it.
        self._starts = []
        for period in self._periods:
            start = period.at_design()
            found = period.operate(period.goal, period.parameters, start)
            self._starts.append(found.values if found.converged else start)

    def problem(self, task: Task) -> Problem:
        compiled, table = self.parts(task)
        shared = []
        for period in self._periods:
            period.set_in(table, period.parameters)
            compiled += period.compiled
            for name, model in self.network.models.items():
                settings = period.gdp.contexts[name].settings
                pairs = ((v, settings.get(BUILT + key)) for key, v in model.variables.items())
                shared += [(size, held) for size, held in pairs if held is not None]
            if not period.states_target:
                shared += [(self._production, held) for held in period.settings_named(TARGET)]
        positions = [(self.table.index(size), self.table.index(held)) for size, held in shared]
        table[3, [held for _, held in positions]] = 0.0
        unread = np.concatenate([nlp._unread for nlp in (self, *self._periods)])
        return Problem([*compiled, ties(positions)], self._objective, self.scale, table, unread)

    def start(self, task: Task, guess: InitialGuess) -> tuple[SequentialPass, np.ndarray]:
        """The design point is solved alone first."""
        sequential, start = super().start(task, guess)
        if not self._periods:
            return sequential, start
        alone = self.run(super().problem(task), start, PENALTY_WEIGHT)
        start = alone.values.copy() if alone.converged else start
        for period, values in zip(self._periods, self._starts, strict=True):
            start[period.positions] = values[period.positions]
        return sequential, start

    def limit_of(self, constraint: Any) -> tuple[str, Limit]:
        for period in self._periods:
            if constraint in period.gdp.limits:
                (unit, limit), scenario = period.gdp.limits[constraint], period.scenario
                words = f'{limit.description} in the scenario "{scenario.name}"'
                return unit, limit._replace(description=words, key=scenario.key)
        return super().limit_of(constraint)
