"""Compressors on their curves, and turbines within their swallowing capacity."""

from collections.abc import Sequence
from dataclasses import replace

from superstructures.hardware import Hardware
from synthesis.physics.machines import off_design
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.solving.rating.equipment import RatedUnit
from synthesis.units.base import require_dry
from synthesis.units.context import EquationContext, Limit
from synthesis.units.machine import ln_gas_volume
from synthesis.units.stream import Stream
from synthesis.units.wrapper import isenthalpic_state

_TINY = 1e-9


def stated_sizes(hardware: Hardware) -> dict[str, float]:
    """In place of those that the design point would give."""
    if hardware.curve:
        flow, head = off_design.rated(hardware.curve)
        return {"flow": log(flow), "head": log(head / off_design.GRAVITY)}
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
    """At variable speed. The anti-surge recycle is cooled to the suction temperature."""

    def _duty(
        self, context: EquationContext, suction: Stream, outlet: Stream, efficiency: Number
    ) -> tuple[Number, Number]:
        """The flow [m3/s] and the head [m]."""
        volume, molar_mass = (
            exp(ln_gas_volume(context, suction)),
            suction.fluid.molar_mass(suction.z),
        )
        if self.built.rules.constant_density:
            work = volume * (outlet.P - suction.P)
        else:
            work = efficiency * (outlet.h - suction.h)
        return suction.flow * volume, work / (molar_mass * off_design.GRAVITY)

    def take_sizes(self, context: EquationContext, inlet: Stream) -> Stream:
        (outlet,) = self.run(context, self.model, [inlet])
        flow, head = self._duty(context, inlet, outlet, self.design_efficiency(context))
        self.measure(context, "flow", log(flow))
        self.measure(context, "head", log(head + 1e-3))
        return outlet

    def rate(self, context: EquationContext, inlet: Stream) -> Stream:
        rules, name = self.built.rules, self.unit.name
        recycle = self.control(context, "recycle", rules.anti_surge, 20.0)  # over the net flow
        suction = self.throttle_inlet(context, inlet)
        suction = replace(suction, ln_flow=inlet.ln_flow + log(1.0 + recycle))
        speed = self.note(context, "speed", context.unknown("speed", lambda: 1.0, 0.05, 3.0))
        flow_over_speed = context.unknown("flow_over_speed", lambda: 1.0, 0.05, 1.8)
        efficiency = self.design_efficiency(context) * off_design.compressor_share(flow_over_speed)
        (outlet,) = self.run(context, replace(self.model, efficiency=efficiency), [suction])
        context.report("heat", -inlet.flow * recycle * (outlet.h - suction.h))
        context.positive("raises_pressure", outlet.ln_P - inlet.ln_P)

        flow, head = self._duty(context, suction, outlet, efficiency)
        usual_flow, usual_head = (exp(self.size(context, key)) for key in ("flow", "head"))
        curve = self.built.curve(name, usual_flow, usual_head)
        context.equal("affinity_law", flow / usual_flow, flow_over_speed * speed)
        context.equal("head_curve", head / usual_head, curve.head(flow_over_speed * speed, speed))

        slowest, fastest = off_design.speed_range(rules)
        least = curve.surge * (1 + off_design.SURGE_CLEARANCE)
        self.protect(context, slowest - speed, "stays above its critical speed", "critical_speed")
        self.protect(context, speed - fastest, "stays below its trip speed", "trip_speed")
        self.protect(context, least - flow_over_speed, "stays clear of surge", "surge_flow")
        context.limit(flow_over_speed - curve.choke, Limit("stays clear of choke", unit="%"))
        return replace(outlet, ln_flow=inlet.ln_flow)


class RatedTurbine(RatedMachine):
    """At constant speed with fixed nozzles, on Stodola's ellipse."""

    def _ln_capacity(self, inlet: Stream) -> Number:
        ln_molar_mass = log(inlet.fluid.molar_mass(inlet.z))
        return off_design.ln_flux(inlet.ln_flow, ln_molar_mass, inlet.ln_T, inlet.ln_P)

    def take_sizes(self, context: EquationContext, inlet: Stream) -> Stream:
        (outlet,) = self.run(context, self.model, [inlet])
        ellipse = 1 - exp(2 * (outlet.ln_P - inlet.ln_P))
        efficiency = self.design_efficiency(context)
        head = (inlet.h - outlet.h) / (efficiency * inlet.fluid.molar_mass(inlet.z))
        self.measure(context, "capacity", self._ln_capacity(inlet) - log(ellipse + _TINY))
        self.measure(
            context, "head", log(abs(head) + 1e-3 if isinstance(head, float) else head + 1e-3)
        )
        return outlet

    def rate(self, context: EquationContext, inlet: Stream) -> Stream:
        bypass = self.control(context, "bypass", self.built.rules.expander_bypass, 0.95)
        entry = self.throttle_inlet(context, inlet)
        head = context.unknown("head", lambda: 1.0, 1e-3, 20.0)  # as a share of the design's
        # The bypass rejoins the exhaust, which lowers the efficiency for the whole stream.
        efficiency = self.design_efficiency(context) * off_design.turbine_share(head) * (1 - bypass)
        (outlet,) = self.run(context, replace(self.model, efficiency=efficiency), [entry])
        usual = exp(self.size(context, "head")) * entry.fluid.molar_mass(entry.z)
        context.equal("efficiency", (entry.h - outlet.h) / usual, efficiency * head)
        swallowed = (1 - bypass) ** 2 * exp(
            self._ln_capacity(entry) - self.size(context, "capacity")
        )
        context.equal("stodola_ellipse", swallowed, 1 - exp(2 * (outlet.ln_P - entry.ln_P)))
        return outlet
