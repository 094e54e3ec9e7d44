"""Long jobs give the numbers of one core on a Dask cluster, even one that loses a worker."""

import os
import subprocess
import sys

import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

import ccycles as cc
import tools.studies
from ccycles.core.parallel import parallel_map


def monte_carlo():
    return cc.monte_carlo_cycles(5, n_series=12, n_dates=100, replications=12, seed=1).scores


def backtest():
    changes = cc.simulate_cycles(5, n_series=8, n_dates=120).data
    levels = np.exp(changes.cumsum() / 100).set_axis(pd.period_range("2000", periods=120, freq="M"))
    methods = ["D", "I-PW-Rest"]
    return cc.backtest(levels, np.ones(8), start="2008-07", methods=methods, horizon=2).errors


def bootstrap():
    found = cc.discover_cycles(cc.simulate_cycles(5, n_series=12, n_dates=100).data)
    return found.stability(replications=40, seed=1).frequencies


def large_inputs():
    return pd.Series(parallel_map(np.sum, [np.full(50_000, k) for k in range(40)]))


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def on_one_core(job):
    with joblib.parallel_config(backend="sequential"):
        return job()


def on_cluster(client, job):
    """The job's numbers, having checked that workers did compute them."""
    before = client.cluster.scheduler.n_tasks
    with joblib.parallel_config(backend="dask"):
        found = job()
    assert client.cluster.scheduler.n_tasks > before + 1
    return found


@pytest.mark.parametrize("job", [monte_carlo, backtest, bootstrap])
def test_the_same_numbers_as_on_one_core(client, job):
    assert on_one_core(job).equals(on_cluster(client, job))


def test_a_study_runs_on_a_cluster_that_has_its_code(client, toy_project, monkeypatch):
    def replicate(*options):
        command = [sys.executable, "-m", "tools.replicate", "toy", *options]
        return subprocess.run(command, cwd=toy_project, capture_output=True, text=True, timeout=120)

    table = toy_project / "nbs/replications/results/toy.csv"
    replicate("--jobs", "1").check_returncode()
    alone = table.read_text()
    table.unlink()
    assert "cannot import tools.studies.toy" in replicate("--dask", client.scheduler.address).stderr

    path = [str(toy_project / "tools/studies"), *tools.studies.__path__]
    monkeypatch.setattr(tools.studies, "__path__", path)  # the scheduler is in this process
    client.run(exec, f"import tools.studies; tools.studies.__path__ = {path}", {})
    replicate("--dask", client.scheduler.address).check_returncode()
    assert table.read_text() == alone


@pytest.mark.parametrize("job", [monte_carlo, large_inputs])
def test_a_worker_is_lost_midway(client, job):
    class Crash(WorkerPlugin):
        """Ends one worker's process, without warning, as it starts its second task."""

        def __init__(self, victim):
            self.victim, self.started = victim, 0

        def setup(self, worker):
            self.doomed = worker.address == self.victim

        def transition(self, key, start, finish, **details):
            self.started += finish == "executing"
            if self.doomed and self.started == 2:
                os._exit(1)

    client.wait_for_workers(2)
    victim = min(
        client.nthreads(), key=lambda address: client.cluster.scheduler.workers[address].pid
    )
    client.register_plugin(Crash(victim), name="crash")
    assert on_one_core(job).equals(on_cluster(client, job))
    assert victim not in client.nthreads()
