"""Pure-component data, equations of state, flashes, chemical equilibrium and steam. Internal."""
