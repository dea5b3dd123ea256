"""Initial guesses for a packed bed: lit off, with no runaway and no choking.

Early passes round a recycle feed the bed unrealistic gas, so its model is relaxed here. The NLP
then solves the exact model.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from impact_factors.case import Bed, PressureDrop, Range
from synthesis.physics.kinetics.integration import BedTrajectory, Stalled, integrate
from synthesis.physics.kinetics.mesh import progress
from synthesis.physics.kinetics.plug_flow import PlugFlow
from synthesis.physics.kinetics.rates import Gas, Rates

START_TOLERANCE = 1e-4

_USUAL_BEDS = 3  # a limit on the total catalyst is divided among this many
_NEARLY_DONE = 0.98
_SHORT_OF_STALLING = 0.7
_WIDEST_SPAN = 150.0  # K
_MOST_LOSS = 0.05  # of the pressure


def light_off_temperature(
    bed: Bed, inlet: Range, outlet: Range, level: float = 0.6
) -> float | None:
    """An inlet temperature some way above the lowest allowed. `level` is from 0 to 1."""
    coldest = inlet.min or bed.coolant_temperature.min or (outlet.min and outlet.min - 50)
    if not coldest:
        return None
    hottest = min(outlet.high, bed.maximum_temperature or math.inf, coldest + _WIDEST_SPAN)
    return inlet.clip(coldest + level / 2 * max(hottest - coldest, 0.0))


def usual_mass(bed: Bed) -> float:
    """A generous first catalyst mass, since with too little a loop has no product to separate."""
    masses, total = bed.catalyst_mass, bed.total_catalyst_mass or math.inf
    return masses.clip(min(masses.low**0.25 * masses.high**0.75, total / _USUAL_BEDS))


def initial_profile(flow: PlugFlow, inlet_temperature: float) -> BedTrajectory:
    """The profile for initialisation. If integration stalls, retry with a less active catalyst."""
    flow = relax_bed(flow, inlet_temperature)
    for _ in range(3):
        try:
            return integrate(flow, inlet_temperature, START_TOLERANCE, patient=False)
        except Stalled as end:
            flow = replace(flow, activity=_SHORT_OF_STALLING * end.share * flow.activity)
    return integrate(flow, inlet_temperature, START_TOLERANCE)


def working_mass(flow: PlugFlow, inlet_temperature: float) -> float:
    """The catalyst mass that gives nearly all the conversion.

    The rest is left out, because the solver has trouble moving a mesh through idle catalyst.
    """
    loose = replace(
        flow, bed=replace(flow.bed, particle_diameter=None), pressure_drop=PressureDrop()
    )
    profile = initial_profile(loose, inlet_temperature)
    whole = profile.places[-1].extents
    done = [progress(0.0, place.extents, whole) for place in profile.places]
    share = next(
        x for x, d in zip(profile.shares, done, strict=True) if d >= _NEARLY_DONE * done[-1]
    )
    return flow.bed.catalyst_mass.clip(share * flow.mass)


@dataclass(frozen=True)
class _Capped:
    rates: Rates
    hottest: float

    def at(self, gas: Gas) -> Sequence[float]:
        return self.rates.at(gas._replace(T=min(gas.T, self.hottest)))


def relax_bed(flow: PlugFlow, inlet_temperature: float) -> PlugFlow:
    """The bed with its pressure drop capped and, if it is cooled, the temperature in its rates."""
    bed = flow.bed
    if bed.particle_diameter:
        gas, total, _ = flow.gas([0.0 for _ in flow.stoichiometry], 0.0, inlet_temperature)
        if flow.friction(gas, total) > 2 * _MOST_LOSS:
            loose = replace(bed, particle_diameter=None)
            flow = replace(flow, bed=loose, pressure_drop=PressureDrop(_MOST_LOSS))
    if flow.coolant is not None:
        hottest = bed.maximum_temperature or max(flow.coolant, inlet_temperature) + _WIDEST_SPAN
        flow = replace(flow, rates=_Capped(flow.rates, hottest))
    return flow
