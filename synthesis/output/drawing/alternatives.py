"""The superstructure as one picture: every unit that might be built, and when.

The two sides of an exchanger are drawn apart, each in its own stream and under the same name:
with every alternative present at once, joining them would cause too many crossings.
"""

from dataclasses import replace
from itertools import cycle

from superstructures.kinds import kind_of
from superstructures.ports import MAIN
from synthesis.output.drawing import style
from synthesis.output.drawing.alternative_sections import (
    describe_units,
    divide_into_sections,
    members_of,
    overview,
)
from synthesis.output.drawing.chosen import (
    CHOSEN,
    NOT_CHOSEN,
    Connection,
    chosen_path,
    is_terminal,
    ports_of,
)
from synthesis.output.drawing.conditions import (
    ConditionSummary,
    choices_of,
    summarise_condition,
    words,
)
from synthesis.output.drawing.diagram import LinkStyle, NodeStyle, Panel, compose
from synthesis.output.drawing.geometry import Box
from synthesis.output.drawing.layout.network import (
    FEED,
    FORK,
    OUTLET,
    DrawingGraph,
    End,
    Link,
    Node,
)
from synthesis.output.drawing.margins import NARROWEST, add_heading, add_key, add_notes
from synthesis.output.drawing.poster import by_section
from synthesis.output.drawing.render import Drawing
from synthesis.output.drawing.scene import Hook, Scene, rounded_box
from synthesis.output.drawing.style import INK, MUTED, Pen
from synthesis.output.drawing.symbols import flag, symbol_for
from synthesis.output.drawing.text import Text, size_of
from synthesis.results.result import Alternative, Design, Outline

PENS = {"": style.MILD, CHOSEN: style.CHOSEN, NOT_CHOSEN: style.NOT_CHOSEN}


def superstructure_drawing(
    outline: Outline, chosen: Design | None = None, title: str = ""
) -> Drawing:
    """All alternatives, grouped by the choice that builds them; `chosen` is marked as a path."""
    built, flowing = chosen_path(outline, chosen) if chosen else (set(), set())
    fills = dict(zip(outline.choices, cycle(style.CHOICE_PANELS)))
    summaries = {unit.name: summarise_condition(unit, outline.choices) for unit in outline.units}
    notes = list(
        dict.fromkeys(summary.in_full for summary in summaries.values() if summary.in_full)
    )
    nodes, node_styles = [], {}
    for unit in outline.units:
        state = "" if chosen is None else CHOSEN if unit.name in built else NOT_CHOSEN
        kind = unit.kind
        if is_terminal(unit):
            kind = FEED if kind_of(kind).ports.outlets else OUTLET
        for side in _sides(unit):
            nodes.append(Node(_key(unit, side), kind))
            node_style = _unit_style(unit, side, state)
            node_styles[nodes[-1].key] = _with_condition(
                node_style, summaries[unit.name], fills, notes
            )
    links, forks, live = _build_links(outline, flowing)
    node_styles |= {
        fork.key: NodeStyle(symbol_for(FORK), Hook("fork", fork.key[5:])) for fork in forks
    }
    link_styles = {}
    for number, link in enumerate(links):
        state = "" if chosen is None else CHOSEN if link.key in live else NOT_CHOSEN
        link_styles[link.key] = LinkStyle(PENS[state], Hook("connection", str(number), state))
    # Fewer columns than in a flowsheet, since long names make each one wider.
    network = DrawingGraph((*nodes, *forks), tuple(links), breadth=1.9)

    def add_foot(scene: Scene) -> None:
        shown = {body.hook.name for body in scene.bodies if body.hook.kind == "unit"}
        cited = {summaries[name].in_full for name in shown}
        # A section's own sheet shows only the choices that affect it.
        is_whole = len(shown) in (0, len(summaries))
        choices = (
            outline.choices if is_whole else choices_of(u for u in outline.units if u.name in shown)
        )
        _add_choices(scene, outline, {c: fill for c, fill in fills.items() if c in choices}, chosen)
        add_notes(scene, [f"[{n}] {note}" for n, note in enumerate(notes, 1) if note in cited])
        _add_key(scene, chosen is not None)

    unit_at = {_key(unit, side): unit for unit in outline.units for side in _sides(unit)}
    if plant := divide_into_sections(network, node_styles, link_styles, unit_at):
        members = members_of(plant, unit_at)
        subtitles = {name: describe_units(units) for name, units in members.items()}
        blocks = overview(plant, members, outline.choices)
        return by_section(plant, blocks, subtitles, title, describe_units(outline.units), add_foot)
    scene, geometry = compose(network, node_styles, link_styles)
    add_foot(scene)
    add_heading(scene, title, describe_units(outline.units))
    return Drawing(scene, geometry)


def _add_key(scene: Scene, has_design: bool) -> None:
    key: list[tuple[Pen | None, str]] = []
    if has_design:
        key += [(style.CHOSEN, "chosen path"), (style.NOT_CHOSEN, "not used")]
    key.append((None, "A unit that is not built lets its stream pass."))
    if any(body.hook.kind == "fork" for body in scene.bodies):
        key.append((None, "◇ either way, but not both"))
    add_key(scene, key)


def _sides(unit: Alternative) -> tuple[str, ...]:
    ports = ports_of(unit)
    return ports.inlets if len(ports.inlets) == 2 and ports.inlets == ports.outlets else ("",)


def _key(unit: Alternative, side: str) -> str:
    return f"unit {unit.name} ({side})" if side else f"unit {unit.name}"


def _end(unit: Alternative, port: str, is_inlet: bool) -> End:
    if port in _sides(unit):
        return End(_key(unit, port), 0)
    ports = ports_of(unit)
    names = ports.inlets if is_inlet else ports.outlets
    return End(_key(unit, ""), names.index(port) if port in names else len(names))


def _build_links(
    outline: Outline, flowing: set[Connection]
) -> tuple[list[Link], list[Node], set[str]]:
    """The links, the forks, and the keys of the links that carry flow.

    Connections that share a port are one stream with several possible sources or destinations.
    Two-way forks merge the sources and split to the destinations, so each port has one line.
    """
    units = {unit.name: unit for unit in outline.units}
    streams: list[list[Connection]] = []
    for new in outline.connections:
        shared = [s for s in streams if any(c[:2] == new[:2] or c[2:] == new[2:] for c in s)]
        streams = [stream for stream in streams if stream not in shared]
        streams.append([*(connection for stream in shared for connection in stream), new])
    links: list[Link] = []
    forks: list[Node] = []
    live: set[str] = set()

    def connect(source: End, target: End, flows: bool) -> None:
        links.append(Link(f"connection {len(links)}", source, target))
        if flows:
            live.add(links[-1].key)

    def merge_ports(stream: list[Connection], is_inlet: bool) -> End:
        side = slice(2, 4) if is_inlet else slice(0, 2)
        used = {connection[side] for connection in stream if connection in flowing}
        (stem, flows), *others = (
            (_end(units[port[0]], port[1], is_inlet), port in used)
            for port in dict.fromkeys(connection[side] for connection in stream)
        )
        for other in others:
            forks.append(Node(f"fork {len(forks)}", FORK))
            for port, (end, end_flows) in enumerate(((stem, flows), other)):
                arm = End(forks[-1].key, port)
                connect(arm if is_inlet else end, end if is_inlet else arm, end_flows)
            stem, flows = End(forks[-1].key, 0), flows or other[1]
        return stem

    for stream in streams:
        connect(
            merge_ports(stream, False), merge_ports(stream, True), not flowing.isdisjoint(stream)
        )
    return _mark_utilities(outline, links), forks, live


def _mark_utilities(outline: Outline, links: list[Link]) -> list[Link]:
    """Mark the links downstream of feed water as utilities, as far as the first mixer."""
    wet = {_key(unit, "") for unit in outline.units if unit.kind == "feed_water"}
    mixers = {_key(unit, "") for unit in outline.units if unit.kind == "mixer"}
    while more := {link.target.node for link in links if link.source.node in wet} - wet - mixers:
        wet |= more
    return [link._replace(utility=link.source.node in wet) for link in links]


def _unit_style(unit: Alternative, side: str, state: str) -> NodeStyle:
    absent = state == NOT_CHOSEN
    name = Text(unit.label or words(unit.name), 10, MUTED if absent else INK, state == CHOSEN)
    hook = Hook("unit", unit.name, state)
    if is_terminal(unit):
        width, height = size_of(name.wrapped(12))
        symbol = flag(round(width) + 18, round(height) + 12, style.PAPER)
        return NodeStyle(symbol.faded() if absent else symbol, hook, inside=name.wrapped(12))
    main = "tube" if unit.kind == "exchange_reformer" else "gas"
    which = (Text(f"{main if side == MAIN else side} side", 9, MUTED),) if side else ()
    node_style = NodeStyle(symbol_for(unit.kind), hook, caption=(*name.wrapped_as_name(14), *which))
    if absent:
        return replace(node_style, symbol=node_style.symbol.faded(), passed_by=style.CHOSEN)
    return node_style


def _with_condition(
    node_style: NodeStyle, summary: ConditionSummary, fills: dict[str, str], notes: list[str]
) -> NodeStyle:
    """Put a unit on the panel of its choice, and add the values that build it to its caption."""
    phrases = [words(value) for value in summary.values]
    if sum(map(len, phrases)) <= 8:
        phrases = [" / ".join(phrases)] * bool(phrases)
    phrases = [f"{'/' if index else '='} {phrase}" for index, phrase in enumerate(phrases)]
    if summary.in_full:
        mark = f"[{notes.index(summary.in_full) + 1}]"
        if phrases and len(phrases[-1]) <= 12:
            phrases[-1] += f" {mark}"
        else:
            phrases.append(mark)
    caption = (*node_style.caption, *(Text(phrase, 9, style.CONDITION) for phrase in phrases))
    heading = Text(words(summary.choice), 10, bold=True)
    panel = Panel(heading, fills[summary.choice]) if summary.choice else None
    return replace(node_style, caption=caption, panel=panel)


def _add_choices(
    scene: Scene, outline: Outline, fills: dict[str, str], chosen: Design | None
) -> None:
    """A card for each choice, in its panels' colour, that lists its values and marks one."""
    bounds = scene.bounds()
    x, y, bottom = bounds.left, bounds.bottom + 30, bounds.bottom
    for choice, fill in fills.items():
        block = [Text(words(choice), 10, bold=True)]
        for value in outline.choices[choice]:
            if chosen and chosen.choices.get(choice) == value:
                block.append(Text(f"● {words(value)}", 10, style.CHOSEN.colour))
            else:
                block.append(Text(f"○ {words(value)}", 10, MUTED))
        width, height = size_of(tuple(block))
        if x > bounds.left and x + width + 16 > bounds.left + max(bounds.width, NARROWEST):
            x, y = bounds.left, bottom + 8
        card = Box(x, y, x + width + 16, y + height + 16)
        scene.backdrop.append(rounded_box(card, 8, fill, None))
        scene.write(tuple(block), card.grown(-8), Hook("choice", choice), left=True)
        x, bottom = card.right + 8, max(bottom, card.bottom)
