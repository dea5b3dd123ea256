"""Duran and Grossmann's utility targets, as equations of the model."""
