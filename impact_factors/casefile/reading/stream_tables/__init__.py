"""Feed compositions from CSV and xlsx stream tables. In the order in which data flows:

- `grids`: a file as rows of text cells.
- `labels`: what a heading means: a component, a basis or a property.
- `streams`: the streams in a grid.
- `selection`: the stream that a feed asks for, written into the case.
"""

from impact_factors.casefile.reading.stream_tables.selection import (
    chosen_stream,
    composition_of,
    inline_table,
    inline_tables,
    streams_in,
    table_source,
)
from impact_factors.casefile.reading.stream_tables.streams import TableStream

__all__ = [
    "TableStream",
    "chosen_stream",
    "composition_of",
    "inline_table",
    "inline_tables",
    "streams_in",
    "table_source",
]
