"""A presolved NLP in numbers, as either solver takes it.

    minimise    scale * objective(x) + penalty_weight * sum(s)
    subject to  lower <= rows(x) + signs * s <= upper,  low <= x <= high,  s >= 0

Each slack s belongs to one elastic row.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from synthesis.solving.ipopt.blocks import CompiledBlock

# Under Ipopt's names. The reduced-space solver keeps to them too.
TOLERANCES: dict[str, Any] = {
    "tol": 1e-7,
    "acceptable_tol": 1e-5,
    "acceptable_constr_viol_tol": 1e-6,
    "acceptable_iter": 6,
    "max_iter": 150,
    "mu_init": 1e-3,
    "barrier_tol_factor": 300.0,
    "bound_push": 1e-6,
    "slack_bound_push": 1e-4,
    "theta_max_fact": 10.0,
    "bound_relax_factor": 1e-9,
}
SOLVED, ACCEPTABLE = "Solve_Succeeded", "Solved_To_Acceptable_Level"
OUT_OF_ITERATIONS = "Maximum_Iterations_Exceeded"
WARM_PUSH = 1e-9  # how far a start with multipliers is moved inside its bounds


@dataclass(frozen=True, eq=False)
class StandardForm:
    blocks: Sequence[CompiledBlock]  # in the order of the rows; those of one template adjoin
    objective: CompiledBlock
    scale: float
    position: np.ndarray  # for each table position, its place in x followed by `constants`
    constants: np.ndarray
    low: np.ndarray
    high: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    slack_rows: np.ndarray
    slack_signs: np.ndarray

    def violations(self, rows: np.ndarray) -> np.ndarray:
        """The least slacks with which the elastic rows hold, given the values of all rows."""
        at, signs = self.slack_rows, self.slack_signs
        excess = np.where(signs < 0, rows[at] - self.upper[at], self.lower[at] - rows[at])
        return np.maximum(np.nan_to_num(excess), 0.0)


class Multipliers(NamedTuple):
    """In the Lagrangian objective + rows @ constraints; so positive at an upper bound."""

    rows: np.ndarray
    bounds: np.ndarray  # of x


class Found(NamedTuple):
    """The point at which a solver stopped."""

    status: str  # in Ipopt's words
    iterations: int
    objective: float  # scaled, and with the penalty
    x: np.ndarray
    slacks: np.ndarray
    multipliers: Multipliers


class UnknownOperation(Exception):
    """A solver lacks a function, such as a sine in a user's own equation. Ipopt has them all."""


class Solver(Protocol):
    """Solves one `StandardForm`, from any number of starts."""

    def rows(self, x: np.ndarray) -> np.ndarray:
        """The value of each row, without slacks."""

    def solve(
        self,
        x: np.ndarray,
        multipliers: Multipliers | None,
        low: np.ndarray,
        penalty_weight: float,
        options: Mapping[str, Any],
    ) -> Found:
        """`low` replaces the form's own. Raises `TimeUp` at a deadline."""
