"""The fallback where a plant cannot meet a scenario: less product, then less feed."""

import numpy as np

from impact_factors.casefile.scenarios import UNDISTURBED
from synthesis.solving.ipopt.problem import Solution
from synthesis.solving.rating.operation import SHORTFALL, TARGET, OffDesignNlp, Parameters

# A share of the maximum production. The last of that maximum can cost any amount of work.
NEARLY_ALL = 0.99
_LEAST_LOAD = 0.2
_STEPS = 4  # of continuation, for a scenario that does not converge directly


def solve_for_target(
    nlp: OffDesignNlp, objective: object, parameters: Parameters, start: np.ndarray
) -> Solution:
    """Solve at the production target, or else at nearly the most that this feed gives."""
    found, target = (
        solve_by_continuation(nlp, objective, parameters, start),
        parameters[TARGET] * parameters["load"],
    )
    if found.feasible or not target:
        return found
    start = found.values if found.converged else start
    most = solve_by_continuation(nlp, nlp.most_product(), {**parameters, TARGET: 0.0}, start)
    share = nlp.production(most) / target if most.feasible else 1.0
    if share >= 1 - SHORTFALL:
        return most
    eased = {**parameters, TARGET: parameters[TARGET] * NEARLY_ALL * share}
    found = nlp.operate(objective, eased, most.values)
    return found if found.feasible else most


def turn_down(
    nlp: OffDesignNlp,
    objective: object,
    parameters: Parameters,
    fallback: Solution,
    start: np.ndarray,
    share: float = NEARLY_ALL,
) -> Solution:
    """Solve at `share` of the highest load that keeps the yield; `fallback` if there is none."""
    load, entry = parameters["load"], nlp.settings_named("load")[0]
    start = fallback.values if fallback.converged else start
    bounds = "load", _LEAST_LOAD * load, load
    most = nlp.operate(nlp.with_tie_break(-entry), parameters, start, bounds)
    if not most.feasible:
        return fallback
    taken = nlp.value(most, entry)
    eased = taken if taken > load * (1 - SHORTFALL) else share * taken
    found = nlp.operate(objective, {**parameters, "load": eased}, most.values)
    return found if found.feasible else most


def solve_by_continuation(
    nlp: OffDesignNlp, objective: object, parameters: Parameters, start: np.ndarray
) -> Solution:
    """Solve directly, or else apply the disturbances in steps from the undisturbed plant."""
    solution = nlp.operate(objective, parameters, start)
    if solution.converged or all(parameters[name] == usual for name, usual in UNDISTURBED.items()):
        return solution
    for step in range(1, _STEPS + 1):
        part = {
            n: usual + (parameters[n] - usual) * step / _STEPS for n, usual in UNDISTURBED.items()
        }
        solution = nlp.operate(objective, {**parameters, **part}, start)
        if not solution.converged:
            break
        start = solution.values
    return solution
