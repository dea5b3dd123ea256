"""A case optimised again over values, capital budgets or samples of uncertain inputs."""
