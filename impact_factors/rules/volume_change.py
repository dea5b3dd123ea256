"""Whether the reaction leaves more gas to expand than was compressed, or less."""

from impact_factors.case import Case
from impact_factors.rules.points import GENERAL_FACTORS, notes, percent, verdict
from impact_factors.rules.verdict import Facts, Verdict

NOTICEABLE = 0.005


def judge(case: Case, facts: Facts) -> Verdict:
    change = facts.mole_change
    on_equilibrium = case.reactor is not None and case.reactor.model == "equilibrium"
    if abs(change) < NOTICEABLE:
        text = "The number of moles hardly changes." if case.reactor else "Nothing reacts."
    elif change > 0:
        text = f"The feed gains {percent(change)} in moles, which favours the expander."
        text += " A higher pressure lowers the conversion." if on_equilibrium else ""
    else:
        text = f"The feed loses {percent(-change)} of its moles, which leaves less to expand."
        text += " A higher pressure raises the conversion." if on_equilibrium else ""
    return verdict("volume_change", GENERAL_FACTORS, [notes(text)])
