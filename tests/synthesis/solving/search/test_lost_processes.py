"""A worker does not outlive its run, and a run outlives its cluster."""

import subprocess
import sys
from contextlib import closing

import pytest

from synthesis.solving.nlp.subproblem import Effort
from synthesis.solving.search import cluster, worker
from synthesis.solving.search.cluster import open_pool

# As on Windows, where the number of the parent never changes.
WORKER = """
import os, runpy, sys, time
os.getppid = lambda: int(sys.argv[2])
runpy.run_path(sys.argv[1])["prepare_worker"](int(sys.argv[2]))
print("ready", flush=True)
time.sleep(60)
"""


def test_a_worker_ends_with_a_killed_run():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as run:
        words = [sys.executable, "-c", WORKER, worker.__file__, str(run.pid)]
        with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout.readline() == "ready\n"
            assert process.poll() is None
            run.kill()
            assert process.wait() == 1


@pytest.mark.parametrize("part", ["scheduler", "workers"])
def test_a_lost_cluster_costs_no_job(monkeypatch, caplog, request, part):
    import dask
    from distributed import LocalCluster

    class Squares:
        def blank_copy(self):
            return self

        def perform(self, job):
            return job**2, Effort()

    monkeypatch.setattr(cluster, "_PATIENCE_WITH_WORKERS", 0.0)
    monkeypatch.setattr(cluster, "_answered", set())
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        scheduler_kwargs={"dashboard": False},
        **options,
    ) as far:
        address = far.scheduler_address
        with closing(open_pool(Squares(), 1, address)) as pool:
            outcomes = pool.run(range(20), lambda: False)
            first = next(outcomes)
            monkeypatch.setattr(cluster, "_PATIENCE", 0.5)
            hurry = dask.config.set({"distributed.comm.timeouts.connect": "0.2s"})
            request.addfinalizer(lambda: hurry.__exit__(None, None, None))
            far.sync(far.scheduler.close if part == "scheduler" else far.workers[0].close)
            assert sorted([first, *outcomes]) == [job**2 for job in range(20)]
            assert list(pool.run([30], lambda: False)) == [900]
    assert caplog.text.count(f"The cluster at {address} is lost") == 1
    if part == "scheduler":  # a second search of the same run, or the next case of a batch
        with closing(open_pool(Squares(), 1, address)) as pool:
            assert list(pool.run([3], lambda: False)) == [9]
