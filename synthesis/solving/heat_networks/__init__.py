"""Design of a heat exchanger network, on Yee and Grossmann's stage-wise superstructure.

The process conditions are fixed by then. In reading order:

- `integration`: `add_heat_network`, the entry point, which designs, audits and costs a network.
- `tariffs`: the costs of exchangers and utilities, in work or in money.
- `arrangement`: the order of matches in stages.
- `evolution`: the search for a network that meets the utility target. `loads` is its LP for one
  structure, on the `tangents` of curved streams, and `insertions` proposes its new matches.
- `matching`: the search for the cheapest network in money. `stages` is its NLP for one structure.
- `recording`, `wording`: a network as it is stored and described.
"""
