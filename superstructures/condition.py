"""Conditions on the choices, such as `expander = reactor_outlet and separation_side = low`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

Layout = Mapping[str, str]
Options = Mapping[str, tuple[str, ...]]


@dataclass(frozen=True)
class Term:
    """A choice has one of these values, or, if negated, none of them."""

    choice: str
    values: tuple[str, ...]
    negated: bool = False

    def accepts(self, value: str) -> bool:
        return (value in self.values) != self.negated

    def __str__(self) -> str:
        return f"{self.choice} {'!=' if self.negated else '='} {', '.join(self.values)}"


@dataclass(frozen=True)
class Condition:
    """A condition in disjunctive normal form: an `or` of clauses, each an `and` of terms.

    The default always holds.
    """

    clauses: tuple[tuple[Term, ...], ...] = ((),)

    @classmethod
    def parse(cls, text: str) -> "Condition":
        """Read terms joined by `and` and `or`; `and` binds tighter."""
        if not text.strip():
            return cls()
        return cls(
            tuple(
                tuple(_parse_term(term) for term in re.split(r"\s+and\s+", clause))
                for clause in re.split(r"\s+or\s+", text.strip())
            )
        )

    @property
    def choices(self) -> frozenset[str]:
        return frozenset(term.choice for clause in self.clauses for term in clause)

    @property
    def always(self) -> bool:
        return () in self.clauses

    @property
    def never(self) -> bool:
        return not self.clauses

    def holds(self, layout: Layout) -> bool:
        return any(all(t.accepts(layout[t.choice]) for t in clause) for clause in self.clauses)

    def given(self, options: Options) -> "Condition":
        """The condition simplified, where the choices have only these values."""
        clauses = []
        for clause in self.clauses:
            kept = {term.choice: options[term.choice] for term in clause}
            for term in clause:
                kept[term.choice] = tuple(v for v in kept[term.choice] if term.accepts(v))
            if all(kept.values()):
                clauses.append(tuple(Term(c, v) for c, v in kept.items() if v != options[c]))
        return Condition() if () in clauses else Condition(tuple(dict.fromkeys(clauses)))

    def __and__(self, other: "Condition") -> "Condition":
        return Condition(tuple(a + b for a in self.clauses for b in other.clauses))

    def __or__(self, other: "Condition") -> "Condition":
        return Condition(self.clauses + other.clauses)

    def __str__(self) -> str:
        return " or ".join(" and ".join(map(str, clause)) for clause in self.clauses)


ALWAYS = Condition()
NEVER = Condition(())


def _parse_term(text: str) -> Term:
    match = re.fullmatch(r"\s*(\w+)\s*(!?=)\s*(\w+(?:\s*,\s*\w+)*)\s*", text)
    if not match:
        raise ValueError(f"{text!r} is not of the form 'choice = value' or 'choice != a, b'.")
    return Term(match[1], tuple(re.split(r"\s*,\s*", match[3])), negated=match[2] == "!=")
