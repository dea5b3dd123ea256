"""A unit's condition as the superstructure shows it: one choice at the unit, the rest in a note."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from superstructures.condition import Condition, Term
from synthesis.results.result import Alternative


class ConditionSummary(NamedTuple):
    choice: str  # the one that the unit is grouped under; empty if it is always built
    values: tuple[str, ...]  # of that choice, with which the unit can be built
    in_full: str  # the whole condition, if `choice` and `values` do not express it


def summarise_condition(
    unit: Alternative, choices: Mapping[str, Sequence[str]]
) -> ConditionSummary:
    condition = Condition.parse(unit.when)
    named = [term.choice for clause in condition.clauses for term in clause]
    if not named:
        return ConditionSummary("", (), "")

    def terms(choice: str) -> list[tuple[Term, ...]]:
        return [tuple(t for t in clause if t.choice == choice) for clause in condition.clauses]

    def suitability(choice: str) -> tuple[bool, bool, bool, bool]:
        """Best is a choice that every clause needs, named like the unit, with the same values."""
        namesake = choice.split("_")[0] in (*unit.name.split("_"), unit.kind)
        return choice in choices, all(terms(choice)), namesake, len(set(terms(choice))) == 1

    choice = max(named, key=suitability)
    clauses = [clause for clause in terms(choice) if clause]
    offered = choices.get(choice, ())
    values = tuple(v for v in offered if any(all(t.accepts(v) for t in c) for c in clauses))
    if set(named) == {choice} and offered:
        return ConditionSummary(choice, values, "")
    in_full = "; or ".join(" and ".join(map(_in_words, clause)) for clause in condition.clauses)
    return ConditionSummary(choice if offered else "", values, in_full)


def choices_of(units: Iterable[Alternative]) -> set[str]:
    """The choices that decide whether any of the units is built."""
    clauses = (clause for unit in units for clause in Condition.parse(unit.when).clauses)
    return {term.choice for clause in clauses for term in clause}


def words(name: str) -> str:
    return name.replace("_", " ")


def _in_words(term: Term) -> str:
    return words(f"{term.choice} {'≠' if term.negated else '='} {' / '.join(term.values)}")
