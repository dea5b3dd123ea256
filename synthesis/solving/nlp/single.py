"""One stated layout, solved and audited."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from impact_factors.casefile.published import WAIVERS
from impact_factors.errors import InfeasibleError, InputError, Mistake
from superstructures.generation.restrictions import require_a_layout
from superstructures.layouts import complete_layout, with_layout
from superstructures.superstructure import Superstructure
from synthesis.model.assembly import assemble_model
from synthesis.model.network import Network, plant_of
from synthesis.results.result import Design
from synthesis.solving.heat_networks.integration import add_heat_network
from synthesis.solving.nlp import lifting
from synthesis.solving.nlp.repair import audit_and_repair
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task


def solve_layout(
    superstructure: Superstructure, choices: Mapping[str, str], waivers: Iterable[str] = ()
) -> Design:
    """Choices that are not named take their simplest value. `keep_production` does not apply."""
    waived = frozenset(waivers)
    unknown = [f"waiver {name}" for name in sorted(waived - set(WAIVERS))]
    unknown += [
        f"{c}={v}" for c, v in choices.items() if v not in superstructure.choices.get(c, ())
    ]
    if unknown:
        mistake = Mistake(
            "choices", f"This case has no {', '.join(unknown)}.", "Remove or correct it."
        )
        raise InputError(mistake, source=superstructure.case.source)
    layout = complete_layout(superstructure, choices)
    single = with_layout(superstructure, layout)
    lifted: list[str] = []
    limit = lifting.against_layout(single, layout)
    while True:
        if limit:
            single, lifted = lifting.lift_limit(single, limit), [*lifted, limit.warning]
        require_a_layout(single)
        nlp = NlpSubproblem(assemble_model(Network(single, plant_of(single, waived))))
        outcome = audit_and_repair(nlp, Task(layout))
        limit = lifting.in_the_way(single, outcome.keys)
        if not limit or not limit.for_conventional or limit.warning in lifted:
            break
    if outcome.design is None:
        raise InfeasibleError(f"The layout is {outcome.status}: {outcome.reason}\n{outcome.detail}")
    design = replace(outcome.design, warnings=[*lifted, *outcome.design.warnings])
    return add_heat_network(design, single, nlp.network.plant)
