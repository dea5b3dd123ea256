"""The network of an as-built plant, and its initialisation from the design's stream table."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from impact_factors.case import Range
from superstructures.kinds import Family, family_of
from superstructures.laws import (
    EXCHANGERS,
    UTILITIES,
    Law,
    law_of,
)
from superstructures.superstructure import Superstructure, Unit
from synthesis.checking.evaluation.stream_table import FlashedStream
from synthesis.model.initialisation.sequential import SequentialPass
from synthesis.model.network import Network, plant_of
from synthesis.model.numeric import NumericContext
from synthesis.physics.properties.algebra import Number
from synthesis.physics.properties.phases import Phases
from synthesis.solving.rating import equipment, machines
from synthesis.solving.rating.as_built import AsBuiltPlant
from synthesis.solving.rating.equipment import RatedUnit
from synthesis.units import model_of
from synthesis.units.context import ENTHALPY_SCALE, Members
from synthesis.units.stream import LN_TRACE, Stream

Sizes = Mapping[str, Mapping[str, float]]  # by unit and name of the size
_NEW_COMPONENT_FRACTION = 0.01  # the initial mole fraction of a component that the design lacks


_WRAPPERS: dict[Law, type[RatedUnit]] = {
    Law.HEAD_CURVE: machines.RatedCompressor,
    Law.NOZZLES: machines.RatedTurbine,
    Law.AREA: equipment.RatedPassage,
    Law.UTILITY_AREA: equipment.RatedPassage,
    Law.TUBES: equipment.RatedTubes,
    Law.FIRING: equipment.RatedFurnace,
    Law.FRICTION: equipment.RatedPassage,
    Law.SUPPLY: equipment.RatedFeed,
    Law.AMPLE: RatedUnit,
}


@dataclass(frozen=True)
class RatedNetwork(Network):
    built: AsBuiltPlant
    sizes: Sizes | None  # None at the design point, which measures them

    @cached_property
    def models(self) -> dict[str, RatedUnit]:  # type: ignore[override]
        return {name: self._wrap(self.units[name]) for name in self.built.units}

    def _wrap(self, unit: Unit) -> RatedUnit:
        is_bed = not unit.custom and unit.settings.get("bed")
        wrapper = equipment.RatedBed if is_bed else _WRAPPERS[law_of(unit.kind).law]
        sizes = None if self.sizes is None else self.sizes.get(unit.name, {})
        return wrapper(unit, model_of(unit), self.built, sizes)


def sizes_of(built: AsBuiltPlant, operated: Superstructure) -> Sizes:
    """Measure the hardware. `operated` is the plant in operation at the design point."""
    network = RatedNetwork(operated, plant_of(operated), built, None)
    DesignPass(network, built.layout).visit_all()
    return {
        name: model.numbers | machines.stated_sizes(model.unit.hardware)
        for name, model in network.models.items()
    }


class DesignContext(NumericContext):
    """Replaces a unit's first initial guess by the design's value."""

    first_unknown: float | None = None
    first_temperature: float | None = None
    _armed = False

    def arm(self) -> None:
        self._armed = True

    def unknowns(
        self,
        name: str,
        members: Members,
        guess: Callable[[], Sequence[float]],
        low: float | None = None,
        high: float | None = None,
    ) -> list[Number]:
        if self._armed and (known := self.first_unknown) is not None:
            self.first_unknown = None
            return super().unknowns(name, members, lambda: [known], low, high)
        return super().unknowns(name, members, guess, low, high)

    def state(self, unflashed: Stream, phases: Phases, **given: Any) -> Stream:
        if self._armed and given.get("guess") and self.first_temperature:
            given, self.first_temperature = {"temperature": self.first_temperature}, None
        return super().state(unflashed, phases, **given)


class DesignPass(SequentialPass):
    """One pass in which every unit gets the inlets that it has in the design."""

    network: RatedNetwork

    def visit_all(self) -> "DesignPass":
        network, built = self.network, self.network.built
        for name in self.built:
            for index, stream in zip(network.outlets[name], built.ends(name)[1], strict=True):
                self.streams[index] = self._stream(index, stream)
            if not network.inlets[name]:
                self.demands[name] = {"": built.ends(name)[1][0].flow}
        # A jacket reads what its reactor has reported.
        for name in sorted(self.built, key=lambda name: network.units[name].kind == "jacket"):
            context = self._context(name)
            inlets = map(self.stream, network.inlets[name], network.wet_inlets[name])
            network.models[name].calculate(context, *filter(None, inlets))
            self.values[name] = context.values
        return self

    def _stream(self, index: int, stated: FlashedStream) -> Stream:
        network = self.network
        contents, known = network.components[index], network.built.table.plant.fluid.labels
        fluid = self.plant.fluid.subset(contents.labels)
        absent = {c for c in fluid.labels if c not in known or c not in self._fed_or_made}
        flows = [
            _NEW_COMPONENT_FRACTION * stated.flow if c in absent else stated.flow_of(c)
            for c in fluid.labels
        ]
        ln_z = [max(math.log(flow / sum(flows) + 1e-300), LN_TRACE) for flow in flows]
        stream = Stream(
            fluid, math.log(stated.flow), ln_z, math.log(stated.P), math.log(stated.T),
            wetness=stated.exact.wetness, steam=contents.steam,
        )  # fmt: skip
        phases: Phases = "any" if contents.wet else "vapour"
        context = NumericContext(self, "", True)
        if absent:
            return context.state(stream, phases, temperature=stated.T)
        found = context.state(stream, phases, enthalpy=stated.h)
        return replace(found, h=stated.h, ln_T=math.log(stated.T))

    @cached_property
    def _fed_or_made(self) -> set[str]:
        return {c for s in self.network.built.design.streams.values() for c in s.flows_kmol_s}

    def _context(self, name: str) -> DesignContext:
        context, built = DesignContext(self, name, True), self.network.built
        unit, (inlets, outlets) = self.network.units[name], built.ends(name)
        bed = None if unit.custom else unit.settings.get("bed")
        if unit.kind in EXCHANGERS:
            context.first_unknown = (inlets[0].h - outlets[0].h) / ENTHALPY_SCALE
        elif family_of(unit.kind) is Family.REFORMER:
            taken = outlets[0].flow * outlets[0].h / inlets[0].flow - inlets[0].h
            context.first_unknown = taken / ENTHALPY_SCALE
        elif unit.kind == "splitter":
            context.first_unknown = math.log(outlets[1].flow / inlets[0].flow)
        elif unit.kind in UTILITIES or (
            family_of(unit.kind) is Family.SEPARATOR and law_of(unit.kind).has_friction
        ):
            context.first_temperature = outlets[0].T
        elif bed and unit.settings["cooled"] and not bed.coolant_temperature.is_fixed:
            size = built.design.units[built.tags[name]].bed
            context.first_unknown = size.coolant_K / 100 if size and size.coolant_K else None
        return context

    def planned_ln_P(self, unit: str, index: int) -> float:
        return math.log(self.network.built.ends(unit)[1][index].P)

    def wanted_temperature(self, unit: str, index: int) -> Range:
        return Range.at(self.network.built.ends(unit)[1][index].T)

    def expansion_ahead(self, unit: str) -> float:
        return 0.0

    def inlet_window(self, unit: str) -> Range:
        return Range.at(self.network.built.ends(unit)[0][0].T)
