"""Ipopt on a standard form, with the blocks' functions and derivatives joined by CasADi."""

from collections.abc import Mapping
from itertools import accumulate, groupby
from typing import Any

import casadi
import numpy as np

from synthesis.model.deadline import TimeUp, seconds_left
from synthesis.solving.ipopt.interruption import passing_on_ctrl_c
from synthesis.solving.ipopt.sparse import Sparse
from synthesis.solving.ipopt.standard_form import (
    TOLERANCES,
    WARM_PUSH,
    Found,
    Multipliers,
    StandardForm,
)

OUT_OF_TIME = "Maximum_WallTime_Exceeded"

_OPTIONS: dict[str, Any] = TOLERANCES | {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",  # or an ipopt.opt in the working folder would override these
    "constr_viol_tol": 1e-7,
    "bound_frac": 1e-6,
    "nlp_scaling_method": "none",
    "min_refinement_steps": 0,
    "mumps_pivot_order": 0,
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mumps_mem_percent": 300,
}
_WARM_START = {"warm_start_init_point": "yes"} | {
    f"warm_start_{name}": WARM_PUSH
    for name in (
        "bound_push",
        "bound_frac",
        "slack_bound_push",
        "slack_bound_frac",
        "mult_bound_push",
    )
}


class IpoptSolver:
    @passing_on_ctrl_c()
    def __init__(self, form: StandardForm) -> None:
        self._form = form
        groups = {t: list(group) for t, group in groupby(form.blocks, lambda b: b.template)}
        n, slacks, m = len(form.low), len(form.slack_rows), len(form.lower)
        x, multipliers = casadi.MX.sym("x", n + slacks), casadi.MX.sym("multipliers", m)
        parameters, sigma = casadi.MX.sym("p", len(form.constants) + 1), casadi.MX.sym("sigma")
        everything = casadi.vertcat(x[:n], parameters)
        g, jacobian, hessian = [], Sparse(), Sparse()
        places = [form.position[np.array([p.inputs for p in group])] for group in groups.values()]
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
            casadi.DM(form.slack_signs), form.slack_rows, n + np.arange(slacks), n + slacks
        )
        spread = casadi.DM.triplet(
            form.slack_rows.tolist(), list(range(slacks)), casadi.DM(form.slack_signs), m, slacks
        )
        slack, penalty_weight = x[n : n + slacks], parameters[-1]
        constraints = casadi.vertcat(casadi.MX(0, 1), *g) + casadi.mtimes(
            spread, casadi.reshape(slack, slacks, 1)
        )

        template, at = form.objective.template, form.position[form.objective.inputs][None, :]
        inputs = everything[at.ravel().tolist()]
        f = form.scale * template.residuals(inputs) + penalty_weight * casadi.sum1(slack)
        gradient = Sparse()
        gradient.add(
            form.scale * template.jacobian.function(inputs),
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
            curvature = template.hessian.function(inputs, form.scale * sigma)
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
    def rows(self, x: np.ndarray) -> np.ndarray:
        no_slacks = np.append(x, np.zeros(len(self._form.slack_rows)))
        return self._residuals(no_slacks, np.append(self._form.constants, 0.0)).full().ravel()

    @passing_on_ctrl_c()
    def jacobian(self, x: np.ndarray) -> Any:
        """Of the rows with respect to x, as a SciPy sparse matrix."""
        no_slacks = np.append(x, np.zeros(len(self._form.slack_rows)))
        _, matrix = self._derivatives["jac_g"](no_slacks, np.append(self._form.constants, 0.0))
        return matrix.sparse()[:, : len(x)].tocsr()

    @passing_on_ctrl_c()
    def solve(
        self,
        x: np.ndarray,
        multipliers: Multipliers | None,
        low: np.ndarray,
        penalty_weight: float,
        options: Mapping[str, Any],
    ) -> Found:
        form, left = self._form, seconds_left()
        chosen = _OPTIONS | dict(options) | ({"max_wall_time": left} if left else {})
        barrier, duals = 1e-3, {}
        if multipliers:
            barrier, chosen = chosen["mu_init"], _WARM_START | chosen
            of_slacks = -penalty_weight - form.slack_signs * multipliers.rows[form.slack_rows]
            duals = {"lam_g0": multipliers.rows, "lam_x0": np.append(multipliers.bounds, of_slacks)}
        settings = {
            "print_time": False,
            "show_eval_warnings": False,
            "no_nlp_grad": True,
            "calc_lam_p": False,
            "ipopt": chosen,
        }
        solver = casadi.nlpsol("layout", "ipopt", self._nlp, settings | self._derivatives)
        slacks = form.violations(self.rows(x)) + barrier / penalty_weight
        found = solver(
            x0=np.append(x, slacks),
            p=np.append(form.constants, penalty_weight),
            lbx=np.append(low, np.zeros(len(slacks))),
            ubx=np.append(form.high, np.full(len(slacks), np.inf)),
            lbg=form.lower,
            ubg=form.upper,
            **duals,
        )
        status = solver.stats()["return_status"]
        if left is not None and status == OUT_OF_TIME:
            raise TimeUp
        point, of_rows, of_bounds = (found[key].full().ravel() for key in ("x", "lam_g", "lam_x"))
        return Found(
            status,
            solver.stats()["iter_count"],
            float(found["f"]),
            point[: len(x)],
            point[len(x) :],
            Multipliers(of_rows, of_bounds[: len(x)]),
        )
