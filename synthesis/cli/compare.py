"""`synthesis compare`: two results side by side."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from synthesis.cli.common import add_json_argument, add_output_argument, design_name
from synthesis.cli.saving.delivery import Delivery, print_json, save
from synthesis.cli.saving.origin import origin_of, result_digest

if TYPE_CHECKING:
    from synthesis.output.text.table import TextTable
    from synthesis.results.comparison import ResultComparison

_FOLDER, _PAGE = "comparison", "compare.html"
_ROWS_SHOWN = 15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "results", type=Path, nargs=2, metavar="RESULT", help="a result.json, or its folder"
    )
    parser.add_argument(
        "--design",
        type=design_name,
        metavar="N",
        help="the design of each, as for `report` (default: decision if both have one, else 1)",
    )
    add_output_argument(parser, _FOLDER)
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    from synthesis.output.report.pictures import Pictures
    from synthesis.output.report.templating import render
    from synthesis.output.text.comparison import tables
    from synthesis.results.comparison import compare
    from synthesis.results.economics import Currency
    from synthesis.results.names import DECISION, all_designs, known_name, weighed_designs
    from synthesis.results.result import Result
    from synthesis.results.storage import record_to_json

    first, second = results = [Result.load(path) for path in arguments.results]
    wanted = arguments.design or (DECISION if all(map(weighed_designs, results)) else "1")
    names = [known_name(result, wanted) for result in results]
    designs = [all_designs(result)[name] for result, name in zip(results, names, strict=True)]
    comparison = compare((first, second), (names[0], names[1]))
    shown = tables(comparison, first.currency if first.currency == second.currency else Currency())
    # A page may be passed on, so it does not say where on this machine its results are.
    sources = [
        (path.parent if path.name == "result.json" else path).absolute().name
        for path in arguments.results
    ]
    text = record_to_json(comparison)

    def draw() -> dict[str, str]:
        drawings = (Pictures(r).flowsheet(d) for r, d in zip(results, designs, strict=True))
        page = render(
            "report/compare.html",
            comparison=comparison,
            tables=shown,
            results=list(zip("AB", sources, results, strict=True)),
            drawings=list(zip("AB", drawings, strict=True)),
        )
        return {_PAGE: page, "compare.json": text}

    origin = origin_of("compare", " ".join(map(result_digest, results)), wanted)
    delivery = Delivery(_FOLDER, origin, draw, {"compare.json": text})
    folder = arguments.output or (None if arguments.json else Path(_FOLDER))
    if folder is not None:
        save(delivery, folder)
    if arguments.json:
        print_json(text, [] if folder else [delivery])
    else:
        _show(comparison, sources, shown, folder)
    return 0


def _show(
    comparison: "ResultComparison",
    sources: list[str],
    tables: "dict[str, TextTable]",
    folder: Path | None,
) -> None:
    from synthesis.cli.tables import plain, print_table, screen

    console = screen()
    for letter, source, sentence in zip("AB", sources, comparison.sentences, strict=True):
        console.print(
            plain(f"{letter}, {source}. ", "bold") + plain(sentence or "It holds no decision.")
        )
    console.print()
    for title, table in tables.items():
        of_design = f", of the design {comparison.designs[0]}" * (title in ("Layout", "Figures"))
        console.print(plain(title + of_design + ": nothing differs." * (not table.rows), "bold"))
        print_table(console, table._replace(rows=table.rows[:_ROWS_SHOWN]))
        if (more := len(table.rows) - _ROWS_SHOWN) > 0:
            console.print(plain(f"The page has {more} more.", "dim"))
    if folder is not None:
        console.print(plain(f"Page: {folder / _PAGE}"), soft_wrap=True)
