"""From a case to its superstructure."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from impact_factors.case import Case
from impact_factors.casefile.reading import parse_case
from superstructures.superstructure import Superstructure
from synthesis.inputs.superstructure import Rule, unchecked_superstructure

if TYPE_CHECKING:
    from synthesis.units.custom import CustomUnit


def generate(
    case: Case, *, rules: Iterable[Rule] = (), models: "Iterable[type[CustomUnit]]" = ()
) -> Superstructure:
    """Apply the impact-factor rules to a case, and lay out every layout that they leave open.

    `rules` are judged after the built-in ones. A superstructure file is read and checked instead;
    `models` are the kinds of your own that it uses.

    Raises `InputError` if the case fixes a choice that the rules close, needs a heated reactor, or
    fails that check.

    >>> import synthesis
    >>> superstructure = synthesis.generate(synthesis.load_case("flue-gas"))
    >>> superstructure.choices["expander"]
    ('none', 'reactor_outlet')
    """
    own = tuple(rules)
    superstructure = unchecked_superstructure(case, own, models)
    if own:
        from synthesis.inputs.superstructure_file.writing import to_toml

        # The case alone would not give the result again, but the file of its superstructure does.
        stated = generate(parse_case(to_toml(superstructure)))
        return replace(stated, verdicts=superstructure.verdicts)
    if case.flowsheet:
        from synthesis.solving.structure.checks import check_structure

        return check_structure(superstructure)
    return superstructure
