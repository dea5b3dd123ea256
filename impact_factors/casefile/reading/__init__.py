"""One reader for the case file, `--set`, `--fix` and the wizard."""

from impact_factors.casefile.reading.loading import (
    load_case,
    parse_case,
    shipped_cases,
    shipped_text,
)

__all__ = ["load_case", "parse_case", "shipped_cases", "shipped_text"]
