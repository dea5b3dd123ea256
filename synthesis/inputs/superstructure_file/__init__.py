"""Reading and writing the superstructure file."""
