"""A tape as CasADi functions. Equal tapes, as of two states of one gas, are differentiated once."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import casadi
import numpy as np

from synthesis.solving.ipopt.tape import Operation, replay


class Derivative(NamedTuple):
    """A function that gives the nonzeros of a matrix, and their places."""

    function: Any
    rows: np.ndarray
    columns: np.ndarray


@dataclass(frozen=True, eq=False)
class Template:
    """Residuals `g` of inputs `x`."""

    x: Any
    g: Any
    _mapped: dict[int, Any] = field(default_factory=dict)
    _reduced: dict[tuple[int, ...], tuple["Template", np.ndarray]] = field(default_factory=dict)

    @cached_property
    def height(self) -> int:
        return self.g.numel()

    @cached_property
    def residuals(self) -> Any:
        return casadi.Function("g", [self.x], [casadi.densify(self.g)])

    @cached_property
    def incidence(self) -> np.ndarray:
        """The rows, and the inputs that they read."""
        return _places(casadi.jacobian_sparsity(self.g, self.x))

    @cached_property
    def jacobian(self) -> Derivative:
        return _derivative([self.x], casadi.jacobian(self.g, self.x))

    @cached_property
    def hessian(self) -> Derivative:
        """Of the residuals weighted by multipliers; the upper triangle."""
        weights = casadi.SX.sym("weights", self.height)
        matrix = casadi.hessian(casadi.dot(weights, self.g), self.x)[0]
        return _derivative([self.x, weights], casadi.triu(matrix))

    def evaluate(self, count: int, inputs: Any, weights: Any) -> list[Any]:
        """The residuals and both derivatives of `count` blocks, all stacked."""
        if count not in self._mapped:
            x = casadi.MX.sym("x", self.x.numel(), count)
            w = casadi.MX.sym("weights", self.height, count)
            outputs = [
                casadi.vec((function.map(count) if count > 1 else function)(*arguments))
                for function, arguments in (
                    (self.residuals, [x]),
                    (self.jacobian.function, [x]),
                    (self.hessian.function, [x, w]),
                )
            ]
            self._mapped[count] = casadi.Function("all", [casadi.vec(x), casadi.vec(w)], outputs)
        # Inlined, so that each of the solver's functions evaluates only its own part.
        return self._mapped[count].call([inputs, weights], True, False)

    def only(self, rows: tuple[int, ...]) -> tuple["Template", np.ndarray]:
        """Some of the rows, and the inputs that they still read."""
        if rows not in self._reduced:
            row_of, column_of = self.incidence
            columns = np.unique(column_of[np.isin(row_of, rows)])
            self._reduced[rows] = Template(self.x[columns.tolist()], self.g[list(rows)]), columns
        return self._reduced[rows]


@lru_cache(maxsize=2048)
def compile_tape(operations: tuple[Operation, ...], outputs: tuple[int, ...]) -> Template:
    width = sum(operation[0] == "input" for operation in operations)
    x = casadi.SX.sym("x", max(width, 1))
    results = replay(operations, casadi.vertsplit(x))
    return Template(x, casadi.SX(casadi.vertcat(*(results[output] for output in outputs))))


def _places(sparsity: Any) -> np.ndarray:
    return np.array(sparsity.get_triplet(), dtype=int)


def _derivative(inputs: list[Any], matrix: Any) -> Derivative:
    function = casadi.Function("derivative", inputs, [casadi.vec(matrix.nz[:])])
    return Derivative(function, *_places(matrix.sparsity()))
