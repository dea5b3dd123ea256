"""A gas membrane: solution-diffusion model, counter-current, adiabatic and with no sweep."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Annotated

import numpy as np

from impact_factors.case import PressureDrop, Range
from impact_factors.casefile.schema.values import Quantity
from impact_factors.errors import Mistake
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.units.base import PressureStep, UnitModel, after_drop, require_dry, step_of
from synthesis.units.context import DRY_MARGIN, ENTHALPY_SCALE, EquationContext, Limit, Plant
from synthesis.units.permeation import COUNT, NODES, SLOPES, Module, PermeationProfile, size_module
from synthesis.units.stream import ComponentSet, Stream

# The most for the permeate pressure over the retentate's partial pressure of all permeating
# components. At one, the driving force vanishes at the retentate end.
_TIGHTEST = 0.95
_LARGEST_CUT = 0.95
_USUAL_RECOVERY = 0.7  # of the fastest component
_WIDEST_SELECTIVITY = 1e6
_LEAST_KEPT = 1e-13  # fraction of a component retained; it bounds the logarithm

_PERMEANCE = Quantity("permeance", 0, 1e-3, above=True, advice="Leave out what does not pass.")
_SELECTIVITY = Quantity("number", 1e-3, _WIDEST_SELECTIVITY)
_AREA = Quantity("area", 0, 1e9, above=True)
_RECOVERY = Quantity("fraction", 0, 1, above=True, below=True)


@dataclass(frozen=True)
class Membrane(UnitModel):
    permeance: Mapping[str, Annotated[float, _PERMEANCE]]  # what is not listed does not pass
    # The greatest permeance over that of another component.
    selectivity: Mapping[str, Annotated[float, _SELECTIVITY]] = field(default_factory=dict)
    area: Annotated[Range, _AREA] = field(default_factory=Range)
    recovery: Mapping[str, Annotated[Range, _RECOVERY]] = field(default_factory=dict)
    pressure_drop: PressureDrop = PressureDrop()
    key: str = field(default="", compare=False)  # of its table, for messages

    @cached_property
    def permeances(self) -> dict[str, float]:
        fastest = max(self.permeance.values())
        return {**self.permeance, **{c: fastest / ratio for c, ratio in self.selectivity.items()}}

    def mistakes(self) -> Iterator[Mistake]:
        if not self.permeance:
            yield Mistake("permeance", "Nothing would pass.", 'Give one, as { H2 = "200 GPU" }.')
            return
        for label in (label for label in self.selectivity if label in self.permeance):
            remedy = "A selectivity is the greatest permeance over this component's; keep one."
            yield Mistake(f"selectivity.{label}", f"{label} has a permeance already.", remedy)
        for label in (label for label in self.recovery if label not in self.permeances):
            remedy = "Give it a permeance or a selectivity."
            yield Mistake(f"recovery.{label}", f"No {label} passes this membrane.", remedy)
        fastest = max(self.permeances.values())
        for label, permeance in self.permeances.items():
            if permeance * _WIDEST_SELECTIVITY < 0.999 * fastest:
                key = f"{'permeance' if label in self.permeance else 'selectivity'}.{label}"
                cause = f"{label} is over a million times slower than the fastest."
                yield Mistake(key, cause, "Leave it out; it then does not pass.")

    def outlet_components(self, plant: Plant, *inlets: ComponentSet) -> Sequence[ComponentSet]:
        labels = inlets[0].labels
        return [ComponentSet(labels), ComponentSet(labels.intersection(self.permeances))]

    def pressure_steps(
        self, plant: Plant, inlets: Sequence[ComponentSet], outlets: int, pressure: float
    ) -> list[tuple[int | None, int, PressureStep]]:
        through = PressureStep(-2.0, 0.3, high=-0.5)
        return [(0, 0, step_of(self.pressure_drop, pressure)), (0, 1, through)]

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        """Counter-current permeation, collocated along the area as `permeation` describes.

            permeation_rate:      dn_i / dA = permeance_i (P x_i - p y_i), at each node
            permeate_summation:   sum of y_i = 1, at each node
            retentate_summation:  sum of x_i = 1, at the outlet
            equal_temperatures:   T_permeate = T_retentate
            energy_balance:       F h = F_retentate h_retentate + F_permeate h_permeate
            driving_force:        p < P times the sum of x_i that permeate, at the outlet

        P and x are on the feed side, and p and y on the permeate side. The degrees of freedom are
        `ln_dimensionless_area` and `ln_pressure_ratio`.
        """
        inlet = require_dry(context, inlets[0])
        fluid = inlet.fluid.subset(c for c in inlet.fluid.labels if c in self.permeances)
        labels, count = fluid.labels, len(fluid.labels)
        fastest = max(self.permeances[label] for label in labels)
        speeds = [self.permeances[label] / fastest for label in labels]
        ln_fed = [inlet.ln_fraction(label) for label in labels]
        ln_end_P = after_drop(inlet, self.pressure_drop).ln_P
        ln_unit_area = inlet.ln_flow - inlet.ln_P - math.log(fastest)

        def usual_ratio() -> float:
            ln_most = ln_end_P + math.log(0.7 * sum(map(exp, ln_fed)))
            return min(context.planned_ln_P(1), ln_most) - inlet.ln_P

        ln_ratio = context.unknown("ln_pressure_ratio", usual_ratio, -12.0, 0.0)

        @cache
        def initial() -> PermeationProfile:
            kept_pressure = exp(ln_end_P - inlet.ln_P)
            module = Module(np.exp(ln_fed), np.array(speeds), exp(ln_ratio), kept_pressure)
            return size_module(
                module, lambda found: self._progress(module, labels, ln_unit_area, found)
            )

        ln_size = context.unknown("ln_dimensionless_area", lambda: initial().ln_size, -9.0, 12.0)
        ln_kept = context.unknown(
            "ln_retentate_share", lambda: math.log(1 - initial().cut), math.log(0.02), 0.1
        )
        ln_V = context.unknowns(
            "ln_permeate_flow", COUNT, lambda: np.log(initial().permeate).tolist(), -40.0, 0.1
        )
        flat = context.unknowns(
            "permeation_depth", COUNT * count, lambda: initial().w.ravel().tolist(), -30.0, 6.5
        )
        w = [flat[node * count : (node + 1) * count] for node in range(COUNT)]
        if context.detailed:
            pressures = exp(ln_end_P - inlet.ln_P), exp(ln_ratio)
            _collocate(context, w, ln_V, ln_fed, ln_kept, ln_size, speeds, pressures)

        left = {label: exp(-exp(w_i)) for label, w_i in zip(labels, w[-1], strict=True)}
        ln_z = [
            ln_z_i - ln_kept + (log(left[label] + _LEAST_KEPT) if label in left else 0.0)
            for label, ln_z_i in zip(inlet.fluid.labels, inlet.ln_z, strict=True)
        ]
        ln_y = [z + log(1 - left[c]) - ln_V[-1] for c, z in zip(labels, ln_fed, strict=True)]
        ln_low_P = inlet.ln_P + ln_ratio
        retentate, permeate = _at_one_temperature(
            context,
            inlet,
            Stream(inlet.fluid, inlet.ln_flow + ln_kept, ln_z, ln_end_P, inlet.ln_T),
            Stream(fluid, inlet.ln_flow + ln_V[-1], ln_y, ln_low_P, inlet.ln_T),
        )
        context.equal("retentate_summation", sum(retentate.z), 1.0)
        _limit_driving_force(context, retentate, permeate, ln_V[-1])
        self._specify(context, ln_size + ln_unit_area, left)
        context.report("membrane_area", exp(ln_size + ln_unit_area))
        return [retentate, permeate]

    def _specify(
        self, context: EquationContext, ln_area: Number, left: Mapping[str, Number]
    ) -> None:
        exact = self.area.is_fixed
        for words, end, sign in self.area.ends():
            limit = Limit(f"area {words}{end:.6g} m2", f"{self.key}.area", "%")
            context.limit(sign * (ln_area - math.log(end)), limit, exact)
        for label in (label for label in self.recovery if label in left):
            for words, end, sign in self.recovery[label].ends():
                words = f"recovers {words}{100 * end:g} % of the {label}"
                limit = Limit(words, f"{self.key}.recovery.{label}", "% of the feed's")
                context.limit(sign * (1 - left[label] - end), limit, self.recovery[label].is_fixed)

    def _progress(
        self, module: Module, labels: Sequence[str], ln_unit_area: float, found: PermeationProfile
    ) -> float:
        """A residual that grows with the area, and is zero at the initial guess of it.

        That guess meets the stated area or recovery, or else a usual recovery, but stays clear of a
        vanishing driving force.
        """
        stated = [(i, self.recovery[c]) for i, c in enumerate(labels) if c in self.recovery]
        index, wanted = stated[0] if stated else (int(np.argmax(module.speeds * module.feed)), None)
        aim = wanted.clip(_USUAL_RECOVERY) if wanted else _USUAL_RECOVERY
        progress = math.log(math.exp(found.w[-1, index]) / -math.log1p(-aim))
        ln_area = found.ln_size + ln_unit_area
        progress = max(progress, ln_area - math.log(self.area.high))
        progress = min(progress, ln_area - math.log(self.area.min)) if self.area.min else progress
        passable = module.kept_pressure * found.retained.sum() / (1 - found.cut)
        tightness = module.pressure_ratio / max(passable, 1e-300)
        return max(progress, 5 * (tightness - 0.9 * _TIGHTEST), 5 * (found.cut - 0.9))


def _collocate(
    context: EquationContext,
    w: Sequence[Sequence[Number]],
    ln_V: Sequence[Number],
    ln_fed: Sequence[Number],
    ln_kept: Number,
    ln_size: Number,
    speeds: Sequence[float],
    pressures: tuple[Number, Number],
) -> None:
    """The equations of `synthesis.units.permeation`, for a mole of feed at a pressure of one."""
    end_P, low_P = pressures
    whole = [exp(w_i) for w_i in w[-1]]
    for x, slopes, here, ln_V_here in zip(NODES.tolist(), SLOPES.tolist(), w, ln_V, strict=True):
        u = [x * exp(w_i) for w_i in here]
        gathered = [1 - exp(-u_i) for u_i in u]
        parts = zip(ln_fed, u, whole, gathered, strict=True)
        context.equal(
            "permeate_summation",
            sum(exp(z + u_i - end - ln_V_here) * g for z, u_i, end, g in parts),
            1.0,
        )
        inward = (end_P + x * (1 - end_P)) / (exp(ln_kept) + exp(ln_V_here))
        for i, speed in enumerate(speeds):
            force = inward - low_P * gathered[i] * exp(-ln_V_here)
            growth = 1 + sum(
                slope * node[i] for slope, node in zip(slopes, w, strict=True) if slope
            )
            context.equal(
                "permeation_rate", growth / COUNT, speed * exp(ln_size - here[i]) * force / COUNT
            )


def _at_one_temperature(
    context: EquationContext, inlet: Stream, kept: Stream, passed: Stream
) -> tuple[Stream, Stream]:
    """Both outlets leave at one temperature, and so share the Joule-Thomson cooling."""

    def enthalpy(*parts: Stream) -> Number:
        return sum(exp(part.ln_flow - inlet.ln_flow) * part.h for part in parts)

    def guess() -> float:
        probes = (context.probe(part, "vapour", inlet.T) for part in (kept, passed))
        return inlet.T + min(max((inlet.h - enthalpy(*probes)) / 35.0, -40.0), 10.0)

    retentate = context.state(kept, "dry", guess=guess, name="retentate")
    permeate = context.state(
        passed, "vapour", temperature=retentate.T, name="permeate", equation="equal_temperatures"
    )
    context.equal(
        "energy_balance", enthalpy(retentate, permeate) / ENTHALPY_SCALE, inlet.h / ENTHALPY_SCALE
    )
    if retentate.condensable:
        limit = Limit("the retentate stays above its dew point", unit="mol % liquid")
        context.limit(retentate.wetness + DRY_MARGIN, limit)
    return retentate, permeate


def _limit_driving_force(
    context: EquationContext, retentate: Stream, permeate: Stream, ln_cut: Number
) -> None:
    """Limit the driving force and the stage cut, just short of where no solution exists.

    An infeasible layout then converges, and reports which of them it violates.
    """
    passable = sum(exp(retentate.ln_fraction(label)) for label in permeate.fluid.labels)
    ln_tightness = permeate.ln_P - retentate.ln_P - log(passable)
    context.positive("driving_force", math.log((1 + _TIGHTEST) / 2) - ln_tightness)
    words = "what can pass keeps a higher partial pressure than the permeate's pressure"
    context.limit(ln_tightness - math.log(_TIGHTEST), Limit(words, unit="%"))
    words = f"passes at most {100 * _LARGEST_CUT:g} % of its feed"
    context.limit(ln_cut - math.log(_LARGEST_CUT), Limit(words, unit="%"))
