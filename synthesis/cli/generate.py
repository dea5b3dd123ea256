"""`synthesis generate`: the superstructure of a case, as a file and a drawing."""

import argparse
import sys
from itertools import count
from pathlib import Path

from synthesis.cli.common import (
    CASE_HELP,
    add_fix_argument,
    add_output_argument,
    add_set_argument,
    folder_name,
    write_files,
)

_FILE = "superstructure.toml"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help=CASE_HELP)
    add_fix_argument(parser)
    add_set_argument(parser)
    add_output_argument(parser, "a folder named after the case")


def run(arguments: argparse.Namespace) -> int:
    from impact_factors.casefile.reading import load_case
    from superstructures.layouts import count_layouts
    from synthesis.generation import generate
    from synthesis.inputs.superstructure_file.writing import to_toml
    from synthesis.output.drawing import superstructure_drawing
    from synthesis.results.outline import outline_of

    case = load_case(arguments.case, overrides=arguments.set, fix=arguments.fix)
    superstructure = generate(case)
    folder = arguments.output or Path(folder_name(arguments.case))
    text = to_toml(superstructure)
    files = {
        _FILE: text,
        "superstructure.svg": superstructure_drawing(
            outline_of(superstructure), None, case.name
        ).svg(),
    }
    for notice in superstructure.case.notices:
        print(notice, file=sys.stderr)
    kept = _earlier_version(folder, text)
    write_files(folder, {**kept, **files})
    total = count_layouts(superstructure)
    print(f"{total:,} layout{'s' * (total != 1)} of {len(superstructure.units)} units")
    for choice, values in superstructure.allowed.items():
        if len(superstructure.choices[choice]) > 1:
            print(f"  {choice}: {', '.join(values)}")
    print(*(f"Wrote {folder / name}" for name in files), sep="\n")
    for name in kept:
        print(f"The {_FILE} that was there is kept as {name}.")
    return 0


def _earlier_version(folder: Path, text: str) -> dict[str, bytes]:
    """A backup of an existing file that differs, since the user may have edited it."""
    try:
        earlier = (folder / _FILE).read_bytes()
    except OSError:
        return {}
    names = (f"{_FILE}.{number}.bak" for number in count(1))
    free = next(name for name in names if not (folder / name).exists())
    return {} if earlier == text.encode() else {free: earlier}
