"""Each packed bed, integrated from its inlet and its size by an ODE solver."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from synthesis.checking.audit import balances
from synthesis.checking.evaluation.stream_table import FlashedStream, StreamTable, Violation
from synthesis.physics.kinetics.integration import BedTrajectory, integrate
from synthesis.physics.kinetics.plug_flow import PlugFlow
from synthesis.physics.kinetics.rates import rates_of
from synthesis.physics.properties.fluid import Fluid
from synthesis.results.result import BedResult, UnitResult

AGREEMENT = 0.005
HOT_SPOT_TOLERANCE = 0.1  # K
_TOLERANCE = 1e-7
_OVERDRAWN = "a reactant runs out, and its rates must fall to zero with it"


@dataclass(frozen=True, kw_only=True)
class MeshViolation(Violation):
    """The collocation mesh is too coarse. `trajectory` is the ODE solver's profile."""

    trajectory: BedTrajectory
    overshoot: float = 0.0  # K above the hot-spot limit, if that is the violation


def integrate_bed(
    inlet: FlashedStream, fluid: Fluid, settings: Mapping[str, Any], size: BedResult
) -> tuple[PlugFlow, BedTrajectory]:
    """Integrate a bed of a known size. `fluid` is the plant's. Raises `ArithmeticError`."""
    bed, reactions = settings["bed"], settings["reactions"]
    stoichiometry = [reaction.stoichiometry for reaction in reactions]
    fluid = fluid.subset({*inlet.mixture.fluid.labels}.union(*stoichiometry))
    flow = PlugFlow(
        fluid, stoichiometry, rates_of(reactions, settings["kinetics"], bed.bulk_density), bed,
        settings["pressure_drop"], [inlet.flow_of(c) / inlet.flow for c in fluid.labels],
        inlet.flow, inlet.P, size.catalyst_kg, size.diameter_m, size.coolant_K, size.activity,
    )  # fmt: skip
    return flow, integrate(flow, inlet.T, _TOLERANCE, longest_step=0.01)


def check(table: StreamTable) -> Iterator[Violation]:
    beds = {tag: unit for tag, unit in table.design.units.items() if unit.bed}
    masses = {unit.name: unit.bed.catalyst_kg for unit in beds.values() if unit.bed}
    for tag, unit in beds.items():
        sharing = (unit.name, *table.settings(unit).get("shares_catalyst_with", ()))
        total = sum(masses.get(name, 0.0) for name in sharing)
        for message in _outside_limits(table, unit, total):
            yield Violation("bed", unit.name, f"{tag} {message}")
        try:
            yield from _against_integration(table, tag, unit)
        except ArithmeticError as error:
            yield Violation("bed", unit.name, f"{tag} cannot be integrated: {error}")


def _outside_limits(table: StreamTable, unit: UnitResult, total: float) -> Iterator[str]:
    (inlets, outlets), settings = table.ends(unit), table.settings(unit)
    size, bed = unit.bed, settings["bed"]
    assert size is not None
    for key, value in (
        ("catalyst_mass", size.catalyst_kg),
        ("diameter", size.diameter_m),
        ("length", size.length_m),
        ("length_to_diameter", size.length_m / size.diameter_m),
        ("coolant_temperature", size.coolant_K),
    ):
        if value and abs(getattr(bed, key).clip(value) - value) > 1e-4 * value:
            yield f"is outside bed.{key}"
    if total > (bed.total_catalyst_mass or math.inf) * (1 + 1e-4):
        yield "and the other beds hold more than bed.total_catalyst_mass"
    if settings["pressure_drop"].after(inlets[0].P) > outlets[0].P * (1 + 1e-4):
        yield "loses more than reactor.pressure_drop"


def _against_integration(table: StreamTable, tag: str, unit: UnitResult) -> Iterator[Violation]:
    (inlet, *_), (outlet, *_) = table.ends(unit)
    assert unit.bed is not None
    flow, trajectory = integrate_bed(inlet, table.plant.fluid, table.settings(unit), unit.bed)
    what, error = deviation(flow, trajectory, inlet, outlet)
    overshoot = trajectory.hottest[0] - (flow.bed.maximum_temperature or math.inf)
    if error > AGREEMENT:
        message = f"{tag} differs from its integration by {100 * error:.2g} % in {what}"
        if min(flow.gas(*trajectory.places[-1][:2], outlet.T)[0].signed) < -1e-4:
            message += f"; {_OVERDRAWN}"
        yield MeshViolation("bed_profile", unit.name, message, trajectory=trajectory)
    elif any(f.check == "matter" and f.unit == unit.name for f in balances.check(table)):
        message = f"{tag} does not balance; {_OVERDRAWN}"
        yield MeshViolation("bed_profile", unit.name, message, trajectory=trajectory)
    elif overshoot > HOT_SPOT_TOLERANCE:
        message = f"{tag} has a hot spot {overshoot:.2f} K above bed.maximum_temperature"
        yield MeshViolation(
            "hot_spot", unit.name, message, trajectory=trajectory, overshoot=overshoot
        )


def deviation(
    flow: PlugFlow, trajectory: BedTrajectory, inlet: FlashedStream, outlet: FlashedStream
) -> tuple[str, float]:
    """The quantity that differs most at the outlet, and that error over its change in the bed.

    A negligible change is replaced by a floor.
    """
    end, labels = trajectory.places[-1], flow.fluid.labels
    left = dict(zip(labels, flow.amounts(end.extents), strict=True))
    made = {label: abs(left[label] - fed) for label, fed in zip(labels, flow.fed, strict=True)}
    floor = max(0.02 * max(made.values()), 2e-4)
    errors = {
        f"the change of {c}": abs(outlet.flow_of(c) / inlet.flow - left[c]) / max(made[c], floor)
        for c in labels
    }
    span = max(trajectory.hottest[0] - min(place.T for place in trajectory.places), 20.0)
    errors["the rise in temperature"] = abs(outlet.T - end.T) / span
    P = flow.pressure_at(end.loss)
    errors["the pressure drop"] = abs(outlet.P - P) / max(inlet.P - P, 1e-3 * inlet.P)
    return max(errors.items(), key=lambda pair: pair[1])
