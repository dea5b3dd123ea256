"""Compiled constraints joined into one nonlinear program, and solved by Ipopt.

Elastic constraints get slack variables with an exact (L1) penalty. An infeasible problem then still
converges, and the slacks say which constraints are violated and by how much.
"""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import casadi
import numpy as np

from synthesis.model.deadline import TimeUp, seconds_left
from synthesis.solving.ipopt.blocks import CompiledBlock, CompiledConstraints
from synthesis.solving.ipopt.interruption import passing_on_ctrl_c
from synthesis.solving.ipopt.sparse import Sparse
from synthesis.solving.ipopt.template import Template

FEASIBLE = 2e-6  # the largest slack that counts as zero
PENALTY_WEIGHT = 100.0  # per unit of slack, for an objective scaled to order one
_LEAST_MULTIPLIER = 3e-3  # a smaller multiplier is a residue of the barrier term
_BOUND_TOLERANCE = 1e-7  # by which an equality may fix a variable beyond its bounds

_OPTIONS = {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",  # or an ipopt.opt in the working folder would override these
    "tol": 1e-7,
    "constr_viol_tol": 1e-7,
    "acceptable_tol": 1e-5,
    "acceptable_constr_viol_tol": 1e-6,
    "acceptable_iter": 6,
    "max_iter": 150,
    "mu_init": 1e-3,
    "barrier_tol_factor": 300.0,
    "bound_push": 1e-6,
    "bound_frac": 1e-6,
    "slack_bound_push": 1e-4,
    "theta_max_fact": 10.0,
    "nlp_scaling_method": "none",
    "bound_relax_factor": 1e-9,
    "min_refinement_steps": 0,
    "mumps_pivot_order": 0,
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mumps_mem_percent": 300,
}
_CONVERGED = ("Solve_Succeeded", "Solved_To_Acceptable_Level")
OUT_OF_TIME = "Maximum_WallTime_Exceeded"


@dataclass(frozen=True)
class Solution:
    converged: bool
    status: str
    objective: float
    values: np.ndarray  # by table position
    violations: list[tuple[Any, float]]  # elastic constraints that are broken, and by how much
    shadow_prices: list[tuple[Any, float]]  # elastic constraints that bind, and their multipliers
    duals: list[tuple[Any, float]]  # of every constraint that reached Ipopt, in Pyomo's sign
    bound_multipliers: (
        np.ndarray
    )  # by table position; positive at an upper bound, negative at a lower
    iterations: int
    seconds: float  # of processor time inside Ipopt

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
        self._blocks = [block for part in parts for block in part.blocks]
        self._scale = scale
        self._presolve(parts, objective, table, unread)
        groups: dict[Template, list[CompiledBlock]] = {}
        for block in self._blocks:
            groups.setdefault(block.template, []).append(block)
        self._blocks = [block for group in groups.values() for block in group]
        self._lower, self._upper, elastic = (
            np.concatenate([getattr(block, name) for block in self._blocks] or [[]])
            for name in ("lower", "upper", "elastic")
        )
        above, below = (
            np.flatnonzero(elastic * np.isfinite(b)) for b in (self._upper, self._lower)
        )
        self._slack_rows = np.concatenate([above, below])
        self._slack_signs = np.concatenate([-np.ones(len(above)), np.ones(len(below))])
        self._join(groups, objective)

    @property
    def size(self) -> int:
        """The number of its free variables."""
        return len(self._free)

    def _presolve(
        self,
        parts: Sequence[CompiledConstraints],
        objective: CompiledBlock,
        table: np.ndarray,
        unread: np.ndarray | None,
    ) -> None:
        """Presolve: merge aliased variables into classes, and remove the classes that are fixed."""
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
        if unread is not None:
            spare = np.zeros(len(values), dtype=bool)
            spare[label[unread]] = True
            spare[label[objective.inputs]] = False
            spare &= np.isnan(constant) & np.isinf(low) & np.isinf(high)
            self._blocks = _needed(self._blocks, label, spare)
        used = np.unique(
            label[np.concatenate([block.inputs for block in (*self._blocks, objective)])]
        )
        free = np.isnan(constant[used])
        self._free, self._label, self._constant = used[free], label, constant
        self._constants = constant[used[~free]]
        self._low, self._high = low[self._free], high[self._free]
        self._unsolved = np.clip(np.nan_to_num(values), low, high)
        self._fallback = np.nan_to_num(self._mean(values, 0.0))
        position = np.full(len(values), -1)
        position[np.concatenate([self._free, used[~free]])] = np.arange(len(used))
        self._position = position[label]

    def _mean(self, values: np.ndarray, otherwise: Any) -> np.ndarray:
        """For each free class, the mean of its members that have a value."""
        label = self._label
        known = np.flatnonzero(~np.isnan(values[: len(label)]))
        count = np.bincount(label[known], minlength=len(label))[self._free]
        total = np.bincount(label[known], values[known], len(label))[self._free]
        return np.where(count > 0, total / np.maximum(count, 1), otherwise)

    def _join(
        self, groups: Mapping[Template, Sequence[CompiledBlock]], objective: CompiledBlock
    ) -> None:
        n, slacks, m = len(self._free), len(self._slack_rows), len(self._lower)
        x, multipliers = casadi.MX.sym("x", n + slacks), casadi.MX.sym("multipliers", m)
        parameters, sigma = casadi.MX.sym("p", len(self._constants) + 1), casadi.MX.sym("sigma")
        everything = casadi.vertcat(x[:n], parameters)
        g, jacobian, hessian = [], Sparse(), Sparse()
        places = [self._position[np.array([p.inputs for p in group])] for group in groups.values()]
        gathered = everything[[i for at in places for i in at.ravel().tolist()]]
        all_inputs = casadi.vertsplit(gathered, [0, *accumulate(at.size for at in places)])
        tops = [0, *accumulate(template.height * len(group) for template, group in groups.items())]
        all_weights = casadi.vertsplit(multipliers, tops)
        for template, at, inputs, weights, top in zip(
            groups, places, all_inputs, all_weights, tops, strict=False
        ):
            residuals, first, second = template.evaluate(len(at), inputs, weights)
            g.append(residuals)
            rows = top + template.height * np.arange(len(at))[:, None] + template.jacobian.rows
            jacobian.add(first, rows, at[:, template.jacobian.columns], n)
            if len(template.hessian.rows):
                hessian.add_symmetric(second, template.hessian, at, n)
        jacobian.add(
            casadi.DM(self._slack_signs), self._slack_rows, n + np.arange(slacks), n + slacks
        )
        spread = casadi.DM.triplet(
            self._slack_rows.tolist(), list(range(slacks)), casadi.DM(self._slack_signs), m, slacks
        )
        slack, penalty_weight = x[n : n + slacks], parameters[-1]
        constraints = casadi.vertcat(casadi.MX(0, 1), *g) + casadi.mtimes(
            spread, casadi.reshape(slack, slacks, 1)
        )

        template, at = objective.template, self._position[objective.inputs][None, :]
        inputs = everything[at.ravel().tolist()]
        f = self._scale * template.residuals(inputs) + penalty_weight * casadi.sum1(slack)
        gradient = Sparse()
        gradient.add(
            self._scale * template.jacobian.function(inputs),
            0 * template.jacobian.rows,
            at[:, template.jacobian.columns],
            n,
        )
        gradient.add(
            casadi.repmat(penalty_weight, slacks, 1),
            np.zeros(slacks, int),
            n + np.arange(slacks),
            n + slacks,
        )
        if len(template.hessian.rows):
            curvature = template.hessian.function(inputs, self._scale * sigma)
            hessian.add_symmetric(curvature, template.hessian, at, n)

        size, arguments = n + slacks, [x, parameters]
        self._nlp = {"x": x, "p": parameters, "f": f, "g": constraints}
        self._residuals = casadi.Function("residuals", arguments, [constraints])
        self._derivatives = {
            "grad_f": casadi.Function(
                "grad_f", arguments, [f, casadi.densify(gradient.matrix(1, size).T)]
            ),
            "jac_g": casadi.Function("jac_g", arguments, [constraints, jacobian.matrix(m, size)]),
            "hess_lag": casadi.Function(
                "hess_lag", [*arguments, sigma, multipliers], [hessian.matrix(size, size)]
            ),
        }

    @passing_on_ctrl_c()
    def solve(
        self,
        start: np.ndarray,
        penalty_weight: float,
        options: Mapping[str, Any] | None = None,
        floors: Mapping[int, float] | None = None,
    ) -> Solution:
        """`start` is by table position, NaN where the model's own value will do.

        `floors` raise lower bounds for this solve, by table position.
        Raises `TimeUp` at a deadline.
        """
        left, low = seconds_left(), self._low.copy()
        for position, floor in (floors or {}).items():
            if 0 <= (index := self._position[position]) < len(low):
                low[index] = np.clip(floor, low[index], self._high[index])
        x = np.clip(self._mean(start, self._fallback), low, self._high)
        rows, signs = self._slack_rows, self._slack_signs
        parameters = np.append(self._constants, penalty_weight)
        g = self._residuals(np.append(x, np.zeros(len(rows))), parameters).full().ravel()
        slack = np.nan_to_num(
            np.where(signs < 0, g[rows] - self._upper[rows], self._lower[rows] - g[rows])
        )
        settings = {
            "print_time": False,
            "show_eval_warnings": False,
            "no_nlp_grad": True,
            "calc_lam_p": False,
            "ipopt": _OPTIONS | dict(options or {}) | ({"max_wall_time": left} if left else {}),
        }
        solver = casadi.nlpsol("layout", "ipopt", self._nlp, settings | self._derivatives)
        began = time.process_time()
        found = solver(
            x0=np.append(x, np.maximum(slack, 0) + 1e-3 / penalty_weight),
            p=parameters,
            lbx=np.append(low, np.zeros(len(rows))),
            ubx=np.append(self._high, np.full(len(rows), np.inf)),
            lbg=self._lower,
            ubg=self._upper,
        )
        if left is not None and solver.stats()["return_status"] == OUT_OF_TIME:
            raise TimeUp
        return self._solution(found, solver.stats(), penalty_weight, time.process_time() - began)

    def complete(self, values: np.ndarray) -> np.ndarray:
        """A solution's values, with one within its bounds for variables that are only aliased."""
        return np.where(np.isnan(values), self._unsolved[self._label], values)

    def _solution(
        self, found: Any, stats: Mapping[str, Any], penalty_weight: float, seconds: float
    ) -> Solution:
        x, slack = np.split(found["x"].full().ravel(), [len(self._free)])
        by_class = self._constant.copy()
        by_class[self._free] = x
        constraints = [constraint for block in self._blocks for constraint in block.constraints]
        multipliers = found["lam_g"].full().ravel()
        rows = self._slack_rows.tolist()
        at_bounds = np.zeros(len(by_class))
        at_bounds[self._free] = found["lam_x"].full().ravel()[: len(x)]
        at_bounds[np.abs(at_bounds) <= _LEAST_MULTIPLIER] = 0.0
        return Solution(
            converged=stats["return_status"] in _CONVERGED,
            status=stats["return_status"],
            objective=float(float(found["f"]) - penalty_weight * slack.sum()) / self._scale,
            values=by_class[self._label],
            violations=[
                (constraints[r], s)
                for r, s in zip(rows, slack.tolist(), strict=True)
                if s > FEASIBLE
            ],
            shadow_prices=[
                (constraints[r], multipliers[r] / self._scale)
                for r in dict.fromkeys(rows)
                if abs(multipliers[r]) > _LEAST_MULTIPLIER
            ],
            duals=list(zip(constraints, (-multipliers / self._scale).tolist(), strict=True)),
            bound_multipliers=at_bounds[self._label] / self._scale,
            iterations=stats["iter_count"],
            seconds=seconds,
        )


def _needed(
    blocks: Sequence[CompiledBlock], label: np.ndarray, spare: np.ndarray
) -> list[CompiledBlock]:
    """The blocks without the equations that only define a variable which nothing else uses."""
    read = [label[block.inputs[block.template.incidence[1]]] for block in blocks]
    alone = spare & (np.bincount(np.concatenate(read), minlength=len(spare)) == 1)
    kept = []
    for block, classes in zip(blocks, read, strict=True):
        rows = set(block.template.incidence[0][alone[classes]].tolist())
        dropped = tuple(row for row in sorted(rows) if not block.elastic[row])
        if len(dropped) < block.template.height:
            kept.append(block.without(dropped) if dropped else block)
    return kept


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
