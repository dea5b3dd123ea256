"""Placement of units and orthogonal routing of streams. Graphviz only renders the outcome.

Text and symbols come in as sizes alone. In reading order, for a flowsheet:

- `network`: the graph to lay out, and its division into straight chains of units.
- `routing_grid`: a grid of tracks, and the cheapest route across it.
- `partial_placement`, `placement`: a state of the beam search, and the search itself.
- `spacing`: from tracks to points.
- `labels`: free places for captions and stream labels.

For a plant that is drawn by section:

- `partition`: which section each node is drawn in.
- `block_placement`, `block_routing`: the block diagram.
"""
