"""Selection against the same search through statsmodels, and backtests of the US CPI."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

import ccycles as cc
from ccycles.selection.multipath import plain_search
from tools import ROOT
from tools.bench import Figure, seconds
from tools.benchmarks._release import first_release_seconds

ONE_YEAR = """
import time, ccycles as cc
cpi = cc.datasets.us_cpi()
options = {"groups": cpi.groups, "n_jobs": 1}
cc.backtest(cpi.levels[:"2014-01"], cpi.weights, start="2014-01", **options)
start = time.process_time()
cc.backtest(cpi.levels[:"2014"], cpi.weights, start="2014-01", **options)
print(time.process_time() - start)
"""


def selection() -> Figure:
    """One selection from a general model as large as the backtest's largest."""
    rng = np.random.default_rng(0)
    x = pd.DataFrame(rng.standard_normal((190, 58)))
    y = x.iloc[:, :5].sum(axis=1) / 3 + rng.standard_normal(190)
    ours = seconds(lambda: cc.select_regressors(y, x), repeats=21)
    general, found = np.column_stack([np.ones(190), x]), []
    baseline = seconds(lambda: found.append(plain_search(y.to_numpy(), general)), repeats=3)
    if [j - 1 for j in found[0][1:]] != cc.select_regressors(y, x).selected:
        raise AssertionError("the two searches selected different models")
    job = "select_regressors, 58 candidates and 190 rows"
    return Figure(job, ours, baseline, "the same search through statsmodels OLS", "50 times")


def procedures() -> Figure:
    """The middle year of the paper's backtest, with its one search for subsets, in CPU time."""
    ours = float(subprocess.check_output([sys.executable, "-c", ONE_YEAR], cwd=ROOT))
    job = "backtest, 13 procedures and 12 origins on one core"
    return Figure(job, ours, first_release_seconds(ONE_YEAR), "the first release", "2 times")


def run() -> Iterator[Figure]:
    yield selection()
    cpi = cc.datasets.us_cpi()
    for method in ("auto", "I-PW-Rest"):
        one = partial(cc.forecast_aggregate, cpi.levels, cpi.weights, method=method)
        yield Figure(f"forecast_aggregate, {method} with 168 components", seconds(one, repeats=3))
    backtest = partial(cc.backtest, cpi.levels, cpi.weights, start="2011-01", groups=cpi.groups)
    auto = seconds(partial(backtest, methods="auto"), repeats=1, warm=False)
    yield Figure("backtest, auto with its bands and 72 origins", auto, target="10 seconds")
    yield procedures()
    whole = seconds(partial(backtest, n_jobs=2), repeats=1, warm=False)
    yield Figure("backtest, 13 methods and 72 origins on 2 cores", whole)
