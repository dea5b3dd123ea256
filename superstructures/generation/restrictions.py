"""The user's restrictions on the superstructure: `[choices]` and `[[limit]]`."""

import difflib
from collections.abc import Sequence
from dataclasses import replace

from impact_factors.case import Case
from impact_factors.errors import InputError, Mistake
from impact_factors.rules.verdict import Verdict
from superstructures.condition import Options
from superstructures.generation.plan import Plan
from superstructures.layouts import layouts
from superstructures.ports import Port
from superstructures.superstructure import Superstructure


def allowed_choices(case: Case, offered: Options, verdicts: Sequence[Verdict]) -> Options:
    """The offered values that the case's `[choices]` keep.

    A list may include values that the rules close, so that one list serves many cases.
    """
    allowed, mistakes = dict(offered), []
    for choice, wanted in case.choices.items():
        allowed[choice] = tuple(value for value in offered[choice] if value in wanted)
        if not allowed[choice]:
            remedy = f"Choose among: {', '.join(offered[choice])}."
            mistakes += [
                Mistake(f"choices.{choice}", _why_closed(choice, value, verdicts), remedy)
                for value in wanted
            ]
    if mistakes:
        raise InputError(*mistakes, source=case.source)
    return allowed


def _why_closed(choice: str, value: str, verdicts: Sequence[Verdict]) -> str:
    for verdict in verdicts:
        if f"{choice}={value}" in verdict.closes:
            return (
                f'{choice}={value} is closed by the rule on {verdict.factor}: "{verdict.finding}"'
            )
    return f"No rule opens {choice}={value} for this process."


def require_a_layout(superstructure: Superstructure) -> None:
    """If no layout is left, raise `InputError` naming a minimal set of conflicting logic."""
    if next(layouts(superstructure), None) is not None:
        return
    logic = list(superstructure.logic)
    for requirement in superstructure.logic:
        rest = [other for other in logic if other is not requirement]
        if next(layouts(replace(superstructure, logic=tuple(rest))), None) is None:
            logic = rest
    reasons = "; ".join(
        f"{r.when or 'every layout'} "
        + ("is ruled out" if r.needs.never else f"needs {r.needs}")
        + f" (otherwise {r.reason})"
        for r in logic
    )
    mistake = Mistake(
        "choices", f"No layout has these choices together: {reasons}.", "Free one of them."
    )
    raise InputError(mistake, source=superstructure.case.source)


def state_limits(plan: Plan) -> None:
    ports: dict[str, Port] = {}
    for _, unit in plan.graph.nodes(data="unit"):
        own = (*unit.inlets, *unit.outlets)
        ports |= {str(port): port for port in own} | ({unit.name: own[0]} if len(own) == 1 else {})
    for index, limit in enumerate(plan.case.limits):
        key = f"limit.{index}"
        if limit.at not in ports:
            near = difflib.get_close_matches(limit.at, ports, n=4, cutoff=0.4) or ["exit_gas"]
            remedy = f"Did you mean {' or '.join(near)}? `synthesis generate` names every unit."
            mistake = Mistake(f"{key}.at", f"No layout has a stream at {limit.at!r}.", remedy)
            raise InputError(mistake, source=plan.case.source)
        port = ports[limit.at]
        plan.specify(port, "temperature", limit.temperature, f"{key}.temperature")
        plan.specify(port, "pressure", limit.pressure, f"{key}.pressure")
        plan.specify(port, "flow", limit.flow, f"{key}.flow")
        plan.specify(port, "mass_flow", limit.mass_flow, f"{key}.flow")
        plan.specify(port, "liquid_fraction", limit.liquid_fraction, f"{key}.liquid_fraction")
        for label, bounds in limit.mole_fraction.items():
            plan.specify(
                port, "mole_fraction", bounds, f"{key}.mole_fraction.{label}", component=label
            )
