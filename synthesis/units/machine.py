"""Compressors, pumps and turbines: adiabatic, with an isentropic efficiency."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar

from impact_factors.casefile.schema.keys import LIQUID, RATIO, SHARE
from impact_factors.errors import Mistake
from impact_factors.quantities import celsius
from synthesis.physics.machines.efficiency import (
    expander_efficiency,
    isentropic_of_polytropic,
    polytropic_efficiency,
)
from synthesis.physics.properties.algebra import Number, exp, log, smooth_max, smooth_min
from synthesis.physics.properties.fluid import DENSEST_VAPOUR
from synthesis.physics.properties.phases import Phases
from synthesis.units.base import (
    NO_GAS,
    PressureStep,
    UnitModel,
    allow_condensate,
    cap_temperature,
    forbid_solids,
    require_dry,
)
from synthesis.units.context import DRY_MARGIN, EquationContext, Limit, Plant
from synthesis.units.stream import ComponentSet, Stream


def ln_gas_volume(context: EquationContext, gas: Stream) -> Number:
    """ln of the molar volume [m3/mol], by the `equation_of_state`."""
    fluid, T, ln_P, z = gas.fluid, gas.T, gas.ln_P, gas.z
    with context.repeated("inlet_volume"):
        ln_packing = context.unknown(
            "ln_packing",
            lambda: math.log(fluid.packing(T, ln_P, z)),
            -40.0,
            math.log(DENSEST_VAPOUR),
        )
        packing = exp(ln_packing)
        residual = fluid.phase(T, ln_P, z, packing, None, False).residual
        context.equal("equation_of_state", residual, 0.0)
    return log(fluid.vapour_volume(T, ln_P, z, packing))


@dataclass(frozen=True)
class Machine(UnitModel):
    efficiency: float | None  # None: it follows from the size
    polytropic_efficiency: Annotated[float | None, SHARE] = None  # in place of the other
    off_design: Number = None  # the factor on either, for a machine that is held to its curve

    sets_temperature = True
    can_be_sized: ClassVar[bool] = False

    def mistakes(self) -> Iterator[Mistake]:
        if self.efficiency is None and not self.can_be_sized:
            cause = "Only a compressor's or an expander's efficiency can follow from its size."
            yield Mistake("efficiency", cause, "Give a number, such as 0.8.")

    def _efficiency(
        self,
        context: EquationContext,
        ln_T_ratio: Number,
        power: int,
        by_size: Callable[[], Number],
    ) -> Number:
        """Isentropic. `power` is 1 in a compressor, and -1 in a turbine."""
        efficiency: Number = self.efficiency
        if self.polytropic_efficiency is not None:
            ideal = isentropic_of_polytropic(self.polytropic_efficiency**power, ln_T_ratio)
            efficiency = ideal**power
        elif efficiency is None:
            efficiency = by_size()
        elif self.off_design is None:
            return efficiency
        if self.off_design is not None:
            efficiency = efficiency * self.off_design
        variable = context.unknown("efficiency", lambda: efficiency, 0.05, 1.5)
        context.equal("efficiency_by_size", variable, efficiency)
        context.report("efficiency", variable)
        return variable

    def _compress(self, context: EquationContext, inlet: Stream, phases: Phases) -> Stream:
        """Adiabatic compression, with `ln_pressure_ratio` as the degree of freedom.

        isentropic:          s(T_s, P_out) = s_in
        efficiency:          h_out = h_in + (h_s - h_in) / efficiency
        efficiency_by_size:  unless it is stated, from the volume flow at the suction
        """
        rise = context.unknown(
            "ln_pressure_ratio", lambda: max(context.planned_ln_P() - inlet.ln_P, 1e-3), 0.0, 10.0
        )
        ideal = context.state(
            inlet.at(inlet.ln_P + rise),
            phases,
            entropy=inlet.s,
            name="isentropic_outlet",
            equation="isentropic",
        )

        def by_size() -> Number:
            polytropic = polytropic_efficiency(inlet.ln_flow + ln_gas_volume(context, inlet))
            return isentropic_of_polytropic(polytropic, ideal.ln_T - inlet.ln_T)

        efficiency = self._efficiency(context, ideal.ln_T - inlet.ln_T, 1, by_size)
        work = (ideal.h - inlet.h) / efficiency
        context.report("work", inlet.flow * work)
        return context.state(ideal, phases, enthalpy=inlet.h + work, equation="efficiency")

    def _expand(
        self,
        context: EquationContext,
        inlet: Stream,
        ideal_phases: Phases,
        phases: Phases,
        loss: float = 0.0,
        derating: float = 0.0,
    ) -> Stream:
        """Adiabatic expansion, with `ln_pressure_ratio` as the degree of freedom.

            isentropic:          s(T_s, P_out) = s_in
            efficiency:          h_out = h_in - efficiency (1 - loss liquid / 2) (h_in - h_s)
            exhaust_liquid:      liquid = the outlet's liquid fraction
            efficiency_by_size:  unless it is stated, from the head and the exhaust's volume flow

        The wetness loss is Baumann's rule.
        """
        fall = context.unknown(
            "ln_pressure_ratio", lambda: max(inlet.ln_P - context.planned_ln_P(), 1e-3), 0.0, 10.0
        )
        ideal = context.state(
            inlet.at(inlet.ln_P - fall),
            ideal_phases,
            entropy=inlet.s,
            name="isentropic_outlet",
            equation="isentropic",
        )

        def by_size() -> Number:
            # The compressibility hardly changes along an isentrope.
            ln_volume = ln_gas_volume(context, inlet) + fall + ideal.ln_T - inlet.ln_T
            head = (inlet.h - ideal.h) / inlet.fluid.molar_mass(inlet.z)
            return expander_efficiency(inlet.ln_flow + ln_volume, head) - derating

        efficiency = self._efficiency(context, ideal.ln_T - inlet.ln_T, -1, by_size)
        work: Number = efficiency * (ideal.h - inlet.h)
        if loss:
            liquid = context.unknown(
                "exhaust_liquid", lambda: max(0.7 * ideal.wetness, 0.0), -0.1, 1.1
            )
            work = work * (1 - loss * liquid / 2)
        context.report("work", inlet.flow * work)
        outlet = context.state(ideal, phases, enthalpy=inlet.h + work, equation="efficiency")
        if loss:
            context.equal(
                "exhaust_liquid",
                liquid,
                smooth_min(smooth_max(outlet.wetness, 0.0, 1e-4), 1.0, 1e-3),
            )
        return outlet


@dataclass(frozen=True)
class Turbomachine(Machine):
    train: str = ""  # the name of its shaft; empty: `superstructures.trains` decides


@dataclass(frozen=True)
class Compressor(Turbomachine):
    maximum_temperature: float | None = None
    # Default limits, which a search may lift. Gas that arrives hotter only keeps it idle.
    usual_temperature: float | None = None
    usual_ratio: Annotated[float | None, RATIO] = None

    can_be_sized = True

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        return [inlets[0]._replace(wet=False)]

    def pressure_step(self, pressure: float) -> PressureStep:
        return PressureStep(0.0, 0.05, low=0.0)

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """`isentropic` and `efficiency` of `_compress`, on dry gas, with a discharge limit."""
        inlet = require_dry(context, inlets[0])
        outlet = self._compress(context, inlet, "vapour")
        key = "equipment.maximum_compressor_temperature"
        cap_temperature(context, outlet.T, self.maximum_temperature, "outlet", key)
        key = "equipment.limit_discharge"
        if self.usual_temperature:
            excess = smooth_min(outlet.T - self.usual_temperature, outlet.T - inlet.T, 0.05)
            limit = Limit(f"outlet at most {celsius(self.usual_temperature)}", key)
            context.limit((excess - 1e-3) / 100, limit)
        if self.usual_ratio:
            limit = Limit(f"pressure ratio at most {self.usual_ratio:g}", key, "%")
            context.limit(outlet.ln_P - inlet.ln_P - math.log(self.usual_ratio), limit)
        return [outlet]


@dataclass(frozen=True)
class Pump(Machine):
    def pressure_step(self, pressure: float) -> PressureStep:
        return PressureStep(0.0, 0.01, low=0.0)

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """`isentropic` and `efficiency` of `_compress`, on a liquid or a dense phase."""
        (inlet,) = inlets
        if not inlet.steam:
            # A dense phase counts as gas, but can be pumped below its critical temperature.
            Tc, Pc = inlet.fluid.pseudocritical_point(inlet.z)
            gas_like = smooth_max(log(Pc) - inlet.ln_P, 10 * (inlet.T / Tc - 1), 1e-3)
            context.limit(smooth_min(1 - 1e-6 - inlet.wetness, gas_like, 1e-6), NO_GAS)
        return [self._compress(context, inlet, "liquid")]


@dataclass(frozen=True)
class Expander(Turbomachine):
    maximum_temperature: float | None = None
    maximum_liquid: float = 0.0
    maximum_oil: float | None = None  # a tighter limit on a second liquid beside water
    maximum_ratio: float | None = None
    minimum_pressure: float = 0.0
    wetness_loss: float = 0.0
    avoid_solids: bool = False
    derating: float = 0.0  # taken from an efficiency that follows from the size
    standard: bool = False  # such plants have one expander anyway, and this is a place for it

    can_be_sized = True

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        return [
            allow_condensate(plant, inlets[0])
            if self.maximum_liquid
            else inlets[0]._replace(wet=False)
        ]

    def pressure_step(self, pressure: float) -> PressureStep:
        return PressureStep(-0.6, 0.3, low=-math.log(self.maximum_ratio or math.inf), high=-0.05)

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """The equations of `_expand`, on dry gas, with limits on the inlet and the exhaust.

        `isentropic` and `efficiency` always hold, and `exhaust_liquid` with a wetness loss.
        """
        inlet = require_dry(context, inlets[0])
        wet = self.maximum_liquid > 0 and inlet.condensable
        outlet = self._expand(
            context, inlet, "any", "any" if wet else "dry", wet * self.wetness_loss, self.derating
        )
        if self.avoid_solids:
            forbid_solids(context, outlet)
        key = "equipment.maximum_expander_"
        cap_temperature(context, inlet.T, self.maximum_temperature, "inlet", key + "temperature")
        if outlet.condensable:
            stated_by = key + ("liquid" if self.maximum_oil is None else "water")
            _cap_liquid(context, outlet.wetness, self.maximum_liquid, "liquid", stated_by)
        if wet and self.maximum_oil is not None and len(outlet.fluid.liquids) == 2:
            _cap_liquid(context, outlet.oiliness, self.maximum_oil, "oil", key + "liquid")
        if self.maximum_ratio:
            limit = Limit(f"pressure ratio at most {self.maximum_ratio:g}", key + "ratio", "%")
            context.limit(inlet.ln_P - outlet.ln_P - math.log(self.maximum_ratio), limit)
        if self.minimum_pressure:
            # Slightly lower, so as not to be degenerate with an equal delivery pressure.
            limit = Limit("no vacuum at the exhaust", unit="%")
            context.limit(math.log(0.999 * self.minimum_pressure) - outlet.ln_P, limit)
        return [outlet]


def _cap_liquid(
    context: EquationContext, wetness: Number, most: float, liquid: str, key: str
) -> None:
    words = f"at most {100 * most:g} %" if most else "no"
    limit = Limit(f"{words} {liquid} in the exhaust", key, "mol % liquid")
    context.limit(wetness - (most or -DRY_MARGIN), limit)


@dataclass(frozen=True)
class GasTurbine(Turbomachine):
    """The turbine of a gas turbine; its exhaust is far above the dew point."""

    def pressure_step(self, pressure: float) -> PressureStep:
        return PressureStep(-2.5, 0.01, high=0.0)

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """`isentropic` and `efficiency` of `_expand`, on vapour alone."""
        return [self._expand(context, inlets[0], "vapour", "vapour")]


@dataclass(frozen=True)
class SteamTurbine(Turbomachine):
    maximum_liquid: float = 0.1
    maximum_inlet_liquid: Annotated[float, LIQUID] = 0.0  # zero asks for some superheat

    def pressure_step(self, pressure: float) -> PressureStep:
        return PressureStep(-3.0, 0.01, high=0.0)

    def take_steam(self, context: EquationContext, inlet: Stream) -> Stream:
        return require_dry(context, inlet, -self.maximum_inlet_liquid or DRY_MARGIN / 2)

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """`isentropic` and `efficiency` of `_expand`, with a limit on the exhaust's wetness."""
        inlet = self.take_steam(context, inlets[0])
        outlet = self._expand(context, inlet, "any", "any")
        limit = Limit(
            f"at most {100 * self.maximum_liquid:g} % liquid in the exhaust",
            "steam.maximum_exhaust_liquid",
            "mol % liquid",
        )
        context.limit(outlet.wetness - self.maximum_liquid, limit)
        return [outlet]
