"""The off-design study of one design.

It solves each scenario, finds the feasible range of each disturbance, and compares the design with
the conventional plant.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from impact_factors.case import Case
from impact_factors.casefile.reading import parse_case
from impact_factors.casefile.reading.practice import TEXTBOOK
from impact_factors.casefile.scenarios import DESIGN_POINT, Scenario, flexibility_of
from impact_factors.errors import InputError, Mistake
from synthesis.generation import generate
from synthesis.results.formatting import rounded
from synthesis.results.objectives import OBJECTIVES
from synthesis.results.rating import OperatingPoint, Rating, ScenarioComparison
from synthesis.results.result import Design, Goal, Result
from synthesis.solving.rating.as_built import AsBuiltPlant
from synthesis.solving.rating.audit import map_of
from synthesis.solving.rating.hardware import COMPRESSORS
from synthesis.solving.rating.points import OffDesignSolver
from synthesis.solving.rating.wording import NAMES, assumptions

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
_LEVEL = 1e-3  # a smaller relative difference in the objective counts as none


def rating_of(
    result: Result,
    rank: int = 1,
    source: str = "",
    progress: Callable[[str], None] = lambda _: None,
) -> Rating:
    if not 1 <= rank <= len(result.designs):
        remedy = f"Give a rank from 1 to {len(result.designs)}."
        raise InputError(Mistake("--design", f"There is no design {rank}.", remedy))
    case, design = _case_as_designed(result, source), result.designs[rank - 1]
    superstructure = generate(case)
    solver = OffDesignSolver(AsBuiltPlant.of(superstructure, design))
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
    others, contests, notes = [], [], list(assumptions(built))
    if result.conventional and _expanders(design) - _expanders(result.conventional):
        rival = OffDesignSolver(AsBuiltPlant.of(superstructure, result.conventional))
        # A scenario may name a stream that only one of the two plants has.
        ports = set(result.conventional.ports)
        if all(_streams_named(scenario) <= ports for scenario in scenarios):
            others = list(run(rival, "conventional plant: "))
            pairs = zip((None, *scenarios), points, others, strict=True)
            contests = [_compare(scenario, (solver, rival), both) for scenario, *both in pairs]
            notes.append(
                "The conventional plant runs on its own hardware. Where one of the two falls "
                "short, the other need only make as much. The comparison leaves out capital."
            )
        else:
            notes.append("A scenario names a stream that the conventional plant lacks.")
    objective = OBJECTIVES[solver.nominal.goal_name]
    maps = {n: map_of(built, n)[0] for n in built.units if built.kind(n) in COMPRESSORS}
    return Rating(
        result.case, rank, design.choices, Goal(objective.words, objective.unit),
        points, reaches, maps, others, contests, notes, result.case_file,
    )  # fmt: skip


def _case_as_designed(result: Result, source: str) -> Case:
    """A result of release 0.1 was designed under textbook defaults, which its case omits."""
    case = parse_case(result.case_file, source=source)
    if (result.practice, result.thermo.parameters) == (case.practice, case.thermo.parameters):
        return case
    return parse_case(result.case_file, TEXTBOOK, source=source)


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
    return {u.name for u in design.units.values() if u.kind in ("expander", "gas_turbine")}


def _streams_named(scenario: Scenario) -> set[str]:
    aims = {aim.rpartition(".")[0] for aim in (scenario.minimise, scenario.maximise)}
    return {held.at for held in scenario.hold} | (aims - {""})


def _compare(
    scenario: Scenario | None,
    solvers: tuple[OffDesignSolver, OffDesignSolver],
    points: list[OperatingPoint],
) -> ScenarioComparison:
    """Compare the design with the conventional plant in a scenario, or at the design point."""
    name, designs = points[0].scenario, [point.design for point in points]
    for point, who in zip(points, ("The design", "The conventional plant"), strict=True):
        if point.design is None or point.status == "unsafe":
            why = "; ".join(point.warnings if point.design else point.limits[:1])
            return ScenarioComparison(
                name, None, f"{who} has no point to compare ({point.status}: {why})."
            )
    made = [(design and design.product_kg_h) or 0.0 for design in designs]
    more, ending = made.index(max(made)), ""
    if scenario and points[1 - more].status == "short":
        # The one that makes more need only make as much as the other.
        designs[more] = _best_at_production(solvers[more], scenario, points[more], min(made))
        who = "The design" if more else "The conventional plant"
        ending = f" {who} falls {'further ' * (points[more].status == 'short')}short of its target."
    ours, theirs = designs
    assert ours and theirs
    saved, objective = theirs.objective - ours.objective, OBJECTIVES[solvers[0].nominal.goal_name]
    pays = saved > _LEVEL * abs(theirs.objective)
    better = f"it {objective.verb}"
    words = f"The expander pays: {better}" if pays else "The expander does not pay: it costs"
    words = f"The expander does not pay: {better} only" if saved > 0 and not pays else words
    verdict = f"{words} {rounded(abs(saved))} {objective.unit}.{ending}"
    figures = ours.objective, theirs.objective, ours.product_kg_h, theirs.product_kg_h
    return ScenarioComparison(name, pays, verdict, *figures)


def _best_at_production(
    solver: OffDesignSolver, scenario: Scenario, point: OperatingPoint, product_kg_h: float
) -> Design | None:
    """The best operation that makes at least `product_kg_h`, at full or at reduced feed."""
    if not point.target_kg_h:
        return point.design
    plain = replace(scenario, minimise="", maximise="")
    load = scenario.disturbances.get("load", 1.0) * product_kg_h / point.target_kg_h
    cut = replace(plain, disturbances={**scenario.disturbances, "load": load})
    others = (solver.point(one, product_kg_h) for one in (plain, cut))
    designs = [point.design, *(other.design for other in others if other.status == "meets")]
    return min(filter(None, designs), key=lambda design: design.objective)
