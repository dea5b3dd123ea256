"""Thermodynamics, kinetics and heat exchange, on floats and Pyomo expressions alike. Internal."""
