"""Design of a heat exchanger network, on Yee and Grossmann's stage-wise superstructure.

The process conditions are fixed by then. In reading order:

- `integration`: `add_heat_network`, the entry point, which designs, audits and costs a network.
- `tariffs`: the costs of exchangers and utilities, in work or in money.
- `matching`: a local search over the structures of a network.
- `stages`: the NLP that finds the heat loads of one structure.
- `recording`, `wording`: a network as it is stored and described.
"""
