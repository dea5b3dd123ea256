"""A design as tables, spreadsheets, a graph and an SFILES string. See docs/reference/results.md."""
