"""Sequential-modular passes through the units of one layout, in flow order."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from impact_factors.case import Range
from superstructures.condition import Layout
from superstructures.kinds import Family, family_of, kind_of
from superstructures.layouts import optional_expanders
from superstructures.ports import Port
from superstructures.superstructure import Specification
from synthesis.model.deadline import check_deadline
from synthesis.model.initialisation.pressures import InitialGuess, plan_pressures
from synthesis.model.network import Network
from synthesis.model.numeric import NumericContext
from synthesis.model.unit_costs import cost_unit
from synthesis.physics.properties.phases import Flash
from synthesis.units.reports import ReportKey
from synthesis.units.stream import Stream

Settings = Mapping[tuple[str, str], float]  # by unit and name


@dataclass
class SequentialPass:
    """The streams and values of one layout, as sequential-modular passes update them."""

    network: Network
    layout: Layout
    initial_guess: InitialGuess = InitialGuess()
    settings: Settings = field(default_factory=dict)
    streams: dict[int, Stream] = field(default_factory=dict)
    values: dict[str, list[float]] = field(default_factory=dict)
    reports: dict[ReportKey, float] = field(default_factory=dict)
    demands: dict[str, dict[str, float]] = field(default_factory=dict)
    flashes: dict[tuple[str, str], Flash] = field(default_factory=dict)

    def __post_init__(self) -> None:
        network = self.network
        self.plant, self.steam_share = network.plant, self.initial_guess.steam_share
        self.built = dict.fromkeys(n for n in network.live if network.when[n].holds(self.layout))
        self.source_of = self._trace_streams()
        self._sequence = [name for name, _ in network.wiring.order if name in self.built]

    @cached_property
    def _specifications(self) -> list[Specification]:
        stated = [
            s
            for s in self.network.superstructure.specifications
            if s.at.unit in self.built and s.when.holds(self.layout)
        ]
        return [*stated, *self._readings(stated)]

    def _readings(self, stated: list[Specification]) -> Iterable[Specification]:
        """The measured conditions, as first guesses. A new expander changes most pressures."""
        superstructure, found = self.network.superstructure, {}
        if not superstructure.measurements:
            return ()
        is_changed = not optional_expanders(superstructure).isdisjoint(self.built)
        for of in (one.of for one in superstructure.measurements if not one.ignored):
            if not isinstance(of, Specification) or of.at.unit not in self.built:
                continue
            is_discharge = kind_of(self.network.units[of.at.unit].kind).raises_pressure
            is_kept = (
                of.quantity != "pressure" or not is_changed or (is_discharge and not of.at.is_inlet)
            )
            same = (s for s in stated if (s.at, s.quantity) == (of.at, of.quantity))
            if is_kept and all(s.range.clip(of.range.low) == of.range.low for s in same):
                found[of.at, of.quantity] = of
        return found.values()

    @cached_property
    def _windows(self) -> dict[Port, Range]:
        """The temperatures that the limits allow at each port."""
        network, windows = self.network, dict[Port, Range]()
        for s in self._specifications:
            if s.quantity == "temperature":
                old = windows.get(s.at, Range())
                ends = (
                    [end for end in (s.range.min, old.min) if end],
                    [end for end in (s.range.max, old.max) if end],
                )
                windows[s.at] = Range(max(ends[0], default=None), min(ends[1], default=None))
        for name in self.built:
            unit = network.units[name]
            if unit.kind == "reactor":
                entry, exit_ = (windows.get(p, Range()) for p in unit.inlets + unit.outlets)
                usual = network.models[name].initial_inlet_range(
                    entry, exit_, self.initial_guess.level
                )
                windows |= {unit.inlets[0]: usual} if usual != Range() else {}
        return windows

    @cached_property
    def _ln_P(self) -> dict[int, float]:
        return plan_pressures(
            self.network, list(self.built), self.source_of, self._specifications, self.initial_guess
        )

    @cached_property
    def _consumer(self) -> dict[int, Port]:
        network = self.network
        return {
            self.source_of[stream]: port
            for name in self.built
            for port, stream in zip(network.units[name].inlets, network.inlets[name], strict=True)
        }

    def _trace_streams(self) -> dict[int, int]:
        """For each stream of the layout, its source: the outlet upstream of any absent units."""
        network = self.network
        onward: dict[int, list[int]] = {}
        for name, pairs in network.bypasses.items():
            for inlet, outlet in () if name in self.built else pairs:
                onward.setdefault(inlet, []).append(outlet)
        source_of = {}
        for source in (stream for name in self.built for stream in network.outlets[name]):
            pending = [source]
            while pending:
                stream = pending.pop()
                source_of[stream] = source
                pending += onward.get(stream, ())
        return source_of

    @cached_property
    def tears(self) -> list[int]:
        """The tear streams: the inlets at which a recycle closes."""
        network, found = self.network, []
        made: set[int] = set()
        for name, side in network.wiring.order:
            if name in self.built:
                unit = network.units[name]
                inlets = zip(unit.inlets, network.inlets[name], strict=True)
                outlets = zip(unit.outlets, network.outlets[name], strict=True)
                found += [
                    s for p, s in inlets if side in ("", p.name) and self.source_of[s] not in made
                ]
                made.update(s for p, s in outlets if side in ("", p.name))
        return found

    def seed(self, recycles: Mapping[int, Stream]) -> None:
        """Set the initial guesses of tear streams."""
        for stream, guess in recycles.items():
            if stream in self.source_of:
                source = self.source_of[stream]
                fluid = self.plant.fluid.subset(self.network.components[source].labels)
                self.streams[source] = guess.over(fluid).at(self._ln_P[stream])

    def run_loop(self, units: Container[str]) -> None:
        """A rough pass through these units alone."""
        for name in self._sequence:
            if name in units:
                self._calculate_unit(name, False)

    def run(self, detailed: bool = False) -> None:
        """One pass. Unless `detailed`, it skips the units that nothing upstream depends on."""
        last_index = {name: index for index, name in enumerate(self._sequence)}
        for index, name in enumerate(self._sequence):
            if detailed or name not in self._dead_ends:
                self._calculate_unit(name, detailed and last_index[name] == index)

    def supply(self) -> None:
        """Recalculate the water and air feeds at the requested flows, as far as their users."""
        network, supplied = self.network, set()
        for name in self._sequence:
            inlets = [self.source_of[stream] for stream in network.inlets[name]]
            follows = len(inlets) == 1 and inlets[0] in supplied and name not in self._dead_ends
            follows &= network.units[name].kind != "jacket"
            if follows or (not inlets and not network.when[name].always):
                self._calculate_unit(name, False)
                supplied.update(network.outlets[name])
            elif network.units[name].kind == "boiler" and inlets[1] in supplied:
                outlet = network.outlets[name][1]
                if outlet in self.streams:  # it keeps its state until the next pass
                    ln_flow = self.streams[inlets[1]].ln_flow
                    self.streams[outlet] = replace(self.streams[outlet], ln_flow=ln_flow)
                    supplied.add(outlet)

    @cached_property
    def _dead_ends(self) -> set[str]:
        network, found = self.network, set[str]()
        for name in reversed(self._sequence):
            onward = [self._consumer[stream].unit for stream in network.outlets[name]]
            asks = family_of(network.units[name].kind) in (Family.JACKET, Family.REACTOR)
            joins = len(network.inlets[name]) > 1 and not self._mixes_liquids(name)
            if network.inlets[name] and not (asks or joins) and found.issuperset(onward):
                found.add(name)
        return found

    def _mixes_liquids(self, name: str) -> bool:
        """Such a mixer, unlike one that takes steam or air, asks no feed for a flow."""
        network = self.network
        sides = (network.components[stream] for stream in network.inlets[name])
        return network.units[name].kind == "mixer" and all(c.wet and not c.steam for c in sides)

    def _calculate_unit(self, name: str, detailed: bool) -> None:
        check_deadline()
        network = self.network
        context = NumericContext(self, name, detailed)
        found = list(map(self.stream, network.inlets[name], network.wet_inlets[name]))
        inlets = [stream for stream in found if stream is not None]
        if len(inlets) < len(found):
            # On the first pass, a tear stream is unknown: pass the known inlet straight through.
            outlets = found if len(found) == len(network.outlets[name]) else inlets[:1]
            if early := getattr(network.models[name], "first_pass_outlets", None):
                outlets = early(context, *found)
            ends = zip(network.units[name].outlets, outlets, strict=False)
            outlets = [
                stream and self._within_limits(context, port, stream) for port, stream in ends
            ]
        else:
            ports = network.units[name].inlets
            inlets = [
                self._within_limits(context, *pair) for pair in zip(ports, inlets, strict=True)
            ]
            outlets = list(network.models[name].calculate(context, *inlets))
            cost_unit(context, network.units[name], inlets, outlets)
            self.values[name] = context.values
        for index, outlet in zip(network.outlets[name], outlets, strict=False):
            if outlet is not None:
                self.streams[index] = outlet if found else replace(outlet, origin=name)

    def stream(self, index: int, wet: bool = False) -> Stream | None:
        """A stream as the model's equations see it: over the components and phases it may have."""
        stream = self.streams.get(self.source_of[index])
        if stream is None:
            return None
        components = self.network.components[index]
        stream = stream.over(self.plant.fluid.subset(components.labels))
        return stream if stream.wet == wet else replace(stream, wet=wet)

    def _within_limits(self, context: NumericContext, port: Port, stream: Stream) -> Stream:
        """Move a stream's temperature into the port's limits, which keeps the passes stable."""
        window = self._windows.get(port)
        unit = self.network.units[port.unit]
        has_own_guess = (
            stream.wet and unit.kind == "reactor" and not unit.settings.get("takes_liquid")
        )
        if window is None or stream.steam or has_own_guess:
            return stream
        T = window.clip(min(stream.T, window.min + 60) if window.min else stream.T)
        if abs(T - stream.T) < 1:
            return stream
        return replace(context.probe(stream, "any" if stream.wet else "vapour", T), wet=stream.wet)

    def outlet(self, unit: str, index: int) -> Stream:
        return self.streams[self.network.outlets[unit][index]]

    def planned_ln_P(self, unit: str, index: int) -> float:
        return self._ln_P[self.network.outlets[unit][index]]

    def expansion_ahead(self, unit: str) -> float:
        follower = self._consumer[self.network.outlets[unit][0]].unit
        if not kind_of(self.network.units[follower].kind).is_expander:
            return 0.0
        return self.planned_ln_P(unit, 0) - self.planned_ln_P(follower, 0)

    def inlet_window(self, unit: str) -> Range:
        return self._windows.get(self.network.units[unit].inlets[0], Range())

    def setting(self, unit: str, name: str, default: float) -> float:
        return self.settings.get((unit, name), default)

    def wanted_temperature(self, unit: str, index: int) -> Range:
        """The next temperature limit downstream of an outlet, up to a unit that sets its own."""
        network = self.network
        port = network.units[unit].outlets[index]
        for _ in self.built:
            if port in self._windows:
                return self._windows[port]
            inlet = self._consumer[network.wiring.stream_at[port]]
            if inlet in self._windows:
                return self._windows[inlet]
            model, outlets = network.models[inlet.unit], network.units[inlet.unit].outlets
            if model.sets_temperature or not outlets:
                return Range(
                    max=getattr(model, "maximum_temperature", None)
                    if kind_of(network.units[inlet.unit].kind).is_expander
                    else None
                )
            same = inlet._replace(is_inlet=False)
            port = same if same in outlets else outlets[0]
            is_boiler = network.units[inlet.unit].kind == "boiler"
            if is_boiler and port == outlets[0] and port in self._windows:
                return Range(min=self._windows[port].min)  # it takes whatever heat is above that
        return Range()
