"""The statistics of a sweep: winners, their chances and regret, the Pareto front, and turns."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import NormalDist

import numpy as np

from synthesis.results import formatting
from synthesis.results.economics import Currency
from synthesis.results.objectives import OBJECTIVES, keeps_production
from synthesis.results.sweep import (
    LayoutOutcome,
    Spread,
    Sweep,
    SweepPoint,
    Turn,
    VariedKey,
    Winner,
    WinStatistics,
    lines_along,
)
from synthesis.studies.sweep.plan import SweepPlan
from synthesis.studies.sweep.point_jobs import TIE, Choices, Findings, Trial
from synthesis.studies.sweep.runner import SEEDED, SweepRunner

_IDLE_TIE = 2e-3  # a wider tie for layouts that differ only in idle units, which lose pressure

Name = tuple[tuple[str, str], ...]


def solved_sweep(plan: SweepPlan, method: str = SEEDED, jobs: int | None = None) -> Sweep:
    """All at once, with nothing stored and no progress shown."""
    runner = SweepRunner(plan, method, dict[str, str](), lambda: False, lambda *_: None)
    runner.run(jobs, None)
    return sweep_of(runner)


def sweep_of(runner: SweepRunner) -> Sweep:
    plan, is_sampled = runner.plan, runner.plan.kind == "uncertainty"
    credited = credit(runner.findings, is_sampled)
    wins = Counter(_name(trial.choices) for _, trial in sorted(credited.items()))
    order = [name for name, _ in wins.most_common()] if is_sampled else list(wins)
    letters = {name: formatting.letters(place) for place, name in enumerate(order)}
    if plan.published:  # keep the source's letter, since it may call another design A
        letters = dict.fromkeys(letters, plan.published.name[:1].upper() or "A")
    points = [
        _point(runner, index, credited.get(index), letters) for index in range(len(plan.points))
    ]
    if plan.kind == "pareto":
        usual = points[0].conventional
        points = with_front([replace(point, conventional=usual) for point in points])
    choices = {_name(trial.choices): trial.choices for trial in credited.values()}
    goal = plan.case.objective.goal
    return Sweep(
        case=plan.case.name,
        kind=plan.kind,
        goal=OBJECTIVES[goal].goal,
        keys=list(plan.keys),
        partial=runner.partial,
        layouts=[
            Winner(
                letter, choices[name], wins[name], chance(letter, points) if is_sampled else None
            )
            for name, letter in letters.items()
        ],
        points=points,
        spreads=_spreads(points) if is_sampled else {},
        seed=plan.seed,
        published=plan.published.name if plan.published else None,
        notes=list(_notes(runner)),
        case_file=plan.case.text,
        turns=[] if is_sampled else list(turns(plan.keys, points)),
        currency=Currency.of(plan.case.economics),
    )


def credit(findings: Mapping[int, Findings], is_sampled: bool) -> dict[int, Trial]:
    """The winner at each point. A tie goes to the layout that is among the best most often.

    Unless the points are random samples, only the tied layouts with the fewest units count, to
    show where a unit is not needed.
    """
    tied = {index: _tied(found, is_sampled) for index, found in findings.items() if found.best}
    size = {name: len(trial.units) for trials in tied.values() for name, trial in trials.items()}
    credited: dict[int, Trial] = {}
    while tied:
        counts = Counter(name for trials in tied.values() for name in trials)
        name = min(counts, key=lambda name: (-counts[name], size[name], name))
        for index in [index for index, trials in tied.items() if name in trials]:
            credited[index] = tied.pop(index)[name]
    return credited


def _tied(findings: Findings, is_sampled: bool) -> dict[Name, Trial]:
    best = findings.best
    assert best is not None

    def ties(trial: Trial) -> bool:
        working = [set(each.units) - set(each.idle) for each in (trial, best)]
        same_but_for_idle_units = working[0] == working[1] and trial.units != best.units
        return trial.objective - best.objective <= best.scale * (
            _IDLE_TIE if same_but_for_idle_units and is_sampled else TIE
        )

    tied = {name: trial for name, trial in _by_layout(findings).items() if ties(trial)}
    fewest = min(len(trial.units) for trial in tied.values())
    return {name: trial for name, trial in tied.items() if is_sampled or len(trial.units) == fewest}


def _by_layout(findings: Findings) -> dict[Name, Trial]:
    """The better trial, where a layout had two."""
    return {_name(t.choices): t for t in sorted(findings.trials, key=lambda t: -t.objective)}


def _name(choices: Choices) -> Name:
    return tuple(sorted(choices.items()))


def _point(
    runner: SweepRunner, index: int, best: Trial | None, letters: Mapping[Name, str]
) -> SweepPoint:
    values = runner.plan.points[index]
    point = SweepPoint(list(values), runner.plan.overrides(values), "not_run")
    findings = runner.findings.get(index)
    if findings is None:
        return point
    trials = _by_layout(findings)

    def rival(name: Name) -> LayoutOutcome:
        trial = trials.get(name, Trial({}, "not_run"))
        return LayoutOutcome(trial.status, trial.plant.objective if trial.plant else None)

    return replace(
        point,
        status="solved" if best else findings.status,
        reason="" if best else findings.reason,
        search=runner.searches[index],
        layout=letters[_name(best.choices)] if best else None,
        best=best.plant if best else None,
        conventional=findings.conventional,
        layouts={letter: rival(name) for name, letter in letters.items()},
        warnings=findings.warnings,
        decision=findings.decision,
    )


def turns(keys: Sequence[VariedKey], points: Sequence[SweepPoint]) -> Iterator[Turn]:
    """Along each key in turn, with the other held."""
    for place, key in enumerate(keys):
        for line in lines_along(place, points):
            for first, second in pairwise(line):
                one, other = points[first].decision, points[second].decision
                if not (one and other and one.recommendation and other.recommendation):
                    continue
                x, y = points[first].values[place], points[second].values[place]
                a, b, level = one.npv_USD or 0.0, other.npv_USD or 0.0, None
                if a * b < 0 and isinstance(x, float | int) and isinstance(y, float | int):
                    level = x + (y - x) * a / (a - b)
                if level is not None or one.recommendation != other.recommendation:
                    yield Turn(key.key, (first, second), level)


def with_front(points: Sequence[SweepPoint]) -> list[SweepPoint]:
    """Mark the Pareto front: by rising capital, each design that clearly beats the last marked."""
    plants = {index: point.best for index, point in enumerate(points) if point.best}
    margin = TIE * max((abs(plant.objective) for plant in plants.values()), default=0.0)
    front, goal = set(), math.inf
    for index in sorted(plants, key=lambda i: (plants[i].capital_MUSD, plants[i].objective)):
        if plants[index].objective < goal - margin:
            front.add(index)
            goal = plants[index].objective
    return [replace(point, on_front=index in front) for index, point in enumerate(points)]


def chance(letter: str, points: Sequence[SweepPoint]) -> WinStatistics:
    run = [point for point in points if point.status != "not_run"]
    wins = sum(point.layout == letter for point in run)
    goals, regrets = [], []
    for point in run:
        if (goal := point.layouts[letter].objective) is not None:
            goals.append(goal)
            others = (r.objective for r in point.layouts.values() if r.objective is not None)
            regrets.append(goal - min(others))
    missed = sum(point.layouts[letter].status in ("infeasible", "failed") for point in run)
    return WinStatistics(
        wins / len(run), wilson(wins, len(run)), missed, spread(goals), spread(regrets)
    )


def wilson(wins: int, samples: int) -> tuple[float, float]:
    """The 95 % Wilson score interval of a proportion."""
    z = NormalDist().inv_cdf(0.975)
    centre = (wins + z * z / 2) / (samples + z * z)
    half = z * math.sqrt(wins * (samples - wins) / samples + z * z / 4) / (samples + z * z)
    return max(centre - half, 0.0), min(centre + half, 1.0)


def spread(values: Sequence[float]) -> Spread | None:
    if not values:
        return None
    quantiles = np.percentile(values, [0, 5, 50, 95, 100]).tolist()
    return Spread(len(values), float(np.mean(values)), *quantiles)


def _spreads(points: Sequence[SweepPoint]) -> dict[str, Spread | None]:
    pairs = [(p.best, p.conventional) for p in points]
    return {
        "best": spread([best.objective for best, _ in pairs if best]),
        "conventional": spread([usual.objective for _, usual in pairs if usual]),
        "saving": spread([u.objective - best.objective for best, u in pairs if best and u]),
    }


def _notes(runner: SweepRunner) -> Iterator[str]:
    plan = runner.plan
    yield "Every design is audited, and is the best found, not a proven optimum."
    if plan.published:
        waived = ", ".join(plan.published.waivers)
        yield (
            f"Only the published layout {plan.published.name} is solved, under its source's "
            f"assumptions{f' and with these waivers: {waived}' if waived else ''}. "
            "There is no decision."
        )
    elif SEEDED in runner.searches.values():
        full = sum(search != SEEDED for search in runner.searches.values())
        yield (
            f"{full} points had a full search; the others start from their best layouts. "
            "--method guided searches every point in full."
        )
    keeps = keeps_production(plan.case) and not plan.published
    if keeps and plan.kind == "pareto":
        yield "Every design keeps the production of the conventional plant that is shown."
    elif keeps:
        yield "Each point keeps the production of its own conventional plant, which may vary."
    if plan.case.objective.heat_integration != "none":
        yield (
            "Each design has its exchanger network. `run` designs networks for more layouts, and "
            "may do slightly better at a point."
        )
    if plan.kind == "uncertainty":
        yield (
            "The keys are sampled independently. A layout is sized anew for each sample, so its "
            "regret is that of choosing the layout early, not of running a built plant."
        )
