"""Blocks of Pyomo constraints, translated once and ready to be joined into any problem."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.core as pyo

from synthesis.model.bounds import FAR
from synthesis.model.deadline import check_deadline
from synthesis.solving.ipopt.interruption import passing_on_ctrl_c
from synthesis.solving.ipopt.tape import Operation, Tape
from synthesis.solving.ipopt.template import Template, compile_tape


class SymbolTable:
    """Gives an index to every variable and mutable parameter that a compiled block reads."""

    def __init__(self, drops_far_bounds: bool = True) -> None:
        self._far = FAR if drops_far_bounds else math.inf
        self.entries: list[Any] = []
        self._index: dict[int, int] = {}
        self._arrays = np.zeros((4, 0))

    def index(self, entry: Any) -> int:
        position = self._index.setdefault(id(entry), len(self.entries))
        if position == len(self.entries):
            self.entries.append(entry)
        return position

    def indices(self, entries: Iterable[Any]) -> np.ndarray:
        return np.array([self.index(entry) for entry in entries], dtype=int)

    def arrays(self) -> np.ndarray:
        """Rows: value, lower bound, upper bound, and 1 where the entry is held at its value."""
        new = self.entries[self._arrays.shape[1] :]
        if new:
            self._arrays = np.hstack(
                [self._arrays, np.array([_describe(e, self._far) for e in new]).T]
            )
        return self._arrays


def _describe(entry: Any, far: float) -> tuple[float, float, float, float]:
    value = math.nan if entry.value is None else entry.value
    if not entry.is_variable_type() or entry.fixed:
        return value, -math.inf, math.inf, 1.0
    low, high = entry.bounds
    return (
        value,
        -math.inf if low in (None, -far) else low,
        math.inf if high in (None, far) else high,
        0.0,
    )


@dataclass(frozen=True, eq=False)
class CompiledBlock:
    """The constraints of one Pyomo block: a template, its inputs and the bounds of its rows."""

    template: Template
    inputs: np.ndarray  # the positions of its inputs in the symbol table
    lower: np.ndarray
    upper: np.ndarray
    elastic: np.ndarray  # rows that may be violated, through a penalised slack
    constraints: tuple[Any, ...]
    _reduced: dict[tuple[int, ...], "CompiledBlock"] = field(default_factory=dict)

    @cached_property
    def read(self) -> np.ndarray:
        """The table position of each entry of the template's incidence."""
        return self.inputs[self.template.incidence[1]]

    def without(self, dropped: tuple[int, ...]) -> "CompiledBlock":
        if dropped not in self._reduced:
            rows = [row for row in range(self.template.height) if row not in dropped]
            template, columns = self.template.only(tuple(rows))
            self._reduced[dropped] = CompiledBlock(
                template,
                self.inputs[columns],
                self.lower[rows],
                self.upper[rows],
                self.elastic[rows],
                tuple(self.constraints[row] for row in rows),
            )
        return self._reduced[dropped]


@dataclass(frozen=True, eq=False)
class CompiledConstraints:
    """Compiled constraints. Equalities that only alias two variables or fix one are presolved."""

    blocks: tuple[CompiledBlock, ...]
    aliases: np.ndarray  # pairs of table positions
    pinned: np.ndarray  # table positions
    pinned_values: np.ndarray


def translate(
    constraints: Iterable[Any],
    table: SymbolTable,
    is_elastic: Callable[[Any], bool],
    presolve: bool = True,
) -> CompiledConstraints:
    """Without `presolve`, every constraint reaches Ipopt, and so gets a multiplier."""
    by_block: dict[int, list[Any]] = {}
    aliases, pinned, pinned_values = [], [], []
    for constraint in constraints:
        is_simple = presolve and constraint.equality and not is_elastic(constraint)
        terms = _linear_terms(constraint) if is_simple else None
        variables = [] if terms is None else terms[0]
        if terms and len(variables) == 1 and variables[0][1]:
            pinned.append(table.index(variables[0][0]))
            pinned_values.append(-terms[1] / variables[0][1])
        elif (
            terms
            and len(variables) == 2
            and not terms[1]
            and math.isclose(variables[0][1], -variables[1][1])
        ):
            aliases.append([table.index(variable) for variable, _ in variables])
        else:
            by_block.setdefault(id(constraint.parent_block()), []).append(constraint)
    return CompiledConstraints(
        tuple(_compile_block(group, table, is_elastic) for group in by_block.values()),
        np.array(aliases, dtype=int).reshape(-1, 2),
        np.array(pinned, dtype=int),
        np.array(pinned_values, dtype=float),
    )


def compile_objective(expression: Any, table: SymbolTable) -> CompiledBlock:
    template, inputs = _compile([expression], table)
    return CompiledBlock(template, inputs, np.zeros(1), np.zeros(1), np.zeros(1, dtype=bool), ())


def _compile_block(
    constraints: Sequence[Any], table: SymbolTable, is_elastic: Callable[[Any], bool]
) -> CompiledBlock:
    check_deadline()
    bounded = [constraint.to_bounded_expression(True) for constraint in constraints]
    template, inputs = _compile([body for _, body, _ in bounded], table)
    return CompiledBlock(
        template,
        inputs,
        np.array([-math.inf if low is None else low for low, _, _ in bounded]),
        np.array([math.inf if high is None else high for _, _, high in bounded]),
        np.array([is_elastic(constraint) for constraint in constraints]),
        tuple(constraints),
    )


@passing_on_ctrl_c()
def _compile(expressions: Sequence[Any], table: SymbolTable) -> tuple[Template, np.ndarray]:
    tape = Tape()
    outputs = tuple(tape.record(expression) for expression in expressions)
    operations: tuple[Operation, ...] = tuple(tape.operations)
    return compile_tape(operations, outputs), table.indices(tape.inputs or [_NOTHING])


_NOTHING = pyo.Param(initialize=0.0, mutable=True)
_NOTHING.construct()


def _linear_terms(constraint: Any) -> tuple[list[tuple[Any, float]], float] | None:
    """The variables, their coefficients and the constant of a short linear equality; else None."""
    terms: list[tuple[Any, float]] = []
    _, body, upper = constraint.to_bounded_expression(True)
    constant, pending = -upper, [(body, 1.0)]
    while pending:
        node, factor = pending.pop()
        if node.__class__ in (float, int):
            constant += factor * node
        elif node.is_variable_type():
            terms.append((node, factor))
        elif len(terms) + len(pending) > 2 or not node.is_expression_type():
            return None
        elif (name := node.getname()) == "sum":
            pending += [(argument, factor) for argument in node.args]
        elif name == "neg":
            pending.append((node.args[0], -factor))
        elif name in ("mon", "prod") and node.args[0].__class__ in (float, int):
            pending.append((node.args[1], factor * node.args[0]))
        elif name == "div" and node.args[1].__class__ in (float, int):
            pending.append((node.args[0], factor / node.args[1]))
        else:
            return None
    return terms, constant
