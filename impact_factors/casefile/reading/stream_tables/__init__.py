"""Feed compositions from CSV and xlsx stream tables."""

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
