"""The results of a packed bed: its size, its profile, and warnings of extrapolated rates."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from impact_factors.case import Kinetics
from impact_factors.rules.rate_law import beyond_range
from synthesis.checking.audit.beds import deviation, integrate_bed
from synthesis.checking.evaluation.stream_table import flash_stream
from synthesis.model.network import Network
from synthesis.results.result import BedProfile, BedResult, Design, StreamResult
from synthesis.solving.nlp.point import Point

_PROFILE_POINTS = 40


def bed_of(
    network: Network, point: Point, name: str, ends: tuple[StreamResult, StreamResult]
) -> BedResult | None:
    """None if the unit is not a packed bed. `ends` are the gas's inlet and outlet."""
    settings: Mapping[str, Any] = network.units[name].settings
    if (name, "catalyst_mass") not in point.reports:
        return None
    volume, diameter = (point.reports[name, key] for key in ("bed_volume", "bed_diameter"))
    size = BedResult(
        catalyst_kg=point.reports[name, "catalyst_mass"],
        volume_m3=volume,
        diameter_m=diameter,
        length_m=volume / (math.pi / 4 * diameter**2),
        activity=point.reports[name, "activity"],
        hottest_K=max(stream.temperature_K for stream in ends),
        cooling_area_m2=point.reports.get((name, "cooling_area")),
        coolant_K=point.reports.get((name, "coolant_temperature")),
    )
    inlet, outlet = (flash_stream("", stream, network.plant) for stream in ends)
    try:
        flow, course = integrate_bed(inlet, network.plant.fluid, settings, size)
    except ArithmeticError:  # the audit reports the failed integration
        return size
    # Spaced by arc length, so that a steep front keeps its shape.
    shares, T = np.array(course.shares), np.array([place.T for place in course.places])
    arc = np.cumsum(
        np.hypot(np.diff(shares, prepend=0), np.diff(T, prepend=T[0]) / (np.ptp(T) + 1))
    )
    kept = np.searchsorted(arc, np.linspace(0, arc[-1], _PROFILE_POINTS)).clip(max=len(arc) - 1)
    kept = np.unique([*kept, T.argmax()])
    gases = [flow.gas(p.extents, p.loss, p.T)[0] for p in map(course.places.__getitem__, kept)]
    profile = BedProfile(
        (size.catalyst_kg * shares[kept]).tolist(),
        [gas.T for gas in gases],
        [gas.P / 1e5 for gas in gases],
        {c: [gas.y[i] for gas in gases] for i, c in enumerate(flow.fluid.labels)},
    )
    error = deviation(flow, course, inlet, outlet)[1]
    return replace(size, hottest_K=course.hottest[0], deviation=error, profile=profile)


def range_warnings(network: Network, design: Design) -> Iterator[str]:
    for tag, unit in design.units.items():
        kinetics = network.units[unit.name].settings.get("kinetics") if unit.bed else None
        if unit.bed and unit.bed.profile and isinstance(kinetics, Kinetics):
            profile = unit.bed.profile
            pressures = [1e5 * P for P in profile.pressure_bar]
            for words in beyond_range(kinetics, profile.temperature_K, pressures):
                yield f"{tag} reaches {words}: its rates there are extrapolated."
