"""What becomes of one layout: a best point, a reason why it is infeasible, or a failure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from superstructures.condition import Layout
from synthesis.model.initialisation.pressures import Style
from synthesis.model.initialisation.sequential import Settings, Walk
from synthesis.results.result import Design
from synthesis.solving.ipopt.problem import PRICE, Contradiction, Solution
from synthesis.solving.nlp.cost_calibration import in_money
from synthesis.solving.nlp.diagnosis import beyond_range, inlet_phases
from synthesis.solving.nlp.point import MACHINES, Point, negligible_units
from synthesis.solving.nlp.subproblem import Engine, Task
from synthesis.units.context import Limit

UNCONVERGED = "the solver did not converge"

_NEARLY, _BARELY = 0.05, 2e-4  # scaled slacks

# A start and Ipopt's options for it. `Style` is expansion, level, steam level, steam share.
STARTS: tuple[tuple[Style, dict[str, Any]], ...] = (
    (Style(), {}),
    (Style(0.4, 0.9, 0.1, 0.15), {}),
    (Style(1.6, 0.3, 0.8, 0.7), {"mu_init": 0.1}),
    (Style(0.7, 0.75, 0.3, 0.3), {"mu_strategy": "adaptive", "max_iter": 400}),
    # Second-order corrections can cycle at a rounded corner.
    (Style(0.4, 0.5, 0.35, 0.95), {"max_soc": 0, "max_iter": 400}),
    (Style(), {"mu_init": 1e-5, "max_iter": 400}),
)


@dataclass(frozen=True)
class Outcome:
    layout: Layout
    status: Literal["solved", "infeasible", "failed"]
    objective: float = float("inf")  # lower is better
    shortfall: float = 0.0  # of an infeasible layout: its scaled slacks, summed
    reason: str = ""  # the same for layouts that end the same way
    detail: str = ""
    remedy: str = ""
    keys: tuple[str, ...] = ()  # of an infeasible layout: those of the limits in conflict
    misses: frozenset[str] = frozenset()  # and the words of those that it breaks
    scale: float = 1.0  # what a difference in the goal is small or large against
    production: float = 0.0
    machines: int = 0
    negligible: frozenset[str] = frozenset()
    idle: frozenset[str] = frozenset()  # the machines and feeds among those
    point: Point | None = None
    settings: Settings = field(default_factory=dict)
    design: Design | None = None  # once it has passed the audit
    work: int = field(default=0, compare=False)  # as in `Effort`


def solve(
    engine: Engine,
    task: Task,
    starts: Sequence[tuple[Style, dict[str, Any]]] = STARTS,
    effort: int = 1,
) -> Outcome:
    """The best of `effort` starts that converge. It takes two to call a layout infeasible."""
    failure = Outcome(task.layout, "failed", reason=UNCONVERGED)
    best, converged = failure, 0
    try:
        for outcome in _attempts(engine, task, starts):
            if outcome.status == "failed":  # twice beyond the model's range is no accident
                if not converged and outcome.reason == failure.reason:
                    break
                failure = outcome
                continue
            best = min(best, outcome, key=merit)
            converged += 1
            if converged >= (effort if best.status == "solved" else max(effort, 2)):
                break
    except Contradiction:
        return Outcome(
            task.layout, "infeasible", shortfall=1e3, reason="fixed values contradict each other"
        )
    return best if best.status == "solved" or converged > 1 else failure


def continued(engine: Engine, task: Task, point: Point) -> Outcome:
    """The optimum next to a point that the same model found for a slightly different task."""
    failure = Outcome(task.layout, "failed", reason=UNCONVERGED)
    try:
        walk, problem = engine.start(task, Style())[0], engine.problem(task)
    except (ArithmeticError, ValueError, Contradiction):
        return failure
    solution = engine.run(problem, point.values.astype(float), PRICE, mu_init=1e-5)
    return outcome_of(engine, task, walk, solution) if solution.feasible else failure


def merit(outcome: Outcome) -> tuple[int, float]:
    """Solved layouts first, then the infeasible ones that come closest."""
    rank = ("solved", "infeasible", "failed").index(outcome.status)
    return rank, outcome.shortfall if rank else outcome.objective


def _attempts(
    engine: Engine, task: Task, starts: Sequence[tuple[Style, dict[str, Any]]]
) -> Iterator[Outcome]:
    """The outcome of each start that converges, or that cannot within the model's range."""
    problem = engine.problem(task)
    for attempt, (style, options) in enumerate(starts):
        try:
            walk, start = engine.start(task, style)
        except (ArithmeticError, ValueError):
            continue
        solution = engine.run(problem, start, PRICE, **options)
        missed = sum(slack for _, slack in solution.violations)
        if solution.converged and 0 < missed < (_NEARLY if attempt else _BARELY):
            # The limit may be broken only because that pays, so raise the price.
            dearer = engine.run(problem, solution.values, 100 * PRICE, mu_init=1e-3)
            solution = dearer if dearer.converged else solution
        if solution.converged:
            yield outcome_of(engine, task, walk, solution)
        elif (cause := beyond_range(engine, walk, start)) == beyond_range(
            engine, walk, solution.values
        ) and cause:
            yield Outcome(task.layout, "failed", reason=cause.reason, remedy=cause.remedy)


def outcome_of(engine: Engine, task: Task, walk: Walk, solution: Solution) -> Outcome:
    return in_money(engine, _outcome(engine, task, walk, solution))


def _outcome(engine: Engine, task: Task, walk: Walk, solution: Solution) -> Outcome:
    if solution.violations:
        return _infeasible(engine, task, walk, solution)
    point = engine.point(walk, solution)
    negligible = negligible_units(engine.network, point)
    units = engine.network.units
    return Outcome(
        task.layout,
        "solved",
        engine.sense * solution.objective,
        scale=max(abs(solution.objective), 0.1 / abs(engine.scale)),
        production=point.total("product"),
        machines=sum(units[n].kind in MACHINES and n not in negligible for n in point.built),
        negligible=negligible,
        idle=frozenset(n for n in negligible if units[n].kind in MACHINES or not units[n].inlets),
        point=point,
        settings=task.settings,
    )


def _infeasible(engine: Engine, task: Task, walk: Walk, solution: Solution) -> Outcome:
    broken = sorted(solution.violations, key=lambda pair: -pair[1])
    missed: dict[str, str] = {}
    for constraint, slack in broken:
        unit, limit = engine.limit_of(constraint)
        amount = f"{slack * limit.size:.3g} {limit.unit}".strip()
        missed.setdefault(in_words(unit, limit), f"missed by {amount}")
    opposed = [
        engine.limit_of(constraint)
        for constraint, price in sorted(solution.prices, key=lambda pair: -abs(pair[1]))
        if abs(price * engine.scale) > 0.03 * PRICE
    ]
    others = [w for w in dict.fromkeys(in_words(*pair) for pair in opposed) if w not in missed][:4]
    lines = [f"{words}: {amount}" for words, amount in list(missed.items())[:4]]
    lines += [f"in conflict with {words}" for words in others]
    limits = [*(engine.limit_of(constraint) for constraint, _ in broken), *opposed]
    unit, worst = limits[0]
    cause = None
    if worst.on_inlet:
        inlet = engine.flowing(walk.source_of[engine.network.inlets[unit][0]], solution)
        cause = inlet_phases(engine, unit, inlet)
    if cause:  # an amount of liquid that is continued past 100 % would only puzzle
        lines[0] = f"{next(iter(missed))}. {cause.reason}"
    keys = tuple(dict.fromkeys(limit.key for _, limit in limits if limit.key))[:5]
    shortfall = sum(slack for _, slack in broken)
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
