"""The notice that a shipped case is used, where the user may have meant an edited copy."""

import argparse
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from impact_factors.errors import InputError

_CASE_ARGUMENTS = ("case", "cases", "source")


def namesake_notices(arguments: argparse.Namespace) -> Iterator[str]:
    for key in _CASE_ARGUMENTS:
        given = getattr(arguments, key, None)
        for name in given if isinstance(given, list) else [given]:
            if isinstance(name, str) and not os.path.isfile(name):
                for file in _edited_copies(name):
                    yield (
                        f"Using the shipped case {name}, not your file {file}, which differs. "
                        f"For your file, give {file}."
                    )


def _edited_copies(name: str) -> Iterator[Path]:
    from impact_factors.casefile.reading import shipped_cases, shipped_text
    from impact_factors.casefile.reading.files import LARGEST_CASE, decode, read_bytes

    if name.lower() not in shipped_cases():
        return
    with suppress(OSError, InputError):
        for file in sorted(Path().iterdir()):
            if file.name.lower() == f"{name.lower()}.toml" and file.is_file():
                text = decode(read_bytes(file, LARGEST_CASE))
                if text.strip() != shipped_text(name).strip():
                    yield file
