"""What a sweep returns. Field names are the keys of `sweep.json`."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

from synthesis.results.currency import in_own_currency
from synthesis.results.economics import Currency
from synthesis.results.formatting import significant
from synthesis.results.objectives import objective_named
from synthesis.results.result import Decision, Goal

FORMAT = 1
Status = Literal["solved", "infeasible", "failed", "not_run"]


@dataclass(frozen=True)
class VariedKey:
    key: str
    unit: str
    distribution: str | None = None

    @property
    def title(self) -> str:
        return f"{self.key}, {self.unit}" if self.unit else self.key


@dataclass(frozen=True)
class DesignFigures:
    """The main figures of an audited design."""

    choices: dict[str, str]
    objective: float
    net_work_kW: float
    product_kg_h: float | None
    specific_work_kJ_kg: float | None
    capital_MUSD: float | None
    warnings: list[str]
    figures: dict[str, float]  # those of a published design, by their key in `[published.figure]`
    unpriced: bool = False  # a feed or the product has no price, so npv is a net present cost


@dataclass(frozen=True)
class DecisionFigures:
    """The main figures of a `Decision`."""

    recommendation: str | None
    sentence: str
    choices: dict[str, str] | None = None  # of the design that was weighed
    capital_USD: float | None = None
    gain_USD_y: float | None = None
    npv_USD: float | None = None
    npv_low_USD: float | None = None
    npv_high_USD: float | None = None
    payback_years: float | None = None
    rate_of_return: float | None = None

    @classmethod
    def of(cls, decision: Decision) -> "DecisionFigures":
        low, high = decision.npv_range_USD or (None, None)
        return cls(
            decision.recommendation,
            decision.sentence,
            dict(decision.design.choices) if decision.design else None,
            decision.capital_USD,
            decision.gain_USD_y,
            decision.npv_USD,
            low,
            high,
            decision.payback_years,
            decision.rate_of_return,
        )


@dataclass(frozen=True)
class Turn:
    """Two neighbouring points between which the decision, or the sign of its NPV, changes."""

    key: str
    points: tuple[int, int]  # by their place in the sweep
    level: float | None  # the key's value at which the NPV is zero, by interpolation


@dataclass(frozen=True)
class LayoutOutcome:
    """The outcome at one point of a layout that wins at some point of the sweep."""

    status: Status
    objective: float | None = None


@dataclass(frozen=True)
class SweepPoint:
    values: list[float | str | None]  # one for each key, in its unit
    set: list[str]  # the `--set`s that make this point out of `case_file`
    status: Status
    reason: str = ""  # why it has no design
    search: str = ""
    layout: str | None = None  # the winner's name
    best: DesignFigures | None = None
    conventional: DesignFigures | None = None
    layouts: dict[str, LayoutOutcome] = field(default_factory=dict)
    on_front: bool | None = None  # on the Pareto front: no other point is cheaper and better
    warnings: list[str] = field(default_factory=list)
    decision: DecisionFigures | None = None


@dataclass(frozen=True)
class Spread:
    """The distribution of a quantity over the samples."""

    samples: int
    mean: float
    lowest: float
    p05: float
    median: float
    p95: float
    highest: float

    def __neg__(self) -> "Spread":
        quantiles = (self.highest, self.p95, self.median, self.p05, self.lowest)
        return Spread(self.samples, -self.mean, *(-value for value in quantiles))


@dataclass(frozen=True)
class WinStatistics:
    """How often a layout wins, and how it performs, over the samples that were run."""

    share: float  # of the samples that it wins
    interval: tuple[float, float]  # 95 % Wilson score interval of the share
    no_design: int  # samples at which it is infeasible or failed; the spreads leave them out
    objective: Spread | None
    regret: Spread | None  # its objective minus the best layout's


@dataclass(frozen=True)
class Winner:
    """A layout that is best at one or more points."""

    name: str
    choices: dict[str, str]
    wins: int
    chance: WinStatistics | None = None


@dataclass(frozen=True)
class Sweep:
    case: str
    kind: str
    goal: Goal
    keys: list[VariedKey]
    partial: bool
    layouts: list[Winner]
    points: list[SweepPoint]
    spreads: dict[str, Spread | None]  # of samples: "best", "conventional" and "saving"
    seed: int | None
    published: str | None
    notes: list[str]
    case_file: str
    turns: list[Turn] = field(default_factory=list)
    currency: Currency = field(default_factory=Currency)


def lines_along(place: int, points: Sequence[SweepPoint]) -> list[list[int]]:
    """The places of the points that differ in that key alone; numbers in rising order."""
    lines: dict[tuple[Any, ...], list[int]] = {}
    for index, point in enumerate(points):
        lines.setdefault((*point.values[:place], *point.values[place + 1 :]), []).append(index)

    def order(index: int) -> float:
        value = points[index].values[place]
        return value if isinstance(value, float | int) else math.inf

    return [sorted(line, key=order) for line in lines.values()]


def for_display(sweep: Sweep) -> Sweep:
    """The sweep in the case's currency, and with a maximised goal, such as NPV, in its own sign."""
    unpriced = any(point.best.unpriced for point in sweep.points if point.best)
    objective = objective_named(sweep.goal, unpriced)
    if sweep.kind == "pareto":
        sweep = _with_own_budgets(sweep)
    if not objective.maximised:
        return in_own_currency(replace(sweep, goal=objective.goal))

    def negate(record: Any) -> Any:
        if record is None or record.objective is None:
            return record
        return replace(record, objective=-record.objective)

    points = [
        replace(
            point,
            best=negate(point.best),
            conventional=negate(point.conventional),
            layouts={name: negate(outcome) for name, outcome in point.layouts.items()},
        )
        for point in sweep.points
    ]
    negated = replace(
        sweep,
        points=points,
        layouts=[replace(layout, chance=negate(layout.chance)) for layout in sweep.layouts],
        spreads={name: -s if s and name != "saving" else s for name, s in sweep.spreads.items()},
    )
    return in_own_currency(negated)


def _with_own_budgets(sweep: Sweep) -> Sweep:
    def own(value: Any) -> Any:
        return value and significant(sweep.currency.per_USD * value, 4)

    return replace(
        sweep,
        keys=[replace(sweep.keys[0], unit=sweep.currency.millions)],
        points=[replace(point, values=[own(point.values[0])]) for point in sweep.points],
        turns=[replace(turn, level=own(turn.level)) for turn in sweep.turns],
    )


def sweep_to_json(sweep: Sweep) -> str:
    return json.dumps({"format": FORMAT} | asdict(sweep), indent=1, allow_nan=False) + "\n"
