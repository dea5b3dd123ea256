"""Flowsheets and superstructures as SVG, PNG, PDF and DOT. See docs/reference/drawings.md."""

from synthesis.drawing.alternatives import superstructure_drawing
from synthesis.drawing.design import flowsheet
from synthesis.drawing.render import Drawing

__all__ = ["Drawing", "flowsheet", "superstructure_drawing"]
