"""Standard output and error, whose failure never ends a command before its work is saved."""

import errno
import os
import select
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from impact_factors.input_errors import printable

_READER_WAIT_MS = 200


class GuardedStream:
    """A text stream that notes its first failure, and discards what follows."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure: OSError | None = None
        self.notices: list[str] = []  # for standard error, if this stream fails

    def write(self, text: str) -> int:
        with self._noting_failure():
            if self.failure is None:
                self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._noting_failure():
            if self.failure is None:
                self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failure = error
            discard(self._stream)


@contextmanager
def guarded() -> Iterator[GuardedStream]:
    """Guard both streams, and give the output. A stream that is closed from the start is None."""
    before = sys.stdout, sys.stderr
    with open(os.devnull, "w", encoding="utf-8", errors="replace") as nowhere:
        output, errors = (GuardedStream(stream or nowhere) for stream in before)
        if before[0] is None:
            output.failure = BrokenPipeError(errno.EPIPE, "it is closed")
        sys.stdout, sys.stderr = output, errors
        try:
            yield output
        finally:
            output.flush()
            errors.flush()
            sys.stdout, sys.stderr = before


def discard(stream: TextIO) -> None:
    """Send a failed stream nowhere, or Python would fail again as it flushes it on exit."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def is_closed_pipe(error: OSError) -> bool:
    """Windows reports a closed pipe as an invalid argument."""
    return isinstance(error, ConnectionError) or error.errno == errno.EINVAL


def tell(notice: str) -> None:
    print(*map(printable, notice.split("\n")), sep="\n", file=sys.stderr)


def tell_if_output_fails(notice: str) -> None:
    if isinstance(sys.stdout, GuardedStream):
        sys.stdout.notices.append(notice)


def output_arrived() -> bool:
    """Whether all that was printed so far has been taken."""
    output = sys.stdout
    output.flush()
    if not isinstance(output, GuardedStream):
        return True
    if output.failure is None and _reader_leaves(output):
        output.failure = BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE))
        discard(sys.stdout)
    return output.failure is None


def _reader_leaves(output: GuardedStream) -> bool:
    """A short text fits in a pipe, so no write fails. But `head` closes it before the end."""
    try:
        descriptor = output.fileno()
        if not (hasattr(select, "poll") and stat.S_ISFIFO(os.fstat(descriptor).st_mode)):
            return False
    except (OSError, ValueError):  # not a file of the system
        return False
    poll = select.poll()
    poll.register(descriptor, select.POLLERR | select.POLLHUP)
    return bool(poll.poll(_READER_WAIT_MS))
