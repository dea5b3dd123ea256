"""The conditions that product processing needs, and so where an expander can stand."""

from impact_factors.case import Case
from impact_factors.rules import levels
from impact_factors.rules.points import (
    GENERAL_FACTORS,
    Observation,
    bar,
    closes,
    notes,
    opens,
    verdict,
)
from impact_factors.rules.verdict import Facts, Verdict

ON_HOT_GAS = "expander=reactor_outlet"
AFTER_SEPARATION = "expander=after_separation"
TWO_STAGE = "expander=two_stage"


def judge(case: Case, facts: Facts) -> Verdict:
    if levels.can_expand(case, facts):
        points = [_on_hot_gas(case, facts), *_further_places(case), *_higher_pressure(case)]
    else:
        lacking = "pressure to use" if levels.has_gas(facts) else "gas to expand"
        points = [closes(f"There is no {lacking}.", ON_HOT_GAS, AFTER_SEPARATION, TWO_STAGE)]
    return verdict("product_processing", GENERAL_FACTORS, points)


def _on_hot_gas(case: Case, facts: Facts) -> Observation:
    supply = levels.highest_pressure(case, facts)
    needed = max([case.exit_gas.pressure.low, *(step.pressure.low for step in case.separations)])
    if case.recycle:
        text = f"The effluent can be expanded from {bar(supply)}, as the loop recompresses it."
    elif supply > levels.USEFUL_RATIO * needed:
        text = (
            f"The gas is needed at {bar(needed)}, so a pressure ratio of {supply / needed:.1f} "
            "is free to use."
        )
    else:
        text = (
            f"The gas is needed at {bar(needed)}, so it can only be expanded hot and "
            "recompressed cold."
        )
    return opens(text, ON_HOT_GAS)


def _further_places(case: Case) -> list[Observation]:
    if case.separations:
        text = "It can also be reheated and expanded after the separation, in one stage or two."
        return [opens(text, AFTER_SEPARATION, TWO_STAGE)]
    alone = closes("There is no separation to expand after.", AFTER_SEPARATION)
    if case.equipment.maximum_expander_ratio is None:
        return [alone, closes("With no limit on the ratio, a second stage adds little.", TWO_STAGE)]
    return [alone, opens("A second stage gets round the limit on the ratio.", TWO_STAGE)]


def _higher_pressure(case: Case) -> list[Observation]:
    if case.reactor is None or case.reactor.pressure.is_fixed:
        return []
    lowest = bar(case.reactor.pressure.low)
    return [notes(f"The reactor's pressure may be raised from {lowest} to widen the ratio.")]
