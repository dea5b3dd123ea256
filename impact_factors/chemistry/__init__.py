"""Components by name, CAS number or formula, and the formulas of rate laws."""
