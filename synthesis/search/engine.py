"""Solves single layouts of a Pyomo model: fix the disjuncts, start, join the pieces, call Ipopt."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo

from superstructures.condition import Layout
from synthesis.model.gdp import Program, stream_values
from synthesis.model.pressures import Style
from synthesis.model.start import Settings, Starter, Walk
from synthesis.solver.pieces import Fragment, Table, objective_piece, translate
from synthesis.solver.problem import Problem, Solution


@dataclass
class Effort:
    nlps: int = 0
    iterations: int = 0
    ipopt_seconds: float = 0.0


class Engine:
    def __init__(self, program: Program) -> None:
        self.program, self.effort = program, Effort()
        self.starter = Starter(program.network)
        self.table = Table()
        model = program.model
        objective = next(model.component_data_objects(pyo.Objective, active=True))
        self._objective = objective_piece(objective.expr, self.table)
        self.scale = int(objective.sense) * model.scaling_factor.get(objective, 0.0)
        self._fragments: dict[int, Fragment] = {}
        self._positions: dict[Any, tuple[np.ndarray, np.ndarray]] = {}

    def problem(self, layout: Layout, parameters: Mapping[int, float]) -> Problem:
        """`parameters` holds values for table positions that replace the model's own."""
        disjuncts = list(self.program.disjuncts(layout))
        blocks = [self.program.model, *(disjunct for disjunct, chosen in disjuncts if chosen)]
        fragments = [self._fragment(block) for block in blocks]
        held = {self.table.index(d.binary_indicator_var): float(chosen) for d, chosen in disjuncts}
        held |= parameters
        table = self.table.arrays().copy()
        table[0, list(held)], table[3, list(held)] = list(held.values()), 1.0
        return Problem(fragments, self._objective, self.scale, table)

    def _fragment(self, block: Any) -> Fragment:
        if id(block) not in self._fragments:
            constraints = block.component_data_objects(pyo.Constraint, active=True)
            self._fragments[id(block)] = translate(constraints, self.table, _is_elastic)
        return self._fragments[id(block)]

    def start(self, layout: Layout, style: Style, settings: Settings) -> tuple[Walk, list[tuple[np.ndarray, np.ndarray]]]:
        walk = self.starter.start(layout, style, settings)
        estimates = []
        for key, variables, values in assignments(self.program, walk):
            if key not in self._positions:
                kept = np.array([i for i, v in enumerate(variables) if v is not None], dtype=int)
                self._positions[key] = kept, self.table.indices(variables[i] for i in kept)
            kept, positions = self._positions[key]
            assert len(values) == len(variables), key
            estimates.append((positions, np.array(values)[kept]))
        return walk, estimates

    def vector(self, estimates: list[tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
        start = np.full(len(self.table.entries), np.nan)
        for positions, estimate in estimates:
            start[positions] = estimate
        return start

    def run(self, problem: Problem, start: np.ndarray, price: float, **options: Any) -> Solution:
        solution = problem.solve(start, price, options)
        self.effort.nlps += 1
        self.effort.iterations += solution.iterations
        self.effort.ipopt_seconds += solution.seconds
        return solution


def assignments(program: Program, walk: Walk) -> Iterator[tuple[Any, list[Any], list[float]]]:
    """The variables of a layout in groups, each with a key and the values that a start found."""
    for name, values in walk.values.items():
        yield name, program.sheets[name].slots, values
    for index, stream in walk.streams.items():
        labels = program.streams[index].fluid.labels
        yield index, program.stream_variables[index], stream_values(stream, labels)
    for key, power in walk.reports.items():
        if key in program.reports:
            yield key, [program.reports[key]], [power / program.plant.scale_of(key[1])]


def _is_elastic(constraint: Any) -> bool:
    """Our limits are, and so is whatever a user adds."""
    return constraint.parent_component().local_name != "equations"
