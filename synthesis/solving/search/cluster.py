"""A worker pool on a `dask.distributed` cluster. It survives the death of a worker."""

import pickle
import queue
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

import cloudpickle

from impact_factors.errors import InputError, Mistake
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.subproblem import Effort
from synthesis.solving.search.jobs import Job
from synthesis.solving.search.pool import JobSolver, LocalPool, WorkerPool, usable_cores

_QUEUE = 2  # jobs in flight for each worker thread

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
    if scheduler is None:
        return LocalPool(solver, processes or usable_cores())
    return ClusterPool(solver, scheduler, lost)


class ClusterPool:
    """A pool of a scheduler's workers. `lost` gives the outcome of a job that kills them all."""

    def __init__(self, solver: JobSolver, address: str, lost: Callable[[Any, str], Any]) -> None:
        try:
            from distributed import Client
        except ImportError:
            remedy = 'Install it with: python -m pip install ".[cluster]"'
            raise InputError(
                Mistake("--scheduler", "dask.distributed is missing.", remedy)
            ) from None
        try:
            self._client = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            cause = f"No scheduler answers at {address} ({error})."
            remedy = "Give the address that `dask scheduler` printed."
            raise InputError(Mistake("--scheduler", cause, remedy)) from None
        self.effort, self._token, self._lost = Effort(), uuid.uuid4().hex, lost
        # Submitted as a task, not scattered, so that the cluster can remake it if a worker dies.
        self._pickled = self._client.submit(
            bytes, cloudpickle.dumps(solver.blank_copy()), pure=False
        )

    def run(
        self, jobs: Iterable[Any], stop: Callable[[], bool], abandon: bool = False
    ) -> Iterator[Any]:
        from distributed import KilledWorker

        waiting = iter(jobs)
        running: dict[Any, Any] = {}
        # `distributed.wait` works only for the default client, which is the user's to choose.
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        while True:
            vacancies = _QUEUE * max(sum(self._client.nthreads().values()), 1) - len(running)
            for job in () if stop() else islice(waiting, max(vacancies, 0)):
                future = self._client.submit(_perform, self._token, self._pickled, job, pure=False)
                running[future] = job
                future.add_done_callback(finished.put)
            if not running or (stop() and not self._client.nthreads()):
                return
            if abandon and stop() and finished.empty():
                return
            try:
                future = finished.get(timeout=1)
            except queue.Empty:
                continue
            job = running.pop(future)
            try:
                outcome, effort = future.result()
            except KilledWorker:
                yield self._lost(job, "it killed every worker that tried it")
            else:
                self.effort.add(effort)
                yield outcome

    def close(self) -> None:
        self._client.close()
