"""Feeds and outlets: the streams that cross the plant's boundary."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import mul
from typing import Annotated, Literal

from impact_factors.case import Range
from impact_factors.casefile.reading.checks import feed_state_mistakes
from impact_factors.casefile.schema.prices import StreamPrice
from impact_factors.casefile.schema.steam_headers import STEAM_CO2, STEAM_WORK
from impact_factors.casefile.schema.values import Quantity
from impact_factors.economics import Price
from impact_factors.errors import Mistake
from synthesis.physics.properties.algebra import STANDARD_TEMPERATURE, Number
from synthesis.physics.properties.combustion import exergy_offset
from synthesis.physics.properties.component import Component
from synthesis.physics.properties.fluid import Fluid
from synthesis.physics.properties.mixture import flash_feed
from synthesis.physics.properties.phases import Flash
from synthesis.physics.properties.steam import boiling_point
from synthesis.units.base import UnitModel
from synthesis.units.context import EquationContext, Plant
from synthesis.units.reports import Report
from synthesis.units.stream import ComponentSet, Stream

_MOSTLY = 0.9
_SPECIFIC_WORK = Quantity("specific_energy", 0, 1e9)


def exergy_flow(stream: Stream) -> Number:
    """Physical and chemical exergy together [W]."""
    offset = sum(map(mul, map(exergy_offset, stream.fluid.components), stream.z))
    return stream.flow * (stream.h - STANDARD_TEMPERATURE * stream.s + offset)


def carbon_atoms(component: Component) -> float:
    return component.atoms.get("C", 0.0)


def is_water(plant: Plant, composition: Mapping[str, float]) -> bool:
    """Whether a feed counts in the water balance: nearly pure water, not moisture."""
    return composition.get(plant.tables.water.label, 0.0) >= _MOSTLY


def recovers_water(plant: Plant, use: str, returns_to: str | None, labels: Collection[str]) -> bool:
    return use == "water" or bool(returns_to and set(labels) == {plant.tables.water.label})


def _report_water(context: EquationContext, stream: Stream, sign: int) -> None:
    water = context.plant.tables.water
    if "water" in context.plant.balances_needed and water.label in stream.fluid.labels:
        share = stream.z[stream.fluid.labels.index(water.label)]
        context.report("water", sign * water.molar_mass * stream.flow * share)


def _report_carbon(
    context: EquationContext, name: Report, stream: Stream, labels: Collection[str]
) -> None:
    if "carbon" in context.plant.balances_needed:
        parts = zip(stream.fluid.components, stream.z, strict=True)
        if atoms := [z * n for c, z in parts if c.label in labels and (n := carbon_atoms(c))]:
            context.report(name, stream.flow * sum(atoms))


def _ln_flow(context: EquationContext, flow: Range, usual: float) -> Number:
    """A constant if the flow is fixed, and otherwise a degree of freedom."""
    if flow.is_fixed:
        return math.log(flow.low)
    low = max(flow.low, 1e-6 * flow.high)
    return context.unknown(
        "ln_flow",
        lambda: math.log(min(max(context.requested_flow() or usual, low), flow.high)),
        math.log(low),
        math.log(flow.high),
    )


@dataclass(frozen=True, kw_only=True)
class Feed(UnitModel):
    flow: Range
    temperature: float | None = None
    pressure: float
    composition: Mapping[str, float]
    price: Price | None = None
    specific_work: Annotated[float, _SPECIFIC_WORK] = 0.0  # J/kg, to produce it
    vapour_fraction: float | None = None  # in place of the temperature
    dust: bool = False  # a revamp puts a filter ahead of an expander

    def mistakes(self) -> Iterator[Mistake]:
        return feed_state_mistakes([key for key, value in vars(self).items() if value is not None])

    def state(self, plant: Plant) -> tuple[Fluid, Flash]:
        """Raises `InputError` for a state that it cannot have."""
        fluid = plant.fluid.subset(self.composition)
        z = tuple(self.composition[label] for label in fluid.labels)
        return fluid, flash_feed(fluid, z, self.pressure, self.temperature, self.vapour_fraction)

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        return [ComponentSet(frozenset(self.composition), self.state(plant)[1].liquid_fraction > 0)]

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """A stream of fixed state and composition. Within a range, `ln_flow` is a variable."""
        fluid, state = self.state(context.plant)
        usual = math.sqrt(max(self.flow.low, 0.01 * self.flow.high) * self.flow.high)
        wet = state.liquid_fraction > 0
        stream = Stream(
            fluid,
            _ln_flow(context, self.flow, usual),
            [math.log(self.composition[label]) for label in fluid.labels],
            math.log(self.pressure),
            math.log(state.temperature),
            state.enthalpy,
            state.entropy,
            state.wetness if wet else -1.0,
            wet,
        )
        self.account(context, stream)
        return [stream]

    def account(self, context: EquationContext, stream: Stream) -> None:
        """Report its exergy, carbon and water, and the work to produce it."""
        fluid = stream.fluid
        context.report("exergy_loss", exergy_flow(stream))
        if self.specific_work:
            context.report("supply", self.specific_work * stream.flow * fluid.molar_mass(stream.z))
        _report_carbon(context, "feed_carbon", stream, fluid.labels)
        if is_water(context.plant, self.composition):
            _report_water(context, stream, 1)


@dataclass(frozen=True)
class FeedWater(UnitModel):
    flow: Range
    pressure: float
    temperature: float | None = None  # None: at its boiling point

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        return [ComponentSet(frozenset([plant.tables.water.label]), wet=True, steam=True)]

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """Liquid water on the steam tables. Within a range, `ln_flow` is a variable."""
        plant = context.plant
        fluid = plant.fluid.subset([plant.tables.water.label])
        ln_flow = _ln_flow(context, self.flow, 0.1 * plant.flow_scale)
        unflashed = Stream(fluid, ln_flow, [0.0], math.log(self.pressure), steam=True)
        water = liquid_water(context, unflashed, self.temperature, math.log(self.pressure))
        context.report("exergy_loss", exergy_flow(water))
        _report_water(context, water, 1)
        if worth := plant.steam_worth:
            context.report("steam", water.flow * worth.of_water(water.h, water.T))
        return [water]


def liquid_water(
    context: EquationContext, unflashed: Stream, temperature: float | None, ln_P: float
) -> Stream:
    """Liquid at this pressure, and at `temperature` or else saturated."""
    tables = context.plant.tables
    T = temperature or boiling_point(ln_P)
    dryness = tables.dryness(ln_P, "temperature", T, "liquid")
    _, h, s = tables.state(ln_P, dryness, "liquid")
    return replace(unflashed, ln_T=math.log(T), h=h, s=s, wetness=1 - dryness, wet=True)


@dataclass(frozen=True)
class Outlet(UnitModel):
    use: Literal["product", "fuel", "water", "waste", "vent"]  # vented exergy is lost
    counts: bool = False  # whether its product counts as production
    returns_to: str | None = None  # the feed that takes it back, closing a cycle
    price: Annotated[Price | None, StreamPrice(may_be_negative=True)] = None  # of all that leaves
    # For steam: what the main that takes it says of its worth, and that main's pressure if lower.
    steam_work: Annotated[float | None, STEAM_WORK] = None
    steam_co2: Annotated[float | None, STEAM_CO2] = None
    header_pressure: float | None = None

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        return []

    def mistakes(self) -> Iterator[Mistake]:
        if self.price and self.returns_to:
            yield Mistake("price", "What returns to a feed is not sold.", "Delete one of the two.")

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """No equations. It reports the exergy, product, carbon, water and steam that leave."""
        (stream,) = inlets
        if self.use != "vent":
            context.report("exergy_loss", -exergy_flow(stream))
        parts = zip(stream.fluid.components, stream.z, strict=True)
        masses = [z * c.molar_mass for c, z in parts if c.label in context.plant.products]
        if self.counts and masses:
            context.report("product", stream.flow * sum(masses))
            _report_carbon(context, "product_carbon", stream, context.plant.products)
        if recovers_water(context.plant, self.use, self.returns_to, stream.fluid.labels):
            _report_water(context, stream, -1)
        if stream.steam and (worth := self._worth(context, stream)) is not None:
            context.report("steam", -stream.flow * worth)
        return []

    def _worth(self, context: EquationContext, steam: Stream) -> Number | None:
        """[J/mol] of steam that the site takes, or of condensate that returns to it."""
        worth = context.plant.steam_worth
        if self.steam_work is not None:
            return self.steam_work * context.plant.tables.water.molar_mass
        if worth and (self.use == "water" or self.returns_to):
            return worth.of_water(steam.h, steam.T)
        if not worth or self.use != "product":
            return None
        if self.header_pressure:
            throttled = steam.at(math.log(self.header_pressure))
            steam = context.state(throttled, "any", enthalpy=steam.h, name="in_header")
        return worth.of_steam(steam.h, steam.s)
