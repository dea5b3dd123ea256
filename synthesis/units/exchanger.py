"""Counter-current exchange of heat between two streams of the plant."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from impact_factors.case import PressureDrop
from impact_factors.economics import Economics
from synthesis.physics.heat_exchange.surface import OWN_PRESSURES, Pressures, area
from synthesis.physics.properties.algebra import Number
from synthesis.physics.properties.phases import Phases
from synthesis.physics.properties.steam import boiling_point
from synthesis.units.approach import Side, limit_approach
from synthesis.units.base import (
    PressureStep,
    UnitModel,
    after_drop,
    allow_condensate,
    require_dry,
    stay_dry,
    step_of,
)
from synthesis.units.context import ENTHALPY_SCALE, EquationContext, Limit, Plant
from synthesis.units.stream import ComponentSet, Stream
from synthesis.units.zones import exchanger_nodes, medium_of

_HEAT_PER_STEAM = 50e3  # J/mol: enough to superheat feed water a little, at any pressure


@dataclass(frozen=True)
class Exchanger(UnitModel):
    pressure_drop: PressureDrop
    approach: float
    dry: bool = False  # the hot side stops short of its dew point
    cold_pressure_drop: PressureDrop | None = None  # None: as on the hot side

    def pressure_steps(
        self, plant: Plant, inlets: Sequence[ComponentSet], outlets: int, pressure: float
    ) -> list[tuple[int | None, int, PressureStep]]:
        drops = self.pressure_drop, self.cold_pressure_drop or self.pressure_drop
        return [(side, side, step_of(drop, pressure)) for side, drop in enumerate(drops)]

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        return [
            inlets[0]._replace(wet=False) if self.dry else allow_condensate(plant, inlets[0]),
            inlets[1],
        ]

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """Counter-current exchange, with the `duty` Q as the degree of freedom.

            hot_energy_balance:   F_hot (h_hot,in - h_hot,out) = Q
            cold_energy_balance:  F_cold (h_cold,out - h_cold,in) = Q

        `limit_approach` keeps the minimum approach temperature along the whole profile.
        """
        return self.exchange(context, inlets[0], inlets[1])[0]

    def exchange(
        self,
        context: EquationContext,
        hot: Stream,
        cold: Stream,
        economics: Economics | None = None,
        rated: Pressures = OWN_PRESSURES,
    ) -> tuple[list[Stream], Number]:
        """The outlets, and the area [m2] where costs need it or `economics` asks for it."""
        hot = require_dry(context, hot) if self.dry else hot
        given = ENTHALPY_SCALE * context.unknown(
            "duty",
            lambda: self._initial_duty(context, hot, cold) / (hot.flow * ENTHALPY_SCALE),
            0.0,
            30.0,
        )
        taken = given * hot.flow / cold.flow
        cooling = after_drop(hot, self.pressure_drop)
        hot_out = context.state(
            cooling,
            "dry" if self.dry else "any",
            enthalpy=hot.h - given,
            name="hot_outlet",
            equation="hot_energy_balance",
        )
        if self.dry:
            stay_dry(context, hot_out)
        phases: Phases = "any" if cold.wet else "vapour"
        heating = after_drop(cold, self.cold_pressure_drop or self.pressure_drop)
        cold_out = context.state(
            heating,
            phases,
            enthalpy=cold.h + taken,
            name="cold_outlet",
            equation="cold_energy_balance",
        )
        sides = Side(hot, hot_out), Side(cold, cold_out)
        inner = limit_approach(context, *sides, self.approach)
        costing, needed = context.plant.costing, 0.0
        economics = costing.case.economics if costing else economics
        if context.detailed and economics:
            nodes = exchanger_nodes(context, *sides, inner)
            media = medium_of(hot, rated.get(0)), medium_of(cold, rated.get(1))
            needed = area(economics, nodes, *media)
            if costing:
                context.report("area", needed)
        return [hot_out, cold_out], needed

    def _initial_duty(self, context: EquationContext, hot: Stream, cold: Stream) -> float:
        """[W]: nearly the most that the approach and the temperature limits downstream allow."""
        margin = self.approach + 5
        wanted = context.wanted_temperature(1)
        hottest = min(hot.T - margin, wanted.high, wanted.min + 20 if wanted.min else math.inf)
        coldest = max(cold.T + margin, context.wanted_temperature(0).low)
        if hottest <= cold.T or coldest >= hot.T:
            return 0.0
        taken = context.probe(cold, "any" if cold.wet else "vapour", hottest).h - cold.h
        given = hot.h - context.probe(hot, "vapour", coldest).h
        return max(min(cold.flow * taken, hot.flow * given), 0.0)


@dataclass(frozen=True)
class Boiler(Exchanger):
    def first_pass_outlets(
        self, context: EquationContext, hot: Stream | None, water: Stream | None
    ) -> list[Stream | None]:
        """The outlets while an inlet is still unknown: steam, which the hot gas may depend on."""
        if water is None or not water.steam:
            return [hot, water]
        return [hot, context.probe(water, "any", max(water.T, boiling_point(water.ln_P) + 20))]

    def _initial_duty(self, context: EquationContext, hot: Stream, cold: Stream) -> float:
        """[W]: a share of the heat above the boiling point, which leaves some for other units."""
        wanted = context.wanted_temperature(0)
        floor = max(boiling_point(cold.ln_P) + self.approach + 10, wanted.low)
        T = hot.T - max(context.steam_share * (hot.T - floor), 10.0)
        if wanted.min is None and wanted.high > floor:
            T = min(T, wanted.high - 5)
        elif wanted.min and wanted.max and wanted.max > floor:
            T = min(T, (floor + wanted.max) / 2)
        elif wanted.is_fixed:  # below the boiling point, as in an economiser
            T = min(T, max(wanted.low, cold.T + self.approach))
        duty = hot.flow * max(hot.h - context.probe(hot, "vapour", max(T, 280.0)).h, 100.0)
        context.request_flow(cold, lambda: duty / _HEAT_PER_STEAM)
        most_taken = context.probe(cold, "any", max(hot.T - self.approach - 5, cold.T)).h - cold.h
        return min(duty, cold.flow * min(1.2 * _HEAT_PER_STEAM, max(most_taken, 10.0)))


@dataclass(frozen=True)
class Jacket(UnitModel):
    """The water side of a cooled reactor, whose heat is available at its outlet temperature."""

    of: str
    pressure_drop: PressureDrop
    approach: float
    at_coolant: bool = False  # of a packed bed: at its coolant's temperature instead
    saturated: bool = False  # the reactor stands in boiling water, and cannot superheat it

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """Raise steam with the heat Q that the reactor gives off.

            energy_balance:  F (h_out - h_in) = Q

        The steam stays `approach` below the temperature of that heat.
        """
        (water,) = inlets
        duty = -context.reported(self.of, "heat")
        context.request_flow(water, lambda: duty / _HEAT_PER_STEAM)
        unflashed = after_drop(water, self.pressure_drop)
        steam = context.state(
            unflashed, "any", enthalpy=water.h + duty / water.flow, equation="energy_balance"
        )
        limit = Limit(f"approach at least {self.approach:g} K", "equipment.minimum_approach")
        if self.at_coolant:
            source = context.reported(self.of, "coolant_temperature")
        else:
            source = context.outlet_of(self.of).T
        context.limit((steam.T + self.approach - source) / 100, limit)
        if self.saturated:
            context.limit(-10 * steam.wetness, Limit("boiling water gives no superheat"))
        return [steam]
