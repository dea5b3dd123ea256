"""A deadline for building, initialising and solving a model, which each checks as it goes."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# By the system clock, which worker processes share.
_DEADLINE: ContextVar[float | None] = ContextVar("deadline", default=None)


class TimeUp(Exception):
    """The deadline passed before the work had finished."""


@contextmanager
def deadline_at(moment: float | None) -> Iterator[None]:
    """Within this, any such step raises `TimeUp` once `time.time()` is past `moment`."""
    token = _DEADLINE.set(moment)
    try:
        yield
    finally:
        _DEADLINE.reset(token)


def current_deadline() -> float | None:
    return _DEADLINE.get()


def seconds_left() -> float | None:
    """None if there is no deadline. Raises `TimeUp` if it has passed."""
    moment = _DEADLINE.get()
    if moment is None:
        return None
    if (left := moment - time.time()) <= 0:
        raise TimeUp
    return left


def check_deadline() -> None:
    seconds_left()
