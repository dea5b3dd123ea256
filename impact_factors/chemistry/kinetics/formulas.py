"""Formulas and the definitions that they share, read together."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from impact_factors.chemistry.kinetics.arithmetic import Operand, Step, Steps
from impact_factors.chemistry.kinetics.parser import Parser, tokens_of
from impact_factors.chemistry.kinetics.units import (
    RATE_BY_MASS,
    RATE_BY_VOLUME,
    RateFormulaError,
    SiDimension,
)
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import printable

DEFINITIONS = "kinetics.define"
_SHOWN = 24  # characters of a formula that a message quotes, from the error onward


@dataclass(frozen=True)
class Formulas:
    steps: tuple[Step, ...]
    results: tuple[int, ...]  # the step that holds each formula's value
    dimensions: tuple[SiDimension, ...]


def read_formulas(
    formulas: Mapping[str, str],
    definitions: Mapping[str, str],
    label_of: Callable[[str, int], str] = lambda name, position: name,
) -> Formulas:
    """`formulas` are by their key in the case file. Raises `InputError` with every mistake."""
    steps, mistakes = Steps(), list[Mistake]()
    defined: dict[str, Operand] = {}
    broken: set[str] = set()

    def read(key: str, text: str) -> Operand | None:
        """None after an error. A formula that uses a faulty definition is skipped silently."""
        try:
            return None if broken & _names(text) else Parser(text, steps, defined, label_of).whole()
        except RateFormulaError as fault:
            mistakes.append(
                Mistake(key, f"{_place(text, fault.position)} {fault.cause}", fault.remedy)
            )
            return None

    for name in _in_order(definitions):
        if (term := read(f"{DEFINITIONS}.{name}", definitions[name])) is None:
            broken.add(name)
        else:
            defined[name] = term
    terms = [term for key, text in formulas.items() if (term := read(key, text))]
    if mistakes:
        raise InputError(*mistakes)
    results = tuple(map(steps.step_of, terms))
    return Formulas(tuple(steps.steps), results, tuple(term.dimension for term in terms))


def read_rates(
    rates: Mapping[str, str],
    definitions: Mapping[str, str],
    label_of: Callable[[str, int], str] = lambda name, position: name,
) -> Formulas:
    """As `read_formulas`, where each must be a rate per mass of catalyst or per volume of bed."""
    formulas = read_formulas(rates, definitions, label_of)
    mistakes = [
        Mistake(
            key,
            f"{_place(text, 0)} The whole formula has {dimension}, and a rate has "
            f"{RATE_BY_MASS} or {RATE_BY_VOLUME}.",
            "Give the rate constant its unit, as in 1.2e4 [mol/(kg s bar^1.5)].",
        )
        for (key, text), dimension in zip(rates.items(), formulas.dimensions, strict=True)
        if not (dimension.matches(RATE_BY_MASS) or dimension.matches(RATE_BY_VOLUME))
    ]
    if mistakes:
        raise InputError(*mistakes)
    return formulas


def relabel(formula: str, label_of: Callable[[str, int], str]) -> str:
    """A valid formula, with each component's name replaced by its label."""
    for token in reversed(list(tokens_of(formula))):
        if token.kind == "measure":
            measure = f"{token.text[0]}({label_of(token.component, token.start)})"
            formula = formula[: token.start] + measure + formula[token.start + len(token.text) :]
    return formula


def _names(formula: str) -> set[str]:
    """The names that a formula uses, up to its first syntax error."""
    names = set()
    try:
        for token in tokens_of(formula):
            if token.kind == "name":
                names.add(token.text)
    except RateFormulaError:
        pass
    return names


def _in_order(definitions: Mapping[str, str]) -> list[str]:
    uses = {name: sorted(_names(text) & set(definitions)) for name, text in definitions.items()}
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        cause = f"This is defined by itself: {' uses '.join(circle)}."
        mistake = Mistake(f"{DEFINITIONS}.{circle[0]}", cause, "Break the circle.")
        raise InputError(mistake) from None


def _place(formula: str, position: int) -> str:
    rest = printable(formula[position:])
    shown = f' ("{rest[:_SHOWN]}{"..." * (len(rest) > _SHOWN)}")' if rest else ""
    return f"At character {position + 1}{shown}:"
