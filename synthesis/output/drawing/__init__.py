"""Flowsheets and superstructures as SVG, PNG, PDF and DOT. See docs/reference/drawings.md.

In reading order:

- `geometry`, `style`, `text`, `amounts`, `symbols`, `scene`: what a picture is made of.
- `design`, `design_parts`: the flowsheet of a design.
- `alternatives`, `conditions`, `chosen`: the superstructure, with a design marked on it.
- `diagram`, `margins`: from a graph to a scene, with its title and key. `layout` places and routes.
- `design_sections`, `alternative_sections`, `sections`, `blocks`, `poster`: a plant by section.
- `grid_diagram`: a heat exchanger network.
- `dot`, `render`, `svg`: from a scene to DOT, and through Graphviz to each format.
- `fonts`: the lettering on a machine that has no fonts.
"""

from synthesis.output.drawing.alternatives import superstructure_drawing
from synthesis.output.drawing.design import flowsheet
from synthesis.output.drawing.render import Drawing

__all__ = ["Drawing", "flowsheet", "superstructure_drawing"]
