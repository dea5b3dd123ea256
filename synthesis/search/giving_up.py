"""When to stop a search whose layouts all end for one reason that no choice mends.

It goes by counts and never by the clock, so that a slow machine gives the same answer.
"""

from collections import Counter

from synthesis.search.ledger import Ledger
from synthesis.search.outcome import Outcome

FAILURES = 4  # alike, in each stage of the search
_UNEXPLAINED = 3  # times as many, where the audit knows no cause that all layouts would share
_UNMOVED = 0.8  # of the usual miss: a layout that misses a limit by less may be on the way


def is_hopeless(ledger: Ledger, stage: int) -> bool:
    """For a ledger in which no design has passed the audit."""
    outcomes = list(ledger.outcomes.values())
    failed = [outcome for outcome in outcomes if outcome.status == "failed"]
    counts = Counter(outcome.reason for outcome in failed)
    for outcome in failed:
        count, needed = counts[outcome.reason], stage * FAILURES
        if outcome.detail and count >= needed * (1 if outcome.remedy else _UNEXPLAINED):
            return True
        if not outcome.detail and count >= needed and 2 * count > len(outcomes):
            return True
    return not ledger.solved() and _no_choice_helps(ledger, [o for o in outcomes if o.misses])


def _no_choice_helps(ledger: Ledger, infeasible: list[Outcome]) -> bool:
    """Every value of every choice was tried, and one limit is missed by as much in all."""
    tried = {pair for outcome in ledger.outcomes.values() for pair in outcome.layout.items()}
    allowed = ledger.superstructure.allowed
    if not infeasible or any((c, v) not in tried for c in allowed for v in allowed[c]):
        return False
    for limit in infeasible[0].misses:
        misses = sorted(outcome.misses.get(limit, 0.0) for outcome in infeasible)
        if misses[0] > _UNMOVED * misses[len(misses) // 2]:
            return True
    return False
