"""Separations after the first, which remove by-products at their own conditions."""

from impact_factors.case import Case
from impact_factors.rules import levels
from impact_factors.rules.points import CASE_TABLE, absent, bar, listed, notes, percent, verdict
from impact_factors.rules.verdict import Facts, Verdict

FACTOR = "by_product_removal"


def judge(case: Case, facts: Facts) -> Verdict:
    points = []
    for step, found in zip(case.separations[1:], facts.separations[1:], strict=True):
        share = f"{percent(step.treated_fraction)} of " if step.treated_fraction < 1 else ""
        points.append(notes(f"A further step removes {listed(found.removed)} from {share}the gas."))
        if step.pressure.low > levels.lowest_pressure(case, facts):
            needed = bar(step.pressure.low)
            points.append(notes(f"It needs {needed}, which a reactor below that cannot use."))
    if not points:
        return absent(FACTOR, CASE_TABLE, "There is no second separation.")
    return verdict(FACTOR, CASE_TABLE, points, specific=True)
