"""Flowsheets and superstructures as SVG, PNG, PDF and DOT. See docs/reference/drawings.md."""

from synthesis.output.drawing.alternatives import superstructure_drawing
from synthesis.output.drawing.design import flowsheet
from synthesis.output.drawing.render import Drawing

__all__ = ["Drawing", "flowsheet", "superstructure_drawing"]
