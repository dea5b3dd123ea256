"""The set-up of a worker process, before it imports anything heavy."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from contextlib import suppress

import psutil

_WATCH_INTERVAL = 0.5  # seconds


def prepare_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process decides what Ctrl-C means
    gc.set_threshold(100_000)  # a model is a million small objects that are never garbage
    threading.Thread(target=_exit_with_parent, args=(parent,), daemon=True).start()
    # Pyomo makes a lock on import. Under any other method that is a named semaphore, whose
    # tracker complains on the terminal when the worker is stopped. Nothing is forked here.
    if "fork" in multiprocessing.get_all_start_methods():
        multiprocessing.set_start_method("fork", force=True)


def _exit_with_parent(parent: int) -> None:
    """Exit when the main process is gone: if it is killed, it cannot stop its workers.

    `os.getppid` would not do, since on Windows it stays the same after the parent's death.
    """
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)  # which tells a later process of the same number apart
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_INTERVAL)
    os._exit(1)
