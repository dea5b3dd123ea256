"""The generalized disjunctive program of a superstructure, and its starting points. Internal."""
