"""What a unit does, as far as its cost depends on it: from the model or a stream table. SI."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from impact_factors.case import Equipment
from impact_factors.chemistry.species import HYDROGEN
from superstructures.hardware import Hardware
from superstructures.kinds import Family, family_of, kind_of
from synthesis.physics.machines.drives import Shaft
from synthesis.physics.materials import NITRIDING_GAS, Exposure
from synthesis.physics.properties.algebra import Number, R, smooth_max
from synthesis.physics.properties.fluid import Fluid
from synthesis.units.costing.capital import Size
from synthesis.units.reports import Report
from synthesis.units.trains import Trains, Work

_START_UP = 0.2  # of its compressors' power: the least motor of a train that turbines drive


class SizingStream(NamedTuple):
    flow: Number
    T: Number
    P: Number
    molar_mass: Number
    steam: bool
    hydrogen: Number = None  # partial pressure; None where the stream can hold none
    nitriding: Number = None

    @classmethod
    def of(
        cls, fluid: Fluid, z: Sequence[Number], flow: Number, T: Number, P: Number, steam: bool
    ) -> "SizingStream":
        partial = {component.cas: y * P for component, y in zip(fluid.components, z, strict=True)}
        return cls(
            flow, T, P, fluid.molar_mass(z), steam, *map(partial.get, (HYDROGEN, NITRIDING_GAS))
        )

    @property
    def gas_volume(self) -> Number:
        return self.flow * R * self.T / self.P


class TrainService(NamedTuple):
    """A machine's place in its train. Powers are positive [W]."""

    own: Number
    alike: Number  # of the train's machines of its kind, itself included
    shaft: Shaft
    least: float  # over which the shares are rounded

    @classmethod
    def of(cls, trains: Trains, name: str, work: Work, least: float) -> "TrainService | None":
        """None for a unit that is no machine."""
        if name not in trains.members:
            return None
        sign, train = -1 if trains.drives(name) else 1, trains.members[name]
        alike = sum(work[n] for n in train if n in work and trains.kinds[n] == trains.kinds[name])
        return cls(sign * work[name], sign * alike, trains.shaft(train, work), least)

    def _share_of(self, total: Number) -> Number:
        return smooth_max(self.own, 0.0, self.least) / smooth_max(total, 0.0, self.least)

    def whole(self, machine: Size) -> Size:
        """The stages or sections on one shaft, as one machine."""
        return machine._replace(size=self.alike / 1e3, share=self._share_of(self.alike))

    def drive(self, equipment: Equipment, service: "Service") -> Size:
        """Compressors share the cost of the train's motor, and turbines that of its generator."""
        shaft, demand = self.shaft, self.shaft.demand(equipment)
        if kind_of(service.kind).raises_pressure:
            power = demand
            if shaft.given is not None:
                power = smooth_max(demand, _START_UP * shaft.taken, 10 * self.least)
            return Size("motor", power / 1e3, 0.0, clean=True, share=self._share_of(shaft.taken))
        share = self._share_of(shaft.given)
        if shaft.taken is not None:  # a surplus that is next to nothing buys no generator
            surplus = smooth_max(-demand, 0.0, self.least)
            share = share * surplus / (surplus + 0.02 * shaft.taken + self.least)
        return Size("generator", -demand / 1e3, 0.0, clean=True, share=share)


@dataclass(frozen=True)
class Service:
    """The streams and duties of one unit."""

    name: str
    kind: str
    inlets: Sequence[SizingStream]
    outlets: Sequence[SizingStream]
    settings: Mapping[str, Any]
    # A design's stream table gives only the work, the heat, and the sizes that a result stores.
    figures: Mapping[Report, Number]
    air_work: Number = 0.0  # of a gas turbine's compressor
    train: TrainService | None = None
    hardware: Hardware = field(default_factory=Hardware)

    @property
    def costed_as(self) -> str:
        return kind_of(self.kind).costed_as or self.kind

    @property
    def labels(self) -> tuple[str, ...]:
        return (self.name, kind_of(self.kind).listed_as or self.kind)

    def exposure(self) -> Exposure | None:
        """Water keeps the metal of a boiler or a cooler well below its gas."""
        if not (self.inlets and self.outlets):
            return None
        inlet, outlet, kind = self.inlets[0], self.outlets[0], kind_of(self.kind)
        if kind.raises_pressure or kind.only_heats:
            return Exposure(outlet.T, inlet.T, outlet.hydrogen, outlet.nitriding)
        if self.kind == "exchanger":
            return exposure_between(*self.inlets)
        hottest = inlet.T
        if self.kind == "boiler":
            hottest = (self.inlets[1].T + self.outlets[1].T) / 2
        elif kind.family is Family.UTILITY:
            hottest = (inlet.T + outlet.T) / 2
        is_vessel = family_of(self.kind) in (Family.REACTOR, Family.SEPARATOR, Family.CUSTOM)
        return Exposure(hottest, outlet.T, inlet.hydrogen, inlet.nitriding, is_lined=is_vessel)


def exposure_between(hot: SizingStream, cold: SizingStream) -> Exposure:
    """Of an exchanger, from its two inlets."""

    def larger(first: Number, second: Number) -> Number:
        if first is None or second is None:
            return second if first is None else first
        return smooth_max(first, second, 1e3)

    hydrogen, nitriding = larger(hot.hydrogen, cold.hydrogen), larger(hot.nitriding, cold.nitriding)
    return Exposure(hot.T, cold.T, hydrogen, nitriding)
