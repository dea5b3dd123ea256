"""The places in a plant that stands, found by walking its streams as it runs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np

from impact_factors.case import ATMOSPHERE, TYPICAL_HEADERS
from impact_factors.chemistry.species import HYDROGEN, WATER
from impact_factors.rules.additions import (
    COLDEST_STACK,
    HOT,
    LEAST_PRESSURE,
    LEAST_RATIO,
    AreaPlace,
    GasPlace,
    HeatPlace,
)
from impact_factors.rules.expander_window import TYPICAL_RATIO
from superstructures.kinds import Family, family_of, kind_of
from superstructures.layouts import optional_expanders
from superstructures.ports import Port
from superstructures.superstructure import Superstructure, Unit
from superstructures.wiring import Wiring
from synthesis.inputs.screening import condensation
from synthesis.inputs.screening.facts import carbon_activity
from synthesis.physics.properties.algebra import R
from synthesis.physics.properties.flash import flash
from synthesis.physics.properties.fluid import Fluid
from synthesis.physics.properties.steam import boiling_point
from synthesis.results.result import Design, StreamResult

_COOLED_IN = (Family.EXCHANGER, Family.UTILITY)
# A gas must reach these at the pressure that it has now. So it must any unit that joins or ends it.
_NEEDS_ITS_PRESSURE = (Family.COMPRESSOR, Family.TURBINE, Family.REACTOR, Family.REFORMER)
_SPARE = 20.0  # K, over the minimum approach, for heat to be worth recovering


def _needs_its_pressure(kind: str) -> bool:
    record = kind_of(kind)
    inlets, outlets = record.ports
    separates = record.family is Family.SEPARATOR and not record.splits_phases and len(outlets) > 1
    return record.family in _NEEDS_ITS_PRESSURE or separates or len(inlets) > len(outlets)


@dataclass(frozen=True)
class PlantWalk:
    superstructure: Superstructure
    design: Design  # as it runs
    fluid: Fluid

    @cached_property
    def _present(self) -> list[str]:
        listed, ports = {unit.name for unit in self.design.units.values()}, self.design.ports
        return [
            name
            for name, unit in self.superstructure.units.items()
            if name in listed
            or (
                not (unit.inlets and unit.outlets)
                and str((*unit.inlets, *unit.outlets)[0]) in ports
            )
        ]

    @cached_property
    def _ends(self) -> tuple[dict[str, Port], dict[str, Port]]:
        """By stream number: the outlet that it leaves, and the inlet that it enters."""
        units, ports = self.superstructure.units, self.design.ports
        leaves, enters = (
            {ports[str(p)]: p for name in self._present for p in getattr(units[name], side)}
            for side in ("outlets", "inlets")
        )
        return leaves, enters

    def stream(self, port: Port) -> StreamResult:
        return self.design.streams[self.design.ports[str(port)]]

    def _kind(self, port: Port) -> str:
        return self.superstructure.units[port.unit].kind

    def source_of(self, inlet: Port) -> Port | None:
        return self._ends[0].get(self.design.ports[str(inlet)])

    def _onward(self, inlet: Port) -> Iterator[Port]:
        """This inlet, and those that its gas passes next."""
        port: Port | None = inlet
        for _ in self._present:
            if port is None:
                return
            yield port
            outlets = self.superstructure.units[port.unit].outlets
            own = next((p for p in outlets if p.name == port.name), outlets[0] if outlets else None)
            port = own and self._ends[1].get(self.design.ports[str(own)])

    def _inlets(self) -> Iterator[Port]:
        units = self.superstructure.units
        return (units[name].inlets[0] for name in self._present if units[name].inlets)

    def _ratio(self, inlet: Port) -> float:
        outlet = self.superstructure.units[inlet.unit].outlets[0]
        return self.stream(inlet).pressure_bar / self.stream(outlet).pressure_bar

    def let_downs(self) -> Iterator[tuple[Port, GasPlace]]:
        for port in self._inlets():
            is_gas = self.stream(port).vapour_fraction > 0.5
            if self._kind(port) == "valve" and is_gas and self._ratio(port) >= LEAST_RATIO:
                yield port, self._gas(port, self._ratio(port), f"at_{port.unit}")

    def hot_gases(self) -> Iterator[tuple[Port, GasPlace, Port | None]]:
        """Each with the inlet for a booster. Behind a boiler, only if its gas was too hot."""
        hottest = self.superstructure.case.equipment.maximum_expander_temperature
        for port in self._inlets():
            stream, source = self.stream(port), self.source_of(port)
            is_hot = stream.temperature_K >= HOT and 1e5 * stream.pressure_bar >= LEAST_PRESSURE
            is_cooled = (
                family_of(self._kind(port)) in _COOLED_IN
                and not kind_of(self._kind(port)).only_heats
            )
            if (
                not (is_hot and is_cooled and source)
                or stream.properties
                or stream.vapour_fraction < 1
            ):
                continue
            before = family_of(self._kind(source))
            if before is Family.EXCHANGER:
                entering = self.superstructure.units[source.unit].inlets[0]
                if self.stream(entering).temperature_K <= hottest:
                    continue
            elif before in (Family.COMPRESSOR, Family.TURBINE, Family.UTILITY):
                continue
            ratio, booster = self._spare_pressure(port)
            yield port, self._gas(port, ratio, f"ahead_of_{port.unit}", booster), booster

    def _spare_pressure(self, inlet: Port) -> tuple[float, Port | None]:
        """The ratio of the next valve; or a typical one, and the inlet that needs the pressure."""
        port = inlet
        for port in self._onward(inlet):
            kind = self._kind(port)
            if kind == "valve" and self._ratio(port) >= LEAST_RATIO:
                return self._ratio(port), None
            if _needs_its_pressure(kind):
                break
        return min(TYPICAL_RATIO, 1e5 * self.stream(inlet).pressure_bar / ATMOSPHERE), port

    def _flows(self, stream: StreamResult) -> tuple[Fluid, np.ndarray]:
        fluid = self.fluid.subset(stream.flows_kmol_s)
        return fluid, np.array([1e3 * stream.flows_kmol_s[label] for label in fluid.labels])

    def is_saturated(self, inlet: Port) -> bool:
        """Whether it may carry liquid. What leaves the top of a drum does not."""
        stream, source = self.stream(inlet), self.source_of(inlet)
        if stream.properties or (source and kind_of(self._kind(source)).splits_phases):
            return False
        state = 1e5 * stream.pressure_bar, stream.temperature_K
        return condensation.is_saturated(*self._flows(stream), *state)

    def product_outlet(self, inlet: Port) -> Unit | None:
        """That of the plant's liquid product, if what this gas would drop is mostly product."""
        stream, case = self.stream(inlet), self.superstructure.case
        fluid, flows = self._flows(stream)
        z, P = (flows / flows.sum()).tolist(), 1e5 * stream.pressure_bar
        liquid = flash(fluid, z, P, "temperature", stream.temperature_K).liquid
        shares = zip(fluid.labels, liquid, strict=True)
        is_product = sum(x for label, x in shares if label in case.products) > 0.5 * sum(liquid)
        outlets = (self.superstructure.units[name] for name in self._present)
        counted = (unit for unit in outlets if is_product and unit.settings.get("counts"))
        return next((u for u in counted if self.stream(u.inlets[0]).vapour_fraction < 0.5), None)

    def next_flash(self, inlet: Port) -> str | None:
        return next((p.unit for p in self._onward(inlet) if self._kind(p) == "flash"), None)

    def _gas(self, port: Port, ratio: float, choice: str, booster: Port | None = None) -> GasPlace:
        stream, case = self.stream(port), self.superstructure.case
        (fluid, flows), T, P = self._flows(stream), stream.temperature_K, 1e5 * stream.pressure_bar
        gas = {c.cas: n / flows.sum() for c, n in zip(fluid.components, flows, strict=True)}
        exponent = 1 - 1 / min(stream.heat_capacity_ratio or 1.3, 1.67)
        ideal = (stream.compressibility or 1.0) * R * T * (1 - ratio**-exponent) / exponent
        return GasPlace(
            choice,
            port.unit,
            T,
            P,
            P / ratio,
            case.equipment.expander_efficiency * stream.vapour_fraction * flows.sum() * ideal,
            condensation.let_down(case, fluid, flows, T, P, P / ratio),
            booster.unit if booster else "",
            self.is_saturated(port),
            self._is_dusty(port),
            bool(stream.properties),
            carbon_activity(gas, P),
            gas.get(HYDROGEN, 0.0),
            gas.get(WATER, 0.0),
            self._offered_at(port),
        )

    def _is_dusty(self, inlet: Port) -> bool:
        """Whether a dusty feed reaches it, past no filter and no separation."""
        units, paths = self.superstructure.units, Wiring(self.superstructure).paths()
        cleans = [
            n
            for n in self._present
            if units[n].kind == "filter" or family_of(units[n].kind) is Family.SEPARATOR
        ]
        paths.remove_nodes_from([side for side in paths if side[0] in cleans])
        own = [side for side in ((inlet.unit, inlet.name), (inlet.unit, "")) if side in paths]
        upstream = {name for side in own[:1] for name, _ in nx.ancestors(paths, side)}
        return any(units[name].settings.get("dust") for name in upstream)

    def _offered_at(self, inlet: Port) -> str:
        """An optional expander among the absent units right ahead of an inlet."""
        sources = {target: source for source, target in self.superstructure.connections()}
        optional, port = optional_expanders(self.superstructure), sources.get(inlet)
        while port and port.unit not in self._present:
            if port.unit in optional:
                return port.unit
            port = sources.get(port._replace(is_inlet=True))
        return ""

    def _heat_down_to(self, stream: StreamResult, T: float) -> float:
        """[W]"""
        (fluid, flows), P = self._flows(stream), 1e5 * stream.pressure_bar
        if stream.temperature_K <= T:
            return 0.0
        colder = flash(fluid, (flows / flows.sum()).tolist(), P, "temperature", T)
        return float(flows.sum() * (stream.enthalpy_kJ_kmol - colder.enthalpy))

    def waste_heats(self) -> Iterator[tuple[Port, HeatPlace, Port | None]]:
        """Of coolers and stacks. Each with the inlet of a heater that it could relieve."""
        case, units = self.superstructure.case, self.superstructure.units
        gap = case.equipment.minimum_approach
        main = (case.steam.header or TYPICAL_HEADERS)[0].pressure
        boiling = float(boiling_point(math.log(main)))
        heaters = [p for p in self._inlets() if self._kind(p) == "heater"]
        for port in self._inlets():
            unit, stream = units[port.unit], self.stream(port)
            is_stack = unit.settings.get("use") == "vent"
            if stream.properties or not (is_stack or unit.kind == "cooler"):
                continue
            end = (
                self._coldest_stack(port)
                if is_stack
                else self.stream(unit.outlets[0]).temperature_K
            )
            T = stream.temperature_K
            if max(boiling + gap, end) + _SPARE < T:
                heat = self._heat_down_to(stream, max(boiling + gap, end))
                yield port, HeatPlace(f"steam_at_{port.unit}", port.unit, T, heat, "", main), None
            for heater in heaters:
                cold, hot = self.stream(heater), self.stream(units[heater.unit].outlets[0])
                lowest = max(cold.temperature_K + gap, end)
                if lowest + _SPARE < T and not cold.properties:
                    duty = (
                        1e3
                        * sum(cold.flows_kmol_s.values())
                        * (hot.enthalpy_kJ_kmol - cold.enthalpy_kJ_kmol)
                    )
                    heat = min(self._heat_down_to(stream, lowest), duty)
                    choice = f"heat_for_{heater.unit}"
                    yield port, HeatPlace(choice, port.unit, T, heat, heater.unit), heater

    def _coldest_stack(self, inlet: Port) -> float:
        stated = (s for s in self.superstructure.specifications if s.at == inlet)
        return max(
            (s.range.low for s in stated if s.quantity == "temperature"), default=COLDEST_STACK
        )

    def exchangers(self) -> Iterator[AreaPlace]:
        """Those that lose most exergy first."""
        units = sorted(self.design.units.values(), key=lambda unit: -unit.exergy_loss_kW)
        for unit in (u for u in units if family_of(u.kind) is Family.EXCHANGER and u.profile):
            assert unit.profile and unit.duty_kW is not None
            approach = min(np.subtract(unit.profile.hot_K, unit.profile.cold_K))
            yield AreaPlace(f"area_of_{unit.name}", unit.name, 1e3 * unit.duty_kW, float(approach))
