"""The superstructure, reduced to what a drawing of it needs."""

from superstructures.superstructure import Superstructure
from synthesis.results.result import Alternative, Outline


def outline_of(superstructure: Superstructure) -> Outline:
    return Outline(
        choices={
            c: list(values) for c, values in superstructure.choices.items() if len(values) > 1
        },
        units=[
            Alternative(
                unit.name,
                unit.kind,
                unit.label,
                str(unit.when),
                unit.section or None,
                (list(unit.ports.inlets), list(unit.ports.outlets)) if unit.custom else None,
            )
            for unit in superstructure.units.values()
        ],
        connections=[(a.unit, a.name, b.unit, b.name) for a, b in superstructure.connections()],
    )
