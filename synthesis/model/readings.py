"""What an instrument would read in the model, and how far that is from the measurements."""

from impact_factors.errors import InputError, Mistake
from superstructures.superstructure import Measurement, PowerLimit, Specification
from synthesis.model.gdp import GdpModel
from synthesis.model.power_limits import power_of
from synthesis.physics.properties.algebra import Number, exp, smooth_max, smooth_min

# Of the sum of squares in the objective. A gross error must not outweigh the penalty on a limit.
MISFIT_WEIGHT = 1e-4


def reading_in(gdp: GdpModel, of: Specification | PowerLimit) -> Number:
    """SI. The model must have a single layout."""
    ports = [] if isinstance(of, PowerLimit) else [p for p in (of.at, of.relative_to) if p]
    names = [of.unit] if isinstance(of, PowerLimit) else [port.unit for port in ports]
    for name in (name for name in names if name and name not in gdp.contexts):
        cause = f"The plant that stands has no {name}."
        mistake = Mistake(of.key, cause, "Give the reading at a unit that it has.")
        raise InputError(mistake, source=gdp.network.superstructure.case.source)
    if isinstance(of, PowerLimit):
        return power_of(gdp, of)
    stream, *reference = (gdp.streams[gdp.network.wiring.stream_at[port]] for port in ports)
    if of.quantity in ("mole_fraction", "mole_ratio"):
        above, *below = map(stream.ln_fraction, (of.component or "").split("/"))
        return exp(above - sum(below) + 0 * stream.ln_P)
    if of.quantity == "pressure":
        return exp(stream.ln_P - sum(other.ln_P for other in reference))
    if of.quantity == "liquid_fraction":
        return smooth_min(smooth_max(stream.wetness, 0.0, 1e-4), 1.0, 1e-4)
    if of.quantity == "temperature":
        return stream.T
    return stream.flow * (stream.fluid.molar_mass(stream.z) if of.quantity == "mass_flow" else 1.0)


def misfit(gdp: GdpModel) -> Number:
    """The sum of the squared deviations from the measurements, each over its uncertainty."""
    used: list[Measurement] = [m for m in gdp.network.superstructure.measurements if not m.ignored]
    return sum(((reading_in(gdp, m.of) - m.value) / m.uncertainty) ** 2 for m in used)
