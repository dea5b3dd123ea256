"""`synthesis validate`: published figures beside computed ones."""

import argparse
import json
from itertools import groupby
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from synthesis.studies.validation.designs import Comparison

_HEADING = f"{'':36}{'published':>10}{'computed':>10}{'deviation':>10}{'allowed':>9}"
_FOUR_STREAMS = "four-streams"  # a heat exchanger network alone, so it has no case file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "case",
        metavar="CASE",
        nargs="?",
        help=f"a case file, a shipped case or {_FOUR_STREAMS}; by default, all that are shipped",
    )
    parser.add_argument("--json", action="store_true", help="print a list of the figures as JSON")


def run(arguments: argparse.Namespace) -> int:
    from impact_factors.casefile.reading import shipped_cases
    from synthesis.output.text.assessment import wrapped

    def say(text: str, indent: str = "") -> None:
        if not arguments.json:
            print("\n".join(wrapped(text, indent)), flush=True)

    records = []
    for name in [*shipped_cases(), _FOUR_STREAMS] if arguments.case is None else [arguments.case]:
        source, comparisons = _compared(name)
        records += [_record(name, comparison) for comparison in comparisons]
        if not comparisons:
            say(f"{name} has no published figures.")
        else:
            say(f"{name}: {source}")
            say(_HEADING)
        for design, group in groupby(comparisons, lambda comparison: comparison.design):
            rows = list(group)
            say(design)
            for row in rows:
                for line in _lines(row):
                    say(line)
            if rows[0].failure:
                say(rows[0].failure, "  ")
        say("")
    wrong = sum(not record["ok"] for record in records)
    if arguments.json:
        print(json.dumps(records, indent=2))
    elif wrong:
        say(f"{wrong} of {len(records)} figures are out of tolerance.")
    elif records:
        say(f"All {len(records)} figures are within tolerance.")
    return 1 if wrong else 0


def _compared(name: str) -> tuple[str, list["Comparison"]]:
    """The source, and its figures beside ours."""
    from impact_factors.casefile.reading import load_case
    from synthesis.studies.validation import four_streams
    from synthesis.studies.validation.costs import published_money
    from synthesis.studies.validation.designs import Comparison, validate

    if name == _FOUR_STREAMS:
        return four_streams.SOURCE, [Comparison(*row) for row in four_streams.figures()]
    case = load_case(name)
    return case.published.get("source", case.name), [*validate(case), *published_money(name)]


def _record(case: str, comparison: "Comparison") -> dict[str, Any]:
    return {
        "case": case,
        "figure": f"{comparison.design}: {comparison.figure.name}",
        "published": comparison.figure.published,
        "computed": comparison.computed,
        "tolerance": comparison.tolerance,
        "ok": comparison.ok,
    }


def _lines(comparison: "Comparison") -> list[str]:
    published, computed = comparison.figure.published, comparison.computed
    name, tolerance = comparison.figure.name, comparison.tolerance
    decimals = sum(abs(published) < size for size in (1000, 20, 2))
    most = 7 - len(f"{published:.0f}")  # so that a space is left between the columns
    while 0 < tolerance < 10.0**-decimals and decimals < most:
        decimals += 1
    allowed = f"{tolerance:.0e}" if 0 < tolerance < 10.0**-decimals else f"{tolerance:.{decimals}f}"
    found = "no design" if computed is None else f"{computed:.{decimals}f}"
    deviation = "" if computed is None else f"{computed - published:+.{decimals}f}"
    verdict = "ok" if comparison.ok else "FAIL"
    figures = f" {published:9.7g} {found:>9} {deviation:>9} {allowed:>8} {verdict}"
    # A name ends in its unit, so a long one gets a line of its own and is not cut.
    return [f"  {name:34}{figures}"] if len(name) <= 34 else [f"  {name}", f"{'':36}{figures}"]
