"""`synthesis assess`: the impact-factor table and a first estimate."""

import argparse
import json
import sys

from synthesis.cli.common import add_set_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help="a case file, or the name of a shipped case")
    add_set_argument(parser)
    parser.add_argument(
        "--json", action="store_true", help="print JSON, with the case as it was understood"
    )


def run(arguments: argparse.Namespace) -> int:
    from impact_factors.reading import load_case
    from synthesis.analysis.assessment import assess
    from synthesis.analysis.assessment_report import as_data, as_text, wrapped

    case = load_case(arguments.case, arguments.set)
    for notice in case.notices:
        print("\n".join(wrapped(notice)), file=sys.stderr)
    assessment = assess(case)
    print(json.dumps(as_data(assessment), indent=2) if arguments.json else as_text(assessment))
    return 0
