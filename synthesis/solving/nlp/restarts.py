"""Perturbation restarts, to leave the common poor local optima.

Each solves with temporary lower bounds that force the plant elsewhere, and then again from that
point without them.
"""

from collections.abc import Iterator

import numpy as np

from synthesis.model.initialisation.pressures import InitialGuess
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT
from synthesis.solving.nlp.multistart import outcome_of
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task

_FORCED_LN_RATIO = 0.15  # the least ln(pressure ratio) forced on an idle machine
_NO_DUTY = 1e-4  # as a share of a typical duty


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


def _force_idle_units(nlp: NlpSubproblem, outcome: Outcome, start: np.ndarray) -> dict[int, float]:
    """Lower bounds that force idle machines and steam cycles to work.

    Such a unit gains nothing until the rest of the plant has adapted to it.
    """
    floors = {}
    for name in outcome.idle:
        # A machine's first unknown is the logarithm of its pressure ratio; a feed's, of its flow.
        position = nlp.table.index(nlp.gdp.contexts[name].slots[0])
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
