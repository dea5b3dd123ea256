"""What becomes of one layout: a best point, a reason why it is infeasible, or a failure."""

from dataclasses import dataclass, field
from typing import Literal

from superstructures.condition import Layout
from synthesis.model.initialisation.sequential import Settings
from synthesis.results.result import Design
from synthesis.solving.nlp.point import Point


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


def merit(outcome: Outcome) -> tuple[int, float]:
    """Solved layouts first, then the infeasible ones that come closest."""
    rank = ("solved", "infeasible", "failed").index(outcome.status)
    return rank, outcome.shortfall if rank else outcome.objective
