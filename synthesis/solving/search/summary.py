"""The result of a search: the designs, and what the other layouts say about them."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from impact_factors.case import Case
from superstructures.kinds import kind_of
from superstructures.layouts import count_layouts, is_conventional, is_layout
from superstructures.superstructure import Superstructure
from synthesis.checking.evaluation.difference import compare_with_conventional
from synthesis.physics.properties.estimates import estimate_warnings
from synthesis.physics.properties.fluid import Fluid
from synthesis.results.objectives import OBJECTIVES
from synthesis.results.outline import outline_of
from synthesis.results.result import (
    BinaryPair,
    ChoiceWorth,
    Design,
    ExpanderCurve,
    Finding,
    MachineCount,
    Rejection,
    Result,
    Search,
    ThermoUsed,
)
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.remarks import heat_thrown_away
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.search.assumptions import assumptions_of
from synthesis.solving.search.evaluated import EvaluatedLayouts
from synthesis.solving.search.jobs import Job, SubproblemSolver
from synthesis.solving.search.layout_search import LayoutSearch
from synthesis.solving.search.no_design import no_design
from synthesis.solving.search.user_model import added_constraints, goal_of
from synthesis.units.context import Plant

_CURVE_SHARES = (0.3, 0.6, 0.85, 1.1, 1.35, 1.8)  # of the best design's ln(pressure ratio)


def best_of(evaluated: EvaluatedLayouts) -> Outcome | None:
    return next((o for o in [*evaluated.ranking(1)[0], *evaluated.solved()] if o.design), None)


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
    ranked = [o for o in evaluated.ranking(top)[0] or evaluated.solved()[:1] if o.design]
    ranked = ranked or [o for o in evaluated.solved() if o.design][:1]  # the time ran out
    if not ranked:
        raise no_design(evaluated, search.interrupted)
    reference = best_of(baseline)
    usual = reference.design if reference else None
    designs = [
        compare_with_conventional(o.design, usual, superstructure) for o in ranked if o.design
    ]
    complete = not search.interrupted
    curve = _expander_curve(search, evaluated, solver, ranked[0]) if complete else None
    named = {species.label for species in case.species}
    everything = [*designs, *([reference.design] if reference and reference.design else [])]
    named = named.union(*(s.flows_kmol_s for design in everything for s in design.streams.values()))
    components = [c for c in solver.plant.fluid.components if c.label in named]
    return Result(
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
        choice_worth=list(_choice_worth(evaluated)) if complete else [],
        machine_counts=[
            MachineCount(o.machines, o.objective, dict(o.layout))
            for o in evaluated.by_machines()
            if complete
        ],
        rejections=_rejections(evaluated),
        expander_curve=curve,
        assumptions=assumptions_of(superstructure, search.method, len(solver.plant.fluid.liquids)),
        warnings=[
            *_warnings(superstructure, evaluated, baseline, search),
            *_lost_heat_warnings(usual, designs[0], solver.plant),
            *estimate_warnings(components),
            *_unconstrained_baseline(usual, solver),
        ],
    )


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


def _lost_heat_warnings(usual: Design | None, best: Design, plant: Plant) -> Iterator[str]:
    """Warn of wasted heat, which in the conventional plant inflates a design's saving."""
    plants = {"conventional plant": usual}
    if not usual or usual.choices != best.choices:
        plants["best design"] = best
    for name, design in plants.items():
        if design and (lost := heat_thrown_away(design, plant)):
            yield f"The {name} sends {lost}."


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
    )


def _choice_worth(evaluated: EvaluatedLayouts) -> Iterator[ChoiceWorth]:
    best = {key: evaluated.goal(outcome) for key, outcome in evaluated.incumbents().items()}
    for choice, values in evaluated.superstructure.allowed.items():
        for value in values[1:]:
            others = [best[choice, v] for v in values if v != value and (choice, v) in best]
            yield ChoiceWorth(choice, value, best.get((choice, value)), min(others, default=None))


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
        if audited and evaluated.goal(leader) < audited.objective - 1e-3 * audited.scale:
            yield "A better design was found, but is left out: the time ran out before its audit."
    failed = {
        evaluated.key(o.layout)
        for layouts in (evaluated, baseline)
        for o in layouts.outcomes.values()
        if o.status == "failed"
    }
    if failed:
        yield f"{len(failed)} layouts failed to converge or to pass the audit; one may be better."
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


def _expander_curve(
    search: LayoutSearch, evaluated: EvaluatedLayouts, solver: SubproblemSolver, best: Outcome
) -> ExpanderCurve | None:
    """The objective against the exhaust pressure of the largest expander where that is free."""
    design, network = best.design, solver.nlp().network
    assert design is not None
    free = {
        tag: unit
        for tag, unit in design.units.items()
        if kind_of(unit.kind).is_expander and not unit.name.startswith(("exit", "feed"))
    }
    if not free:
        return None
    tag = min(free, key=lambda tag: free[tag].work_kW)
    high, low = (
        design.streams[ends[0]].pressure_bar for ends in (free[tag].inlets, free[tag].outlets)
    )
    stream = network.outlets[free[tag].name][0]
    task = Task(best.layout, evaluated.kept_production, best.settings)
    pressures = high * (low / high) ** np.array(_CURVE_SHARES)
    jobs = [
        Job(replace(task, pressures={stream: 1e5 * P}), audit=True, deadline=search.deadline)
        for P in pressures.tolist()
    ]
    points = [(low, best.objective)] + [
        (
            outcome.design.streams[outcome.design.ports[f"{free[tag].name}.outlet"]].pressure_bar,
            outcome.objective,
        )
        for outcome in search.pool.run(jobs, lambda: False)
        if outcome and outcome.design
    ]
    points.sort()
    return (
        ExpanderCurve(tag, [P for P, _ in points], [goal for _, goal in points])
        if len(points) > 1
        else None
    )
