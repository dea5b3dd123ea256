"""`synthesis flex`: the off-design operation of a design whose equipment sizes are fixed."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from impact_factors.errors import InputError, Mistake
from synthesis.cli.common import (
    add_fix_argument,
    add_jobs_argument,
    add_json_argument,
    add_output_argument,
    add_set_argument,
    design_name,
    folder_name,
)
from synthesis.cli.saving.delivery import Delivery, print_json, save
from synthesis.cli.saving.folder import require_writable
from synthesis.cli.saving.origin import origin_of, result_digest

if TYPE_CHECKING:
    from synthesis.results.rating import Rating
    from synthesis.results.result import Result

_OWN_TABLES = ("scenario", "flexibility")
_COLUMNS = 7  # scenarios side by side on a terminal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="CASE|RESULT",
        help="a result.json or its folder; or a case, which is optimised first",
    )
    parser.add_argument(
        "--design",
        type=design_name,
        default="1",
        metavar="N",
        help="the design: its rank, decision, baseline, conventional, or a name such as "
        "A1 (default: 1)",
    )
    add_fix_argument(parser)
    add_set_argument(parser)
    add_jobs_argument(parser)
    add_output_argument(parser, "beside a result, or the case's name and -flex")
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    from impact_factors.casefile.reading import shipped_cases

    path = Path(arguments.source)
    is_folder = path.is_dir() and arguments.source not in shipped_cases()
    is_result = is_folder or path.suffix.lower() == ".json"
    name = f"{folder_name(arguments.source)}-flex"
    usual = Path(name)
    if is_result:
        usual = path if is_folder else path.parent
    folder = arguments.output or (None if arguments.json else usual)
    if folder is not None:
        require_writable(folder)
    if not is_result and (saved := path / "result.json").is_file():
        _say(f"Optimising the shipped case. For the design that is saved, give {saved}.")
    built = _load_result(arguments) if is_result else _optimise_case(arguments)
    result = _with_scenarios(built, arguments) if is_result else built

    from synthesis.output.report.rating_files import files_of
    from synthesis.results.rating import rating_to_json
    from synthesis.studies.flexibility import rating_of

    rating = rating_of(result, arguments.design, arguments.source, _say)
    text = rating_to_json(rating)
    origin = origin_of("flex", rating.case_file, rating.design or rating.rank, rating.choices)
    origin = replace(origin, result=result_digest(built))
    delivery = Delivery(name, origin, lambda: files_of(rating), {"flex.json": text})
    if folder is not None:
        save(delivery, folder)
    if arguments.json:
        print_json(text, [] if folder else [delivery])
    else:
        _show(rating, folder)
    return 0


def _say(words: str) -> None:
    from impact_factors.input_errors import printable

    print(printable(words), file=sys.stderr)


def _load_result(arguments: argparse.Namespace) -> "Result":
    from impact_factors.casefile.schema.values import fold
    from synthesis.results.result import Result

    others = [s for s in arguments.set if fold(s.split("=")[0].split(".")[0]) not in _OWN_TABLES]
    if others or arguments.fix:
        cause = "A result is built already, so only scenario and flexibility can be set."
        remedy = "Put the change in a scenario's set, or give the case instead."
        raise InputError(Mistake("--set" if others else "--fix", cause, remedy))
    return Result.load(arguments.source)


def _with_scenarios(result: "Result", arguments: argparse.Namespace) -> "Result":
    from impact_factors.casefile.reading import parse_case

    case = parse_case(result.case_file, arguments.set, source=arguments.source)
    return replace(result, case_file=case.text)


def _optimise_case(arguments: argparse.Namespace) -> "Result":
    from impact_factors.casefile.reading import load_case
    from synthesis.cli.solve import TOP, solve

    case = load_case(arguments.source, overrides=arguments.set, fix=arguments.fix)
    # Which designs are unranked depends on how many are ranked, so this names them as `run` does.
    top = int(arguments.design) if arguments.design.isdigit() else TOP
    search = {"top": top, "method": "guided", "time_limit": None, "scheduler": None}
    decide = arguments.design.strip().lower() in ("decision", "baseline", "as_it_runs", "at_best")
    result = solve(case, argparse.Namespace(**search, jobs=arguments.jobs), None, decide)
    if result.search.interrupted:
        raise KeyboardInterrupt
    return result


def _show(rating: "Rating", folder: Path | None) -> None:

    from synthesis.cli.tables import plain, print_table, screen
    from synthesis.output.text import rating as tables

    console = screen(120)
    console.print(plain(f"{rating.case}, {rating.design_in_words}", "bold"))
    console.print(plain(tables.headline(rating)))
    print_table(console, tables.scenario_table(rating))
    for point in rating.points[1:]:
        console.print(plain(f"{point.scenario}: {point.changes or 'nothing changes'}", "dim"))
    print_table(console, tables.comparison_table(rating))
    print_table(console, tables.margin_table(rating))
    print_table(console, tables.disturbance_table(rating))
    heads, rows, text_columns = tables.set_point_table(rating, in_full=False)
    for first in range(1, len(heads), _COLUMNS):
        part = slice(first, first + _COLUMNS)
        print_table(
            console,
            tables.TextTable(
                [heads[0], *heads[part]], [[r[0], *r[part]] for r in rows], text_columns
            ),
        )
    for words in tables.warnings(rating):
        console.print(plain(f"Warning, {words}", "yellow"))
    console.print(plain("\nAssumptions", "bold"))
    for words in rating.assumptions:
        console.print(plain(f"- {words}", "dim"))
    if folder is not None:
        console.print(plain(f"\nWrote {folder / 'flex.html'} and flex.json"))
