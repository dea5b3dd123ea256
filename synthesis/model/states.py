"""The equations of a thermodynamic state, and their initial values.

Phases appear and disappear by smoothed complementarity between a phase's fraction and its slack;
`synthesis.physics.properties.phases` explains the slacks. `write_state` writes the equations, and
`state_values` lists a flash's values for their variables, in the same order.
"""

import math
from collections.abc import Iterable, Sequence
from operator import mul
from typing import NamedTuple, Protocol

from synthesis.model.smoothing import WIDTH
from synthesis.physics.properties.algebra import Number, asinh, exp, log, smooth_min
from synthesis.physics.properties.fluid import (
    DENSEST_VAPOUR,
    LIGHTEST_LIQUID,
    Fluid,
    Phase,
    lightest_liquid,
    phase_state,
)
from synthesis.physics.properties.phases import LEAST_SLACK, MOST_SLACK, Flash, Phases, logarithms
from synthesis.units.context import Members, Name

# Gas from a drum with two liquids is saturated with both, so it lies on a kink of the dew line.
_DEW_ROUNDING = 0.04  # smoothing width in slack; the dew point there is 1/3 K too high
STEAM_ROUNDING = 2e-4  # smoothing width at the saturation lines, in steam quality


class Writer(Protocol):
    """The block that receives a state's variables and equations."""

    def variables(
        self, name: str, members: Members, low: float | None, high: float | None
    ) -> list[Number]: ...
    def equal(self, name: Name, left: Number, right: Number) -> None: ...
    def positive(self, name: Name, amount: Number) -> None: ...


class PhaseState(NamedTuple):
    ln_share: Number
    ln_x: Sequence[Number]
    h: Number
    s: Number


class State(NamedTuple):
    h: Number
    s: Number
    wetness: Number
    vapour: PhaseState | None = None
    liquids: Sequence[PhaseState] = ()
    ln_fugacities: Sequence[Number] = ()  # of each component [Pa], where liquid may form
    oiliness: Number = -1.0  # as `wetness`, of the oil alone where there may be two liquids


def mix_phases(phases: Sequence[PhaseState]) -> PhaseState:
    """Several phases as one, with their total fraction and mean properties."""
    if len(phases) == 1:
        return phases[0]
    total = sum(exp(phase.ln_share) for phase in phases)
    weights = [exp(phase.ln_share) / total for phase in phases]

    def mean(values: Iterable[Number]) -> Number:
        return sum(map(mul, weights, values))

    ln_x = [log(mean(map(exp, each))) for each in zip(*(p.ln_x for p in phases), strict=True)]
    return PhaseState(log(total), ln_x, mean(p.h for p in phases), mean(p.s for p in phases))


class _Unknowns(NamedTuple):
    """The variables and the properties of one phase."""

    ln_x: Sequence[Number]
    x: list[Number]
    packing: Number
    phase: Phase

    def ln_fugacities(self) -> list[Number]:
        return [a + b for a, b in zip(self.ln_x, self.phase.ln_fugacities, strict=True)]

    def state(self, fluid: Fluid, T: Number, ln_share: Number) -> PhaseState:
        coefficients = fluid.ideal_gas_coefficients(self.x)
        return PhaseState(
            ln_share, self.ln_x, *phase_state(coefficients, T, self.x, self.ln_x, self.phase)
        )


def _vapour(
    write: Writer, fluid: Fluid, T: Number, ln_P: Number, ln_y: Sequence[Number], fugacities: bool
) -> _Unknowns:
    (ln_packing,) = write.variables("ln_vapour_packing", 1, -40.0, math.log(DENSEST_VAPOUR))
    y, packing = [exp(value) for value in ln_y], exp(ln_packing)
    phase = fluid.phase(T, ln_P, y, packing, None, fugacities)
    write.equal("vapour_equation_of_state", phase.residual, 0.0)
    return _Unknowns(ln_y, y, packing, phase)


def _liquid(
    write: Writer,
    fluid: Fluid,
    T: Number,
    ln_P: Number,
    ln_x: Sequence[Number],
    squeeze: Number,
    floor: Number,
) -> _Unknowns:
    (packing,) = write.variables("liquid_packing", 1, 0.35, 0.995)
    x = [exp(value) for value in ln_x]
    phase = fluid.phase(T, ln_P, x, packing, squeeze, True, floor)
    write.equal("liquid_equation_of_state", phase.residual, 0.0)
    return _Unknowns(ln_x, x, packing, phase)


def _liquids(
    write: Writer, fluid: Fluid, T: Number, ln_P: Number, floor: Number, least_slack: float
) -> list[tuple[Number, _Unknowns, list[Number]]]:
    """Each liquid with its slack, and the ln f of the stream at which it is in equilibrium."""
    found = []
    for kind in fluid.liquids:
        (slack,) = write.variables("liquid_slack", 1, least_slack, MOST_SLACK)
        ln_x = write.variables("ln_x", fluid.labels, None, 0.5)
        liquid = _liquid(write, fluid, T, ln_P, ln_x, slack, floor)
        own = liquid._replace(phase=kind.add_penalty(liquid.x, liquid.phase)).ln_fugacities()
        needed = [f - w * slack if w else f for f, w in zip(own, kind.weights, strict=True)]
        found.append((slack, liquid, needed))
    return found


def write_state(
    write: Writer, fluid: Fluid, T: Number, ln_P: Number, ln_z: Sequence[Number], phases: Phases
) -> State:
    """Write the equation of state of each phase, and the equilibrium between them."""
    if phases == "liquid" and len(fluid.liquids) == 1:
        liquid = _liquid(write, fluid, T, ln_P, ln_z, 0.0, LIGHTEST_LIQUID).state(fluid, T, 0.0)
        return State(liquid.h, liquid.s, 2.0)
    if phases in ("any", "liquid"):
        return _write_phases(write, fluid, T, ln_P, ln_z, phases == "any")
    vapour = _vapour(write, fluid, T, ln_P, ln_z, fugacities=phases == "dry")
    _, _, h, s = vapour.state(fluid, T, 0.0)
    if phases == "vapour":
        return State(h, s, -1.0)
    ln_f = vapour.ln_fugacities()
    liquids = _liquids(write, fluid, T, ln_P, lightest_liquid(vapour.packing), LEAST_SLACK)
    for _, incipient, needed in liquids:
        _equalise(write, fluid, ln_f, needed)
        write.equal("dew_point_summation", log(sum(incipient.x)), 0.0)
    dryness = _least([slack for slack, _, _ in liquids], _DEW_ROUNDING)
    return State(h, s, -dryness, ln_fugacities=ln_f)


def _equalise(
    write: Writer, fluid: Fluid, first: Sequence[Number], second: Sequence[Number]
) -> None:
    for label, left, right in zip(fluid.labels, first, second, strict=True):
        write.equal(("equal_fugacity", label), left, right)


def _least(slacks: Sequence[Number], width: float = WIDTH / 4) -> Number:
    return slacks[0] if len(slacks) == 1 else smooth_min(slacks[0], slacks[1], width)


def _ln_share(share: Number, slack: Number) -> Number:
    """ln(share) where share and slack are complementary, in a form that is smooth everywhere.

    The fraction of an absent phase is so small that a solver's step could make it negative.
    """
    return math.log(WIDTH / 2) + asinh((share - slack) / WIDTH)


def _write_phases(
    write: Writer, fluid: Fluid, T: Number, ln_P: Number, ln_z: Sequence[Number], has_vapour: bool
) -> State:
    """Phase equilibrium, with a molar fraction beta_k of each phase k.

    equal_fugacity:          f_i is the same in each phase, but for its slack
    summation:               sum of x_i is the same in each phase
    component_balance:       sum of beta_k x_ik = z_i
    vapour_complementarity:  min(beta, slack) = 0, smoothed
    liquid_complementarity:  likewise, for each liquid
    mechanical_stability:    dP / d(density) >= 0, with one or two components
    """
    shares = write.variables("liquid_fraction", len(fluid.liquids) - (not has_vapour), -0.01, 1.01)
    rest, phases, floor, ln_f = 1 - sum(shares), [], LIGHTEST_LIQUID, None
    if has_vapour:
        (vapour_slack,) = write.variables("vapour_slack", 1, -0.1, MOST_SLACK)
        ln_y = write.variables("ln_y", fluid.labels, None, 0.5)
        vapour = _vapour(write, fluid, T, ln_P - vapour_slack, ln_y, fugacities=True)
        write.equal("vapour_complementarity", 2 * smooth_min(rest, vapour_slack, WIDTH), 0.0)
        phases, floor, ln_f = (
            [(rest, vapour)],
            lightest_liquid(vapour.packing),
            vapour.ln_fugacities(),
        )
    else:
        shares.append(rest)
    liquids = _liquids(write, fluid, T, ln_P, floor, -0.1)
    for share, (slack, liquid, needed) in zip(shares, liquids, strict=True):
        if ln_f is None:
            ln_f = needed
        else:
            _equalise(write, fluid, ln_f, needed)
            write.equal("summation", log(sum(liquid.x)), log(sum(phases[0][1].x)))
        write.equal("liquid_complementarity", 2 * smooth_min(share, slack, WIDTH), 0.0)
        phases.append((share, liquid))
    for i, ln_z_i in enumerate(ln_z):
        write.equal(
            ("component_balance", fluid.labels[i]),
            log(sum(share * exp(one.ln_x[i] - ln_z_i) for share, one in phases)),
            0.0,
        )
    if len(ln_z) <= 2:
        # A nearly pure fluid can otherwise settle on the cubic's middle root.
        for _, one in phases:
            write.positive("mechanical_stability", one.phase.stability)
    slacks = ([vapour_slack] if has_vapour else []) + [slack for slack, _, _ in liquids]
    parts, h, s = [], 0.0, 0.0
    for (share, one), slack in zip(phases, slacks, strict=True):
        parts.append(one.state(fluid, T, _ln_share(share, slack)))
        h, s = h + share * parts[-1].h, s + share * parts[-1].s
    if not has_vapour:
        return State(h, s, 2.0, None, parts)
    wetness = sum(shares) - _least([slack for slack, _, _ in liquids]) + vapour_slack
    oiliness = shares[0] - liquids[0][0] if len(liquids) == 2 else -1.0
    return State(h, s, wetness, parts[0], parts[1:], ln_f or (), oiliness)


def state_values(state: Flash, phases: Phases) -> list[float]:
    """Initial values in the order of `write_state`'s variables. `state` is from `smooth_flash`."""
    ln_packing = math.log(max(state.vapour_packing, 1e-17))
    if phases == "vapour":
        return [ln_packing]
    if phases == "liquid" and len(state.liquids) == 1:
        return [state.liquids[0].packing]
    values = [ln_packing]
    if phases != "dry":
        shares = [liquid.share for liquid in state.liquids]
        vapour = [state.vapour_slack, *logarithms(state.vapour), ln_packing]
        values = shares + vapour if phases == "any" else shares[:-1]
    for liquid in state.liquids:
        values += liquid.slack, *logarithms(liquid.x), liquid.packing
    return values
