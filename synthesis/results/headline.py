"""The answer in a sentence, the same in the terminal and in the report."""

from collections.abc import Mapping

from impact_factors.rules.choices import CHOICES, CONVENTIONAL, in_words
from superstructures.layouts import is_conventional
from synthesis.results.formatting import number
from synthesis.results.result import Design, Result

_NEGLIGIBLE = 2e-3  # of the conventional plant's `goal_scale`
MAXIMISED = ("NPV", "production", "carbon efficiency")


def layout_in_words(choices: Mapping[str, str]) -> str:
    parts = [in_words(choice, value) for choice, value in choices.items()]
    plain = (
        "no expander and no heat recovery" if _are_built_in(choices) else "the flowsheet as stated"
    )
    return ", ".join(filter(None, parts)) or plain


def _are_built_in(choices: Mapping[str, str]) -> bool:
    """Else they are those of a user's own flowsheet, which need not be about an expander."""
    return CONVENTIONAL.keys() <= choices.keys() <= CHOICES.keys()


def goal_name(result: Result) -> str:
    """While a feed or the product has no price, what the goal npv ranks is not the plant's NPV."""
    if result.goal.name != "npv":
        return result.goal.name.replace("_", " ")
    plants = filter(None, (*result.designs, result.conventional))
    return (
        "net present cost" if any(d.economics and d.economics.unpriced for d in plants) else "NPV"
    )


def as_goal(objective: float, result: Result) -> float:
    """An objective under the goal's name: it is the negative of what is maximised."""
    return -objective if goal_name(result) in MAXIMISED else objective


def goal_scale(result: Result, design: Design) -> float:
    """What a difference in the goal is measured against.

    Net work and NPV are differences of large terms, and may themselves be anything.
    """
    if result.goal.name == "npv" and design.economics:
        return design.economics.capital_USD / 1e6
    if result.goal.name in ("production", "carbon_efficiency"):
        return abs(design.objective)
    power = sum(abs(machine.work_kW) for machine in design.units.values())
    per_kg = result.goal.name == "specific_work" and design.product_kg_h
    return 3600 * power / per_kg if per_kg else power


def headline(result: Result) -> str:
    unpriced = goal_name(result) == "net present cost"
    return _verdict(result) + (" Feed or product with no price is left out." if unpriced else "")


def _verdict(result: Result) -> str:
    best, usual, unit = result.designs[0], result.conventional, result.goal.unit
    goal = goal_name(result)
    article = "an" if goal.startswith(("NPV", "e")) else "a"
    found = f"{article} {goal} of {number(as_goal(best.objective, result))} {unit}"
    if not _are_built_in(best.choices) and (not usual or _turbines(best) <= _turbines(usual)):
        if result.search.layouts == 1:
            return f"The flowsheet has {found}."
        return f"The best design ({layout_in_words(best.choices)}) has {found}."
    if usual is None:
        return (
            f"No conventional plant was found that meets the limits. The best design has {found}."
        )
    saving = usual.objective - best.objective
    negligible = _NEGLIGIBLE * goal_scale(result, usual)
    if (
        is_conventional(best.choices)
        and _turbines(best) <= _turbines(usual)
        and saving >= -negligible
    ):
        return _without_expander(result, found)
    other = number(as_goal(usual.objective, result))
    against = f"{found}, against {other} for the best conventional plant"
    if 0 < saving <= negligible:
        return f"The conventional plant is as good as any. The best design has {against}."
    if saving <= 0:
        return f"The conventional plant is best. The best of the chosen layouts has {against}."
    saved = _saving(result, best, usual)
    verb = "gains" if goal in MAXIMISED else "saves"
    return f"{_machine(best, usual)} {verb} {saved}: {against}{_production(best, usual)}."


def _without_expander(result: Result, found: str) -> str:
    """An expander that gave no answer has not been shown to lose."""
    rivals = [w for w in result.choice_worth if w.choice in CONVENTIONAL or w.value == "expander"]
    failed = sum(r.with_expander for r in result.rejections if r.outcome == "failed")
    solved = any(worth.best_with is not None for worth in rivals)
    if failed:
        layouts = f"{failed} layout{'s' * (failed > 1)} with an expander failed"
        if solved:
            return f"The conventional plant is the best found, with {found}, but {layouts}."
        unknown = f"Whether an expander would gain is not known: {layouts}."
        return f"{unknown} The conventional plant has {found}."
    reason = "no other layout was searched"
    if rivals:
        reason = "no expander that was tried " + ("does better" if solved else "meets the limits")
    return f"The conventional plant is best, with {found}: {reason}."


def _turbines(design: Design) -> int:
    return sum(unit.kind in ("expander", "gas_turbine") for unit in design.units.values())


def _machine(design: Design, usual: Design) -> str:
    kinds = [unit.kind for unit in design.units.values()]
    expanders = kinds.count("expander")
    if kinds.count("gas_turbine") > sum(u.kind == "gas_turbine" for u in usual.units.values()):
        return "Expansion with a gas turbine" if expanders else "A gas turbine"
    return "An expander" if expanders == 1 else f"A design with {expanders} expanders"


def _saving(result: Result, best: Design, usual: Design) -> str:
    saving = f"{number(usual.objective - best.objective)} {result.goal.unit}"
    if result.goal.unit == "%":
        return saving.replace("%", "percentage points")
    power = (usual.net_work_kW - best.net_work_kW) / 1e3
    return saving if result.goal.unit in ("kW", "M$", "t/h") else f"{saving} ({number(power)} MW)"


def _production(best: Design, usual: Design) -> str:
    if not best.product_kg_h or not usual.product_kg_h:
        return ""
    change = 100 * (best.product_kg_h / usual.product_kg_h - 1)
    if abs(change) <= 0.15:
        return ", at the same production"
    return f", with {abs(change):.1f} % {'more' if change > 0 else 'less'} product"
