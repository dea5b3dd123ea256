"""Compressors on their curves, and turbines within their swallowing capacity."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from superstructures.hardware import Hardware
from synthesis.physics.machines import off_design
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.solving.rating.equipment import RatedUnit
from synthesis.units import hardware_laws as laws
from synthesis.units.base import require_dry
from synthesis.units.context import EquationContext, Limit
from synthesis.units.stream import Stream
from synthesis.units.wrapper import isenthalpic_state

_TINY = 1e-9


def stated_sizes(hardware: Hardware) -> dict[str, float]:
    """In place of those that the design point would give."""
    if hardware.curve:
        flow, head = off_design.rated(hardware.curve)
        return {"flow": log(flow), "head": log(head)}
    sizes = {"capacity": 2 * log(hardware.nozzle_area)} if hardware.nozzle_area else {}
    return sizes | ({"head": log(hardware.rated_head)} if hardware.rated_head else {})


class RatedMachine(RatedUnit):
    def operate(self, context: EquationContext, inlets: Sequence[Stream]) -> Sequence[Stream]:
        if self.built.kind(self.unit.name) == "pipe":
            if self.sizes is None:
                return self.run(context, self.model, inlets)
            if self.unit.kind == "steam_turbine":  # its boiler must still deliver steam
                self.model.take_steam(context, inlets[0])
            return [isenthalpic_state(context, inlets[0])]
        return [
            self.take_sizes(context, inlets[0])
            if self.sizes is None
            else self.rate(context, inlets[0])
        ]

    def take_sizes(self, context: EquationContext, inlet: Stream) -> Stream:
        raise NotImplementedError

    def rate(self, context: EquationContext, inlet: Stream) -> Stream:
        raise NotImplementedError

    def design_efficiency(self, context: EquationContext) -> Number:
        """One that follows from the size belongs to the hardware. To measure it, `run` first."""
        if self.model.efficiency is not None:
            return self.model.efficiency
        if self.sizes is not None:
            context.report("efficiency", efficiency := self.size(context, "efficiency"))
            return efficiency
        efficiency = context.reported(self.unit.name, "efficiency")
        self.measure(context, "efficiency", efficiency)
        return efficiency

    def stage(
        self, context: EquationContext, factor: Number, gas: Stream, share: Number
    ) -> tuple[Stream, Number]:
        efficiency = self.design_efficiency(context) * share * factor
        (outlet,) = self.run(context, replace(self.model, efficiency=efficiency), [gas])
        return outlet, laws.when_wet(self.model, efficiency, outlet)

    def control(self, context: EquationContext, name: str, allowed: bool, most: float) -> Number:
        """The variable of a control valve, which is zero in the design. A gas turbine has none."""
        if not allowed or self.unit.kind.startswith("gas_turbine"):
            return 0.0
        return self.note(context, name, context.unknown(name, lambda: 1e-4, 0.0, most))

    def throttle_inlet(self, context: EquationContext, inlet: Stream) -> Stream:
        is_steam = self.unit.kind == "steam_turbine"
        gas = self.model.take_steam(context, inlet) if is_steam else require_dry(context, inlet)
        fall = self.control(context, "throttle", self.built.rules.throttling, 2.0)
        return isenthalpic_state(context, gas.at(gas.ln_P - fall))


class RatedCompressor(RatedMachine):
    def take_sizes(self, context: EquationContext, inlet: Stream) -> Stream:
        (outlet,) = self.run(context, self.model, [inlet])
        efficiency = self.design_efficiency(context)
        flow, head = laws.compressor_duty(context, self.built.rules, inlet, outlet, efficiency)
        self.measure(context, "flow", log(flow))
        self.measure(context, "head", log(head + 1e-2))
        return outlet

    def rate(self, context: EquationContext, inlet: Stream) -> Stream:
        rules = self.built.rules
        recycle = self.control(context, "recycle", rules.anti_surge, 20.0)
        suction = self.throttle_inlet(context, inlet)
        flow, head = (exp(self.size(context, key)) for key in ("flow", "head"))
        curve = self.built.curve(self.unit.name, flow, head / off_design.GRAVITY)
        rating, stage = laws.CompressorRating(flow, head, curve), partial(self.stage, context, 1.0)
        point = laws.on_curve(context, rules, rating, stage, suction, recycle)
        self.note(context, "speed", point.speed)
        context.positive("raises_pressure", point.outlet.ln_P - inlet.ln_P)
        for key, (excess, words) in point.limits(curve, rules).items():
            if key == "choke":
                context.limit(excess, Limit(words, unit="%"))
            else:
                self.protect(context, excess, words, key)
        return point.outlet


class RatedTurbine(RatedMachine):
    def take_sizes(self, context: EquationContext, inlet: Stream) -> Stream:
        (outlet,) = self.run(context, self.model, [inlet])
        ellipse = 1 - exp(2 * (outlet.ln_P - inlet.ln_P))
        efficiency = laws.when_wet(self.model, self.design_efficiency(context), outlet)
        head = (inlet.h - outlet.h) / (efficiency * inlet.fluid.molar_mass(inlet.z))
        self.measure(context, "capacity", laws.ln_nozzle_flux(inlet) - log(ellipse + _TINY))
        self.measure(
            context, "head", log(abs(head) + 1e-3 if isinstance(head, float) else head + 1e-3)
        )
        return outlet

    def rate(self, context: EquationContext, inlet: Stream) -> Stream:
        through = 1 - self.control(context, "bypass", self.built.rules.expander_bypass, 0.95)
        entry = self.throttle_inlet(context, inlet)
        # The bypass rejoins the exhaust, which lowers the efficiency for the whole stream.
        stage = partial(self.stage, context, through)
        outlet = laws.at_head(context, exp(self.size(context, "head")), stage, entry)
        laws.through_nozzles(context, self.size(context, "capacity"), entry, outlet, through)
        return outlet
