"""From a scenario to an audited operating point, and how far a disturbance can go."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from impact_factors.casefile.scenarios import DESIGN_POINT, UNDISTURBED, Scenario
from synthesis.checking.audit.beds import MeshFault
from synthesis.checking.evaluation.stream_table import Fault, StreamTable
from synthesis.physics.kinetics.mesh import USUAL_ELEMENTS
from synthesis.results.rating import OperatingPoint, Reach, Status
from synthesis.solving.ipopt.problem import PRICE, Solution
from synthesis.solving.nlp.design import design_of
from synthesis.solving.nlp.point import Point
from synthesis.solving.nlp.refinement import Refinement
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.rating.as_built import Built
from synthesis.solving.rating.audit import Inspection
from synthesis.solving.rating.equipment import LEEWAY
from synthesis.solving.rating.operation import PRODUCTION, SHORTFALL, TARGET, Knobs, Operator
from synthesis.solving.rating.rated import Sizes, sizes_of
from synthesis.solving.rating.set_points import set_points
from synthesis.solving.rating.turndown import approached, best, with_less_feed
from synthesis.solving.rating.wording import changes_in_words
from synthesis.units.context import NET_WORK

REPRODUCED = 5e-3  # of the design's production and of its machines' work
_EASY = 0.9  # of the highest load
_WORTH_SAYING = 0.05  # of the specific work
_ROUNDS = 4
_NAMED = 3  # limits

Attempt = Callable[[Operator, np.ndarray], Solution]


@dataclass(frozen=True)
class Found:
    operator: Operator
    solution: Solution
    inspection: Inspection | None  # None where the solution is not feasible


@dataclass(frozen=True)
class ControlRoom:
    """Runs one built plant."""

    built: Built

    @cached_property
    def sizes(self) -> Sizes:
        return sizes_of(self.built, self.built.in_operation(Scenario(DESIGN_POINT)))

    @cached_property
    def usual(self) -> Operator:
        """Serves every scenario that only turns knobs."""
        return Operator(self.built, self.sizes, Scenario(DESIGN_POINT))

    @cached_property
    def _as_designed(self) -> Found:
        def attempt(operator: Operator, start: np.ndarray) -> Solution:
            return operator.operate(operator.beside_goal(operator.likeness()), knobs, start)

        knobs = self.usual.knobs | {TARGET: 0.0}
        return self._audited(self.usual, attempt, knobs, self.usual.at_design())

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

    def _start(self, operator: Operator) -> np.ndarray:
        known = operator is self.usual and self._as_designed.solution.converged
        return self._as_designed.solution.values if known else operator.at_design()

    def operator_for(self, scenario: Scenario) -> Operator:
        if scenario.set or scenario.hold:
            return Operator(self.built, self.sizes, scenario)
        self.usual.scenario = scenario
        return self.usual

    def point(self, scenario: Scenario, product_kg_h: float | None = None) -> OperatingPoint:
        """The best way to make the target, or else nearly the most that can be made."""
        operator = self.operator_for(scenario)
        knobs, start = operator.knobs, self._start(operator)
        if product_kg_h:
            knobs[TARGET] = product_kg_h / 3600 / knobs["load"]
        target = 3600 * knobs[TARGET] * knobs["load"]

        def attempt(operator: Operator, start: np.ndarray) -> Solution:
            operator.scenario = scenario
            stated = operator.stated_aim()
            if scenario.maximise == PRODUCTION:
                return approached(operator, stated, knobs | {TARGET: 0.0}, start)
            aim = operator.goal if stated is None else stated
            found = best(operator, aim, knobs, start)
            return found if found.feasible else with_less_feed(operator, aim, knobs, found, start)

        found = self._audited(operator, attempt, knobs, start)
        point = self._point(scenario, found, target)
        fed_in_full = found.inspection and found.inspection.knobs["load"] == knobs["load"]
        has_fixed_feed = any(feed.settings["flow"].is_fixed for feed in operator.operated.feeds)
        if point.status != "short" or not (fed_in_full and has_fixed_feed) or product_kg_h:
            return point

        def cut(operator: Operator, start: np.ndarray) -> Solution:
            return with_less_feed(operator, operator.goal, knobs, found.solution, start, _EASY)

        # Forcing the whole feed through may cost far more work than taking less of it.
        other = self._point(scenario, self._audited(found.operator, cut, knobs, start), target)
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
        knobs = operator.knobs

        def attempt(operator: Operator, start: np.ndarray) -> Solution:
            return best(operator, operator.goal, knobs, start)

        found = self._audited(operator, attempt, knobs, self._start(operator))
        return self._point(scenario, found, 3600 * knobs[TARGET] * knobs["load"])

    def reach(self, knob: str, end: float) -> Reach:
        usual = UNDISTURBED[knob]
        direction: Literal["down", "up"] = "up" if end > usual else "down"
        knobs = self.operator_for(Scenario(DESIGN_POINT)).knobs

        def attempt(operator: Operator, start: np.ndarray) -> Solution:
            moved = operator.settings_named(knob)[0] / (usual - end)
            bounds = knob, min(usual, end), max(usual, end)
            return operator.operate(operator.beside_goal(moved), knobs, start, bounds)

        found = self._audited(self.usual, attempt, knobs, self._start(self.usual))
        if found.inspection is None or any(fault.fatal for fault in found.inspection.faults):
            return Reach(knob, direction, None, False, self._trouble(found)[1])
        value = found.inspection.knobs[knob]
        beyond = abs(value - end) < 1e-3 * abs(usual - end)
        return Reach(knob, direction, value, beyond, [] if beyond else self._binding(found))

    def _audited(
        self, operator: Operator, attempt: Attempt, knobs: Knobs, start: np.ndarray
    ) -> Found:
        """Solves again where a bed's mesh, or the zones of an exchanger, were too coarse."""
        operator.adjustments = {}
        for turn in range(_ROUNDS):
            solution = attempt(operator, start)
            found = Found(operator, solution, None)
            if not solution.feasible:
                break
            inspection = _inspected(operator, solution, knobs)
            found = replace(found, inspection=inspection)
            coarse = [fault for fault in inspection.faults if isinstance(fault, MeshFault)]
            small = [fault.unit for fault in inspection.faults if fault.check == "area"]
            if not coarse and not small:
                break
            if coarse and turn == 1:
                operator = Operator(self.built, self.sizes, operator.scenario, 3 * USUAL_ELEMENTS)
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

    def _point(self, scenario: Scenario, found: Found, target: float) -> OperatingPoint:
        inspection, changes = found.inspection, changes_in_words(scenario)
        breaches = list(inspection.breaches()) if inspection else []
        if inspection is None or any(fault.fatal for fault in inspection.faults):
            return OperatingPoint(scenario.name, changes, *self._trouble(found), target or None)
        design = inspection.table.design
        short = (design.product_kg_h or 0.0) < target * (1 - SHORTFALL)
        taken = inspection.knobs["load"] / scenario.disturbances.get("load", 1.0)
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

    def _words(self, found: Found, constraint: object) -> str:
        unit, limit = found.operator.limit_of(constraint)
        return (f"{self.built.named(unit)}: " if unit else "") + limit.description

    def _binding(self, found: Found) -> list[str]:
        prices = sorted(found.solution.prices, key=lambda pair: -abs(pair[1]))
        words = [
            self._words(found, constraint)
            for constraint, _ in prices
            if not constraint.equality and found.operator.limit_of(constraint)[1].key != PRODUCTION
        ]
        return list(dict.fromkeys(words))[:_NAMED]

    def _trouble(self, found: Found) -> tuple[Status, list[str]]:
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
        opposed = [self._words(found, c) for c, price in prices if abs(price) > 0.03 * PRICE]
        lines = [f"{words}, {amount}" for words, amount in missed.items()][:_NAMED]
        others = [words for words in dict.fromkeys(opposed) if words not in missed][:_NAMED]
        return "infeasible", lines + [f"in conflict with {words}" for words in others]


def _goal_of(operator: Operator, point: Point) -> float:
    goal, net_work = operator.operated.case.objective.goal, point.total(*NET_WORK)
    if goal == "production":
        return -3.6 * point.total("product")
    if goal == "specific_work":
        return net_work / 1e3 / max(point.total("product"), 1e-12)
    return (net_work if goal == "net_work" else point.total("exergy_loss", "work", "utility")) / 1e3


def _inspected(operator: Operator, solution: Solution, knobs: Knobs) -> Inspection:
    network, built = operator.network, operator.built
    point = replace(operator.point(operator.walk, solution), prices=[])
    design = design_of(network, built.layout, point, _goal_of(operator, point))
    controls = {
        name: {key: operator.value(solution, entry) for key, entry in model.variables.items()}
        for name, model in network.models.items()
    }
    solved = dict(knobs)
    for name in UNDISTURBED:  # the solver may have moved one
        for entry in operator.settings_named(name)[:1]:
            solved[name] = operator.value(solution, entry)
    table = StreamTable(design, network.superstructure, network.plant)
    inspection = Inspection(built, table, controls, solved)
    if not knobs[LEEWAY]:
        for words in inspection.breaches():
            inspection.faults.append(Fault("protection", "", words))
    return inspection
