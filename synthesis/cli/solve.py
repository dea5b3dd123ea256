"""Solve one case for a command: show the progress, and save the result."""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from impact_factors.errors import InfeasibleError
from synthesis.cli.common import folder_name
from synthesis.cli.saving.delivery import Delivery, save
from synthesis.cli.saving.folder import RESULT, SUPERSTRUCTURE, require_writable
from synthesis.cli.saving.origin import origin_of_result
from synthesis.cli.saving.staging import Files

if TYPE_CHECKING:
    from impact_factors.case import Case
    from superstructures.superstructure import Superstructure
    from synthesis.results.result import Result
    from synthesis.solving.search.layout_search import Progress

TOP = 10
_LEAST_SEARCH = 3.0  # seconds; loading the libraries alone may use up a short time limit


def solve(
    case: "Case",
    arguments: argparse.Namespace,
    folder: Path | None,
    decide: bool = True,
    generate: "Callable[[Progress], Superstructure] | None" = None,
) -> "Result":
    """`generate` gives the superstructure, in place of the case's own."""
    began, limit = time.perf_counter(), arguments.time_limit
    if folder is not None:
        require_writable(folder)
    for notice in case.notices:
        print(notice, file=sys.stderr)
    with _progress(case, generate is None) as progress:
        superstructure = _generate(case, limit, generate and partial(generate, progress))
        for notice in (one for one in superstructure.case.notices if one not in case.notices):
            print(notice, file=sys.stderr)
        from synthesis.optimisation import optimise

        if limit and limit > 0:  # imports and generation count too
            limit = max(limit - (time.perf_counter() - began), min(limit, _LEAST_SEARCH))
        result = optimise(
            superstructure,
            top=TOP if arguments.top is None else arguments.top,
            method=arguments.method,
            jobs=arguments.jobs,
            time_limit=limit,
            scheduler=arguments.scheduler,
            progress=progress,
            decide=decide,
        )
    if folder is not None:
        delivery = delivery_of(result, case.source, arguments)

        def draw() -> Files:
            with _progress(case) as progress:
                progress("drawing", 0, None)
                return delivery.draw()

        save(replace(delivery, draw=draw), folder)
    return result


def _generate(
    case: "Case", limit: float | None, own: "Callable[[], Superstructure] | None"
) -> "Superstructure":
    """The check of a large file takes seconds, and a revamp longer, so both keep to the limit."""
    from synthesis.generation import generate
    from synthesis.model.deadline import TimeUp, deadline_at

    try:
        with deadline_at(limit and time.time() + max(limit, 2 * _LEAST_SEARCH)):
            return own() if own else generate(case)
    except TimeUp:
        what = "plant was being solved as it runs" if own else "superstructure was being checked"
        cause = f"The time ran out while the {what}. Give it more time."
        raise InfeasibleError(f"{case.source}: {cause}") from None


def delivery_of(result: "Result", source: str, arguments: argparse.Namespace) -> Delivery:
    from synthesis.results.storage import result_to_json

    solved = {RESULT: result_to_json(result)}
    if arguments.command == "revamp":
        solved[SUPERSTRUCTURE] = result.case_file

    def draw() -> Files:
        from synthesis.output.report.files import files_of

        return {**files_of(result, solved[RESULT]), **solved}

    origin = origin_of_result("run", result, arguments.method, arguments.top or TOP)
    return Delivery(folder_name(source), origin, draw, solved)


@contextmanager
def _progress(case: "Case", shows_goal: bool = True) -> Iterator["Progress"]:
    """A live line on a terminal; elsewhere one line for each stage."""
    from rich.console import Console

    from synthesis.results.formatting import number
    from synthesis.results.objectives import OBJECTIVES

    console, seen = Console(stderr=True, highlight=False), set()

    def words(stage: str, solved: int, best: float | None) -> str:
        if stage in ("audit", "decision", "drawing", "the plant as it runs"):
            return stage
        shown = OBJECTIVES[case.objective.goal].shown
        so_far = "" if best is None or not shows_goal else f", best {number(shown(best))}"
        return f"{stage}: layout {solved}{so_far}"

    def log(stage: str, solved: int, best: float | None) -> None:
        if stage not in seen or (solved and solved % 500 == 0 and best is not None):
            seen.add(stage)
            print(words(stage, solved, best), file=sys.stderr)

    if not console.is_terminal:
        yield log
        return
    spinner = "line" if console.options.ascii_only else "dots"
    with console.status("building the model", spinner=spinner, refresh_per_second=4) as status:
        yield lambda *state: status.update(words(*state))
