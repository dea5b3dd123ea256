"""The state of the plant that stands."""

import math
from dataclasses import replace

from impact_factors.errors import InfeasibleError, InputError, Mistake
from superstructures.condition import Layout
from superstructures.layouts import with_layout
from superstructures.standing import standing_layout
from superstructures.superstructure import Measurement, Superstructure
from synthesis.checking.evaluation.readings import reading_of
from synthesis.checking.evaluation.stream_table import StreamTable
from synthesis.model.assembly import assemble_model
from synthesis.model.network import Network, plant_of
from synthesis.results.objectives import OBJECTIVES
from synthesis.solving.nlp import acceleration
from synthesis.solving.nlp.multistart import STARTS, solve
from synthesis.solving.nlp.outcome import Outcome, merit
from synthesis.solving.nlp.repair import audit_and_repair
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task

_AS_READ = 1e-3  # a misfit that no second start could better


def standing_alone(superstructure: Superstructure) -> tuple[Superstructure, dict[str, str]]:
    """With only its standing layout, and with a goal that a plant can be run for."""
    layout = required_layout(superstructure)
    return _alone(superstructure, layout), layout


def required_layout(superstructure: Superstructure) -> dict[str, str]:
    """The standing one. Raises `InputError` if there is none."""
    layout = standing_layout(superstructure)
    if layout is None:
        cause = "No layout builds all the units that are existing."
        mistake = Mistake("unit", cause, "Mark only those of the plant as it stands.")
        raise InputError(mistake, source=superstructure.case.source)
    return layout


def _alone(superstructure: Superstructure, layout: Layout) -> Superstructure:
    case = superstructure.case
    goal = case.objective.goal
    goal = (OBJECTIVES[goal].off_design or (goal, goal))[not case.product]  # type: ignore[assignment]
    objective = replace(
        case.objective,
        goal=goal,
        keep_production=False,
        maximum_capital=None,
        heat_integration="none",
    )
    if superstructure.measurements:
        objective = replace(objective, goal="net_work", minimum_production=None)
    alone = replace(superstructure, case=replace(case, objective=objective))
    return with_layout(alone, layout)


def as_it_runs(superstructure: Superstructure) -> Outcome:
    """Audited, with its point: nearest to the measurements, or with none the best for the goal.

    Raises `InfeasibleError` if it cannot run at all.
    """
    return nearest_state(superstructure, required_layout(superstructure))


def nearest_state(superstructure: Superstructure, layout: Layout) -> Outcome:
    """The same for any layout."""
    alone = _alone(superstructure, layout)
    plant = replace(plant_of(alone), follows_readings=bool(alone.measurements))
    nlp, task = NlpSubproblem(assemble_model(Network(alone, plant))), Task(layout)
    if acceleration.size_of(1, nlp.variable_count) >= acceleration.least_size():
        nlp.accelerator = acceleration.accelerator()
    outcome = solve(nlp, task)
    if outcome.status == "solved" and not (plant.follows_readings and outcome.objective < _AS_READ):
        outcome = min(outcome, solve(nlp, task, STARTS[1:]), key=merit)
    outcome = audit_and_repair(nlp, task, outcome)
    if outcome.design is None:
        raise InfeasibleError(why_it_cannot_run(superstructure, outcome))
    goal = OBJECTIVES[superstructure.case.objective.goal]
    design = replace(outcome.design, objective=goal.of_design(outcome.design), binding_limits=[])
    return replace(outcome, design=design)


def why_it_cannot_run(superstructure: Superstructure, outcome: Outcome) -> str:
    start = f"{superstructure.case.source}: " * bool(superstructure.case.source)
    if outcome.status == "infeasible":
        lines = "".join(f"\n  {line}" for line in (outcome.detail or outcome.reason).splitlines())
        remedy = (
            outcome.remedy or "Check these against the plant: one of them cannot be true of it."
        )
        return f"{start}The plant cannot run as the file states it. Not met:{lines}\n{remedy}"
    remedy = outcome.remedy or "State more of its temperatures and pressures, or readings of them."
    words = f"{outcome.reason}{': ' * bool(outcome.detail)}{outcome.detail}"
    return f"{start}No state of the plant as it stands was found: {words}.\n{remedy}"


def furthest_reading(table: StreamTable) -> tuple[float, Measurement | None]:
    """The measurement that a design misses most, and by how many of its uncertainties."""
    deviations = [
        (abs(value - m.value) / m.uncertainty, m)
        for m in table.superstructure.measurements
        if not m.ignored and (value := reading_of(table, m.of)) is not None
    ]
    return max(deviations, key=lambda pair: pair[0], default=(-math.inf, None))
