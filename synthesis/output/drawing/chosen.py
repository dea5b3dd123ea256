"""Which units and connections of a superstructure a design uses."""

from collections import defaultdict

from superstructures.condition import Condition
from superstructures.kinds import kind_of
from superstructures.ports import Ports
from synthesis.results.result import Alternative, Design, Outline

Connection = tuple[str, str, str, str]
CHOSEN, NOT_CHOSEN = "chosen", "not-chosen"


def ports_of(unit: Alternative) -> Ports:
    return Ports(*map(tuple, unit.ports)) if unit.ports else kind_of(unit.kind).ports


def is_terminal(unit: Alternative) -> bool:
    ports = ports_of(unit)
    return not (ports.inlets and ports.outlets)


def chosen_path(outline: Outline, design: Design) -> tuple[set[str], set[Connection]]:
    """The units that are built, and the connections that carry flow, also past absent units."""
    built = {unit.name for unit in design.units.values()}
    # A design lists no feeds or outlets, and a jacket only as part of its reactor, so their
    # conditions decide whether they are built.
    layout = {choice: values[0] for choice, values in outline.choices.items()} | design.choices
    unlisted = {
        unit.name
        for unit in outline.units
        if (is_terminal(unit) or unit.kind == "jacket")
        and Condition.parse(unit.when).holds(defaultdict(str, layout))
    }
    ends = built | unlisted
    backwards = [(c, d, a, b) for a, b, c, d in outline.connections]
    drained = {(c, d, a, b) for a, b, c, d in _reachable(backwards, ends)}
    flowing = _reachable(outline.connections, ends) & drained
    return built | (unlisted & {name for c in flowing for name in (c[0], c[2])}), flowing


def _reachable(connections: list[Connection], built: set[str]) -> set[Connection]:
    """The connections that a built unit feeds, directly or through absent units."""
    leaving = defaultdict(list)
    for connection in connections:
        leaving[connection[:2]].append(connection)
    found: set[Connection] = set()
    waiting = [connection for connection in connections if connection[0] in built]
    while waiting:
        connection = waiting.pop()
        if connection not in found:
            found.add(connection)
            waiting += leaving[connection[2:]]
    return found
