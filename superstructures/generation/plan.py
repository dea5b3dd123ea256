"""A superstructure under construction (`Plan`), and a stream to which units are added (`Line`)."""

from dataclasses import dataclass, field, replace
from typing import Any

import networkx as nx

from impact_factors.case import ATMOSPHERE, Case, PressureDrop, Range
from impact_factors.chemistry.species import WATER
from impact_factors.rules.reactant_state import PROCESS_GAS, usual_discharge
from impact_factors.rules.verdict import Facts, FeedFacts
from superstructures.condition import ALWAYS, NEVER, Condition, Options
from superstructures.kinds import KINDS
from superstructures.ports import MAIN, Port
from superstructures.superstructure import Quantity, Requirement, Specification, Unit

_RAISES_PRESSURE = {"compressor", "pump", "gas_turbine_compressor"}
_IN_DUST = 0.03  # thick blades, and few of them, against erosion
_IN_STEAM = 0.07  # so that they match the industrial steam turbines of a steam cycle


@dataclass
class Plan:
    case: Case
    facts: Facts
    choices: Options
    graph: nx.MultiDiGraph = field(default_factory=nx.MultiDiGraph)
    logic: list[Requirement] = field(default_factory=list)
    specifications: list[Specification] = field(default_factory=list)
    crude: dict[str, "Line"] = field(default_factory=dict)  # liquids on their way to the let-down

    def when(self, text: str) -> Condition:
        return Condition.parse(text).given(self.choices)

    def both(self, first: Condition, second: Condition | str) -> Condition:
        other = self.when(second) if isinstance(second, str) else second
        return (first & other).given(self.choices)

    def require(self, when: str, needs: Condition | str, reason: str) -> None:
        trigger, needed = self.when(when), self.both(ALWAYS, needs)
        if not trigger.never and not needed.always:
            self.logic.append(Requirement(trigger, needed, reason))

    def unit(self, name: str) -> Unit | None:
        return self.graph.nodes[name]["unit"] if name in self.graph else None

    def built(self, *names: str) -> Condition:
        """The condition under which any of these units is built."""
        condition = NEVER
        for unit in filter(None, map(self.unit, names)):
            condition |= unit.when
        return condition.given(self.choices)

    def add(
        self, name: str, kind: str, when: Condition = ALWAYS, label: str = "", **settings: Any
    ) -> None:
        """Add a unit with the case's default settings for its kind, unless no layout has it."""
        if not when.never:
            settings = KINDS[kind].default_settings(self.case) | settings
            if kind == "expander":
                settings["minimum_pressure"] = self.lowest_pressure
                settings |= {"derating": self.derating} if self.derating else {}
            if kind == "compressor" and self.case.equipment.limit_discharge:
                settings.setdefault("usual_temperature", PROCESS_GAS.temperature)
            self.graph.add_node(name, unit=Unit(name, kind, when, settings, label))

    @property
    def derating(self) -> float:
        """How far expanders in this service fall short of those of their size in clean gas."""
        case = self.case
        if case.reactor or case.separations or not case.equipment.sizes_expanders:
            return 0.0
        water = next((one.label for one in case.species if one.cas == WATER), "")
        driest = min(feed.composition.get(water, 0.0) for feed in case.feeds)
        return derating_in(driest, any(feed.dust for feed in case.feeds))

    def discharge_limits(self, gas: FeedFacts) -> dict[str, Any]:
        """The settings of a compressor on a feed."""
        if not self.case.equipment.limit_discharge:
            return {}
        usual = usual_discharge(gas)
        return {"usual_temperature": usual.temperature, "usual_ratio": usual.ratio}

    def specify(self, at: Port, quantity: Quantity, bounds: Range, key: str, **more: Any) -> None:
        if at.unit in self.graph and bounds != Range() and not more.get("when", ALWAYS).never:
            self.specifications.append(Specification(at, quantity, bounds, key, **more))

    def start(self, name: str, pressure: Range, port: str = MAIN) -> "Line":
        """Start a line at a unit's outlet. It exists only in the layouts that have the unit."""
        unit = self.unit(name)
        ends = [Port(name, port, False)] if unit else []
        return Line(self, ends, unit.when if unit else NEVER, pressure)

    @property
    def lowest_pressure(self) -> float:
        """An expander exhausts below the atmosphere only where the case asks for a vacuum."""
        case = self.case
        stated = [step.pressure.min for step in case.separations if step.pressure.min]
        return min(ATMOSPHERE, case.exit_gas.pressure.low, *stated)


@dataclass
class Line:
    """The open end of a stream, with the pressures that it may have there."""

    plan: Plan
    ends: list[Port]
    when: Condition
    pressure: Range

    def through(
        self,
        name: str,
        kind: str,
        when: Condition | str = ALWAYS,
        *,
        port: str = MAIN,
        label: str = "",
        **settings: Any,
    ) -> None:
        """Add a unit to the line."""
        self.plan.add(name, kind, self.plan.both(self.when, when), label, **settings)
        self.via(name, port)

    def via(self, name: str, port: str = MAIN) -> None:
        """Route the line through a unit that was added earlier. Does nothing if it was not."""
        if unit := self.plan.unit(name):
            self.into(name, port)
            self.ends = [Port(name, port, False)]
            self._follow_pressure(unit)

    def into(self, name: str, port: str = MAIN) -> None:
        if name in self.plan.graph:
            for end in self.ends:
                self.plan.graph.add_edge(end.unit, name, outlet=end.name, inlet=port)

    def leave(self, name: str, label: str, use: str, when: Condition = ALWAYS, **more: Any) -> None:
        self.plan.add(name, "outlet", self.plan.both(self.when, when), label, use=use, **more)
        self.into(name)

    def only(self, when: Condition | str) -> "Line":
        """The same end, as the start of a branch that exists only under a condition."""
        return replace(self, when=self.plan.both(self.when, when))

    def reach(self, prefix: str, target: Range, machine: str = "compressor") -> None:
        """Add a machine if the pressure may be too low, and a valve if it may be too high."""
        too_high = self.pressure.high > target.high
        if self.pressure.low < target.low:
            self.through(f"{prefix}_{machine}", machine)
        if too_high:
            self.through(f"{prefix}_valve", "valve")
        self.pressure = Range(target.clip(self.pressure.low), target.clip(self.pressure.high))

    def _follow_pressure(self, unit: Unit) -> None:
        low, high = self.pressure.low, self.pressure.high
        if unit.kind == "expander":
            low = min(low, self.plan.lowest_pressure)
        elif unit.kind in _RAISES_PRESSURE:
            high = float("inf")
        elif "pressure_drop" in unit.settings:
            drop: PressureDrop = unit.settings["pressure_drop"]
            low = drop.after(low)
            high = drop.after(high) if unit.when.always else high
        self.pressure = Range(low, high)


def wide_range(flow: float, least: float, most: float) -> Range:
    """The range from `least` to `most` times a flow, rounded to three figures for the file."""
    return Range(float(f"{least * flow:.3g}"), float(f"{most * flow:.3g}"))


def inlet(name: str, port: str = MAIN) -> Port:
    return Port(name, port, True)


def outlet(name: str, port: str = MAIN) -> Port:
    return Port(name, port, False)


def derating_in(water_fraction: float, is_dusty: bool) -> float:
    """Of an expander in steam or in dusty gas."""
    return _IN_STEAM if water_fraction > 0.9 else _IN_DUST if is_dusty else 0.0
