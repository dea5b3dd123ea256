"""Compiled templates, kept in the user's cache folder from one run to the next.

The cache only saves time. What is damaged, missing or cannot be written is compiled anew.
"""

import hashlib
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

from synthesis.results.whole_file import write_whole

FOLDER = "SYNTHESIS_CACHE"  # the variable of the environment that names another folder
_MOST_FILES = 3000  # a case has about a hundred, of 30 kB on average
_SUFFIX = ".template"
_CHECKSUM = hashlib.sha256().digest_size


def folder() -> Path:
    return Path(os.environ.get(FOLDER) or platformdirs.user_cache_dir("flowsheet-synthesis", False))


def loops_folder() -> Path:
    """For numba: one for each version of this code, since it sees only changes to a single file."""
    return folder() / f"loops-{_version()}"


@cache
def _version() -> str:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return digest(*(path.read_text(encoding="utf-8") for path in sources))[:12]


def digest(*texts: str) -> str:
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:32]


def read(name: str) -> bytes | None:
    with suppress(OSError):
        content = _path(name).read_bytes()
        if content[:_CHECKSUM] == hashlib.sha256(content[_CHECKSUM:]).digest():
            return content[_CHECKSUM:]
    return None


def write(name: str, code: bytes) -> None:
    with suppress(OSError):
        path = _path(name)
        _prepare(folder())
        write_whole(path, hashlib.sha256(code).digest() + code)


def _path(name: str) -> Path:
    return folder() / (name + _SUFFIX)


@cache
def _prepare(place: Path) -> None:
    """Make the folder, or else remove its oldest files."""
    place.mkdir(mode=0o700, parents=True, exist_ok=True)
    with suppress(OSError):  # another process may be doing the same
        files = sorted(place.glob(f"*{_SUFFIX}"), key=lambda path: path.stat().st_mtime)
        for path in files[:-_MOST_FILES]:
            path.unlink()
