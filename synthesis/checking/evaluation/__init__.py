"""A finished design's profiles, exergy, balances and costs, by exact flashes of its streams."""
