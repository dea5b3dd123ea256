"""Duran and Grossmann's simultaneous utility targets, as equations of the model.

In reading order:

- `curves`: each stream's temperature-enthalpy curve, piecewise linear.
- `members`: the hot and cold streams that take part.
- `pinches`: the constraint at each pinch candidate.
- `network_cost`: an estimate of the exchanger network's capital.
- `simultaneous`: adds all this to the GDP model.
"""
