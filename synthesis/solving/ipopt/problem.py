"""Compiled constraints joined into one nonlinear program, presolved, and handed to a solver.

Elastic constraints get slack variables with an exact (L1) penalty. An infeasible problem then still
converges, and the slacks say which constraints are violated and by how much.
"""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from synthesis.solving.ipopt.blocks import CompiledBlock, CompiledConstraints
from synthesis.solving.ipopt.interruption import passing_on_ctrl_c
from synthesis.solving.ipopt.solver import IpoptSolver
from synthesis.solving.ipopt.standard_form import (
    ACCEPTABLE,
    SOLVED,
    Found,
    Multipliers,
    Solver,
    StandardForm,
)
from synthesis.solving.ipopt.template import Template

FEASIBLE = 2e-6  # the largest slack that counts as zero
PENALTY_WEIGHT = 100.0  # per unit of slack, for an objective scaled to order one
_LEAST_MULTIPLIER = 3e-3  # a smaller multiplier is a residue of the barrier term
_BOUND_TOLERANCE = 1e-7  # by which an equality may fix a variable beyond its bounds

SolverType = Callable[[StandardForm], Solver]


@dataclass(frozen=True)
class Solution:
    converged: bool
    status: str
    objective: float
    values: np.ndarray  # by table position
    violations: list[tuple[Any, float]]  # elastic constraints that are broken, and by how much
    shadow_prices: list[tuple[Any, float]]  # elastic constraints that bind, and their multipliers
    # Those that bind, by table position; positive at an upper bound and negative at a lower.
    bound_multipliers: np.ndarray
    multipliers: Multipliers  # as the solver gave them, but those of bounds by table position
    blocks: Sequence[CompiledBlock]  # whose rows `multipliers` lists
    by_ipopt: bool
    iterations: int
    seconds: float  # of processor time inside the solver

    @property
    def feasible(self) -> bool:
        return self.converged and not self.violations


class Contradiction(Exception):
    """Equalities or bounds that no point satisfies, found before any solve."""


class Problem:
    @passing_on_ctrl_c()
    def __init__(
        self,
        parts: Sequence[CompiledConstraints],
        objective: CompiledBlock,
        scale: float,
        table: np.ndarray,
        unread: np.ndarray | None = None,
    ) -> None:
        """`table` is `SymbolTable.arrays()`. The solver minimises `scale` times the objective.

        `unread` are positions of variables that an equation defines and the caller does not read.
        """
        self._solvers: dict[SolverType, Solver] = {}
        label, constant, low, high = _merge_aliases(parts, table)
        blocks = [block for part in parts for block in part.blocks]
        if unread is not None:
            spare = np.zeros(len(label), dtype=bool)
            spare[label[unread]] = True
            spare[label[objective.inputs]] = False
            spare &= np.isnan(constant) & np.isinf(low) & np.isinf(high)
            blocks = _needed(blocks, label, spare)
        groups: dict[Template, list[CompiledBlock]] = {}
        for block in blocks:
            groups.setdefault(block.template, []).append(block)
        blocks = list(chain.from_iterable(groups.values()))

        is_used = np.zeros(len(label), dtype=bool)
        is_used[label[np.concatenate([block.inputs for block in (*blocks, objective)])]] = True
        free = np.flatnonzero(is_used & np.isnan(constant))
        fixed = np.flatnonzero(is_used & ~np.isnan(constant))
        position = np.full(len(label), -1)
        position[np.concatenate([free, fixed])] = np.arange(len(free) + len(fixed))
        self._free, self._label, self._constant = free, label, constant
        self._model_values, self._bounds = table[0], (low, high)

        lower, upper, elastic = (
            np.concatenate([getattr(block, name) for block in blocks] or [[]])
            for name in ("lower", "upper", "elastic")
        )
        above, below = (np.flatnonzero(elastic * np.isfinite(b)) for b in (upper, lower))
        self.form = StandardForm(
            blocks,
            objective,
            scale,
            position[label],
            constant[fixed],
            low[free],
            high[free],
            lower,
            upper,
            np.concatenate([above, below]),
            np.concatenate([-np.ones(len(above)), np.ones(len(below))]),
        )

    @cached_property
    def constraints(self) -> list[Any]:
        """The Pyomo constraint of each row."""
        return list(chain.from_iterable(block.constraints for block in self.form.blocks))

    def solver(self, kind: SolverType = IpoptSolver) -> Solver:
        if kind not in self._solvers:
            self._solvers[kind] = kind(self.form)
        return self._solvers[kind]

    def point(self, start: np.ndarray) -> np.ndarray:
        """The form's x, from values by table position; NaN where the model's own will do."""
        return np.clip(self._mean(start, self._fallback), self.form.low, self.form.high)

    @cached_property
    def _fallback(self) -> np.ndarray:
        return np.nan_to_num(self._mean(self._model_values, 0.0))

    def _mean(self, values: np.ndarray, otherwise: Any) -> np.ndarray:
        """For each free class, the mean of its members that have a value."""
        label = self._label
        known = np.flatnonzero(~np.isnan(values[: len(label)]))
        count = np.bincount(label[known], minlength=len(label))[self._free]
        total = np.bincount(label[known], values[known], len(label))[self._free]
        return np.where(count > 0, total / np.maximum(count, 1), otherwise)

    def solve(
        self,
        start: np.ndarray,
        penalty_weight: float,
        options: Mapping[str, Any] | None = None,
        floors: Mapping[int, float] | None = None,
        multipliers: Multipliers | None = None,
        kind: SolverType = IpoptSolver,
    ) -> Solution:
        """`start` is as for `point`, and `multipliers` are as in a `Solution`.

        `floors` raise lower bounds for this solve, by table position.
        Raises `TimeUp` at a deadline.
        """
        form, solver, low = self.form, self.solver(kind), self.form.low.copy()
        for position, floor in (floors or {}).items():
            if 0 <= (index := form.position[position]) < len(low):
                low[index] = np.clip(floor, low[index], form.high[index])
        if multipliers:
            multipliers = Multipliers(multipliers.rows, self._mean(multipliers.bounds, 0.0))
        x, began = np.maximum(self.point(start), low), time.process_time()
        found = solver.solve(x, multipliers, low, penalty_weight, options or {})
        return self._solution(found, penalty_weight, kind, time.process_time() - began)

    def complete(self, values: np.ndarray) -> np.ndarray:
        """A solution's values, with one within its bounds for variables that are only aliased."""
        unsolved = np.clip(np.nan_to_num(self._model_values), *self._bounds)
        return np.where(np.isnan(values), unsolved[self._label], values)

    def duals(self, solution: Solution) -> list[tuple[Any, float]]:
        """Of every constraint that reached the solver, in Pyomo's sign."""
        duals = -solution.multipliers.rows / self.form.scale
        return list(zip(self.constraints, duals.tolist(), strict=True))

    def _solution(
        self, found: Found, penalty_weight: float, kind: SolverType, seconds: float
    ) -> Solution:
        by_class, at_bounds = self._constant.copy(), np.zeros(len(self._label))
        by_class[self._free], at_bounds[self._free] = found.x, found.multipliers.bounds
        at_bounds, of_rows = at_bounds[self._label], found.multipliers.rows
        rows, scale = self.form.slack_rows.tolist(), self.form.scale
        return Solution(
            converged=found.status in (SOLVED, ACCEPTABLE),
            status=found.status,
            objective=float(found.objective - penalty_weight * found.slacks.sum()) / scale,
            values=by_class[self._label],
            violations=[
                (self.constraints[row], slack)
                for row, slack in zip(rows, found.slacks.tolist(), strict=True)
                if slack > FEASIBLE
            ],
            shadow_prices=[
                (self.constraints[row], of_rows[row] / scale)
                for row in dict.fromkeys(rows)
                if abs(of_rows[row]) > _LEAST_MULTIPLIER
            ],
            bound_multipliers=np.where(abs(at_bounds) > _LEAST_MULTIPLIER, at_bounds / scale, 0.0),
            multipliers=Multipliers(of_rows, at_bounds),
            blocks=self.form.blocks,
            by_ipopt=kind is IpoptSolver,
            iterations=found.iterations,
            seconds=seconds,
        )


def _merge_aliases(
    parts: Sequence[CompiledConstraints], table: np.ndarray
) -> tuple[np.ndarray, ...]:
    """Each variable's class of aliases; and by class, its fixed value or NaN, and its bounds."""
    values, lower, upper, held = table
    label = _classes(np.concatenate([part.aliases for part in parts]), len(values))
    pinned = np.concatenate([*(f.pinned for f in parts), np.flatnonzero(held)])
    pins = np.concatenate([*(f.pinned_values for f in parts), values[held > 0]])
    constant = np.full(len(values), np.nan)
    constant[label[pinned]] = pins
    low, high = np.full(len(values), -np.inf), np.full(len(values), np.inf)
    np.maximum.at(low, label, lower)
    np.minimum.at(high, label, upper)
    clashes = np.abs(constant[label[pinned]] - pins) > 1e-9
    out_of_bounds = np.abs(np.clip(constant, low, high) - constant) > _BOUND_TOLERANCE
    if clashes.any() or out_of_bounds.any() or np.any(low > high):
        raise Contradiction
    return label, constant, low, high


def _needed(
    blocks: Sequence[CompiledBlock], label: np.ndarray, spare: np.ndarray
) -> list[CompiledBlock]:
    """The blocks without the equations that only define a variable which nothing else uses."""
    ends = np.cumsum([len(block.read) for block in blocks])
    read = label[np.concatenate([block.read for block in blocks])]
    alone = np.flatnonzero((spare & (np.bincount(read, minlength=len(spare)) == 1))[read])
    dropped: dict[int, set[int]] = {}
    for owner, entry in zip(np.searchsorted(ends, alone, "right").tolist(), alone, strict=True):
        block = blocks[owner]
        row = block.template.incidence[0][entry - ends[owner]]
        if not block.elastic[row]:
            dropped.setdefault(owner, set()).add(int(row))
    return [
        block.without(tuple(sorted(rows))) if rows else block
        for index, block in enumerate(blocks)
        if len(rows := dropped.get(index, set())) < block.template.height
    ]


def _classes(pairs: np.ndarray, count: int) -> np.ndarray:
    """For each of `count` items, the lowest item that a chain of pairs ties it to."""
    label = np.arange(count)
    first, second = pairs.T
    while True:
        a, b = label[first], label[second]
        if np.array_equal(a, b):
            return label
        np.minimum.at(label, np.maximum(a, b), np.minimum(a, b))
        while not np.array_equal(label, label[label]):
            label = label[label]
