"""Rate laws as formulas with units: parsed, checked for dimensions, and never run as Python.

In reading order:

- `formulas`: the entry point, which reads the rates with their shared definitions.
- `parser`, `units`: the grammar of a formula, and of a unit in square brackets.
- `arithmetic`: a parsed formula as a list of steps, and its evaluation.
- `shipped`: the rate laws in the folder `laws`.
"""
