"""The impact-factor table and a first estimate, with no optimisation."""

from dataclasses import dataclass

from impact_factors.case import Case
from impact_factors.rules import apply_rules, offered
from impact_factors.rules.verdict import Facts, Verdict
from synthesis.inputs.screening.estimate import Estimate, first_estimate
from synthesis.inputs.screening.facts import facts_of


@dataclass(frozen=True)
class Assessment:
    """What the impact factors say of a case, before anything is optimised.

    >>> from synthesis import assess, load_case
    >>> facts = assess(load_case("flue-gas")).facts
    >>> facts.heat_release  # W: this case has no reactor
    0.0
    """

    case: Case
    facts: Facts
    verdicts: tuple[Verdict, ...]
    estimate: Estimate | None  # an ideal screening; None with no gas, or no pressure to use

    @property
    def suitable(self) -> bool:
        """Whether the process has heat, gas and pressure for an expander to work on."""
        return not any(verdict.unsuitable for verdict in self.verdicts)

    @property
    def choices(self) -> dict[str, tuple[str, ...]]:
        """The values that the rules offer for each choice."""
        return offered(self.verdicts)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(warning for verdict in self.verdicts for warning in verdict.warnings)


def assess(case: Case) -> Assessment:
    """Judge a case by the impact factors, and screen it on an air-standard model.

    Raises `InputError` where the databank lacks a constant of a component.

    >>> from synthesis import assess, load_case
    >>> assessment = assess(load_case("flue-gas"))
    >>> assessment.suitable
    True
    >>> "reactor_outlet" in assessment.choices["expander"]
    True
    """
    facts = facts_of(case)
    return Assessment(case, facts, apply_rules(case, facts), first_estimate(case, facts))
