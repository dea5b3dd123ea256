"""Flowsheet synthesis for exothermic high-pressure processes."""
