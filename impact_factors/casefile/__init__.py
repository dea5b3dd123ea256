"""The case file: its table of keys, its reader, and the tables of scenarios and of sources."""
