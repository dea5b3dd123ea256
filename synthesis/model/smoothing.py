"""Initial values that satisfy the model's smoothed complementarity conditions.

In an exact flash, a phase has either a fraction or a slack of zero. In the model their product is a
small constant, so an absent phase is present as a trace.
"""

import math
from dataclasses import replace

from synthesis.physics.properties.algebra import smooth_min
from synthesis.physics.properties.fluid import Fluid, lightest_liquid
from synthesis.physics.properties.phases import MOST_SLACK, Flash, Liquid, normalised

# The smoothing parameter: phase fraction times slack. It leaves 3e-6 of liquid at `DRY_MARGIN`.
COMPLEMENT = 1e-8
WIDTH = 2 * math.sqrt(COMPLEMENT)

_OVERDRAWN = 1.5  # times what the stream holds of a component
_SWEEPS = 12


def smooth_flash(fluid: Fluid, state: Flash, ln_P: float) -> Flash:
    """An exact flash, adjusted to the smoothed complementarity."""
    vapour_slack = -smooth_min(1 - state.liquid_fraction - state.vapour_slack, 0.0, WIDTH)
    liquids = []
    for liquid in state.liquids:
        slack = -smooth_min(liquid.share - liquid.slack, 0.0, WIDTH)
        share = liquid.share - liquid.slack + slack
        liquids.append(
            liquid._replace(share=share * (1 - vapour_slack + state.vapour_slack), slack=slack)
        )
    rounded, z = replace(state, vapour_slack=vapour_slack, liquids=tuple(liquids)), _amounts(state)
    for index, liquid in enumerate(liquids):
        overdrawn = (liquid.share * x > _OVERDRAWN * z_i for x, z_i in zip(liquid.x, z))  # noqa: B905
        if liquid.ln_k and not state.vapour_slack and any(overdrawn):
            rounded = _with_trace_of_liquid(fluid, rounded, index, z, ln_P)
    return rounded


def _amounts(state: Flash, without: int | None = None) -> list[float]:
    """The moles of each component per mole of stream, leaving out the liquid `without`."""
    vapour = 1 - sum(liquid.share for liquid in state.liquids)
    amounts = [vapour * y for y in state.vapour]
    for index, liquid in enumerate(state.liquids):
        if index != without:
            amounts = [n + liquid.share * x for n, x in zip(amounts, liquid.x, strict=True)]
    return amounts


def _with_trace_of_liquid(
    fluid: Fluid, state: Flash, index: int, z: list[float], ln_P: float
) -> Flash:
    """Recompute a trace of liquid that would hold more of a heavy component than the stream.

    It then takes nearly all of that component, and lighter ones make up the rest.
    """
    kind, liquid, T = fluid.liquids[index], state.liquids[index], state.temperature
    y = [max(y_i, 1e-200) for y_i in state.vapour]
    elsewhere = [max(n / y_i, 1e-12) for n, y_i in zip(_amounts(state, index), y, strict=True)]
    in_vapour = fluid.phase(T, ln_P, state.vapour, state.vapour_packing).ln_fugacities
    floor, ln_k = lightest_liquid(state.vapour_packing), liquid.ln_k

    def fractions(slack: float) -> list[float]:
        terms = zip(z, elsewhere, ln_k, kind.weights, strict=True)
        return [
            z_i / (COMPLEMENT / slack + held * math.exp(min(k - w * slack, 400.0)))
            for z_i, held, k, w in terms
        ]

    for _ in range(_SWEEPS):
        low, high = WIDTH / 10, MOST_SLACK
        while high > 1.001 * low:
            slack = math.sqrt(low * high)
            low, high = (low, slack) if sum(fractions(slack)) > 1 else (slack, high)
        x = normalised(fractions(slack))
        packing, phase = fluid.solve_phase(T, ln_P, x, slack, floor)
        due = zip(ln_k, kind.add_penalty(x, phase).ln_fugacities, in_vapour, strict=True)
        ln_k = [(old + f_L - f_V) / 2 for old, f_L, f_V in due]
    liquid = Liquid(COMPLEMENT / slack, slack, x, packing, ln_k)
    terms = zip(x, y, ln_k, kind.weights, strict=True)
    left = [x_i * math.exp(min(k - w * slack, 400.0)) / y_i for x_i, y_i, k, w in terms]
    left = [min(share, 1.0) for share in left]

    def depleted(phase: list[float]) -> list[float]:
        return normalised([x_i * share for x_i, share in zip(phase, left, strict=True)])

    liquids = [one._replace(x=depleted(one.x)) for one in state.liquids]
    liquids[index] = liquid
    return replace(state, vapour=depleted(y), liquids=tuple(liquids))
