"""`synthesis assess`: the impact-factor table and a first estimate."""

import argparse
import json
import sys
from typing import TYPE_CHECKING

from synthesis.cli.common import CASE_HELP, add_set_argument

if TYPE_CHECKING:
    from impact_factors.case import Case


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help=CASE_HELP)
    add_set_argument(parser)
    parser.add_argument(
        "--json", action="store_true", help="print JSON, with the case as it was understood"
    )


def run(arguments: argparse.Namespace) -> int:
    from impact_factors.casefile.reading import load_case
    from synthesis.inputs.screening.assessment import assess
    from synthesis.output.text.assessment import as_data, as_text, wrapped

    case = load_case(arguments.case, overrides=arguments.set)
    for notice in case.notices:
        print("\n".join(wrapped(notice)), file=sys.stderr)
    if case.flowsheet:
        return _check(case, arguments.json)
    assessment = assess(case)
    print(json.dumps(as_data(assessment), indent=2) if arguments.json else as_text(assessment))
    return 0


def _check(case: "Case", as_json: bool) -> int:
    """Print the structural check of a superstructure file, to which no rule applies."""
    from impact_factors.case import FORMAT
    from superstructures.layouts import count_layouts
    from synthesis.generation import generate

    found = generate(case)
    for notice in found.case.notices[len(case.notices) :]:
        print(notice, file=sys.stderr)
    units, layouts = len(found.units), count_layouts(found)
    if as_json:
        content = {"format": FORMAT, "unit_count": units, "layouts": layouts, "verdicts": []}
        print(json.dumps(content, indent=2))
    else:
        print("This file states its own units, so no impact factor applies.")
        print(f"Its structure is sound: {units} units in {layouts:,} layout{'s' * (layouts > 1)}.")
    return 0
