"""`synthesis report`: draw, report and export a saved result, without solving."""

import argparse
from contextlib import suppress
from pathlib import Path

from impact_factors.errors import InputError, Mistake
from synthesis.cli.common import add_output_argument
from synthesis.cli.saving.delivery import Delivery, save
from synthesis.cli.saving.folder import RESULT
from synthesis.cli.saving.origin import origin_of_result, result_digest
from synthesis.cli.saving.staging import Files
from synthesis.cli.streams import tell

FORMATS = ("svg", "png", "pdf", "dot", "csv", "xlsx", "graphml", "sfiles")
PLANT = "plant"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "result", type=Path, metavar="RESULT", help="a result.json, or the folder that holds it"
    )
    parser.add_argument(
        "--format",
        action="append",
        default=[],
        metavar="LIST",
        help=f"also export a design as any of {','.join(FORMATS)}, or all; "
        f"or as {PLANT}, a file of it as a plant that stands",
    )
    parser.add_argument(
        "--design",
        default="1",
        metavar="N",
        help="the design to export: its rank, decision, baseline, conventional, or a name such as "
        "A1 (default: 1)",
    )
    add_output_argument(parser, "beside the result")


def run(arguments: argparse.Namespace) -> int:
    from synthesis.output.report.exports import export_files
    from synthesis.output.report.files import drawn_files
    from synthesis.output.report.pictures import Pictures
    from synthesis.results.names import all_designs, known_name
    from synthesis.results.result import Result

    formats = _formats(arguments.format)
    result = Result.load(arguments.result)
    name = known_name(result, arguments.design)
    design = all_designs(result)[name]
    stem = name if name.replace("_", "").isalpha() else "best" if name == "1" else f"design-{name}"
    pictures, plant = Pictures(result), {}
    if PLANT in formats:
        from synthesis.studies.flexibility import superstructure_of
        from synthesis.studies.revamp.generation import plant_file

        built = superstructure_of(result, str(arguments.result))
        plant = {f"{stem}-plant.toml": plant_file(built, design)}

    def draw() -> Files:
        drawn = [one for one in formats if one != PLANT]
        return drawn_files(pictures) | export_files(pictures, design, stem, drawn) | plant

    beside = arguments.result if arguments.result.is_dir() else arguments.result.parent
    folder = arguments.output or beside
    origin = origin_of_result("report", result)
    files = save(Delivery(folder.name, origin, draw), folder)
    with suppress(InputError):  # the folder need not hold a result
        if result_digest(Result.load(folder)) != origin.result:
            tell(f"These files show {arguments.result}, not the {RESULT} beside them.")
    print(*(f"Wrote {folder / file}" for file in files), sep="\n")
    return 0


def _formats(lists: list[str]) -> list[str]:
    words = [word for text in lists for word in text.lower().replace(",", " ").split()]
    for word in words:
        if word not in (*FORMATS, PLANT, "all"):
            remedy = f"Use any of {','.join(FORMATS)}, all, or {PLANT}."
            raise InputError(Mistake("--format", f"{word!r} is unknown.", remedy))
    return [*FORMATS, *{PLANT}.intersection(words)] if "all" in words else words or ["svg"]
