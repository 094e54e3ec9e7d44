"""Bands and our own method, on prices whose truth is known."""

import numpy as np
import pandas as pd
import pytest

import ccycles as cc


def as_levels(changes, freq="M"):
    dates = pd.period_range("1950-01", periods=len(changes), freq=freq)
    return pd.DataFrame(np.exp(changes.cumsum(axis=0) / 100), dates)


def test_every_kind_of_band_holds_when_the_trend_moves():
    rng, trend = np.random.default_rng(0), np.zeros(400)
    for t in range(1, 400):
        trend[t] = 0.95 * trend[t - 1] + 0.15 * rng.standard_normal()
    changes = (
        0.6 + trend[:, None] + rng.standard_normal((400, 4)) + 0.3 * rng.standard_normal((400, 1))
    )

    def constant(levels, weights, horizon):
        return 2.4

    methods = ["auto", "D", "I-B", "last-year", "mean", "glide", constant]
    result = cc.backtest(
        as_levels(changes, "Q"), np.ones(4), start="2000Q1", methods=methods, horizon=4
    )
    assert result.coverage[1].between(0.84, 0.96).all() and (result.coverage[4] > 0.82).all()
    assert (result.width < 2 * 3.29 * result.rmsfe).all(axis=None)  # 3.29 would be just enough


def test_auto_finds_a_common_trend_that_one_wild_price_hides():
    rng, trend = np.random.default_rng(0), np.zeros(300)
    for t in range(1, 300):
        trend[t] = 0.97 * trend[t - 1] + 0.05 * rng.standard_normal()
    changes = 0.2 + trend[:, None] + rng.standard_normal((300, 30)) * np.r_[8, np.full(29, 0.3)]
    result = cc.backtest(as_levels(changes), np.ones(30), start="1960-01", methods="auto")
    assert (result.rmsfe.loc["auto"] < 0.97 * result.rivals.min()).all()


def test_auto_loses_little_where_there_is_nothing_to_find():
    changes = 0.2 + 0.5 * np.random.default_rng(0).standard_normal((300, 10))
    result = cc.backtest(as_levels(changes), np.ones(10), start="1960-01", methods=["auto", "mean"])
    assert result.rmsfe.loc["auto", 12] < 1.1 * result.rmsfe.loc["mean", 12]


@pytest.mark.parametrize("method", ["auto", "D", "I-B"])
def test_a_price_set_each_january_is_uncertain_only_then(method):
    changes = (np.arange(299) % 12 == 0) * np.random.default_rng(0).normal(3, 2.2, 299)
    std = cc.forecast_aggregate(as_levels(changes), [1], method=method, horizon=3).std["rate"]
    truth = changes[12::12].std()
    assert std["1974-12"] < 0.2 and 0.75 * truth < std["1975-01"] < 1.6 * truth
