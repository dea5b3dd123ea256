"""`synthesis generate`: the superstructure of a case, as a file and a drawing."""

import argparse
import sys
from pathlib import Path

from synthesis.cli.common import (
    CASE_HELP,
    add_fix_argument,
    add_output_argument,
    add_set_argument,
    folder_name,
)
from synthesis.cli.saving.delivery import Delivery, save
from synthesis.cli.saving.folder import SUPERSTRUCTURE
from synthesis.cli.saving.origin import origin_of
from synthesis.cli.saving.staging import Files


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

    def draw() -> Files:
        drawing = superstructure_drawing(outline_of(superstructure), None, case.name)
        return {SUPERSTRUCTURE: text, "superstructure.svg": drawing.svg()}

    for notice in superstructure.case.notices:
        print(notice, file=sys.stderr)
    files = save(Delivery(folder.name, origin_of("generate", case.text), draw), folder)
    total = count_layouts(superstructure)
    print(f"{total:,} layout{'s' * (total != 1)} of {len(superstructure.units)} units")
    for choice, values in superstructure.allowed.items():
        if len(superstructure.choices[choice]) > 1:
            print(f"  {choice}: {', '.join(values)}")
    print(*(f"Wrote {folder / name}" for name in files), sep="\n")
    return 0
