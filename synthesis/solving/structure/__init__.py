"""The structural check of a superstructure file: connections, logic and degrees of freedom.

In reading order:

- `checks`: `check_structure`, the entry point, and the checks of logic and references.
- `reachability`: every unit is fed, and every component can leave each loop.
- `incidence`: the incidence of variables in equations, and a maximum matching.
- `degrees_of_freedom`: under-specified and over-specified units, from that matching.
"""
