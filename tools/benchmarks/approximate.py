"""Approximate discovery with its probabilities, on the CPI and on ten times as many series."""

import subprocess
import sys
from collections.abc import Iterator

import numpy as np
import pandas as pd

import ccycles as cc
from tools import ROOT
from tools.bench import Figure, seconds


def cpi(copies: int = 1) -> pd.DataFrame:
    """The CPI's changes; further copies have its gaps and its cycles, under noise of their own."""
    changes, rng = np.log(cc.datasets.us_cpi("full").levels).diff(), np.random.default_rng(0)
    noise = (rng.normal(0, changes.std() / 2, changes.shape) for _ in range(copies - 1))
    return pd.concat([changes, *(changes + one for one in noise)], axis=1, ignore_index=True)


def discover(data: pd.DataFrame) -> None:
    cc.discover_cycles(data, method="approximate", seasonal=True)


LARGE = """
import resource, sys
from tools.bench import seconds
from tools.benchmarks.approximate import cpi, discover
data = cpi(10)
print(seconds(lambda: discover(data), repeats=1, warm=False))
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak / (1e9 if sys.platform == "darwin" else 1e6))
"""


def run() -> Iterator[Figure]:
    # First, while this process is small, since a child starts with its parent's peak.
    time, peak = map(
        float, subprocess.check_output([sys.executable, "-c", LARGE], cwd=ROOT).split()
    )
    data = cpi()
    job = f"approximate discovery with 100 reruns, US CPI, N={data.shape[1]}, T={len(data) - 1}"
    yield Figure(job, seconds(lambda: discover(data), repeats=3), target="a few seconds")
    yield Figure("the same on ten times as many series", time, target="under a minute")
    yield Figure("the peak memory of that process", peak, target="under 2 GB", unit="GB")
