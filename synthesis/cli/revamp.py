"""`synthesis revamp`: generate and search the additions to a plant that stands."""

import argparse
from pathlib import Path

from synthesis.cli.common import folder_name
from synthesis.cli.run import add_options, show_result
from synthesis.cli.saving.folder import SUPERSTRUCTURE
from synthesis.cli.solve import solve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a superstructure file of the plant; or any case, for its conventional plant",
    )
    parser.add_argument(
        "--additions",
        default="expander,heat_recovery,area",
        metavar="LIST",
        help="what the rules may add: any of expander,heat_recovery,area (default), or none",
    )
    add_options(parser, "the file's name and -revamp")


def run(arguments: argparse.Namespace) -> int:
    from impact_factors.casefile.reading import load_case
    from synthesis.studies.revamp.generation import revamp

    case = load_case(arguments.file, overrides=arguments.set)
    usual = Path(f"{folder_name(arguments.file)}-revamp")
    folder = arguments.output or (None if arguments.json else usual)
    words = arguments.additions.lower().replace(",", " ").replace("-", "_").split()
    kinds = [word for word in words if word != "none"]
    result = solve(
        case,
        arguments,
        folder,
        generate=lambda progress: revamp(
            case, additions=kinds, fix=arguments.fix, jobs=arguments.jobs, progress=progress
        ),
    )
    show_result(result, arguments.file, arguments, folder)
    if folder is not None and not arguments.json:
        print(f"To edit: {folder / SUPERSTRUCTURE}")
    return 0
