"""Corrosion of hot metal by a gas that would deposit carbon."""

from impact_factors.case import CELSIUS, Case
from impact_factors.quantities import celsius
from impact_factors.rules import levels
from impact_factors.rules.points import EQUIPMENT, absent, notes, percent, verdict, warns
from impact_factors.rules.verdict import Facts, Verdict

FACTOR = "metal_dusting"
LOWEST_DUSTING_TEMPERATURE = CELSIUS + 400
HIGHEST_DUSTING_TEMPERATURE = CELSIUS + 850
REFORMED = 0.1  # the least hydrogen. Plants whose gas has CO but little of that do not suffer.


def at_risk(case: Case, facts: Facts) -> bool:
    """Whether the gas can be hot enough to attack metal, with a carbon activity above one."""
    hot = levels.highest_temperature(case, facts) > LOWEST_DUSTING_TEMPERATURE
    return hot and facts.carbon_activity > 1


def is_avoided(case: Case, facts: Facts) -> bool:
    stated = case.equipment.avoid_metal_dusting
    wanted = facts.hydrogen_fraction > REFORMED if stated is None else stated
    return wanted and at_risk(case, facts)


def judge(case: Case, facts: Facts) -> Verdict:
    if not at_risk(case, facts):
        return absent(FACTOR, EQUIPMENT, "The gas is too cool, or too poor in CO, to attack metal.")
    lowest, highest = celsius(LOWEST_DUSTING_TEMPERATURE), celsius(HIGHEST_DUSTING_TEMPERATURE)
    points = [
        notes(
            f"With {percent(facts.carbon_monoxide_fraction)} CO the gas has a carbon activity "
            f"above 1 within {lowest} to {highest}."
        )
    ]
    if is_avoided(case, facts):
        points.append(notes(f"Expanders and gas-gas exchangers are held to {lowest}."))
    elif case.equipment.avoid_metal_dusting is None:
        points.append(notes("With so little hydrogen, such plants seldom suffer from it."))
    else:
        points.append(
            warns(
                f"Metal dusting threatens expanders and gas-gas exchangers above {lowest}. "
                "Set equipment.avoid_metal_dusting = true to keep them below it."
            )
        )
    return verdict(FACTOR, EQUIPMENT, points, specific=True)
