"""Runs jobs in this process and in helpers, which may start late or die.

Each job's result depends on the job alone, so it does not matter who does it.
"""

import os
import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from queue import SimpleQueue
from typing import Any, Protocol

from synthesis.search.engine import Effort
from synthesis.search.helper import prepare_helper
from synthesis.search.jobs import Job, Workshop
from synthesis.search.outcome import Outcome

_LOOK_AHEAD = 8  # jobs listed for each process, so that none waits while this one is busy
_LIVES = 10  # how often a helper is started before the others go on without it
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Crew(Protocol):
    effort: Effort

    def run(self, jobs: Iterable[Job], stop: Callable[[], bool]) -> Iterator[Outcome]:
        """Outcomes in any order. No job is begun once `stop` says so."""

    def close(self) -> None: ...


_workshop: Workshop | None = None


def _open_workshop(pickled: bytes) -> None:
    global _workshop
    _workshop = pickle.loads(pickled)
    assert _workshop is not None
    _workshop.engine()


def _perform(job: Job) -> tuple[Outcome, Effort]:
    assert _workshop is not None
    return _workshop.perform(job)


class LocalCrew:
    """This process works too. A thread feeds each helper, since Ipopt lets other threads run."""

    def __init__(self, workshop: Workshop, processes: int) -> None:
        self.workshop, self.effort = workshop, Effort()
        self._change = threading.Condition()
        self._waiting: deque[Job] = deque()
        self._handed_out = 0
        self._returned: SimpleQueue[tuple[Outcome, Effort] | Job] = SimpleQueue()
        self._executors: dict[int, Any] = {}
        self._closed = False
        self._look_ahead = _LOOK_AHEAD * processes
        pickled = _pickled(workshop) if processes > 1 else None
        self._feeders = [
            threading.Thread(target=self._feed, args=(index, pickled), daemon=True)
            for index in range(processes - 1 if pickled else 0)
        ]
        for feeder in self._feeders:
            feeder.start()

    def run(self, jobs: Iterable[Job], stop: Callable[[], bool]) -> Iterator[Outcome]:
        unread = iter(jobs)
        while True:
            with self._change:
                if stop():
                    self._waiting.clear()
                else:
                    self._waiting.extend(islice(unread, self._look_ahead - len(self._waiting)))
                own = self._waiting.popleft() if self._waiting else None
                if own is None and not self._handed_out:
                    return
                self._change.notify_all()
            yield self._counted(*self.workshop.perform(own)) if own else self._receive()
            while not self._returned.empty():
                yield self._receive()

    def _receive(self) -> Outcome:
        """A dead helper's job is done again here, where a fault of ours shows plainly."""
        item = self._returned.get()
        with self._change:
            self._handed_out -= 1
        return self._counted(*(self.workshop.perform(item) if isinstance(item, Job) else item))

    def _feed(self, index: int, pickled: bytes) -> None:
        # loky starts a fresh interpreter without importing the user's script again, so it works
        # alike on every platform, in notebooks, and with no `if __name__ == "__main__"`.
        from loky import ProcessPoolExecutor

        for _ in range(_LIVES):
            job = None
            try:
                with self._change:
                    if self._closed:
                        return
                    executor = ProcessPoolExecutor(1, initializer=prepare_helper, env=_ONE_THREAD)
                    self._executors[index] = executor
                    ready = executor.submit(_open_workshop, pickled)
                ready.result()
                while (job := self._take()) is not None:
                    self._returned.put(executor.submit(_perform, job).result())
            except Exception:
                if job is not None:
                    self._returned.put(job)
                if not self._closed and index in self._executors:
                    self._executors.pop(index).shutdown(wait=False, kill_workers=True)

    def _take(self) -> Job | None:
        with self._change:
            self._change.wait_for(lambda: self._waiting or self._closed)
            if self._closed:
                return None
            self._handed_out += 1
            return self._waiting.popleft()

    def _counted(self, outcome: Outcome, effort: Effort) -> Outcome:
        self.effort.add(effort)
        return outcome

    def close(self) -> None:
        with self._change:
            self._closed = True
            self._change.notify_all()
        for executor in list(self._executors.values()):
            executor.shutdown(wait=True, kill_workers=True)
        for feeder in self._feeders:
            feeder.join(timeout=5)


def usable_cores() -> int:
    from loky import cpu_count

    return min(cpu_count(only_physical_cores=(os.cpu_count() or 1) > 4), 8)


def _pickled(workshop: Workshop) -> bytes | None:
    """None for a user's model that cannot travel; it is then solved in this process."""
    import cloudpickle

    try:
        return cloudpickle.dumps(workshop.blank_copy())
    except Exception:
        return None
