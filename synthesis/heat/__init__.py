"""Heat integration: utility targets and exchanger networks."""
