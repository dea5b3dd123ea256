"""From a superstructure to a Pyomo model, and from either to ranked designs."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import Any

import synthesis.solving.highs
import synthesis.solving.ipopt.plugin  # noqa: F401  (each registers a solver)
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import listed
from superstructures.superstructure import Superstructure
from synthesis.checking.evaluation.decision import Finalists
from synthesis.checking.evaluation.revamp import with_revamp
from synthesis.model.deadline import deadline_at
from synthesis.model.network import Network, plant_of
from synthesis.model.pyomo_model import gdp_of, plain_model
from synthesis.results.objectives import keeps_production
from synthesis.results.result import Result
from synthesis.solving.nlp import acceleration, lifting
from synthesis.solving.rating.multiperiod import check_scenarios
from synthesis.solving.search import summary
from synthesis.solving.search.baseline import production_floor
from synthesis.solving.search.cluster import open_pool
from synthesis.solving.search.evaluated import EvaluatedLayouts
from synthesis.solving.search.jobs import SubproblemSolver
from synthesis.solving.search.layout_search import METHODS, LayoutSearch, Progress
from synthesis.solving.search.network_ranking import with_networks
from synthesis.solving.search.no_design import LimitsMissed
from synthesis.solving.search.pool import LocalPool, usable_cores
from synthesis.solving.search.production_target import with_production_target
from synthesis.solving.search.revamp_steps import weighed_plants
from synthesis.solving.search.user_model import admission_test, check_user_model
from synthesis.solving.standing.sizes import Standing, with_hardware


def build_model(superstructure: Superstructure) -> Any:
    """The generalized disjunctive program of a superstructure, as a plain Pyomo model.

    It holds the layouts that the case's `[choices]` allow, with starting values. With
    `objective.keep_production`, the conventional plant is optimised now, to set that limit.
    Importing this function registers the solvers "casadi_ipopt" and "gdpopt_highs" with Pyomo.

    >>> import pyomo.environ as pyo
    >>> import synthesis
    >>> plain = {"bottoming_cycle": "none", "exit_gas_recovery": "none"}
    >>> case = synthesis.load_case("flue-gas", fix=plain)
    >>> model = synthesis.build_model(synthesis.generate(case))
    >>> model.small_machine = pyo.Constraint(expr=model.work["expander"] >= -2000)  # kW
    >>> best = synthesis.optimise(model, jobs=1).designs[0]
    >>> round(best.units["T1"].work_kW)
    -2000
    """
    superstructure = with_production_target(with_hardware(superstructure).superstructure)
    model = plain_model(Network(superstructure, plant_of(superstructure)))
    if keeps_production(superstructure.case):
        with closing(LocalPool(SubproblemSolver.of(superstructure), usable_cores())) as pool:
            search = LayoutSearch(pool, METHODS[0], lambda: False, _silence)
            floor = production_floor(superstructure, search.conventional_plant(superstructure))
        model.kept_production.set_value(floor)
        gdp_of(model).usual_floor = floor
    return model


def optimise(
    problem: Superstructure | Any,
    *,
    top: int = 10,
    method: str = "guided",
    jobs: int | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    decide: bool = True,
) -> Result:
    """The best distinct designs of a superstructure, or of a model from `build_model`.

    `method` is "guided", "exhaustive" or "gdpopt". `jobs` is the number of processes, by default
    one for each core; `scheduler` is the address of a `dask.distributed` scheduler to use.
    After `time_limit` seconds, or on Ctrl-C, the result is the best so far and marked partial.
    `progress` is called with the stage, the number of layouts solved and the best goal so far.
    Without `decide`, the search for the best NPV is left out, and the result has no `decision`.

    Raises `InfeasibleError` if no layout meets the case's limits, and `KeyboardInterrupt` on a
    Ctrl-C that comes before the first design.

    >>> import synthesis
    >>> case = synthesis.load_case("flue-gas", fix={"bottoming_cycle": "none"})
    >>> result = synthesis.optimise(synthesis.generate(case), top=3, jobs=1)
    >>> result.designs[0].choices["expander"]
    'reactor_outlet'
    >>> result.designs[0].net_work_kW < result.conventional.net_work_kW
    True
    """
    check_arguments(top, method, jobs, time_limit)
    began = time.perf_counter()
    gdp = None if isinstance(problem, Superstructure) else gdp_of(problem)
    if gdp:
        check_user_model(gdp)
    admits = admission_test(gdp) if gdp else lambda layout: True
    own_goal = gdp is None or gdp.has_own_goal

    finalists, candidates = Finalists(), None

    def optimised(scope: Superstructure, is_main: bool = False) -> Result:
        nonlocal finalists, candidates
        solver = SubproblemSolver.of(scope, gdp)
        solver.accelerated_size = acceleration.least_size(time_limit)
        with closing(open_pool(solver, jobs, scheduler)) as pool:
            search = LayoutSearch(
                pool,
                method,
                lambda: stop(0.4),
                progress or _silence,
                admits,
                deadline=deadline,
                widens_baseline=own_goal,  # a user's objective exists in their model alone
                solver=solver,
            )
            baseline = search.conventional_plant(scope)
            if is_main and not gdp and not search.interrupted:
                _require_usual_limits_met(scope, baseline)
            search.stop = lambda: stop(1.0)
            floor = None
            if gdp and gdp.model.kept_production.value != gdp.usual_floor:
                floor = gdp.model.kept_production.value
            evaluated = search.all_layouts(scope, top, floor)
            if stop(math.inf) and search.interrupted and not evaluated.solved():
                raise KeyboardInterrupt
            result = summary.result_of(search, baseline, evaluated, solver, top, began)
            if not (decide and is_main) or gdp or search.interrupted:
                return result
            finalists, candidates = weighed_plants(search, baseline, evaluated)
            ending = replace(result.search, nlps=pool.effort.nlps, partial=search.interrupted)
            return replace(result, search=ending)

    deadline = None if time_limit is None else time.time() + time_limit
    with stopper(began, time_limit) as stop:
        if gdp:
            standing = Standing(superstructure := gdp.network.superstructure)
        else:
            standing = with_hardware(problem)
            with deadline_at(deadline):
                superstructure = with_production_target(standing.superstructure, lambda: stop(0.25))
        is_target_rough = superstructure is not standing.superstructure and stop(0.25)
        check_scenarios(superstructure, gdp)
        lifted: list[str] = []
        while True:
            try:
                result = optimised(superstructure, is_main=True)
                break
            except LimitsMissed as missed:
                limit = None if gdp else lifting.in_the_way(superstructure, missed.keys)
                if limit is None or limit.warning in lifted:
                    raise
                superstructure = lifting.lift_limit(superstructure, limit)
                lifted.append(limit.warning)
        result = replace(result, warnings=[*lifted, *standing.notices, *result.warnings])
        if superstructure.case.objective.heat_integration != "none":
            # A user's model has the targets built in, so it gets no search without them.
            again = None if gdp or stop(0.4) else optimised
            result = with_networks(
                result, superstructure, top, again, admits, own_goal, lambda: stop(1.0)
            )
        if decide:
            result = summary.with_decision(result, superstructure, finalists)
        if candidates:
            result = with_revamp(result, superstructure, standing.design, candidates)
        seconds = round(time.perf_counter() - began, 2)
        ending = replace(result.search, seconds=seconds, interrupted=stop(math.inf))
        return replace(result, search=replace(ending, partial=ending.partial or is_target_rough))


def _require_usual_limits_met(superstructure: Superstructure, baseline: EvaluatedLayouts) -> None:
    """Raises `LimitsMissed` if a default limit is in the way of the conventional plant."""
    for closest in baseline.ordered()[:1]:
        limit = lifting.in_the_way(superstructure, closest.keys)
        if limit and limit.for_conventional:
            raise LimitsMissed.of("", (limit.key,))


def _silence(stage: str, solved: int, best: float | None) -> None:
    pass


def check_arguments(top: int, method: str, jobs: int | None, time_limit: float | None) -> None:
    mistakes = [
        Mistake(name, f"{value} is not above zero.", "Give a positive number.")
        for name, value in (("top", top), ("jobs", jobs), ("time limit", time_limit))
        if value is not None and not value > 0
    ]
    if method not in METHODS:
        mistakes.append(Mistake("method", f"{method!r} is unknown.", f"Use {listed(METHODS)}."))
    if mistakes:
        raise InputError(*mistakes)


@contextmanager
def stopper(began: float, time_limit: float | None) -> Iterator[Callable[[float], bool]]:
    """Says whether to stop, given the share of the time limit that a stage may use up.

    The first Ctrl-C asks for a stop; a second one interrupts as usual.
    """
    asked = threading.Event()
    catches = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )

    def on_interrupt(number: int, frame: Any) -> None:
        asked.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    def stop(share: float) -> bool:
        late = time_limit is not None and time.perf_counter() - began > share * time_limit
        return asked.is_set() or late

    if catches:
        signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield stop
    finally:
        if catches:
            signal.signal(signal.SIGINT, signal.default_int_handler)
