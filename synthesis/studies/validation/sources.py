"""All that can be validated, by name: the shipped cases, a case file, and the four streams."""

from impact_factors.casefile.reading import load_case, shipped_cases
from synthesis.studies.validation import FOUR_STREAMS, four_streams
from synthesis.studies.validation.comparison import Comparison
from synthesis.studies.validation.costs import published_money
from synthesis.studies.validation.designs import validate


def shipped_sources() -> list[str]:
    return [*shipped_cases(), FOUR_STREAMS]


def compare(name: str) -> tuple[str, list[Comparison]]:
    """The citation of the source, and its figures beside the computed ones."""
    if name == FOUR_STREAMS:
        return four_streams.SOURCE, four_streams.comparisons()
    case = load_case(name)
    return case.published.get("source", case.name), [*validate(case), *published_money(name)]
