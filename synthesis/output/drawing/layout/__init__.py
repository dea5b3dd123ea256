"""Placement of units and orthogonal routing of streams on a grid. Graphviz only renders."""
