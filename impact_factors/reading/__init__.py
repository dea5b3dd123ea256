"""One reader for the case file, `--set`, `--fix` and the wizard."""

from impact_factors.quantities import parse_flow, parse_quantity
from impact_factors.reading.loading import load_case, parse_case, shipped_cases, shipped_text

__all__ = [
    "load_case",
    "parse_case",
    "parse_flow",
    "parse_quantity",
    "shipped_cases",
    "shipped_text",
]
