"""The stage-wise superstructure of Yee and Grossmann, as a Pyomo model.

In each stage any hot stream may meet any cold one, and utilities stand at the ends. A stream's
state is the share of its duty that has passed, not its temperature, so that it may condense or
boil. Each exchanger is a block, and a structure is solved by joining the blocks that it has.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo

from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.network import NEGLIGIBLE, Costs, MatchPosition, log_mean
from synthesis.physics.properties.algebra import Number, smooth_max, smooth_min, sqrt
from synthesis.solving.ipopt.blocks import (
    CompiledConstraints,
    SymbolTable,
    compile_objective,
    translate,
)
from synthesis.solving.ipopt.problem import PENALTY_WEIGHT, Contradiction, Problem

_CURVE_TOLERANCE = 0.1  # K
_CORNER_ROUNDING = 2e-4  # of a duty
_CURVED_NODES = (0.0, 0.2, 0.5, 0.8, 1.0)
_UTILITY_NODES = (0.002, 0.05, 0.12, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)
_COST_ROUNDING = 0.03
_FILM_STEP = 0.05
_SHARP = 1.5  # the ratio of slopes at a corner that gets a node of its own
_LEAST_HEAT = 1e-3  # of a duty: costs rise infinitely fast from zero, so they start here


class Structure(NamedTuple):
    matches: frozenset[MatchPosition]
    closed: frozenset[int] = frozenset()  # streams with no heater or cooler


class StageModel:
    def __init__(
        self, duties: Sequence[Duty], approach: float, costs: Costs, stages: int, usual_cost: float
    ) -> None:
        self._originals, self._approach, self._costs = duties, approach, costs
        self._duties = [duty.simplified(_CURVE_TOLERANCE) for duty in duties]
        self._stages, self._usual_cost = stages, usual_cost
        streams = range(len(duties))
        self.places = [
            MatchPosition(stage, i, j)
            for stage, i, j in product(range(stages), streams, streams)
            if duties[i].hot
            and not duties[j].hot
            and duties[i].temperature[0] > duties[j].temperature[0] + approach
        ]
        model = self._model = pyo.ConcreteModel()
        # A share of the smaller of its two duties. An upper bound would repeat a heat balance.
        model.heat = pyo.Var(self.places, bounds=(0, None))
        model.passed = pyo.Var(streams, range(stages + 1))  # share of the duty after so many stages
        model.left = pyo.Var(streams, bounds=(0, None))
        model.match_cost, model.utility_cost = pyo.Var(self.places), pyo.Var(streams)
        model.margin = pyo.Param(self.places, initialize=0.0, mutable=True, within=pyo.Reals)
        model.match, model.utility = pyo.Block(self.places), pyo.Block(streams)
        model.equations = pyo.ConstraintList()
        for stream, duty in enumerate(duties):
            model.equations.add(model.passed[stream, 0] == 0)
            model.equations.add(model.passed[stream, stages] + model.left[stream] == 1)
            for stage in range(stages):
                here = [p for p in self.places if p.stage == stage and stream in p[1:]]
                start, end = self._span(stream, stage)
                shares = (self._size(place) / duty.total * model.heat[place] for place in here)
                model.equations.add(end - start - sum(shares) == 0)
        self._table = SymbolTable()
        self._table.indices([*model.component_data_objects(pyo.Var), *model.margin.values()])
        self._balances = translate(model.equations.values(), self._table, lambda _: False)
        total = sum(model.match_cost.values()) + sum(model.utility_cost.values())
        self._objective = compile_objective(total, self._table)
        self._compiled: dict[MatchPosition | int, CompiledConstraints] = {}

    def solve(
        self,
        structure: Structure,
        start: Mapping[MatchPosition, float],
        margins: Mapping[MatchPosition, float],
    ) -> dict[MatchPosition, float] | None:
        """The best loads [W] found, without those that vanish; None if there are none."""
        model, streams = self._model, range(len(self._duties))
        served = [stream for stream in streams if stream not in structure.closed]
        parts: list[MatchPosition | int] = [*sorted(structure.matches), *served]
        compiled = [self._balances, *map(self._compile, parts)]
        absent = [place for place in self.places if place not in structure.matches]
        held = [(v[p], 0.0) for p in absent for v in (model.heat, model.match_cost)]
        held += [(v[s], 0.0) for s in structure.closed for v in (model.left, model.utility_cost)]
        held += [(model.margin[place], margin) for place, margin in margins.items()]
        table = self._table.arrays().copy()
        for entry, value in held:
            table[[0, 3], self._table.index(entry)] = value, 1.0
        values = np.full(table.shape[1], np.nan)
        for variable, value in self._start(structure, start):
            values[self._table.index(variable)] = value
        try:
            problem = Problem(compiled, self._objective, 1.0, table)
        except Contradiction:
            return None
        solution = problem.solve(values, PENALTY_WEIGHT, {"max_iter": 80, "bound_push": 1e-3})
        if not solution.feasible:
            return None
        shares = {p: solution.values[self._table.index(model.heat[p])] for p in structure.matches}
        return {p: float(s) * self._size(p) for p, s in sorted(shares.items()) if s > NEGLIGIBLE}

    def _size(self, place: MatchPosition) -> float:
        return min(self._duties[stream].total for stream in place[1:])

    def _span(self, stream: int, stage: int) -> tuple[Any, Any]:
        before = stage if self._duties[stream].hot else self._stages - 1 - stage
        return self._model.passed[stream, before], self._model.passed[stream, before + 1]

    def _start(
        self, structure: Structure, loads: Mapping[MatchPosition, float]
    ) -> Iterator[tuple[Any, float]]:
        """A match with no load yet starts well away from zero, where its cost is steepest."""
        model = self._model
        heat = {p: loads.get(p, 0.3 * self._size(p)) for p in sorted(structure.matches)}
        yield from ((model.heat[place], q / self._size(place)) for place, q in heat.items())
        for stream, duty in enumerate(self._duties):
            own = {place: q for place, q in heat.items() if stream in place[1:]}
            whole, passed = max(duty.total, sum(own.values())), 0.0
            for stage in sorted(range(self._stages), reverse=not duty.hot):
                passed += sum(q for place, q in own.items() if place.stage == stage) / whole
                yield self._span(stream, stage)[1], passed
            yield model.left[stream], 1 - passed

    def _compile(self, part: MatchPosition | int) -> CompiledConstraints:
        if part not in self._compiled:
            block = (
                self._model.match[part]
                if isinstance(part, MatchPosition)
                else self._model.utility[part]
            )
            block.equations, block.limits = pyo.ConstraintList(), pyo.ConstraintList()
            if isinstance(part, MatchPosition):
                self._add_match(block, part)
            else:
                self._add_utility(block, part)
            self._compiled[part] = translate(
                block.component_data_objects(pyo.Constraint),
                self._table,
                lambda constraint: constraint.parent_component() is block.limits,
            )
        return self._compiled[part]

    def _add_utility(self, block: Any, stream: int) -> None:
        """The exact cost at some loads, and straight lines between them."""
        duty = self._originals[stream]
        costs = [self._costs.utility(duty, share * duty.total) for share in _UTILITY_NODES]
        cost = _piecewise_linear(_UTILITY_NODES, costs, self._model.left[stream], _COST_ROUNDING)
        block.equations.add(self._model.utility_cost[stream] == cost / self._usual_cost)

    def _add_match(self, block: Any, place: MatchPosition) -> None:
        model, hot, cold = self._model, self._duties[place.hot], self._duties[place.cold]
        hot_span = self._span(place.hot, place.stage)
        cold_span = self._span(place.cold, place.stage)[::-1]

        def driving_force(share: Number) -> Number:
            """The temperature difference there, less the margin, in hundreds of K."""
            hot_T, cold_T = (
                _temperature(duty, start + share * (end - start))
                for duty, (start, end) in ((hot, hot_span), (cold, cold_span))
            )
            return (hot_T - cold_T - model.margin[place]) / 100

        nodes = _CURVED_NODES if len(hot.heat) + len(cold.heat) > 4 else (0.0, 1.0)
        least = self._approach / 100
        block.difference = pyo.Var(nodes, bounds=(least, 30.0), initialize=least + 0.1)
        for share in nodes:
            block.limits.add(block.difference[share] - driving_force(share) <= 0)
        for duty, (start, end), way in ((hot, hot_span, 1), (cold, cold_span, -1)):
            for corner in _pinching_corners(duty):
                share = (corner - start) / (end - start + way * 1e-5)
                block.limits.add(
                    least - driving_force(smooth_min(smooth_max(share, 0, 1e-3), 1, 1e-3)) <= 0
                )
        area = 0.0
        for a, b in pairwise(nodes):
            films = sum(
                _resistance(duty, start + (a + b) / 2 * (end - start))
                for duty, (start, end) in ((hot, hot_span), (cold, cold_span))
            )
            area += (b - a) * films / (100 * log_mean(block.difference[a], block.difference[b]))
        area *= self._size(place) * (model.heat[place] + _LEAST_HEAT)
        cost = self._costs.match(self._originals[place.hot], self._originals[place.cold], area)
        block.equations.add(model.match_cost[place] == cost / self._usual_cost)


def _slopes(duty: Duty) -> list[float]:
    """K for the whole duty."""
    return (np.diff(duty.temperature) / np.diff(duty.heat) * duty.total).tolist()


def _piecewise_linear(
    xs: Sequence[float], ys: Sequence[float], x: Number, rounding: float
) -> Number:
    """The piecewise linear function through some points, with its corners smoothed."""
    slopes = (np.diff(ys) / np.diff(xs)).tolist()
    y = ys[0] + slopes[0] * (x - xs[0])
    for corner, (before, after) in zip(xs[1:], pairwise(slopes), strict=False):
        y = y + (after - before) * smooth_max(x - corner, 0.0, rounding)
    return y


def _temperature(duty: Duty, passed: Number) -> Number:
    shares = [heat / duty.total for heat in duty.heat]
    return _piecewise_linear(shares, duty.temperature, passed, _CORNER_ROUNDING)


def _resistance(duty: Duty, passed: Number) -> Number:
    """The film resistance, with its steps smoothed widely since only a few nodes sample it."""
    resistance = duty.resistance[0]
    for heat, (before, after) in zip(duty.heat[1:], pairwise(duty.resistance), strict=False):
        beyond = passed - heat / duty.total
        resistance += (after - before) * (1 + beyond / sqrt(beyond * beyond + _FILM_STEP**2)) / 2
    return resistance


def _pinching_corners(duty: Duty) -> list[float]:
    """The shares of a duty at which condensing or boiling starts, so a pinch may lie there."""
    corners = zip(duty.heat[1:], pairwise(_slopes(duty)), strict=False)
    return [q / duty.total for q, (before, after) in corners if abs(before) > _SHARP * abs(after)]
