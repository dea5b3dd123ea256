"""From a case, a file or a design to a plant that stands, and to its revamps."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from typing import Any

from impact_factors.case import Case
from impact_factors.casefile.reading import parse_case
from impact_factors.casefile.reading.loading import Fixes
from impact_factors.casefile.schema.values import fold
from impact_factors.errors import InfeasibleError, InputError, Mistake
from impact_factors.input_errors import listed, quoted
from superstructures.kinds import kind_of
from superstructures.layouts import conventional, count_layouts
from superstructures.standing import existing_units, with_units
from superstructures.superstructure import Superstructure, Unit
from synthesis.checking.evaluation.stream_table import StreamTable
from synthesis.inputs.screening.places import PlantWalk
from synthesis.inputs.superstructure import unchecked_superstructure
from synthesis.inputs.superstructure_file.components import Vocabulary
from synthesis.inputs.superstructure_file.writing import text_of, written_tables
from synthesis.model.network import plant_of
from synthesis.results.result import Design
from synthesis.solving.nlp import lifting
from synthesis.solving.search.baseline import best_of
from synthesis.solving.search.cluster import open_pool
from synthesis.solving.search.jobs import SubproblemSolver
from synthesis.solving.search.layout_search import METHODS, LayoutSearch, Progress
from synthesis.solving.search.no_design import LimitsMissed, no_design
from synthesis.solving.search.production_target import with_production_target
from synthesis.solving.standing.as_it_runs import as_it_runs, furthest_reading, required_layout
from synthesis.solving.standing.sizes import POWER_MARGIN, sized_from, unsized_units
from synthesis.solving.structure.checks import check_structure
from synthesis.studies.matching import matched
from synthesis.studies.revamp.additions import KINDS, Additions
from synthesis.studies.revamp.network_state import with_network_as_units
from synthesis.studies.revamp.operation import eased_to_state, in_operation
from synthesis.studies.revamp.written_out import as_standing

_KEPT_PRODUCTION = 1 - 2e-4  # leaves room for the rounding of the sizes
_AS_READ = 2.0  # uncertainties
_SET_POINTS = "Its measurements are its set-points as it runs. `run` may move them."


def revamp(
    case: Case,
    *,
    additions: Iterable[str] = KINDS,
    fix: Fixes = (),
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Superstructure:
    """The plant that a case describes, with what the rules would add to it. Give it to `optimise`.

    A superstructure file is taken as it stands, and is first matched to any measurements. Of any
    other case the conventional plant is designed, on `jobs` processes. `additions` are among
    "expander", "heat_recovery" and "area"; `fix` narrows the new choices, as in `load_case`.

    Raises `InfeasibleError` if the plant cannot run.

    >>> import synthesis
    >>> options = synthesis.revamp(synthesis.load_case("cracker-as-built"), additions=["expander"])
    >>> options.choices["at_orifice"]
    ('none', 'expander')
    """
    kinds, report = list(additions), progress or (lambda *_: None)
    for kind in (kind for kind in kinds if kind not in KINDS):
        remedy = f"Use {listed(KINDS)}, or none."
        raise InputError(Mistake("additions", f"{quoted(kind)} is unknown.", remedy))
    table, notices = _standing(case, jobs, report)
    plant = in_operation(table)
    options = Additions(PlantWalk(plant, table.design, table.plant.fluid)).superstructure(kinds)
    remarks = [f"{', '.join(v.opens)}: {v.finding}" for v in options.verdicts if v.opens]
    text = _text(options, table.design, {"goal": "npv"}, remarks)
    written = unchecked_superstructure(parse_case(text, fix=fix, source=case.source))
    found = check_structure(written, counts_freedom=False)  # the plant has just run
    if "expander" in kinds and not any(
        v.factor in ("let_down", "hot_gas") for v in options.verdicts
    ):
        notices.append(
            "This plant has no place for an expander: no valve lets gas down, and no gas is hot "
            "under pressure."
        )
    found = replace(found, case=replace(found.case, notices=tuple(notices)))
    return replace(found, verdicts=options.verdicts)


def plant_file(superstructure: Superstructure, design: Design) -> str:
    """The superstructure file of a design, as a plant that stands."""
    superstructure, design = with_network_as_units(superstructure, design)
    table = _sized(as_standing(superstructure, design), design)
    return _text(in_operation(table), design, {}, [])


def _sized(plant: Superstructure, design: Design) -> StreamTable:
    table = StreamTable(design, plant, plant_of(plant))
    return replace(table, superstructure=sized_from(table, in_full=True))


def _standing(case: Case, jobs: int | None, progress: Progress) -> tuple[StreamTable, list[str]]:
    """The plant as it runs, with all of its hardware; and what the user should know of that."""
    if not case.flowsheet or Vocabulary(case).states("practice"):
        return _as_stated(case, jobs, progress)
    notice = (
        'The file states no practice. A revamp takes "industrial", so that drives have losses, '
        "a new machine has the efficiency of its size, and steam has a worth."
    )
    try:
        industrial = parse_case(case.text, {"practice": "industrial"}, source=case.source)
        table, notices = _as_stated(industrial, jobs, progress)
    except InfeasibleError:
        table, notices = _as_stated(case, jobs, progress)
        notice = (
            'The plant cannot run with practice = "industrial". So its drives have no losses, '
            "and a new machine has a fixed efficiency, which flatters an addition."
        )
    return table, [notice, *notices]


def _as_stated(case: Case, jobs: int | None, progress: Progress) -> tuple[StreamTable, list[str]]:
    stated, notices = unchecked_superstructure(case), list[str]()
    has_readings = any(not one.ignored for one in stated.measurements)
    stated = check_structure(stated, not has_readings) if case.flowsheet else stated
    if not (existing_units(stated) or has_readings) and count_layouts(conventional(stated)) > 1:
        stated, design, notices = conventional_plant(stated, jobs, progress)
        notices.append("The plant that stands is taken to be the case's best conventional plant.")
        return _sized(as_standing(stated, design), design), notices
    progress("the plant as it runs", 0, None)
    plant = _all_existing(stated)
    is_sized = existing_units(stated) and not unsized_units(plant)
    if not has_readings:
        design = _design_as_run(plant)
    elif is_sized and (as_read := _if_as_read(plant)):
        design = as_read
    else:
        plant, design, doubts = _matched(stated)
        notices += doubts
    if not case.flowsheet:
        plant = as_standing(plant, design)
    if unsized := unsized_units(plant):
        notices.append(
            f"The file gives no size for {listed(unsized, 'and')}. Each has the area that it uses "
            f"as the plant runs, or {POWER_MARGIN - 1:.0%} more power than it uses."
        )
    if any(not (u.hardware.design_pressure or u.custom) for u in _equipment(plant)):
        notices.append(
            "A design pressure or temperature that the file does not state is taken as a little "
            "above the present one. superstructure.toml shows each."
        )
    return _sized(plant, design), notices


def _equipment(plant: Superstructure) -> list[Unit]:
    units = (unit for unit in plant.units.values() if unit.hardware.existing)
    return [u for u in units if u.inlets and u.outlets and not kind_of(u.kind).passive]


def _design_as_run(plant: Superstructure) -> Design:
    design = as_it_runs(plant).design
    assert design is not None
    return design


def _if_as_read(plant: Superstructure) -> Design | None:
    """The plant as it runs, if that meets its readings with nothing fitted."""
    try:
        design = _design_as_run(plant)
    except InfeasibleError:
        return None
    deviation, _ = furthest_reading(StreamTable(design, plant, plant_of(plant)))
    return design if deviation < _AS_READ else None


def _matched(stated: Superstructure) -> tuple[Superstructure, Design, list[str]]:
    found, plant = matched(stated)
    names = [one.name or f"{one.quantity} at {one.at}" for one in found.measurements]
    for group in (group for group in found.suspects if len(group) > 1):
        cause = (
            f"The readings contradict each other: one of {listed([names[n] for n in group], 'and')}"
            " is wrong, and nothing tells which."
        )
        remedy = "Check them, and give the wrong one ignored = true."
        raise InputError(Mistake("measurement", cause, remedy), source=stated.case.source)
    notices = list(found.warnings)
    if suspects := [names[n] for (n,) in found.suspects]:
        notices.insert(0, f"Probably wrong, and left out: {listed(suspects, 'and')}.")
    table, specifications = StreamTable(found.design, plant, plant_of(plant)), []
    for limit in plant.specifications:
        specifications.append(eased := eased_to_state(table, limit))
        if eased != limit:
            notices.append(f"A revamp need only come as near to {limit.key} as the plant does now.")
    return replace(plant, specifications=tuple(specifications)), found.design, notices


def _all_existing(superstructure: Superstructure) -> Superstructure:
    """Every unit of the standing layout, unless it says that it is not."""
    layout = required_layout(superstructure)
    units = {
        name: replace(unit, hardware=replace(unit.hardware, existing=True))
        for name, unit in superstructure.units.items()
        if unit.when.holds(layout) and unit.hardware.existing is None
    }
    return with_units(superstructure, units)


def conventional_plant(
    stated: Superstructure, jobs: int | None, progress: Progress
) -> tuple[Superstructure, Design, list[str]]:
    """The best one. A default limit that is in its way is lifted, with a warning."""
    try:
        return stated, _best_conventional(stated, jobs, progress), []
    except LimitsMissed as missed:
        if (limit := lifting.in_the_way(stated, missed.keys)) is None:
            raise
    eased = parse_case(stated.case.text, {limit.key: False}, source=stated.case.source)
    stated, design, warnings = conventional_plant(unchecked_superstructure(eased), jobs, progress)
    return stated, design, [limit.warning, *warnings]


def _best_conventional(stated: Superstructure, jobs: int | None, progress: Progress) -> Design:
    objective = replace(stated.case.objective, heat_integration="none")
    scope = with_production_target(replace(stated, case=replace(stated.case, objective=objective)))
    with closing(open_pool(SubproblemSolver.of(scope), jobs, None)) as pool:
        search = LayoutSearch(pool, METHODS[0], lambda: False, progress)
        baseline = search.conventional_plant(scope, with_idle_expanders=False)
    best = best_of(baseline)
    if best is None or best.design is None:
        raise no_design(baseline, False)
    return best.design


def _text(
    plant: Superstructure, design: Design, objective: dict[str, Any], remarks: list[str]
) -> str:
    tables, case = standing_tables(plant), plant.case
    held = {"goal": case.objective.goal, "keep_production": False, **objective}
    if design.product_kg_h:
        held["minimum_production"] = f"{_KEPT_PRODUCTION * design.product_kg_h:.6g} kg/h"
    budget = {k: v for k, v in tables.get("objective", {}).items() if fold(k) == "maximum_capital"}
    tables["objective"] = held | budget
    return text_of(tables, [_SET_POINTS, *remarks])


def standing_tables(plant: Superstructure) -> dict[str, Any]:
    """With the steam mains of its case, and without the costs of the units that it lacks."""
    tables, case = written_tables(plant), plant.case
    if headers := {k: v for k, v in Vocabulary(case).table("steam").items() if fold(k) == "header"}:
        tables["steam"] = headers
    if costs := {label: t for label, t in tables.pop("cost", {}).items() if label in case.costs}:
        tables["cost"] = costs
    return tables
