"""From a case and the verdicts on it to a superstructure."""

from collections.abc import Sequence

from impact_factors.case import Case
from impact_factors.rules import offered
from impact_factors.rules.verdict import Facts, Verdict
from superstructures.generation import exit_gas, feeds, loop, reaction, separation, steam
from superstructures.generation.plan import Plan
from superstructures.generation.restrictions import allowed_choices, require_a_layout, state_limits
from superstructures.layouts import tightened
from superstructures.superstructure import Superstructure


def superstructure_of(case: Case, facts: Facts, verdicts: Sequence[Verdict]) -> Superstructure:
    """Lay every offered unit out along the path of the gas, then the steam beside it."""
    plan = Plan(case, facts, offered(verdicts))
    gas, make_up = feeds.gather(plan)
    reaction.react(plan, gas)
    reaction.expand_effluent(plan, gas)
    reaction.recover_heat(plan, gas)
    separation.separate(plan, gas, make_up)
    separation.expand_tail_gas(plan, gas)
    exit_gas.deliver(plan, loop.close(plan, gas) if case.recycle else gas)
    steam.raise_steam(plan)
    state_limits(plan)
    superstructure = Superstructure(
        case=case,
        verdicts=tuple(verdicts),
        graph=plan.graph,
        choices=plan.choices,
        allowed=allowed_choices(case, plan.choices, verdicts),
        logic=tuple(plan.logic),
        specifications=tuple(plan.specifications),
    )
    require_a_layout(superstructure)
    return tightened(superstructure)
