"""A design's topology in the SFILES 2.0 notation of Vogel, Hirtreiter, Schulze Balhorn and
Schweidtmann, "SFILES 2.0: an extended text-based flowsheet representation".
"""

from dataclasses import dataclass, field
from itertools import count

from superstructures.kinds import kind_of
from synthesis.results.result import Design
from synthesis.results.tables import has_two_sides, stream_ends


@dataclass(eq=False)
class _Node:
    """A unit, or one side of an exchanger. A stream is its tags and the node that it enters."""

    abbreviation: str
    exchanger: str | None = None  # the tag that its two sides share
    streams: list[tuple[str, "_Node"]] = field(default_factory=list)
    # Filled in by `_walk`, from the streams:
    followers: list[tuple[str, "_Node"]] = field(default_factory=list)
    recycles_out: list[str] = field(default_factory=list)
    recycles_in: list[str] = field(default_factory=list)
    junction: str = ""
    incoming: list["_Node"] = field(default_factory=list)  # the first node of each branch


def to_sfiles(design: Design) -> str:
    exchangers: dict[str, int] = {}
    return "n|".join(_write(root, exchangers) for root in _walk(_nodes(design)))


def _nodes(design: Design) -> list[_Node]:
    """Feeds first, as the notation starts from them."""
    sides: dict[tuple[str, int], _Node] = {}
    for tag, unit in design.units.items():
        abbreviation = kind_of(unit.kind).sfiles
        split = abbreviation == "hex" and has_two_sides(unit)
        whole = _Node(abbreviation)
        for port in range(max(len(unit.inlets), len(unit.outlets))):
            sides[tag, port] = _Node(abbreviation, tag) if split else whole
    feeds = []
    for number, (source, target) in stream_ends(design).items():
        start, end, tags = _Node("raw"), _Node("prod"), ""
        if source:
            port = design.units[source].outlets.index(number)
            start, tags = sides[source, port], _port_tag(design, source, port, "out")
        else:
            feeds.append(start)
        if target:
            port = design.units[target].inlets.index(number)
            end, tags = sides[target, port], tags + _port_tag(design, target, port, "in")
        start.streams.append((tags, end))
    return [*feeds, *sides.values()]


def _port_tag(design: Design, tag: str, port: int, direction: str) -> str:
    unit = design.units[tag]
    kind = kind_of(unit.kind)
    if tags := kind.sfiles_outlets if direction == "out" else kind.sfiles_inlets:
        return f"{{{tags[port]}}}"
    if unit.kind == "reactor" and has_two_sides(unit):  # only exchangers may be written twice
        return f"{{{'cold' if port else 'hot'}_{direction}}}"
    return ""


def _walk(nodes: list[_Node]) -> list[_Node]:
    """Depth first from each start. Returns the starts that join no earlier part."""
    part_of: dict[_Node, _Node] = {}
    joined: set[_Node] = set()
    numbers = count(1)

    def visit(node: _Node, start: _Node) -> None:
        part_of[node] = start
        for tags, end in node.streams:
            if end not in part_of:
                node.followers.append((tags, end))
                visit(end, start)
            elif part_of[end] is not start and start not in joined:
                joined.add(start)
                node.junction = f"{tags}&"
                end.incoming.append(start)
            else:
                number = next(numbers)
                node.recycles_out.append(f"{tags}{'%' if number > 9 else ''}{number}")
                end.recycles_in.append(f"<{number}")

    starts = []
    for node in nodes:
        if node not in part_of:
            visit(node, node)
            starts.append(node)
    return [start for start in starts if start not in joined]


def _write(node: _Node, exchangers: dict[str, int]) -> str:
    text = f"({node.abbreviation})"
    if node.exchanger:
        text += f"{{{exchangers.setdefault(node.exchanger, len(exchangers) + 1)}}}"
    # In this order, two recycle numbers cannot merge into one.
    text += "".join([*node.recycles_out, *node.recycles_in])
    text += "".join(f"<&|{_write(start, exchangers)}|" for start in node.incoming)
    text += node.junction
    ways = [tags + _write(end, exchangers) for tags, end in reversed(node.followers)]
    return text + "".join(f"[{way}]" for way in ways[:-1]) + "".join(ways[-1:])
