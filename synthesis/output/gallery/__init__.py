"""Pictures of solved cases, as pages for a git host and a static site.

`exhibits` solves the cases and the catalogue, `studies` runs the example sweeps, and `pages` lays
them out.
"""
