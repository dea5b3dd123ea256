"""How far the gas can be expanded before it turns wet."""

from impact_factors.case import Case
from impact_factors.quantities import celsius
from impact_factors.rules import levels
from impact_factors.rules.points import (
    EQUIPMENT,
    absent,
    bar,
    notes,
    percent,
    verdict,
    warns,
)
from impact_factors.rules.verdict import Facts, Verdict

FACTOR = "condensation_limit"


def judge(case: Case, facts: Facts) -> Verdict:
    if facts.dew_point is None or not levels.has_gas(facts):
        return absent(FACTOR, EQUIPMENT, "Nothing condenses from the gas.")
    points = [notes(f"The dew point is about {celsius(facts.dew_point)} at {bar(facts.pressure)}.")]
    if facts.liquid_fraction > 0:
        text = "The gas is wet before any expansion, and an expander needs it dry."
        points.append(warns(text) if case.practice == "textbook" else notes(text))
    elif facts.lowest_dry_pressure is None:
        points.append(notes("Expanded hot, the gas stays dry."))
    else:
        limit = bar(float(f"{facts.lowest_dry_pressure:.2g}"))
        points.append(notes(f"Expanded hot, the gas turns wet below about {limit}."))
    allowed = case.equipment.maximum_expander_liquid
    held = f"to {percent(allowed)} liquid" if allowed else "dry"
    water = case.equipment.maximum_expander_water
    if water != allowed and (facts.let_down.condenses_water or facts.exit_let_down.condenses_water):
        held += f", or to {percent(water)} where the liquid is water"
    points.append(notes(f"Every exhaust is held {held}."))
    return verdict(FACTOR, EQUIPMENT, points, specific=True)
