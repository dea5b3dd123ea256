"""The equations of built hardware, for a plant that stands and for every scenario of a rating."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from impact_factors.case import PressureDrop
from impact_factors.casefile.scenarios import Flexibility
from superstructures.hardware import DROPS
from synthesis.physics.machines import off_design
from synthesis.physics.properties.algebra import Number, exp, log, smooth_max
from synthesis.units.context import EquationContext
from synthesis.units.machine import ln_gas_volume
from synthesis.units.stream import Stream

# A machine's outlet and efficiency, from its gas and the share of its best efficiency that it has.
Stage = Callable[[Stream, Number], tuple[Stream, Number]]
_SURGE_ROUNDING = 1e-3  # of the rated flow


class CompressorRating(NamedTuple):
    flow: Number  # m3/s
    head: Number  # J/kg
    curve: off_design.HeadCurve


class OnCurve(NamedTuple):
    outlet: Stream
    speed: Number
    flow_over_speed: Number

    def limits(
        self, curve: off_design.HeadCurve, rules: Flexibility
    ) -> dict[str, tuple[Number, str]]:
        """The excess over each limit, and its words."""
        slowest, fastest = off_design.speed_range(rules)
        return {
            "critical_speed": (slowest - self.speed, "stays above its critical speed"),
            "trip_speed": (self.speed - fastest, "stays below its trip speed"),
            "surge_flow": (curve.least_flow - self.flow_over_speed, "stays clear of surge"),
            "choke": (self.flow_over_speed - curve.choke, "stays clear of choke"),
        }


def compressor_duty(
    context: EquationContext,
    rules: Flexibility,
    suction: Stream,
    outlet: Stream,
    efficiency: Number,
) -> tuple[Number, Number]:
    """The flow [m3/s] and the isentropic head [J/kg]."""
    volume = exp(ln_gas_volume(context, suction))
    work = efficiency * (outlet.h - suction.h)
    if rules.constant_density:
        work = volume * (outlet.P - suction.P)
    return suction.flow * volume, work / suction.fluid.molar_mass(suction.z)


def on_curve(
    context: EquationContext,
    rules: Flexibility,
    rating: CompressorRating,
    stage: Stage,
    gas: Stream,
    recycle: Number | None,
) -> OnCurve:
    """A compressor at variable `speed`. Its flow and its head are shares of the rated ones.

        affinity_law:  flow = flow_over_speed speed
        head_curve:    head = a speed^2 + b flow speed + c flow^2

    The anti-surge `recycle`, over the net flow, is cooled to the suction temperature. With None,
    it opens as far as keeps the machine clear of surge.
    """
    speed = context.unknown("speed", lambda: 1.0, 0.05, 3.0)
    flow_over_speed = context.unknown("flow_over_speed", lambda: 1.0, 0.05, 1.8)
    if recycle is None:
        net = flow_over_speed
        flow_over_speed = smooth_max(net, rating.curve.least_flow, _SURGE_ROUNDING)
        recycle = flow_over_speed / net - 1
    suction = replace(gas, ln_flow=gas.ln_flow + log(1.0 + recycle))
    outlet, efficiency = stage(suction, off_design.compressor_share(flow_over_speed))
    context.report("heat", -gas.flow * recycle * (outlet.h - suction.h))
    flow, head = compressor_duty(context, rules, suction, outlet, efficiency)
    context.equal("affinity_law", flow / rating.flow, flow_over_speed * speed)
    due = rating.curve.head(flow_over_speed * speed, speed)
    context.equal("head_curve", head / rating.head, due)
    return OnCurve(replace(outlet, ln_flow=gas.ln_flow), speed, flow_over_speed)


def when_wet(model: Any, efficiency: Number, outlet: Stream) -> Number:
    """A turbine's efficiency after any loss to the liquid in its exhaust."""
    loss = getattr(model, "wetness_loss", 0.0)
    if not (loss and outlet.wet):
        return efficiency
    return efficiency * (1 - loss * smooth_max(outlet.wetness, 0.0, 1e-4) / 2)


def at_head(context: EquationContext, rated_head: Number, stage: Stage, entry: Stream) -> Stream:
    """A turbine at constant speed, whose efficiency follows its `head`, a share of the rated."""
    head = context.unknown("head", lambda: 1.0, 1e-3, 20.0)
    outlet, efficiency = stage(entry, off_design.turbine_share(head))
    rated = rated_head * entry.fluid.molar_mass(entry.z)
    context.equal("head", (entry.h - outlet.h) / rated, efficiency * head)
    return outlet


def ln_nozzle_flux(entry: Stream) -> Number:
    ln_molar_mass = log(entry.fluid.molar_mass(entry.z))
    return off_design.ln_flux(entry.ln_flow, ln_molar_mass, entry.ln_T, entry.ln_P)


def through_nozzles(
    context: EquationContext, ln_capacity: Number, entry: Stream, outlet: Stream, share: Number = 1
) -> None:
    """For the `share` of the flow that no bypass takes. The capacity is the nozzle area squared.

    stodola_ellipse:  m^2 R T / (M A^2) = P_nozzles^2 - P_out^2
    """
    swallowed = share**2 * exp(ln_nozzle_flux(entry) - ln_capacity)
    context.equal("stodola_ellipse", swallowed, 1 - exp(2 * (outlet.ln_P - entry.ln_P)))


def drop_of(model: Any, key: str) -> PressureDrop:
    """The cold side of an exchanger that states none has that of the hot side."""
    return getattr(model, key) or model.pressure_drop


def with_open_drops(
    context: EquationContext, model: Any, inlets: Sequence[Stream], sides: Sequence[int]
) -> tuple[Any, dict[int, Number]]:
    """The model with an unknown `pressure_loss` on these sides, and those shares of pressure."""

    def stated(side: int) -> float:
        return 1 - drop_of(model, DROPS[side]).after(inlets[side].P) / inlets[side].P

    shares = {s: context.unknown("pressure_loss", partial(stated, s), -0.01, 0.8) for s in sides}
    if not shares:
        return model, shares
    drops = {key: drop_of(model, key) for key in DROPS if key in vars(model)}
    drops |= {DROPS[side]: PressureDrop(share) for side, share in shares.items()}
    return replace(model, **drops), shares


def ln_passage_flux(inlet: Stream, outlet: Stream) -> Number:
    ln_molar_mass, ln_T = log(inlet.fluid.molar_mass(inlet.z)), (inlet.ln_T + outlet.ln_T) / 2
    return off_design.ln_flux(inlet.ln_flow, ln_molar_mass, ln_T, outlet.ln_P)


def lose_by_friction(
    context: EquationContext, share: Number, resistance: Number, inlet: Stream, outlet: Stream
) -> None:
    """The loss over the outlet pressure goes with the mass flux squared over the density."""
    loss = resistance * exp(ln_passage_flux(inlet, outlet))
    context.equal("friction", 10 * share, 10 * (1 - share) * loss)
