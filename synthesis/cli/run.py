"""`synthesis run`: generate, optimise, rank and draw one case or several."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from synthesis.cli.common import (
    add_fix_argument,
    add_json_argument,
    add_output_argument,
    add_search_arguments,
    add_set_argument,
    count,
    folder_name,
    require_writable,
    write_files,
)

if TYPE_CHECKING:
    from impact_factors.case import Case
    from synthesis.results.result import Result
    from synthesis.solving.search.layout_search import Progress

TOP = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "cases",
        metavar="CASE",
        nargs="+",
        help="a case or superstructure file, a shipped case, or a folder of such files",
    )
    add_fix_argument(parser)
    add_set_argument(parser)
    parser.add_argument(
        "--top",
        type=count,
        metavar="N",
        help=f"how many distinct designs to report (default: {TOP})",
    )
    parser.add_argument(
        "--method",
        choices=("guided", "exhaustive"),
        default="guided",
        help="guided solves the promising layouts (default); exhaustive solves all",
    )
    add_search_arguments(parser, "best designs")
    add_output_argument(parser, "a folder named after the case")
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    from impact_factors.casefile.reading import load_case, shipped_cases

    (first, *others) = arguments.cases
    if others or (Path(first).is_dir() and first not in shipped_cases()):
        from synthesis.cli.batch import run_batch

        return run_batch(arguments)
    case = load_case(first, overrides=arguments.set, fix=arguments.fix)
    folder = arguments.output or (None if arguments.json else Path(folder_name(first)))
    result = solve(case, arguments, folder)
    if arguments.json:
        from synthesis.results.storage import result_to_json

        sys.stdout.write(result_to_json(result))
    else:
        from rich.console import Console

        from synthesis.cli.screen import show

        console = Console(highlight=False)
        console.width = min(console.width, 100)
        show(console, result, folder, arguments.top)
    return 0


def solve(case: "Case", arguments: argparse.Namespace, folder: Path | None) -> "Result":
    if folder is not None:
        require_writable(folder)
    for notice in case.notices:
        print(notice, file=sys.stderr)
    with _progress() as progress:
        from synthesis.generation import generate

        superstructure = generate(case)
        for notice in superstructure.case.notices[len(case.notices) :]:
            print(notice, file=sys.stderr)
        from synthesis.optimisation import optimise

        result = optimise(
            superstructure,
            top=TOP if arguments.top is None else arguments.top,
            method=arguments.method,
            jobs=arguments.jobs,
            time_limit=arguments.time_limit,
            scheduler=arguments.scheduler,
            progress=progress,
        )
        if folder is not None:
            from synthesis.output.report.files import files_of

            progress("drawing", 0, None)
            files = files_of(result)
            write_files(folder, files)
            for stale in {"conventional.svg", "network.svg"} - set(files):
                (folder / stale).unlink(missing_ok=True)
    return result


@contextmanager
def _progress() -> Iterator["Progress"]:
    """A live line on a terminal; elsewhere one line for each stage."""
    from rich.console import Console

    from synthesis.results.formatting import number

    console, seen = Console(stderr=True, highlight=False), set()

    def words(stage: str, solved: int, best: float | None) -> str:
        if stage in ("audit", "drawing"):
            return stage
        return f"{stage}: layout {solved}" + ("" if best is None else f", best {number(best)}")

    def log(stage: str, solved: int, best: float | None) -> None:
        if stage not in seen or (solved and solved % 500 == 0 and best is not None):
            seen.add(stage)
            print(words(stage, solved, best), file=sys.stderr)

    if not console.is_terminal:
        yield log
        return
    with console.status("building the model", refresh_per_second=4) as status:
        yield lambda *state: status.update(words(*state))
