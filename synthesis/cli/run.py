"""`synthesis run`: generate, optimise, rank and draw one case or several."""

import argparse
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
)
from synthesis.cli.saving.delivery import print_json
from synthesis.cli.solve import TOP, delivery_of, solve

if TYPE_CHECKING:
    from synthesis.results.result import Result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "cases",
        metavar="CASE",
        nargs="+",
        help="a case or superstructure file, a shipped case, or a folder of such files",
    )
    add_options(parser, "a folder named after the case")


def add_options(parser: argparse.ArgumentParser, usual_folder: str) -> None:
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
        choices=("guided", "exhaustive", "gdpopt"),
        default="guided",
        help="guided solves the promising layouts (default); exhaustive solves all; "
        "gdpopt leaves the search to Pyomo's GDPopt",
    )
    add_search_arguments(parser, "best designs")
    add_output_argument(parser, usual_folder)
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
    show_result(result, first, arguments, folder)
    if result.revamp and not (result.revamp.additions or arguments.json):
        print("`synthesis revamp` finds what to add to a plant that stands.")
    return 0


def show_result(
    result: "Result", source: str, arguments: argparse.Namespace, folder: Path | None
) -> None:
    if arguments.json:
        from synthesis.results.storage import result_to_json

        unsaved = [] if folder else [delivery_of(result, source, arguments)]
        print_json(result_to_json(result), unsaved)
    else:
        from synthesis.cli.screen import show
        from synthesis.cli.tables import screen

        show(screen(), result, folder, arguments.top)
