"""A drawing, and its rendering by the Graphviz that comes with pygraphviz."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from synthesis.output.drawing.dot import to_dot
from synthesis.output.drawing.fonts import load_fonts
from synthesis.output.drawing.geometry import Geometry
from synthesis.output.drawing.scene import Scene
from synthesis.output.drawing.svg import tidy

PNG_DPI = 144


@dataclass(frozen=True, eq=False, repr=False)
class Drawing:
    """A flowsheet or a superstructure. The same drawing always gives the same bytes.

    >>> from pathlib import Path
    >>> from synthesis import draw, generate, load_case
    >>> drawing = draw(generate(load_case("cgam")))
    >>> drawing.svg().startswith("<svg")
    True
    >>> _ = Path("cgam.pdf").write_bytes(drawing.pdf())
    >>> drawing.blocks, drawing.sections  # this plant fits on one sheet
    (None, {})
    """

    scene: Scene
    geometry: Geometry
    # For a plant that is drawn by section: its block diagram and sections as separate drawings.
    blocks: "Drawing | None" = None
    sections: "dict[str, Drawing]" = field(default_factory=dict)

    def dot(self) -> str:
        """Graphviz source with every position pinned; any Graphviz draws it as it is here."""
        return self._source

    def svg(self) -> str:
        """One `<svg>` element, which serves as a file or inline in a page."""
        return self._svg

    def png(self) -> bytes:
        return _render(self._source, "png", f"-Gdpi={PNG_DPI}")

    def pdf(self) -> bytes:
        # The date is blanked rather than removed, since the PDF's index holds byte offsets.
        pdf = _render(self._source, "pdf")
        return re.sub(rb"/CreationDate \(D:[^)]*\)", lambda date: b" " * len(date[0]), pdf)

    def _repr_svg_(self) -> str:
        return self._svg

    @cached_property
    def _source(self) -> str:
        return to_dot(self.scene, self.geometry.crossings())

    @cached_property
    def _svg(self) -> str:
        return tidy(_render(self._source, "svg").decode(), self.scene)


def _render(source: str, file_format: str, arguments: str = "") -> bytes:
    import pygraphviz

    load_fonts()
    graph = pygraphviz.AGraph(string=source)
    graph.has_layout = True  # with prog="nop2" instead, pygraphviz would warn of a large graph
    try:
        return bytes(graph.draw(format=file_format, args=arguments))
    finally:
        graph.close()
