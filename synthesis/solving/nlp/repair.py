"""From a solved layout to an audited design, solving again where the audit finds a fault."""

from dataclasses import replace

from synthesis.checking.audit import Violation, audit
from synthesis.checking.audit.beds import MeshViolation
from synthesis.model.initialisation.sequential import Settings
from synthesis.results.result import Design
from synthesis.solving.nlp.cost_calibration import calibrated, costed
from synthesis.solving.nlp.design import design_of
from synthesis.solving.nlp.multistart import continued, solve
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.refinement import Refinement
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task
from synthesis.units.approach import DUTY_NODES, GAS_NODES, MARGIN

_SLIGHT = 0.3  # K: a wider approach costs less than the solves that moving a node may take
_SAME_OPTIMUM = 1e-3  # in the goal's own scale
_ROUNDS = 8
_ROUNDS_OF_MOVING_NODES = 4


def audited(nlp: NlpSubproblem, task: Task, outcome: Outcome | None = None) -> Outcome:
    """An outcome that has its design, or that is no longer "solved"."""
    refinement, given = Refinement(nlp), task.settings
    before: tuple[NlpSubproblem, Outcome] | None = None
    for attempt in range(_ROUNDS):
        outcome = _with_point(refinement, task, outcome)
        if before and before[0] is refinement.nlp:
            outcome = _no_worse(refinement.nlp, task, outcome, before[1])
        if outcome.point is None:
            return outcome
        before = refinement.nlp, outcome
        design, fatal = _inspected(refinement.nlp, task, outcome)
        if not fatal:
            outcome, fatal = costed(refinement.nlp, outcome, design)
            if not fatal:
                # The spans of a finer mesh mean nothing to the engine that the caller holds.
                return outcome if refinement.nlp is nlp else replace(outcome, settings=given)
            task, outcome = replace(task, settings=calibrated(task.settings, outcome)), None
            continue
        coarse = [fault for fault in fatal if isinstance(fault, MeshViolation)]
        pinched = [fault for fault in fatal if fault.pinch]
        # Whatever else is wrong with a bed may be the fault of its mesh.
        if lasting := [f for f in fatal if not f.pinch and f.unit not in {c.unit for c in coarse}]:
            return _rejected(task, lasting[0])
        may_move = attempt < _ROUNDS_OF_MOVING_NODES
        settings = _tightened(refinement.nlp, task.settings, pinched, may_move)
        task, outcome = refinement.after(replace(task, settings=settings), coarse), None
    return _rejected(task, next((f for f in fatal if isinstance(f, MeshViolation)), fatal[0]))


def _rejected(task: Task, fault: Violation) -> Outcome:
    reason = f"rejected by the audit ({fault.check.replace('_', ' ')})"
    return Outcome(task.layout, "failed", reason=reason, detail=fault.message, remedy=fault.remedy)


def _with_point(refinement: Refinement, task: Task, outcome: Outcome | None) -> Outcome:
    """Solved again if its point was not kept, and on a finer mesh if it did not converge."""
    if outcome is None or (outcome.point is None and outcome.status != "failed"):
        outcome = solve(refinement.nlp, task)
    while outcome.status == "failed" and refinement.doubled(task):
        outcome = solve(refinement.nlp, task)
    return outcome


def _no_worse(nlp: NlpSubproblem, task: Task, fresh: Outcome, before: Outcome) -> Outcome:
    """The least mend can send a fresh start to another optimum. Then go on from the old one."""
    assert before.point is not None
    if fresh.objective < before.objective + _SAME_OPTIMUM * before.scale:
        return fresh
    nearby = continued(nlp, task, before.point)
    return nearby if nearby.objective < fresh.objective else fresh


def _inspected(nlp: NlpSubproblem, task: Task, outcome: Outcome) -> tuple[Design, list[Violation]]:
    """The design, with the lesser faults as its warnings, and the fatal ones."""
    network, point = nlp.network, outcome.point
    assert point is not None
    design = design_of(network, outcome.layout, point, outcome.objective)
    faults = audit(design, network.superstructure, network.plant, point.reports)
    if (design.product_kg_h or 0.0) < 3600 * task.kept_production * (1 - 1e-4):
        faults.append(Violation("limit", "", "it does not keep the conventional production"))
    warnings = [
        *design.warnings,
        *(f"{f.message} {f.remedy}".strip() for f in faults if not f.fatal),
    ]
    fatal = [fault for fault in faults if fault.fatal]
    # A liquid that the model lacks shows in other checks first, but is their cause.
    causes = [f for f in faults if f.remedy and any(not other.pinch for other in fatal)]
    return replace(design, warnings=warnings), [*causes, *fatal]


def _tightened(
    nlp: NlpSubproblem, old: Settings, faults: list[Violation], may_move: bool
) -> Settings:
    """Move a node to each pinch. Where none can go, widen that exchanger's approach instead."""
    settings = dict(old)
    for fault in faults:
        unit, pinch = fault.unit, fault.pinch
        assert pinch is not None
        nodes, place = GAS_NODES, pinch.dry_share
        if set(DUTY_NODES) <= set(nlp.gdp.contexts[unit].settings):
            nodes, place = DUTY_NODES, pinch.duty_share
        movable = set(nodes) <= set(nlp.gdp.contexts[unit].settings)
        if (
            may_move
            and movable
            and pinch.shortfall > _SLIGHT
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
