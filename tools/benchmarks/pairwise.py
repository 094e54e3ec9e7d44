"""The scan of all pairs, against a loop over statsmodels and against itself on a larger panel."""

import itertools
import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.multivariate.cancorr import CanCorr
from statsmodels.tsa.api import VAR

import ccycles as cc
from ccycles.core.inputs import Array
from tools.bench import Figure, seconds

PEAK_MEMORY = """
import resource, sys, ccycles as cc, numpy as np
cc.pairwise_sccf(np.random.default_rng(0).normal(size=(400, 5000)), lags="aic")
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak / (1e9 if sys.platform == "darwin" else 1e6))
"""


def panel(series: int, dates: int) -> pd.DataFrame:
    return cc.simulate_cycles(25, n_series=series, n_dates=dates, seed=0).data


def statsmodels_pvalue(pair: Array) -> float:
    """The same test as the scan's, with AIC over 1 to 5 lags."""
    lags = 1 + int(np.argmin(VAR(pair).select_order(5).ics["aic"][1:]))
    past = np.hstack([pair[5 - k : -k] for k in range(1, lags + 1)])
    smallest = CanCorr(pair[5:], past).cancorr[-1] ** 2
    return float(stats.chi2.sf(-(len(past) - 1) * np.log1p(-smallest), 2 * lags - 1))


def run() -> Iterator[Figure]:
    data, scan = panel(100, 200), partial(cc.pairwise_sccf, lags="aic")
    values, pairs = data.to_numpy(), list(itertools.combinations(range(100), 2))
    loop = seconds(lambda: [statsmodels_pvalue(values[:, p]) for p in pairs], repeats=1, warm=False)
    against = "a loop over statsmodels' VAR lag selection and CanCorr, on all 4,950 pairs"
    job = "pairwise_sccf, N=100, T=200, AIC over 1-5 lags"
    yield Figure(
        job, seconds(lambda: scan(data), repeats=201), loop, against, "2,000 times; aim 5,000"
    )
    robust = seconds(lambda: scan(data, robust=True), repeats=41)
    yield Figure("the same, with robust=True", robust, loop, "the same loop", "500 times")
    with_dummies = seconds(lambda: scan(data, outliers="iis"))
    yield Figure("the same, with the search for outliers", with_dummies, loop, "the same loop")
    yield Figure("discover_cycles on that panel", seconds(lambda: cc.discover_cycles(data)))

    # Before this process grows, since a child starts with its parent's peak.
    peak = float(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY]))
    per_pair = {}
    for series in (500, 5000):
        time = seconds(partial(scan, panel(series, 400)), repeats=3 if series > 500 else 15)
        per_pair[series] = 1e9 * time / (series * (series - 1) / 2)
    job = "pairwise_sccf, N=5,000, T=400"
    yield Figure(f"{job}, per pair", per_pair[5000], per_pair[500], "N=500", "0.5 or more", "ns")
    yield Figure(f"{job}, the process's peak memory", peak, target="under 2 GB", unit="GB")

    timer = "import time; t = time.perf_counter(); import ccycles; print(time.perf_counter() - t)"
    yield Figure("import ccycles", float(subprocess.check_output([sys.executable, "-c", timer])))
