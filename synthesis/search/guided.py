"""The default search: solve the neighbours of good layouts that may be better still."""

from superstructures.layouts import layouts
from synthesis.search.ledger import Ledger


def propose(ledger: Ledger, top: int, thorough: bool) -> list[dict[str, str]]:
    if not ledger.outcomes:
        return [next(layouts(ledger.superstructure))]
    centres = ledger.ordered()[:1] + ledger.ranking(top)[0]
    found = {
        ledger.key(n): n for o in centres for n in ledger.neighbours(o.layout) if n not in ledger
    }
    return list(found.values())[:16]
