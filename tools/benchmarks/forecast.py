"""Selection against the same search through statsmodels, and the paper's whole backtest."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import ccycles as cc
from ccycles.selection.multipath import plain_search
from tools.bench import Figure, seconds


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


def run() -> Iterator[Figure]:
    yield selection()
    cpi = cc.datasets.us_cpi()
    one = seconds(lambda: cc.forecast_aggregate(cpi.levels, cpi.weights), repeats=3)
    yield Figure("forecast_aggregate, I-PW-Rest with 168 components", one)
    whole = seconds(
        lambda: cc.backtest(cpi.levels, cpi.weights, start="2011-01", groups=cpi.groups, n_jobs=2),
        repeats=1,
        warm=False,
    )
    yield Figure("backtest, 13 methods and 72 origins on 2 cores", whole, target="about 300 s")
