"""Compositions in which some amounts are of the dry gas."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from impact_factors.casefile.schema.amounts import Amount, MolarMass, Shares, shares_of
from impact_factors.chemistry.species import is_water
from impact_factors.errors import InputError
from impact_factors.input_errors import input_error, quoted


def wet_shares(amounts: Mapping[str, Amount], stated: str | None, molar_mass: MolarMass) -> Shares:
    """As `shares_of`, but a fraction that is marked as dry leaves room for the water."""
    present = {name: amount for name, amount in amounts.items() if amount.number != 0}
    water = next(filter(is_water, present), None)
    dry = [n for n, a in present.items() if a.measure.dry and a.measure.kind != "flow"]
    if water is None:
        shares = shares_of(amounts, stated, molar_mass)
        if not any(amount.measure.dry for amount in present.values()):
            return shares
        notice = "The analysis is of dry gas, so the feed has no water."
        return replace(shares, notices=(*shares.notices, notice))
    if water in dry:
        try:
            return shares_of(amounts, stated, molar_mass)
        except InputError as error:
            raise input_error(
                f"{error.mistakes[0].cause} {quoted(water)} stands in a dry analysis, which is "
                "ambiguous: it may be a share of the wet gas or of the dry gas.",
                'Mark its share of the wet gas, as in "10 % wet"; for a table, add water = "10 %".',
            ) from None
    if any(not present[name].is_trace_unit for name in dry):
        return _with_water(amounts, water, stated, molar_mass)
    shares = shares_of(amounts, stated, molar_mass)
    if not dry:
        return shares
    scaled = {n: _times(amounts[n], _dry_part(shares, water, amounts[n], molar_mass)) for n in dry}
    return shares_of({**amounts, **scaled}, stated, molar_mass)


def _with_water(
    amounts: Mapping[str, Amount], water: str, stated: str | None, molar_mass: MolarMass
) -> Shares:
    """The dry gas by itself, then mixed with the water's share of the wet gas."""
    moisture = amounts[water]
    if moisture.measure.kind == "flow" or not moisture.measure.scale or not 0 < moisture.size < 1:
        raise input_error(
            f"The analysis is of dry gas, and {quoted(water)} is no share of the wet gas.",
            'Give it as one, as in "10 %"; for a table, add the total flow or water = "10 %".',
        )
    others = {
        name: _times(amount, 1 / (1 - moisture.size)) if amount.measure.dry is False else amount
        for name, amount in amounts.items()
        if name != water
    }
    gas = shares_of(others, stated, molar_mass)
    basis, share = moisture.measure.basis or gas.basis, moisture.size
    if moisture.measure.kind == "concentration":
        share /= molar_mass(water)
    wet = {name: y * (1 - share) for name, y in gas.on(basis, molar_mass).items()} | {water: share}
    notice = f"The dry analysis was scaled to a wet gas of {float(100 * share):.5g} % water."
    return Shares({name: wet[name] for name in amounts}, basis, (*gas.notices, notice))


def _dry_part(shares: Shares, water: str, amount: Amount, molar_mass: MolarMass) -> Fraction:
    return 1 - shares.on(amount.measure.basis or shares.basis, molar_mass)[water]


def _times(amount: Amount, factor: Fraction) -> Amount:
    return replace(amount, number=amount.number and amount.number * factor)
