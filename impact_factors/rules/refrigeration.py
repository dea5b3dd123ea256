"""The work penalty of a separation that is colder than cooling water."""

from impact_factors.case import Case
from impact_factors.quantities import celsius
from impact_factors.rules.points import CASE_TABLE, absent, closes, opens, verdict
from impact_factors.rules.verdict import Facts, Verdict

FACTOR = "refrigeration"
CHILLER = "refrigeration=chiller"


def judge(case: Case, facts: Facts) -> Verdict:
    cooling = case.equipment.cooling_temperature
    cold = [step.temperature for step in case.separations if step.temperature.low < cooling]
    if not cold:
        return absent(FACTOR, CASE_TABLE, "No separation is colder than cooling water.", CHILLER)
    water = f"Cooling water reaches {celsius(cooling)}"
    optional = [allowed.low for allowed in cold if allowed.high >= cooling]
    if optional:
        text = f"{water}. A chiller can take the gas on to {celsius(min(optional))}, for work."
        point = opens(text, CHILLER)
    else:
        needed = celsius(min(allowed.high for allowed in cold))
        text = (
            f"{water} and the separation needs {needed} or less, so every layout has a chiller "
            "and is charged its work: it is not a choice."
        )
        point = closes(text, CHILLER)
    return verdict(FACTOR, CASE_TABLE, [point], specific=True)
