"""Stopping Ipopt from outside: at a deadline, or on Ctrl-C."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

# By the system clock, which worker processes share.
_DEADLINE: ContextVar[float | None] = ContextVar("deadline", default=None)


class TimeUp(Exception):
    """The deadline passed before a solve had finished."""


@contextmanager
def deadline_at(moment: float | None) -> Iterator[None]:
    """Within this, any solve raises `TimeUp` once `time.time()` is past `moment`."""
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


@contextmanager
def passing_on_ctrl_c() -> Iterator[None]:
    """Raise again what the handler of Ctrl-C raises inside CasADi.

    CasADi swallows that exception, and Ipopt then returns as if the solve had merely failed.
    """
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    raised: list[BaseException] = []

    def noting(number: int, frame: FrameType | None) -> None:
        nonlocal handler
        assert callable(handler)
        signal.signal(signal.SIGINT, handler)
        try:
            handler(number, frame)
        except BaseException as error:
            raised.append(error)
            raise
        finally:  # a handler may set another one for the next Ctrl-C
            if callable(handler := signal.getsignal(signal.SIGINT)):
                signal.signal(signal.SIGINT, noting)

    signal.signal(signal.SIGINT, noting)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if raised:
            raise raised[0] from None
