"""A comparison of two results as tables, for the terminal or a page."""

from synthesis.output.text.table import TextTable
from synthesis.output.text.wording import spaced
from synthesis.results.comparison import Pair, ResultComparison
from synthesis.results.economics import Currency
from synthesis.results.formatting import NOTHING, number, signed


def tables(comparison: ResultComparison, currency: Currency) -> dict[str, TextTable]:
    """By title, with the columns A and B. One with no rows says that nothing differs."""
    layout = [*comparison.choices, *comparison.units]
    return {
        "Decision": _figures(comparison.decision, currency),
        "Figures": _figures(comparison.figures, currency),
        "Layout": _texts("choice or unit", layout, NOTHING),
        "Inputs": _texts("key", comparison.inputs, "not stated"),
    }


def _texts(heading: str, pairs: list[Pair], missing: str) -> TextTable:
    rows = [
        [p.name, *(missing if x is None else str(x) for x in (p.first, p.second))] for p in pairs
    ]
    return TextTable([(heading, ""), ("A", ""), ("B", "")], rows, (0, 1, 2))


def _figures(pairs: list[Pair], currency: Currency) -> TextTable:
    units = {
        "USD": (currency.millions, currency.per_USD / 1e6),
        "USD/y": (f"{currency.millions}/y", currency.per_USD / 1e6),
        "USD/MWh": (f"{currency.sign}/MWh", currency.per_USD),
        "kg/h": ("t/h", 1e-3),
    }
    rows = []
    for pair in pairs:
        (unit, factor), values = units.get(pair.unit, (pair.unit, 1.0)), (pair.first, pair.second)
        cells = [
            NOTHING if x is None else spaced(x) if isinstance(x, str) else number(factor * x)
            for x in values
        ]
        numbers = [factor * x for x in values if isinstance(x, float | int)]
        change = signed(numbers[1] - numbers[0]) if numbers[1:] and cells[0] != cells[1] else ""
        rows.append([f"{pair.name}, {unit}" if unit else pair.name, *cells, change])
    return TextTable([("figure", ""), ("A", ""), ("B", ""), ("B − A", "")], rows, (0,))
