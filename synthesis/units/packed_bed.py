"""A packed bed, adiabatic or cooled, by orthogonal collocation on finite elements."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import accumulate

import numpy as np

from impact_factors.case import HIGHEST_TEMPERATURE, LOWEST_TEMPERATURE, Bed, PressureDrop, Range
from impact_factors.quantities import celsius
from synthesis.physics.kinetics import mesh
from synthesis.physics.kinetics.integration import BedPoint, BedTrajectory
from synthesis.physics.kinetics.plug_flow import PlugFlow
from synthesis.physics.kinetics.rates import Rates
from synthesis.physics.kinetics.starting import initial_profile, usual_mass, working_mass
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.physics.properties.fluid import DENSEST_VAPOUR, Fluid
from synthesis.units.context import ENTHALPY_SCALE, EquationContext, Limit
from synthesis.units.stream import Stream

# Mutable parameters, as the spans of the mesh are: they change without a rebuild of the model.
ACTIVITY = "activity"
HOT_SPOT_MARGIN = "hot_spot_margin"

_EXTENT_SCALE = 0.1


@dataclass(frozen=True)
class PackedBed:
    bed: Bed
    stoichiometry: Sequence[Mapping[str, float]]
    rates: Rates
    cooled: bool
    pressure_drop: PressureDrop  # with Ergun's equation, an upper limit
    elements: int = mesh.USUAL_ELEMENTS
    shares_catalyst_with: tuple[str, ...] = ()  # the other beds under `bed.total_catalyst_mass`

    def calculate(self, context: EquationContext, inlet: Stream, fluid: Fluid) -> Stream:
        """Integrate the balances of `PlugFlow` along the bed. `fluid` lists all that may leave.

            initial_condition:  y = 0 at the inlet, for y = extents, pressure loss and heat removed
            collocation:        the slope of y's polynomial = element_length f(y), at each point
            equation_of_state:  the gas's density, at each point
            energy_balance:     enthalpy + heat removed = inlet enthalpy, at each point
            element_spacing:    each element covers its span of the reaction's progress
            bed_length:         sum of element_length = 1

        `catalyst_mass`, `ln_diameter` and `coolant_temperature` are degrees of freedom, unless the
        case fixes them.
        """
        flow = self._design(context, inlet, fluid)
        trajectory = cache(lambda: initial_profile(flow, inlet.T))
        end = (
            self._collocate(context, flow, inlet, trajectory)
            if context.detailed
            else trajectory().places[-1]
        )
        if self.bed.particle_diameter:
            self._limit_loss(context, inlet, end.loss)
        amounts = flow.amounts(end.extents)
        total = sum(amounts)
        ln_z = [log(amount / total) for amount in amounts]
        ln_P = log(flow.pressure_at(end.loss))
        unflashed = Stream(fluid, inlet.ln_flow + log(total), ln_z, ln_P, log(end.T))
        if self.bed.condenses:  # at the gas's temperature, so the coolant takes the latent heat
            return context.state(unflashed, "any", temperature=end.T)
        return context.state(
            unflashed, "vapour", enthalpy=(inlet.h - end.heat) / total, equation="energy_balance"
        )

    def _design(self, context: EquationContext, inlet: Stream, fluid: Fluid) -> PlugFlow:
        """The bed with its mass, diameter and coolant temperature, which it reports."""
        bed = self.bed
        fed = dict(zip(inlet.fluid.labels, inlet.z, strict=True))
        usual = PlugFlow(
            fluid, self.stoichiometry, self.rates, bed, self.pressure_drop,
            [fed.get(label, 0.0) for label in fluid.labels], inlet.flow, inlet.P,
            usual_mass(bed), 1.0, self._coolant(context) if self.cooled else None,
            context.setting(ACTIVITY, bed.activity),
        )  # fmt: skip
        trims = context.detailed and not bed.catalyst_mass.is_fixed
        mass = self._mass(context, lambda: working_mass(usual, inlet.T) if trims else usual.mass)
        ln_diameter = self._ln_diameter(context, log(mass / bed.bulk_density))
        flow = replace(usual, mass=mass, diameter=exp(ln_diameter))
        context.report("catalyst_mass", flow.mass)
        context.report("activity", flow.activity)
        context.report("bed_volume", flow.volume)
        context.report("bed_diameter", flow.diameter)
        if self.cooled:
            context.report("cooling_area", 4 * flow.volume / bed.tube_diameter)
            context.report("coolant_temperature", flow.coolant)
        return flow

    def _mass(self, context: EquationContext, guess: Callable[[], float]) -> Number:
        masses, most, others = (
            self.bed.catalyst_mass, self.bed.total_catalyst_mass, self.shares_catalyst_with
        )  # fmt: skip
        usual = usual_mass(self.bed)
        # Linear, as with a logarithm the cost could drift from the mass between iterations.
        mass = usual * context.unknown(
            "catalyst_mass",
            lambda: guess() / usual,
            masses.low / usual / 2,
            2 * masses.high / usual,
        )
        if masses.is_fixed:
            context.equal("stated_catalyst_mass", mass / usual, 1.0)
        else:
            _keep_within(context, log(mass), masses, "catalyst_mass", " t", 1e3)
        if most:
            total = mass + sum(context.reported(name, "catalyst_mass") for name in others)
            words = f"the beds hold at most {most / 1e3:.5g} t"
            context.limit(total / most - 1, Limit(words, "bed.total_catalyst_mass", "%"))
        return mass

    def _ln_diameter(self, context: EquationContext, ln_volume: Number) -> Number:
        """The first fixed one of diameter, length and L/D sets it; the others are limits."""
        bed, ln_block = self.bed, ln_volume + math.log(4 / math.pi)
        measures = (  # the logarithm of each is a + b ln(diameter)
            ("diameter", bed.diameter, " m", 0.0, 1),
            ("length", bed.length, " m", ln_block, -2),
            ("length_to_diameter", bed.length_to_diameter, "", ln_block, -3),
        )

        def guess() -> float:
            found = ln_block / 3  # as long as wide
            for _, allowed, _, a, b in reversed(measures):
                found = (math.log(allowed.clip(math.exp(a + b * found))) - a) / b
            return found

        ln_diameter, settled = context.unknown("ln_diameter", guess, -9.0, 7.0), False
        for key, allowed, unit, a, b in measures:
            if allowed.is_fixed and not settled:
                context.equal(f"stated_{key}", a + b * ln_diameter, math.log(allowed.low))
                settled = True
            else:
                _keep_within(context, a + b * ln_diameter, allowed, key, unit)
        return ln_diameter

    def _coolant(self, context: EquationContext) -> Number:
        allowed = self.bed.coolant_temperature
        if allowed.is_fixed:
            return allowed.low
        # A low initial guess keeps clear of thermal runaway.
        usual = min(allowed.low + 0.4 * (allowed.high - allowed.low), allowed.low + 30)
        T = 100 * context.unknown(
            "coolant_temperature",
            lambda: usual / 100,
            allowed.low / 100 - 1,
            allowed.high / 100 + 1,
        )
        for word, end, sign in (("least", allowed.low, -1), ("most", allowed.high, 1)):
            limit = Limit(f"coolant at {word} {celsius(end, 1)}", "bed.coolant_temperature")
            context.limit(sign * (T - end) / 100, limit)
        return T

    def _limit_loss(self, context: EquationContext, inlet: Stream, loss: Number) -> None:
        drop = self.pressure_drop
        most = f"{drop.absolute / 1e5:g} bar" if drop.absolute else f"{100 * drop.fraction:g} %"
        limit = Limit(f"loses at most {most}", "reactor.pressure_drop", "% of the pressure")
        context.limit((loss - 1 + (drop.after(inlet.P) / inlet.P) ** 2) / 2, limit)

    def _collocate(
        self,
        context: EquationContext,
        flow: PlugFlow,
        inlet: Stream,
        trajectory: Callable[[], BedTrajectory],
    ) -> BedPoint:
        """The state at the outlet. `trajectory`, from an ODE solver, gives the initial guesses."""
        usual = mesh.span_settings(mesh.usual_spans(self.elements, self.cooled))
        spans = [context.setting(name, span) for name, span in usual.items()]
        edges = cache(lambda: mesh.edges_of(trajectory(), spans))
        places = cache(lambda: [trajectory().at(share) for share in mesh.points_of(edges())])
        lengths = context.unknowns(
            "element_length", len(spans), lambda: np.diff(edges()).tolist(), 0.0, 1.5
        )
        # Variables, so that the first element has the form of the others and compiles with them.
        width = len(self.stoichiometry) + 1 + self.cooled
        start = context.unknowns("inlet_state", width, lambda: [0.0] * width)
        for variable in start:
            context.equal("initial_condition", variable, 0.0)
        passed, count = list[BedPoint](), len(mesh.POINTS)
        for length in lengths:
            with context.repeated("element"):
                guesses = [partial(_nth, places, len(passed) + j) for j in range(count)]
                nodes = [self._node(context, flow, inlet, guess) for guess in guesses]
                states = [start, *(state for _, state, _ in nodes)]
                for weights, (_, _, slopes) in zip(mesh.SLOPES, nodes, strict=True):
                    for i, slope in enumerate(slopes):
                        change = sum(w * state[i] for w, state in zip(weights, states, strict=True))
                        context.equal("collocation", change, length * slope)
            start = states[-1]
            passed += [place for place, _, _ in nodes]
        _space_elements(context, spans, lengths, passed[count - 1 :: count])
        self._limit_hot_spot(context, [inlet.T, *(place.T for place in passed)])
        return passed[-1]

    def _node(
        self, context: EquationContext, flow: PlugFlow, inlet: Stream, guess: Callable[[], BedPoint]
    ) -> tuple[BedPoint, list[Number], list[Number]]:
        """A collocation point, with its scaled state and the slopes of that."""
        count = len(self.stoichiometry)
        state = context.unknowns(
            "bed_state", count + 1 + self.cooled, lambda: self._scale(*guess()[:3])
        )
        coldest, hottest = LOWEST_TEMPERATURE / 100, HIGHEST_TEMPERATURE / 100
        place = BedPoint(
            [_EXTENT_SCALE * extent for extent in state[:count]],
            state[count],
            ENTHALPY_SCALE * state[-1] if self.cooled else 0.0,
            100 * context.unknown("temperature", lambda: guess().T / 100, coldest, hottest),
        )

        def packing() -> float:
            gas = flow.gas(place.extents, place.loss, place.T)[0]
            return math.log(flow.fluid.packing(gas.T, math.log(gas.P), gas.y))

        ln_packing = context.unknown("ln_packing", packing, -40.0, math.log(DENSEST_VAPOUR))
        gas, total, enthalpy = flow.gas(place.extents, place.loss, place.T, exp(ln_packing))
        context.equal("equation_of_state", gas.phase.residual, 0.0)
        context.equal(
            "energy_balance", (enthalpy + place.heat) / ENTHALPY_SCALE, inlet.h / ENTHALPY_SCALE
        )
        return place, state, self._scale(*flow.slopes(gas, total))

    def _scale(self, extents: Sequence[Number], loss: Number, heat: Number) -> list[Number]:
        scaled = [*(extent / _EXTENT_SCALE for extent in extents), loss]
        return [*scaled, heat / ENTHALPY_SCALE] if self.cooled else scaled

    def _limit_hot_spot(self, context: EquationContext, temperatures: list[Number]) -> None:
        highest = self.bed.maximum_temperature
        if highest is not None:
            margin = context.setting(HOT_SPOT_MARGIN, 0.0)
            limit = Limit(f"hot spot at most {celsius(highest, 1)}", "bed.maximum_temperature")
            for T in temperatures:
                context.limit((T + margin - highest) / 100, limit)


def _space_elements(
    context: EquationContext, spans: list[Number], lengths: list[Number], ends: list[BedPoint]
) -> None:
    """Moving finite elements: they fill the bed, and each covers its span of the progress."""
    whole = ends[-1].extents
    total = mesh.progress(1.0, whole, whole) / len(spans)
    for share, along, end in zip(accumulate(lengths), accumulate(spans), ends[:-1], strict=False):
        context.equal("element_spacing", mesh.progress(share, end.extents, whole), along * total)
    context.equal("bed_length", sum(lengths), 1.0)


def _nth(places: Callable[[], list[BedPoint]], index: int) -> BedPoint:
    return places()[index]


def _keep_within(
    context: EquationContext,
    ln_value: Number,
    allowed: Range,
    key: str,
    unit: str,
    size: float = 1.0,
) -> None:
    for word, end, sign in (("least", allowed.min, -1), ("most", allowed.max, 1)):
        if end:
            words = f"{key.replace('_', ' ')} at {word} {end / size:.5g}{unit}"
            context.limit(sign * (ln_value - math.log(end)), Limit(words, f"bed.{key}", "%"))
