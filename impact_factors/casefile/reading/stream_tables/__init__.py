"""Feeds from CSV and xlsx stream tables.

Every number takes its unit and basis from its own cell, row or column. A row among the components
is used or refused by name, any other row is listed, and a doubt is a refusal that a key settles.
In the order in which data flows:

- `grids`: a file as rows of text cells.
- `labels`: what a label names.
- `tables`, `lines`, `streams`: the role of each column and row, and the streams that they make.
- `selection`: the stream that a feed asks for.
- `cells`, `totals`, `conditions`: its amounts, the checks on them, and its flow and state.
- `understanding`: all of that together, with the notices.
- `feeds`, `measurements`: the result, written into the case.
"""
