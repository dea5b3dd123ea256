"""Write into an output folder, and set aside what that would lose or mix up."""

import os
import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from synthesis.cli.saving.origin import Origin, digest
from synthesis.cli.saving.record import (
    GALLERY_RECORD,
    RECORD,
    WrittenFile,
    read_record,
    record_text,
)
from synthesis.cli.saving.staging import Files, as_bytes, require_rights, staged

RESULT = "result.json"
SUPERSTRUCTURE = "superstructure.toml"
_NAMES_SHOWN = 8

# What `run`, `report` and `flex` make from a result, for a folder that has no record of them.
_DESIGN = r"(best|conventional|decision|baseline|as_it_runs|at_best|design-A?\d+)"
_MADE_FROM_A_RESULT = re.compile(
    rf"({_DESIGN}|superstructure)(-blocks|-section-\d+[a-z0-9-]*)?\.(svg|png|pdf|dot)"
    rf"|{_DESIGN}(-(streams|units|costs|balances)\.csv|\.(xlsx|graphml|sfiles))"
    r"|(ranking|unranked)\.csv|network\.svg|report\.html|flex\.(json|html)"
)


def require_writable(folder: Path) -> None:
    """Check the output folder before a long search, not after it."""
    require_rights(folder)
    read_record(folder / RECORD)  # refuses that of a later release


def write_folder(folder: Path, files: Files, origin: Origin) -> list[str]:
    """Write all of the files or none. Gives the notices of what was set aside. Raises OSError."""
    record_name = GALLERY_RECORD if origin.command == "gallery" else RECORD
    new = {name: WrittenFile(digest(as_bytes(data)), origin) for name, data in files.items()}
    with staged(folder) as staging:
        old = _Contents(folder, record_name)
        aside, removals = old.to_set_aside(new, origin), old.to_remove(new, origin)
        moves, records, notices = {}, {}, []
        if SUPERSTRUCTURE in aside:
            aside.remove(SUPERSTRUCTURE)
            backups = (f"{SUPERSTRUCTURE}.{number}.bak" for number in count(1))
            moves[SUPERSTRUCTURE] = backup = _first_free(folder, backups)
            notices.append(f"The {SUPERSTRUCTURE} that was there is kept as {folder / backup}.")
        if aside:
            if place := old.copy_of(aside):
                removals |= aside - set(new)
            else:
                place = _first_free(folder, _earlier_folders(files))
                moves |= {name: f"{place}/{name}" for name in sorted(aside)}
                if ours := {name: old.record[name] for name in aside & set(old.record)}:
                    records[f"{place}/{record_name}"] = record_text(ours)
            notices.append(f"Set aside in {folder / place}: {_listed(aside)}.")
        staying = set(old.record) - aside - removals
        records[record_name] = record_text({name: old.record[name] for name in staying} | new)
        # A file that would not change is left alone, so it may be open in another program.
        changed = {n: files[n] for n in new if n in moves or old.digest(n) != new[n].digest}
        staging.commit(changed | records, moves, removals)
    return notices


class _Contents:
    """A folder as it is before the write."""

    def __init__(self, folder: Path, record_name: str) -> None:
        self.folder, self.record_name = folder, record_name
        record = read_record(folder / record_name)
        self.record = {name: entry for name, entry in record.items() if self.holds(name)}

    def holds(self, name: str) -> bool:
        path = self.folder / name
        return os.path.lexists(path) and not os.path.isdir(path)

    def digest(self, name: str) -> str | None:
        try:
            path = self.folder / name
            return digest(path.read_bytes()) if path.is_file() else None
        except OSError:
            return None

    def origin(self, name: str) -> Origin | None:
        """None for a file that the user made or edited."""
        entry = self.record.get(name)
        return entry.origin if entry and entry.digest == self.digest(name) else None

    def may_go(self, name: str, origin: Origin) -> bool:
        earlier = self.origin(name)
        return earlier is not None and name != SUPERSTRUCTURE and origin.may_replace(earlier)

    def to_set_aside(self, new: dict[str, WrittenFile], origin: Origin) -> set[str]:
        differing = {name for name in new if self.holds(name)}
        differing -= {name for name in differing if self.digest(name) == new[name].digest}
        lost = {name for name in differing if not self.may_go(name, origin)}
        if origin.command == "gallery":
            return lost | (set(self.record) - set(new) - self.to_remove(new, origin))
        if origin.command not in ("run", "report"):
            # The files of a study stay together, even those that happen to be the same.
            earlier = {self.origin(name) for name in lost} - {None}
            return lost | {name for name in new if self.origin(name) in earlier}
        of_results = {name for name, entry in self.record.items() if entry.origin.result}
        outdated = {n for n in of_results if self.record[n].origin.result != origin.result}
        outdated |= self._unrecorded_exports(lost)
        if origin.command == "report":  # it moves no solved work, only what was drawn from it
            return lost | (outdated - {RESULT, "flex.json", "flex.html"})
        # An earlier result and all that was made from it go together.
        if RESULT in lost:
            return lost | outdated | of_results
        return lost | outdated if outdated - set(new) else lost

    def _unrecorded_exports(self, lost: set[str]) -> set[str]:
        """Where a result or its report has no record, as from release 0.1, only names can tell."""
        marks = {RESULT} if self.holds(RESULT) else {"report.html", "best.svg"}
        if not marks <= lost - set(self.record):
            return set()
        found = filter(_MADE_FROM_A_RESULT.fullmatch, os.listdir(self.folder))
        return {name for name in found if self.holds(name) and name not in self.record}

    def to_remove(self, new: dict[str, WrittenFile], origin: Origin) -> set[str]:
        """A gallery drops its unedited pages of a case that has gone."""
        if origin.command != "gallery":
            return set()
        return {name for name in set(self.record) - set(new) if self.may_go(name, origin)}

    def copy_of(self, names: set[str]) -> str | None:
        """The subfolder in which the same files were set aside before, if there is one."""
        for path in sorted(self.folder.glob("earlier-*")):
            other = _Contents(path, self.record_name)
            if all(self._is_same(name, other) for name in names):
                return path.name
        return None

    def _is_same(self, name: str, other: "_Contents") -> bool:
        """Two runs that gave the same figures differ only in the time that they took."""
        origin, content = self.origin(name), self.digest(name)
        if origin and origin.result and origin == other.origin(name):
            return True
        return content is not None and content == other.digest(name)


def _earlier_folders(files: Files) -> Iterator[str]:
    taken = {name.partition("/")[0] for name in files}  # a gallery's case may have such a name
    return (name for number in count(1) if (name := f"earlier-{number}") not in taken)


def _first_free(folder: Path, names: Iterator[str]) -> str:
    return next(name for name in names if not os.path.lexists(folder / name))


def _listed(names: set[str]) -> str:
    shown = sorted(names, key=lambda name: (name != RESULT, name))[:_NAMES_SHOWN]
    more = len(names) - len(shown)
    return ", ".join(shown) + (f" and {more} more" if more else "")
