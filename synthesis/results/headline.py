"""What the best design gains for the case's goal, in words for the terminal and the report."""

import re
from collections.abc import Mapping

from impact_factors.input_errors import listed
from impact_factors.rules.choices import CHOICES, CONVENTIONAL, in_words
from superstructures.kinds import Family, family_of, kind_of
from synthesis.results.conventional import idle_expanders, is_conventional, working_expanders
from synthesis.results.formatting import number
from synthesis.results.objectives import NET_PRESENT_COST, objective_of
from synthesis.results.result import Design, Outline, Result

_NEGLIGIBLE = 2e-3  # of the conventional plant's scale


def layout_in_words(choices: Mapping[str, str]) -> str:
    parts = [in_words(choice, value) for choice, value in choices.items()]
    plain = (
        "no expander and no heat recovery" if _are_built_in(choices) else "the flowsheet as stated"
    )
    return ", ".join(filter(None, parts)) or plain


def design_in_words(design: Design, outline: Outline | None = None) -> str:
    """Its layout, and which of the expanders that this names are idle."""
    words, idle = layout_in_words(design.choices), idle_in_words(design, outline)
    if design.tie_ins is not None:
        added = additions_in_words(design)
        words = "the plant as it stands" + f", with {added}" * bool(added)
    return f"{words}; {idle}" if idle else words


def additions_in_words(design: Design) -> str:
    """The new units of a plant that stands; empty if it has none."""
    new = [
        f"{unit.name.replace('_', ' ')} {tag}"
        for tag, unit in design.units.items()
        if not (unit.existing or unit.kind == "valve" or family_of(unit.kind) is Family.JUNCTION)
    ]
    return listed(new, "and") if new else ""


def idle_in_words(design: Design, outline: Outline | None = None) -> str:
    """Such as "the tail expander is idle"; empty if every expander works."""
    names = [f"the {name.replace('_', ' ')}" for name in idle_expanders(design, outline)]
    if not (names or outline or working_expanders(design)) and _names_an_expander(design.choices):
        names = ["the expander"]
    return f"{' and '.join(names)} {'are' if names[1:] else 'is'} idle" if names else ""


def _names_an_expander(choices: Mapping[str, str]) -> bool:
    return _are_built_in(choices) and (
        "expander" in choices.values() or not CONVENTIONAL.items() <= choices.items()
    )


def _are_built_in(choices: Mapping[str, str]) -> bool:
    """Whether these are the generator's choices. A user's own need not be about an expander."""
    return CONVENTIONAL.keys() <= choices.keys() <= CHOICES.keys()


def goal_name(result: Result) -> str:
    return objective_of(result).words


def as_goal(objective: float, result: Result) -> float:
    return objective_of(result).shown(objective)


def headline(result: Result) -> str:
    """What the best design gains for the case's goal."""
    words, (low, high) = _verdict(result) + _unpriced(result), _saving_range(result)
    span = f"{number(low)} to {number(high)} kW"
    if low <= 0 < high:
        return f"The saving cannot be told from zero: its range is {span}. {words}"
    return f"{words} The range is {span}." if high else words


def _saving_range(result: Result) -> tuple[float, float]:
    """[kW]; zero unless the goal is work, and the best design saves some by a further expander."""
    decision, objective = result.decision, objective_of(result)
    if not (decision and decision.saving_swings and decision.saving_range_kW):
        return 0.0, 0.0
    is_work = objective.per_product or objective.unit == "kW"
    return decision.saving_range_kW if is_work and (decision.saving_kW or 0.0) > 0 else (0.0, 0.0)


def no_conventional_plant(result: Result) -> list[str]:
    """The headline of a result that has none, in parts: the fact, its reasons, and what follows.

    Empty if there is a conventional plant, or if the result gives no reason.
    """
    if not result.why_no_conventional:
        return []
    fact, *rest = re.split(r"[.:] ", result.why_no_conventional, maxsplit=1)
    reasons = re.split(r"(?<=\.) (?=[A-Z][a-z])", rest[0]) if rest else []
    return [
        f"{fact.rstrip('.')}.",
        *(reason[:1].upper() + reason[1:] for reason in reasons),
        _no_saving(result) + _unpriced(result),
    ]


def closure_in_words(result: Result) -> str:
    """What a finished search can claim; empty if it can claim nothing, or had no choice."""
    if not result.search.closed or result.search.layouts == 1:
        return ""
    tried = "the best design" if result.revamp else "any reported design"
    return (
        f"No single change of a choice in {tried} was found to improve these results. "
        "That is not a proof of a global optimum."
    )


def _unpriced(result: Result) -> str:
    unpriced = objective_of(result).name == NET_PRESENT_COST.name
    return " Feed or product with no price is left out." if unpriced else ""


def _found(result: Result) -> str:
    goal, figure = goal_name(result), number(as_goal(result.designs[0].objective, result))
    article = "an" if goal.startswith(("NPV", "e", "o")) else "a"
    return f"{article} {goal} of {figure} {result.goal.unit}"


def _no_saving(result: Result) -> str:
    return f"So no saving can be given. The best design has {_found(result)}."


def _verdict(result: Result) -> str:
    if result.why_no_conventional:
        return f"{result.why_no_conventional} {_no_saving(result)}"
    best, conventional, outline = result.designs[0], result.conventional, result.superstructure
    found, is_usual = _found(result), is_conventional(best, outline)
    if not _are_built_in(best.choices) and (
        not conventional or (is_usual and not idle_expanders(best, outline))
    ):
        if result.search.layouts == 1:
            return f"The flowsheet has {found}."
        return f"The best design ({design_in_words(best, outline)}) has {found}."
    if conventional is None:
        return (
            f"No conventional plant was found that meets the limits. The best design has {found}."
        )
    saving = conventional.objective - best.objective
    negligible = _NEGLIGIBLE * objective_of(result).scale(conventional)
    if is_usual and saving >= -negligible:
        return _without_expander(result, found)
    other = number(as_goal(conventional.objective, result))
    against = f"{found}, against {other} for the best conventional plant"
    if 0 < saving <= negligible:
        return f"The conventional plant is as good as any. The best design has {against}."
    if saving <= 0:
        return f"The conventional plant is best. The best of the chosen layouts has {against}."
    verb, machine = objective_of(result).verb, _machine(best, conventional)
    against += _production(best, conventional)
    saved, lesser = _saving(result, saving), result.attribution.saving_with_heat_recovery
    further = result.attribution.beyond_standard
    if further is not None and saving - further > negligible:
        standard = _amount(result, saving - further)
        usual = f"A tail-gas expander is standard practice, and {verb} {standard}"
        more = f"Further expanders add {_amount(result, further)}"
        more = more if further > negligible else "No further expander adds to that"
        return f"{usual}. {more}: {against}, which has none."
    if lesser is None:
        return f"{machine} {verb} {saved}: {against}.{_fired(result)}"
    bought = f"With that heat bought, it {verb} {saved}: {against}."
    if lesser <= negligible:
        return f"{machine} {verb} nothing once both plants recover their own heat. {bought}"
    recovering = f"{_amount(result, lesser)} once both plants recover their own heat"
    return f"{machine} {verb} {recovering}. {bought}"


def _fired(result: Result) -> str:
    """Such a design is best only where the case allows no other."""
    best = result.designs[0]
    burns = any(u.kind == "combustor" and u.utility_work_kW > 0 for u in best.units.values())
    is_apart = burns and result.practice == "industrial" and _are_built_in(best.choices)
    return " What its gas turbine gains is only the price of fuel against power." * is_apart


def gains_in_words(result: Result) -> list[str]:
    """What each expander gains where there are several, and what is left out of the headline."""
    found, units, lines = result.attribution, result.designs[0].units, []
    if len(found.own_gains) > 1:
        each = (
            f"{tag} ({units[tag].name.replace('_', ' ')}) {_amount(result, gain)}"
            for tag, gain in found.own_gains.items()
        )
        lines.append(f"What each expander adds to the others: {', '.join(each)}.")
    if found.from_fuel:
        lines.append(
            f"Apart from this, a gas turbine on the exit gas {objective_of(result).verb} "
            f"{_amount(result, found.from_fuel)}. That is only the price of fuel against power, "
            "and owes nothing to the process."
        )
    return lines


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
    reason = "no layout has an expander" if result.search.layouts > 1 else "it is the only layout"
    if idle := idle_in_words(result.designs[0], result.superstructure):
        reason = f"in the best layout {idle}"
    elif result.revamp:
        reason = "no addition with an expander does better"
    elif expander_choices:
        reason = "no expander that was tried " + ("does better" if solved else "meets the limits")
    return f"The conventional plant is best, with {found}: {reason}."


def _machine(design: Design, conventional: Design) -> str:
    kinds, usual = ([u.kind for u in working_expanders(d)] for d in (design, conventional))
    expanders = sum(kind_of(kind).is_expander for kind in kinds)
    if not expanders or kinds.count("gas_turbine") > usual.count("gas_turbine"):
        return "Expansion with a gas turbine" if expanders else "A gas turbine"
    return "An expander" if expanders == 1 else f"A design with {expanders} expanders"


def _amount(result: Result, difference: float) -> str:
    objective = objective_of(result)
    return f"{number(difference)} {objective.difference_unit or objective.unit}"


def _saving(result: Result, saving: float) -> str:
    assert result.conventional is not None
    power = (result.conventional.net_work_kW - result.designs[0].net_work_kW) / 1e3
    beside = f" ({number(power)} MW)" * objective_of(result).per_product
    return _amount(result, saving) + beside


def _production(best: Design, conventional: Design) -> str:
    if not best.product_kg_h or not conventional.product_kg_h:
        return ""
    change = 100 * (best.product_kg_h / conventional.product_kg_h - 1)
    if abs(change) <= 0.105:  # release 0.1 kept 99.9 %
        return ", at the same production"
    return f", with {abs(change):.1f} % {'more' if change > 0 else 'less'} product"
