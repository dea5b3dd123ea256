"""Equipment sizes, capital and the yearly bill, for floats and Pyomo expressions alike.

`model.unit_costs` applies these relations inside the optimisation, and
`checking.evaluation.appraisal` to the stream table of a finished design.
"""
