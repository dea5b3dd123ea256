"""Make all of the changes to a folder, or none."""

import errno
import os
import shutil
import time
import uuid
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from impact_factors.errors import InputError, Mistake

Files = Mapping[str, str | bytes]  # by path within the folder

_STAGING = ".writing"
_ABANDONED_AFTER = 20.0  # seconds; a write takes less than one
_PAUSE = 0.05  # seconds between attempts
_RENAME_ATTEMPTS = 10


def as_bytes(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


@dataclass(frozen=True)
class Staging:
    folder: Path

    def commit(
        self, files: Files, moves: Mapping[str, str] = {}, removals: Collection[str] = ()
    ) -> None:
        """Rename `moves`, delete `removals` and write `files`. After a failure, undo it all."""
        folder, staging = self.folder, self.folder / _STAGING
        for name, content in files.items():
            if (folder / name).is_dir():
                raise IsADirectoryError(errno.EISDIR, "it is a folder", str(folder / name))
            (staging / "new" / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / "new" / name).write_bytes(as_bytes(content))
        replaced = [
            n for n in (*files, *removals) if n not in moves and os.path.lexists(folder / n)
        ]
        # The old files go first. Windows cannot rename one that is open, as in Excel, and that
        # then shows before any new file is in place.
        renames = [
            *((folder / name, folder / place) for name, place in moves.items()),
            *((folder / name, staging / "old" / name) for name in replaced),
            *((staging / "new" / name, folder / name) for name in files),
        ]
        begun = []
        try:
            for source, target in renames:
                begun.append((source, target))
                target.parent.mkdir(parents=True, exist_ok=True)
                _rename(source, target)
        except BaseException:
            for source, target in reversed(begun):
                if not os.path.lexists(source):
                    with suppress(OSError):
                        _rename(target, source)
            self._remove_empty_folders([*moves.values(), *files])
            raise
        shutil.rmtree(staging / "old", ignore_errors=True)
        self._remove_empty_folders([*moves, *removals])

    def _remove_empty_folders(self, names: list[str]) -> None:
        for name in names:
            for parent in Path(name).parents[:-1]:
                with suppress(OSError):
                    (self.folder / parent).rmdir()


@contextmanager
def staged(folder: Path) -> Iterator[Staging]:
    """Reserve the folder, so that two runs that end together write one after the other."""
    staging, began = folder / _STAGING, time.monotonic()
    is_new = not os.path.lexists(folder)
    while True:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            # Not by `tempfile`: on Windows its folders are for their owner only, and files keep
            # those rights when they are moved out.
            staging.mkdir()
            break
        except FileExistsError:
            if time.monotonic() - began > 2 * _ABANDONED_AFTER:
                raise
            with suppress(FileNotFoundError):
                if abs(time.time() - staging.stat().st_mtime) > _ABANDONED_AFTER:
                    _clear(staging)
            time.sleep(_PAUSE)
    try:
        yield Staging(folder)
    finally:
        with suppress(OSError):
            _clear(staging)
            if is_new:
                folder.rmdir()  # only if it is empty, after a failure


def _clear(staging: Path) -> None:
    """Remove the staging folder, but first put back old files that nothing has replaced."""
    for path in list((staging / "old").rglob("*")):
        place = staging.parent / path.relative_to(staging / "old")
        if path.is_file() and not os.path.lexists(place):
            place.parent.mkdir(parents=True, exist_ok=True)
            _rename(path, place)
    shutil.rmtree(staging)


def _rename(source: Path, target: Path) -> None:
    """Try for half a second, since a virus scanner on Windows briefly holds each new file."""
    for _ in range(_RENAME_ATTEMPTS - 1):
        with suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(_PAUSE)
    os.replace(source, target)


def write_failure(folder: Path, error: OSError) -> Mistake:
    """The cause of a failed write, and its remedy."""
    paths = [Path(os.fsdecode(name)) for name in (error.filename, error.filename2) if name]
    place = next((path for path in paths if _STAGING not in path.parts), folder)
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        remedy = "Free some space, or name another folder with --output."
    elif isinstance(error, PermissionError) and os.path.isfile(place):
        remedy = "Close it if another program has it open, or name another folder with --output."
    else:
        remedy = "Name a folder that you may write to with --output."
    return Mistake("", f"Cannot write to {place}: {error.strerror or error}.", remedy)


def require_rights(folder: Path) -> None:
    """Check by a trial, since on Windows `os.access` ignores the rights to a folder."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    trial = existing / f"{_STAGING}-{uuid.uuid4().hex[:8]}"
    try:
        trial.mkdir()
        trial.rmdir()
    except OSError as error:
        cause = f"Cannot write to {folder}: {existing} takes no new file ({error.strerror})."
        raise InputError(Mistake("--output", cause, "Name another folder with --output.")) from None
