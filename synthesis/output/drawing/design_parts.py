"""The network of a design, and what each of its units and streams shows."""

from collections.abc import Collection

from superstructures.kinds import kind_of
from synthesis.output.drawing import style
from synthesis.output.drawing.amounts import mass_flow, power, pressure, significant, temperature
from synthesis.output.drawing.diagram import LinkStyle, NodeStyle, Panel
from synthesis.output.drawing.layout.network import (
    FEED,
    JUNCTIONS,
    OUTLET,
    DrawingGraph,
    End,
    Link,
    Node,
)
from synthesis.output.drawing.scene import Hook
from synthesis.output.drawing.style import MUTED, Pen
from synthesis.output.drawing.symbols import flag, symbol_for
from synthesis.output.drawing.text import Block, Text, size_of
from synthesis.results.result import Design, StreamResult, UnitResult
from synthesis.results.work import exports_steam, feed_work, own_charge

# If a unit's name contains one of these words, its caption shows the word instead of the kind.
SERVICES = ("regenerator", "recuperator", "reheater", "preheater", "intercooler", "economiser")
_NEW_PANEL = Panel(Text("NEW", 9.5, style.NEW, True), style.NEW_PANEL)


def network_of(design: Design) -> DrawingGraph:
    """Keys are such as "unit T1", "feed 1", "outlet 9" and "stream 3"."""
    sources: dict[str, End] = {}
    targets: dict[str, End] = {}
    nodes, links = [], []
    for tag, unit in design.units.items():
        key = f"unit {tag}"
        sources |= {number: End(key, port) for port, number in enumerate(unit.outlets)}
        targets |= {number: End(key, port) for port, number in enumerate(unit.inlets)}
        kind = unit.kind if len(unit.inlets) + len(unit.outlets) <= 4 else "other"
        nodes.append(Node(key, kind, is_two_sided(unit)))
    for number, stream in design.streams.items():
        for kind, ends in ((FEED, sources), (OUTLET, targets)):
            if number not in ends:
                ends[number] = End(f"{kind} {number}", 0)
                nodes.append(Node(ends[number].node, kind))
        links.append(Link(f"stream {number}", sources[number], targets[number], is_steam(stream)))
    return DrawingGraph(tuple(nodes), tuple(links))


def name_in_key(key: str) -> str:
    """The tag or the stream number in a key."""
    return key.partition(" ")[2]


def style_of_node(design: Design, node: Node) -> NodeStyle:
    if node.key.startswith("unit "):
        return unit_style(design, name_in_key(node.key), node)
    return terminal_style(design, [name_in_key(node.key)], node.kind)


def is_steam(stream: StreamResult) -> bool:
    return stream.properties == "IAPWS"


def _steam_panel(design: Design) -> Panel:
    is_cycle = any(unit.kind == "steam_turbine" for unit in design.units.values())
    is_cycle &= not exports_steam(design)
    heading = Text("Steam cycle" if is_cycle else "Steam raising", 9.5, style.STEAM.colour, True)
    return Panel(heading, style.STEAM_PANEL)


def is_two_sided(unit: UnitResult) -> bool:
    return len(unit.inlets) == len(unit.outlets) == 2 and unit.kind not in JUNCTIONS


def unit_style(design: Design, tag: str, node: Node, service: Block = ()) -> NodeStyle:
    """`service`, if given, replaces the name of the unit's kind in the caption."""
    unit, hook, kind = design.units[tag], Hook("unit", tag), node.kind
    symbol = symbol_for(kind, node.two_sided)
    on_steam = all(is_steam(design.streams[n]) for n in (*unit.inlets, *unit.outlets))
    panel = _steam_panel(design) if on_steam else None
    if kind in JUNCTIONS:
        return NodeStyle(symbol, hook, caption=Text(tag, 9, MUTED).wrapped(16), panel=panel)
    name = Text(tag, 11, bold=True)
    inside = symbol.holds_tag and not node.two_sided and name.width <= symbol.width - 4
    caption = (
        *(() if inside else name.wrapped(16)),
        *(service or Text(_service(unit, on_steam), 9, MUTED).wrapped(16)),
        *_rating_lines(unit),
        *_standing_mark(unit),
    )
    panel = _NEW_PANEL if unit.existing is False else panel
    return NodeStyle(symbol, hook, (name,) if inside else (), caption, panel)


def _standing_mark(unit: UnitResult) -> Block:
    return (Text("RE-RATED", 9, style.RERATED, bold=True),) if unit.rerated else ()


def _service(unit: UnitResult, on_steam: bool) -> str:
    if unit.kind == "gas_turbine_compressor":
        return "air compressor"
    if unit.kind == "cooler" and on_steam:
        return "condenser"
    if unit.kind == "flash" and "drum" in unit.name.split("_"):
        return "drum"
    if unit.kind in ("exchanger", "heater", "cooler"):
        return next((word for word in unit.name.split("_") if word in SERVICES), unit.kind)
    if unit.kind == "combustor" and "afterburner" in unit.name:
        return "afterburner"
    return unit.kind.replace("_", " ")


def _rating_lines(unit: UnitResult) -> list[Text]:
    """The figures in a caption. Shaft power has a sign; a duty's direction is in the symbol."""
    lines = []
    if unit.work_kW:
        lines.append(Text(power(unit.work_kW), 10.5, bold=True))
    if (duty := abs(unit.duty_kW or unit.heat_kW)) >= 0.05:
        lines.append(Text(power(duty) + " lost" * (unit.kind == "combustor")))
    if unit.recovered_kW:
        lines.append(Text(f"{unit.recovered_kW / abs(unit.heat_kW):.0%} by network", 9))
    if unit.bed:
        mass = unit.bed.catalyst_kg
        amount = f"{mass / 1e3:,.{int(mass < 1e5)}f} t" if mass >= 1e3 else f"{mass:.3g} kg"
        lines.append(Text(f"{amount} catalyst", 9))
    if unit.area_m2:
        lines.append(Text(f"{unit.area_m2:,.0f} m²", 9))
    steam = unit.steam_work_kW or 0.0
    if (charge := own_charge(unit) + max(steam, 0.0)) >= 0.05:
        lines.append(Text(f"costs {power(charge)}", 9))
    if steam <= -0.05:
        lines.append(Text(f"steam earns {power(-steam)}", 9))
    return lines


def end_stream(design: Design, name: str) -> str | None:
    """The number of the feed or the outlet that has this name in the superstructure."""
    if any(unit.name == name for unit in design.units.values()):
        return None
    return design.ports.get(f"{name}.outlet") or design.ports.get(f"{name}.inlet")


def _work_to_make(design: Design, numbers: Collection[str]) -> float:
    """The work in kW to make the feeds among these streams, such as oxygen."""
    demand = design.balances["power"].demand if feed_work(design) else {}
    return sum(kW for name, kW in demand.items() if end_stream(design, name) in numbers)


def terminal_style(design: Design, numbers: list[str], kind: str) -> NodeStyle:
    """The flag of one feed or outlet, or of several with the same label."""
    number, stream = numbers[0], design.streams[numbers[0]]
    flow = sum(design.streams[n].mass_flow_kg_h for n in numbers)
    name = Text(stream.label or kind, 10.5, bold=True)
    block = (*name.wrapped(14), Text(mass_flow(flow), 9.5))
    if kind == FEED and (work := _work_to_make(design, numbers)):
        block += (Text(f"costs {power(work)}", 9),)
    width, height = size_of(block)
    fill = style.POWER_IN if number in design.product_streams else style.PAPER
    symbol = flag(round(width) + 18, round(height) + 8, style.WATER if is_steam(stream) else fill)
    panel = _steam_panel(design) if is_steam(stream) else None
    return NodeStyle(symbol, Hook("stream", number), inside=block, panel=panel)


def stream_style(design: Design, number: str, in_full: bool = False) -> LinkStyle:
    """Temperature and pressure are shown where they differ from those before the last unit."""
    stream = design.streams[number]
    source = next((unit for unit in design.units.values() if number in unit.outlets), None)
    target = next((unit for unit in design.units.values() if number in unit.inlets), None)
    before: list[StreamResult] = []
    is_stated = in_full or not target
    if source and target and kind_of(target.kind).shows_inlet and source.kind != "splitter":
        is_stated = True
    if source and not is_stated:
        inlets = [source.inlets[source.outlets.index(number)]] if is_two_sided(source) else None
        before = [design.streams[n] for n in inlets or source.inlets]
    upper, lower = (
        () if {show(s) for s in before} == {show(stream)} else (Text(show(stream), 9.5, colour),)
        for show, colour in ((temperature, style.INK), (pressure, MUTED))
    )
    if source and len(source.outlets) > len(source.inlets) and not upper:
        upper = (Text(_branch_share(design, source, number), 9.5),)
    tie_in = (Text("tie-in", 9, style.NEW, bold=True),) * (number in (design.tie_ins or ()))
    hook = Hook("stream", number)
    return LinkStyle(pen_of(stream), hook, Text(number, 8.5), upper, (*lower, *tie_in))


def _branch_share(design: Design, source: UnitResult, number: str) -> str:
    """The flow or the percentage that takes this branch."""
    flow = design.streams[number].mass_flow_kg_h
    if source.kind != "splitter" or number == source.outlets[0]:
        return mass_flow(flow)
    total = sum(design.streams[n].mass_flow_kg_h for n in source.outlets)
    return f"{significant(100 * flow / (total or 1), 2)} %"


def pen_of(stream: StreamResult) -> Pen:
    if is_steam(stream):
        return style.STEAM
    if stream.temperature_K > style.HOT_FROM_K:
        return style.HOT
    return style.COLD if stream.temperature_K < style.COLD_BELOW_K else style.MILD
