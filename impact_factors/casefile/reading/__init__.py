"""One reader for the case file, `--set`, `--fix` and the wizard. In the order in which data flows:

- `loading`: the entry points, which call the rest.
- `files`, `syntax`: from bytes to TOML data, with the line of every key.
- `edits`, `stream_tables`: overrides, and compositions from CSV or xlsx, written into that data.
- `sections`: the first pass, which reads each value by itself.
- `components`: one label for each compound.
- `shared_tables`, with `practice` and `money`: the second pass over the tables that any file has.
- `assembly`, with `checks`, `chemistry` and `kinetics`: the rest of a process case.
- `flowsheets`: the rest of a superstructure file.
"""

from impact_factors.casefile.reading.loading import (
    load_case,
    parse_case,
    shipped_cases,
    shipped_text,
)

__all__ = ["load_case", "parse_case", "shipped_cases", "shipped_text"]
