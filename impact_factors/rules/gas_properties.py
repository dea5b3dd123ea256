"""The process gas as a working fluid."""

from impact_factors.case import Case
from impact_factors.rules import levels
from impact_factors.rules.points import GENERAL_FACTORS, notes, percent, verdict, warns
from impact_factors.rules.verdict import Facts, Verdict

LIGHT_GAS = 0.012  # kg/mol; lighter gases need a large head for a given pressure ratio


def judge(case: Case, facts: Facts) -> Verdict:
    if not levels.has_gas(facts):
        return verdict("gas_properties", GENERAL_FACTORS, [notes("There is no gas.")])
    k = facts.heat_capacity_ratio
    points = [
        notes(
            f"The gas has cp/cv {k:.2f} and {1e3 * facts.molar_mass:.1f} kg/kmol. Halving its "
            f"pressure lowers its absolute temperature by up to {percent(1 - 0.5 ** (1 - 1 / k))}."
        )
    ]
    if facts.molar_mass < LIGHT_GAS:
        points.append(warns("So light a gas needs many wheels in each compressor and expander."))
    return verdict("gas_properties", GENERAL_FACTORS, points)
