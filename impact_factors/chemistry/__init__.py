"""Components by name, CAS number or formula, and the formulas of rate laws. In reading order:

- `species`: from what the user typed to one component.
- `identifiers`: look-ups in the tables of `chemicals`.
- `synonyms`: which of their names can be trusted to mean one compound.
- `formulas`: chemical formulas, plain and structural.
- `kinetics`: rate laws.
"""
