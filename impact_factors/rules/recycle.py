"""Single pass or recycle: an open power cycle, or a semi-closed one."""

from impact_factors.case import Case
from impact_factors.rules.points import GENERAL_FACTORS, Observation, closes, opens, verdict
from impact_factors.rules.verdict import Facts, Verdict

NEED_A_RECYCLE = ("regenerator=recycle", "purge_position=after_regenerator")
EXTRA_AIR = "extra_gas=air"


def judge(case: Case, facts: Facts) -> Verdict:
    if case.recycle:
        points = [
            opens(
                "A recycle makes a semi-closed cycle: what is expanded must be recompressed, and "
                "the effluent can heat it again.",
                *NEED_A_RECYCLE,
            ),
            closes("Extra air would build up in the loop.", EXTRA_AIR),
        ]
    else:
        points = [
            closes("A single pass makes an open cycle, with no recycle or purge.", *NEED_A_RECYCLE),
            _extra_air(case, facts),
        ]
    return verdict("single_pass_or_recycle", GENERAL_FACTORS, points)


def _extra_air(case: Case, facts: Facts) -> Observation:
    """Linnhoff's scheme: excess air bypasses the reactor and goes on to the expander."""
    if case.reactor is None or not any(feed.is_air for feed in facts.feeds):
        return closes("No air is fed to a reactor, so none can be led round one.", EXTRA_AIR)
    if case.exit_gas.use != "vent":
        return closes("Extra air would dilute the exit gas, which is not vented.", EXTRA_AIR)
    return opens("Extra air can be led round the reactor, to carry its heat.", EXTRA_AIR)
