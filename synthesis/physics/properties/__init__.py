"""Pure-component data, equations of state, flashes, chemical equilibrium and steam. Internal.

In reading order:

- `package`: the entry point, which builds the `Fluid` of a case.
- `algebra`: functions that take floats and Pyomo expressions alike.
- `component`, `databank`, `tabulated`, `defined`, `estimates`: pure-component constants.
- `fluid`, `mixing`: the equations of state and their mixing rule.
- `interactions`, `parameters`, `fitted`, `groups`: binary parameters, fitted or predicted.
- `liquids`: whether a plant needs one liquid phase or two.
- `phases`, `flash`, `three_phases`, `stability`: phase equilibrium on floats.
- `steam`: IAPWS-IF97.
- `mixture`: the state of a stream, from the flash or the steam tables.
- `equilibrium`, `combustion`, `solids`: chemical equilibrium, heating values and exergy, freezing.
"""
