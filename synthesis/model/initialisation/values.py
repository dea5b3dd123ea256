"""Which variable of the model takes which number of a start."""

from collections.abc import Iterator
from typing import Any

from synthesis.model.gdp import Program, stream_values
from synthesis.model.initialisation.sequential import Walk


def assignments(program: Program, walk: Walk) -> Iterator[tuple[Any, list[Any], list[float]]]:
    """The variables of a layout in groups, each with a key and the values that a start found."""
    for name, values in walk.values.items():
        yield name, program.sheets[name].slots, values
    for index, source in walk.source_of.items():
        stream = walk.streams[source]
        labels = program.streams[index].fluid.labels
        yield index, program.stream_variables[index], stream_values(stream, labels)
    for key, power in walk.reports.items():
        if key in program.reports:
            yield key, [program.reports[key]], [power / program.plant.scale_of(key[1])]
