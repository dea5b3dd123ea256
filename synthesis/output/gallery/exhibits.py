"""Solve what the gallery shows: whole cases, their published designs, and the catalogue."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from importlib.resources import files
from typing import Any

from impact_factors.case import Case
from impact_factors.casefile.published import PublishedDesign, PublishedFigure, published_designs
from impact_factors.casefile.reading import parse_case, shipped_text
from impact_factors.casefile.scenarios import flexibility_of
from impact_factors.errors import InfeasibleError
from superstructures.standing import existing_units
from synthesis.generation import generate
from synthesis.optimisation import optimise
from synthesis.results.rating import Rating
from synthesis.results.result import Design, Result
from synthesis.results.unranked import reranked
from synthesis.solving.nlp.single import solve_layout
from synthesis.studies.flexibility import rating_of
from synthesis.studies.revamp.generation import revamp
from synthesis.studies.validation.designs import solve_published

DESIGNS_KEPT = 5  # in each report, which holds a drawing of every one


@dataclass(frozen=True)
class Published:
    """A layout of a case's source, at the first of the conditions that the source gives for it."""

    entry: PublishedDesign
    others: int  # how many more entries have this layout
    figures: tuple[PublishedFigure, ...]  # of all the entries with this layout
    design: Design | None
    failure: str = ""


@dataclass(frozen=True)
class Exhibit:
    """A case with all that its page shows."""

    case: Case
    result: Result | None
    failure: str = ""
    published: tuple[Published, ...] = ()
    rating: Rating | None = None


@dataclass(frozen=True)
class LayoutFamily:
    """An entry of catalogue.toml."""

    name: str
    title: str
    about: str
    case: str
    choices: Mapping[str, str]
    source: str = ""
    set: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Specimen:
    """The design that stands for a family of layouts in the catalogue."""

    family: LayoutFamily
    design: Design | None
    failure: str = ""


def exhibit_of(case: Case) -> Exhibit:
    try:
        superstructure = generate(case)
        # A plant that stands, with no options of its own, is there to be revamped.
        is_bare = existing_units(superstructure) and not superstructure.choices
        result = optimise(revamp(case) if is_bare else superstructure)
    except InfeasibleError as error:
        return Exhibit(case, None, str(error))
    if result.search.partial:  # the search caught Ctrl-C; a gallery must not show partial results
        raise KeyboardInterrupt
    search = replace(result.search, seconds=0.0)  # so that a rebuild gives the same files
    reason = f"It is not among the {DESIGNS_KEPT} distinct designs that the gallery ranks."
    result = reranked(replace(result, search=search), result.designs[:DESIGNS_KEPT], reason)
    # Rate off-design the cases with scenarios, and those with several beds, for catalyst ageing.
    is_rated = flexibility_of(case)[1] or (case.reactor and case.reactor.maximum_beds > 1)
    rating = rating_of(result) if is_rated and not result.designs[0].heat_network else None
    return Exhibit(case, result, published=tuple(_published(case)), rating=rating)


def _published(case: Case) -> Iterator[Published]:
    by_layout: dict[frozenset[tuple[str, str]], list[PublishedDesign]] = {}
    for entry in published_designs(case):
        by_layout.setdefault(frozenset(entry.choices.items()), []).append(entry)
    for entry, *others in by_layout.values():
        figures = tuple(figure for one in (entry, *others) for figure in one.figures)
        try:
            yield Published(entry, len(others), figures, solve_published(case, entry))
        except InfeasibleError as error:
            yield Published(entry, len(others), figures, None, str(error))


def families() -> list[LayoutFamily]:
    text = files("synthesis.output.gallery").joinpath("catalogue.toml").read_text(encoding="utf-8")
    return [LayoutFamily(name, **entry) for name, entry in tomllib.loads(text).items()]


def case_of(family: LayoutFamily) -> Case:
    overrides = {key: None if value == "" else value for key, value in family.set.items()}
    return parse_case(shipped_text(family.case), overrides, source=family.case)


def specimen_of(family: LayoutFamily) -> Specimen:
    try:
        return Specimen(family, solve_layout(generate(case_of(family)), family.choices))
    except InfeasibleError as error:
        return Specimen(family, None, str(error))
