"""The superstructure as one picture: every unit that might be built, and when.

The two sides of an exchanger are drawn apart, each in its own stream and under the same name:
with every alternative present at once, joining them would tie the picture in knots.
"""

from collections import defaultdict
from dataclasses import replace

from superstructures.condition import Condition, Term
from superstructures.ports import MAIN, PORTS, Ports
from synthesis.drawing import style
from synthesis.drawing.chosen import chosen_path, is_terminal
from synthesis.drawing.geometry import Box
from synthesis.drawing.margins import NARROWEST, add_heading, add_key
from synthesis.drawing.network import FEED, FORK, OUTLET, End, Link, Network, Node
from synthesis.drawing.render import Drawing
from synthesis.drawing.scene import Hook, Scene, rounded
from synthesis.drawing.sheet import Figure, Line, Panel, compose
from synthesis.drawing.style import INK, MUTED
from synthesis.drawing.symbols import flag, symbol_for
from synthesis.drawing.text import Block, Text, size_of
from synthesis.result import Alternative, Design, Outline


def superstructure_drawing(
    outline: Outline, chosen: Design | None = None, title: str = ""
) -> Drawing:
    """All alternatives, grouped by the choice that builds them; `chosen` is marked as a path."""
    built, flowing = chosen_path(outline, chosen) if chosen else (set(), set())
    units = {unit.name: unit for unit in outline.units}
    open_choices = [choice for choice, values in outline.choices.items() if len(values) > 1]
    fills = {
        choice: style.CHOICE_PANELS[number % len(style.CHOICE_PANELS)]
        for number, choice in enumerate(open_choices)
    }
    nodes, figures = [], {}
    for unit in outline.units:
        state = "" if chosen is None else "chosen" if unit.name in built else "not-chosen"
        for side in _sides(unit):
            kind = unit.kind
            if is_terminal(unit):
                kind = FEED if PORTS[kind].outlets else OUTLET
            nodes.append(Node(_key(unit, side), kind))
            figures[nodes[-1].key] = _figure(unit, side, state, fills)
    links, live = [], set()
    for number, connection in enumerate(outline.connections):
        source, outlet, target, inlet = connection
        ends = _end(units[source], outlet, False), _end(units[target], inlet, True)
        links.append(Link(f"connection {number}", *ends))
        if connection in flowing:
            live.add(links[-1].key)
    for at_target in (False, True):
        for fork in _fork_shared_ports(links, live, at_target):
            nodes.append(fork)
            figures[fork.key] = Figure(symbol_for(FORK), Hook("fork", fork.key))
    lines = {}
    for link in links:
        pen, state = (
            (style.CHOSEN, "chosen") if link.key in live else (style.NOT_CHOSEN, "not-chosen")
        )
        name = link.key.removeprefix("connection ")
        lines[link.key] = (
            Line(pen, Hook("connection", name, state))
            if chosen
            else Line(style.MILD, Hook("connection", name))
        )
    scene, geometry = compose(Network(tuple(nodes), tuple(links)), figures, lines)
    _add_choices(scene, outline, fills, chosen)
    marks = [(style.CHOSEN, "chosen path"), (style.NOT_CHOSEN, "not used")] if chosen else []
    add_key(scene, [*marks, (None, "A unit that is not built lets its stream pass.")])
    optional = sum(bool(unit.when) for unit in outline.units if not is_terminal(unit))
    count = sum(not is_terminal(unit) for unit in outline.units)
    add_heading(scene, title, f"{count} units, {optional} of them optional")
    return Drawing(scene, geometry)


def _sides(unit: Alternative) -> tuple[str, ...]:
    ports = PORTS.get(unit.kind, Ports())
    return ports.inlets if len(ports.inlets) == 2 and ports.inlets == ports.outlets else ("",)


def _key(unit: Alternative, side: str) -> str:
    return f"unit {unit.name} ({side})" if side else f"unit {unit.name}"


def _end(unit: Alternative, port: str, is_inlet: bool) -> End:
    if port in _sides(unit):
        return End(_key(unit, port), 0)
    ports = PORTS.get(unit.kind, Ports())
    names = ports.inlets if is_inlet else ports.outlets
    return End(_key(unit, ""), names.index(port) if port in names else len(names))


def _fork_shared_ports(links: list[Link], live: set[str], at_target: bool) -> list[Node]:
    """Join links that share a port in forks of two, so that every port has one line."""
    sharing = defaultdict(list)
    for index, link in enumerate(links):
        sharing[link.target if at_target else link.source].append(index)
    forks = []
    for end, (stem, *others) in sharing.items():
        for other in others:
            fork = Node(f"fork {len(links)}", FORK)
            forks.append(fork)
            ends = (End(fork.key, 0), end) if at_target else (end, End(fork.key, 0))
            links.append(Link(f"connection {len(links)}", *ends))
            for port, index in enumerate((stem, other)):
                link, new = links[index], End(fork.key, port)
                links[index] = link._replace(target=new) if at_target else link._replace(source=new)
                if link.key in live:
                    live.add(links[-1].key)
            stem = len(links) - 1
    return forks


def _figure(unit: Alternative, side: str, state: str, fills: dict[str, str]) -> Figure:
    absent = state == "not-chosen"
    condition = Condition.parse(unit.when)
    choice = _deciding_choice(condition, fills)
    panel = Panel(Text(_words(choice), 10, bold=True), fills[choice]) if choice else None
    name = Text(unit.label or _words(unit.name), 9.5, MUTED if absent else INK, state == "chosen")
    caption = _condition_lines(condition, choice)
    inside: Block = ()
    if is_terminal(unit):
        inside = name.wrapped(12)
        width, height = size_of(inside)
        symbol = flag(round(width) + 18, round(height) + 12, style.PAPER)
    else:
        symbol = symbol_for(unit.kind)
        which = Text(f"{'gas' if side == MAIN else side} side", 8.5, MUTED)
        caption = (*name.wrapped(13), *((which,) if side else ()), *caption)
    figure = Figure(symbol, Hook("unit", unit.name, state), inside, caption, panel)
    return replace(figure, symbol=symbol.faded()) if absent else figure


def _deciding_choice(condition: Condition, fills: dict[str, str]) -> str:
    """The choice that a unit is grouped under: the first that its condition names."""
    return next((t.choice for clause in condition.clauses for t in clause if t.choice in fills), "")


def _condition_lines(condition: Condition, heading: str) -> Block:
    """In short, since the panel's heading names one choice already."""

    def phrase(term: Term) -> str:
        values = ", ".join(map(_words, term.values))
        subject = "" if term.choice == heading else f"{_words(term.choice)} "
        return f"{subject}{'≠' if term.negated else '='}\N{NO-BREAK SPACE}{values}"

    lines: list[Text] = []
    for number, clause in enumerate(condition.clauses):
        for index, term in enumerate(clause):
            joint = "& " if index else "or " if number else ""
            lines += Text(joint + phrase(term), 8.5, style.CONDITION).wrapped(18)
    return tuple(lines)


def _words(name: str) -> str:
    return name.replace("_", " ")


def _add_choices(
    scene: Scene, outline: Outline, fills: dict[str, str], chosen: Design | None
) -> None:
    """A card for each choice, in its panels' colour, that lists its values and marks one."""
    bounds = scene.bounds()
    x, y, bottom = bounds.left, bounds.bottom + 30, bounds.bottom
    for choice, fill in fills.items():
        block = [Text(_words(choice), 10, bold=True)]
        for value in outline.choices[choice]:
            if chosen and chosen.choices.get(choice) == value:
                block.append(Text(f"● {_words(value)}", 10, style.CHOSEN.colour))
            else:
                block.append(Text(f"○ {_words(value)}", 10, MUTED))
        width, height = size_of(tuple(block))
        if x > bounds.left and x + width + 16 > bounds.left + max(bounds.width, NARROWEST):
            x, y = bounds.left, bottom + 8
        card = Box(x, y, x + width + 16, y + height + 16)
        scene.backdrop.append(rounded(card, 8, fill, None))
        scene.write(tuple(block), card.grown(-8), Hook("choice", choice), left=True)
        x, bottom = card.right + 8, max(bottom, card.bottom)
