"""Connections, as routes such as "flash.removed -> pump -> mixer.side"."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from impact_factors.input_errors import input_error, listed, quoted
from superstructures.ports import MAIN, Port
from superstructures.superstructure import Unit
from synthesis.inputs.superstructure_file.specifications import nearest_unit

_ARROW = re.compile(r"-+>|→|>")
_WIDTH = 94


def stops_of(route: Any) -> list[str]:
    parts = _ARROW.split(route) if isinstance(route, str) else route
    if not isinstance(parts, list) or len(parts) < 2 or not all(isinstance(p, str) for p in parts):
        cause = f"{quoted(route)} is not a route."
        raise input_error(
            cause, 'Write two stops or more, as in "feed -> compressor -> mixer.side".'
        )
    return [part.strip() for part in parts]


def read_route(route: Any, units: Mapping[str, Unit]) -> list[tuple[Port, Port]]:
    return [
        (port_at(source, False, units), port_at(target, True, units))
        for source, target in pairwise(stops_of(route))
    ]


def port_at(stop: str, is_inlet: bool, units: Mapping[str, Unit]) -> Port:
    """The port at a stop. If the name is only on the unit's other side, the first port is used.

    So "mixer.side" is the mixer's side inlet as a target, and its outlet as a source.
    """
    name, _, wanted = stop.partition(".")
    if name not in units:
        raise input_error(f"There is no unit called {quoted(name)}.", nearest_unit(name, units))
    unit = units[name]
    ports, opposite = (unit.inlets, unit.outlets) if is_inlet else (unit.outlets, unit.inlets)
    if not ports:
        end, side = ("start", "inlet") if is_inlet else ("end", "outlet")
        raise input_error(f"{name} has no {side}.", f"Let the route {end} there.")
    for port in ports:
        if port.name == (wanted or MAIN):
            return port
    if any(p.name == wanted for p in opposite) or (not wanted and len(ports) == 1):
        return ports[0]
    known = dict.fromkeys(stop_at(port) for port in (*ports, *opposite))
    raise input_error(f"{quoted(stop)} names no port of this {unit.kind}.", f"Use {listed(known)}.")


def stop_at(port: Port) -> str:
    return port.unit if port.name == MAIN else f"{port.unit}.{port.name}"


def write_routes(connections: list[tuple[Port, Port]]) -> Iterator[str]:
    """Chain connections into routes. A long route continues on a new line, from its last stop."""
    pending = list(connections)
    while pending:
        entered = {(target.unit, target.name) for _, target in pending}
        step: tuple[Port, Port] | None
        step = next((p for p in pending if (p[0].unit, p[0].name) not in entered), pending[0])
        line = stop_at(step[0])
        while step is not None:
            pending.remove(step)
            if " -> " in line and len(f"{line} -> {stop_at(step[1])}") > _WIDTH:
                yield line
                line = stop_at(step[0])
            line += f" -> {stop_at(step[1])}"
            onward = step[1]._replace(is_inlet=False)
            step = next((pair for pair in pending if pair[0] == onward), None)
        yield line
