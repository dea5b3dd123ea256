"""A design's sections as the report shows them."""

from dataclasses import replace
from typing import NamedTuple

from synthesis.output.drawing.design_parts import end_stream
from synthesis.output.drawing.design_sections import sections_in
from synthesis.output.drawing.sections import section_title
from synthesis.results.result import Design


class SectionSummary(NamedTuple):
    name: str
    title: str
    design: Design  # with only the section's own units, and the streams on its sheet
    capital_USD: float | None  # including the capital of its feeds and outlets


def parts_of(design: Design) -> list[SectionSummary]:
    """A summary of each section; empty if the design is drawn on one sheet."""
    sections = sections_in(design)
    if sections is None:
        return []
    return [
        _part(design, name, tags, sections.streams[name]) for name, tags in sections.units.items()
    ]


def _part(design: Design, name: str, tags: list[str], numbers: list[str]) -> SectionSummary:
    own = replace(
        design,
        units={tag: design.units[tag] for tag in tags},
        streams={number: design.streams[number] for number in numbers},
    )
    if design.economics is None:
        return SectionSummary(name, section_title(name), own, None)
    capital = sum(
        item.capital_USD
        for item in design.economics.items
        if item.unit in tags or end_stream(design, item.unit) in numbers
    )
    return SectionSummary(name, section_title(name), own, capital)
