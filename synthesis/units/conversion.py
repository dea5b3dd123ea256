"""Reactions that go to a stated conversion."""

import math
from collections.abc import Mapping, Sequence

from impact_factors.case import Reaction
from synthesis.physics.properties.algebra import Number, exp, log, smooth_max
from synthesis.units.context import EquationContext, Limit
from synthesis.units.stream import Stream


def exhausted_reactants(reactions: Sequence[Reaction]) -> set[str]:
    """Reactants whose conversions add up to one, and that no other reaction makes again."""
    left: dict[str, float] = {}
    remade = set()
    for reaction in reactions:
        remade |= {
            label for label, nu in reaction.stoichiometry.items() if nu > 0 and label in left
        }
        if reaction.of is not None:
            left[reaction.of] = left.get(reaction.of, 1.0) - (reaction.conversion or 0.0)
    shared = {
        label
        for reaction in reactions
        for label, nu in reaction.stoichiometry.items()
        if reaction.conversion is None or (nu < 0 and label != reaction.of)
    }
    return {label for label, share in left.items() if abs(share) < 1e-9} - remade - shared


def stated_extents(
    fed: Mapping[str, Number], reactions: Sequence[Reaction]
) -> list[tuple[Mapping[str, float], Number]]:
    """A conversion is a share of what enters and of what the reactions listed before it make."""
    supply, extents = dict(fed), []
    for reaction in (r for r in reactions if r.conversion):
        of = reaction.of or ""
        extent = (reaction.conversion or 0.0) * supply.get(of, 0.0) / -reaction.stoichiometry[of]
        extents.append((reaction.stoichiometry, extent))
        for label, nu in reaction.stoichiometry.items():
            if nu > 0:
                supply[label] = supply.get(label, 0.0) + nu * extent
    return extents


def apply_conversions(
    fed: Mapping[str, Number], reactions: Sequence[Reaction]
) -> dict[str, Number]:
    """The amounts after the stated conversions. A later equilibrium may restore a negative one."""
    amounts = dict(fed)
    for stoichiometry, extent in stated_extents(fed, reactions):
        for label, nu in stoichiometry.items():
            amounts[label] = amounts.get(label, 0.0) + nu * extent
    return amounts


def react(
    context: EquationContext,
    inlet: Stream,
    labels: frozenset[str],
    extents: Sequence[tuple[Mapping[str, float], Number]],
) -> Stream:
    """The stream after reactions of known extent per mole of inlet, not yet flashed.

    mole_balance:  F_out / F_in = sum of n_i,  with n_i = z_i + sum of nu_ij extent_j
    """
    fluid = context.plant.fluid.subset(labels)
    fed = dict(zip(inlet.fluid.labels, inlet.z, strict=True))
    amounts, ln_amounts = [], []
    for label in fluid.labels:
        changes = [(reaction[label], extent) for reaction, extent in extents if label in reaction]
        amount = fed.get(label, 0.0) + sum(nu * extent for nu, extent in changes)
        if any(nu < 0 for nu, _ in changes):
            limit = Limit(f"is fed enough {label}", "reactor.reactions", "mol % of the feed")
            context.limit(-amount - 1e-7, limit)
            amount = smooth_max(amount, 0.0, 2e-6)
        amounts.append(amount)
        ln_amounts.append(log(amount + 1e-30) if changes else inlet.ln_fraction(label))
    ln_growth = context.unknown("ln_mole_ratio", lambda: math.log(sum(amounts)), -3.0, 3.0)
    context.equal("mole_balance", exp(ln_growth), sum(amounts))
    ln_z = [ln_amount - ln_growth for ln_amount in ln_amounts]
    return Stream(fluid, inlet.ln_flow + ln_growth, ln_z, inlet.ln_P, inlet.ln_T)
