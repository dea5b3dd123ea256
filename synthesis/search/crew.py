"""Runs jobs in this process and in helpers, which may start late or die.

Each job's result depends on the job alone, so it does not matter who does it.
"""

import os
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Protocol

from synthesis.search.engine import Effort
from synthesis.search.helper import prepare_helper
from synthesis.search.jobs import Job, Workshop
from synthesis.search.outcome import Outcome

_QUEUE = 2  # jobs a helper holds, so that it never waits for this process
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


@dataclass
class _Helper:
    executor: Any
    ready: Future
    jobs: dict[Future, Job] = field(default_factory=dict)

    @classmethod
    def start(cls, pickled: bytes) -> "_Helper":
        # loky starts a fresh interpreter without importing the user's script again, so it works
        # alike on every platform, in notebooks, and with no `if __name__ == "__main__"`.
        from loky import ProcessPoolExecutor

        executor = ProcessPoolExecutor(1, initializer=prepare_helper, env=_ONE_THREAD)
        return cls(executor, executor.submit(_open_workshop, pickled))

    @property
    def has_room(self) -> bool:
        return self.ready.done() and not self.ready.exception() and len(self.jobs) < _QUEUE


class LocalCrew:
    def __init__(self, workshop: Workshop, processes: int) -> None:
        self.workshop, self.effort = workshop, Effort()
        self._pickled = _pickled(workshop) if processes > 1 else None
        self._helpers = (
            [_Helper.start(self._pickled) for _ in range(processes - 1)] if self._pickled else []
        )

    def run(self, jobs: Iterable[Job], stop: Callable[[], bool]) -> Iterator[Outcome]:
        unread, waiting = iter(jobs), deque[Job]()
        while True:
            waiting.extend(islice(unread, max(4 * (len(self._helpers) + 1) - len(waiting), 0)))
            own = waiting.popleft() if waiting and not stop() else None
            if own is not None:
                self._hand_out(waiting)
                yield self._counted(*self.workshop.perform(own))
            running = [future for helper in self._helpers for future in helper.jobs]
            if own is None and not running:
                return
            if own is None:
                wait(running, return_when=FIRST_COMPLETED)
            yield from self._collect(waiting)

    def _hand_out(self, waiting: deque[Job]) -> None:
        for index, helper in enumerate(self._helpers):
            # Near the end of a batch, a job in a helper's queue is one that this process could do.
            while helper.has_room and len(waiting) > len(helper.jobs):
                try:
                    helper.jobs[helper.executor.submit(_perform, waiting[0])] = waiting[0]
                except RuntimeError:
                    self._replace(index, waiting)
                    break
                waiting.popleft()

    def _collect(self, waiting: deque[Job]) -> Iterator[Outcome]:
        for index, helper in enumerate(self._helpers):
            for future in [future for future in helper.jobs if future.done()]:
                if future.exception() is not None:
                    self._replace(index, waiting)
                    break
                del helper.jobs[future]
                yield self._counted(*future.result())

    def _replace(self, index: int, waiting: deque[Job]) -> None:
        """This process does a dead helper's jobs again, where a fault of ours shows plainly."""
        helper = self._helpers[index]
        waiting.extend(helper.jobs.values())
        helper.executor.shutdown(wait=False, kill_workers=True)
        assert self._pickled is not None
        self._helpers[index] = _Helper.start(self._pickled)

    def _counted(self, outcome: Outcome, effort: Effort) -> Outcome:
        self.effort.add(effort)
        return outcome

    def close(self) -> None:
        for helper in self._helpers:
            helper.executor.shutdown(wait=True, kill_workers=True)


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
