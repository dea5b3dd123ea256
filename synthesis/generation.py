"""From a case to its superstructure."""

from impact_factors.case import Case
from impact_factors.rules import apply_rules
from superstructures.generation import superstructure_of
from superstructures.superstructure import Superstructure
from synthesis.analysis.facts import facts_of


def generate(case: Case) -> Superstructure:
    """Apply the impact-factor rules to a case, and lay out every layout that they leave open.

    Raises `InputError` if the case fixes a choice that the rules close.
    """
    facts = facts_of(case)
    return superstructure_of(case, facts, apply_rules(case, facts))
