"""What a sweep returns. Field names are the keys of `sweep.json`."""

import json
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

from synthesis.results.objectives import objective_named
from synthesis.results.result import Goal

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


def for_display(sweep: Sweep) -> Sweep:
    """The sweep with a maximised goal, such as NPV, in its own sign rather than negated."""
    unpriced = any(point.best.unpriced for point in sweep.points if point.best)
    objective = objective_named(sweep.goal, unpriced)
    if not objective.maximised:
        return replace(sweep, goal=objective.goal)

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
    return replace(
        sweep,
        points=points,
        layouts=[replace(layout, chance=negate(layout.chance)) for layout in sweep.layouts],
        spreads={name: -s if s and name != "saving" else s for name, s in sweep.spreads.items()},
    )


def sweep_to_json(sweep: Sweep) -> str:
    return json.dumps({"format": FORMAT} | asdict(sweep), indent=1, allow_nan=False) + "\n"
