"""`synthesis generate`: the superstructure of a case, as a file and a drawing."""

import argparse
from pathlib import Path

from synthesis.cli.common import add_fix_argument, add_set_argument, folder_name, write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help="a case file, or the name of a shipped case")
    add_fix_argument(parser)
    add_set_argument(parser)
    parser.add_argument(
        "--output",
        type=Path,
        metavar="DIR",
        help="where the files go (a folder named after the case)",
    )


def run(arguments: argparse.Namespace) -> int:
    from impact_factors.reading import load_case
    from superstructures.layouts import count_layouts
    from superstructures.writing import to_toml
    from synthesis.analysis.outline import outline_of
    from synthesis.drawing import superstructure_drawing
    from synthesis.generation import generate

    case = load_case(arguments.case, arguments.set, arguments.fix)
    superstructure = generate(case)
    folder = arguments.output or Path(folder_name(arguments.case))
    files = {
        "superstructure.toml": to_toml(superstructure),
        "superstructure.svg": superstructure_drawing(
            outline_of(superstructure), None, case.name
        ).svg(),
    }
    write_files(folder, files)
    print(f"{count_layouts(superstructure):,} layouts of {len(superstructure.units)} units:")
    for choice, values in superstructure.allowed.items():
        if len(superstructure.choices[choice]) > 1:
            print(f"  {choice}: {', '.join(values)}")
    print(*(f"Wrote {folder / name}" for name in files), sep="\n")
    return 0
