"""Many solves of one case: sweeps, flexibility studies and validation. Internal."""
