"""From a scenario to an audited operating point, and how far a disturbance can go."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from impact_factors.casefile.scenarios import DESIGN_POINT, UNDISTURBED, Scenario
from synthesis.checking.audit.beds import MeshViolation
from synthesis.checking.evaluation.stream_table import StreamTable, Violation
from synthesis.physics.kinetics.mesh import USUAL_ELEMENTS
from synthesis.results.rating import OperatingPoint, Reach, Status
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT, Solution
from synthesis.solving.nlp.design import design_of
from synthesis.solving.nlp.point import Point
from synthesis.solving.nlp.refinement import Refinement
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.rating.as_built import AsBuiltPlant
from synthesis.solving.rating.audit import RatingAudit
from synthesis.solving.rating.equipment import LEEWAY
from synthesis.solving.rating.operation import (
    PRODUCTION,
    SHORTFALL,
    TARGET,
    OffDesignNlp,
    Parameters,
)
from synthesis.solving.rating.rated import Sizes, sizes_of
from synthesis.solving.rating.set_points import set_points
from synthesis.solving.rating.turndown import approached, best, with_less_feed
from synthesis.solving.rating.wording import changes_in_words
from synthesis.units.reports import EXERGY_LOSS, NET_WORK

REPRODUCED = 5e-3  # of the design's production and of its machines' work
_EASY = 0.9  # of the highest load
_WORTH_SAYING = 0.05  # of the specific work
_ROUNDS = 4
_NAMED = 3  # limits

Attempt = Callable[[OffDesignNlp, np.ndarray], Solution]


@dataclass(frozen=True)
class RatedPoint:
    operator: OffDesignNlp
    solution: Solution
    inspection: RatingAudit | None  # None where the solution is not feasible


@dataclass(frozen=True)
class OffDesignSolver:
    """Runs one built plant."""

    built: AsBuiltPlant

    @cached_property
    def sizes(self) -> Sizes:
        return sizes_of(self.built, self.built.in_operation(Scenario(DESIGN_POINT)))

    @cached_property
    def usual(self) -> OffDesignNlp:
        """Serves every scenario that only turns knobs."""
        return OffDesignNlp(self.built, self.sizes, Scenario(DESIGN_POINT))

    @cached_property
    def _as_designed(self) -> RatedPoint:
        def attempt(operator: OffDesignNlp, start: np.ndarray) -> Solution:
            return operator.operate(operator.beside_goal(operator.likeness()), parameters, start)

        parameters = self.usual.parameters | {TARGET: 0.0}
        return self._audited(self.usual, attempt, parameters, self.usual.at_design())

    def design_point(self) -> OperatingPoint:
        """The hardware, run as close to the design as it will go."""
        point = self._point(Scenario(DESIGN_POINT), self._as_designed, 0.0)
        if point.design is None:
            return point
        usual, rated = self.built.design, point.design
        made = usual.product_kg_h or 1.0
        power = sum(abs(unit.work_kW) + unit.utility_work_kW for unit in usual.units.values())
        power += 1e-5 * self.usual.network.plant.scale_of("work")  # for a plant with no machine
        miss = max(
            abs((rated.product_kg_h or 1.0) / made - 1),
            abs(rated.net_work_kW - usual.net_work_kW) / power,
        )
        words = f"Rated, the plant misses its own design by {miss:.1%}: trust no figure to less."
        warnings = [words] * (miss > REPRODUCED) + point.warnings
        return replace(point, limits=[], target_kg_h=usual.product_kg_h, warnings=warnings)

    def _start(self, operator: OffDesignNlp) -> np.ndarray:
        known = operator is self.usual and self._as_designed.solution.converged
        return self._as_designed.solution.values if known else operator.at_design()

    def operator_for(self, scenario: Scenario) -> OffDesignNlp:
        if scenario.set or scenario.hold:
            return OffDesignNlp(self.built, self.sizes, scenario)
        self.usual.scenario = scenario
        return self.usual

    def point(self, scenario: Scenario, product_kg_h: float | None = None) -> OperatingPoint:
        """The best way to make the target, or else nearly the most that can be made."""
        operator = self.operator_for(scenario)
        parameters, start = operator.parameters, self._start(operator)
        if product_kg_h:
            parameters[TARGET] = product_kg_h / 3600 / parameters["load"]
        target = 3600 * parameters[TARGET] * parameters["load"]

        def attempt(operator: OffDesignNlp, start: np.ndarray) -> Solution:
            operator.scenario = scenario
            stated = operator.stated_aim()
            if scenario.maximise == PRODUCTION:
                return approached(operator, stated, parameters | {TARGET: 0.0}, start)
            aim = operator.goal if stated is None else stated
            found = best(operator, aim, parameters, start)
            return (
                found if found.feasible else with_less_feed(operator, aim, parameters, found, start)
            )

        found = self._audited(operator, attempt, parameters, start)
        point = self._point(scenario, found, target)
        fed_in_full = found.inspection and found.inspection.parameters["load"] == parameters["load"]
        has_fixed_feed = any(feed.settings["flow"].is_fixed for feed in operator.operated.feeds)
        if point.status != "short" or not (fed_in_full and has_fixed_feed) or product_kg_h:
            return point

        def cut(operator: OffDesignNlp, start: np.ndarray) -> Solution:
            return with_less_feed(operator, operator.goal, parameters, found.solution, start, _EASY)

        # Forcing the whole feed through may cost far more work than taking less of it.
        other = self._point(scenario, self._audited(found.operator, cut, parameters, start), target)
        if not (point.design and other.design):
            return point
        full, less = (one.specific_work_kJ_kg or 0.0 for one in (point.design, other.design))
        words = (
            f"With less feed it makes {(other.design.product_kg_h or 0.0) / 1e3:.2f} t/h, for "
            f"{less:,.0f} kJ/kg in place of {full:,.0f}."
        )
        saves = full - less > _WORTH_SAYING * abs(full) + 1.0
        return replace(point, warnings=[*point.warnings, *[words] * saves])

    def trial(self, scenario: Scenario) -> OperatingPoint:
        """Enough to tell whether the plant meets a scenario: the whole feed, and its own goal."""
        operator = self.operator_for(scenario)
        parameters = operator.parameters

        def attempt(operator: OffDesignNlp, start: np.ndarray) -> Solution:
            return best(operator, operator.goal, parameters, start)

        found = self._audited(operator, attempt, parameters, self._start(operator))
        return self._point(scenario, found, 3600 * parameters[TARGET] * parameters["load"])

    def reach(self, knob: str, end: float) -> Reach:
        usual = UNDISTURBED[knob]
        direction: Literal["down", "up"] = "up" if end > usual else "down"
        parameters = self.operator_for(Scenario(DESIGN_POINT)).parameters

        def attempt(operator: OffDesignNlp, start: np.ndarray) -> Solution:
            moved = operator.settings_named(knob)[0] / (usual - end)
            bounds = knob, min(usual, end), max(usual, end)
            return operator.operate(operator.beside_goal(moved), parameters, start, bounds)

        found = self._audited(self.usual, attempt, parameters, self._start(self.usual))
        if found.inspection is None or any(fault.fatal for fault in found.inspection.faults):
            return Reach(knob, direction, None, False, self._trouble(found)[1])
        value = found.inspection.parameters[knob]
        beyond = abs(value - end) < 1e-3 * abs(usual - end)
        return Reach(knob, direction, value, beyond, [] if beyond else self._binding(found))

    def _audited(
        self, operator: OffDesignNlp, attempt: Attempt, parameters: Parameters, start: np.ndarray
    ) -> RatedPoint:
        """Solves again where a bed's mesh, or the zones of an exchanger, were too coarse."""
        operator.adjustments = {}
        for turn in range(_ROUNDS):
            solution = attempt(operator, start)
            found = RatedPoint(operator, solution, None)
            if not solution.feasible:
                break
            inspection = _inspected(operator, solution, parameters)
            found = replace(found, inspection=inspection)
            coarse = [fault for fault in inspection.faults if isinstance(fault, MeshViolation)]
            small = [fault.unit for fault in inspection.faults if fault.check == "area"]
            if not coarse and not small:
                break
            if coarse and turn == 1:
                operator = OffDesignNlp(
                    self.built, self.sizes, operator.scenario, 3 * USUAL_ELEMENTS
                )
                start = operator.at_design()
                continue
            task = Task(self.built.layout, settings=operator.adjustments)
            settings, start = (
                dict(Refinement(operator).after(task, coarse).settings),
                solution.values,
            )
            for name in small:
                key = name, "calibration"
                settings[key] = settings.get(key, 1.0) / inspection.areas[name]
            operator.adjustments = settings
        return found

    def _point(self, scenario: Scenario, found: RatedPoint, target: float) -> OperatingPoint:
        inspection, changes = found.inspection, changes_in_words(scenario)
        breaches = list(inspection.breaches()) if inspection else []
        if inspection is None or any(fault.fatal for fault in inspection.faults):
            return OperatingPoint(scenario.name, changes, *self._trouble(found), target or None)
        design = inspection.table.design
        short = (design.product_kg_h or 0.0) < target * (1 - SHORTFALL)
        taken = inspection.parameters["load"] / scenario.disturbances.get("load", 1.0)
        cut = [f"The plant runs at {taken:.1%} of this load."] if taken < 1 - SHORTFALL else []
        status: Status = "unsafe" if breaches else "short" if short or cut else "meets"
        # What was said of the design is not said again.
        news = [words for words in design.warnings if "extrapolated" in words]
        news += [fault.message for fault in inspection.faults]
        return OperatingPoint(
            scenario.name,
            changes,
            status,
            self._binding(found),
            target or None,
            design,
            list(set_points(inspection)),
            inspection.margins,
            inspection.compressors,
            breaches + cut + news,
        )

    def _words(self, found: RatedPoint, constraint: object) -> str:
        unit, limit = found.operator.limit_of(constraint)
        return (f"{self.built.named(unit)}: " if unit else "") + limit.description

    def _binding(self, found: RatedPoint) -> list[str]:
        prices = sorted(found.solution.prices, key=lambda pair: -abs(pair[1]))
        words = [
            self._words(found, constraint)
            for constraint, _ in prices
            if not constraint.equality and found.operator.limit_of(constraint)[1].key != PRODUCTION
        ]
        return list(dict.fromkeys(words))[:_NAMED]

    def _trouble(self, found: RatedPoint) -> tuple[Status, list[str]]:
        if found.inspection:
            faults = [fault.message for fault in found.inspection.faults if fault.fatal]
            return "failed", [f"rejected by the audit: {message}" for message in faults[:_NAMED]]
        if not found.solution.converged:
            return "failed", ["the solver did not converge"]
        missed: dict[str, str] = {}
        for constraint, slack in sorted(found.solution.violations, key=lambda pair: -pair[1]):
            limit = found.operator.limit_of(constraint)[1]
            amount = f"missed by {slack * limit.size:.3g} {limit.unit}".strip()
            missed.setdefault(self._words(found, constraint), amount)
        prices = sorted(found.solution.prices, key=lambda pair: -abs(pair[1]))
        opposed = [
            self._words(found, c) for c, price in prices if abs(price) > 0.03 * PENALTY_WEIGHT
        ]
        lines = [f"{words}, {amount}" for words, amount in missed.items()][:_NAMED]
        others = [words for words in dict.fromkeys(opposed) if words not in missed][:_NAMED]
        return "infeasible", lines + [f"in conflict with {words}" for words in others]


# The objective of each goal that a plant can be run for, without the terms that only break ties.
OFF_DESIGN_OBJECTIVES: dict[str, Callable[[Point], float]] = {
    "specific_work": lambda p: p.total(*NET_WORK) / 1e3 / max(p.total("product"), 1e-12),
    "net_work": lambda p: p.total(*NET_WORK) / 1e3,
    "exergy_loss": lambda p: p.total(*EXERGY_LOSS) / 1e3,
    "production": lambda p: -3.6 * p.total("product"),
}


def _inspected(operator: OffDesignNlp, solution: Solution, parameters: Parameters) -> RatingAudit:
    network, built = operator.network, operator.built
    point = replace(operator.point(operator.sequential, solution), prices=[])
    design = design_of(
        network, built.layout, point, OFF_DESIGN_OBJECTIVES[operator.goal_name](point)
    )
    controls = {
        name: {key: operator.value(solution, entry) for key, entry in model.variables.items()}
        for name, model in network.models.items()
    }
    solved = dict(parameters)
    for name in UNDISTURBED:  # the solver may have moved one
        for entry in operator.settings_named(name)[:1]:
            solved[name] = operator.value(solution, entry)
    table = StreamTable(design, network.superstructure, network.plant)
    inspection = RatingAudit(built, table, controls, solved)
    if not parameters[LEEWAY]:
        for words in inspection.breaches():
            inspection.faults.append(Violation("protection", "", words))
    return inspection
