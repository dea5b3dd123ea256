"""A production to hold, where the goal is the NPV and the product has no price."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from superstructures.superstructure import Superstructure
from synthesis.results.objectives import OBJECTIVES
from synthesis.solving.search.baseline import KEPT_SHARE, best_of
from synthesis.solving.search.jobs import SubproblemSolver
from synthesis.solving.search.layout_search import METHODS, LayoutSearch
from synthesis.solving.search.pool import LocalPool
from synthesis.units.costing.basis import product_is_priced


def with_production_target(
    superstructure: Superstructure, stop: Callable[[], bool] = lambda: False
) -> Superstructure:
    """Require the production of the conventional plant of least specific work.

    An unpriced product earns nothing, so the cheapest plant would otherwise make as little as it
    can.
    """
    case, objective = superstructure.case, superstructure.case.objective
    stated = product_is_priced(superstructure) or objective.minimum_production
    if not OBJECTIVES[objective.goal].in_money or case.product is None or stated:
        return superstructure
    by_work = replace(
        objective, goal="specific_work", maximum_capital=None, heat_integration="none"
    )
    reference = replace(superstructure, case=replace(case, objective=by_work))
    with closing(LocalPool(SubproblemSolver.of(reference), 1)) as pool:
        search = LayoutSearch(pool, METHODS[0], stop, lambda stage, solved, goal: None)
        baseline = search.conventional_plant(reference)
        best = best_of(baseline) or best_of(search.all_layouts(reference, 0, 0.0))
    if best is None:
        return superstructure
    target = KEPT_SHARE * best.production
    notice = (
        f"{case.product} has no price, so every design must make {3.6 * target:.5g} t/h, as the "
        "plant of least specific work does, and the goal is to do that at the least cost. "
        "Set economics.product_price or objective.minimum_production to change this."
    )
    held = replace(objective, minimum_production=target)
    return replace(
        superstructure, case=replace(case, objective=held, notices=(*case.notices, notice))
    )
