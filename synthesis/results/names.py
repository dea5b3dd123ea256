"""The names of a result's designs.

They are 1, 2, ... by rank; "conventional"; A1, A2, ... for the unranked; and "decision" and
"baseline" for the two that the decision weighs; and "as_it_runs" and "at_best" for a plant that
stands.
"""

from collections.abc import Mapping

from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import quoted
from synthesis.results.result import Design, Result, UnrankedDesign
from synthesis.results.unranked import is_design_of

CONVENTIONAL, DECISION, BASELINE = "conventional", "decision", "baseline"
AS_IT_RUNS, AT_BEST = "as_it_runs", "at_best"


def ranked_designs(result: Result) -> dict[str, Design]:
    """Each design by its rank, and then the conventional plant."""
    ranked = {str(rank): design for rank, design in enumerate(result.designs, 1)}
    return ranked | ({CONVENTIONAL: result.conventional} if result.conventional else {})


def unranked_designs(result: Result) -> dict[str, UnrankedDesign]:
    return {f"A{number}": each for number, each in enumerate(result.unranked, 1)}


def weighed_designs(result: Result) -> dict[str, Design]:
    """With no design to weigh, the decision is about the usual plant itself."""
    decision = result.decision
    plants = filter(None, (decision.design, decision.baseline) if decision else ())
    return dict(zip((DECISION, BASELINE), plants, strict=False))


def _searched_designs(result: Result) -> dict[str, Design]:
    unranked = {name: each.design for name, each in unranked_designs(result).items()}
    return ranked_designs(result) | unranked


def all_designs(result: Result) -> dict[str, Design]:
    return _searched_designs(result) | weighed_designs(result) | _steps(result)


def _steps(result: Result) -> dict[str, Design]:
    revamp = result.revamp
    steps = {AS_IT_RUNS: revamp.as_it_runs, AT_BEST: revamp.at_best} if revamp else {}
    return {name: design for name, design in steps.items() if design}


def name_of_figure(
    result: Result, layout: Mapping[str, str] | None, objective: float | None
) -> str | None:
    """The design behind a figure for a choice or a number of machines, if the result holds it."""
    names = [n for n, d in _searched_designs(result).items() if is_design_of(d, layout, objective)]
    # An unranked design comes before the conventional plant, because it has a reason to show.
    return min(names, key=lambda name: name == CONVENTIONAL, default=None)


def known_name(result: Result, typed: str) -> str:
    """The name that `--design` means, in either case. Raises `InputError` if there is none."""
    for name in all_designs(result):
        if name.lower() == typed.strip().lstrip("0").lower():
            return name
    names = [
        *ranked_designs(result),
        *filter(None, [unranked_span(result)]),
        *weighed_designs(result),
        *_steps(result),
    ]
    cause = f"The result has no design {quoted(typed)}."
    if typed.strip().lower() == DECISION:
        cause += f" {result.decision.sentence}" if result.decision else " It holds no decision."
    raise InputError(Mistake("--design", cause, f"Use one of {', '.join(names)}."))


def unranked_span(result: Result) -> str:
    """Such as "A1 to A12"; empty if there is no unranked design."""
    names = list(unranked_designs(result))
    return f"{names[0]} to {names[-1]}" if names[1:] else "".join(names)
