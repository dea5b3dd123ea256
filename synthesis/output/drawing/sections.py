"""One section of a plant as a sheet of its own, with a connector where a stream leaves it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from synthesis.output.drawing.chosen import NOT_CHOSEN
from synthesis.output.drawing.conditions import words
from synthesis.output.drawing.diagram import LinkStyle, NodeStyle, compose
from synthesis.output.drawing.geometry import Geometry
from synthesis.output.drawing.layout.network import FEED, OUTLET, DrawingGraph, End, Link, Node
from synthesis.output.drawing.scene import Hook, Scene
from synthesis.output.drawing.style import INK, MUTED, PAGE_WIDTH
from synthesis.output.drawing.symbols import connector
from synthesis.output.drawing.text import Block, Text, size_of

COLUMNS = (12, 10, 8)  # tried in turn, until the sheet fits `PAGE_WIDTH`


@dataclass(frozen=True)
class DividedPlant:
    """A network in which every node lies in one section."""

    network: DrawingGraph
    node_styles: Mapping[str, NodeStyle]
    link_styles: Mapping[str, LinkStyle]
    section_of: Mapping[str, str]  # by node, in the order of the sections
    # The text of a link's connector. The flag is true for the connector by which it leaves.
    remark: Callable[[Link, bool], Block]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(self.section_of.values()))

    def hook(self, name: str) -> Hook:
        """A section is identified by number, since two names could give the same CSS class."""
        return Hook("section", str(1 + self.names.index(name)))

    def ends(self, link: Link) -> tuple[str, str]:
        return self.section_of[link.source.node], self.section_of[link.target.node]


def section_title(name: str) -> str:
    """The name with a capital, unless its first word has its own spelling, such as "pH"."""
    title = " ".join(words(name).split()) or name
    return title[0].upper() + title[1:] if title.partition(" ")[0].islower() else title


def section_sheet(plant: DividedPlant, name: str) -> tuple[Scene, Geometry]:
    nodes = [node for node in plant.network.nodes if plant.section_of[node.key] == name]
    node_styles = {node.key: plant.node_styles[node.key] for node in nodes}
    links, link_styles = [], {}
    for link in plant.network.links:
        source, target = plant.ends(link)
        if name not in (source, target):
            continue
        half = link
        if source != target:
            leaves = source == name
            end = End(f"{'exit' if leaves else 'entry'} of {link.key}", 0)
            nodes.append(Node(end.node, OUTLET if leaves else FEED))
            node_styles[end.node] = _connector(plant, link, leaves)
            continued = link._replace(key=f"{link.key} continued", source=end)
            half = link._replace(target=end) if leaves else continued
        links.append(half)
        link_styles[half.key] = plant.link_styles[link.key]
    if 2 * sum(link.utility for link in links) > len(links):  # here water is the main flow
        links = [link._replace(utility=not link.utility) for link in links]
    sheets = []
    for columns in COLUMNS:
        sheets.append(
            compose(
                DrawingGraph(tuple(nodes), tuple(links), columns=columns), node_styles, link_styles
            )
        )
        if sheets[-1][0].bounds().width <= PAGE_WIDTH:
            break
    return min(sheets, key=lambda sheet: sheet[0].bounds().width)


def _connector(plant: DividedPlant, link: Link, leaves: bool) -> NodeStyle:
    other = plant.ends(link)[leaves]
    unused = plant.link_styles[link.key].hook.state == NOT_CHOSEN
    way = f"{'to' if leaves else 'from'} {section_title(other)}"
    block = (
        *Text(way, 10, MUTED if unused else INK, True).wrapped_as_name(20),
        *plant.remark(link, leaves),
    )
    width, height = size_of(block)
    symbol = connector(round(width) + 24, round(height) + 8)
    return NodeStyle(symbol.faded() if unused else symbol, plant.hook(other), inside=block)
