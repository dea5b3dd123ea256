"""HiGHS as GDPopt needs it, registered with Pyomo as "gdpopt_highs"."""

from typing import Any

from pyomo.opt import SolverFactory, TerminationCondition


@SolverFactory.register("gdpopt_highs", doc="HiGHS, which reports an infeasible problem")
class GdpoptHighs:
    """Pyomo's own interfaces raise on an infeasible problem, which is how GDPopt's search ends."""

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def solve(self, model: Any, **arguments: Any) -> Any:
        from pyomo.contrib.appsi.solvers import Highs  # noqa: F401  (registers it)

        solver = SolverFactory("appsi_highs")
        results = solver.solve(model, **arguments | {"load_solutions": False})
        termination = results.solver.termination_condition
        if termination == TerminationCondition.infeasibleOrUnbounded:
            # A nonlinear objective leaves the master problem unbounded. Told so, GDPopt bounds it.
            results.solver.termination_condition = TerminationCondition.unbounded
        if termination == TerminationCondition.optimal:
            solver.load_vars()
        return results
