"""Sweeps and ratings for Python, as DataFrames."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from impact_factors.case import Case
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import listed
from synthesis.optimisation import check_arguments
from synthesis.output.text import sweep as sweep_text
from synthesis.results.rating import Rating
from synthesis.results.result import Result
from synthesis.results.sweep import for_display
from synthesis.results.tables import Row, frame
from synthesis.studies.flexibility import rating_of
from synthesis.studies.sweep import plan
from synthesis.studies.sweep.runner import SEEDED
from synthesis.studies.sweep.statistics import solved_sweep

if TYPE_CHECKING:
    import pandas

_METHODS = (SEEDED, "guided", "exhaustive")


def sweep(
    case: Case,
    vary: Mapping[str, str | Iterable[Any]] | None = None,
    *,
    uncertain: Mapping[str, str] | None = None,
    pareto: int | None = None,
    samples: int = 40,
    seed: int = 0,
    method: str = SEEDED,
    jobs: int | None = None,
) -> "pandas.DataFrame":
    """The case optimised and decided again at each point, with the columns of `sweep.csv`.

    Give one of `vary` (one or two keys, each with its values), `uncertain` (keys with their
    distributions) and `pareto` (a number of budgets), as for `synthesis sweep`.
    The table's `attrs` hold the "headline", the "turns" of the decision and the "notes".

    >>> import synthesis
    >>> case = synthesis.load_case("city-gate", fix={"exit_gas_recovery": "none"})
    >>> table = synthesis.sweep(case, {"economics.power_price": "20, 200 $/MWh"}, jobs=1)
    >>> list(table["decision"])
    ['do_not_build', 'build']
    """
    check_arguments(1, "guided", jobs, None)
    if method not in _METHODS:
        raise InputError(Mistake("method", f"{method!r} is unknown.", f"Use {listed(_METHODS)}."))
    if [bool(vary), bool(uncertain), pareto is not None].count(True) != 1:
        cause = "A sweep is of one kind."
        raise InputError(Mistake("sweep", cause, "Give one of vary, uncertain and pareto."))
    if pareto is not None:
        points = plan.pareto_plan(case, pareto, None)
    elif vary:
        points = plan.grid_plan(case, list(_requests(vary)), None)
    else:
        points = plan.uncertainty_plan(case, list(_requests(uncertain or {})), None, samples, seed)
    found = solved_sweep(points, method, jobs)
    table, shown = frame(sweep_text.csv_rows(found)).reset_index(), for_display(found)
    lines = sweep_text.decision_headline(shown), sweep_text.headline(shown)
    table.attrs |= {
        "headline": " ".join(filter(None, lines)),
        "turns": [asdict(turn) for turn in found.turns],
        "notes": found.notes,
    }
    return table


def _requests(keys: Mapping[str, Any]) -> Iterator[str]:
    for key, values in keys.items():
        is_list = isinstance(values, Iterable) and not isinstance(values, str)
        yield f"{key}={', '.join(map(str, values)) if is_list else values}"


def flex(result: Result, design: int | str = 1) -> "pandas.DataFrame":
    """A design of a result on its own hardware, with a row for each scenario of its case.

    `design` is a rank, or a name such as "decision". The table's `attrs` hold the "limits" of each
    disturbance and the "assumptions".

    >>> import synthesis
    >>> case = synthesis.load_case("city-gate", fix={"exit_gas_recovery": "none"})
    >>> result = synthesis.optimise(synthesis.generate(case), jobs=1)
    >>> table = synthesis.flex(result, "decision")
    >>> bool(table.loc["turndown", "npv_USD"] < table.loc["as designed", "npv_USD"])
    True
    """
    rating = rating_of(result, design)
    table = frame(list(_scenario_rows(rating)))
    table.attrs |= {"limits": list(map(asdict, rating.reaches)), "assumptions": rating.assumptions}
    return table


def _scenario_rows(rating: Rating) -> Iterator[Row]:
    for index, point in enumerate(rating.points):
        row: Row = {"scenario": point.scenario, "changes": point.changes, "status": point.status}
        figures = "objective", "net_work_kW", "product_kg_h"
        row |= {name: getattr(point.design, name, None) for name in figures}
        compared = rating.contests[index] if rating.contests else None
        row["conventional_objective"] = compared.conventional_goal if compared else None
        row |= {n: getattr(compared, n, None) for n in ("saves", "pays", "gain_USD_y", "npv_USD")}
        row |= {"limits": "; ".join(point.limits), "warnings": " ".join(point.warnings)}
        yield row | {f"{s.equipment}: {s.quantity}, {s.unit}": s.value for s in point.set_points}
