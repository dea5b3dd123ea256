"""Save and print what was solved. If that fails, keep it in another place and say where."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from impact_factors.errors import InputError
from synthesis.cli import streams
from synthesis.cli.saving.folder import RESULT, write_folder
from synthesis.cli.saving.origin import Origin
from synthesis.cli.saving.staging import Files, write_failure

_LOST = "No folder takes the result, nor does standard output. Free some space, and run it again."


class DeliveryError(Exception):
    """The files could not be made or written. The message says where the solved work is."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


@dataclass(frozen=True)
class Delivery:
    """What a command has for the user."""

    name: str  # for a folder, if the usual one fails
    origin: Origin
    draw: Callable[[], Files]  # makes the files
    solved: dict[str, str] = field(default_factory=dict)  # JSON that only solving gives again


def save(delivery: Delivery, folder: Path) -> list[str]:
    """Write the files into their folder, and give their names. Raises `DeliveryError`."""
    files: Files = {}
    try:
        files = delivery.draw()
        notices = write_folder(folder, files, delivery.origin)
    except (Exception, KeyboardInterrupt) as error:
        cause, status = _explained(error, folder)
        message = cause
        if delivery.solved:
            message += f"\n{_keep_elsewhere(delivery, files) or _print_instead(delivery)}"
        if status == 1 and os.environ.get("SYNTHESIS_DEBUG"):
            error.add_note(message)
            raise
        raise DeliveryError(message, status) from None
    for notice in notices:
        streams.tell(notice)
    streams.tell_if_output_fails(f"The files are in {folder}.")
    return list(files)


def print_json(text: str, unsaved: list[Delivery]) -> None:
    """`unsaved` is the work in `text` that is in no folder, and is kept if the printing fails."""
    sys.stdout.write(text)
    if unsaved and not streams.output_arrived():
        for delivery in unsaved:
            if not (notice := _keep_elsewhere(delivery, {})):
                raise DeliveryError(_LOST, 2)
            streams.tell_if_output_fails(notice)


def _keep_elsewhere(delivery: Delivery, files: Files) -> str | None:
    """Write to the first place that takes the files, or the solved work alone, and say where."""
    for folder in _other_places(f"{delivery.name}-recovered"):
        for content in ({**delivery.solved, **files}, delivery.solved):
            with suppress(OSError, InputError):
                for notice in write_folder(folder, content, delivery.origin):
                    streams.tell(notice)
                return _where_kept(folder, delivery, content)
    return None


def _other_places(name: str) -> Iterator[Path]:
    with suppress(OSError):  # the working folder may have gone
        yield Path.cwd() / name
    with suppress(OSError):
        yield Path(tempfile.mkdtemp(prefix=f"{name}-"))
    with suppress(RuntimeError):  # there may be no home
        yield Path.home() / name


def _print_instead(delivery: Delivery) -> str:
    sys.stdout.write("".join(delivery.solved.values()))
    if streams.output_arrived():
        return "No other folder can be written either, so the result is on standard output."
    return _LOST


def _where_kept(folder: Path, delivery: Delivery, files: Files) -> str:
    first, *others = delivery.solved
    words = f"The result is kept in {folder if others else folder / first}"
    is_undrawn = list(files) == [RESULT]
    return f"{words}\n`synthesis report` draws it, without solving." if is_undrawn else words


def _explained(error: BaseException, folder: Path) -> tuple[str, int]:
    """A message and an exit status."""
    if isinstance(error, KeyboardInterrupt):
        return f"Interrupted before the files in {folder} were written.", 130
    if isinstance(error, OSError):
        return str(write_failure(folder, error)), 2
    if isinstance(error, InputError):
        return str(error), 2
    return (
        f"The drawings and pages for {folder} could not be made: {type(error).__name__}: {error}\n"
        "Set SYNTHESIS_DEBUG=1 for the traceback.",
        1,
    )
