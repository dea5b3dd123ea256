"""A stock GDPopt method on the model from `build_model`, with our Ipopt. `speed.py` runs it."""

import time

import pyomo.environ as pyo
from pyomo.common import timing
from pyomo.opt import TerminationCondition

from superstructures.layouts import count_layouts, layouts
from synthesis import build_model, generate, load_case
from synthesis.solving.ipopt.problem import Problem


def gdpopt(case: str, method: str, limit: float) -> dict[str, object]:
    superstructure = generate(load_case(case))
    model = build_model(superstructure)
    seconds, solve = [], Problem.solve

    def watched(*arguments):
        solution = solve(*arguments)
        seconds.append(solution.seconds)
        return solution

    Problem.solve = watched
    # GDPopt uses one core. Its limit counts processor time, so a busy machine does not cost it.
    timing.default_timer = time.process_time
    # GDPopt's own treatment of logic leaves binaries in its NLPs, and its presolves are slow.
    pyo.TransformationFactory("core.logical_to_linear").apply_to(model)
    options = {"subproblem_presolve": False, "force_subproblem_nlp": True}
    if method in ("ric", "loa"):
        options["mip_presolve"] = False
    if method in ("lbb", "ldsda"):
        options["minlp_solver"] = "casadi_ipopt"
    if method == "ldsda":
        first = next(layouts(superstructure))
        options |= {
            "disjunction_list": list(model.choice.values()),
            "starting_point": [1 + superstructure.allowed[c].index(first[c]) for c in model.choice],
        }
    results = pyo.SolverFactory(f"gdpopt.{method}").solve(
        model,
        nlp_solver="casadi_ipopt",
        mip_solver="gdpopt_highs",
        time_limit=int(limit),
        **options,
    )
    return {
        "layouts": count_layouts(superstructure),
        "tried": len(seconds),
        "failed": "",
        "nlps": len(seconds),
        "ipopt": sum(seconds),
        "goal": results.problem.upper_bound,
        "stopped": results.solver.termination_condition == TerminationCondition.maxTimeLimit,
    }
