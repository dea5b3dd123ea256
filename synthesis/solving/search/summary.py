"""The result of a search: the designs, and what the other layouts say about them."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from impact_factors.case import Case
from superstructures.layouts import count_layouts, is_conventional, is_layout
from superstructures.superstructure import Superstructure
from synthesis.checking.evaluation.decision import Finalists, GoalDesigns, decide
from synthesis.checking.evaluation.difference import compare_with_conventional
from synthesis.physics.properties.estimates import estimate_warnings
from synthesis.physics.properties.fluid import Fluid
from synthesis.results.economics import Currency
from synthesis.results.objectives import OBJECTIVES
from synthesis.results.outline import outline_of
from synthesis.results.result import (
    BinaryPair,
    Design,
    Finding,
    MachineCount,
    Rejection,
    Result,
    Search,
    ThermoUsed,
)
from synthesis.results.unranked import without_spare_designs
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.search.assumptions import assumptions_of
from synthesis.solving.search.attribution import attribution_of
from synthesis.solving.search.baseline import best_of
from synthesis.solving.search.comparison_warnings import comparison_warnings
from synthesis.solving.search.evaluated import EvaluatedLayouts
from synthesis.solving.search.expander_curve import expander_curve
from synthesis.solving.search.finalists import with_their_networks
from synthesis.solving.search.jobs import SubproblemSolver
from synthesis.solving.search.layout_search import LayoutSearch
from synthesis.solving.search.no_design import no_design, why_no_conventional
from synthesis.solving.search.user_model import added_constraints, goal_of
from synthesis.solving.search.worth import choice_worth, unranked_designs


def result_of(
    search: LayoutSearch,
    baseline: EvaluatedLayouts,
    evaluated: EvaluatedLayouts,
    solver: SubproblemSolver,
    top: int,
    began: float,
) -> Result:
    superstructure = evaluated.superstructure
    case = superstructure.case
    ranked = [o for o in evaluated.ranking(top) if o.design]
    ranked = ranked or [o for o in evaluated.solved() if o.design][:1]  # the time ran out
    if not ranked:
        raise no_design(evaluated, search.interrupted)
    reference = best_of(baseline)
    usual = reference.design if reference else None
    designs = [
        compare_with_conventional(o.design, usual, superstructure) for o in ranked if o.design
    ]
    complete = not search.interrupted
    by_choice = complete and evaluated.standing is None  # a revamp lists its additions instead
    curve = expander_curve(search, evaluated, solver, ranked[0]) if by_choice else None
    named = {species.label for species in case.species}
    unranked = [
        replace(each, design=compare_with_conventional(each.design, usual, superstructure))
        for each in (unranked_designs(evaluated, ranked, top) if complete else ())
    ]
    everything = [*designs, *(each.design for each in unranked), *([usual] if usual else [])]
    named = named.union(*(s.flows_kmol_s for design in everything for s in design.streams.values()))
    components = [c for c in solver.plant.fluid.components if c.label in named]
    result = Result(
        case=case.name,
        goal=goal_of(solver.gdp) if solver.gdp else OBJECTIVES[case.objective.goal].goal,
        product=case.product,
        components={component.label: component.cas for component in components},
        thermo=_thermo(case, solver.plant.fluid.subset(named)),
        practice=case.practice,
        verdicts=[
            Finding(v.factor, v.finding, list(v.opens), list(v.closes), v.source)
            for v in superstructure.verdicts
        ],
        search=_search(search, evaluated, began),
        conventional=usual,
        designs=designs,
        superstructure=outline_of(superstructure),
        case_file=case.text,
        choice_worth=list(choice_worth(evaluated)) if by_choice else [],
        machine_counts=[
            MachineCount(o.machines, o.objective, dict(o.layout))
            for o in evaluated.by_machines()
            if by_choice
        ],
        rejections=_rejections(evaluated),
        expander_curve=curve,
        assumptions=assumptions_of(superstructure, search.method, len(solver.plant.fluid.liquids)),
        warnings=[
            *_warnings(superstructure, evaluated, baseline, search),
            *comparison_warnings(designs[0], usual, superstructure, solver.plant),
            *estimate_warnings(components),
            *_unconstrained_baseline(usual, solver),
        ],
        unranked=unranked,
        attribution=attribution_of(search, evaluated, ranked[0], reference),
        currency=Currency.of(case.economics),
        why_no_conventional=None if usual else why_no_conventional(baseline, search.interrupted),
    )
    return without_spare_designs(result)


def with_decision(result: Result, superstructure: Superstructure, finalists: Finalists) -> Result:
    best, usual = result.designs[0], result.conventional
    others = [*result.designs[1:], *(each.design for each in result.unranked)]
    lesser = result.attribution.saving_with_heat_recovery
    found = GoalDesigns.of(best, usual, others, lesser, result.search.partial)
    decision = decide(superstructure, found, with_their_networks(finalists, superstructure))
    return replace(result, decision=decision)


def _thermo(case: Case, fluid: Fluid) -> ThermoUsed:
    interactions, named = fluid.interactions, set(fluid.labels)
    pairs = [
        BinaryPair((pair.first, pair.second), pair.source, list(pair.k), list(pair.l))
        for pair in interactions.pairs
        if {pair.first, pair.second} <= named
    ]
    twu = {
        label: list(constants) for label, constants in interactions.twu.items() if label in named
    }
    stated = case.thermo
    return ThermoUsed(
        stated.model, list(stated.kij), stated.parameters, len(fluid.liquids), pairs, twu
    )


def _unconstrained_baseline(usual: Design | None, solver: SubproblemSolver) -> Iterator[str]:
    outside = usual and not is_layout(solver.superstructure, usual.choices)
    if outside and solver.gdp and added_constraints(solver.gdp):
        yield (
            "The conventional plant is not among the model's layouts, so it need not meet the "
            "constraints that were added to the model."
        )


def _search(search: LayoutSearch, evaluated: EvaluatedLayouts, began: float) -> Search:
    counts = Counter(outcome.status for outcome in evaluated.outcomes.values())
    total = count_layouts(evaluated.superstructure)
    return Search(
        method=search.method,
        layouts=total,
        solved=counts["solved"],
        infeasible=counts["infeasible"],
        pruned=total - len(evaluated.outcomes),
        failed=counts["failed"],
        seconds=round(time.perf_counter() - began, 2),
        nlps=search.pool.effort.nlps,
        partial=search.interrupted,
        closed=not search.interrupted,
    )


def _rejections(evaluated: EvaluatedLayouts) -> list[Rejection]:
    groups: dict[tuple[str, str], list[Outcome]] = {}
    for outcome in evaluated.ordered():
        if outcome.status != "solved":
            groups.setdefault((outcome.status, outcome.reason), []).append(outcome)
    found = [
        Rejection(
            status,
            _with_detail(members[0]),
            len(members),
            dict(members[0].layout),
            sum(not is_conventional(outcome.layout) for outcome in members),
        )
        for (status, _), members in groups.items()
    ]
    return sorted(found, key=lambda rejection: -rejection.layouts)


def _with_detail(outcome: Outcome) -> str:
    if outcome.status == "failed" and outcome.detail:
        return f"{outcome.reason}: {outcome.detail}"
    return f"not met: {outcome.reason}" if outcome.detail else outcome.reason


def _warnings(
    superstructure: Superstructure,
    evaluated: EvaluatedLayouts,
    baseline: EvaluatedLayouts,
    search: LayoutSearch,
) -> Iterator[str]:
    if search.interrupted:
        yield "The search was stopped early. Better designs and conventional plants may exist."
        leader, audited = evaluated.solved()[0], best_of(evaluated)
        if audited and leader.objective < audited.objective - 1e-3 * audited.scale:
            yield "A better design was found, but is left out: the time ran out before its audit."
    failed = {
        evaluated.key(o.layout)
        for layouts in (evaluated, baseline)
        for o in layouts.outcomes.values()
        if o.status == "failed"
    }
    if failed:
        count, which = (f"{len(failed)} layouts", "one") if len(failed) > 1 else ("1 layout", "it")
        yield f"{count} failed to converge or to pass the audit; {which} may be better."
    case = superstructure.case
    for choice, wanted in case.choices.items():
        for value in wanted:
            if value not in superstructure.choices[choice]:
                yield f"The rules close {choice}={value}, so it was not tried."
    best = best_of(baseline)
    if best and best.objective < 0 and OBJECTIVES[case.objective.goal].per_product:
        yield (
            "The plant exports power, so making less product improves the work per kg. "
            'Check the production, or use objective.goal = "net_work".'
        )
    yield from (warning for verdict in superstructure.verdicts for warning in verdict.warnings)
