"""Several cases in one run. Finished results are kept, so a second run resumes."""

import argparse
import json
import sys
from contextlib import suppress
from pathlib import Path

from rich.console import Console

from impact_factors.case import Case
from impact_factors.casefile.formats import NewerFormatError, refuse_newer
from impact_factors.casefile.reading import load_case, shipped_cases
from impact_factors.errors import InfeasibleError, InputError, Mistake
from synthesis.cli.common import folder_name
from synthesis.cli.saving.delivery import DeliveryError, print_json
from synthesis.cli.screen import show_verdict
from synthesis.cli.solve import delivery_of, solve
from synthesis.cli.streams import tell
from synthesis.cli.tables import plain
from synthesis.release import VERSION
from synthesis.results.result import Result
from synthesis.results.storage import result_to_json
from synthesis.results.whole_file import write_whole

FORMAT = 1
_RECORD = ".finished"  # the release and options that made the result in the same folder


def run_batch(arguments: argparse.Namespace) -> int:
    """The exit status is the lowest, other than 0, that any case would give alone.

    Ctrl-C ends the whole batch, with status 130.
    """
    console, errors = Console(highlight=False), Console(stderr=True, highlight=False)
    statuses: list[int] = []
    results, unsaved, interrupted = [], [], False
    sources = _sources(arguments.cases)
    for name, source in sources.items():
        errors.print(plain(f"{source} ({len(statuses) + 1} of {len(sources)})", "bold"))
        folder = (
            None if arguments.json and not arguments.output else Path(arguments.output or ".", name)
        )
        try:
            result = _result(
                load_case(source, overrides=arguments.set, fix=arguments.fix), arguments, folder
            )
        except (InputError, InfeasibleError) as error:
            statuses.append(2 if isinstance(error, InputError) else 3)
            for line in str(error).splitlines():
                errors.print(plain(line))
            continue
        except DeliveryError as error:
            tell(str(error))
            statuses.append(error.status)
            if interrupted := error.status == 130:
                break
            continue
        except KeyboardInterrupt:
            interrupted = True
            break
        statuses.append(0)
        results.append(result)
        if folder is None:
            unsaved.append(delivery_of(result, source, arguments))
        if not arguments.json:
            show_verdict(console, result, f"{folder}: ")
        if interrupted := result.search.interrupted:
            break
    if arguments.json:
        print_json(f"[{','.join(map(result_to_json, results))}]\n", unsaved)
    if interrupted:
        errors.print("Stopped. Run the same command again to resume.")
        return 130
    return min(filter(None, statuses), default=0)


def _sources(given: list[str]) -> dict[str, str]:
    """Each case by the name of its output folder."""
    sources: dict[str, str] = {}
    for entry in given:
        is_folder = Path(entry).is_dir() and entry not in shipped_cases()
        found = sorted(map(str, Path(entry).glob("*.toml"))) if is_folder else [entry]
        if not found:
            namesake = f"{Path(entry)}.toml"
            remedy = "Name a case, or a folder of cases."
            remedy = f"Did you mean {namesake}?" if Path(namesake).is_file() else remedy
            raise InputError(Mistake("", f"The folder {entry} holds no .toml file.", remedy))
        for source in found:
            name = folder_name(source)
            if sources.setdefault(name, source) != source:
                cause = f"{sources[name]} and {source} would both write to {name}."
                raise InputError(Mistake("", cause, "Rename one, or run them separately."))
    return sources


def _result(case: Case, arguments: argparse.Namespace, folder: Path | None) -> Result:
    if folder is not None and (kept := _finished(folder, case, arguments)):
        print("kept from an earlier run", file=sys.stderr)
        return kept
    result = solve(case, arguments, folder)
    if folder is not None:
        with suppress(OSError):  # the result is saved, and without this is only solved again
            write_whole(folder / _RECORD, f"{json.dumps(_record(result, arguments))}\n".encode())
    return result


def _record(result: Result, arguments: argparse.Namespace) -> dict[str, object]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "method": arguments.method,
        "top": arguments.top,
        # Identifies this very result, in case a single run has overwritten it since.
        "seconds": result.search.seconds,
    }


def _finished(folder: Path, case: Case, arguments: argparse.Namespace) -> Result | None:
    try:
        record = json.loads((folder / _RECORD).read_bytes())
        refuse_newer(record["format"], FORMAT, str(folder / _RECORD))
        result = Result.load(folder)
    except NewerFormatError:
        raise
    except (OSError, ValueError, KeyError, TypeError):
        return None
    whole = not (result.search.partial or result.search.interrupted)
    same = record == _record(result, arguments) and result.case_file == case.text
    return result if same and whole else None
