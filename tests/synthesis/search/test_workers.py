"""Other processes, on this machine or on a cluster, change nothing in a result, even by dying."""

import os
import signal
from dataclasses import asdict

import pytest

import synthesis
from synthesis.search import crew

KILL = getattr(signal, "SIGKILL", signal.SIGTERM)


def leaves(content, path=()):
    if isinstance(content, dict | list | tuple):
        for key, part in content.items() if isinstance(content, dict) else enumerate(content):
            yield from leaves(part, (*path, key))
    elif path != ("search", "seconds") and "profile" not in path:
        yield path, content


def assert_same(result, reference):
    """To the solver's tolerance: each process numbers the variables in the order it meets them."""
    found, expected = (dict(leaves(asdict(each))) for each in (result, reference))
    assert found == {
        path: pytest.approx(value, rel=1e-6, abs=1e-5) if isinstance(value, float) else value
        for path, value in expected.items()
    }


@pytest.fixture
def helpers(monkeypatch):
    """The helpers started, with their process ids. A search this small would outrun the first."""
    start, started = crew._Helper.start, []

    def start_and_wait(pickled):
        helper = start(pickled)
        started.append((helper, None if started else helper.executor.submit(os.getpid).result()))
        return helper

    monkeypatch.setattr(crew._Helper, "start", start_and_wait)
    return started


def test_two_processes_give_the_result_of_one(superstructure_for, hot_gas_result, helpers):
    shared = []
    result = synthesis.optimise(
        superstructure_for("hot-gas"),
        top=3,
        jobs=2,
        progress=lambda *_: shared.extend(helpers[0][0].jobs),
    )
    assert shared
    assert len(helpers) == 1
    assert_same(result, hot_gas_result)


def test_a_killed_helper_loses_nothing(superstructure_for, hot_gas_result, helpers):
    killed = []

    def kill(*_):
        helper, process = helpers[0]
        if not killed and not all(future.done() for future in helper.jobs):
            killed.append(process)
            os.kill(process, KILL)

    result = synthesis.optimise(superstructure_for("hot-gas"), top=3, jobs=2, progress=kill)
    assert killed
    assert len(helpers) == 2
    assert_same(result, hot_gas_result)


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
            superstructure_for("hot-gas"), top=3, scheduler=cluster.scheduler_address, progress=kill
        )
        assert killed
        assert nanny.pid not in killed
    assert_same(result, hot_gas_result)


def test_an_address_that_is_none_is_refused(superstructure_for):
    with pytest.raises(synthesis.InputError, match="--scheduler"):
        synthesis.optimise(superstructure_for("hot-gas"), scheduler="nonsense://127.0.0.1")
