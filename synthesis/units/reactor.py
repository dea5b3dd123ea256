"""Reactors, at equilibrium, at stated conversions or by rates, adiabatic or cooled."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from impact_factors.case import Bed, Kinetics, PressureDrop, Range, Reaction
from impact_factors.errors import Mistake
from synthesis.physics.kinetics.mesh import USUAL_ELEMENTS
from synthesis.physics.kinetics.rates import Rates, rates_of
from synthesis.physics.kinetics.starting import light_off_temperature
from synthesis.physics.properties.algebra import LN_STANDARD_PRESSURE, Number, exp
from synthesis.physics.properties.equilibrium import equilibrate
from synthesis.physics.properties.fluid import DENSEST_VAPOUR
from synthesis.physics.properties.phases import Phases
from synthesis.units.base import (
    PressureStep,
    UnitModel,
    after_drop,
    allow_condensate,
    dew_point_of,
    stay_dry,
)
from synthesis.units.context import ENTHALPY_SCALE, EquationContext, Limit, Plant
from synthesis.units.conversion import apply_conversions, exhausted_reactants, react, stated_extents
from synthesis.units.packed_bed import PackedBed
from synthesis.units.stream import LN_TRACE, ComponentSet, Stream

_TRACE = math.exp(LN_TRACE)


@dataclass(frozen=True)
class Reactor(UnitModel):
    model: str
    reactions: tuple[Reaction, ...]
    cooled: bool
    pressure_drop: PressureDrop = PressureDrop()
    equilibrium_approach: float = 0.0
    quenches: bool = False  # whether the gas may leave a cooled reactor colder than it came
    kinetics: Kinetics | Rates | None = None
    bed: Bed | None = None
    elements: int = USUAL_ELEMENTS
    shares_catalyst_with: tuple[str, ...] = ()
    condenses: bool = False  # liquid may form; at equilibrium, that is a limit instead
    takes_liquid: bool = False  # as a trickle bed does; for stated conversions

    sets_temperature = True

    def mistakes(self) -> Iterator[Mistake]:
        if self.takes_liquid and self.model != "conversion":
            cause = "Equilibria and rates are those of a gas."
            yield Mistake("takes_liquid", cause, 'Use model = "conversion".')

    @property
    def lets_out_liquid(self) -> bool:
        if self.bed:
            return self.bed.condenses
        return self.model == "conversion" and (self.condenses or self.takes_liquid)

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        made = ComponentSet(self._running(inlets[0].labels)[1])
        return [allow_condensate(plant, made) if self.lets_out_liquid else made]

    def pressure_step(self, pressure: float) -> PressureStep:
        step = super().pressure_step(pressure)
        if self.bed and self.bed.particle_diameter:  # the stated drop is then only a limit
            return step._replace(preferred=max(step.preferred, -0.015))
        return step

    def initial_inlet_range(self, inlet: Range, outlet: Range, level: float) -> Range:
        return (
            Range(light_off_temperature(self.bed, inlet, outlet, level), inlet.max)
            if self.bed
            else inlet
        )

    def _running(self, fed: frozenset[str]) -> tuple[list[Reaction], frozenset[str]]:
        """The reactions that have their reactants, and the components that leave."""
        if self.model == "kinetic":
            return list(self.reactions), fed.union(*(r.stoichiometry for r in self.reactions))
        present, running = set(fed), []
        for _ in self.reactions:
            for reaction in self.reactions:
                missing = [
                    nu for label, nu in reaction.stoichiometry.items() if label not in present
                ]
                backwards = reaction.conversion is None and all(nu < 0 for nu in missing)
                if reaction not in running and (backwards or all(nu > 0 for nu in missing)):
                    running.append(reaction)
                    present |= set(reaction.stoichiometry)
        running = [reaction for reaction in self.reactions if reaction in running]
        return running, frozenset(present - exhausted_reactants(running))

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """React by one of three models.

        At stated conversions:

            mole_balance:          F_out z_i,out = F_in z_i,in + sum of nu_ij extent_j

        At equilibrium, evaluated at T_out + `equilibrium_approach`:

            component_balance:     the same, with each free `extent` a variable
            chemical_equilibrium:  sum of nu_ij (g_i / RT + ln(f_i / 1 bar)) = 0
            summation:             sum of z_i,out = 1
            equation_of_state:     the gas's density, for the fugacities f_i

        In both, unless it is cooled, which makes the outlet temperature a degree of freedom:

            energy_balance:        F_out h_out = F_in h_in

        With rate laws, the equations are those of `PackedBed.calculate`.
        """
        (inlet,) = inlets
        if inlet.wet and not self.takes_liquid:
            inlet = _vaporise_feed(context, inlet)
        reactions, labels = self._running(frozenset(inlet.fluid.labels))
        entering = after_drop(inlet, self.pressure_drop)
        fed = dict(zip(inlet.fluid.labels, inlet.z, strict=True))
        if self.model == "kinetic":
            outlet = self._packed_bed().calculate(
                context, inlet, context.plant.fluid.subset(labels)
            )
        elif self.model == "conversion":
            made = react(context, entering, labels, stated_extents(fed, reactions))
            outlet = self._outlet_state(context, inlet, made)
        else:
            free = [r.stoichiometry for r in reactions if r.conversion is None]
            outlet = self._equilibrium(
                context, entering, labels, apply_conversions(fed, reactions), free
            )
        heat = exp(outlet.ln_flow - inlet.ln_flow) * outlet.h - inlet.h
        if self.cooled:
            context.report("heat", inlet.flow * heat)
            limit = Limit("gives off heat, and takes in none", "reactor.operation", "kJ/mol", 10.0)
            context.limit(heat / ENTHALPY_SCALE, limit)
            if not self.quenches and self.model != "kinetic":
                limit = Limit("is fed no hotter than its outlet", "reactor.operation")
                context.limit((inlet.T - outlet.T) / 100 - 1e-6, limit)
        elif self.model == "equilibrium":
            context.equal("energy_balance", heat / ENTHALPY_SCALE, 0.0)
        return [outlet]

    def _packed_bed(self) -> PackedBed:
        assert self.bed is not None and self.kinetics is not None
        return PackedBed(
            self.bed,
            [reaction.stoichiometry for reaction in self.reactions],
            rates_of(self.reactions, self.kinetics, self.bed.bulk_density),
            self.cooled,
            self.pressure_drop,
            self.elements,
            self.shares_catalyst_with,
        )

    def _outlet_state(self, context: EquationContext, inlet: Stream, made: Stream) -> Stream:
        phases: Phases = "any" if self.lets_out_liquid else "vapour"
        if self.cooled:
            return context.state(
                made, phases, guess=lambda: _initial_outlet_temperature(context, inlet)
            )
        return context.state(
            made,
            phases,
            enthalpy=inlet.h * exp(inlet.ln_flow - made.ln_flow),
            equation="energy_balance",
        )

    def _equilibrium(
        self,
        context: EquationContext,
        inlet: Stream,
        labels: frozenset[str],
        fed: Mapping[str, Number],
        reactions: list[Mapping[str, float]],
    ) -> Stream:
        """For each reaction, the sum of nu_i (g_i / RT + ln(f_i / 1 bar)) is zero.

        `fed` is what a mole of the inlet has become after the stated conversions.
        """
        fluid = context.plant.fluid.subset(labels)
        amounts = [fed.get(label, _TRACE) for label in fluid.labels]
        changed = {label for r in self.reactions if r.conversion for label in r.stoichiometry}
        solved = cache(lambda: self._simulate(context, inlet.over(fluid), amounts, reactions))
        extents = context.unknowns(
            "extent",
            len(reactions),
            lambda: _extents_of(fluid.labels, amounts, solved()[1], reactions),
        )
        ln_growth = context.unknown("ln_mole_ratio", lambda: math.log(sum(solved()[1])), -3.0, 3.0)
        ln_z = context.unknowns(
            "ln_z", fluid.labels, lambda: [math.log(n) - ln_growth for n in solved()[1]], None, 0.5
        )
        for label, ln_z_i in zip(fluid.labels, ln_z, strict=True):
            made = [
                r[label] * extent
                for r, extent in zip(reactions, extents, strict=True)
                if label in r
            ]
            if made or label in changed:
                context.equal(
                    ("component_balance", label),
                    exp(ln_z_i + ln_growth),
                    fed.get(label, 0.0) + sum(made),
                )
            else:
                context.equal(
                    ("component_balance", label), ln_z_i + ln_growth, inlet.ln_fraction(label)
                )
        unflashed = Stream(fluid, inlet.ln_flow + ln_growth, ln_z, inlet.ln_P)
        outlet = context.state(
            unflashed, "dry" if self.condenses else "vapour", guess=lambda: solved()[0]
        )
        if self.condenses:
            stay_dry(context, outlet)
        z, T = outlet.z, outlet.T + self.equilibrium_approach
        context.equal("summation", sum(z), 1.0)
        ln_packing = context.unknown(
            "ln_packing",
            lambda: math.log(fluid.packing(T, outlet.ln_P, z)),
            -30.0,
            math.log(DENSEST_VAPOUR),
        )
        if context.detailed:
            phase = fluid.phase(T, outlet.ln_P, z, exp(ln_packing))
            context.equal("equation_of_state", phase.residual, 0.0)
            terms = zip(fluid.gibbs_energies(T), phase.ln_fugacities, outlet.ln_z, strict=True)
            potential = dict(
                zip(fluid.labels, (sum(t) - LN_STANDARD_PRESSURE for t in terms), strict=True)
            )
            for reaction in reactions:
                context.equal(
                    "chemical_equilibrium",
                    sum(nu * potential[label] for label, nu in reaction.items()) / 5,
                    0.0,
                )
        return outlet

    def _simulate(
        self,
        context: EquationContext,
        inlet: Stream,
        fed: list[float],
        reactions: list[Mapping[str, float]],
    ) -> tuple[float, list[float]]:
        """For the initial guess: the outlet temperature, and the moles out per mole in."""
        fluid, flows = inlet.fluid, None

        def surplus(T: float) -> float:
            nonlocal flows
            flows = equilibrate(
                fluid, fed, reactions, T + self.equilibrium_approach, inlet.P, flows
            )
            ln_z = [math.log(n / sum(flows)) for n in flows]
            return (
                inlet.h
                - sum(flows) * context.probe(Stream(fluid, 0.0, ln_z, inlet.ln_P), "vapour", T).h
            )

        T = _initial_outlet_temperature(context, inlet) if self.cooled else inlet.T + 150
        heat, slope = surplus(T), 60.0
        for _ in range(0 if self.cooled else 15):
            step = min(max(heat / slope, -0.3 * T), 400.0, 2300.0 - T)
            if abs(step) < 1.0:
                break
            T, before, heat = T + step, heat, surplus(T + step)
            slope = max((before - heat) / step, 20.0)
        assert flows is not None
        return T, flows


def _vaporise_feed(context: EquationContext, inlet: Stream) -> Stream:
    """A feed that may hold liquid, as a gas within the inlet's temperature limits.

    Any heat that this takes violates an elastic constraint. A layout that cannot vaporise its feed
    thus keeps a working reactor, converges, and reports how much heat it lacks.
    """

    def guess() -> float:
        window = context.inlet_window()
        usual = window.clip(min(inlet.T, window.min + 60) if window.min else inlet.T)
        return max(usual, dew_point_of(inlet) + 2 if inlet.wetness > 0 else 0.0)

    gas = context.state(inlet, "dry", guess=guess, name="gas_inlet")
    stay_dry(context, gas)
    context.redirect_inlet_specifications(gas)
    # Scaled so that its penalty is below that of the inlet's own limits, but above the value of any
    # heat in the objective.
    scale = 20 * context.plant.scale_of("heat")
    limit = Limit(
        "is fed gas within its temperature range",
        "reactor.inlet_temperature",
        "kW of heat",
        scale / 1e3,
    )
    context.limit(inlet.flow * (gas.h - inlet.h) / scale, limit, exact=True)
    return gas


def _initial_outlet_temperature(context: EquationContext, inlet: Stream) -> float:
    wanted: Range = context.wanted_temperature()
    return wanted.clip(inlet.T + 40)


def _extents_of(
    labels: Sequence[str],
    fed: list[float],
    flows: list[float],
    reactions: list[Mapping[str, float]],
) -> list[float]:
    matrix = [[reaction.get(label, 0.0) for reaction in reactions] for label in labels]
    return np.linalg.lstsq(matrix, np.subtract(flows, fed))[0].tolist() if reactions else []
