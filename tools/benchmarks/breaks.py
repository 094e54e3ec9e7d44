"""The cointegration test with breaks, against the package cointsmall and a plain numpy loop."""

import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np

import ccycles as cc
from ccycles.breaks.cointegration import adf_path, draw_departure
from tools.bench import Figure, baseline_package, seconds

REPLICATIONS = 2000


def run() -> Iterator[Figure]:
    with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
        yield from _stored_nulls()
    yield from _bootstrap()


def _bootstrap() -> Iterator[Figure]:
    y, x = draw_departure("moving average", 200, 2, np.random.default_rng(0))
    plain = seconds(lambda: adf_path(y, x, ((0, 1),)))
    ours = seconds(lambda: cc.break_coint_test(y, x, null="bootstrap", n_jobs=1))
    job, against = "999 bootstrap draws", "a numpy regression a date, one draw timed and scaled"
    yield Figure(f"{job}, one break, T=200, m=2", ours, 999 * plain, against, "about 2 s")

    search = partial(cc.search_break_models, y[:100], x[:100], null="bootstrap", n_jobs=1)
    yield Figure(f"{job} of a search of 21 models, T=100", seconds(search, repeats=1, warm=False))


def _stored_nulls() -> Iterator[Figure]:
    cointsmall = baseline_package("cointsmall", "0.1.0")
    sample = cc.simulate_breaks(30, 2, breaks="hatemi-j")
    y, x = sample.annual_y, sample.annual_x
    arrays = y.to_numpy(), x.to_numpy()
    job, against = "one two-break model, T=30, m=2", "cointsmall 0.1.0, one call"

    baseline = partial(cointsmall.test_cointegration_breaks, *arrays, n_breaks=2, model="cs")
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        theirs = seconds(baseline)
    ours = seconds(lambda: cc.break_coint_test(y, x, breaks="hatemi-j"), repeats=101)
    yield Figure(f"{job}, a call with its p-value", ours, theirs, against, "50 times")

    simulate = partial(cc.break_null_distribution, 30, 2, breaks="hatemi-j", n_jobs=1)
    # Without a seed, nothing is remembered from one call to the next.
    ours = seconds(lambda: simulate(replications=REPLICATIONS, seed=None)) / REPLICATIONS
    yield Figure(f"{job}, a replication of a simulation", ours, theirs, against, "200 times")

    sample = cc.simulate_breaks(50, 3, breaks="hatemi-j")
    y, x = sample.annual_y, sample.annual_x
    plain = seconds(lambda: adf_path(y.to_numpy(), x.to_numpy(), ((0,), (0, 1))))
    ours = seconds(lambda: cc.search_break_models(y, x))
    against = "a numpy regression a date, one of the 64 two-break models timed and scaled"
    yield Figure("search of 73 models, T=50, m=3", ours, 64 * plain, against)

    long = cc.simulate_breaks(500, 2, breaks="hatemi-j", frequency=1)
    ours = seconds(lambda: cc.break_coint_test(long.y, long.x, breaks="hatemi-j"))
    yield Figure("one two-break model, T=500, m=2", ours)
