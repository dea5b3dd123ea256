"""Pyomo expressions as a flat list of operations, which CasADi can replay."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import casadi
import numpy as np
from pyomo.core.expr import numeric_expr as nodes

Operation = tuple[Any, ...]  # a name, then the positions of earlier operations, or a constant

_FUNCTIONS = {"abs": "fabs", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_BINARY = {"+": operator.add, "*": operator.mul, "/": operator.truediv, "^": operator.pow}


class NotDifferentiable(TypeError):
    """An expression such as `Expr_if` or an external function."""


class Tape:
    """Records expressions. Variables and mutable parameters are its `inputs`."""

    def __init__(self) -> None:
        self.operations: dict[Operation, int] = {}
        self.inputs: list[Any] = []
        self._seen: dict[int, int] = {}
        self._keep: list[Any] = []

    def record(self, expression: Any) -> int:
        # Nodes are cached by id(), so keep the expression alive lest its ids be reused.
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
            raise NotDifferentiable(f"Ipopt cannot differentiate {node}.")
        if not (node.is_variable_type() or node.is_parameter_type()):  # such as a unit of measure
            return visit(float(node()))
        self.inputs.append(node)
        return push("input", len(self.inputs) - 1)


def replay(operations: Sequence[Operation], inputs: Sequence[Any]) -> list[Any]:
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
