"""A worker pool on a `dask.distributed` cluster. It survives the death of a worker.

If the whole cluster is lost, this machine does the remaining jobs, so nothing solved is lost.
"""

import logging
import pickle
import queue
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import Any

import cloudpickle

from impact_factors.errors import InputError, Mistake
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.subproblem import Effort
from synthesis.solving.search.jobs import Job
from synthesis.solving.search.pool import JobSolver, LocalPool, WorkerPool, usable_cores

_QUEUE = 3  # jobs in flight for each worker thread; one may take less time than its journey
_RECOUNT = 0.5  # seconds after which to ask the scheduler again how many threads it has
_PATIENCE = 10.0  # seconds to wait for an answer of the scheduler
_PATIENCE_WITH_WORKERS = 60.0  # seconds to wait for a new worker, once the last has gone

# The schedulers that have answered this process. If one no longer does, the address was not wrong.
_answered: set[str] = set()

# On a worker: the solver of the last search that it served, by that search's token.
_solvers: dict[str, JobSolver] = {}
_lock = threading.Lock()


def _perform(token: str, pickled: bytes, job: Any) -> tuple[Any, Effort]:
    # Ipopt's linear solver is not thread-safe, so a worker's threads take turns.
    with _lock:
        if token not in _solvers:
            _solvers.clear()
            _solvers[token] = pickle.loads(pickled)
        return _solvers[token].perform(job)


def _failed_layout(job: Job, reason: str) -> Outcome:
    return Outcome(job.task.layout, "failed", reason=reason)


def open_pool(
    solver: JobSolver,
    processes: int | None,
    scheduler: str | None,
    lost: Callable[[Any, str], Any] = _failed_layout,
) -> WorkerPool:
    """A pool on the cluster at `scheduler`, or else a local one, by default of all usable cores."""
    if scheduler is not None:
        try:
            return ClusterPool(solver, scheduler, lost, processes)
        except InputError:
            if scheduler not in _answered:
                raise
            _report_loss(scheduler, "its scheduler does not answer")
    return LocalPool(solver, processes or usable_cores())


def _report_loss(address: str, reason: str) -> None:
    logging.getLogger("synthesis").warning(
        "The cluster at %s is lost: %s. What it solved is kept, and this machine solves the rest. "
        "Ctrl-C stops with the best so far.",
        address,
        reason,
    )


class _ClusterLostError(Exception):
    """The message says how it was lost."""


class ClusterPool:
    """A pool of a scheduler's workers. `lost` gives the outcome of a job that kills them all."""

    def __init__(
        self,
        solver: JobSolver,
        address: str,
        lost: Callable[[Any, str], Any],
        processes: int | None = None,
    ) -> None:
        try:
            from distributed import Client
        except ImportError:
            remedy = 'Install it with: python -m pip install ".[cluster]"'
            raise InputError(
                Mistake("--scheduler", "dask.distributed is missing.", remedy)
            ) from None
        try:
            self._client = Client(address, timeout=_PATIENCE, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            cause = f"No scheduler answers at {address} ({error})."
            remedy = "Give the address that `dask scheduler` printed."
            raise InputError(Mistake("--scheduler", cause, remedy)) from None
        self.effort, self._token, self._lost = Effort(), uuid.uuid4().hex, lost
        _answered.add(address)
        self._solver, self._address, self._processes = solver, address, processes
        self._local: LocalPool | None = None  # takes over from a lost cluster
        self._workers_seen_at: float | None = None
        self._thread_count = 0
        # Submitted as a task, not scattered, so that the cluster can remake it if a worker dies.
        self._pickled = self._client.submit(
            bytes, cloudpickle.dumps(solver.blank_copy()), pure=False
        )

    def run(
        self, jobs: Iterable[Any], stop: Callable[[], bool], abandon: bool = False
    ) -> Iterator[Any]:
        waiting = iter(jobs)
        unfinished: dict[str, Any] = {}  # the jobs handed out, by the key of their task
        if self._local is None:
            try:
                yield from self._run_on_cluster(waiting, unfinished, stop, abandon)
                return
            except _ClusterLostError as loss:
                _report_loss(self._address, str(loss))
            self._close_client()
            self._local = LocalPool(self._solver, self._processes or usable_cores())
            self._local.effort = self.effort
        yield from self._local.run(chain(unfinished.values(), waiting), stop, abandon)

    def _run_on_cluster(
        self,
        waiting: Iterator[Any],
        unfinished: dict[str, Any],
        stop: Callable[[], bool],
        abandon: bool,
    ) -> Iterator[Any]:
        from distributed import KilledWorker

        # `distributed.wait` works only for the default client, which is the user's to choose.
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        running = set()  # the cluster forgets a task whose future is not held
        while True:
            threads = self._threads(stop())
            vacancies = _QUEUE * max(threads, 1) - len(unfinished)
            for job in () if stop() else islice(waiting, max(vacancies, 0)):
                unfinished[key := f"job-{uuid.uuid4().hex}"] = job
                with self._noticing_loss():
                    future = self._client.submit(_perform, self._token, self._pickled, job, key=key)
                    future.add_done_callback(finished.put)
                running.add(future)
            if not unfinished or (stop() and not threads):
                return
            if abandon and stop() and finished.empty():
                return
            try:
                future = finished.get(timeout=1)
            except queue.Empty:
                continue
            try:
                with self._noticing_loss():
                    outcome, effort = future.result(timeout=_PATIENCE)
                self.effort.add(effort)
            except KilledWorker:
                outcome = self._lost(unfinished[future.key], "it killed every worker that tried it")
            del unfinished[future.key]
            running.remove(future)
            yield outcome

    def _threads(self, is_stopping: bool) -> int:
        """Of all workers. The first worker may take any time to come, as from a batch queue."""
        seen = self._workers_seen_at
        if self._thread_count and seen is not None and time.monotonic() - seen < _RECOUNT:
            return self._thread_count
        with self._noticing_loss():
            threads = sum(self._client.nthreads(callback_timeout=_PATIENCE).values())
        self._thread_count = threads
        if threads:
            self._workers_seen_at = time.monotonic()
        elif self._workers_seen_at is not None and (
            is_stopping or time.monotonic() - self._workers_seen_at > _PATIENCE_WITH_WORKERS
        ):
            raise _ClusterLostError("it has no worker left")
        return threads

    @contextmanager
    def _noticing_loss(self) -> Iterator[None]:
        """A client that has lost its scheduler cancels its futures, and then fails in many ways."""
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise _ClusterLostError("its scheduler does not answer") from error
            raise

    def close(self) -> None:
        if self._local:
            self._local.close()
        else:
            self._close_client()

    def _close_client(self) -> None:
        """Quietly: a client that is trying to reconnect logs a traceback when it is closed."""
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True
        try:
            with suppress(OSError, CancelledError):
                self._client.close(timeout=_PATIENCE)
        finally:
            log.disabled = was_disabled
