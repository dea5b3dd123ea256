"""The search over layouts: which to solve next, the worker pool, and the ranking."""
