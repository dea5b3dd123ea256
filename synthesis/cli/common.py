"""Arguments that several commands share."""

import argparse
import re
from pathlib import Path

from impact_factors.input_errors import quoted

CASE_HELP = "a case or superstructure file, or the name of a shipped case"


def count(text: str) -> int:
    """The type of an option that counts something."""
    if not re.fullmatch(r"\s*[-+]?[0-9]{1,9}\s*", text):
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a whole number")
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{int(text)} is not above zero")
    return int(text)


def design_name(text: str) -> str:
    """The type of an option that names a design, so that a slip shows before any search."""
    if re.fullmatch(
        r"\s*(conventional|decision|baseline|as_it_runs|at_best|a[1-9][0-9]{0,8})\s*",
        text,
        re.IGNORECASE,
    ):
        return text.strip()
    if re.fullmatch(r"\s*[-+]?[0-9]+\s*", text):
        return str(count(text))
    raise argparse.ArgumentTypeError(
        f"{quoted(text)} is not a rank, decision, baseline, conventional, or a name such as A1"
    )


def add_jobs_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=count, metavar="N", help="processes (default: one for each core, up to 8)"
    )


def add_search_arguments(parser: argparse.ArgumentParser, found: str) -> None:
    add_jobs_argument(parser)
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help=f"stop then, with the {found} so far"
    )
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="solve on the workers of this dask.distributed scheduler",
    )


def add_output_argument(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--output", type=Path, metavar="DIR", help=f"where the files go (default: {default})"
    )


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--json", action="store_true", help="print only JSON; write files only with --output"
    )


def add_set_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="PATH=VALUE",
        help='override a key of the case, as in --set "reactor.pressure=150 bar"; repeatable',
    )


def add_fix_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fix",
        action="append",
        default=[],
        metavar="CHOICE=VALUE",
        help="keep only layouts with this choice; a,b allows either; repeatable",
    )


def folder_name(source: str) -> str:
    """The default output folder: the case's file name or shipped name, never its `name` text."""
    path = Path(source)
    # `generate` gives every file this name, so its folder tells them apart.
    name = f"{path.parent.name}-{path.stem}" if path.stem == "superstructure" else path.stem
    return re.sub(r"[^\w.-]+", "-", name).strip(".-") or "result"
