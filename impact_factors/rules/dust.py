"""Solids that would erode an expander."""

from impact_factors.case import Case
from impact_factors.rules.points import EQUIPMENT, absent, bar, listed, notes, percent, verdict
from impact_factors.rules.verdict import Facts, Verdict

FACTOR = "dust"


def judge(case: Case, facts: Facts) -> Verdict:
    dusty = [feed.name for feed in case.feeds if feed.dust]
    if not dusty:
        return absent(FACTOR, EQUIPMENT, "No feed carries dust.")
    drop = case.equipment.dust_removal_pressure_drop
    loss = bar(drop.absolute) if drop.absolute else percent(drop.fraction)
    text = (
        f"Dust comes with {listed(dusty)}. An expander stands 2 to 3 microns at most, so a filter "
        f"goes ahead of it and costs {loss} in pressure."
    )
    return verdict(FACTOR, EQUIPMENT, [notes(text)], specific=True)
