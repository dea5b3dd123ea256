"""`synthesis gallery`: solve and draw the shipped cases, or a folder of the user's."""

import argparse
import json
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from impact_factors.casefile.formats import NewerFormatError, refuse_newer
from impact_factors.errors import InputError, Mistake
from synthesis.cli.common import folder_name, require_writable, write_files

if TYPE_CHECKING:
    from impact_factors.case import Case

# Lists what a build wrote, so that the next one replaces or removes those files and no others.
MANIFEST = ".gallery.json"
FORMAT = 1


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

    output, cases = arguments.output, _cases(arguments.folder)
    require_writable(output)
    earlier = _earlier_files(output)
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
    files = gallery_files(exhibits, specimens, studies)
    manifest = json.dumps({"format": FORMAT, "files": sorted(files)}, indent=1) + "\n"
    write_files(output, files | {MANIFEST: manifest})
    for path in earlier - {output / name for name in files}:
        with suppress(OSError):  # a folder that holds anything else stays
            path.unlink()
            path.parent.rmdir()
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


def _earlier_files(output: Path) -> set[Path]:
    """The files of the last build. A folder that is no gallery must be empty.

    Otherwise a file of the user's, such as a README, could be overwritten.
    """
    try:
        manifest = json.loads((output / MANIFEST).read_bytes())
        refuse_newer(manifest["format"], FORMAT, str(output / MANIFEST))
        listed = set(manifest["files"])
    except NewerFormatError:
        raise
    except (OSError, ValueError, KeyError, TypeError):
        if output.is_dir() and any(not path.name.startswith(".") for path in output.iterdir()):
            cause = f"{output} holds files, and is not a gallery."
            raise InputError(Mistake("--output", cause, "Name a new or empty folder.")) from None
        return set()
    return {path for path in output.rglob("*") if path.relative_to(output).as_posix() in listed}
