"""The NLP subproblem of a layout: fix the disjuncts, join their compiled blocks, and solve."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.gdp import Disjunct

from impact_factors.quantities import celsius
from superstructures.condition import Layout
from superstructures.layouts import layouts
from synthesis.model.feed_limits import flow_limit
from synthesis.model.gdp import GdpModel
from synthesis.model.initialisation.initialiser import Initialiser
from synthesis.model.initialisation.pressures import InitialGuess
from synthesis.model.initialisation.sequential import SequentialPass, Settings
from synthesis.model.initialisation.values import assignments
from synthesis.physics.heat_exchange.targets import RECOVERY
from synthesis.solving.ipopt.blocks import (
    CompiledBlock,
    CompiledConstraints,
    SymbolTable,
    compile_objective,
    translate,
)
from synthesis.solving.ipopt.problem import (
    PENALTY_WEIGHT,
    Contradiction,
    Problem,
    Solution,
    SolverType,
)
from synthesis.solving.ipopt.solver import IpoptSolver
from synthesis.solving.ipopt.standard_form import TOLERANCES, Multipliers, UnknownOperation
from synthesis.solving.nlp.iterate import Iterate
from synthesis.solving.nlp.point import Point, StreamState
from synthesis.units.context import ENTHALPY_SCALE, Limit

_DEGENERATE_MULTIPLIER = 10.0  # in the scaled objective; a larger one is not reported


@dataclass
class Effort:
    nlps: int = 0
    iterations: int = 0
    seconds: float = 0.0  # of processor time inside a solver

    def add(self, other: "Effort") -> None:
        self.nlps += other.nlps
        self.iterations += other.iterations
        self.seconds += other.seconds


@dataclass(frozen=True)
class Task:
    """A layout to solve, with the parameters that replace the model's defaults."""

    layout: Layout
    kept_production: float = 0.0  # kg/s
    settings: Settings = field(default_factory=dict)
    pressures: Mapping[int, float] = field(default_factory=dict)  # Pa, fixed, by stream
    idle: frozenset[str] = frozenset()  # units held at a pressure ratio of one, or at no duty
    power_price: float | None = None  # $/J, under the goal npv
    least_ratios: Mapping[str, float] = field(default_factory=dict)  # ln of it, by expander


class NlpSubproblem:
    """Builds and solves the NLP of any layout of one GDP model. Each block is compiled once."""

    name = ""  # under which its iterates may start other layouts
    accelerator: SolverType | None = None

    def __init__(self, gdp: GdpModel) -> None:
        self.gdp, self.network, self.effort = gdp, gdp.network, Effort()
        self.initialiser = Initialiser(gdp.network)
        self.table = SymbolTable()
        model = gdp.model
        # Number all variables up front, so that every process gives bit-identical results.
        self.table.indices(
            model.component_data_objects(pyo.Var, descend_into=(pyo.Block, Disjunct))
        )
        self.variable_count = len(self.table.entries)
        constraints = model.component_data_objects(
            pyo.Constraint, descend_into=(pyo.Block, Disjunct)
        )
        self._constraint_numbers = {id(each): number for number, each in enumerate(constraints)}
        self._numbers_by_block: dict[CompiledBlock, np.ndarray] = {}
        objective = next(model.component_data_objects(pyo.Objective, active=True))
        self._objective = compile_objective(objective.expr, self.table)
        usual = (
            abs(pyo.value(objective, exception=False) or 0.0)
            if objective not in model.scaling_factor
            else 0.0
        )
        self.sense = int(objective.sense)
        self.scale = self.sense * model.scaling_factor.get(objective, 1 / (usual or 1.0))
        # Most entropies and wetnesses are unused in a layout, so presolve may drop them.
        entropies = [s for context in gdp.contexts.values() for s in context.entropies]
        ends = [v for stream in model.stream.values() for v in (stream.s, stream.wetness)]
        self._unread = self.table.indices([*entropies, *ends])
        self._compiled: dict[int, CompiledConstraints] = {}
        self._positions: dict[Any, tuple[np.ndarray, np.ndarray]] = {}
        self._usual_pass: SequentialPass | None = None
        self._last_problem: tuple[Task, Problem] | None = None
        if self.initialiser.needs_make_up_estimate:
            self._initialise_make_up()

    def _initialise_make_up(self) -> None:
        """Initialise a loop's make-up flow by an NLP, since sequential passes cannot find it."""
        for layout in islice(layouts(self.network.superstructure), 4):
            task = Task(layout)
            try:
                problem, (sequential, start) = self.problem(task), self.start(task, InitialGuess())
            except (ArithmeticError, ValueError, Contradiction):
                continue
            solution = self.run(problem, start, PENALTY_WEIGHT, max_iter=400)
            if solution.converged:
                for index, stream in sequential.streams.items():
                    positions = self.table.indices(self.gdp.stream_variables[index])
                    ln_flow, _, ln_T, h, _, _, *ln_z = solution.values[positions].tolist()
                    sequential.streams[index] = replace(
                        stream.over(self.gdp.streams[index].fluid),
                        ln_flow=ln_flow, ln_z=ln_z, ln_T=ln_T, h=h * ENTHALPY_SCALE,
                    )  # fmt: skip
                self.initialiser.warm_start_from(sequential)
                self._usual_pass = None
            if solution.feasible:
                return

    def problem(self, task: Task) -> Problem:
        if not self._last_problem or self._last_problem[0] != task:
            compiled, table = self.parts(task)
            problem = Problem(compiled, self._objective, self.scale, table, self._unread)
            self._last_problem = task, problem
        return self._last_problem[1]

    def parts(self, task: Task) -> tuple[list[CompiledConstraints], np.ndarray]:
        """The compiled constraints of a layout, and a table with the task's values fixed."""
        gdp = self.gdp
        disjuncts = list(gdp.disjuncts(task.layout))
        blocks = [gdp.model, *(disjunct for disjunct, chosen in disjuncts if chosen)]
        compiled = [self._compile(block) for block in blocks]
        held = [(d.binary_indicator_var, float(chosen)) for d, chosen in disjuncts]
        held.append((gdp.model.kept_production, task.kept_production))
        held += [(gdp.model.power_price, 1e9 * task.power_price)] if task.power_price else []
        held += [(gdp.contexts[u].settings[name], v) for (u, name), v in task.settings.items()]
        held += [(gdp.streams[s].ln_P, math.log(P)) for s, P in task.pressures.items()]
        held += [(gdp.contexts[name].main_unknown, 0.0) for name in sorted(task.idle)]
        positions = self.table.indices(entry for entry, _ in held)
        table = self.table.arrays().copy()
        table[0, positions], table[3, positions] = [value for _, value in held], 1.0
        for name, least in task.least_ratios.items():
            table[1, self.table.index(gdp.contexts[name].main_unknown)] = least
        return compiled, table

    def _compile(self, block: Any) -> CompiledConstraints:
        if id(block) not in self._compiled:
            constraints = block.component_data_objects(pyo.Constraint, active=True)
            self._compiled[id(block)] = translate(constraints, self.table, _is_elastic)
        return self._compiled[id(block)]

    def start(self, task: Task, guess: InitialGuess) -> tuple[SequentialPass, np.ndarray]:
        """The initial point by table position; NaN for variables that a user added."""
        sequential = self._usual_pass if guess == InitialGuess() else None
        if not sequential or (sequential.layout, sequential.settings) != (
            task.layout,
            task.settings,
        ):
            sequential = self.initialiser.initialise(task.layout, guess, task.settings)
        if guess == InitialGuess():
            self._usual_pass = sequential  # the restarts ask for it again
        estimates = []
        for key, variables, values in assignments(self.gdp, sequential):
            if key not in self._positions:
                kept = np.array([i for i, v in enumerate(variables) if v is not None], dtype=int)
                self._positions[key] = kept, self.table.indices(variables[i] for i in kept)
            kept, positions = self._positions[key]
            assert len(values) == len(variables), f"{key} differs in numbers and in equations"
            estimates.append((positions, np.array(values)[kept]))
        start = np.full(len(self.table.entries), np.nan)
        for positions, estimate in estimates:
            start[positions] = estimate
        return sequential, start

    def run(
        self,
        problem: Problem,
        start: np.ndarray,
        penalty_weight: float,
        floors: Mapping[int, float] | None = None,
        multipliers: Multipliers | None = None,
        by_ipopt: bool = False,
        **options: Any,
    ) -> Solution:
        """By the accelerator, if there is one and it knows all the options."""
        if RECOVERY in self.gdp.contexts or self.network.plant.costing:
            # These models need more iterations, which cost less than another start.
            options = {"max_iter": 300} | options
        needs_ipopt = by_ipopt or not options.keys() <= TOLERANCES.keys()
        kind = IpoptSolver if needs_ipopt else self.solver_for(problem)
        solution = problem.solve(start, penalty_weight, options, floors, multipliers, kind)
        self.effort.add(Effort(1, solution.iterations, solution.seconds))
        return solution

    def solver_for(self, problem: Problem) -> SolverType:
        if self.accelerator:
            with suppress(UnknownOperation):
                problem.solver(self.accelerator)
                return self.accelerator
        return IpoptSolver

    @property
    def constraint_count(self) -> int:
        return len(self._constraint_numbers)

    def constraint_numbers(self, blocks: Sequence[CompiledBlock]) -> np.ndarray:
        """For each row of these blocks; the same in every process."""
        known, by_block = self._constraint_numbers, self._numbers_by_block
        for block in blocks:
            if block not in by_block:
                numbers = [known.setdefault(id(each), len(known)) for each in block.constraints]
                by_block[block] = np.array(numbers, np.int32)
        return np.concatenate([by_block[block] for block in blocks])

    def iterate(self, solution: Solution) -> Iterate:
        values = solution.values[: self.variable_count].astype(np.float32)
        of_rows, of_bounds = (part.astype(np.float32) for part in solution.multipliers)
        return Iterate(
            values,
            np.where(np.isnan(values), values, of_bounds[: len(values)]),
            self.constraint_numbers(solution.blocks),
            of_rows,
            solution.feasible,
            self.name,
        )

    def limit_of(self, constraint: Any) -> tuple[str, Limit]:
        """The unit that an elastic constraint belongs to, and the limit that it states."""
        return self.gdp.limits.get(constraint) or ("", Limit(constraint.name, "", "", 1.0))

    def stream_state(self, index: int, solution: Solution) -> StreamState:
        positions = self.table.indices(self.gdp.stream_variables[index])
        ln_flow, ln_P, ln_T, h, _, _, *ln_z = solution.values[positions].tolist()
        labels = self.gdp.streams[index].fluid.labels
        flows = {label: math.exp(ln_flow + x) for label, x in zip(labels, ln_z, strict=True)}
        return StreamState(flows, math.exp(ln_T), math.exp(ln_P), h * ENTHALPY_SCALE)

    def point(self, sequential: SequentialPass, solution: Solution) -> Point:
        gdp, sources = self.gdp, dict.fromkeys(sequential.source_of.values())
        streams = {index: self.stream_state(index, solution) for index in sources}
        keys = [key for key in gdp.reports if key[0] in (*sequential.built, RECOVERY)]
        values = solution.values[self.table.indices(gdp.reports[key] for key in keys)].tolist()
        return Point(
            list(sequential.built),
            sequential.source_of,
            streams,
            {key: v * gdp.plant.scale_of(key[1]) for key, v in zip(keys, values, strict=True)},
            [
                *self._limit_shadow_prices(solution),
                *self._feed_shadow_prices(sequential, solution),
                *self._range_shadow_prices(sequential, solution),
            ],
            solution.by_ipopt,
        )

    def _limit_shadow_prices(self, solution: Solution) -> Iterator[tuple[str, Limit, float]]:
        for constraint, multiplier in solution.shadow_prices:
            unit, limit = self.limit_of(constraint)
            # Two opposed limits that are both active have large, meaningless multipliers.
            degenerate = unit and abs(multiplier * self.scale) > _DEGENERATE_MULTIPLIER
            if not constraint.equality and not degenerate:
                yield unit, limit, abs(float(multiplier))

    def _range_shadow_prices(
        self, sequential: SequentialPass, solution: Solution
    ) -> Iterator[tuple[str, Limit, float]]:
        """Shadow prices of the property model's temperature range, from the bound multipliers."""
        for name in sequential.built:
            for at in self.table.indices(self.gdp.contexts[name].temperatures):
                if multiplier := float(solution.bound_multipliers[at]):
                    T, end = math.exp(solution.values[at]), "most" if multiplier > 0 else "least"
                    words = f"at {end} {celsius(T)} inside it, where the property model ends"
                    yield name, Limit(words, size=T), abs(multiplier)

    def _feed_shadow_prices(
        self, sequential: SequentialPass, solution: Solution
    ) -> Iterator[tuple[str, Limit, float]]:
        """Shadow prices of the ranges of feed flows, from the bound multipliers."""
        for name in sequential.built:
            if not self.network.inlets[name]:
                ln_flow = self.gdp.stream_variables[self.network.outlets[name][0]][0]
                (at,) = self.table.indices([ln_flow])
                multiplier, flow = (
                    float(solution.bound_multipliers[at]),
                    math.exp(solution.values[at]),
                )
                if multiplier and (limit := flow_limit(self.network.superstructure, name, flow)):
                    yield name, limit, abs(multiplier)


def _is_elastic(constraint: Any) -> bool:
    """Limits and a user's own constraints get a penalised slack; model equations do not."""
    return constraint.parent_component().local_name != "equations"
