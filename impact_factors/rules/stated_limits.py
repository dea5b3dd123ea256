"""The user's own impact factors, stated as limits on streams under `[[limit]]`."""

from impact_factors.case import Case, Range, StatedLimit
from impact_factors.rules.points import absent, listed, notes, verdict
from impact_factors.rules.verdict import Facts, Verdict

FACTOR = "stated_limits"
SOURCE = "The case file"


def judge(case: Case, facts: Facts) -> Verdict:
    if not case.limits:
        return absent(FACTOR, SOURCE, "The case states no limit of its own.")
    return verdict(FACTOR, SOURCE, [notes(_in_words(one)) for one in case.limits], specific=True)


def _in_words(limit: StatedLimit) -> str:
    quantities = {
        "temperature": limit.temperature,
        "pressure": limit.pressure,
        "flow": limit.flow,
        "mass flow": limit.mass_flow,
        "liquid fraction": limit.liquid_fraction,
        **{f"share of {name}": allowed for name, allowed in limit.mole_fraction.items()},
    }
    held = listed(name for name, allowed in quantities.items() if allowed != Range())
    reason = f" ({limit.name})" if limit.name else ""
    return f"Every layout limits the {held} at {limit.at}{reason}."
