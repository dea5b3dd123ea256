"""The pressures and temperatures within which a process can work."""

from impact_factors.case import ATMOSPHERE, Case
from impact_factors.rules.verdict import Facts

USEFUL_RATIO = 1.05  # below this pressure ratio, casing losses cancel an expander's work


def highest_pressure(case: Case, facts: Facts) -> float:
    """The reactor's pressure at this end of its range, or the gas's if there is no reactor."""
    return case.reactor.pressure.high if case.reactor else facts.pressure


def lowest_pressure(case: Case, facts: Facts) -> float:
    """The reactor's pressure at this end of its range, or the gas's if there is no reactor."""
    return case.reactor.pressure.low if case.reactor else facts.pressure


def highest_exit_pressure(case: Case, facts: Facts) -> float:
    """The highest pressure after the separations, which may work above the reactor's."""
    ends = [end for step in case.separations for end in (step.pressure.min, step.pressure.max)]
    return max([highest_pressure(case, facts), *(end for end in ends if end is not None)])


def lowest_exhaust_pressure(case: Case) -> float:
    """The lowest expander exhaust pressure: atmospheric, unless the case states a vacuum."""
    stated = [step.pressure.min for step in case.separations if step.pressure.min]
    return min(ATMOSPHERE, case.exit_gas.pressure.low, *stated)


def highest_temperature(case: Case, facts: Facts) -> float:
    """The gas's highest temperature; infinite with no outlet limit, as a regenerator raises it."""
    if case.reactor is None:
        return facts.temperature
    hottest, bed = case.reactor.outlet_temperature.high, case.reactor.bed
    return min(hottest, bed.maximum_temperature or hottest) if bed else hottest


def has_gas(facts: Facts) -> bool:
    return facts.liquid_fraction < 0.99


def has_pressure(case: Case, facts: Facts) -> bool:
    return highest_exit_pressure(case, facts) > USEFUL_RATIO * lowest_exhaust_pressure(case)


def can_expand(case: Case, facts: Facts) -> bool:
    return has_gas(facts) and has_pressure(case, facts)
