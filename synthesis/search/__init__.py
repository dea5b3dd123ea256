"""Solving layouts, and choosing which to solve. Internal."""
