"""What a helper process does before it imports anything heavy."""

import multiprocessing
import signal


def prepare_helper() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process decides what Ctrl-C means
    # Pyomo makes a lock on import. Under any other method that is a named semaphore, whose
    # tracker complains on the terminal when the helper is stopped. Nothing is forked here.
    if "fork" in multiprocessing.get_all_start_methods():
        multiprocessing.set_start_method("fork", force=True)
