"""When to stop a search whose layouts all fail for one reason that no choice removes.

The rules count layouts and never use the clock, so that a slow machine gives the same answer.
"""

from collections import Counter
from collections.abc import Iterator

from synthesis.solving.search.evaluated import EvaluatedLayouts
from synthesis.solving.search.move_history import MoveHistory

# Failures with one reason that end a search: this many times the number of its stage (1 or 2), or
# just this many if the property model is their cause.
FAILURES = 4
_UNEXPLAINED_FACTOR = 2  # on FAILURES, for rejections by the audit that have no known remedy
_SIMILAR_SHORTFALL = 0.8  # a shortfall below this share of another counts as progress


def should_give_up(evaluated: EvaluatedLayouts, stage: int) -> bool:
    """Whether to stop a search in which no design has passed the audit yet."""
    outcomes = list(evaluated.outcomes.values())
    failed = [outcome for outcome in outcomes if outcome.status == "failed"]
    counts = Counter(outcome.reason for outcome in failed)
    for outcome in failed:
        count, needed = counts[outcome.reason], stage * FAILURES
        if outcome.detail and count >= (
            FAILURES if outcome.remedy else _UNEXPLAINED_FACTOR * needed
        ):
            return True
        if not outcome.detail and count >= needed and 2 * count > len(outcomes):
            return True
    return not evaluated.solved() and any(not moves for moves in _moves_that_may_help(evaluated))


def moves_towards_feasibility(evaluated: EvaluatedLayouts) -> list[dict[str, str]]:
    """While no layout is feasible: the neighbours of the least infeasible that are worth trying."""
    return [] if evaluated.solved() else next(_moves_that_may_help(evaluated), [])


def _moves_that_may_help(evaluated: EvaluatedLayouts) -> Iterator[list[dict[str, str]]]:
    """The untried neighbours of each least infeasible layout, if these all violate one limit."""
    infeasible = [outcome for outcome in evaluated.ordered() if outcome.misses]
    closest = [o for o in infeasible if _SIMILAR_SHORTFALL * o.shortfall < infeasible[0].shortfall]
    if closest and (common := frozenset.intersection(*(o.misses for o in closest))):
        history = MoveHistory(evaluated)
        for centre in closest:
            yield [
                layout
                for layout in evaluated.neighbours(centre.layout)
                if layout not in evaluated
                and not history.was_no_help(centre, layout, common, 1 - _SIMILAR_SHORTFALL)
            ]
