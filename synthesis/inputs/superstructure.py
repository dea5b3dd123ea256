"""The superstructure of a case: laid out by the rules, or read from the case's own file."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from impact_factors.case import Case
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import suggestion
from impact_factors.rules import apply_rules
from impact_factors.rules.choices import CHOICES
from impact_factors.rules.reactor_operation import refuse_heating
from impact_factors.rules.verdict import Facts, Verdict
from superstructures.generation import superstructure_of
from superstructures.superstructure import Superstructure
from synthesis.inputs.screening.facts import facts_of

if TYPE_CHECKING:
    from synthesis.units.custom import CustomUnit

Rule = Callable[[Case, Facts], Verdict]


def unchecked_superstructure(
    case: Case, rules: tuple[Rule, ...] = (), models: "Iterable[type[CustomUnit]]" = ()
) -> Superstructure:
    """The structural check of a file needs the solver, so it is left to the caller."""
    if case.flowsheet and not rules:
        from synthesis.inputs.superstructure_file.reading import read_superstructure

        return read_superstructure(case, models)
    facts = facts_of(case)
    refuse_heating(case, facts)
    verdicts = (*apply_rules(case, facts), *(_verdict(rule, case, facts) for rule in rules))
    return superstructure_of(case, facts, verdicts)


def _verdict(rule: Rule, case: Case, facts: Facts) -> Verdict:
    verdict, name = rule(case, facts), getattr(rule, "__name__", "rule")
    if not isinstance(verdict, Verdict):
        raise InputError(Mistake(name, "The rule returns no Verdict.", "Return one in every case."))
    if isinstance(verdict.opens, str) or isinstance(verdict.closes, str):
        remedy = 'Write closes=("expander=two_stage",), with the comma.'
        raise InputError(Mistake(name, "A verdict opens and closes lists of values.", remedy))
    known = [f"{choice}={value}" for choice, values in CHOICES.items() for value in values[1:]]
    for text in (*verdict.opens, *verdict.closes):
        if text not in known:
            cause = f"{text!r} is not a value that a rule can open or close."
            raise InputError(Mistake(name, cause, suggestion(text, known)))
    return verdict
