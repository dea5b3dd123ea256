"""Where the best design's saving comes from: each expander, standard practice, heat and fuel."""

from dataclasses import replace

from superstructures.kinds import kind_of
from superstructures.layouts import with_layout
from superstructures.superstructure import Superstructure
from synthesis.model.deadline import TimeUp, deadline_at
from synthesis.results.objectives import OBJECTIVES
from synthesis.results.result import Attribution, Design
from synthesis.results.work import own_charge
from synthesis.solving.nlp.multistart import solve
from synthesis.solving.nlp.outcome import Outcome, is_better
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.search.evaluated import EvaluatedLayouts
from synthesis.solving.search.jobs import Job, SubproblemSolver
from synthesis.solving.search.layout_search import LayoutSearch
from synthesis.solving.search.network_ranking import in_mode

_RESTS_ON_HEAT = 0.05  # of the saving, in the conventional plant's charge for heat


def attribution_of(
    search: LayoutSearch, evaluated: EvaluatedLayouts, best: Outcome, usual: Outcome | None
) -> Attribution:
    standard = evaluated.standard_plant()
    fired = next(iter(evaluated.solved()[len(evaluated.competing()) :]), None)
    found = Attribution(
        beyond_standard=max(standard.objective - best.objective, 0.0) if standard else None,
        from_fuel=best.objective - fired.objective
        if fired and is_better(fired.objective, best)
        else None,
    )
    if search.interrupted or not usual or not is_better(best.objective, usual):
        return found
    return replace(
        found,
        own_gains=_own_gains(search, evaluated, best, usual),
        saving_with_heat_recovery=saving_with_heat_recovery(search, evaluated, best, usual),
    )


def _own_gains(
    search: LayoutSearch, evaluated: EvaluatedLayouts, best: Outcome, usual: Outcome
) -> dict[str, float]:
    """Against the layouts that were solved without each, and its own with that one held idle."""
    assert best.design is not None
    working, gains = evaluated.working_expanders(best), {}
    for tag, unit in best.design.units.items():
        if unit.name not in working:
            continue
        others = working - {unit.name}
        rivals = [
            usual,
            *(o for o in evaluated.solved() if evaluated.working_expanders(o) <= others),
        ]
        if others and kind_of(unit.kind).is_expander:
            task = Task(best.layout, evaluated.kept_production, idle=frozenset([unit.name]))
            jobs = [Job(task, starts=2, deadline=search.deadline)]
            rivals += filter(None, search.pool.run(jobs, search.stop))
        gains[tag] = max(min(rival.objective for rival in rivals) - best.objective, 0.0)
    return gains


def saving_with_heat_recovery(
    search: LayoutSearch, evaluated: EvaluatedLayouts, best: Outcome, usual: Outcome
) -> float | None:
    """Both layouts optimised again with pinch targets; None unless that lessens the saving."""
    if search.interrupted or not is_better(best.objective, usual):
        return None
    assert best.design is not None and usual.design is not None
    superstructure, saving = evaluated.superstructure, usual.objective - best.objective
    case = superstructure.case
    is_checked = case.practice == "industrial" and case.objective.heat_integration == "none"
    if (
        not is_checked
        or (search.solver and search.solver.gdp)
        or OBJECTIVES[case.objective.goal].maximised
    ):
        return None
    if _charge_for_heat(usual.design) <= _RESTS_ON_HEAT * max(
        usual.design.net_work_kW - best.design.net_work_kW, 0.0
    ):
        return None
    try:
        with deadline_at(search.deadline):
            before, after = (
                _with_targets(superstructure, one, evaluated.kept_production)
                for one in (usual, best)
            )
    except TimeUp:
        return None
    return before - after if before - after < (1 - _RESTS_ON_HEAT) * saving else None


def _charge_for_heat(design: Design) -> float:
    return sum(own_charge(unit) for unit in design.units.values() if unit.heat_kW > 0)


def _with_targets(superstructure: Superstructure, plant: Outcome, kept_production: float) -> float:
    single = with_layout(superstructure, plant.layout)
    nlp = SubproblemSolver.of(in_mode(single, "simultaneous")).nlp()
    return min(solve(nlp, Task(plant.layout, kept_production), effort=2).objective, plant.objective)
