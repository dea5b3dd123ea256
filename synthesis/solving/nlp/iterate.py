"""A solution and its multipliers, numbered as in the whole model, for other layouts to use."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Iterate(NamedTuple):
    """In single precision, since a search keeps thousands."""

    values: np.ndarray  # by variable; NaN for those that the layout lacks
    bound_multipliers: np.ndarray  # likewise
    constraints: np.ndarray  # the number of each row's constraint
    multipliers: np.ndarray  # by row
    is_feasible: bool
    model: str  # only layouts of one model share a numbering


class Prediction(NamedTuple):
    """The solutions from which another is predicted as `origin` + `after` - `before`."""

    origin: Iterate
    after: Iterate
    before: Iterate


class WarmStart(NamedTuple):
    """What a search knows near a layout."""

    predictions: Sequence[Prediction]
    neighbour: Iterate | None = None  # from which the search moves there
    own: Iterate | None = None  # an earlier solution of the layout itself

    def within(self, model: str) -> "WarmStart":
        """Without the solutions of other models."""
        return WarmStart(
            [each for each in self.predictions if all(part.model == model for part in each)],
            *(one if one and one.model == model else None for one in (self.neighbour, self.own)),
        )
