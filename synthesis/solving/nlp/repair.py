"""From a solved layout to an audited design, solving again where the audit finds a violation."""

from dataclasses import replace

from synthesis.checking.audit import Violation, audit
from synthesis.checking.audit.beds import MeshViolation
from synthesis.checking.audit.hardware import AreaViolation
from synthesis.checking.evaluation.machines import add_machines
from synthesis.checking.evaluation.stream_table import StreamTable
from synthesis.model.initialisation.sequential import Settings
from synthesis.results.result import Design
from synthesis.solving.nlp.cost_calibration import (
    add_economics,
    calibrate_capital,
)
from synthesis.solving.nlp.design import design_of
from synthesis.solving.nlp.multistart import solve
from synthesis.solving.nlp.outcome import Outcome, merit
from synthesis.solving.nlp.refinement import Refinement
from synthesis.solving.nlp.restarts import without_needless_units
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task
from synthesis.solving.nlp.warm_starts import confirm, solve_again
from synthesis.units.approach import DUTY_NODES, GAS_NODES, MARGIN
from synthesis.units.held import AREA_CALIBRATION

_SMALL_SHORTFALL = 0.3  # K; below this, widening the approach is cheaper than moving a node
_SAME_OPTIMUM = 1e-3  # as a share of `Outcome.scale`
_ROUNDS = 8
_ROUNDS_OF_MOVING_NODES = 4


def audit_and_repair(nlp: NlpSubproblem, task: Task, outcome: Outcome | None = None) -> Outcome:
    """Audit a layout's solution, and solve again until it passes or is rejected.

    Each round repairs what was too coarse in the model: the nodes or the area of an exchanger, the
    mesh of a bed, or the capital costs. The outcome has a design, or is no longer "solved".
    """
    refinement, given = Refinement(nlp), task.settings
    outcome = _with_point(refinement, task, outcome)
    task, outcome = without_needless_units(refinement.nlp, task, outcome)
    before: tuple[NlpSubproblem, Outcome] | None = None
    uncalibrated: list[Outcome] = []
    for attempt in range(_ROUNDS):
        if before and before[0] is refinement.nlp:
            outcome = _best_of_warm_and_cold(refinement.nlp, task, before[1])
        outcome = _with_point(refinement, task, outcome)
        outcome = _confirmed(refinement.nlp, task, outcome)
        if outcome.point is None:
            return outcome
        before = refinement.nlp, outcome
        design, fatal = _audit_design(refinement.nlp, task, outcome)
        if not fatal:
            outcome, fatal = add_economics(refinement.nlp, outcome, design, task.power_price)
            if not fatal:
                outcome = min([outcome, *uncalibrated], key=merit)
                # The settings of a finer mesh do not fit the caller's NLP.
                return outcome if refinement.nlp is nlp else replace(outcome, settings=given)
            if refinement.nlp.network.superstructure.case.objective.maximum_capital is None:
                # It is a sound plant with an exact NPV, and calibration may lead to a worse one.
                uncalibrated.append(outcome)
            task, outcome = replace(task, settings=calibrate_capital(task.settings, outcome)), None
            continue
        coarse = [violation for violation in fatal if isinstance(violation, MeshViolation)]
        pinched = [violation for violation in fatal if violation.pinch]
        missed = [violation for violation in fatal if isinstance(violation, AreaViolation)]
        # Any other violation in a bed may be caused by its coarse mesh.
        others = (v for v in fatal if not v.pinch and v not in missed)
        if irreparable := [v for v in others if v.unit not in {c.unit for c in coarse}]:
            return _rejection(task, irreparable[0])
        may_move = attempt < _ROUNDS_OF_MOVING_NODES
        settings = _tighten_approaches(refinement.nlp, task.settings, pinched, may_move)
        assert outcome.point is not None
        modelled = outcome.point.reports
        settings = {
            **settings,
            **{(v.unit, AREA_CALIBRATION): v.needed / modelled[v.unit, "area"] for v in missed},
        }
        task, outcome = refinement.refine(replace(task, settings=settings), coarse), None
    return _rejection(task, next((v for v in fatal if isinstance(v, MeshViolation)), fatal[0]))


def _rejection(task: Task, violation: Violation) -> Outcome:
    reason = f"rejected by the audit ({violation.check.replace('_', ' ')})"
    return Outcome(
        task.layout, "failed", reason=reason, detail=violation.message, remedy=violation.remedy
    )


def _with_point(refinement: Refinement, task: Task, outcome: Outcome | None) -> Outcome:
    """Solve if that is yet to be done, and again on a finer mesh if it does not converge."""
    outcome = outcome or solve(refinement.nlp, task)
    while outcome.status == "failed" and refinement.double_elements(task):
        outcome = solve(refinement.nlp, task)
    return outcome


def _confirmed(nlp: NlpSubproblem, task: Task, outcome: Outcome) -> Outcome:
    """Every design is a point at which Ipopt has converged."""
    if outcome.status != "solved" or (outcome.point and outcome.point.by_ipopt):
        return outcome
    if outcome.iterate and (confirmed := confirm(nlp, task, outcome.iterate)):
        return confirmed
    return solve(nlp, task, by_ipopt=True)


def _best_of_warm_and_cold(nlp: NlpSubproblem, task: Task, before: Outcome) -> Outcome:
    """After a repair, start from the last solution; and from cold too, if that loses much."""
    nearby = before.iterate and solve_again(nlp, task, before.iterate)
    if nearby and nearby.objective < before.objective + _SAME_OPTIMUM * before.scale:
        return nearby
    return min(filter(None, [solve(nlp, task), nearby]), key=merit)


def _audit_design(
    nlp: NlpSubproblem, task: Task, outcome: Outcome
) -> tuple[Design, list[Violation]]:
    """The design, with the minor violations as its warnings, and the fatal violations."""
    network, point = nlp.network, outcome.point
    assert point is not None
    design = design_of(network, outcome.layout, point, outcome.objective)
    violations = audit(design, network.superstructure, network.plant, point.reports)
    if not nlp.gdp.has_own_goal:
        design = replace(design, objective=outcome.objective)
    if (design.product_kg_h or 0.0) < 3600 * task.kept_production * (1 - 1e-4):
        violations.append(Violation("limit", "", "it does not keep the conventional production"))
    warnings = [
        *design.warnings,
        *(f"{v.message} {v.remedy}".strip() for v in violations if not v.fatal),
    ]
    fatal = [violation for violation in violations if violation.fatal]
    # A liquid phase missing from the model makes other checks fail, so report it first.
    causes = [v for v in violations if v.remedy and any(not other.pinch for other in fatal)]
    design = replace(design, warnings=warnings)
    if not fatal:
        design = add_machines(StreamTable(design, network.superstructure, network.plant))
    return design, [*causes, *fatal]


def _tighten_approaches(
    nlp: NlpSubproblem, old: Settings, violations: list[Violation], may_move: bool
) -> Settings:
    """Move a node to each pinch. Where none can move, widen that exchanger's approach instead."""
    settings = dict(old)
    for violation in violations:
        unit, pinch = violation.unit, violation.pinch
        assert pinch is not None
        nodes, place = GAS_NODES, pinch.dry_share
        if set(DUTY_NODES) <= set(nlp.gdp.contexts[unit].settings):
            nodes, place = DUTY_NODES, pinch.duty_share
        movable = set(nodes) <= set(nlp.gdp.contexts[unit].settings)
        if (
            may_move
            and movable
            and pinch.shortfall > _SMALL_SHORTFALL
            and place is not None
            and 0 < place < 1
        ):
            distances = {
                name: abs(settings.get((unit, name), at) - place) for name, at in nodes.items()
            }
            nearest = min(distances, key=distances.__getitem__)
            if distances[nearest] > 2e-3:
                settings[unit, nearest] = place
                continue
        # Doubled, since the pinch moves as the duty falls, and may lie where no node binds yet.
        settings[unit, MARGIN] = 2 * (settings.get((unit, MARGIN), 0.0) + pinch.shortfall)
    return settings
