"""From amounts that each have their own unit and basis to shares on one basis."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from impact_factors.casefile.schema.measures import PERCENT, UNSTATED, Measure
from impact_factors.input_errors import input_error, listed, quoted

ROUNDING = Fraction(1, 100)  # the tolerance on the sum of the fractions
MolarMass = Callable[[str], Fraction]  # kg/mol, of a component by its name
_MINOR = Fraction(1, 20)


@dataclass(frozen=True)
class Amount:
    number: Fraction | None  # None for the balance
    measure: Measure = UNSTATED

    @property
    def size(self) -> Fraction:
        """In SI units; the bare number if it has no unit of known size."""
        return (self.number or Fraction(0)) * (self.measure.scale or 1)

    @property
    def is_trace_unit(self) -> bool:
        return self.measure.kind != "flow" and (self.measure.scale or 1) < PERCENT


@dataclass(frozen=True)
class Shares:
    by_name: Mapping[str, Fraction]  # they sum to one
    basis: str
    notices: tuple[str, ...] = ()

    def on(self, basis: str, molar_mass: MolarMass) -> dict[str, Fraction]:
        if basis == self.basis:
            return dict(self.by_name)
        power = 1 if basis == "mass" else -1
        return normalised({n: y and y * molar_mass(n) ** power for n, y in self.by_name.items()})


def summed(numbers: Iterable[Fraction]) -> Fraction:
    return sum(numbers, Fraction(0))


def is_whole(total: Fraction) -> bool:
    """Whether a sum is that of fractions or of percentages, within rounding."""
    return abs(total - 1) <= ROUNDING or abs(total / 100 - 1) <= ROUNDING


def normalised(amounts: Mapping[str, Fraction]) -> dict[str, Fraction]:
    total = sum(amounts.values())
    return {name: amount / total for name, amount in amounts.items()}


def shares_of(amounts: Mapping[str, Amount], stated: str | None, molar_mass: MolarMass) -> Shares:
    """`stated` is the feed's `basis`, which holds for the amounts that have none of their own."""
    if not any(amount.number != 0 for amount in amounts.values()):
        raise input_error("The amounts sum to 0.", "Give a stream that has a flow.")
    present = {name: amount for name, amount in amounts.items() if amount.number != 0}
    present, notices = with_bases(present, stated)
    flows = {n: a for n, a in present.items() if a.measure.kind == "flow"}
    rest = [name for name, amount in present.items() if amount.number is None]
    parts = {n: a for n, a in present.items() if n not in flows and n not in rest}
    if len(rest) + bool(flows) > 1:
        raise input_error("There is no single balance to take.", "Give every fraction.")
    bases = {amount.measure.basis for amount in present.values() if amount.number is not None}
    basis = "mass" if bases == {"mass"} else "mole"
    balance = _proportions(flows, basis, molar_mass) if flows else dict.fromkeys(rest, Fraction(1))

    readings = [_on_one_basis(parts, sizes, balance, basis, molar_mass) for sizes in _sizes(parts)]
    if balance:
        in_percent = any(a.size > 1 for a in parts.values() if a.measure.scale is None)
        shares = readings[in_percent]
        left = 1 - sum(shares.values())
        if flows and left < 1 - _MINOR:
            raise input_error(
                f"{listed(map(quoted, flows), 'and')}: a flow among fractions needs a total flow.",
                "Add the stream's total flow, or give all components as fractions or as flows.",
            )
        if left < 0:
            raise input_error("There is no single balance to take.", "Give every fraction.")
        shares |= {name: left * share for name, share in balance.items()}
        notices += [f"The balance, {name}, is {float(100 * left):.6g} %." for name in rest]
    else:
        shares = _summing_to_one(readings, parts, notices)
    return Shares({name: shares.get(name, Fraction(0)) for name in amounts}, basis, tuple(notices))


def with_bases(
    amounts: Mapping[str, Amount], stated: str | None
) -> tuple[dict[str, Amount], list[str]]:
    """The amounts, each with a basis, and what had to be assumed."""
    numbers = {name: amount for name, amount in amounts.items() if amount.number}
    bare = [name for name, amount in numbers.items() if not amount.measure.basis]
    major = {name: amount for name, amount in numbers.items() if not amount.is_trace_unit}
    own = {amount.measure.basis for amount in major.values()}
    if stated and not bare and len(own) == 1 and own != {stated}:
        cause = f'The amounts are by {own.pop()}, but the feed says basis = "{stated}".'
        raise input_error(cause, "Delete or correct the basis.")
    basis, notices = stated or "mole", []
    by_mass = [name for name, amount in numbers.items() if amount.measure.basis == "mass"]
    if bare and by_mass and not stated:
        unmarked = [name for name in bare if name in major]
        if "mass" in own:
            marked = sum(numbers[name].size for name in by_mass)
            # One unmarked share is what the others leave, so it is on their basis.
            if "mole" in own or (len(unmarked) > 1 and marked < Fraction(1, 2)):
                raise input_error(
                    f"{quoted(by_mass[0])} is by mass, but {quoted(bare[0])} has no basis, which "
                    "is ambiguous.",
                    'Say which it has, with basis = "mole" or "mass", or with its unit.',
                )
            basis = "mass"
        notices.append(f"With no basis stated, {listed(bare, 'and')} went by {basis}.")
    return {
        name: replace(a, measure=replace(a.measure, basis=basis)) if name in bare else a
        for name, a in amounts.items()
    }, notices


def _proportions(
    flows: Mapping[str, Amount], basis: str, molar_mass: MolarMass
) -> dict[str, Fraction]:
    units = {(flow.measure.unit.lower(), flow.measure.basis) for flow in flows.values()}
    for name, flow in flows.items():
        if len(units) > 1 and flow.measure.scale is None:
            unit = quoted(flow.measure.unit) if flow.measure.unit else "no unit"
            cause = f"The flow of {quoted(name)}, in {unit}, cannot be compared with the others."
            raise input_error(cause, "Give it in kg/h or kmol/h, or all flows in one unit.")
    return normalised(flows_by(basis, flows, molar_mass))


def flows_by(
    basis: str | None, flows: Mapping[str, Amount], molar_mass: MolarMass
) -> dict[str, Fraction]:
    """The flows in mol/s, or in kg/s."""
    power = 1 if basis == "mass" else -1
    return {
        name: flow.size if flow.measure.basis == basis else flow.size * molar_mass(name) ** power
        for name, flow in flows.items()
    }


def _sizes(parts: Mapping[str, Amount]) -> list[dict[str, Fraction]]:
    """The sizes if bare numbers are fractions, and if they are percentages."""
    return [
        {name: a.size if a.measure.scale else a.size * scale for name, a in parts.items()}
        for scale in (Fraction(1), PERCENT)
    ]


def _on_one_basis(
    parts: Mapping[str, Amount],
    sizes: Mapping[str, Fraction],
    balance: Mapping[str, Fraction],
    basis: str,
    molar_mass: MolarMass,
) -> dict[str, Fraction]:
    """A mass fraction w is the mole fraction w M / M_i, where M is the mixture's molar mass."""
    x = {
        name: sizes[name] / molar_mass(name) if a.measure.kind == "concentration" else sizes[name]
        for name, a in parts.items()
        if a.measure.basis == basis
    }
    w = {name: size for name, size in sizes.items() if name not in x}
    if not w:
        return x
    # M = sum(x_i M_i) + M sum(w_i) + x_balance M_balance, and the mole fractions sum to one.
    of_balance = sum(y * molar_mass(name) for name, y in balance.items())
    per_kg = {name: size / molar_mass(name) for name, size in w.items()}
    above = sum(y * molar_mass(name) for name, y in x.items()) + (1 - sum(x.values())) * of_balance
    below = 1 - sum(w.values()) + of_balance * sum(per_kg.values())
    if below <= 0 or above <= 0:
        return dict(sizes)  # more than the whole, which the check on the sum reports
    return x | {name: moles * above / below for name, moles in per_kg.items()}


def _summing_to_one(
    readings: list[dict[str, Fraction]], parts: Mapping[str, Amount], notices: list[str]
) -> dict[str, Fraction]:
    has_bare = any(amount.measure.scale is None for amount in parts.values())
    for shares, whole in zip(readings, (1 if has_bare else 100, 100), strict=True):
        total = sum(shares.values(), Fraction(0))
        if abs(total - 1) <= ROUNDING:
            if abs(total - 1) >= 1e-9:
                shown = f"{float(total * whole):.9g}"
                notices.append(f"The composition sums to {shown} and was normalised.")
            return normalised(shares)
    total = sum(readings[0].values(), Fraction(0))
    if has_bare and total > 2:
        total = 100 * sum(readings[1].values(), Fraction(0))
    shown = f"{float(total):.6g}" if has_bare else f"{float(100 * total):.6g} %"
    raise input_error(
        f"The fractions sum to {shown}, which is neither 1 nor 100 %.",
        "Look for a missing component or a mistyped fraction.",
    )


def in_words(mole_fractions: Mapping[str, float], molar_mass: float) -> str:
    """A composition as it was understood, with its molar mass [kg/mol]."""

    def share(y: float) -> str:
        size, unit = (1e2, "%") if y >= 1e-3 else (1e6, "ppm") if y >= 1e-7 else (1e9, "ppb")
        return f"{y * size:.5g} {unit}"

    shares = ", ".join(f"{name} {share(y)}" for name, y in mole_fractions.items())
    return f"By mole: {shares}. Molar mass: {1000 * molar_mass:.5g} kg/kmol."
