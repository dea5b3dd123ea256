"""Exchanger areas, temperature-enthalpy curves, pinch targets and the rating of a network.

In reading order:

- `surface`, `films`: the area of one exchanger, and the film resistance of one side.
- `duty`: a hot or cold stream as a T-Q curve.
- `targets`: the problem table and the composite curves.
- `network`: the approaches, areas and cost of a network of given loads.
- `vertical`: loads that meet the targets, for any streams.
"""
