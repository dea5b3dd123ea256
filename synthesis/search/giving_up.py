"""When to stop a search whose layouts all end for one reason that no choice mends.

It goes by counts and never by the clock, so that a slow machine gives the same answer.
"""

from collections import Counter

from synthesis.search.ledger import Ledger
from synthesis.search.outcome import Outcome

FAILURES = 4  # alike; in each stage of the search, unless their cause is the property model
_UNEXPLAINED = 2  # times as many, where the audit knows no cause that all layouts would share
_UNMOVED = 0.8  # of a layout's shortfall: another that misses by less may be on the way


def is_hopeless(ledger: Ledger, stage: int) -> bool:
    """For a ledger in which no design has passed the audit."""
    outcomes = list(ledger.outcomes.values())
    failed = [outcome for outcome in outcomes if outcome.status == "failed"]
    counts = Counter(outcome.reason for outcome in failed)
    for outcome in failed:
        count, needed = counts[outcome.reason], stage * FAILURES
        if outcome.detail and count >= (FAILURES if outcome.remedy else _UNEXPLAINED * needed):
            return True
        if not outcome.detail and count >= needed and 2 * count > len(outcomes):
            return True
    return not ledger.solved() and _no_choice_helps(ledger, [o for o in outcomes if o.misses])


def _no_choice_helps(ledger: Ledger, infeasible: list[Outcome]) -> bool:
    """All miss one limit, and no change to one of the closest layouts has come much closer."""
    if not infeasible or not frozenset.intersection(*(o.misses for o in infeasible)):
        return False
    closest = min(outcome.shortfall for outcome in infeasible)
    return any(
        all(layout in ledger for layout in ledger.neighbours(outcome.layout))
        for outcome in infeasible
        if _UNMOVED * outcome.shortfall < closest
    )
