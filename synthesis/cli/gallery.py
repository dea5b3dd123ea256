"""`synthesis gallery`: solve and draw the shipped cases, or a folder of the user's."""

import argparse
import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from impact_factors.errors import InputError, Mistake
from synthesis.cli.common import folder_name
from synthesis.cli.saving.delivery import Delivery, save
from synthesis.cli.saving.folder import RESULT, require_writable
from synthesis.cli.saving.origin import Origin, digest
from synthesis.cli.saving.record import GALLERY_RECORD, read_record
from synthesis.cli.saving.staging import Files

if TYPE_CHECKING:
    from impact_factors.case import Case


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="FOLDER",
        help="a folder of your own case files (default: the shipped cases and layout families)",
    )
    parser.add_argument(
        "--output",
        type=Path,
        default=Path("gallery"),
        metavar="DIR",
        help="where the pages go (default: gallery)",
    )


def run(arguments: argparse.Namespace) -> int:
    """The exit status is 3 if something had no design; its page then says why."""
    from synthesis.output.gallery.exhibits import Exhibit, exhibit_of, families, specimen_of
    from synthesis.output.gallery.pages import gallery_files
    from synthesis.output.gallery.studies import solved_examples
    from synthesis.results.storage import result_to_json

    output, cases = arguments.output, _cases(arguments.folder)
    require_writable(output)
    _require_gallery_or_empty(output)
    exhibits: dict[str, Exhibit] = {}
    specimens, studies = [], []
    for name, case in cases.items():
        print(f"{name} ({len(exhibits) + 1} of {len(cases)})", file=sys.stderr)
        exhibits[name] = exhibit_of(case)
    if arguments.folder is None:
        print("catalogue of layouts", file=sys.stderr)
        specimens = [specimen_of(family) for family in families()]
        print("studies", file=sys.stderr)
        studies = list(solved_examples())
    # A gallery is known by the folder of its cases, so a rebuild replaces its pages.
    source = digest(os.fsencode(arguments.folder.resolve())) if arguments.folder else ""
    results = {
        f"{name}/{RESULT}": result_to_json(exhibit.result)
        for name, exhibit in exhibits.items()
        if exhibit.result
    }

    def draw() -> Files:
        return gallery_files(exhibits, specimens, studies)

    save(Delivery("gallery", Origin("gallery", source), draw, results), output)
    missing = [
        *(name for name, exhibit in exhibits.items() if exhibit.failure),
        *(f"{n} (published)" for n, e in exhibits.items() if any(p.failure for p in e.published)),
        *(f"{specimen.family.name} (catalogue)" for specimen in specimens if specimen.failure),
    ]
    if missing:
        print(f"No design for {', '.join(missing)}. The pages say why.", file=sys.stderr)
    print(f"Wrote {output / 'index.html'}")
    return 3 if missing else 0


def _cases(folder: Path | None) -> dict[str, "Case"]:
    """The cases, by the name of their folder in the gallery. All are read before any is solved."""
    from impact_factors.casefile.published import published_designs
    from impact_factors.casefile.reading import load_case, parse_case, shipped_cases, shipped_text

    if folder is None:
        return {name: parse_case(shipped_text(name), source=name) for name in shipped_cases()}
    cases: dict[str, Case] = {}
    for path in sorted(folder.glob("*.toml")):
        name = folder_name(path.name).replace(".", "-").lower()
        if name in cases:
            cause = f"{cases[name].source} and {path.name} would both be shown as {name}."
            raise InputError(Mistake("", cause, "Rename one."))
        case = load_case(path)
        published_designs(case)
        cases[name] = replace(case, source=path.name)  # keep the local path out of the pages
    if not cases:
        remedy = "Name a folder of case files, or none for the shipped cases."
        raise InputError(Mistake("", f"{folder} is no folder with a .toml file.", remedy))
    return cases


def _require_gallery_or_empty(output: Path) -> None:
    """A gallery has a README.md and an index.html, which would displace those of a project."""
    is_used = output.is_dir() and any(not path.name.startswith(".") for path in output.iterdir())
    if not read_record(output / GALLERY_RECORD) and is_used:
        cause = f"{output} holds files, and is not a gallery."
        raise InputError(Mistake("--output", cause, "Name a new or empty folder."))
