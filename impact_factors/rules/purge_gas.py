"""Whether the purge, or the exit gas of a single pass, can be expanded or burnt for power."""

from impact_factors.case import Case
from impact_factors.rules import levels
from impact_factors.rules.points import (
    GENERAL_FACTORS,
    Observation,
    bar,
    closes,
    notes,
    opens,
    percent_range,
    verdict,
)
from impact_factors.rules.verdict import Facts, Verdict

EXPANDER = "exit_gas_recovery=expander"
GAS_TURBINE = "exit_gas_recovery=gas_turbine"
# J/mol, or 2.2 MJ/Nm3: somewhat leaner than blast-furnace gas, the leanest fuel of real turbines.
LEANEST_FUEL = 50e3


def can_fire_turbine(case: Case, facts: Facts) -> bool:
    return (
        case.exit_gas.use != "product"
        and levels.has_gas(facts)
        and facts.exit_heating_value >= LEANEST_FUEL
    )


def judge(case: Case, facts: Facts) -> Verdict:
    points = [_expansion(case, facts), _firing(case, facts)]
    if case.recycle:
        share = percent_range(case.recycle.purge_fraction)
        points.insert(0, notes(f"{share} of the loop gas is purged."))
    return verdict("purge_gas", GENERAL_FACTORS, points)


def _expansion(case: Case, facts: Facts) -> Observation:
    if not levels.has_gas(facts):
        return closes("No gas leaves the plant.", EXPANDER)
    supply, needed = levels.highest_exit_pressure(case, facts), case.exit_gas.pressure.low
    text = f"The exit gas has up to {bar(supply)} and is delivered at {bar(needed)}"
    if supply > levels.USEFUL_RATIO * needed:
        return opens(f"{text}, so it can be expanded.", EXPANDER)
    return closes(f"{text}, which leaves nothing to expand.", EXPANDER)


def _firing(case: Case, facts: Facts) -> Observation:
    value = f"{facts.exit_heating_value / 1e3:.0f} kJ/mol"
    if can_fire_turbine(case, facts):
        return opens(f"At about {value} it can fire a gas turbine.", GAS_TURBINE)
    if case.exit_gas.use == "product":
        return closes('It is not burnt, as exit_gas.use is "product".', GAS_TURBINE)
    text = f"At about {value} it cannot fire a gas turbine, which needs {LEANEST_FUEL / 1e3:.0f}."
    return closes(text, GAS_TURBINE)
