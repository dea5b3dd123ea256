"""Whether the reactor may leave the range in which its rate law was measured."""

import math
from collections.abc import Iterator, Sequence

from impact_factors.case import Case, Kinetics
from impact_factors.quantities import celsius
from impact_factors.rules import levels
from impact_factors.rules.points import absent, bar, notes, verdict, warns
from impact_factors.rules.verdict import Facts, Verdict

FACTOR = "rate_law"
SOURCE = "The case file"


def judge(case: Case, facts: Facts) -> Verdict:
    reactor = case.reactor
    if reactor is None or reactor.kinetics is None or reactor.bed is None:
        return absent(FACTOR, SOURCE, "No rate law sets the conversion.")
    kinetics, ceiling = reactor.kinetics, levels.highest_temperature(case, facts)
    ends = (reactor.inlet_temperature.min, reactor.outlet_temperature.min, ceiling)
    temperatures = [T for T in ends if T and math.isfinite(T)]
    pressures = [reactor.pressure.low, reactor.pressure.high]
    points = [notes("Rates set the conversion, so it depends on the catalyst and the circulation.")]
    points += [
        warns(f"The reactor may reach {words}.")
        for words in beyond_range(kinetics, temperatures, pressures)
    ]
    if kinetics.temperature.max and math.isinf(ceiling):
        end = celsius(kinetics.temperature.max)
        points.append(warns(f"The rate law ends at {end}, and no limit keeps the bed below that."))
    return verdict(FACTOR, kinetics.source or SOURCE, points, specific=True)


def beyond_range(
    kinetics: Kinetics, temperatures: Sequence[float], pressures: Sequence[float]
) -> Iterator[str]:
    for values, allowed, show, slack in (
        (temperatures, kinetics.temperature, celsius, 0.5),
        (pressures, kinetics.pressure, bar, 1e-3 * max(pressures)),
    ):
        if min(values) < allowed.low - slack:
            yield f"{show(min(values))}, below the {show(allowed.low)} where the rate law starts"
        if max(values) > allowed.high + slack:
            yield f"{show(max(values))}, above the {show(allowed.high)} where the rate law ends"
