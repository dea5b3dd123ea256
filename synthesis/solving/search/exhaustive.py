"""The method `exhaustive`: every layout that the guided search left, each from its neighbours."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator

from superstructures.layouts import layouts
from synthesis.solving.search.evaluated import EvaluatedLayouts, Key
from synthesis.solving.search.neighbourhoods import Proposal
from synthesis.solving.search.precedents import Precedents

# A round is this share of the layouts solved so far. It is large, to keep a cluster busy, but does
# not follow the number of workers, so that results do not depend on that.
_ROUND = 0.2


def remaining_rounds(evaluated: EvaluatedLayouts) -> Iterator[list[Proposal]]:
    """Solve each round before asking for the next.

    The layouts with the most solved neighbours come first, since they have the best predictions.
    """
    every = filter(evaluated.admits, layouts(evaluated.superstructure))
    left = {key: one for one in every if (key := evaluated.key(one)) not in evaluated.optima}
    solved_neighbours, done = Counter[Key](), list(evaluated.optima)
    while left:
        for key in done:
            solved_neighbours.update(evaluated.single_changes(key))
        size = math.ceil(_ROUND * len(evaluated.optima)) or 1
        done = heapq.nlargest(size, left, key=solved_neighbours.__getitem__)
        precedents = Precedents(evaluated)
        yield [Proposal(left.pop(key), precedents.from_any_side(key)) for key in done]
