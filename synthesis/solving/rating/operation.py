"""The NLP of one scenario: the design's model and solver, with the hardware fixed."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from impact_factors.casefile.scenarios import HELD, UNDISTURBED, Scenario
from superstructures.superstructure import Superstructure
from synthesis.model.assembly import assemble_model
from synthesis.model.gdp import GdpModel
from synthesis.model.initialisation.sequential import Settings
from synthesis.model.initialisation.values import assignments
from synthesis.model.network import plant_of
from synthesis.model.symbolic import SymbolicContext
from synthesis.solving.ipopt.blocks import CompiledConstraints, SymbolTable, compile_objective
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT, Problem, Solution
from synthesis.solving.nlp.subproblem import NlpSubproblem
from synthesis.solving.rating.as_built import AsBuiltPlant
from synthesis.solving.rating.equipment import LEEWAY
from synthesis.solving.rating.rated import DesignPass, RatedNetwork, Sizes
from synthesis.units.context import Limit
from synthesis.units.packed_bed import ACTIVITY

TARGET = "target"  # the setting for the production at full load [kg/s]; zero asks for none
PRODUCTION = "production"
SHORTFALL = 1e-3  # the share of the target below which a shortfall is ignored
_TARGET_SHARE = 1 - 1e-5  # just under one, since a fixed feed may allow no more than the target
_TIE_BREAK_WEIGHT = 1e-3  # of the case's objective, when it only breaks ties in another
_IPOPT_OPTIONS: tuple[dict[str, Any], ...] = ({}, {"mu_init": 1e-5}, {"mu_strategy": "adaptive"})

Parameters = Mapping[str, float]  # settings that all units share, by name


class OffDesignNlp(NlpSubproblem):
    network: RatedNetwork

    def __init__(
        self,
        built: AsBuiltPlant,
        sizes: Sizes,
        scenario: Scenario,
        elements: int | None = None,
        table: SymbolTable | None = None,
    ) -> None:
        """`elements` overrides the mesh of each bed. `table` shares another NLP's numbering."""
        self.built, self.scenario = built, scenario
        self.operated = _with_elements(built.in_operation(scenario), elements)
        case = self.operated.case
        stated = case.objective.minimum_production
        self.states_target, self.goal_name = bool(stated), case.objective.goal
        self.target = stated or (built.design.product_kg_h or 0.0) / 3600
        # Fixed net work scales with the load, so `_add_demand` writes those constraints.
        self.duties = [
            p for p in self.operated.powers if p.quantity == "net_work" and p.range.is_fixed
        ]
        self.operated = replace(
            self.operated,
            case=replace(case, objective=replace(case.objective, minimum_production=None)),
            powers=tuple(p for p in self.operated.powers if p not in self.duties),
        )
        gdp = assemble_model(RatedNetwork(self.operated, plant_of(self.operated), built, sizes))
        self._own = self._add_demand(gdp)
        super().__init__(gdp)
        own, self.table = self.table, table or self.table
        self.positions = self.table.indices(list(own.entries))  # of this scenario's variables
        self._unread = self.positions[self._unread]
        for context in (self._own, *gdp.contexts.values()):
            self.table.indices(context.settings.values())
        self.adjustments: Settings = {}  # mesh and area corrections from the audit
        self.sequential = DesignPass(self.network, built.layout).visit_all()
        self.compiled = [self._compile(gdp.model)]

    def _initialise_make_up(self) -> None:
        """Not needed: the design gives the make-up flow."""

    def _add_demand(self, gdp: GdpModel) -> SymbolicContext:
        context, model = SymbolicContext(gdp, gdp.model.always, "demand", ""), gdp.model
        load, target = context.setting("load", 1.0), context.setting(TARGET, self.target)
        if self.target:
            shortfall = (target * load * _TARGET_SHARE - model.production) / self.target
            context.limit(shortfall, Limit("makes its share of the production", PRODUCTION, "%"))
            if not any(feed.settings["flow"].is_fixed for feed in self.operated.feeds):
                # No feed follows the load, so the product must. A target of zero lifts this.
                excess = -shortfall * target / self.target - SHORTFALL
                context.limit(excess, Limit("makes no more than its share", PRODUCTION, "%"))
        for duty in self.duties:
            if duty.when.holds(self.built.layout):
                excess = (1e3 * model.net_work - load * duty.range.low) / (abs(duty.range.low) + 1)
                context.limit(excess, Limit("makes its share of the net work", duty.key, "%"), True)
        return context

    def settings_named(self, name: str) -> list[Any]:
        contexts = (self._own, *self.gdp.contexts.values())
        return [context.settings[name] for context in contexts if name in context.settings]

    @property
    def parameters(self) -> dict[str, float]:
        leeway = 0.0 if self.scenario.protected else 1.0
        return {**UNDISTURBED, **self.scenario.disturbances, LEEWAY: leeway, TARGET: self.target}

    def at_design(self) -> np.ndarray:
        pairs = []
        for key, variables, values in assignments(self.gdp, self.sequential):
            assert len(values) == len(variables), f"{key} differs in numbers and in equations"
            pairs += [
                (self.table.index(variable), value)
                for variable, value in zip(variables, values, strict=True)
                if variable is not None
            ]
        start = np.full(len(self.table.entries), np.nan)
        start[[position for position, _ in pairs]] = [value for _, value in pairs]
        return start

    def set_in(self, table: np.ndarray, parameters: Parameters) -> None:
        """Write the settings into a copy of `SymbolTable.arrays()`."""
        contexts = self.gdp.contexts
        held = [(entry, v) for name, v in parameters.items() for entry in self.settings_named(name)]
        held += [(contexts[unit].settings[name], v) for (unit, name), v in self.adjustments.items()]
        for entry, value in held:
            table[0, self.table.index(entry)] = value
        # Free each bed's activity, which an equation ties to the `catalyst` disturbance.
        table[3, self.table.indices(self.settings_named(ACTIVITY))] = 0.0

    def operate(
        self,
        objective: Any,
        parameters: Parameters,
        start: np.ndarray,
        free: tuple[str, float, float] | None = None,
    ) -> Solution:
        """Minimise `objective`. `free` names a disturbance to make a variable, with its bounds."""
        compiled_objective = compile_objective(objective, self.table)
        moved = self.table.indices(self.settings_named(free[0]) if free else ())
        table, compiled = self.table.arrays().copy(), list(self.compiled)
        self.set_in(table, parameters)
        if free:
            table[1:, moved] = np.array([free[1], free[2], 0.0])[:, None]
            compiled.append(ties([(moved[0], other) for other in moved[1:]]))
        problem = Problem(compiled, compiled_objective, 1.0, table, self._unread)
        start = np.append(start, np.full(table.shape[1] - len(start), np.nan))
        for options in _IPOPT_OPTIONS:
            solution = self.run(problem, start, PENALTY_WEIGHT, max_iter=200, **options)
            if solution.converged:
                break
        if solution.converged and 0 < sum(slack for _, slack in solution.violations) < 0.05:
            # The penalty may be too weak to enforce the limit, so raise the penalty weight.
            stricter = self.run(problem, solution.values, 30 * PENALTY_WEIGHT, max_iter=100)
            solution = stricter if stricter.converged else solution
        return solution

    def value(self, solution: Solution, entry: Any) -> float:
        return float(solution.values[self.table.index(entry)])

    def production(self, solution: Solution) -> float:
        """[kg/s]"""
        return self.point(self.sequential, solution).total("product")

    @property
    def goal(self) -> Any:
        """The case's own objective, scaled to order one."""
        return self.scale * self.gdp.model.objective.expr

    def with_tie_break(self, objective: Any) -> Any:
        """Add a small share of the case's objective, to settle the other degrees of freedom.

        If that is production, the net work is added instead: the charges for heat are bounded only
        from below, and are tight only where work is minimised.
        """
        work = 1e3 * self.gdp.model.net_work / self.network.plant.scale_of("work")
        return objective + _TIE_BREAK_WEIGHT * (
            work if self.goal_name == "production" else self.goal
        )

    def most_product(self) -> Any:
        return self.with_tie_break(-10 * self.gdp.model.production / self.target)

    def stated_objective(self) -> Any:
        """The scenario's own objective; None where it states none."""
        scenario = self.scenario
        text, sign = (scenario.minimise, 1) if scenario.minimise else (scenario.maximise, -1)
        if not text:
            return None
        if scenario.maximise == PRODUCTION and self.target:
            return self.most_product()
        key = f"{scenario.key}.{'minimise' if sign > 0 else 'maximise'}"
        place, _, quantity = text.rpartition(".")
        if quantity not in HELD:
            remedy = f"Name a stream's {', '.join(HELD)}, as in reactor.inlet.pressure."
            raise self.built.input_error(key, "This is not a condition of a stream.", remedy)
        stream = self.gdp.streams[self.network.wiring.stream_at[self.built.port(place, key)]]
        logarithm = {"temperature": stream.ln_T, "pressure": stream.ln_P, "flow": stream.ln_flow}
        return self.with_tie_break(3 * sign * logarithm[quantity])

    def distance_from_design(self) -> Any:
        """The squared deviation of the streams from the design's, plus the use of the valves."""
        misses = []
        for index, usual in self.sequential.streams.items():
            stream = self.gdp.streams[index]
            weight = min(1.0, math.sqrt(100 * usual.flow / self.network.plant.flow_scale))
            misses += [
                weight * (getattr(stream, name) - getattr(usual, name))
                for name in ("ln_flow", "ln_P", "ln_T")
            ]
        valves = [
            variable
            for model in self.network.models.values()
            for name, variable in model.variables.items()
            if name != "speed"
        ]
        return 30 * sum(miss**2 for miss in misses) + sum(valves)


def ties(pairs: list[tuple[int, int]]) -> CompiledConstraints:
    """Equality constraints between pairs of table positions."""
    return CompiledConstraints(
        (), np.array(pairs, dtype=int).reshape(-1, 2), np.zeros(0, int), np.zeros(0)
    )


def _with_elements(superstructure: Superstructure, elements: int | None) -> Superstructure:
    graph = superstructure.graph.copy()
    for name, unit in superstructure.units.items():
        if elements and unit.settings.get("bed"):
            graph.nodes[name]["unit"] = replace(
                unit, settings={**unit.settings, "elements": elements}
            )
    return replace(superstructure, graph=graph)
