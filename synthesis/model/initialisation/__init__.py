"""Initial values for a layout, by sequential-modular passes round its flowsheet.

In reading order:

- `pressures`: the initial guess, and the pressure of every stream.
- `sequential`: one pass through the units, in flow order.
- `recycles`: the convergence of tear streams.
- `initialiser`: runs the passes for a layout.
- `values`: assigns their results to the variables of the Pyomo model.
"""
