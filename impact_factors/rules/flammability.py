"""Oxygen and fuel in one stream, and the diluent that keeps them apart."""

from impact_factors.case import Case
from impact_factors.rules.points import CASE_TABLE, absent, listed, notes, percent, verdict, warns
from impact_factors.rules.verdict import Facts, Verdict

FACTOR = "flammability"
TRACE = 0.005  # mole fraction, below the lower flammable limit of common fuels


def judge(case: Case, facts: Facts) -> Verdict:
    if min(facts.oxygen_fraction, facts.fuel_fraction) < TRACE:
        return absent(FACTOR, CASE_TABLE, "Oxygen and fuel do not meet.")
    points = [
        notes(
            f"The fresh feeds hold {percent(facts.oxygen_fraction)} oxygen and "
            f"{percent(facts.fuel_fraction)} fuel."
        )
    ]
    held = dict.fromkeys(name for limit in case.limits for name in limit.mole_fraction)
    adjustable = [feed.name for feed in case.feeds if not feed.flow.is_fixed]
    if held:
        means = f", by adjusting the flow of {listed(adjustable)}" if adjustable else ""
        points.append(notes(f"The case limits {listed(held)}{means}."))
    else:
        points.append(
            warns(
                "Oxygen and fuel meet, and flammability is not checked. To hold a safe mixture, "
                'add a [[limit]] on a mole fraction at "reactor.inlet", and give a diluent feed '
                "a range of flow."
            )
        )
    return verdict(FACTOR, CASE_TABLE, points, specific=True)
