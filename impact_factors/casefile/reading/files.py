"""Reading a user's file, in whichever encoding their editor saved it."""

import codecs
import re
from pathlib import Path

from impact_factors.input_errors import input_error

LARGEST_CASE = 1_000_000  # bytes


def read_bytes(path: Path, largest: int) -> bytes:
    try:
        if path.is_dir():
            raise input_error(f"{path} is a folder, not a file.", "Name the file itself.")
        with path.open("rb") as file:
            data = file.read(largest + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "not a usable path"
        raise input_error(f"Cannot read {path}: {reason}.", "Check the path.") from None
    if len(data) > largest:
        cause = f"{path.name} is larger than the limit of {largest / 1e6:g} MB."
        raise input_error(cause, "Check that it is the file you mean.")
    return data


def decode(data: bytes) -> str:
    """Text with plain newlines, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    encoding = _encoding(data)
    text = data.decode(encoding, errors="surrogateescape" if encoding == "utf-8" else "replace")
    # Bytes that are not UTF-8 are read as Windows-1252 one by one, since a file may mix the two.
    text = re.sub("[\udc80-\udcff]", _as_windows_1252, text)
    text = plain_newlines(text)
    if "\0" in text:
        raise input_error("This is not a text file.", "Save it as plain text, in UTF-8.")
    return text


def plain_newlines(text: str) -> str:
    return re.sub(r"\r*\n|\r", "\n", text.lstrip("\ufeff")).rstrip("\x1a\0")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = data[:400]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > len(head) / 4:
            return encoding
    return "utf-8"


def is_legacy(data: bytes) -> bool:
    """Whether `decode` has to assume Windows-1252."""
    return _encoding(data) == "utf-8" and data.decode(errors="ignore").encode() != data


def _as_windows_1252(escaped: re.Match[str]) -> str:
    return bytes([ord(escaped[0]) - 0xDC00]).decode("cp1252", errors="replace")
