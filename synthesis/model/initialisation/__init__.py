"""Initial guesses for a layout, by sequential-modular passes round its flowsheet."""
