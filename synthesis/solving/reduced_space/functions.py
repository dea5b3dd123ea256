"""The residuals and derivatives of a whole problem. Its objective is the last row."""

import numpy as np

from synthesis.solving.ipopt.standard_form import StandardForm
from synthesis.solving.reduced_space.machine_code import caller, compile_template

_INPUTS, _ROWS, _JACOBIAN, _HESSIAN = range(4)  # the sizes of a `CompiledTemplate`


class Functions:
    """Raises `UnknownOperation` if a block has one.

    The nonzeros are listed block by block, so an entry may be repeated, and then adds up. A column
    beyond the last variable is that of a constant. Each call overwrites the results of the last.
    """

    def __init__(self, form: StandardForm) -> None:
        blocks = [*form.blocks, form.objective]
        compiled = np.array([compile_template(block.template) for block in blocks], np.uintp)
        sizes = compiled[:, 2:].astype(int)
        starts = sizes.cumsum(axis=0) - sizes
        self._places = form.position[np.concatenate([block.inputs for block in blocks])]
        self._values = np.append(np.zeros(len(form.low)), form.constants)

        first, second = [b.template.jacobian for b in blocks], [b.template.hessian for b in blocks]

        def joined(parts: list[np.ndarray], of: int, counted_from: int) -> np.ndarray:
            return np.concatenate(parts) + np.repeat(starts[:, counted_from], sizes[:, of])

        self.jacobian_rows = joined([each.rows for each in first], _JACOBIAN, _ROWS)
        columns = joined([each.columns for each in first], _JACOBIAN, _INPUTS)
        self.jacobian_columns = self._places[columns]
        rows = joined([each.rows for each in second], _HESSIAN, _INPUTS)
        columns = joined([each.columns for each in second], _HESSIAN, _INPUTS)
        self.hessian_rows, self.hessian_columns = self._places[rows], self._places[columns]
        # Of the two inputs, and not the variables: two inputs may be aliases of one.
        self.is_diagonal = rows == columns

        arrays = [np.zeros(size) for size in sizes.sum(axis=0)]
        self._inputs, self._rows, self._jacobian, self._hessian = arrays
        self._weights = np.zeros(len(self._rows))

        def addresses(array: np.ndarray, kind: int) -> np.ndarray:
            return (array.itemsize * starts[:, kind]).astype(np.uintp) + np.uintp(array.ctypes.data)

        inputs, rows, jacobian, hessian = map(addresses, arrays, range(4))
        weights = addresses(self._weights, _ROWS)
        self._evaluate = caller(np.column_stack([compiled[:, 0], inputs, weights, rows, rows]))
        self._differentiate = caller(
            np.column_stack([compiled[:, 1], inputs, weights, jacobian, hessian])
        )

    def _gather(self, x: np.ndarray) -> None:
        self._values[: len(x)] = x
        self._inputs[:] = self._values[self._places]

    def rows(self, x: np.ndarray) -> np.ndarray:
        self._gather(x)
        self._evaluate()
        return self._rows

    def derivatives(
        self, x: np.ndarray, multipliers: np.ndarray, scale: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The nonzeros of the Jacobian, and of one triangle of the Lagrangian's Hessian."""
        self._gather(x)
        self._weights[:-1], self._weights[-1] = multipliers, scale
        self._differentiate()
        return self._jacobian, self._hessian
