"""`./run replicate` picks up where an interrupted run stopped."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

COMMAND = [sys.executable, "-m", "tools.replicate", "toy", "--jobs", "1"]


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_resumes_after_an_interruption(toy_project, stop):
    calls = toy_project / "tools/studies/calls.txt"
    table = toy_project / "nbs/replications/results/toy.csv"
    calls.touch()
    with subprocess.Popen(
        COMMAND,
        cwd=toy_project,
        env=os.environ | {"STALL_AT": "3"},
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a CI shell may ignore it
    ) as first:
        while "3" not in calls.read_text() and first.poll() is None:
            time.sleep(0.05)
        first.send_signal(signal.Signals[stop])
        farewell = first.stderr.read()
    assert not table.exists()
    if stop == "SIGINT":
        assert first.returncode == 130 and "picks up" in farewell and "Traceback" not in farewell

    assert "3 of 6 pieces done" in subprocess.check_output(COMMAND, cwd=toy_project, text=True)
    assert calls.read_text().split() == list("0123345")
    expected = [np.random.default_rng(seed).normal(size=100).mean() for seed in range(6)]
    np.testing.assert_allclose(pd.read_csv(table, comment="#")["mean"], expected, rtol=1e-5)
    assert not list((toy_project / ".cache/replicate").iterdir())
