"""Solve the designs that a case's source published, and compare the figures."""

from collections.abc import Iterator
from dataclasses import replace

from impact_factors.case import Case
from impact_factors.casefile.published import (
    PublishedDesign,
    case_for,
    published_designs,
    published_rates,
)
from impact_factors.errors import InfeasibleError, InputError, Mistake
from synthesis.checking.evaluation.formulas import FormulaError, evaluate
from synthesis.generation import generate
from synthesis.results.result import Design
from synthesis.solving.nlp.single import solve_layout
from synthesis.studies.validation.comparison import Comparison
from synthesis.studies.validation.rates import rate_figures
from synthesis.studies.validation.scenarios import scenario_figures


def validate(case: Case) -> Iterator[Comparison]:
    """Every figure under `[published]`. If a design is not solved, all of its figures fail."""
    solved: dict[str | None, Design] = {}
    for entry in published_designs(case):
        failure = ""
        try:
            solved[entry.name] = solve_published(case, entry)
        except InfeasibleError as error:
            failure = str(error)
        if not failure and entry.baseline and entry.baseline not in solved:
            failure = f"Its baseline, {entry.baseline}, was not solved."
        for figure in entry.figures:
            if failure:
                yield Comparison(entry.name, figure, None, failure)
                continue
            try:
                computed = evaluate(figure.formula, solved[entry.name], solved.get(entry.baseline))
            except FormulaError as error:
                remedy = f"Correct it, or leave the figure out of the design {entry.name}."
                mistake = Mistake(f"{figure.key}.formula", str(error), remedy)
                raise InputError(mistake, source=case.source) from None
            yield Comparison(entry.name, figure, computed)
    yield from scenario_figures(case)
    for rates in published_rates(case):
        for figure, computed in zip(rates.figures, rate_figures(case, rates), strict=True):
            yield Comparison(rates.name, figure, computed)


def solve_published(case: Case, entry: PublishedDesign) -> Design:
    """The entry's layout under its source's assumptions, optimised in whatever they leave free."""
    stated = case_for(case, entry)
    if stated.flowsheet:  # fix the choices, so that the structural check builds only this layout
        stated = replace(stated, choices={c: (value,) for c, value in entry.choices.items()})
    return solve_layout(generate(stated), dict(entry.choices), entry.waivers)
