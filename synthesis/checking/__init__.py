"""The evaluation and the audit of a finished design, from its stream table. Internal.

In reading order:

- `evaluation`: temperature profiles, exergy, plant balances and costs, by exact flashes.
- `audit`: checks of the design that use none of the model's equations.
"""
