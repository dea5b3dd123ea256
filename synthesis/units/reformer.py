"""Reactors at equilibrium that take in heat: from a furnace, or from a hot stream of the plant."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, ClassVar

from impact_factors.case import PressureDrop, Reaction
from impact_factors.casefile.schema.values import Quantity
from impact_factors.economics import Economics
from impact_factors.errors import Mistake
from synthesis.physics.heat_exchange.surface import (
    OWN_PRESSURES,
    ExchangerNode,
    Medium,
    Pressures,
    SideState,
    area,
)
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.physics.properties.equilibrium import equilibrate
from synthesis.units.approach import DUTY_NODES, MARGIN, Side, part_way
from synthesis.units.base import PressureStep, UnitModel, after_drop, require_dry, stay_dry, step_of
from synthesis.units.context import ENTHALPY_SCALE, EquationContext, Limit, Plant
from synthesis.units.reactor import Reactor
from synthesis.units.stream import ComponentSet, Stream
from synthesis.units.utility import work_per_heat

_USUAL_OUTLET = 1123.15  # K
_APPROACH = Quantity("temperature_difference", -500, 500)


@dataclass(frozen=True)
class Reformer(UnitModel):
    reactions: tuple[Reaction, ...]
    pressure_drop: PressureDrop
    approach: float
    equilibrium_approach: Annotated[float, _APPROACH] = 0.0  # added to the temperature

    model: ClassVar[str] = "equilibrium"

    @cached_property
    def _tubes(self) -> Reactor:
        return Reactor(
            self.model, self.reactions, False, equilibrium_approach=self.equilibrium_approach
        )

    def mistakes(self) -> Iterator[Mistake]:
        for index in (i for i, reaction in enumerate(self.reactions) if reaction.conversion):
            remedy = "Give the equation alone, or convert it in a reactor ahead of this one."
            yield Mistake(f"reactions.{index}", "A reformer is at equilibrium.", remedy)
        if self.equilibrium_approach > 0:
            cause = "This is added to the temperature, so a reaction that takes in heat would go "
            remedy = f'Write "{-self.equilibrium_approach:g} K" to fall short of it.'
            yield Mistake("equilibrium_approach", cause + "beyond its equilibrium.", remedy)

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        return self._tubes.outlet_components(plant, inlets[0])

    def _reform(
        self, context: EquationContext, inlet: Stream, heat: Number, ln_P: Number
    ) -> Stream:
        """At equilibrium, after `heat` [J for each mole of the inlet]."""
        return self._tubes.calculate(context, replace(inlet, h=inlet.h + heat, ln_P=ln_P))[0]

    def _heat_to(self, context: EquationContext, inlet: Stream, T: float) -> float:
        """For a guess: the heat [J/mol] that takes the inlet to equilibrium at `T`."""
        fed = ComponentSet(frozenset(inlet.fluid.labels))
        labels = self._tubes.outlet_components(context.plant, fed)[0].labels
        gas = inlet.over(context.plant.fluid.subset(labels))
        reactions = [r.stoichiometry for r in self.reactions if labels.issuperset(r.stoichiometry)]
        flows = equilibrate(gas.fluid, gas.z, reactions, T + self.equilibrium_approach, gas.P)
        made = replace(gas, ln_z=[log(max(flow, 1e-200) / sum(flows)) for flow in flows])
        return max(sum(flows) * context.probe(made, "vapour", T).h - inlet.h, 0.0)


@dataclass(frozen=True)
class FiredReformer(Reformer):
    """Its heat is imported, and is charged as a heater's is."""

    sets_temperature = True

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """The equations of an equilibrium `Reactor`, with `heat` Q as the degree of freedom.

        energy_balance:  F_out h_out = F_in h_in + Q
        """
        inlet = require_dry(context, inlets[0])

        def guess() -> float:
            T = _initial_outlet_temperature(context, inlet, max(_USUAL_OUTLET, inlet.T))
            return self._heat_to(context, inlet, T) / ENTHALPY_SCALE

        heat = ENTHALPY_SCALE * context.unknown("heat", guess, 0.0, 50.0)
        outlet = self._reform(context, inlet, heat, after_drop(inlet, self.pressure_drop).ln_P)
        # The furnace must be hotter than the gas at both ends, and is charged at the outlet.
        context.limit((inlet.T - outlet.T) / 100, Limit("is fed no hotter than its outlet"))
        duty = inlet.flow * heat
        context.report("heat", duty)
        context.report("utility", duty * work_per_heat(context, outlet.T, self.approach))
        return [outlet]


@dataclass(frozen=True)
class ExchangeReformer(Reformer):
    """Counter-current to a hot gas. The gas in the tubes is at equilibrium all along them."""

    hot_pressure_drop: PressureDrop = PressureDrop()

    sets_temperature = True

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        tubes = (
            super().outlet_components(plant, inlets[0]) if inlets[0].labels else [ComponentSet()]
        )
        return [*tubes, inlets[1]._replace(wet=False)]

    def pressure_steps(
        self, plant: Plant, inlets: Sequence[ComponentSet], outlets: int, pressure: float
    ) -> list[tuple[int | None, int, PressureStep]]:
        drops = self.pressure_drop, self.hot_pressure_drop
        return [(side, side, step_of(drop, pressure)) for side, drop in enumerate(drops)]

    def first_pass_outlets(
        self, context: EquationContext, feed: Stream | None, hot: Stream | None
    ) -> list[Stream | None]:
        """The outlets while the hot gas is still unknown: reformed at a usual temperature."""
        if feed is None:
            return [None, hot]
        feed = replace(feed, wet=False)
        heat = self._heat_to(
            context, feed, _initial_outlet_temperature(context, feed, _USUAL_OUTLET)
        )
        return [
            self._reform(context, feed, heat, after_drop(feed, self.pressure_drop).ln_P),
            None,
        ]

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """The equations of an equilibrium `Reactor`, with `heat` Q as the degree of freedom.

            energy_balance:      F_out h_out = F_in h_in + Q, in the tubes
            hot_energy_balance:  F_hot (h_hot,in - h_hot,out) = Q

        The minimum approach holds at both ends and at inner nodes.
        """
        return self.exchange(context, inlets[0], inlets[1])[0]

    def exchange(
        self,
        context: EquationContext,
        feed: Stream,
        hot: Stream,
        economics: Economics | None = None,
        rated: Pressures = OWN_PRESSURES,
    ) -> tuple[list[Stream], Number]:
        """As `Exchanger.exchange`."""
        feed, hot = require_dry(context, feed), require_dry(context, hot)
        heat = ENTHALPY_SCALE * context.unknown(
            "heat", lambda: self._initial_heat(context, feed, hot) / ENTHALPY_SCALE, 0.0, 50.0
        )
        reformed = self._reform(context, feed, heat, after_drop(feed, self.pressure_drop).ln_P)
        given = heat * exp(feed.ln_flow - hot.ln_flow)
        spent = context.state(
            after_drop(hot, self.hot_pressure_drop),
            "dry",
            enthalpy=hot.h - given,
            name="hot_outlet",
            equation="hot_energy_balance",
        )
        stay_dry(context, spent)
        costing, needed = context.plant.costing, 0.0
        economics = costing.case.economics if costing else economics
        if context.detailed:
            nodes = self._limit_approach(context, Side(hot, spent), Side(feed, reformed), heat)
            if economics:
                media = (Medium(rated.get(i, s.P), s.fluid) for i, s in ((1, hot), (0, feed)))
                needed = area(economics, nodes, *media)
            if costing:
                context.report("area", needed)
        return [reformed, spent], needed

    def _limit_approach(
        self, context: EquationContext, hot: Side, cold: Side, heat: Number
    ) -> list[ExchangerNode]:
        margin, duty = context.setting(MARGIN, 0.0), cold.inlet.flow * heat
        nodes = [ExchangerNode(0.0, SideState(hot.outlet.T), SideState(cold.inlet.T))]
        inside = "exchanger_interior" not in context.plant.waivers
        for name, default in DUTY_NODES.items() if inside else ():
            along = context.setting(name, default)
            with context.repeated("tube_point"):
                tubes = self._reform(context, cold.inlet, along * heat, cold.ln_P(along))
            shell = part_way(context, hot, 1 - along)
            nodes.append(ExchangerNode(along * duty, SideState(shell.T), SideState(tubes.T)))
        nodes.append(ExchangerNode(duty, SideState(hot.inlet.T), SideState(cold.outlet.T)))
        places = ["at the cold end", *["inside"] * (len(nodes) - 2), "at the hot end"]
        for node, where in zip(nodes, places, strict=True):
            words = f"approach at least {self.approach:g} K {where}"
            excess = (self.approach + margin + node.cold.T - node.hot.T) / 100
            context.limit(excess, Limit(words, "equipment.minimum_approach"))
        return nodes

    def _initial_heat(self, context: EquationContext, feed: Stream, hot: Stream) -> float:
        """Nearly all that the approach at either end, and the limits downstream, allow."""
        margin = self.approach + 5
        hottest = min(hot.T - margin, _initial_outlet_temperature(context, feed, hot.T))
        coldest = max(feed.T + margin + 100, context.wanted_temperature(1).low)
        if hottest <= feed.T or coldest >= hot.T:
            return 0.0
        given = hot.flow * (hot.h - context.probe(hot, "vapour", coldest).h)
        return min(self._heat_to(context, feed, hottest), given / feed.flow)


def _initial_outlet_temperature(context: EquationContext, inlet: Stream, usual: float) -> float:
    """A limit below the inlet temperature is ignored, since a cooler downstream must meet it."""
    wanted = context.wanted_temperature()
    return wanted.clip(usual) if wanted.high > inlet.T else usual
