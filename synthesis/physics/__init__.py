"""Thermodynamics, kinetics and heat exchange, on floats and Pyomo expressions alike. Internal.

In reading order:

- `properties`: pure-component data, equations of state, flashes and steam tables.
- `kinetics`: the balances of a packed bed.
- `heat_exchange`: exchanger areas, pinch targets and the rating of a network.
"""
