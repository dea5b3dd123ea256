"""The units that some allowed layout builds, and what each stream between them may hold."""

from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import product

import numpy as np

from impact_factors.casefile.scenarios import Flexibility, flexibility_of
from impact_factors.chemistry.species import WATER
from impact_factors.errors import InputError, Mistake
from superstructures.condition import Condition
from superstructures.ports import Port
from superstructures.species import all_species
from superstructures.superstructure import Superstructure, Unit
from superstructures.truth import truth_table
from superstructures.wiring import Wiring, passages
from synthesis.model.extremes import extremes_of
from synthesis.physics.properties.package import fluid_of
from synthesis.physics.properties.steam import SteamTables
from synthesis.physics.properties.steam_worth import SteamWorth
from synthesis.results.objectives import OBJECTIVES
from synthesis.units import model_of
from synthesis.units.base import UnitModel
from synthesis.units.context import Plant
from synthesis.units.costing.basis import costing_of
from synthesis.units.held import HeldUnit
from synthesis.units.stream import ComponentSet
from synthesis.units.trains import Trains


def plant_of(superstructure: Superstructure, waivers: frozenset[str] = frozenset()) -> Plant:
    case = superstructure.case
    fluid = fluid_of(case, all_species(case), extremes_of(superstructure))
    water = next(component for component in fluid.components if component.cas == WATER)
    flow = sum((f.settings["flow"].low + f.settings["flow"].high) / 2 for f in superstructure.feeds)
    tables, costing = SteamTables.for_component(water), costing_of(superstructure, flow)
    efficiency, needed = case.site.steam_turbine_efficiency, balances_needed_by(superstructure)
    worth = SteamWorth.of(tables, efficiency, case.site.condenser_pressure) if efficiency else None
    trains = Trains.of(superstructure, flow)
    return Plant(fluid, tables, flow, case.products, waivers, costing, needed, worth, trains)


def balances_needed_by(superstructure: Superstructure) -> frozenset[str]:
    """The balances, of "carbon" and "water", for which feeds and outlets must report flows."""
    needed = OBJECTIVES[superstructure.case.objective.goal].balances
    limits_water = any(limit.quantity == "net_water" for limit in superstructure.powers)
    return needed | {"water"} if limits_water else needed


@dataclass(frozen=True)
class Network:
    """A superstructure as the model needs it: unit models, numbered streams, components."""

    superstructure: Superstructure
    plant: Plant

    def __deepcopy__(self, memo: object) -> "Network":
        """A clone of a Pyomo model shares what the model was built from."""
        return self

    @cached_property
    def wiring(self) -> Wiring:
        return Wiring(self.superstructure)

    @cached_property
    def units(self) -> dict[str, Unit]:
        return self.superstructure.units

    @cached_property
    def when(self) -> dict[str, Condition]:
        allowed = self.superstructure.allowed
        return {name: unit.when.given(allowed) for name, unit in self.units.items()}

    @cached_property
    def models(self) -> dict[str, UnitModel]:
        return {name: self._model(u) for name, u in self.units.items() if not self.when[name].never}

    def _model(self, unit: Unit) -> UnitModel:
        if unit.custom or not (unit.inlets and unit.hardware.is_held):
            return model_of(unit)
        return HeldUnit(unit, model_of(unit), self.superstructure.case, self.rules)

    @cached_property
    def rules(self) -> Flexibility:
        return flexibility_of(self.superstructure.case)[0]

    @cached_property
    def inlets(self) -> dict[str, list[int]]:
        return {name: self._streams(unit.inlets) for name, unit in self.units.items()}

    @cached_property
    def outlets(self) -> dict[str, list[int]]:
        return {name: self._streams(unit.outlets) for name, unit in self.units.items()}

    def _streams(self, ports: tuple[Port, ...]) -> list[int]:
        """A port that nothing is connected to, as on a unit that no layout builds, gets -1."""
        return [self.wiring.stream_at.get(port, -1) for port in ports]

    @cached_property
    def destinations(self) -> dict[int, list[Port]]:
        found: dict[int, list[Port]] = {}
        for port, stream in self.wiring.stream_at.items():
            if port.is_inlet:
                found.setdefault(stream, []).append(port)
        return found

    @cached_property
    def bypasses(self) -> dict[str, list[tuple[int, int]]]:
        """For each unit, the inlet and outlet streams that are joined where it is absent."""
        at = self.wiring.stream_at
        return {
            name: [
                (at[inlet], at[outlet])
                for inlet, outlet in passages(unit)
                if inlet in at and outlet in at and self._outlives(at[outlet], unit)
            ]
            for name, unit in self.units.items()
            if not self.when[name].always
        }

    def _outlives(self, stream: int, unit: Unit) -> bool:
        """False if the stream leads only to a unit that ends it and is built with this one."""
        seen = set()
        while stream not in seen and len(self.destinations.get(stream, ())) == 1:
            seen.add(stream)
            (port,) = self.destinations[stream]
            onward = port._replace(is_inlet=False)
            if onward not in self.wiring.stream_at:
                return self.units[port.unit].when != unit.when
            stream = self.wiring.stream_at[onward]
        return True

    @cached_property
    def components(self) -> dict[int, ComponentSet]:
        """The components that can reach each stream in some layout, by fixed-point iteration."""
        held: dict[int, ComponentSet] = {}
        while True:
            before = dict(held)
            for name, _ in self.wiring.order:
                arriving = [(b, held.get(a)) for a, b in self.bypasses.get(name, ())]
                inlets = [held.get(stream, ComponentSet()) for stream in self.inlets[name]]
                if name in self.models and (not inlets or any(c.labels for c in inlets)):
                    made = self.models[name].outlet_components(self.plant, *inlets)
                    arriving += zip(self.outlets[name], made, strict=True)
                for stream, components in arriving:
                    if components and components.labels:
                        held[stream] = held.get(stream, ComponentSet()) | components
            if held == before:
                return held

    @cached_property
    def wet_inlets(self) -> dict[str, list[bool]]:
        """Which inlets may hold liquid in a layout that builds their unit.

        A state that can hold liquid costs about five times one that cannot, so this is exact.
        """
        return _wet_inlets(self)

    @cached_property
    def live(self) -> list[str]:
        """The units that are built somewhere and fed, in flow order."""
        names = dict.fromkeys(name for name, _ in self.wiring.order if name in self.models)
        fed = [n for n in names if all(stream in self.components for stream in self.inlets[n])]
        for name in fed:
            if not all(stream in self.components for stream in self.outlets[name]):
                cause = f"Nothing leaves {name} by one of its outlets."
                remedy = "Give recoveries that remove some of what reaches it, but not all."
                mistake = Mistake("separation", cause, remedy)
                raise InputError(mistake, source=self.superstructure.case.source)
        return fed


def _wet_inlets(network: Network) -> dict[str, list[bool]]:
    """Conditions are truth tables with one axis for each choice that they depend on."""
    options = {c: v for c, v in network.superstructure.allowed.items() if len(v) > 1}
    built = {name: truth_table(when, options) for name, when in network.when.items()}
    never = truth_table(Condition(()), options)
    wet = dict.fromkeys(network.components, never)
    changed = True
    while changed:
        changed = False
        for name, _ in network.wiring.order:
            arriving = [
                (b, wet[a] & ~built[name]) for a, b in network.bypasses.get(name, ()) if a in wet
            ]
            inlets = network.inlets[name]
            for flags in product((False, True), repeat=len(inlets)) if name in network.live else ():
                where = reduce(
                    np.logical_and,
                    (wet[s] for s, flag in zip(inlets, flags, strict=True) if flag),
                    built[name],
                )
                held = [
                    network.components[s]._replace(wet=flag)
                    for s, flag in zip(inlets, flags, strict=True)
                ]
                made = network.models[name].outlet_components(network.plant, *held)
                arriving += [
                    (s, where) for s, c in zip(network.outlets[name], made, strict=True) if c.wet
                ]
            for stream, where in arriving:
                if (where & ~wet[stream]).any():
                    wet[stream], changed = wet[stream] | where, True
    return {
        name: [bool((wet[stream] & built[name]).any()) for stream in network.inlets[name]]
        for name in network.live
    }
