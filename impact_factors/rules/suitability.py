"""Whether the process has what a power cycle needs: heat, gas and pressure."""

from impact_factors.case import Case
from impact_factors.quantities import celsius
from impact_factors.rules import levels
from impact_factors.rules.points import THESIS, Observation, bar, notes, power, verdict
from impact_factors.rules.verdict import Facts, Verdict


def judge(case: Case, facts: Facts) -> Verdict:
    faults = _faults(case, facts)
    points = faults or [_strengths(case, facts)]
    return verdict("suitability", f"{THESIS}, section 3.6", points, unsuitable=bool(faults))


def _faults(case: Case, facts: Facts) -> list[Observation]:
    faults = []
    if case.reactor and facts.heat_release <= 0:
        # Nothing is closed: an expander may still recover pressure that would be throttled.
        heat = f"is endothermic (it takes up {power(-facts.heat_release)})"
        faults.append(
            notes(
                f"The reaction {heat if facts.heat_release < 0 else 'releases no heat'}, so there "
                "is no reaction heat to turn into work. An expander can only recover pressure."
            )
        )
    if not levels.has_gas(facts):
        faults.append(
            notes(
                f"The stream is liquid at {celsius(facts.temperature)} and "
                f"{bar(facts.pressure)}: there is no gas to expand."
            )
        )
    if not levels.has_pressure(case, facts):
        highest = levels.highest_exit_pressure(case, facts)
        faults.append(notes(f"At {bar(highest)} there is no pressure to use."))
    return faults


def _strengths(case: Case, facts: Facts) -> Observation:
    pressure = bar(levels.highest_pressure(case, facts))
    if case.reactor is None:
        return notes(
            f"There is no reactor; gas arrives at {celsius(facts.temperature)}, {pressure}."
        )
    return notes(f"The reaction releases {power(facts.heat_release)} in a gas at up to {pressure}.")
