"""`synthesis match`: fit the model of a plant that stands to its readings."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from synthesis.cli.common import (
    add_json_argument,
    add_output_argument,
    add_set_argument,
    folder_name,
)
from synthesis.cli.saving.delivery import Delivery, print_json, save
from synthesis.cli.saving.folder import require_writable
from synthesis.cli.saving.origin import origin_of
from synthesis.cli.streams import tell

if TYPE_CHECKING:
    from synthesis.results.match import PlantMatch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a superstructure file with [[measurement]]s")
    add_set_argument(parser)
    add_output_argument(parser, "the file's name and -match")
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    from impact_factors.casefile.reading import load_case
    from synthesis.output.report.match_files import files_of
    from synthesis.results.storage import record_to_json
    from synthesis.studies.matching import match

    case, name = (
        load_case(arguments.file, overrides=arguments.set),
        f"{folder_name(arguments.file)}-match",
    )
    folder = arguments.output or (None if arguments.json else Path(name))
    if folder is not None:
        require_writable(folder)
    for notice in case.notices:
        tell(notice)
    found = match(case)
    text = record_to_json(found)
    delivery = Delivery(
        name, origin_of("match", case.text), lambda: files_of(found), {"match.json": text}
    )
    if folder is not None:
        save(delivery, folder)
    if arguments.json:
        print_json(text, [] if folder else [delivery])
    else:
        _show(found, folder)
    return 0


def _show(found: "PlantMatch", folder: Path | None) -> None:
    from synthesis.cli.tables import plain, print_table, screen
    from synthesis.output.report.match_files import MATCHED
    from synthesis.output.text import match as words

    console = screen()
    console.print(plain(words.headline(found), "bold yellow" if found.suspects else "bold"))
    console.print(plain(words.closeness(found)))
    print_table(console, words.readings_table(found))
    print_table(console, words.parameters_table(found))
    for line in words.undetermined(found):
        console.print(plain(line))
    for line in found.warnings:
        console.print(plain(f"! {line}", "yellow"))
    if folder is not None:
        console.print(plain(f"Matched: {folder / MATCHED}"), soft_wrap=True)
        console.print(plain(f"Page:    {folder / 'match.html'}"), soft_wrap=True)
