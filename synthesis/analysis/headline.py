"""The answer in a sentence, the same in the terminal and in the report."""

from collections.abc import Mapping

from impact_factors.choices import in_words
from superstructures.layouts import is_conventional
from synthesis.result import Design, Result

_NEGLIGIBLE = 2e-3  # of all the power that the conventional plant's machines handle


def layout_in_words(choices: Mapping[str, str]) -> str:
    parts = [in_words(choice, value) for choice, value in choices.items()]
    return ", ".join(filter(None, parts)) or "no expander and no heat recovery"


def number(value: float) -> str:
    """Three significant digits or more, with a true minus sign."""
    digits = 0 if abs(value) >= 100 else 1 if abs(value) >= 10 else 2
    return f"{value:,.{digits}f}".replace("-", "−")


def headline(result: Result) -> str:
    best, usual, unit = result.designs[0], result.conventional, result.goal.unit
    goal = result.goal.name.replace("_", " ").replace("npv", "NPV")
    found = f"{goal} of {number(best.objective)} {unit}"
    if usual is None:
        return (
            f"No conventional plant was found that meets the limits. The best design has a {found}."
        )
    saving = usual.objective - best.objective
    # Net work is a small difference of large terms, and may be nothing to measure against.
    negligible = _NEGLIGIBLE * sum(abs(machine.work_kW) for machine in usual.units.values())
    if result.goal.name == "specific_work" and usual.product_kg_h:
        negligible *= 3600 / usual.product_kg_h
    if is_conventional(best.choices) and saving >= -negligible:
        tried = any(w.choice in ("expander", "exit_gas_recovery") for w in result.choice_worth)
        reason = (
            "no expander that was tried does better" if tried else "no other layout was searched"
        )
        return f"The conventional plant is best, with a {found}: {reason}."
    against = f"{found}, against {number(usual.objective)} for the best conventional plant"
    if 0 < saving <= negligible:
        return f"The conventional plant is as good as any. The best design has a {against}."
    if saving <= 0:
        return f"The conventional plant is best. The best of the chosen layouts has a {against}."
    saved = _saving(result, best, usual)
    return f"{_machine(best)} saves {saved}: a {against}{_production(best, usual)}."


def _machine(design: Design) -> str:
    kinds = [unit.kind for unit in design.units.values()]
    expanders = kinds.count("expander")
    if "gas_turbine" in kinds:
        return "Expansion with a gas turbine" if expanders else "A gas turbine"
    return "An expander" if expanders == 1 else f"A design with {expanders} expanders"


def _saving(result: Result, best: Design, usual: Design) -> str:
    saving = f"{number(usual.objective - best.objective)} {result.goal.unit}"
    power = (usual.net_work_kW - best.net_work_kW) / 1e3
    return saving if result.goal.unit == "kW" else f"{saving} ({number(power)} MW)"


def _production(best: Design, usual: Design) -> str:
    if not best.product_kg_h or not usual.product_kg_h:
        return ""
    change = 100 * (best.product_kg_h / usual.product_kg_h - 1)
    if abs(change) <= 0.15:
        return ", at the same production"
    return f", with {abs(change):.1f} % {'more' if change > 0 else 'less'} product"
