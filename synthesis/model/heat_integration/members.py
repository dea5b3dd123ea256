"""The hot and cold streams of the utility targets: heaters, coolers and cooled reactors."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from superstructures.kinds import Family, kind_of
from synthesis.model.heat_integration.curves import CurvePoint, curve_points
from synthesis.model.heat_integration.network_cost import RecoveredHeat
from synthesis.model.network import Network
from synthesis.model.numeric import NumericContext
from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.surface import SideState
from synthesis.physics.heat_exchange.targets import HEAT_ROUNDING, least_imports
from synthesis.physics.properties.algebra import Number, smooth_max
from synthesis.units.context import EquationContext
from synthesis.units.stream import Stream


@dataclass
class RecoveryStream:
    """A unit that takes part. Other blocks use only `shared`, which is zero if it is absent.

    The dictionaries are keyed by whether it gives heat: True as a hot stream, False as a cold one.
    """

    name: str
    context: EquationContext
    ends: tuple[Stream, Stream]
    level: bool  # a reactor: its heat is isothermal, and may raise steam instead
    points: list[CurvePoint] = field(default_factory=list)
    totals: dict[bool, Number] = field(default_factory=dict)  # the whole duty, scaled
    shares: dict[bool, Number] = field(default_factory=dict)
    recovered: dict[bool, Number] = field(default_factory=dict)
    parts: list[RecoveredHeat] = field(default_factory=list)
    shared: list[Any] = field(default_factory=list)

    def share(self, value: Number, scale: float = 1.0) -> Number:
        """Copy a value to an `interface` variable, which other units' constraints may use."""
        variable = self.context.unknown("interface", lambda: value / scale)
        self.context.equal("interface", variable, value / scale)
        self.shared.append(variable)
        return scale * variable


def recovery_stream_of(
    network: Network, name: str, context: EquationContext, inlet: Stream
) -> RecoveryStream:
    kind, plant = kind_of(network.units[name].kind), network.plant
    heats, cools, is_reactor = kind.heat_sink, kind.heat_source, kind.family is Family.REACTOR
    held = network.components[network.inlets[name][0]]._replace(wet=network.wet_inlets[name][0])
    wet = network.models[name].outlet_components(plant, held)[0].wet
    outlet = replace(context.outlet_of(name), wet=wet)
    inlet = replace(inlet, wet=held.wet and (heats or wet))
    member = RecoveryStream(name, context, (inlet, outlet), is_reactor)
    if is_reactor:
        kinetic = network.units[name].settings["model"] == "kinetic"
        T = context.reported(name, "coolant_temperature") if kinetic else outlet.T
        level = SideState(member.share(T, 100.0), 0.0)
        member.points = [CurvePoint(0.0, level, True), CurvePoint(1.0, level)]
    else:
        if isinstance(context, NumericContext):  # initialisation may have moved the inlet
            inlet = replace(inlet, h=outlet.h - context.reported(name, "heat") / inlet.flow)
        points = curve_points(context, inlet, outlet.over(inlet.fluid), cools, heats)
        member.points = [
            CurvePoint(member.share(share), SideState(member.share(T, 100.0), vapour), pinches)
            for share, (T, vapour), pinches in points
        ]
    heat = context.reported(name, "heat") / plant.scale_of("heat")
    for gives in (gives for gives, able in ((False, heats), (True, cools)) if able):
        total = -heat if gives else heat
        if is_reactor or (heats and cools):  # its heat may have the other sign
            total = smooth_max(total, 0.0, 2 * HEAT_ROUNDING)
        member.totals[gives] = member.share(total)
    return member


def initial_shares(
    members: Sequence[RecoveryStream], approach: float
) -> dict[tuple[str, bool], float]:
    """Initial recovered fractions: most of what the targets allow, from the hottest sources.

    Capital rises most steeply from zero, so a guess of no recovery might be a local optimum.
    """
    duties: dict[bool, list[Duty]] = {False: [], True: []}
    for member in members:
        for gives, total in member.totals.items():
            heat = [max(total, 1e-9) * point.share for point in member.points]
            temperature = [point.state.T for point in member.points]
            duties[gives].append(Duty.of(member.name, gives, heat, temperature))
    cold, hot = duties[False], duties[True]
    imports = least_imports(hot, cold, approach)
    taken = [0.9 * max(duty.total - heat, 0.0) for duty, heat in zip(cold, imports, strict=True)]
    shares = {(duty.name, False): q / duty.total for duty, q in zip(cold, taken, strict=True)}
    low, high = 0.0, 3000.0
    for _ in range(20):
        T = (low + high) / 2
        low, high = (T, high) if sum(duty.above(T) for duty in hot) > sum(taken) else (low, T)
    fit = sum(taken) / (sum(duty.above(low) for duty in hot) or 1.0)
    return shares | {(duty.name, True): fit * duty.above(low) / duty.total for duty in hot}
