"""Exchanger areas, temperature-enthalpy curves, pinch targets and the rating of a network."""
