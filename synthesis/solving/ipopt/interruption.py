"""Ctrl-C inside CasADi and Ipopt."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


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
