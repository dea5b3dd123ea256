"""Pairs the variables of the Pyomo model with their initial values."""

from collections.abc import Iterator
from typing import Any

from synthesis.model.gdp import GdpModel, stream_values
from synthesis.model.initialisation.sequential import SequentialPass


def assignments(
    gdp: GdpModel, sequential: SequentialPass
) -> Iterator[tuple[Any, list[Any], list[float]]]:
    """The variables of a layout in groups, each with a key and its initial values."""
    for name, values in sequential.values.items():
        yield name, gdp.contexts[name].slots, values
    for index, source in sequential.source_of.items():
        stream = sequential.streams[source]
        labels = gdp.streams[index].fluid.labels
        yield index, gdp.stream_variables[index], stream_values(stream, labels)
    for key, power in sequential.reports.items():
        if key in gdp.reports:
            yield key, [gdp.reports[key]], [power / gdp.plant.scale_of(key[1])]
