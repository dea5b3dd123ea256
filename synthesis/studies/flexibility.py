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
from synthesis.results.conventional import working_expanders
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
    return {unit.name for unit in working_expanders(design)}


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
    made = [_output(solver, design) for solver, design in zip(solvers, designs, strict=True)]
    more, ending = made.index(max(made)), ""
    if scenario and points[1 - more].status == "short":
        # The one that makes more need only make as much as the other.
        designs[more] = _best_at_output(solvers[more], scenario, points[more], min(made))
        who = "The design" if more else "The conventional plant"
        ending = f" {who} falls {'further ' * (points[more].status == 'short')}short of its target."
    ours, theirs = designs
    if ours is None or theirs is None:
        return ScenarioComparison(name, None, f"No point at the same feed was found.{ending}")
    saved, objective = theirs.objective - ours.objective, OBJECTIVES[solvers[0].nominal.goal_name]
    pays = saved > _LEVEL * abs(theirs.objective)
    better = f"it {objective.verb}"
    words = f"The expander pays: {better}" if pays else "The expander does not pay: it costs"
    words = f"The expander does not pay: {better} only" if saved > 0 and not pays else words
    verdict = f"{words} {rounded(abs(saved))} {objective.unit}.{ending}"
    figures = ours.objective, theirs.objective, ours.product_kg_h, theirs.product_kg_h
    return ScenarioComparison(name, pays, verdict, *figures)


def _output(solver: OffDesignSolver, design: Design | None) -> float:
    """[kg/h] of product; for a plant with none, of the feeds that follow the load."""
    assert design is not None
    if design.product_kg_h is not None:
        return design.product_kg_h
    feeds = (f for f in solver.built.superstructure.feeds if f.settings["flow"].is_fixed)
    numbers = (design.ports.get(f"{feed.name}.outlet") for feed in feeds)
    return sum(design.streams[number].mass_flow_kg_h for number in numbers if number)


def _best_at_output(
    solver: OffDesignSolver, scenario: Scenario, point: OperatingPoint, output_kg_h: float
) -> Design | None:
    """The best operation that makes at least this product, or that takes exactly this feed."""
    plain, load = (
        replace(scenario, minimise="", maximise=""),
        scenario.disturbances.get("load", 1.0),
    )

    def at_load(share: float) -> Scenario:
        return replace(plain, disturbances={**scenario.disturbances, "load": share})

    if point.target_kg_h:
        cut = at_load(load * output_kg_h / point.target_kg_h)
        others = (solver.point(one, output_kg_h) for one in (plain, cut))
        designs = [point.design, *(other.design for other in others if other.status == "meets")]
        return min(filter(None, designs), key=lambda design: design.objective)
    usual = _output(solver, solver.built.design)
    same_feed = solver.point(at_load(output_kg_h / usual)) if usual else point
    return same_feed.design if same_feed.status == "meets" else None
