"""Other processes, on this machine or on a cluster, change nothing in a result, even by dying."""

import os
import signal
import threading
from dataclasses import asdict, replace

import pytest

import synthesis
from synthesis.solving.nlp import acceleration
from synthesis.solving.search.pool import LocalPool

KILL = getattr(signal, "SIGKILL", signal.SIGTERM)


def leaves(content, path=()):
    if isinstance(content, dict | list | tuple):
        for key, part in content.items() if isinstance(content, dict) else enumerate(content):
            yield from leaves(part, (*path, key))
    elif path != ("search", "seconds") and "profile" not in path:
        yield path, content


def assert_same(result, reference):
    found, expected = (dict(leaves(asdict(each))) for each in (result, reference))
    assert found == {
        path: pytest.approx(value, rel=1e-6, abs=1e-5) if isinstance(value, float) else value
        for path, value in expected.items()
    }


def undecided(reference, result):
    """Without the decision, and the NLPs that its search adds to the count."""
    return replace(
        reference, decision=None, search=replace(reference.search, nlps=result.search.nlps)
    )


@pytest.fixture
def handed_out(monkeypatch):
    """The pool, once for each job that a worker took. The search waits for a worker to start."""
    pools, ready, take, run = [], threading.Event(), LocalPool._take, LocalPool.run

    def noting_take(self):
        ready.set()
        job = take(self)
        pools.extend([self] if job else [])
        return job

    def patient_run(self, *arguments):
        assert ready.wait(60)
        return run(self, *arguments)

    monkeypatch.setattr(LocalPool, "_take", noting_take)
    monkeypatch.setattr(LocalPool, "run", patient_run)
    return pools


def test_two_processes_give_the_result_of_one(superstructure_for, hot_gas_result, handed_out):
    result = synthesis.optimise(superstructure_for("hot-gas"), top=3, jobs=2)
    assert handed_out
    assert_same(result, hot_gas_result)


@pytest.mark.long
def test_so_do_they_with_the_accelerator(superstructure_for, monkeypatch, request):
    monkeypatch.setenv(acceleration.SWITCH, "on")
    alone = synthesis.optimise(superstructure_for("hot-gas"), top=3, jobs=1, decide=False)
    handed_out = request.getfixturevalue("handed_out")
    result = synthesis.optimise(superstructure_for("hot-gas"), top=3, jobs=2, decide=False)
    assert handed_out
    assert_same(result, alone)


@pytest.mark.long
def test_a_killed_worker_loses_nothing(superstructure_for, hot_gas_result, handed_out, monkeypatch):
    take, killed = LocalPool._take, []

    def take_and_die(self):
        job = take(self)
        if job and not killed:
            killed.append(self._executors[0].submit(os.getpid).result())
            os.kill(killed[0], KILL)
        return job

    monkeypatch.setattr(LocalPool, "_take", take_and_die)
    result = synthesis.optimise(superstructure_for("hot-gas"), top=3, jobs=2, decide=False)
    assert killed
    assert_same(result, undecided(hot_gas_result, result))


@pytest.mark.long
def test_a_cluster_survives_a_killed_worker(superstructure_for, hot_gas_result):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=50,
    ) as cluster:
        (nanny,), killed = cluster.workers.values(), []

        def kill(*_):
            if not killed and any(w.processing for w in cluster.scheduler.workers.values()):
                killed.append(nanny.pid)
                os.kill(nanny.pid, KILL)

        result = synthesis.optimise(
            superstructure_for("hot-gas"),
            top=3,
            scheduler=cluster.scheduler_address,
            progress=kill,
            decide=False,
        )
        assert killed
        assert nanny.pid not in killed
    assert_same(result, undecided(hot_gas_result, result))


def test_an_address_that_is_none_is_refused(superstructure_for):
    with pytest.raises(synthesis.InputError, match="--scheduler"):
        synthesis.optimise(superstructure_for("hot-gas"), scheduler="nonsense://127.0.0.1")
