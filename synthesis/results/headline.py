"""The answer in a sentence, the same in the terminal and in the report."""

from collections.abc import Mapping

from impact_factors.rules.choices import CHOICES, CONVENTIONAL, in_words
from superstructures.kinds import kind_of
from superstructures.layouts import is_conventional
from synthesis.results.formatting import number
from synthesis.results.objectives import NET_PRESENT_COST, objective_of
from synthesis.results.result import Design, Result

_NEGLIGIBLE = 2e-3  # of the conventional plant's scale


def layout_in_words(choices: Mapping[str, str]) -> str:
    parts = [in_words(choice, value) for choice, value in choices.items()]
    plain = (
        "no expander and no heat recovery" if _are_built_in(choices) else "the flowsheet as stated"
    )
    return ", ".join(filter(None, parts)) or plain


def _are_built_in(choices: Mapping[str, str]) -> bool:
    """Whether these are the generator's choices. A user's own need not be about an expander."""
    return CONVENTIONAL.keys() <= choices.keys() <= CHOICES.keys()


def goal_name(result: Result) -> str:
    return objective_of(result).words


def as_goal(objective: float, result: Result) -> float:
    return objective_of(result).shown(objective)


def headline(result: Result) -> str:
    unpriced = objective_of(result) is NET_PRESENT_COST
    return _verdict(result) + (" Feed or product with no price is left out." if unpriced else "")


def _verdict(result: Result) -> str:
    best, conventional, unit = result.designs[0], result.conventional, result.goal.unit
    goal = goal_name(result)
    article = "an" if goal.startswith(("NPV", "e", "o")) else "a"
    found = f"{article} {goal} of {number(as_goal(best.objective, result))} {unit}"
    if not _are_built_in(best.choices) and (
        not conventional or _turbines(best) <= _turbines(conventional)
    ):
        if result.search.layouts == 1:
            return f"The flowsheet has {found}."
        return f"The best design ({layout_in_words(best.choices)}) has {found}."
    if conventional is None:
        return (
            f"No conventional plant was found that meets the limits. The best design has {found}."
        )
    saving = conventional.objective - best.objective
    negligible = _NEGLIGIBLE * objective_of(result).scale(conventional)
    if (
        is_conventional(best.choices)
        and _turbines(best) <= _turbines(conventional)
        and saving >= -negligible
    ):
        return _without_expander(result, found)
    other = number(as_goal(conventional.objective, result))
    against = f"{found}, against {other} for the best conventional plant"
    if 0 < saving <= negligible:
        return f"The conventional plant is as good as any. The best design has {against}."
    if saving <= 0:
        return f"The conventional plant is best. The best of the chosen layouts has {against}."
    saved = _saving(result, best, conventional)
    verb = objective_of(result).verb
    machine, production = _machine(best, conventional), _production(best, conventional)
    return f"{machine} {verb} {saved}: {against}{production}."


def _without_expander(result: Result, found: str) -> str:
    """The verdict when the conventional plant wins. A failed layout does not count as beaten."""
    expander_choices = [
        w for w in result.choice_worth if w.choice in CONVENTIONAL or w.value == "expander"
    ]
    failed = sum(r.with_expander for r in result.rejections if r.outcome == "failed")
    solved = any(worth.best_with is not None for worth in expander_choices)
    if failed:
        layouts = f"{failed} layout{'s' * (failed > 1)} with an expander failed"
        if solved:
            return f"The conventional plant is the best found, with {found}, but {layouts}."
        unknown = f"Whether an expander would gain is not known: {layouts}."
        return f"{unknown} The conventional plant has {found}."
    reason = "no other layout was searched"
    if expander_choices:
        reason = "no expander that was tried " + ("does better" if solved else "meets the limits")
    return f"The conventional plant is best, with {found}: {reason}."


def _turbines(design: Design) -> int:
    return sum(kind_of(unit.kind).expands_gas for unit in design.units.values())


def _machine(design: Design, conventional: Design) -> str:
    kinds = [unit.kind for unit in design.units.values()]
    expanders = sum(kind_of(kind).is_expander for kind in kinds)
    if kinds.count("gas_turbine") > sum(
        u.kind == "gas_turbine" for u in conventional.units.values()
    ):
        return "Expansion with a gas turbine" if expanders else "A gas turbine"
    return "An expander" if expanders == 1 else f"A design with {expanders} expanders"


def _saving(result: Result, best: Design, conventional: Design) -> str:
    objective = objective_of(result)
    unit = objective.difference_unit or objective.unit
    saving = f"{number(conventional.objective - best.objective)} {unit}"
    power = (conventional.net_work_kW - best.net_work_kW) / 1e3
    return f"{saving} ({number(power)} MW)" if objective.per_product else saving


def _production(best: Design, conventional: Design) -> str:
    if not best.product_kg_h or not conventional.product_kg_h:
        return ""
    change = 100 * (best.product_kg_h / conventional.product_kg_h - 1)
    if abs(change) <= 0.15:
        return ", at the same production"
    return f", with {abs(change):.1f} % {'more' if change > 0 else 'less'} product"
