"""Facts about the gas for the impact-factor rules, and a first estimate. Nothing is optimised.

In reading order:

- `rough_balance`: a short-cut material balance of the plant.
- `condensation`: where its gas may condense or freeze.
- `facts`: gathers what the rules need from both.
- `estimate`: an expander's net work against its pressure ratio, on an air-standard gas.
- `assessment`: the public `assess`, which applies the rules.
"""
