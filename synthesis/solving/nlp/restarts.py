"""Perturbation restarts, to leave the common poor local optima.

Each solves with temporary lower bounds that force the plant elsewhere, and then again from that
point without them.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from synthesis.model.initialisation.pressures import InitialGuess
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT
from synthesis.solving.nlp.cost_calibration import optimises_npv
from synthesis.solving.nlp.multistart import outcome_of
from synthesis.solving.nlp.outcome import Outcome, is_better
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task
from synthesis.solving.nlp.warm_starts import solve_again
from synthesis.units.reports import Report

_FORCED_LN_RATIO = 0.15  # the least ln(pressure ratio) forced on an idle machine
_NO_DUTY = 1e-4  # as a share of a typical duty
# Ten times the smallest on sale [m2, W].
_SMALL: dict[str, tuple[Report, float]] = {
    "feed_water_heater": ("area", 100.0),
    "steam_turbine": ("work", 1e6),
}


def perturbation_restarts(nlp: NlpSubproblem, task: Task, outcome: Outcome) -> Iterator[Outcome]:
    """The local optimum that each restart reaches, which may be the same one again."""
    coolers = _shut_off_precoolers(nlp, outcome)
    if not outcome.idle and not coolers:
        return
    try:
        sequential, start = nlp.start(task, InitialGuess())
    except (ArithmeticError, ValueError):
        return
    problem = nlp.problem(task)
    for floors in filter(None, (_force_idle_units(nlp, outcome, start), coolers)):
        held = nlp.run(problem, start, PENALTY_WEIGHT, floors, tol=1e-4, max_iter=100)
        if held.converged:
            free = nlp.run(problem, held.values, PENALTY_WEIGHT, mu_init=1e-5)
            if free.converged:
                yield outcome_of(nlp, task, sequential, free)


def without_needless_units(
    nlp: NlpSubproblem, task: Task, outcome: Outcome
) -> tuple[Task, Outcome]:
    """Under NPV, hold idle each small feed-water heater and steam turbine that does not pay.

    However small, one costs as much as the smallest on sale, so no gradient leads to none.
    """
    network = nlp.network
    has_no_steam = any(network.units[name].kind == "feed_water" for name in outcome.negligible)
    if has_no_steam or not (optimises_npv(nlp) and network.plant.steam_worth):
        return task, outcome
    units = [u for u in network.units.values() if u.kind in _SMALL and u.when.holds(task.layout)]
    units = [unit for unit in units if not unit.hardware.existing]
    task = replace(task, idle=task.idle | {u.name for u in units if u.name in outcome.negligible})
    for name, kind in ((unit.name, unit.kind) for unit in units if unit.name not in task.idle):
        report, small = _SMALL[kind]
        size = abs(outcome.point.reports.get((name, report), 0.0)) if outcome.point else 0.0
        if outcome.status == "solved" and outcome.iterate and size < small:
            without = replace(task, idle=task.idle | {name})
            trial = solve_again(nlp, without, outcome.iterate)
            if trial and trial.status == "solved" and not is_better(outcome.objective, trial):
                task, outcome = without, trial
    return task, outcome


def _force_idle_units(nlp: NlpSubproblem, outcome: Outcome, start: np.ndarray) -> dict[int, float]:
    """Lower bounds that force idle machines and steam cycles to work.

    Such a unit gains nothing until the rest of the plant has adapted to it.
    """
    floors = {}
    for name in outcome.idle:
        # That of a feed is the logarithm of its flow.
        position = nlp.table.index(nlp.gdp.contexts[name].main_unknown)
        floors[position] = _FORCED_LN_RATIO if nlp.network.inlets[name] else start[position]
    return floors


def _shut_off_precoolers(nlp: NlpSubproblem, outcome: Outcome) -> dict[int, float]:
    """Bounds that shut off each water cooler ahead of a chiller that has the larger duty.

    While the cooler works, it fixes the chiller's inlet temperature. Recovering more cold upstream
    then saves only cooling water, so the solver sees no gain in it.
    """
    network, point, floors = nlp.network, outcome.point, {}
    if point is None:
        return {}
    makers = {stream: name for name in point.built for stream in network.outlets[name]}
    for chiller in (name for name in point.built if network.units[name].kind == "chiller"):
        name = makers[point.source_of[network.inlets[chiller][0]]]
        while network.units[name].kind == "valve":
            name = makers[point.source_of[network.inlets[name][0]]]
        works = network.units[name].kind == "cooler" and name not in outcome.negligible
        if works and point.reports[name, "heat"] > point.reports[chiller, "heat"]:
            floors[nlp.table.index(nlp.gdp.reports[name, "heat"])] = -_NO_DUTY
    return floors
