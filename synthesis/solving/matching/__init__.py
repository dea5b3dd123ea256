"""Data reconciliation and parameter estimation, by weighted least squares. Internal.

In reading order:

- `fitted`: the unit models with their unknown parameters as variables.
- `fit`: the NLP, and its solution for a set of readings.
- `covariance`: the errors of that solution, from the linearised model.
- `gross_errors`: the readings that are probably wrong.
- `matched`: the plant with the fitted values in it.
"""
