"""A specification on a stream, as elastic constraints."""

import math

from impact_factors.quantities import celsius
from superstructures.superstructure import Specification
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.units.context import DRY_MARGIN, EquationContext, Limit
from synthesis.units.stream import Stream


def write_specification(
    context: EquationContext, specification: Specification, stream: Stream, reference: Stream | None
) -> None:
    place = str(specification.at).partition(".")[2].replace("_", " ")
    for words, end, sign in specification.range.ends():
        measured = _measure(specification, stream, reference, end, sign)
        if measured is None:
            continue
        excess, quantity, amount, unit, size = measured
        on_inlet = specification.quantity == "liquid_fraction" and place == "inlet"
        description = f"{place} {quantity} {words}{amount}"
        limit = Limit(description, specification.key, unit, size, on_inlet)
        # A liquid fraction of 0 admits any superheated gas, and one of 1 any subcooled liquid.
        one_phase = specification.quantity == "liquid_fraction" and end in (0, 1)
        sign = -1 if one_phase and end == 1 else sign
        context.limit(sign * excess, limit, exact=not words and not one_phase)


def _measure(
    specification: Specification, stream: Stream, reference: Stream | None, end: float, sign: int
) -> tuple[Number, str, str, str, float] | None:
    """The scaled excess over the bound `end`, and its description; None if it cannot bind."""
    quantity = specification.quantity
    if quantity == "temperature":
        return (stream.T - end) / 100, "temperature", celsius(end, 1), "K", 100.0
    if quantity == "liquid_fraction":
        excess = stream.wetness - (end or -sign * DRY_MARGIN)
        return (
            (excess, "liquid", f"{100 * end:g} %", "mol % liquid", 100.0)
            if (end or sign > 0) and (end < 1 or specification.range.min == 1)
            else None
        )
    if quantity == "mole_fraction":
        label = specification.component or ""
        if end <= 0 and sign < 0:
            return None
        # Relative where that is well scaled, so that a limit in ppm holds as firmly as one in %.
        ln_fraction = stream.ln_fraction(label) + 0 * stream.ln_P
        excess = ln_fraction - math.log(end) if end > 0 else exp(ln_fraction) - 1e-9
        return excess, label, f"{100 * end:g} mol %", "% of itself", 100.0
    if end <= 0:
        return None
    if quantity == "mole_ratio":
        above, below = map(stream.ln_fraction, (specification.component or "").split("/"))
        excess = above - below - math.log(end) + 0 * stream.ln_P
        return excess, specification.component or "", f"{end:g}", "%", 100.0
    if quantity == "pressure" and reference is not None:
        other = f"{end:g} times " * (end != 1) + f"that at {specification.relative_to}"
        return stream.ln_P - reference.ln_P - math.log(end), "pressure", other, "%", 100.0
    if quantity == "pressure":
        return stream.ln_P - math.log(end), "pressure", f"{end / 1e5:.5g} bar", "%", 100.0
    if quantity == "flow":
        return stream.ln_flow - math.log(end), "flow", f"{3.6 * end:.5g} kmol/h", "%", 100.0
    ln_mass = stream.ln_flow + log(stream.fluid.molar_mass(stream.z))
    return ln_mass - math.log(end), "flow", f"{3.6 * end:.5g} t/h", "%", 100.0
