"""Mixers and splitters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated

from impact_factors.case import Range
from impact_factors.casefile.schema.values import Quantity
from synthesis.physics.properties.algebra import Number, exp, log, smooth_min
from synthesis.physics.properties.phases import Phases
from synthesis.units.base import UnitModel, allow_condensate, stay_dry
from synthesis.units.context import EquationContext, Limit, Plant
from synthesis.units.stream import ComponentSet, Stream

_MASS_FLOW = Quantity("mass_flow", 0, 1e6, above=True)

_HEAT_PER_SPRAY = 90e3  # J/mol: twice what water takes up


@dataclass(frozen=True)
class Mixer(UnitModel):
    """Adiabatic, and at one pressure: a stream that arrives higher needs a valve."""

    dry: bool = False  # delivers a gas
    condenses: bool = False  # two gases may make liquid, as steam does in cold gas

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        mixed = ComponentSet(
            inlets[0].labels | inlets[1].labels, steam=all(c.steam for c in inlets)
        )
        wet = (inlets[0].wet or inlets[1].wet or self.condenses) and not self.dry
        return [allow_condensate(plant, mixed) if wet else mixed]

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """Mix two streams.

        equal_pressures:  P_main = P_side
        mole_balance:     F = F_main + F_side
        energy_balance:   F h = F_main h_main + F_side h_side
        """
        main, side = inlets
        context.equal("equal_pressures", main.ln_P, side.ln_P)
        if side.steam and not self.dry:
            context.request_flow(side, lambda: _initial_spray(context, main, side))
        steam = main.steam and side.steam
        mixed = replace(combine(context, main, side), steam=steam, origin=main.origin)
        share = exp(side.ln_flow - mixed.ln_flow)
        phases: Phases = "any" if main.wet or side.wet or self.condenses else "vapour"
        enthalpy = main.h + share * (side.h - main.h)
        outlet = context.state(
            mixed, "dry" if self.dry else phases, enthalpy=enthalpy, equation="energy_balance"
        )
        if self.dry:
            stay_dry(context, outlet)
        return [outlet]


def _initial_spray(context: EquationContext, main: Stream, side: Stream) -> float:
    """[mol/s] of water, too little to reach the dew point, where temperature has no gradient."""
    coldest = context.wanted_temperature().min
    if coldest is None or main.wetness > 0.5 or side.wetness < 0.5:
        return 0.0
    superheat = main.h - context.probe(main, "vapour", min(coldest, main.T)).h
    return main.flow * max(superheat / _HEAT_PER_SPRAY, 1e-3)


def combine(context: EquationContext, main: Stream, side: Stream) -> Stream:
    """The mole balance of two streams: their sum at the first one's pressure, not yet flashed."""
    fluid = context.plant.fluid.subset(main.fluid.labels + side.fluid.labels)
    ln_flow = context.unknown("ln_flow", lambda: math.log(main.flow + side.flow))
    ln_z = []
    for label in fluid.labels:
        parts = [
            part.ln_flow + part.ln_fraction(label) - ln_flow
            for part in (main, side)
            if label in part.fluid.labels
        ]
        ln_z.append(parts[0] if len(parts) == 1 else log(exp(parts[0]) + exp(parts[1]) + 1e-200))
    context.equal("mole_balance", exp(main.ln_flow - ln_flow) + exp(side.ln_flow - ln_flow), 1.0)
    return Stream(fluid, ln_flow, ln_z, main.ln_P, main.ln_T)


@dataclass(frozen=True)
class Splitter(UnitModel):
    fraction: Range  # that leaves by the side
    start: Annotated[float | None, "fraction"] = None  # its initial guess
    fills: Annotated[float | None, _MASS_FLOW] = None  # the side takes all it can, up to this
    key: str = field(default="", compare=False)  # of the case file, for messages

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        return [inlets[0], inlets[0]]

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """F_side = f F and F_main = (1 - f) F, both in the inlet's state.

        Within a range, `ln_split_fraction` is a degree of freedom, unless the side is filled first.
        """
        (inlet,) = inlets
        low, high = math.log(self.fraction.low), math.log(self.fraction.high)
        ln_share: Number = low
        if self.fills:
            ln_filling = math.log(self.fills) - inlet.ln_flow - log(inlet.fluid.molar_mass(inlet.z))
            ln_share = smooth_min(ln_filling, high, 1e-3)
        elif low < high:
            usual = math.log(self.fraction.clip(self.start)) if self.start else (low + high) / 2
            ln_share = context.unknown("ln_split_fraction", lambda: usual, low - 0.5, high / 2)
            for excess, word, end in (
                (low - ln_share, "least", low),
                (ln_share - high, "most", high),
            ):
                description = f"takes off at {word} {100 * math.exp(end):.3g} %"
                context.limit(excess, Limit(description, self.key, "% of itself"))
        return [
            replace(inlet, ln_flow=inlet.ln_flow + log(1 - exp(ln_share)), origin=""),
            replace(inlet, ln_flow=inlet.ln_flow + ln_share, origin=""),
        ]
