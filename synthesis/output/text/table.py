"""A table whose cells are already formatted, for the terminal or a page."""

from typing import NamedTuple


class TextTable(NamedTuple):
    heads: list[tuple[str, str]]  # each column's name and unit
    rows: list[list[str]]
    text_columns: tuple[int, ...] = ()  # those that are aligned left, unlike numbers
