"""Feeds and reactions, once their components are known."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from impact_factors.case import Reaction, Species
from impact_factors.casefile.reading.components import (
    Components,
    check_formless_balance,
    constituents,
)
from impact_factors.casefile.reading.sections import FileTable, Reading
from impact_factors.casefile.schema.equations import TypedReaction
from impact_factors.casefile.schema.mixtures import MixtureValue
from impact_factors.casefile.schema.moisture import wet_shares
from impact_factors.input_errors import collecting, input_error, listed, quoted

NEEDS_CONVERSION = "A conversion reactor needs each reaction's conversion, and what it is of."


def mole_fractions(
    mixture: MixtureValue, basis: str | None, components: Components, notices: list[str]
) -> dict[str, float] | None:
    """The mole fractions by label, without zeros; None if a component is unknown."""
    amounts = mixture.amounts
    found = constituents((name for name in amounts if amounts[name].number != 0), components)
    if found is None:
        if len({amount.measure for amount in amounts.values()}) == 1:
            # With one unit the sum needs no molar masses, so a wrong sum is reported as well.
            wet_shares(amounts, basis, lambda name: Fraction(1))
        return None

    def molar_mass(name: str) -> Fraction:
        return sum((y * Fraction(part.molar_mass) for part, y in found[name]), Fraction(0))

    shares = wet_shares(amounts, basis, molar_mass)
    notices += shares.notices
    moles: dict[str, Fraction] = defaultdict(Fraction)
    for name, share in shares.on("mole", molar_mass).items():
        for part, y in found.get(name, ()):
            moles[part.label] += share * y
    total = sum(moles.values())
    return {
        label: fraction for label, amount in moles.items() if (fraction := float(amount / total))
    }


def build_reactions(
    reactor: FileTable, components: Components, reading: Reading, mixed: bool = False
) -> tuple[Reaction, ...] | None:
    """The reactor's reactions; None if any is wrong.

    If `mixed`, reactions of an equilibrium reactor may state a conversion instead.
    """
    typed = reactor.values.get("reactions", ())
    model = reactor.values.get("model")
    reactions = []
    for index, one in enumerate(typed):
        with collecting(reading.mistakes, f"reactor.reactions.{index}"):
            if all(components.find(name) for name, _ in one.terms):
                stated = mixed and model == "equilibrium" and (one.conversion or one.of)
                reactions.append(_reaction(one, "conversion" if stated else model, components))
    if model in ("equilibrium", "conversion") and any(one.rate for one in typed):
        reading.notices.append("reactor.reactions: Only a kinetic reactor reads the rates.")
    if not typed or len(reactions) < len(typed):
        return None
    while model == "equilibrium" and (dependent := first_dependent(reactions)) is not None:
        reading.notices.append(
            f"reactor.reactions: {quoted(reactions.pop(dependent).equation)} follows from the "
            "reactions before it, so it was left out. The equilibrium is the same."
        )
    for label in dict.fromkeys(reaction.of for reaction in reactions if reaction.of):
        total = sum(r.conversion or 0 for r in reactions if r.of == label)
        if total > 1 + 1e-12:
            reading.wrong(
                "reactor.reactions",
                f"The conversions of {label} sum to {total:.6g}, more than all of it.",
                "Each is a share of what enters the reactor: lower them to a sum of 1 or less.",
            )
    return tuple(reactions)


def _reaction(typed: TypedReaction, model: str | None, components: Components) -> Reaction:
    net: dict[str, Fraction] = defaultdict(Fraction)
    for name, coefficient in typed.terms:
        net[components.label_among(name, None) or name] += coefficient
    net = {label: coefficient for label, coefficient in net.items() if coefficient}
    if not net:
        raise input_error("The reaction changes nothing.", "Correct or delete it.")
    equation = " = ".join(
        " + ".join(_term(label, abs(n)) for label, n in net.items() if n * sign > 0)
        for sign in (-1, 1)
    )
    _check_balance(equation, net, components.labelled(net))
    reactants = [label for label, coefficient in net.items() if coefficient < 0]
    of = components.label_among(typed.of, None) if typed.of else None
    if model in ("equilibrium", "kinetic") and (typed.conversion or typed.of):
        raise input_error(
            f"{'A' if model == 'kinetic' else 'An'} {model} reactor takes no conversion.",
            'Give the equation alone, or set reactor.model = "conversion".',
        )
    if model == "conversion" and not (typed.conversion and typed.of):
        raise input_error(
            NEEDS_CONVERSION,
            f'Write {{ equation = "{equation}", conversion = 0.5, of = "{reactants[0]}" }}.',
        )
    if of and of not in reactants:
        cause = f"{quoted(typed.of)} is not a reactant of this reaction."
        raise input_error(cause, f"Use {listed(reactants)}.", "of")
    stoichiometry = {label: float(n) for label, n in net.items()}
    rate = typed.rate if model == "kinetic" else None
    return Reaction(equation, stoichiometry, typed.conversion, of, rate)


def _term(label: str, coefficient: Fraction) -> str:
    if coefficient == 1:
        return label
    decimal = f"{float(coefficient):.12g}"
    return f"{decimal if Fraction(decimal) == coefficient else coefficient} {label}"


def _check_balance(
    equation: str, net: Mapping[str, Fraction], species: Mapping[str, Species]
) -> None:
    check_formless_balance(equation, net, species)
    faults = []
    for element in dict.fromkeys(element for one in species.values() for element in one.atoms):
        amounts = [n * Fraction(species[label].atoms.get(element, 0)) for label, n in net.items()]
        left, right = -sum(a for a in amounts if a < 0), sum(a for a in amounts if a > 0)
        if abs(float(left - right)) > 1e-9:
            faults.append(
                f"{element} is {float(left):.9g} on the left, {float(right):.9g} on the right"
            )
    if faults:
        raise input_error(
            f"{quoted(equation)} is not balanced: {'; '.join(faults)}.",
            "Correct the coefficients; a fraction may be written as 1/3.",
        )


def first_dependent(reactions: Sequence[Reaction]) -> int | None:
    """The first reaction that is a combination of earlier ones, by Gaussian elimination."""
    pivots: list[tuple[str, dict[str, float]]] = []
    for index, reaction in enumerate(reactions):
        if reaction.conversion:
            continue
        row = defaultdict(float, reaction.stoichiometry)
        for label, pivot in pivots:
            factor = row[label] / pivot[label]
            for other, coefficient in pivot.items():
                row[other] -= factor * coefficient
        largest = max(row, key=lambda label: abs(row[label]))
        if abs(row[largest]) < 1e-8:
            return index
        pivots.append((largest, row))
    return None


def reachable(fed: Iterable[str], reactions: Sequence[Reaction], reversible: bool) -> set[str]:
    """What is fed, and what the reactions can make from it."""
    present = set(fed)
    for _ in reactions:
        for reaction in reactions:
            if can_run(reaction, present, reversible):
                present.update(reaction.stoichiometry)
    return present


def can_run(reaction: Reaction, present: set[str], reversible: bool) -> bool:
    return any(
        all(label in present for label, n in reaction.stoichiometry.items() if n * sign > 0)
        for sign in ((-1, 1) if reversible else (-1,))
    )
