"""Compressors on their curves, and turbines within their swallowing capacity."""

import math
from collections.abc import Sequence
from dataclasses import replace

from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.physics.properties.fluid import DENSEST_VAPOUR
from synthesis.solving.rating import laws
from synthesis.solving.rating.equipment import Equipment, unchanged
from synthesis.units.base import require_dry
from synthesis.units.context import Limit, Sheet
from synthesis.units.stream import Stream

_TINY = 1e-9


class Turbomachine(Equipment):
    def operate(self, sheet: Sheet, inlets: Sequence[Stream]) -> Sequence[Stream]:
        if self.built.kind(self.unit.name) == "pipe":
            idle = self.sizes is not None
            return [unchanged(sheet, inlets[0])] if idle else self.run(sheet, self.model, inlets)
        return [
            self.size_up(sheet, inlets[0]) if self.sizes is None else self.rate(sheet, inlets[0])
        ]

    def size_up(self, sheet: Sheet, inlet: Stream) -> Stream:
        raise NotImplementedError

    def rate(self, sheet: Sheet, inlet: Stream) -> Stream:
        raise NotImplementedError

    def control(self, sheet: Sheet, name: str, allowed: bool, most: float) -> Number:
        """A valve that does nothing in the design. A gas turbine has none."""
        if not allowed or self.unit.kind.startswith("gas_turbine"):
            return 0.0
        return self.note(sheet, name, sheet.unknown(lambda: 1e-4, 0.0, most))

    def throttled(self, sheet: Sheet, inlet: Stream) -> Stream:
        gas = require_dry(sheet, inlet)
        fall = self.control(sheet, "throttle", self.built.rules.throttling, 2.0)
        return unchanged(sheet, gas.at(gas.ln_P - fall))


class Compressor(Turbomachine):
    """Of variable speed. What goes round against surge is cooled to the suction's temperature."""

    def _duty(
        self, sheet: Sheet, suction: Stream, outlet: Stream, efficiency: Number
    ) -> tuple[Number, Number]:
        """The flow [m3/s] and the head [m]."""
        fluid, T, ln_P, z = suction.fluid, suction.T, suction.ln_P, suction.z
        densest = math.log(DENSEST_VAPOUR)
        packing = exp(sheet.unknown(lambda: math.log(fluid.packing(T, ln_P, z)), -40.0, densest))
        sheet.equal(fluid.phase(T, ln_P, z, packing, None, False).residual, 0.0)
        volume = fluid.vapour_volume(T, ln_P, z, packing)
        if self.built.rules.constant_density:
            work = volume * (outlet.P - suction.P)
        else:
            work = efficiency * (outlet.h - suction.h)
        return suction.flow * volume, work / (fluid.molar_mass(z) * laws.GRAVITY)

    def size_up(self, sheet: Sheet, inlet: Stream) -> Stream:
        (outlet,) = self.run(sheet, self.model, [inlet])
        flow, head = self._duty(sheet, inlet, outlet, self.model.efficiency)
        self.measure(sheet, "flow", log(flow))
        self.measure(sheet, "head", log(head + 1e-3))
        return outlet

    def rate(self, sheet: Sheet, inlet: Stream) -> Stream:
        rules, name = self.built.rules, self.unit.name
        recycle = self.control(sheet, "recycle", rules.anti_surge, 20.0)  # over the net flow
        suction = self.throttled(sheet, inlet)
        suction = replace(suction, ln_flow=inlet.ln_flow + log(1.0 + recycle))
        speed = self.note(sheet, "speed", sheet.unknown(lambda: 1.0, 0.05, 3.0))
        along = sheet.unknown(lambda: 1.0, 0.05, 1.8)  # flow over speed
        efficiency = self.model.efficiency * laws.compressor_share(along)
        (outlet,) = self.run(sheet, replace(self.model, efficiency=efficiency), [suction])
        sheet.report("heat", -inlet.flow * recycle * (outlet.h - suction.h))
        sheet.positive(outlet.ln_P - inlet.ln_P)

        flow, head = self._duty(sheet, suction, outlet, efficiency)
        usual_flow, usual_head = (exp(self.size(sheet, key)) for key in ("flow", "head"))
        (before,), (after,) = self.built.ends(name)
        curve = laws.head_curve(rules, name, after.P / before.P, usual_flow, usual_head)
        sheet.equal(flow / usual_flow, along * speed)
        sheet.equal(head / usual_head, curve.head(along * speed, speed))

        slowest = min(rules.critical_speed.high * (1 + rules.clearance), 1.0)
        fastest = max(rules.trip_speed.low * (1 - rules.clearance), 1.0)
        least = curve.surge * (1 + laws.SURGE_CLEARANCE)
        self.protect(sheet, slowest - speed, "stays above its critical speed", "critical_speed")
        self.protect(sheet, speed - fastest, "stays below its trip speed", "trip_speed")
        self.protect(sheet, least - along, "stays clear of surge", "surge_flow")
        sheet.limit(along - laws.CHOKE, Limit("stays clear of choke", unit="%"))
        return replace(outlet, ln_flow=inlet.ln_flow)


class Turbine(Turbomachine):
    """At constant speed with fixed nozzles, on Stodola's ellipse."""

    def _ln_capacity(self, inlet: Stream) -> Number:
        """Of the flow squared, times M T / P^2."""
        molar_mass = inlet.fluid.molar_mass(inlet.z)
        return 2 * (inlet.ln_flow - inlet.ln_P) + inlet.ln_T + log(molar_mass)

    def size_up(self, sheet: Sheet, inlet: Stream) -> Stream:
        (outlet,) = self.run(sheet, self.model, [inlet])
        ellipse = 1 - exp(2 * (outlet.ln_P - inlet.ln_P))
        head = (inlet.h - outlet.h) / (self.model.efficiency * inlet.fluid.molar_mass(inlet.z))
        self.measure(sheet, "capacity", self._ln_capacity(inlet) - log(ellipse + _TINY))
        self.measure(
            sheet, "head", log(abs(head) + 1e-3 if isinstance(head, float) else head + 1e-3)
        )
        return outlet

    def rate(self, sheet: Sheet, inlet: Stream) -> Stream:
        bypass = self.control(sheet, "bypass", self.built.rules.expander_bypass, 0.95)
        entry = self.throttled(sheet, inlet)
        head = sheet.unknown(lambda: 1.0, 1e-3, 20.0)  # as a share of the design's
        # What goes round joins the exhaust, so the whole stream sees a poorer machine.
        efficiency = self.model.efficiency * laws.turbine_share(head) * (1 - bypass)
        (outlet,) = self.run(sheet, replace(self.model, efficiency=efficiency), [entry])
        usual = exp(self.size(sheet, "head")) * entry.fluid.molar_mass(entry.z)
        sheet.equal((entry.h - outlet.h) / usual, efficiency * head)
        swallowed = (1 - bypass) ** 2 * exp(self._ln_capacity(entry) - self.size(sheet, "capacity"))
        sheet.equal(swallowed, 1 - exp(2 * (outlet.ln_P - entry.ln_P)))
        return outlet
