"""The generalized disjunctive program (GDP) of a superstructure, and its initialisation.

Internal. In reading order:

- `network`: the units that some layout builds, and the components of each stream; `extremes`
  decides the phases to model.
- `symbolic`, `numeric`: the two equation contexts, for Pyomo equations and for initial values.
- `states`: the equations of a flash; `smoothing` gives their initial values, and `bounds` bounds.
- `gdp`: disjunctions, streams and units, with their `specifications` and `unit_costs`.
- `heat_integration`: simultaneous utility targets.
- `objective`, `npv`, `balances`, `power_limits`, `feed_limits`: the objective and the plant's
  limits.
- `assembly`: puts the whole model together.
- `initialisation`: initial values for a layout, by sequential-modular passes.
- `pyomo_model`: the model that `build_model` hands to a user; `components` finds what a solver
  would pass over in it.
- `deadline`: the time limit, which all of these and the solver check.
"""
