"""Which variables appear in which equations of a layout, and a matching between the two."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import pyomo.core as pyo

from superstructures.condition import Layout
from synthesis.model.gdp import GdpModel
from synthesis.model.initialisation.sequential import SequentialPass
from synthesis.units.context import Limit

Variable = int  # the identity of a Pyomo variable


class IncidenceRow(NamedTuple):
    unit: str
    variables: frozenset[Variable]
    is_equation: bool
    limit: Limit | None  # None for a law of physics
    stated: bool  # by a specification, and not by a unit's model
    is_tie: bool  # an equation of a unit that holds between its inlets


@dataclass
class Incidence:
    gdp: GdpModel
    _own: dict[str, frozenset[Variable]] = field(default_factory=dict)
    _within: dict[int, frozenset[Variable]] = field(default_factory=dict)

    def same_as(self, sequential: SequentialPass) -> dict[Variable, Variable | None]:
        """Map each stream's variables to those of its source upstream of any absent units."""
        gdp, same = self.gdp, dict[Variable, Variable | None]()
        for index, source in sequential.source_of.items():
            own, theirs = gdp.stream_variables[index], gdp.stream_variables[source]
            by_label = dict(zip(gdp.streams[source].fluid.labels, theirs[6:], strict=True))
            counterparts = [*theirs[:6], *map(by_label.get, gdp.streams[index].fluid.labels)]
            for variable, other in zip(own, counterparts, strict=True):
                same[id(variable)] = None if other is None else id(other)
        return same

    def rows(self, layout: Layout, sequential: SequentialPass) -> Iterator[IncidenceRow]:
        gdp, same = self.gdp, self.same_as(sequential)
        idle = {id(v): None for (unit, _), v in gdp.reports.items() if unit not in sequential.built}
        same |= idle
        homes = [gdp.model.always, *(d for d, chosen in gdp.disjuncts(layout) if chosen)]
        for block in (b for h in homes for b in h.component_objects(pyo.Block, descend_into=False)):
            role, _, name = block.local_name.partition("_")
            for constraint in block.component_data_objects(pyo.Constraint):
                unit, limit = gdp.limits.get(constraint) or (name, None)
                found = (same.get(v, v) for v in self._variables(constraint.expr))
                variables = frozenset(v for v in found if v is not None)
                is_equation = constraint.equality
                # A fixed setting, such as a membrane's area, is a specification too.
                is_setting = bool(limit and limit.key.startswith("unit."))
                stated = role != "unit" or (is_equation and is_setting)
                is_tie = is_equation and not stated and not variables & self.own_variables(unit)
                yield IncidenceRow(unit, variables, is_equation, limit, stated, is_tie)

    def in_order(self, unit: str) -> list[Variable]:
        """The variables inside a unit, what it reports, and those of its outlets."""
        gdp = self.gdp
        streams = [gdp.stream_variables[s] for s in gdp.network.outlets[unit]]
        reports = [v for (name, _), v in gdp.reports.items() if name == unit]
        groups = (gdp.contexts[unit].slots, reports, *streams)
        return [id(v) for group in groups for v in group if v is not None]

    def own_variables(self, unit: str) -> frozenset[Variable]:
        if unit not in self._own:
            self._own[unit] = frozenset(self.in_order(unit))
        return self._own[unit]

    def _variables(self, node: Any) -> frozenset[Variable]:
        """The variables in an expression. Shared subexpressions are visited once."""
        if not hasattr(node, "is_expression_type"):
            return frozenset()
        if not node.is_expression_type():
            return frozenset([id(node)] if node.is_variable_type() else [])
        if id(node) not in self._within:
            self._within[id(node)] = frozenset[Variable]().union(*map(self._variables, node.args))
        return self._within[id(node)]


@dataclass
class Matching:
    """A maximum matching of equations to variables. An unmatched equation is one too many."""

    equations: list[frozenset[Variable]] = field(default_factory=list)
    solved_by: dict[Variable, int] = field(default_factory=dict)

    @classmethod
    def preferring(cls, order: list[Variable], equations: list[frozenset[Variable]]) -> "Matching":
        """Match so that the variables last in `order` stay free.

        With `add`, memory addresses would decide which stay free.
        """
        rows_of: dict[Variable, list[int]] = {variable: [] for variable in order}
        for row, variables in enumerate(equations):
            for variable in variables:
                rows_of[variable].append(row)
        transposed, variables_in_order = cls(), list(rows_of)
        for rows in rows_of.values():
            transposed.add(frozenset(rows))
        pairs = transposed.solved_by.items()
        return cls(equations, {variables_in_order[index]: row for row, index in pairs})

    def add(self, variables: frozenset[Variable]) -> list[int]:
        """Match one more equation. Return the over-determined set that it completes, if any."""
        new = len(self.equations)
        self.equations.append(variables)
        came_by: dict[int, tuple[int, Variable] | None] = {new: None}
        pending = [new]
        for row in pending:
            for variable in self.equations[row]:
                if variable not in self.solved_by:
                    step: tuple[int, Variable] | None = row, variable
                    while step is not None:
                        self.solved_by[step[1]] = step[0]
                        step = came_by[step[0]]
                    return []
                if (other := self.solved_by[variable]) not in came_by:
                    came_by[other] = row, variable
                    pending.append(other)
        return pending

    def moved_by(self, sources: Iterable[Variable]) -> set[Variable]:
        """These variables, and all that depend on them through the matched equations."""
        moved = set(sources)
        fresh = set(moved)
        while fresh:
            fresh = set[Variable]().union(*(self._follows.get(v, ()) for v in fresh)) - moved
            moved |= fresh
        return moved

    @cached_property
    def _follows(self) -> dict[Variable, list[Variable]]:
        """For each variable, those solved from equations that contain it. Needs a full matching."""
        follows: dict[Variable, list[Variable]] = {}
        for variable, row in self.solved_by.items():
            for other in self.equations[row]:
                follows.setdefault(other, []).append(variable)
        return follows

    def undetermined(self) -> set[Variable]:
        """The under-determined part of the Dulmage-Mendelsohn partition."""
        return self.moved_by(frozenset[Variable]().union(*self.equations) - self.solved_by.keys())
