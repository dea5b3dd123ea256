"""Pyomo expressions as a flat list of operations, and that list as CasADi functions.

Equal tapes, such as those of two states of the same gas, are differentiated only once.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import casadi
import numpy as np
from pyomo.core.expr import numeric_expr as nodes

Operation = tuple[Any, ...]  # a name, then the positions of earlier operations, or a constant

_FUNCTIONS = {"abs": "fabs", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_BINARY = {"+": operator.add, "*": operator.mul, "/": operator.truediv, "^": operator.pow}


class Tape:
    """Records expressions. Variables and mutable parameters are its `inputs`."""

    def __init__(self) -> None:
        self.operations: dict[Operation, int] = {}
        self.inputs: list[Any] = []
        self._seen: dict[int, int] = {}
        self._keep: list[Any] = []

    def record(self, expression: Any) -> int:
        # Positions are remembered by identity, so nothing recorded may be freed.
        self._keep.append(expression)
        return self._visit(expression)

    def _push(self, *operation: Any) -> int:
        return self.operations.setdefault(operation, len(self.operations))

    def _visit(self, node: Any) -> int:
        if node.__class__ in (float, int):
            return self._push("constant", float(node))
        position = self._seen.get(id(node))
        if position is None:
            position = self._seen[id(node)] = self._translate(node)
        return position

    def _translate(self, node: Any) -> int:
        visit, push = self._visit, self._push
        if isinstance(node, nodes.ProductExpression):
            left, right = node.args
            return push("*", visit(left), visit(right))
        if isinstance(node, nodes.SumExpression):
            first, *rest = node.args or [0.0]
            total = visit(first)
            for term in rest:
                total = push("+", total, visit(term))
            return total
        if isinstance(node, nodes.NegationExpression):
            return push("*", visit(-1.0), visit(node.args[0]))
        if isinstance(node, nodes.DivisionExpression | nodes.PowExpression):
            symbol = "/" if isinstance(node, nodes.DivisionExpression) else "^"
            return push(symbol, visit(node.args[0]), visit(node.args[1]))
        if isinstance(node, nodes.UnaryFunctionExpression):
            return push(node.getname(), visit(node.args[0]))
        if isinstance(node, np.number) or node.is_constant():
            return visit(float(node) if isinstance(node, np.number) else float(node.value))
        if node.is_named_expression_type():
            return visit(node.expr)
        if node.is_expression_type():
            raise TypeError(f"The solver cannot differentiate {type(node).__name__}: {node}")
        self.inputs.append(node)
        return push("input", len(self.inputs) - 1)


@dataclass(frozen=True, eq=False)
class Template:
    """Residuals of some inputs, with the nonzeros of their first and second derivatives."""

    residuals: Any
    jacobian: Any
    hessian: Any  # of the residuals weighted by multipliers; the upper triangle
    jacobian_rows: np.ndarray
    jacobian_columns: np.ndarray
    hessian_rows: np.ndarray
    hessian_columns: np.ndarray
    height: int
    _mapped: dict[int, tuple[Any, Any, Any]] = field(default_factory=dict)

    def mapped(self, count: int) -> tuple[Any, Any, Any]:
        """The three functions for `count` pieces at once, on stacked inputs and outputs."""
        if count not in self._mapped:
            self._mapped[count] = (
                _stacked(self.residuals, count),
                _stacked(self.jacobian, count),
                _stacked(self.hessian, count),
            )
        return self._mapped[count]


def _stacked(function: Any, count: int) -> Any:
    if count == 1:
        return function
    inputs = [casadi.MX.sym("x", function.numel_in(i) * count) for i in range(function.n_in())]
    outputs = function.map(count)(*(casadi.reshape(x, -1, count) for x in inputs))
    return casadi.Function(function.name(), inputs, [casadi.vec(outputs)])


@lru_cache(maxsize=2048)
def compile_tape(operations: tuple[Operation, ...], outputs: tuple[int, ...]) -> Template:
    width = sum(operation[0] == "input" for operation in operations)
    x = casadi.SX.sym("x", max(width, 1))
    results = _replay(operations, casadi.vertsplit(x))
    g = casadi.SX(casadi.vertcat(*(results[output] for output in outputs)))
    weights = casadi.SX.sym("weights", len(outputs))
    jacobian = casadi.jacobian(g, x)
    hessian = casadi.triu(casadi.hessian(casadi.dot(weights, g), x)[0])
    jacobian_rows, jacobian_columns = np.array(jacobian.sparsity().get_triplet(), dtype=int)
    hessian_rows, hessian_columns = np.array(hessian.sparsity().get_triplet(), dtype=int)
    return Template(
        casadi.Function("g", [x], [casadi.densify(g)]),
        casadi.Function("j", [x], [casadi.vec(jacobian.nz[:])]),
        casadi.Function("h", [x, weights], [casadi.vec(hessian.nz[:])]),
        jacobian_rows,
        jacobian_columns,
        hessian_rows,
        hessian_columns,
        height=len(outputs),
    )


def _replay(operations: Sequence[Operation], inputs: Sequence[Any]) -> list[Any]:
    results: list[Any] = []
    for name, *arguments in operations:
        if name == "constant":
            results.append(arguments[0])
        elif name == "input":
            results.append(inputs[arguments[0]])
        else:
            function: Callable[..., Any] = _BINARY.get(name) or getattr(
                casadi, str(_FUNCTIONS.get(name, name))
            )
            results.append(function(*(results[position] for position in arguments)))
    return results
