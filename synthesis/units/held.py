"""A unit whose hardware is stated: its model, held to an area, a curve, nozzles and friction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from impact_factors.case import Case, PressureDrop
from impact_factors.casefile.scenarios import Flexibility
from superstructures.hardware import DROPS, has_area
from synthesis.physics.machines import off_design
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.units.context import EquationContext, Limit
from synthesis.units.machine import ln_gas_volume
from synthesis.units.stream import Stream
from synthesis.units.wrapper import Wrapper, isenthalpic_state
from synthesis.units.zones import utility_area, with_cooling_water

AREA_CALIBRATION = "area_calibration"  # the setting by which a repair matches the exact area


@dataclass(eq=False)
class HeldUnit(Wrapper):
    case: Case
    rules: Flexibility

    def adjusted(self, context: EquationContext, inlets: Sequence[Stream]) -> Any:
        """The model to calculate with."""
        return self.model

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        hardware, model = self.unit.hardware, self.adjusted(context, inlets)
        if hardware.curve:
            return [self._on_curve(context, model, inlets[0])]
        if hardware.nozzle_area or hardware.rated_head:
            return [self._through_nozzles(context, model, inlets[0])]
        areas = {side: a for side, a in hardware.flow_areas.items() if not inlets[side].steam}
        shares = {
            side: context.unknown("pressure_loss", partial(self._loss, side, inlets), -0.01, 0.8)
            for side in areas
        }
        if shares:
            drops = {key: drop_of(model, key) for key in DROPS if hasattr(model, key)}
            model = replace(model, **drops | {DROPS[i]: PressureDrop(s) for i, s in shares.items()})
        outlets = self._within_area(context, model, inlets)
        for side, share in shares.items():
            inlet, outlet = inlets[side], outlets[side]
            ln_flux = off_design.ln_flux(*_mass(inlet), (inlet.ln_T + outlet.ln_T) / 2, outlet.ln_P)
            loss = exp(ln_flux - 2 * math.log(areas[side])) / 2
            context.equal("friction", 10 * share, 10 * (1 - share) * loss)
        return outlets

    def _loss(self, side: int, inlets: Sequence[Stream]) -> float:
        return share_lost(drop_of(self.model, DROPS[side]), inlets[side].P)

    def _limit(self, context: EquationContext, excess: Number, words: str, key: str) -> None:
        context.limit(excess, Limit(words, f"unit.{self.unit.name}.{key}", "%"))

    def _within_area(
        self, context: EquationContext, model: Any, inlets: Sequence[Stream]
    ) -> Sequence[Stream]:
        """The area needed is at most that installed. A bypass, or less utility, takes the rest."""
        kind, hardware = self.unit.kind, self.unit.hardware
        is_on_steam = inlets[0].steam and len(inlets) == 1
        if not (has_area(kind) and context.detailed) or (is_on_steam and not hardware.area):
            return model.calculate(context, *inlets)
        if len(inlets) == 2:
            outlets, needed = model.exchange(context, *inlets, self.case.economics)
        else:
            outlets, case = (
                model.calculate(context, *inlets),
                with_cooling_water(self.case, vars(model)),
            )
            needed = utility_area(context, case, kind, inlets[0], outlets[0])
        if "area" not in context.recorded:
            context.report("area", needed)
        if hardware.area:
            calibration = context.setting(AREA_CALIBRATION, hardware.area_calibration)
            in_use = calibration * context.reported(self.unit.name, "area") / hardware.area
            context.report("spare_area", 1 - in_use)
            self._limit(context, in_use - 1, f"uses all of its {hardware.area:,.4g} m²", "area")
        return outlets

    def _on_curve(self, context: EquationContext, model: Any, inlet: Stream) -> Stream:
        """A compressor at variable `speed`, with no recycle. Its figures are shares of the rated.

        affinity_law:  flow = flow_over_speed speed
        head_curve:    head = a speed^2 + b flow speed + c flow^2
        """
        points, rules = self.unit.hardware.curve, self.rules
        curve, (rated_flow, rated_head) = off_design.curve_through(points), off_design.rated(points)
        speed = context.unknown("speed", lambda: 1.0, 0.05, 3.0)
        flow_over_speed = context.unknown("flow_over_speed", lambda: 1.0, 0.05, 1.8)
        model = replace(model, off_design=off_design.compressor_share(flow_over_speed))
        (outlet,) = model.calculate(context, inlet)
        flow = exp(inlet.ln_flow + ln_gas_volume(context, inlet)) / rated_flow
        head = self._head(context, inlet, context.reported(self.unit.name, "efficiency"))
        context.equal("affinity_law", flow, flow_over_speed * speed)
        context.equal("head_curve", head / rated_head, curve.head(flow_over_speed * speed, speed))
        slowest, fastest = off_design.speed_range(rules)
        least = curve.surge * (1 + off_design.SURGE_CLEARANCE)
        self._limit(context, slowest - speed, "stays above its critical speed", "curve")
        self._limit(context, speed - fastest, "stays below its trip speed", "curve")
        self._limit(context, least - flow_over_speed, "stays clear of surge", "curve")
        self._limit(context, flow_over_speed - curve.choke, "stays clear of choke", "curve")
        return outlet

    def _head(self, context: EquationContext, inlet: Stream, factor: Number) -> Number:
        """[J/kg]: its work on the gas, times a factor."""
        mass_flow = inlet.flow * inlet.fluid.molar_mass(inlet.z)
        return factor * context.reported(self.unit.name, "work") / mass_flow

    def _through_nozzles(self, context: EquationContext, model: Any, inlet: Stream) -> Stream:
        """A turbine at constant speed, behind a valve that throttles what its nozzles do not need.

        stodola_ellipse:  m^2 R T / (M A^2) = P_nozzles^2 - P_out^2
        """
        hardware, entry = self.unit.hardware, inlet
        if hardware.nozzle_area:
            fall = context.unknown("throttle", lambda: 1e-3, -0.5, 3.0)
            self._limit(context, -fall, "passes no more than its nozzles do", "nozzle_area")
            entry = isenthalpic_state(context, inlet.at(inlet.ln_P - fall))
        if hardware.rated_head:
            head = context.unknown("head", lambda: 1.0, 1e-3, 20.0)
            model = replace(model, off_design=off_design.turbine_share(head))
        (outlet,) = model.calculate(context, entry)
        if hardware.rated_head:
            efficiency = context.reported(self.unit.name, "efficiency")
            given = self._head(context, inlet, -1 / hardware.rated_head)
            context.equal("head", given, efficiency * head)
        if hardware.nozzle_area:
            ln_flux = off_design.ln_flux(*_mass(inlet), inlet.ln_T, entry.ln_P)
            swallowed = exp(ln_flux - 2 * math.log(hardware.nozzle_area))
            context.equal("stodola_ellipse", swallowed, 1 - exp(2 * (outlet.ln_P - entry.ln_P)))
        return outlet


def _mass(stream: Stream) -> tuple[Number, Number]:
    return stream.ln_flow, log(stream.fluid.molar_mass(stream.z))


def drop_of(model: Any, key: str) -> PressureDrop:
    """The cold side of an exchanger that states none has that of the hot side."""
    return getattr(model, key) or model.pressure_drop


def share_lost(drop: PressureDrop, pressure: float) -> float:
    return 1 - drop.after(pressure) / pressure
