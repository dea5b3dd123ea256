"""The case file: what it may hold, and how it is read. In reading order:

- `schema`: every key, with its type, default and help.
- `reading`: from the text of a file to a `Case`, or to all of its mistakes.
- `scenarios`, `published`: the tables of off-design scenarios and of published figures.
- `formats`: the check of a stored file's format number.
"""
