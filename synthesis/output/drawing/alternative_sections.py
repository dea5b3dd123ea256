"""A superstructure by section, and what its block diagram shows."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from synthesis.output.drawing import style
from synthesis.output.drawing.blocks import SectionFlow, Terminal, Tile, block_diagram
from synthesis.output.drawing.chosen import CHOSEN, NOT_CHOSEN, is_terminal
from synthesis.output.drawing.conditions import choices_of, words
from synthesis.output.drawing.diagram import LinkStyle, NodeStyle
from synthesis.output.drawing.geometry import Geometry
from synthesis.output.drawing.layout.network import FEED, OUTLET, DrawingGraph, End, Link
from synthesis.output.drawing.layout.partition import partition
from synthesis.output.drawing.scene import Hook, Scene
from synthesis.output.drawing.sections import DividedPlant, section_title
from synthesis.output.drawing.style import INK, MUTED
from synthesis.output.drawing.text import Block, Text
from synthesis.results.result import Alternative

LARGEST = 110  # the most symbols on one sheet, for a superstructure that names no sections


def divide_into_sections(
    network: DrawingGraph,
    node_styles: Mapping[str, NodeStyle],
    link_styles: Mapping[str, LinkStyle],
    unit_at: Mapping[str, Alternative],
) -> DividedPlant | None:
    """The superstructure divided into sections, or None if it is drawn on one sheet."""
    named = {End(key, 0): unit.section for key, unit in unit_at.items() if not is_terminal(unit)}
    sides: dict[str, list[End]] = defaultdict(list)
    for place in named:
        sides[unit_at[place.node].name].append(place)
    side_pairs = [(pair[0], pair[1]) for pair in sides.values() if len(pair) == 2]
    if not (at := partition(network, named, side_pairs, LARGEST)):
        return None
    node_styles = dict(node_styles)
    for pair in side_pairs:
        for place, other in (pair, pair[::-1]):
            if at[place] != at[other]:
                note = Text(f"also in {section_title(at[other])}", 9, style.SECTION_MARK, True)
                caption = (*node_styles[place.node].caption, *note.wrapped_as_name(14))
                node_styles[place.node] = replace(node_styles[place.node], caption=caption)
    leaving = [link for link in network.links if len({at[End(e.node, 0)] for e in link[1:3]}) > 1]

    def remark(link: Link, leaves: bool) -> Block:
        """A connector's text. With no stream numbers, a line number pairs its two ends."""
        unit = unit_at.get(link.end(leaves).node)
        there = f": {words(unit.name)}" if unit else ""
        return Text(f"line {1 + leaving.index(link)}{there}", 9, MUTED).wrapped_as_name(18)

    section_of = {place.node: name for place, name in at.items()}
    return DividedPlant(network, node_styles, link_styles, section_of, remark)


def members_of(
    plant: DividedPlant, unit_at: Mapping[str, Alternative]
) -> dict[str, list[Alternative]]:
    """The units of each section. A unit with sides in two counts in the one that it names."""
    section_of: dict[str, str] = {}
    for key, unit in unit_at.items():
        if unit.name not in section_of or plant.section_of[key] == unit.section:
            section_of[unit.name] = plant.section_of[key]
    units = {unit.name: unit for unit in unit_at.values()}
    return {name: [units[u] for u in units if section_of[u] == name] for name in plant.names}


def describe_units(units: Iterable[Alternative]) -> str:
    optional = [bool(unit.when) for unit in units if not is_terminal(unit)]
    if len(optional) == 1:
        return "1 optional unit" if optional[0] else "1 unit"
    return f"{len(optional)} units, {sum(optional)} of them optional"


def overview(
    plant: DividedPlant, members: Mapping[str, list[Alternative]], choices: Iterable[str]
) -> tuple[Scene, Geometry]:
    """The block diagram."""
    tiles = {name: _tile(plant, name, members[name], list(choices)) for name in plant.names}
    passing: dict[tuple[str, str], list[Link]] = defaultdict(list)
    alike: dict[tuple[str, bool, str], list[tuple[NodeStyle, LinkStyle]]] = defaultdict(list)
    for link in plant.network.links:
        source, target = plant.ends(link)
        if source != target:
            passing[source, target].append(link)
        for kind, end in ((FEED, link.source), (OUTLET, link.target)):
            if plant.network.node[end.node].kind == kind:
                flag = plant.node_styles[end.node]
                label = " ".join(text.words for text in flag.inside)
                alike[source, kind == FEED, label].append((flag, plant.link_styles[link.key]))
    flows = []
    for (source, target), links in passing.items():
        line = max((plant.link_styles[link.key] for link in links), key=_is_chosen)
        weight = 1 if all(link.utility for link in links) else 3
        flows.append(SectionFlow(source, target, line, weight))
    terminals = []
    for (name, is_feed, _), pairs in alike.items():
        flag, line = max(pairs, key=lambda pair: _is_chosen(pair[1]))
        flag = replace(flag, hook=Hook("total", flag.hook.name, flag.hook.state))
        terminals.append(Terminal(name, is_feed, flag, line.pen))
    return block_diagram(tiles, flows, terminals)


def _is_chosen(line: LinkStyle) -> bool:
    return line.hook.state == CHOSEN


def _tile(plant: DividedPlant, name: str, units: list[Alternative], choices: Sequence[str]) -> Tile:
    states = {
        plant.node_styles[key].hook.state for key, at in plant.section_of.items() if at == name
    }
    unused = NOT_CHOSEN in states and CHOSEN not in states
    count = sum(not is_terminal(unit) for unit in units)
    named = choices_of(units)
    relevant = ", ".join(words(choice) for choice in choices if choice in named)
    relevant = f"choice{'s' * (len(named) > 1)}: {relevant}" if relevant else ""
    text = (
        *Text(section_title(name), 12.5, MUTED if unused else INK, True).wrapped_as_name(16),
        Text(f"{count} unit{'s' * (count != 1)}", 9.5, MUTED),
        *Text(relevant, 9.5, style.CONDITION).wrapped_as_name(22),
    )
    if unused:
        return Tile(text, plant.hook(name), style.PAPER, style.Pen(style.FAINT, 0.9))
    return Tile(text, plant.hook(name))
