"""The model of a catalytic packed bed. Internal. In reading order:

- `rates`: the reaction rates at one point.
- `plug_flow`: the mass, energy and momentum balances.
- `integration`: their solution as an initial-value problem, on floats.
- `mesh`: their collocation on finite elements, for the NLP.
- `starting`: initial guesses.
"""
