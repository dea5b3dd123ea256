"""Solve the NLP subproblem of one layout from several initial guesses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from superstructures.kinds import kind_of
from synthesis.model.initialisation.pressures import InitialGuess
from synthesis.model.initialisation.sequential import SequentialPass
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT, Contradiction, Problem, Solution
from synthesis.solving.ipopt.standard_form import TOLERANCES
from synthesis.solving.nlp.cost_calibration import adjust_for_npv
from synthesis.solving.nlp.diagnosis import beyond_range, inlet_phases, limit_conflict
from synthesis.solving.nlp.outcome import Outcome, merit
from synthesis.solving.nlp.point import negligible_units
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task
from synthesis.units.context import Limit

UNCONVERGED = "the solver did not converge"

_SMALL_SLACK, _TINY_SLACK = 0.05, 2e-4  # sums of scaled slacks, below which to solve again

# Each initial guess (expansion, level, steam level, steam share), with its solver options.
# Those that only Ipopt knows make it the fallback for the accelerator.
STARTS: tuple[tuple[InitialGuess, dict[str, Any]], ...] = (
    (InitialGuess(), {}),
    (InitialGuess(0.4, 0.9, 0.1, 0.15), {}),
    (InitialGuess(1.6, 0.3, 0.8, 0.7), {"mu_init": 0.1}),
    (InitialGuess(0.7, 0.75, 0.3, 0.3), {"mu_strategy": "adaptive", "max_iter": 400}),
    # Ipopt's second-order corrections can cycle at a smoothed kink.
    (InitialGuess(0.4, 0.5, 0.35, 0.95), {"max_soc": 0, "max_iter": 400}),
    (InitialGuess(), {"mu_init": 1e-5, "max_iter": 400}),
)
_STARTS_LEFT_TO_IPOPT = 3  # where the accelerator has converged from none


def further_starts(nlp: NlpSubproblem, count: int) -> list[tuple[InitialGuess, dict[str, Any]]]:
    """For a layout that has an optimum already, and so needs no fallback on Ipopt."""
    return [
        (guess, {k: v for k, v in options.items() if k in TOLERANCES or not nlp.accelerator})
        for guess, options in STARTS[:count]
    ]


def solve(
    nlp: NlpSubproblem,
    task: Task,
    starts: Sequence[tuple[InitialGuess, dict[str, Any]]] = STARTS,
    effort: int = 1,
    by_ipopt: bool = False,
    doubted: bool = True,
) -> Outcome:
    """The best of `effort` starts that converge.

    If infeasibility is `doubted`, it takes two starts that converge, and none that is feasible.
    """
    failure = Outcome(task.layout, "failed", reason=UNCONVERGED)
    best, converged = failure, 0
    try:
        for outcome in _attempts(nlp, task, starts, by_ipopt):
            if outcome.status == "failed":  # stop if two starts leave the model's range alike
                if not converged and outcome.reason == failure.reason:
                    break
                failure = outcome
                continue
            best = min(best, outcome, key=merit)
            converged += 1
            if converged >= (effort if best.status == "solved" else max(effort, 1 + doubted)):
                break
    except Contradiction:
        return Outcome(
            task.layout, "infeasible", shortfall=1e3, reason="fixed values contradict each other"
        )
    is_stuck = not converged and failure.reason == UNCONVERGED and len(starts) == len(STARTS)
    if is_stuck and nlp.accelerator and not by_ipopt:
        return solve(nlp, task, starts[:_STARTS_LEFT_TO_IPOPT], effort, True, doubted)
    return best if best.status == "solved" or converged > doubted else failure


def with_limits_enforced(
    nlp: NlpSubproblem, problem: Problem, solution: Solution, slack: float = _TINY_SLACK
) -> Solution:
    """Where a limit is missed by less than `slack`, the penalty may be too weak, so raise it."""
    if solution.converged and 0 < sum(missed for _, missed in solution.violations) < slack:
        stricter = nlp.run(
            problem, solution.values, 100 * PENALTY_WEIGHT, by_ipopt=solution.by_ipopt
        )
        return stricter if stricter.converged else solution
    return solution


def _attempts(
    nlp: NlpSubproblem,
    task: Task,
    starts: Sequence[tuple[InitialGuess, dict[str, Any]]],
    by_ipopt: bool,
) -> Iterator[Outcome]:
    """The outcome of each start that converges, or that fails at the property model's range."""
    problem = nlp.problem(task)
    for attempt, (guess, options) in enumerate(starts):
        try:
            sequential, start = nlp.start(task, guess)
        except (ArithmeticError, ValueError):
            continue
        solution = nlp.run(problem, start, PENALTY_WEIGHT, by_ipopt=by_ipopt, **options)
        solution = with_limits_enforced(
            nlp, problem, solution, _SMALL_SLACK if attempt else _TINY_SLACK
        )
        if solution.converged:
            yield outcome_of(nlp, task, sequential, solution)
        elif (cause := beyond_range(nlp, sequential, start)) == beyond_range(
            nlp, sequential, solution.values
        ) and cause:
            yield Outcome(task.layout, "failed", reason=cause.reason, remedy=cause.remedy)


def outcome_of(
    nlp: NlpSubproblem, task: Task, sequential: SequentialPass, solution: Solution
) -> Outcome:
    outcome = adjust_for_npv(nlp, _outcome(nlp, task, sequential, solution))
    return replace(outcome, iterate=nlp.iterate(solution))


def _outcome(
    nlp: NlpSubproblem, task: Task, sequential: SequentialPass, solution: Solution
) -> Outcome:
    if solution.violations:
        return _infeasible(nlp, task, sequential, solution)
    point = nlp.point(sequential, solution)
    negligible = negligible_units(nlp.network, point)
    units, gdp = nlp.network.units, nlp.gdp
    tie_break = gdp.bypass_weight and gdp.has_own_goal * gdp.bypass_weight * point.total(
        "spare_area"
    )
    return Outcome(
        task.layout,
        "solved",
        nlp.sense * solution.objective - tie_break,
        scale=max(abs(solution.objective), 0.1 / abs(nlp.scale)),
        production=point.total("product"),
        machines=sum(
            kind_of(units[n].kind).is_machine and n not in negligible for n in point.built
        ),
        negligible=negligible,
        idle=frozenset(
            n
            for n in negligible
            if kind_of(units[n].kind).is_machine or not units[n].inlets
            if not units[n].hardware.existing
        ),
        expansions={
            name: (-point.change(nlp.network, name)[0], -point.reports[name, "work"])
            for name in point.built
            if kind_of(units[name].kind).expands_gas
        },
        point=point,
        settings=task.settings,
    )


def _infeasible(
    nlp: NlpSubproblem, task: Task, sequential: SequentialPass, solution: Solution
) -> Outcome:
    missed, opposed, limits, shortfall = limit_conflict(nlp, solution, nlp.scale, in_words)
    lines = [f"{words}: {amount}" for words, amount in list(missed.items())[:4]]
    lines += [f"in conflict with {words}" for words in opposed[:4]]
    unit, worst = limits[0]
    cause = None
    if worst.on_inlet:
        inlet = nlp.stream_state(sequential.source_of[nlp.network.inlets[unit][0]], solution)
        cause = inlet_phases(nlp, unit, inlet)
    if cause:  # omit the amount: the smoothed liquid fraction can exceed 100 %
        lines[0] = f"{next(iter(missed))}. {cause.reason}"
    keys = tuple(dict.fromkeys(limit.key for _, limit in limits if limit.key))[:5]
    return Outcome(
        task.layout,
        "infeasible",
        shortfall=shortfall,
        reason=next(iter(missed)),
        detail="\n".join(lines),
        remedy=cause.remedy if cause and not keys else "",
        keys=keys,
        misses=frozenset(missed),
    )


def in_words(unit: str, limit: Limit) -> str:
    place = f"{unit.replace('_', ' ')}: " if unit else ""
    return place + limit.description + (f" ({limit.key})" if limit.key else "")
