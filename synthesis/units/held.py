"""A unit whose hardware is stated: its model, held to an area, a curve, nozzles and friction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from impact_factors.case import Case
from impact_factors.casefile.scenarios import Flexibility
from superstructures.hardware import has_area
from synthesis.physics.machines import off_design
from synthesis.physics.properties.algebra import Number, log
from synthesis.units import hardware_laws as laws
from synthesis.units.context import EquationContext, Limit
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
        model, shares = laws.with_open_drops(context, model, inlets, list(areas))
        outlets = self._within_area(context, model, inlets)
        for side, share in shares.items():
            resistance = 1 / (2 * areas[side] ** 2)
            laws.lose_by_friction(context, share, resistance, inlets[side], outlets[side])
        return outlets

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
            outlets, needed = model.exchange(
                context, *inlets, self.case.economics, hardware.rated_pressures
            )
        else:
            outlets, case = (
                model.calculate(context, *inlets),
                with_cooling_water(self.case, vars(model)),
            )
            needed = utility_area(
                context, case, kind, inlets[0], outlets[0], hardware.rated_pressures
            )
        if "area" not in context.recorded:
            context.report("area", needed)
        if hardware.area:
            calibration = context.setting(AREA_CALIBRATION, hardware.area_calibration)
            flows = hardware.rated_flows.items()
            films = off_design.film_share([_ln_mass_flow(inlets[s]) - log(f) for s, f in flows])
            needed = context.reported(self.unit.name, "area") / films
            in_use = calibration * needed / hardware.area
            context.report("spare_area", 1 - in_use)
            self._limit(context, in_use - 1, f"uses all of its {hardware.area:,.4g} m²", "area")
        return outlets

    def _stage(
        self, context: EquationContext, model: Any, gas: Stream, share: Number
    ) -> tuple[Stream, Number]:
        (outlet,) = replace(model, off_design=share).calculate(context, gas)
        return outlet, laws.when_wet(model, context.reported(self.unit.name, "efficiency"), outlet)

    def _on_curve(self, context: EquationContext, model: Any, inlet: Stream) -> Stream:
        points, rules = self.unit.hardware.curve, replace(self.rules, constant_density=False)
        rating = laws.CompressorRating(*off_design.rated(points), off_design.curve_through(points))
        stage, recycle = partial(self._stage, context, model), None if rules.anti_surge else 0.0
        point = laws.on_curve(context, rules, rating, stage, inlet, recycle)
        for key, (excess, words) in point.limits(rating.curve, rules).items():
            if key != "surge_flow" or not rules.anti_surge:
                self._limit(context, excess, words, "curve")
        return point.outlet

    def _through_nozzles(self, context: EquationContext, model: Any, inlet: Stream) -> Stream:
        """Behind a valve that throttles what its nozzles do not need."""
        hardware, entry = self.unit.hardware, inlet
        if hardware.nozzle_area:
            fall = context.unknown("throttle", lambda: 1e-3, -0.5, 3.0)
            self._limit(context, -fall, "passes no more than its nozzles do", "nozzle_area")
            entry = isenthalpic_state(context, inlet.at(inlet.ln_P - fall))
        if hardware.rated_head:
            stage = partial(self._stage, context, model)
            outlet = laws.at_head(context, hardware.rated_head, stage, entry)
        else:
            (outlet,) = model.calculate(context, entry)
        if hardware.nozzle_area:
            # At the temperature ahead of the valve, which the stream table has.
            at_nozzles = replace(entry, ln_T=inlet.ln_T)
            laws.through_nozzles(context, 2 * math.log(hardware.nozzle_area), at_nozzles, outlet)
        return outlet


def _ln_mass_flow(stream: Stream) -> Number:
    return stream.ln_flow + log(stream.fluid.molar_mass(stream.z))
