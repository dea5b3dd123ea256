"""A heat-integrated design, solved again with its exchangers as units."""

from dataclasses import replace

from impact_factors.case import Range
from superstructures.layouts import complete_layout, with_layout
from superstructures.ports import Port
from superstructures.standing import with_units
from superstructures.superstructure import Measurement, PowerLimit, Specification, Superstructure
from synthesis.checking.evaluation.stream_table import StreamTable
from synthesis.model.network import plant_of
from synthesis.results.result import Design
from synthesis.solving.rating.as_built import built_settings
from synthesis.solving.rating.empty_drums import without_empty_drums
from synthesis.solving.rating.network_units import exchanger_name, with_exchangers
from synthesis.solving.standing.as_it_runs import nearest_state
from synthesis.studies.revamp.operation import set_points

_SHARE = 1e-3  # the uncertainty of a duty


def with_network_as_units(
    superstructure: Superstructure, design: Design
) -> tuple[Superstructure, Design]:
    """The same plant in the same state. One that has no network is returned as it is."""
    if not (design.heat_network and design.heat_network.matches):
        return superstructure, replace(design, heat_network=None)
    layout = complete_layout(superstructure, design.choices)
    single = without_empty_drums(with_layout(superstructure, layout), design)
    table = StreamTable(design, single, plant_of(single))
    built = {
        result.name: replace(unit, settings=built_settings(unit.settings, result))
        for result in design.units.values()
        if not (unit := single.units[result.name]).custom
    }
    readings = [
        reading
        for unit in single.units.values()
        if all(str(port) in design.ports for port in (*unit.inlets, *unit.outlets))
        for reading in set_points(table, unit)
    ]
    for tag, match in design.heat_network.matches.items():
        duty = PowerLimit(exchanger_name(tag), "duty", Range.at(1e3 * match.duty_kW))
        readings.append(Measurement(duty, _SHARE * duty.range.low))
        for side, (_, leaving) in (("hot", match.hot_K), ("cold", match.cold_K)):
            at = Port(duty.unit, side, False)  # they fix the flows of parallel branches
            readings.append(Measurement(Specification(at, "temperature", Range.at(leaving)), 1.0))
    plant = with_exchangers(single, design)
    measured = with_exchangers(with_units(single, built), design)
    state = nearest_state(replace(measured, measurements=tuple(readings)), layout).design
    assert state is not None
    return plant, state
