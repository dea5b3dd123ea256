"""The graph of units, alternatives and logic. Internal: use `synthesis`."""
