"""Facts about the gas for the impact-factor rules, and a first estimate. Nothing is optimised."""
