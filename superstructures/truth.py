"""Statements about every layout at once, as truth tables with an axis for each open choice.

An axis that a statement does not depend on has length one, which keeps the tables small.
"""

from dataclasses import replace

import numpy as np

from superstructures.condition import Condition, Options
from superstructures.layouts import layouts
from superstructures.superstructure import Superstructure


def truth_table(condition: Condition, options: Options) -> np.ndarray:
    table = np.zeros([1] * len(options), dtype=bool)
    for clause in condition.clauses:
        holds = np.ones_like(table, shape=[1] * len(options))
        for term in clause:
            shape = [-1 if choice == term.choice else 1 for choice in options]
            holds = holds & np.reshape([term.accepts(v) for v in options[term.choice]], shape)
        table = table | holds
    return table


def squeeze(table: np.ndarray) -> np.ndarray:
    """Shrink each axis on which the table does not depend to length one."""
    for axis, length in enumerate(np.shape(table)):
        if length > 1 and (table == (first := table.take([0], axis))).all():
            table = first
    return table


class TruthTables:
    """Truth tables over all offered values, as the conventional plant ignores `[choices]`."""

    def __init__(self, superstructure: Superstructure) -> None:
        self.superstructure = superstructure
        self.options = {c: v for c, v in superstructure.choices.items() if len(v) > 1}
        self.never = self.of(Condition(()))
        self.built = {name: self.of(unit.when) for name, unit in superstructure.units.items()}

    def of(self, condition: Condition) -> np.ndarray:
        return truth_table(condition.given(self.superstructure.choices), self.options)

    def where(self, table: np.ndarray) -> str | None:
        """Words for some layouts in which the table is true; None if the logic leaves none."""
        table, choices = squeeze(np.asarray(table)), self.superstructure.choices
        for cell in np.argwhere(table):
            held = {
                choice: (values[index],)
                for (choice, values), index, length in zip(
                    self.options.items(), cell, table.shape, strict=True
                )
                if length > 1
            }
            # Branching on these choices first detects a contradiction early.
            trial = replace(self.superstructure, allowed={**held, **choices, **held})
            if next(layouts(trial), None) is not None:
                words = " and ".join(f"{choice} = {value}" for choice, (value,) in held.items())
                return f" where {words}" if words else ""
        return None
