"""Wrappers that hold a unit model to the hardware that was built for it.

At the design point a wrapper only measures the sizes of the hardware. In a scenario those sizes are
settings (parameters of the model), and the unit has to operate within them.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from impact_factors.case import PressureDrop, Range
from superstructures.hardware import DROPS
from superstructures.laws import EXCHANGERS
from synthesis.model.numeric import NumericContext
from synthesis.physics.machines.off_design import FIRING_MARGIN, film_share
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.physics.properties.phases import Phases
from synthesis.solving.rating.as_built import AMBIENT_BELOW, AsBuiltPlant
from synthesis.units import hardware_laws as laws
from synthesis.units.base import after_drop
from synthesis.units.context import ENTHALPY_SCALE, EquationContext, Limit
from synthesis.units.stream import Stream
from synthesis.units.wrapper import Wrapper, isenthalpic_state
from synthesis.units.zones import utility_area, with_cooling_water

BUILT = "built_"  # the prefix of a setting that holds a size
LEEWAY = "leeway"  # the setting that relaxes the protections: relief, surge, trip, critical speed
PROTECTION = "flexibility."  # the prefix of the protections' keys in a case file
AREA_TOLERANCE = 1e-3
_AREA_PER_FLOW = 0.1  # m2 for each mol/s, of an ordinary exchanger


@dataclass(eq=False)
class RatedUnit(Wrapper):
    built: AsBuiltPlant
    sizes: Mapping[str, float] | None  # None at the design point, which sets them
    numbers: dict[str, float] = field(default_factory=dict)  # noted in the last numeric context
    variables: dict[str, Any] = field(default_factory=dict)  # noted in the symbolic context

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        outlets = self.operate(context, inlets)
        if port := self.built.relief_port(self.unit.name):
            rules, ln_P = self.built.rules, (inlets if port.is_inlet else outlets)[0].ln_P
            self.measure(context, "relief", ln_P)
            if self.sizes is not None:
                highest = math.log(max(rules.relief_pressure * (1 - rules.clearance), 1.0001))
                excess = ln_P - self.size(context, "relief") - highest
                self.protect(context, excess, "stays below its relief setting", "relief_pressure")
        return outlets

    def operate(self, context: EquationContext, inlets: Sequence[Stream]) -> Sequence[Stream]:
        if self.sizes is None or self.unit.custom:
            return self.run(context, self.model, inlets)
        return self.run(context, self.at_ambient(context, self.model), inlets)

    def run(
        self, context: EquationContext, model: Any, inlets: Sequence[Stream]
    ) -> Sequence[Stream]:
        expect_design(context)
        return model.calculate(context, *inlets)

    def at_ambient(self, context: EquationContext, model: Any) -> Any:
        """The unit model with the scenario's cooling water temperature."""
        if not hasattr(model, "cooling_temperature"):
            return model
        coldest = model.cooling_temperature + setting(context, "warmer", 0.0)
        return replace(model, cooling_temperature=coldest)

    def note(self, context: EquationContext, name: str, value: Number) -> Number:
        """Keep a variable, or its number, to be read by name."""
        (self.numbers if isinstance(context, NumericContext) else self.variables)[name] = value
        return value

    def measure(self, context: EquationContext, name: str, value: Number) -> None:
        """At the design point, record `value` as a size of the hardware."""
        if self.sizes is None:
            variable = context.unknown(name, lambda: value)
            context.equal(name, variable, value)
            self.note(context, name, variable)

    def size(self, context: EquationContext, name: str) -> Number:
        assert self.sizes is not None
        return setting(context, BUILT + name, self.sizes[name])

    def protect(self, context: EquationContext, excess: Number, words: str, key: str) -> None:
        limit = Limit(words, PROTECTION + key, "%")
        context.limit(excess - setting(context, LEEWAY, 0.0), limit)


class RatedPassage(RatedUnit):
    """A unit that loses pressure by friction, and may pass heat through a built area."""

    def operate(self, context: EquationContext, inlets: Sequence[Stream]) -> Sequence[Stream]:
        sides, model = self._friction_sides(inlets), self.model
        shares: dict[int, Number] = {}
        if self.sizes is not None:
            model = self.at_ambient(context, model)
            model, shares = laws.with_open_drops(context, model, inlets, list(sides))
        outlets = self.pass_through(context, model, inlets)
        for side, drop in sides.items():
            inlet, outlet = inlets[side], outlets[side]
            self.measure(context, f"flux_{side}", laws.ln_passage_flux(inlet, outlet))
            self.measure(context, f"inlet_{side}", inlet.ln_P)
            self.measure(context, f"outlet_{side}", outlet.ln_P)
            if side in shares:
                flux, ln_P, ln_after = (
                    self.size(context, f"{key}_{side}") for key in ("flux", "inlet", "outlet")
                )
                resistance = (exp(ln_P) - drop.after(exp(ln_P))) * exp(-flux - ln_after)
                laws.lose_by_friction(context, shares[side], resistance, inlet, outlet)
        return outlets

    def _drop(self, key: str) -> PressureDrop | None:
        return laws.drop_of(self.model, key) if key in vars(self.model) else None

    def _friction_sides(self, inlets: Sequence[Stream]) -> dict[int, PressureDrop]:
        """The design pressure drop of each side where it scales with the flow.

        A bed with a particle diameter follows Ergun's equation instead, and steam keeps its drop.
        """
        bed = getattr(self.model, "bed", None)
        return {
            side: drop
            for side, inlet in enumerate(inlets)
            if (drop := self._drop(DROPS[side])) and drop != PressureDrop()
            if not inlet.steam and not (bed and bed.particle_diameter)
        }

    def pass_through(
        self, context: EquationContext, model: Any, inlets: Sequence[Stream]
    ) -> Sequence[Stream]:
        built, name = self.built, self.unit.name
        kind, is_held = built.kind(name), name in built.areas and context.detailed
        if kind == "pipe" and self.sizes is not None:
            return [isenthalpic_state(context, after_drop(inlets[0], model.pressure_drop))]
        if kind in EXCHANGERS:
            expect_design(context)
            outlets, area = model.exchange(
                context,
                *inlets,
                built.case.economics if is_held else None,
                built.film_pressures(name),
            )
        else:
            outlets = self.run(context, model, inlets)
            if self.unit.kind == "trim" and self.sizes is not None:
                sign = 1 if kind == "heater" else -1
                context.positive(
                    "heats_or_cools_as_built", sign * (outlets[0].h - inlets[0].h) / ENTHALPY_SCALE
                )
            if is_held:
                case = with_cooling_water(built.case, vars(model))
                area = utility_area(
                    context, case, kind, inlets[0], outlets[0], built.film_pressures(name)
                )
        if is_held:
            self._hold_area(context, area, inlets)
        return outlets

    def _hold_area(self, context: EquationContext, area: Number, inlets: Sequence[Stream]) -> None:
        """Limit the area needed to that installed. A bypass, or less utility, covers any excess."""
        built, name = self.built, self.unit.name
        pairs = zip(inlets, built.ends(name)[0], strict=True)
        rises = [now.ln_flow - math.log(usual.flow) for now, usual in pairs if not now.steam]
        needed = area / film_share(rises)
        # The smoothed area of a unit with no duty is noise, which grows with its flow.
        usual = built.areas[name]
        needed = needed / (
            usual + 1.0 if usual > 1.0 else _AREA_PER_FLOW * built.ends(name)[0][0].flow
        )
        self.measure(context, "area", needed)
        if self.sizes is not None:
            there = built.spare(name) * self.size(context, "area")
            key = f"unit.{name}.area" if self.unit.hardware.area else "flexibility.spare_area"
            limit = Limit("uses all of its area", key, "%")
            context.limit(
                needed - setting(context, "calibration", 1.0) * there - AREA_TOLERANCE, limit
            )


class RatedBed(RatedPassage):
    """A packed bed."""

    def pass_through(
        self, context: EquationContext, model: Any, inlets: Sequence[Stream]
    ) -> Sequence[Stream]:
        bed, name = model.bed, self.unit.name
        if self.sizes is not None and not isinstance(context, NumericContext):
            # Free the sizes, which the equations below fix. These bounds keep the mass's scaling.
            masses = Range(bed.catalyst_mass.low / 125, bed.catalyst_mass.low * 5)
            model = replace(model, bed=replace(bed, catalyst_mass=masses, diameter=Range()))
        outlets = self.run(context, model, inlets)
        for key in ("catalyst_mass", "bed_diameter"):
            ln_size = log(context.reported(name, key))
            self.measure(context, key, ln_size)
            if self.sizes is not None:
                context.equal(f"built_{key}", ln_size, self.size(context, key))
        if self.sizes is not None:
            activity = bed.activity * setting(context, "catalyst", 1.0)
            context.equal("catalyst_activity", context.reported(name, "activity"), activity)
        return outlets


class RatedTubes(RatedPassage):
    """A heat-exchange reformer. It keeps its stated pressure drops."""

    def operate(self, context: EquationContext, inlets: Sequence[Stream]) -> Sequence[Stream]:
        is_held = self.unit.name in self.built.areas and context.detailed
        expect_design(context)
        economics = self.built.case.economics if is_held else None
        outlets, area = self.model.exchange(
            context, *inlets, economics, self.built.film_pressures(self.unit.name)
        )
        if is_held:
            self._hold_area(context, area, inlets)
        return outlets


class RatedFurnace(RatedUnit):
    """A fired reformer, whose burners give little more than the design's duty."""

    def operate(self, context: EquationContext, inlets: Sequence[Stream]) -> Sequence[Stream]:
        outlets = self.run(context, self.model, inlets)
        duty = context.reported(self.unit.name, "heat") / context.plant.scale_of("heat")
        self.measure(context, "duty", duty)
        if self.sizes is not None and not self.unit.hardware.rated_power:
            most = FIRING_MARGIN * self.size(context, "duty")
            context.limit(duty / most - 1, Limit("fires as hard as its burners can", unit="%"))
        return outlets


class RatedFeed(RatedUnit):
    """A feed. Extra inerts are added to an unchanged flow of reactants."""

    def operate(self, context: EquationContext, inlets: Sequence[Stream]) -> Sequence[Stream]:
        feed = self.model
        if self.sizes is None:
            return self.run(context, feed, inlets)
        fluid, shares = context.plant.fluid.subset(feed.composition), dict(feed.composition)
        for label in self.built.inerts_of(self.unit):
            shares[label] = shares[label] * setting(context, "inerts", 1.0)
        total = sum(shares.values())
        if feed.flow.is_fixed:
            ln_flow = log(feed.flow.low * total * setting(context, "load", 1.0))
        else:
            usual = self.built.ends(self.unit.name)[1][0].flow
            low, high = (
                math.log(max(feed.flow.low, 1e-6 * feed.flow.high)),
                math.log(feed.flow.high),
            )
            ln_flow = context.unknown("ln_flow", lambda: math.log(usual), low, high)
        T = feed.state(context.plant)[1].temperature
        T = (
            T + setting(context, "warmer", 0.0)
            if (feed.temperature or math.inf) <= AMBIENT_BELOW
            else T
        )
        ln_z = [log(shares[label] / total) for label in fluid.labels]
        phases: Phases = "any" if feed.outlet_components(context.plant)[0].wet else "vapour"
        stream = Stream(fluid, ln_flow, ln_z, math.log(feed.pressure))
        stream = context.state(stream, phases, temperature=T)
        feed.account(context, stream)
        return [stream]


def setting(context: EquationContext, name: str, default: float) -> Number:
    """As `EquationContext.setting`, but a unit may ask for the same setting twice."""
    made = getattr(context, "settings", {})
    return made[name] if name in made else context.setting(name, default)


def expect_design(context: EquationContext) -> None:
    """Tell a `DesignContext` that the next guesses are the unit model's, which it may replace."""
    if arm := getattr(context, "arm", None):
        arm()
