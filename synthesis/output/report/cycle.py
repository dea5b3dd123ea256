"""The path of the main gas through a design, as temperature against entropy per kilogram."""

import math
from itertools import accumulate, pairwise
from typing import NamedTuple

from impact_factors.case import CELSIUS
from synthesis.output.drawing.design_sections import hot_side
from synthesis.results.result import Design, StreamResult, UnitResult
from synthesis.results.tables import has_two_sides, mole_fractions, stream_ends

State = tuple[float, float]  # kJ/(kg K), degC


class Step(NamedTuple):
    """The passage of the gas through one unit."""

    unit: UnitResult
    inlet: str
    outlet: str


def main_route(design: Design) -> list[Step]:
    """The loop, if there is one; else the path of the largest feed, preferably one that reacts."""
    ends = stream_ends(design)

    def route_from(number: str) -> list[Step]:
        steps: dict[str, Step] = {}
        while (tag := ends[number].target) and number not in steps:
            unit = design.units[tag]
            port = unit.inlets.index(number) if has_two_sides(unit) else 0
            outlet = unit.outlets[port]
            if unit.kind == "splitter":
                outlet = max(unit.outlets, key=lambda n: design.streams[n].mass_flow_kg_h)
            steps[number] = Step(unit, number, outlet)
            number = outlet
        return list(steps.values())[list(steps).index(number) if number in steps else 0 :]

    def importance(feed: str) -> tuple[bool, bool, float]:
        kinds = [step.unit.kind for step in route_from(feed)]
        is_process_gas = "gas_turbine_compressor" not in kinds
        return "reactor" in kinds, is_process_gas, design.streams[feed].mass_flow_kg_h

    feeds = [n for n, s in design.streams.items() if not (ends[n].source or s.properties)]
    route = route_from(max(feeds, key=importance)) if feeds else []
    return [step for step in route if design.streams[step.outlet].mass_flow_kg_h > 0]


def state_of(stream: StreamResult) -> State:
    kmol_per_kg = 3600 * sum(stream.flows_kmol_s.values()) / stream.mass_flow_kg_h
    return stream.entropy_kJ_kmol_K * kmol_per_kg, stream.temperature_K - CELSIUS


def changes_composition(design: Design, step: Step) -> bool:
    inlet, outlet = design.streams[step.inlet], design.streams[step.outlet]
    components = [*inlet.flows_kmol_s, *outlet.flows_kmol_s]
    pairs = zip(mole_fractions(inlet, components), mole_fractions(outlet, components), strict=True)
    return any(abs(before - after) > 1e-6 for before, after in pairs)


def path_of(design: Design, step: Step) -> list[State]:
    """The states along a step.

    In an exchanger ds = dq / T along its profile, and the entropy from friction is spread evenly.
    """
    inlet, profile = design.streams[step.inlet], step.unit.profile
    first, last = state_of(inlet), state_of(design.streams[step.outlet])
    if profile is None or profile.duty_kW[-1] <= 0:
        return [first, last]
    is_hot = step.inlet == step.unit.inlets[hot_side(step.unit)]
    stations = list(zip(profile.duty_kW, profile.hot_K if is_hot else profile.cold_K, strict=True))
    stations = stations[::-1] if is_hot else stations
    kg_s = inlet.mass_flow_kg_h / 3600
    steps = ((q1 - q0) / math.sqrt(T0 * T1) / kg_s for (q0, T0), (q1, T1) in pairwise(stations))
    entropies = list(accumulate(steps, initial=first[0]))
    friction = (last[0] - entropies[-1]) / profile.duty_kW[-1]
    return [
        (s + friction * abs(q - stations[0][0]), T - CELSIUS)
        for s, (q, T) in zip(entropies, stations, strict=True)
    ]
