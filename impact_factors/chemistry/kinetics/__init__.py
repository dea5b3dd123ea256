"""Rate laws as formulas with units: read as arithmetic, checked, and never executed."""
