"""The one place that talks to a solver: Pyomo expressions in, Ipopt inside. Internal."""
