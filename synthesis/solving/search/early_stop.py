"""When to stop a search whose layouts all fail for one reason that no choice removes.

The rule counts layouts and never uses the clock, so that a slow machine gives the same answer.
"""

from collections import Counter

from synthesis.solving.search.evaluated import EvaluatedLayouts

FAILURES = 4  # with one cause that has a known remedy; twice as many with any other


def should_give_up(evaluated: EvaluatedLayouts) -> bool:
    """Whether to stop a search in which no design has passed the audit yet."""
    failed = [outcome for outcome in evaluated.outcomes.values() if outcome.status == "failed"]
    counts = Counter(outcome.reason for outcome in failed)
    return any(
        counts[outcome.reason] >= (FAILURES if outcome.remedy else 2 * FAILURES)
        # A solver that fails on a minority may yet succeed on the rest.
        and (outcome.detail or 2 * counts[outcome.reason] > len(evaluated.outcomes))
        for outcome in failed
    )
