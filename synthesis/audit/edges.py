"""Warnings where a design comes to an edge of the property model. Each names one stream."""

import math
from collections.abc import Iterator
from itertools import product

from impact_factors.quantities import celsius
from impact_factors.refusals import listed
from synthesis.audit.table import LIQUID_TOLERANCE, Checked, Fault, StreamTable
from synthesis.properties.fluid import Cubic
from synthesis.properties.parameters import NONE
from synthesis.properties.phases import Flash
from synthesis.properties.solids import HYDRATE, ICE, acid_dew_point, solids_in

_SUBCOOLING = 0.2  # K: a design that is held at a freezing point is clear of it
_ACID_MARGIN = 15.0  # K
_SOFT = 0.25  # the slope of pressure with density, as a share of an ideal gas's
_ALIKE = 0.2  # between the packings of two phases
_REMEDIES = {ICE: "Dry the gas, or keep it warmer.", HYDRATE: "Dry, heat or inhibit the gas."}

States = list[tuple[Checked, Flash]]


def check(table: StreamTable) -> Iterator[Fault]:
    # The smooth phase model leaves a trace of liquid in the drain of a dry drum.
    trace = 1e-6 * max(stream.flow for stream in table.streams.values())
    states = [
        (s, s.exact.flash) for s in table.streams.values() if s.flow > trace and s.exact.flash
    ]
    states.sort(key=lambda pair: round(pair[0].T, 1))
    for find in (_solids, _acid, _near_critical, _unknown_pairs):
        for message in find(states):
            yield Fault(find.__name__.strip("_"), "", message, fatal=False)


def _solids(states: States) -> Iterator[str]:
    named = set()
    for stream, state in states:
        for solid in solids_in(stream.matter.fluid, stream.matter.z, state, stream.P):
            if solid.subcooling > _SUBCOOLING and solid.name not in named:
                named.add(solid.name)
                yield (
                    f"{solid.name[0].upper()}{solid.name[1:]} may form in stream {stream.number}, "
                    f"at {celsius(stream.T)}; the model has no solids. "
                    + _REMEDIES.get(solid.name, "Keep it warmer.")
                )


def _acid(states: States) -> Iterator[str]:
    for stream, state in states:
        dew = acid_dew_point(stream.matter.fluid, stream.matter.z, stream.P)
        if dew and state.liquid_fraction < 0.5 and dew + _ACID_MARGIN > stream.T:
            yield (
                f"Sulfuric acid may condense from stream {stream.number}, at {celsius(stream.T)}: "
                f"its acid dew point is about {celsius(dew)}. Keep it {_ACID_MARGIN:g} K above "
                "that, or allow for corrosion."
            )
            return


def _near_critical(states: States) -> Iterator[str]:
    for stream, state in states:
        if isinstance(stream.matter.fluid, Cubic) and _is_near_critical(stream, state):
            yield (
                f"Stream {stream.number}, at {celsius(stream.T)} and {stream.P / 1e5:.4g} bar, is "
                "near its critical point. A cubic equation may be out by a quarter there, in "
                "density and in a machine's work: check it against a reference equation."
            )
            return


def _is_near_critical(stream: Checked, state: Flash) -> bool:
    fluid, ln_P = stream.matter.fluid, math.log(stream.P)
    liquids = [liquid for liquid in state.liquids if liquid.share > LIQUID_TOLERANCE]
    phases = [(liquid.x, liquid.packing) for liquid in liquids]
    if state.liquid_fraction < 1:
        if any(liquid.packing - state.vapour_packing < _ALIKE for liquid in liquids):
            return True
        phases.append((state.vapour, state.vapour_packing))
    return any(fluid.phase(stream.T, ln_P, x, e, None, False).stability < _SOFT for x, e in phases)


def _unknown_pairs(states: States) -> Iterator[str]:
    """A pair matters where one is much of a liquid, and much of the other could dissolve in it."""
    found: dict[str, None] = {}
    for stream, state in states:
        fluid = stream.matter.fluid
        unknown = [
            (fluid.labels.index(pair.first), fluid.labels.index(pair.second))
            for pair in fluid.interactions.pairs
            if pair.source == NONE and {pair.first, pair.second} <= set(fluid.labels)
        ]
        for (i, j), liquid in product(unknown, state.liquids):
            for main, other in ((i, j), (j, i)) if liquid.share > LIQUID_TOLERANCE else ():
                condenses = fluid.components[other].critical_temperature > stream.T
                share = max(liquid.x[other], condenses * stream.matter.z[other])
                if liquid.x[main] > 0.1 and share > 0.005:
                    found[f"{fluid.labels[i]} with {fluid.labels[j]}"] = None
    if found:
        yield (
            f"There are no binary parameters for {listed(found, 'or')}, so how much dissolves and "
            "condenses is uncertain. State them under thermo.kij."
        )
