"""The off-design study of one design.

It solves each scenario, finds the feasible range of each disturbance, and compares the design with
the conventional plant or, for the design of a decision, with its baseline.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from impact_factors.case import Case
from impact_factors.casefile.reading import parse_case
from impact_factors.casefile.reading.practice import TEXTBOOK
from impact_factors.casefile.scenarios import DESIGN_POINT, Scenario, flexibility_of
from impact_factors.errors import InputError, Mistake
from superstructures.laws import COMPRESSORS
from superstructures.superstructure import Superstructure
from synthesis.checking.evaluation.appraisal import appraise
from synthesis.generation import generate
from synthesis.results.conventional import working_expanders
from synthesis.results.economics import Currency
from synthesis.results.names import BASELINE, CONVENTIONAL, DECISION, all_designs, known_name
from synthesis.results.objectives import OBJECTIVES
from synthesis.results.rating import OperatingPoint, Rating
from synthesis.results.result import Design, Goal, Result
from synthesis.solving.nlp import lifting
from synthesis.solving.rating.as_built import AsBuiltPlant
from synthesis.solving.rating.audit import map_of
from synthesis.solving.rating.points import OffDesignSolver
from synthesis.solving.rating.wording import NAMES, assumptions
from synthesis.solving.standing.sizes import with_hardware
from synthesis.studies.revamp.network_state import with_network_as_units
from synthesis.studies.scenario_comparison import RivalPlants

USUAL = (
    Scenario("fresh catalyst", {"catalyst": 1.25}),
    Scenario("spent catalyst", {"catalyst": 0.7}),
    Scenario("more inerts", {"inerts": 1.5}),
    Scenario("turndown", {"load": 0.7}),
    Scenario("hot day", {"warmer": 10.0}),
)
# The most extreme value tried in the search for each disturbance's feasible range.
FARTHEST = (
    ("catalyst", 0.1), ("catalyst", 5.0), ("inerts", 5.0), ("load", 0.2), ("load", 1.5),
    ("warmer", 30.0),
)  # fmt: skip


def rating_of(
    result: Result,
    name: int | str = 1,
    source: str = "",
    progress: Callable[[str], None] = lambda _: None,
) -> Rating:
    """`name` is a design's rank, or a name such as "decision"."""
    rank = int(name) if str(name).isdecimal() else None
    if rank is not None and not 1 <= rank <= len(result.designs):
        remedy = f"Give a rank from 1 to {len(result.designs)}."
        raise InputError(Mistake("--design", f"There is no design {rank}.", remedy))
    name, designs = known_name(result, str(name)), all_designs(result)
    rival_name = BASELINE if name == DECISION and BASELINE in designs else CONVENTIONAL
    superstructure = superstructure_of(result, source)
    case, design, usual = superstructure.case, designs[name], designs.get(rival_name)
    solver = OffDesignSolver(as_built(superstructure, design))
    built, parameters = solver.built, set(_disturbances(solver.built))
    scenarios = flexibility_of(case)[1] or [s for s in USUAL if parameters >= set(s.disturbances)]

    def run(solver: OffDesignSolver, whose: str) -> Iterator[OperatingPoint]:
        progress(whose + DESIGN_POINT)
        yield solver.design_point()
        for scenario in scenarios:
            progress(whose + scenario.name)
            yield solver.point(scenario)

    points, reaches = list(run(solver, "")), []
    for disturbance, end in FARTHEST:
        if disturbance in parameters:
            progress(f"limits: {NAMES[disturbance]}")
            reaches.append(solver.reach(disturbance, end))
    objective = OBJECTIVES[solver.nominal.goal_name]
    maps = {n: map_of(built, n)[0] for n in built.units if built.kind(n) in COMPRESSORS}
    rating = Rating(
        result.case, rank, design.choices, Goal(objective.words, objective.unit),
        points, reaches, maps, [], [], list(assumptions(built)), result.case_file,
        design=None if rank else name, rival=rival_name,
    )  # fmt: skip
    if not (usual and _expanders(design) - _expanders(usual)):
        return rating
    who = rating.rival_in_words
    if not all(_streams_named(scenario) <= set(usual.ports) for scenario in scenarios):
        note = f"A scenario names a stream that the {who} plant lacks."
        return replace(rating, assumptions=[*rating.assumptions, note])
    rival = OffDesignSolver(as_built(superstructure, usual))
    others, capital = list(run(rival, f"{who} plant: ")), _capital(solver) - _capital(rival)
    comparison = RivalPlants((solver, rival), who, capital)
    pairs = zip((None, *scenarios), points, others, strict=True)
    amount = Currency.of(case.economics).amount(abs(capital))
    note = (
        f"The {who} plant runs on its own hardware, which costs {amount} "
        f"{'less' if capital > 0 else 'more'}. Where one of the two falls short, the other need "
        "only make as much. An NPV is that of a whole life spent in the scenario."
    )
    return replace(
        rating,
        conventional=others,
        contests=[comparison.at(scenario, both) for scenario, *both in pairs],
        assumptions=[*rating.assumptions, note],
        capital_USD=capital,
    )


def as_built(superstructure: Superstructure, design: Design) -> AsBuiltPlant:
    is_integrated = design.heat_network and design.heat_network.matches
    plant, state = with_network_as_units(superstructure, design)
    return AsBuiltPlant.of(plant, state, design if is_integrated else None)


def _capital(solver: OffDesignSolver) -> float:
    built = solver.built
    design = built.integrated or built.design
    if design.economics is None:
        design = appraise(design, built.superstructure, solver.nominal.network.plant)
    assert design.economics
    return design.economics.capital_USD


def superstructure_of(result: Result, source: str) -> Superstructure:
    """The one that its designs belong to."""
    return with_hardware(generate(_case_as_designed(result, source))).superstructure


def _case_as_designed(result: Result, source: str) -> Case:
    """Its case omits any limit that was lifted, and the textbook defaults of release 0.1."""
    lifted = lifting.lifted_by(result.warnings)
    case = parse_case(result.case_file, lifted, source=source)
    if (result.practice, result.thermo.parameters) == (case.practice, case.thermo.parameters):
        return case
    return parse_case(result.case_file, {**TEXTBOOK, **lifted}, source=source)


def _disturbances(built: AsBuiltPlant) -> Iterator[str]:
    """The disturbances that affect this plant."""
    yield "load"
    if any(unit.settings.get("bed") for unit in built.units.values()):
        yield "catalyst"
    if any(built.inerts_of(unit) for unit in built.units.values()):
        yield "inerts"
    if built.depends_on_ambient:
        yield "warmer"


def _expanders(design: Design) -> set[str]:
    return {unit.name for unit in working_expanders(design)}


def _streams_named(scenario: Scenario) -> set[str]:
    aims = {aim.rpartition(".")[0] for aim in (scenario.minimise, scenario.maximise)}
    return {held.at for held in scenario.hold} | (aims - {""})
