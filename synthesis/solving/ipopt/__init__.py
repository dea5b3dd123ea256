"""Pyomo expressions become an NLP, and go to Ipopt through CasADi. Internal.

In the order in which data flows:

- `tape`: Pyomo expressions as a flat list of operations.
- `template`: a tape as CasADi functions, with first and second derivatives.
- `blocks`: each Pyomo block compiled once, for reuse in every layout.
- `problem`, `standard_form`: compiled blocks joined into one NLP, and presolved.
- `solver`, `sparse`: that NLP handed to Ipopt.
- `interruption`: Ctrl-C, which CasADi would swallow.
- `plugin`: the same as the Pyomo solver "casadi_ipopt".
"""
