"""The outcome of one layout: a local optimum, a reason why it is infeasible, or a failure."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from superstructures.condition import Layout
from synthesis.model.initialisation.sequential import Settings
from synthesis.results.conventional import does_real_work
from synthesis.results.result import Design
from synthesis.solving.nlp.iterate import Iterate
from synthesis.solving.nlp.point import Point

SAME_GOAL = 2e-4  # objectives within this share of `Outcome.scale` tie


@dataclass(frozen=True)
class Outcome:
    layout: Layout
    status: Literal["solved", "infeasible", "failed"]
    objective: float = float("inf")  # lower is better
    shortfall: float = 0.0  # of an infeasible layout: its scaled slacks, summed
    reason: str = ""  # the same for layouts that end the same way
    detail: str = ""
    remedy: str = ""
    keys: tuple[str, ...] = ()  # of an infeasible layout: case keys of the conflicting limits
    misses: frozenset[str] = frozenset()  # of an infeasible layout: the limits violated, in words
    scale: float = 1.0  # the magnitude against which differences in the objective are judged
    production: float = 0.0
    machines: int = 0
    negligible: frozenset[str] = frozenset()
    idle: frozenset[str] = frozenset()  # the machines and feeds among the negligible units
    # Of each expander and gas turbine: ln(pressure ratio), and the power that it gives [W].
    expansions: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    capital: Mapping[str, float] = field(default_factory=dict)  # $ by unit, under the goal npv
    power: float = 0.0  # W, likewise: what the price of power applies to
    point: Point | None = None
    settings: Settings = field(default_factory=dict)
    had_cold_start: bool = False  # it is no worse than what the first cold start finds
    design: Design | None = None  # once it has passed the audit
    iterate: Iterate | None = field(default=None, compare=False, repr=False)  # if it converged

    @property
    def slight(self) -> frozenset[str]:
        """The expanders that do no real work."""
        return frozenset(
            name for name, duty in self.expansions.items() if not does_real_work(*duty)
        )


def merit(outcome: Outcome) -> tuple[int, float]:
    """A sort key: solved layouts by objective, then infeasible ones by shortfall, then failures."""
    rank = ("solved", "infeasible", "failed").index(outcome.status)
    return rank, outcome.shortfall if rank else outcome.objective


def is_better(objective: float, other: Outcome) -> bool:
    """By more than a tie."""
    return objective < other.objective - SAME_GOAL * other.scale


def improves(new: Outcome, old: Outcome) -> bool:
    """Whether another solve of a layout has found more than the same optimum again."""
    if new.status != old.status:
        return merit(new) < merit(old)
    return is_better(new.objective, old) or new.shortfall < 0.99 * old.shortfall
