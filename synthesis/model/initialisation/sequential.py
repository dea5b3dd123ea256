"""A starting point for a layout: a few sequential passes round its own flowsheet.

A start depends on the layout alone, never on one that was solved before it, so results do not
depend on the order of a search or on the number of workers.
"""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from impact_factors.case import Range
from superstructures.condition import Layout
from superstructures.layouts import layouts
from superstructures.ports import Port
from synthesis.model.heat_integration.simultaneous import start_recovery
from synthesis.model.initialisation.pressures import Style, plan_pressures
from synthesis.model.initialisation.recycles import converge, loops_of
from synthesis.model.network import Network
from synthesis.model.numeric import NumericSheet
from synthesis.model.unit_costs import cost_unit
from synthesis.units.exchanger import Boiler
from synthesis.units.stream import Stream

Settings = Mapping[tuple[str, str], float]  # by unit and name

_ROUGHLY = 0.01  # in the logarithm of a recycled flow


@dataclass
class Walk:
    """The state of the passes round one layout."""

    network: Network
    layout: Layout
    style: Style = Style()
    settings: Settings = field(default_factory=dict)
    streams: dict[int, Stream] = field(default_factory=dict)
    values: dict[str, list[float]] = field(default_factory=dict)
    reports: dict[tuple[str, str], float] = field(default_factory=dict)
    demands: dict[str, dict[str, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        network = self.network
        self.plant, self.steam_share = network.plant, self.style.steam_share
        self.built = dict.fromkeys(n for n in network.live if network.when[n].holds(self.layout))
        self.source_of = self._trace_streams()
        self._specifications = [
            s
            for s in network.superstructure.specifications
            if s.at.unit in self.built and s.when.holds(self.layout)
        ]
        self._windows: dict[Port, Range] = {}
        for s in self._specifications:
            if s.quantity == "temperature":
                old = self._windows.get(s.at, Range())
                ends = (
                    [end for end in (s.range.min, old.min) if end],
                    [end for end in (s.range.max, old.max) if end],
                )
                self._windows[s.at] = Range(max(ends[0], default=None), min(ends[1], default=None))
        for name in self.built:
            unit = network.units[name]
            if unit.kind == "reactor":
                entry, exit_ = (self._windows.get(p, Range()) for p in unit.inlets + unit.outlets)
                usual = network.models[name].inlet_for_start(entry, exit_, self.style.level)
                self._windows |= {unit.inlets[0]: usual} if usual != Range() else {}
        self._ln_P = plan_pressures(
            network, list(self.built), self.source_of, self._specifications, self.style
        )
        self._consumer = {
            self.source_of[stream]: port
            for name in self.built
            for port, stream in zip(network.units[name].inlets, network.inlets[name], strict=True)
        }
        self._visits = [name for name, _ in network.wiring.order if name in self.built]

    def _trace_streams(self) -> dict[int, int]:
        """For each live stream, the one that it continues past absent units."""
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
        """The inlets at which a recycle closes."""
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
        for stream, guess in recycles.items():
            if stream in self.source_of:
                source = self.source_of[stream]
                fluid = self.plant.fluid.subset(self.network.contents[source].labels)
                self.streams[source] = guess.over(fluid).at(self._ln_P[stream])

    def go_round(self, units: Container[str]) -> None:
        """A rough pass through these units alone."""
        for name in self._visits:
            if name in units:
                self._visit(name, False)

    def run(self, detailed: bool = False) -> None:
        """A rough pass leaves out the units that nothing upstream depends on."""
        last_visit = {name: index for index, name in enumerate(self._visits)}
        for index, name in enumerate(self._visits):
            if detailed or name not in self._dead_ends:
                self._visit(name, detailed and last_visit[name] == index)

    def supply(self) -> None:
        """Bring water and air, at the flows asked for, up to the units that asked."""
        network, supplied = self.network, set()
        for name in self._visits:
            inlets = [self.source_of[stream] for stream in network.inlets[name]]
            follows = len(inlets) == 1 and inlets[0] in supplied and name not in self._dead_ends
            follows &= network.units[name].kind != "jacket"
            if follows or (not inlets and not network.when[name].always):
                self._visit(name, False)
                supplied.update(network.outlets[name])

    @cached_property
    def _dead_ends(self) -> set[str]:
        network, found = self.network, set[str]()
        for name in reversed(self._visits):
            onward = [self._consumer[stream].unit for stream in network.outlets[name]]
            asks = network.units[name].kind in ("jacket", "reactor")
            if len(network.inlets[name]) == 1 and not asks and found.issuperset(onward):
                found.add(name)
        return found

    def _visit(self, name: str, detailed: bool) -> None:
        network = self.network
        sheet = NumericSheet(self, name, detailed)
        found = list(map(self.stream, network.inlets[name], network.wet_inlets[name]))
        inlets = [stream for stream in found if stream is not None]
        if len(inlets) < len(found):
            # On the first pass, a unit that waits for one inlet lets the other through.
            outlets = found if len(found) == len(network.outlets[name]) else inlets[:1]
            if early := getattr(network.models[name], "while_waiting", None):
                outlets = early(sheet, *found)
            ends = zip(network.units[name].outlets, outlets, strict=False)
            outlets = [stream and self._within_limits(sheet, port, stream) for port, stream in ends]
        else:
            ports = network.units[name].inlets
            inlets = [self._within_limits(sheet, *pair) for pair in zip(ports, inlets, strict=True)]
            outlets = list(network.models[name].calculate(sheet, *inlets))
            cost_unit(sheet, network.units[name], inlets, outlets)
            self.values[name] = sheet.values
        for index, outlet in zip(network.outlets[name], outlets, strict=False):
            if outlet is not None:
                self.streams[index] = outlet if found else replace(outlet, origin=name)

    def stream(self, index: int, wet: bool = False) -> Stream | None:
        """A stream as the model's equations see it: over the components and phases it may have."""
        stream = self.streams.get(self.source_of[index])
        if stream is None:
            return None
        contents = self.network.contents[index]
        stream = stream.over(self.plant.fluid.subset(contents.labels))
        return stream if stream.wet == wet else replace(stream, wet=wet)

    def _within_limits(self, sheet: NumericSheet, port: Port, stream: Stream) -> Stream:
        """A unit starts from the inlet that it should have, which keeps the passes stable."""
        window = self._windows.get(port)
        unit = self.network.units[port.unit]
        own_start = stream.wet and unit.kind == "reactor" and not unit.settings.get("takes_liquid")
        if window is None or stream.steam or own_start:
            return stream
        T = window.clip(min(stream.T, window.min + 60) if window.min else stream.T)
        if abs(T - stream.T) < 1:
            return stream
        return replace(sheet.probe(stream, "any" if stream.wet else "vapour", T), wet=stream.wet)

    def outlet(self, unit: str, index: int) -> Stream:
        return self.streams[self.network.outlets[unit][index]]

    def planned_ln_P(self, unit: str, index: int) -> float:
        return self._ln_P[self.network.outlets[unit][index]]

    def expansion_ahead(self, unit: str) -> float:
        follower = self._consumer[self.network.outlets[unit][0]].unit
        if self.network.units[follower].kind != "expander":
            return 0.0
        return self.planned_ln_P(unit, 0) - self.planned_ln_P(follower, 0)

    def inlet_window(self, unit: str) -> Range:
        return self._windows.get(self.network.units[unit].inlets[0], Range())

    def setting(self, unit: str, name: str, default: float) -> float:
        return self.settings.get((unit, name), default)

    def wanted_temperature(self, unit: str, index: int) -> Range:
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
                    if network.units[inlet.unit].kind == "expander"
                    else None
                )
            same = inlet._replace(is_inlet=False)
            port = same if same in outlets else outlets[0]
            if isinstance(model, Boiler) and port == outlets[0] and port in self._windows:
                return Range(min=self._windows[port].min)  # it takes whatever heat is above that
        return Range()


class Starter:
    """Starts the layouts of one network from the recycle of its simplest, where that has one."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._feed_flows: dict[str, dict[str, float]] = {}

    def learn(self, walk: Walk) -> None:
        """Start from the make-up flows and the recycle of this walk instead."""
        for name in walk.built:
            if not self.network.inlets[name] and self.network.when[name].always:
                self._feed_flows[name] = {"": walk.outlet(name, 0).flow}
        self.__dict__["_recycles"] = {t: s for t in walk.tears if (s := walk.stream(t))}

    @cached_property
    def _simplest(self) -> Walk:
        return Walk(self.network, next(layouts(self.network.superstructure)))

    @cached_property
    def _is_once_through(self) -> bool:
        """With a packed bed outside its loops, a plant is slow to pass, and they matter little."""
        walk = self._simplest
        looped = {name for _, units in loops_of(walk, walk.tears) for name in units}
        beds = {name for name in walk.built if self.network.units[name].settings.get("bed")}
        return bool(beds - looped)

    @property
    def lacks_make_up(self) -> bool:
        """Whether to `learn` from a solve: passes cannot tell how much make-up a loop needs."""
        feeds = self.network.superstructure.feeds
        return any(not f.settings["flow"].is_fixed for f in feeds) and not self._is_once_through

    @cached_property
    def _recycles(self) -> dict[int, Stream]:
        if self._is_once_through:
            return {}
        walk = self._simplest
        walk.run()
        if walk.tears:
            converge(walk, walk.tears, walk.run)
        return {tear: stream for tear in walk.tears if (stream := walk.stream(tear))}

    def start(
        self, layout: Layout, style: Style = Style(), settings: Settings | None = None
    ) -> Walk:
        walk = Walk(self.network, layout, style, settings or {})
        walk.seed(self._recycles)
        walk.demands.update({feed: dict(flows) for feed, flows in self._feed_flows.items()})
        # A loop that has no recycle yet is settled by itself.
        loops = loops_of(walk, [t for t in walk.tears if walk.source_of[t] not in walk.streams])
        for settles in (False, True):
            walk.supply()
            walk.run()
            for tears, units in loops if settles else ():
                converge(walk, tears, partial(walk.go_round, units), _ROUGHLY)
        walk.supply()
        walk.run(detailed=True)
        start_recovery(walk)
        return walk
