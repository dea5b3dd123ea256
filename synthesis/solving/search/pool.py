"""A worker pool of this process and local worker processes, which may start late or die.

A job's result depends on the job alone, so it does not matter which process performs it. A job is a
layout in a search, and a whole point in a sweep.
"""

import os
import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, Generic, Protocol, TypeVar

from synthesis.solving.nlp.subproblem import Effort
from synthesis.solving.search.jobs import SubproblemSolver
from synthesis.solving.search.worker import prepare_worker

_LOOK_AHEAD = 8  # jobs queued for each process, so that no worker waits while this one solves
_POLL_INTERVAL = 0.2  # seconds between checks of `stop`, while waiting for workers
_MOST_WORKER_STARTS = 10  # after so many, the pool goes on without a worker that keeps dying
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# loky would take a worker's models for a memory leak, and restart it without them.
_WORKER_ENVIRONMENT = _ONE_THREAD | {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}

Work = TypeVar("Work", contravariant=True)
Done = TypeVar("Done", covariant=True)


class JobSolver(Protocol[Work, Done]):
    """Performs jobs, in any process."""

    def blank_copy(self) -> "JobSolver[Work, Done]":
        """A copy without compiled models, to send to another process."""

    def perform(self, job: Work) -> tuple[Done, Effort]: ...


class WorkerPool(Protocol[Work, Done]):
    effort: Effort

    def run(
        self, jobs: Iterable[Work], stop: Callable[[], bool], abandon: bool = False
    ) -> Iterator[Done]:
        """Yield the outcomes in any order. No job is begun once `stop` returns true.

        With `abandon`, jobs still running on workers are not awaited, and only `close` may follow.
        """

    def close(self) -> None: ...


_solver: JobSolver | None = None


def _load_solver(pickled: bytes) -> None:
    global _solver
    _solver = pickle.loads(pickled)
    if isinstance(_solver, SubproblemSolver):
        _solver.nlp()


def _perform(job: Any) -> tuple[Any, Effort]:
    assert _solver is not None
    return _solver.perform(job)


class LocalPool(Generic[Work, Done]):
    """This process solves too, while one thread feeds each worker: both solvers release the GIL."""

    def __init__(self, solver: JobSolver[Work, Done], processes: int) -> None:
        self.solver, self.effort = solver, Effort()
        self._change = threading.Condition()
        self._waiting: deque[Work] = deque()
        self._handed_out = 0
        # Each job that a worker took, with its result, or with None if the worker died.
        self._returned: SimpleQueue[tuple[Work, tuple[Done, Effort] | None]] = SimpleQueue()
        self._executors: dict[int, Any] = {}
        self._closed = False
        self._look_ahead = _LOOK_AHEAD * processes
        pickled = _pickle(solver) if processes > 1 else None
        self._feeders = [
            threading.Thread(target=self._feed, args=(index, pickled), daemon=True)
            for index in range(processes - 1 if pickled else 0)
        ]
        for feeder in self._feeders:
            feeder.start()

    def run(
        self, jobs: Iterable[Work], stop: Callable[[], bool], abandon: bool = False
    ) -> Iterator[Done]:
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
            if own is not None:
                yield self._count_effort(*self.solver.perform(own))
            yield from self._collect(timeout=_POLL_INTERVAL if own is None else 0)
            if abandon and stop():
                return

    def _collect(self, timeout: float) -> Iterator[Done]:
        """The workers' results. A lost job is redone here, so that any exception is visible."""
        while True:
            try:
                job, result = self._returned.get(timeout=timeout)
            except Empty:
                return
            timeout = 0
            with self._change:
                self._handed_out -= 1
            yield self._count_effort(*(result or self.solver.perform(job)))

    def _feed(self, index: int, pickled: bytes) -> None:
        # loky starts a fresh interpreter without importing the user's script again, so it works
        # alike on every platform, in notebooks, and with no `if __name__ == "__main__"`.
        from loky import ProcessPoolExecutor

        for _ in range(_MOST_WORKER_STARTS):
            job = None
            try:
                with self._change:
                    if self._closed:
                        return
                    executor = ProcessPoolExecutor(
                        1,
                        initializer=prepare_worker,
                        initargs=(os.getpid(),),
                        env=_WORKER_ENVIRONMENT,
                    )
                    self._executors[index] = executor
                    ready = executor.submit(_load_solver, pickled)
                ready.result()
                while (job := self._take()) is not None:
                    self._returned.put((job, executor.submit(_perform, job).result()))
            except Exception:
                if job is not None:
                    self._returned.put((job, None))
                if not self._closed and index in self._executors:
                    self._executors.pop(index).shutdown(wait=False, kill_workers=True)

    def _take(self) -> Work | None:
        with self._change:
            self._change.wait_for(lambda: self._waiting or self._closed)
            if self._closed:
                return None
            self._handed_out += 1
            return self._waiting.popleft()

    def _count_effort(self, outcome: Any, effort: Effort) -> Done:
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


def _pickle(solver: JobSolver) -> bytes | None:
    """None for a user's model that cannot be pickled; it is then solved in this process."""
    import cloudpickle

    try:
        return cloudpickle.dumps(solver.blank_copy())
    except Exception:
        return None
