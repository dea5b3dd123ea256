"""Sentences and tables that the terminal and the pages share.

In reading order:

- `wording`: names, goals and layouts in words.
- `table`: a table whose cells are text.
- `assessment`: the outcome of the screening.
- `money`: the economics of a design.
- `sweep`, `rating`: the headlines and tables of a sweep and of an off-design rating.
"""
