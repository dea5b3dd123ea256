"""Compressors and expanders as machines that can be bought. Internal.

- `efficiency`: what a machine of a given size achieves, for floats and for Pyomo expressions.
- `dimensions`: its type, stages, speed, diameter and casings.
- `references`: whether such machines are in service.
- `off_design`: its curve and its efficiency away from its rated point.
- `drives`: the losses in bearings, gears, motors and generators.
"""
