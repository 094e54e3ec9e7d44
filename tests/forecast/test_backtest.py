import pickle

import joblib
import numpy as np
import pandas as pd
import pytest

import ccycles as cc
from ccycles.forecast.backtest import replay
from ccycles.forecast.basket import as_basket


def test_no_method_sees_the_future(prices):
    levels, weights, groups = prices
    levels = levels[:"2010-03"]
    levels.loc["2009-12":"2010-01", "f"] = np.nan  # a gap that only later data could bridge
    weights = pd.DataFrame([weights] * len(levels), levels.index)
    base = cc.backtest(levels, weights, start="2009-12", groups=groups).forecasts

    rng = np.random.default_rng(1)
    levels["2010-02":] *= rng.uniform(0.2, 5, (2, 12))
    weights["2010-02":] *= rng.uniform(0.2, 5, (2, 12))
    levels.loc["2010-02":, "g"] = np.nan
    other = cc.backtest(levels, weights, start="2009-12", groups=groups).forecasts

    early = base.index.get_level_values("origin") <= "2010-01"
    assert early.sum() == 13 * 3
    pd.testing.assert_frame_equal(other[early], base[early], check_exact=True)
    assert (other[~early] != base[~early]).all(axis=None)


def test_layout_scores_and_agreement_with_forecast_aggregate(prices):
    levels, weights, _ = prices
    methods = ["I-PW-Rest", "D"]
    result = cc.backtest(levels, weights, start="2009-07", methods=methods, horizon=4)
    assert list(result.forecasts.index.names) == ["method", "origin"]
    assert result.forecasts.index[0] == ("I-PW-Rest", pd.Period("2009-06"))
    assert result.forecasts.shape == (2 * 18, 4) and list(result.rmsfe.index) == methods
    assert list(map(str, result.subsets)) == ["2008-12", "2009-12"]

    alone = cc.forecast_aggregate(levels[:"2009-12"], weights, horizon=4)
    assert result.forecasts.loc[methods[0], "2009-12"].to_numpy() == pytest.approx(alone.rate)
    actual = 100 * (np.log(levels) @ weights / weights.sum()).diff(12)
    for h in range(1, 5):
        errors = actual.shift(-h)["2009-06":"2010-11"] - result.forecasts.loc["D"][h]
        assert result.rmsfe.loc["D", h] == pytest.approx((errors**2).mean() ** 0.5)
        half = 1.644854 * result.std.loc["D"][h][errors.notna()]
        assert result.coverage.loc["D", h] == pytest.approx((errors.dropna().abs() < half).mean())
        test = cc.diebold_mariano(result.errors.loc[methods[0]][h], errors, horizon=h)
        assert result.dm_pvalues.loc[methods[0], h] == pytest.approx(test.pvalue)
    assert (result.relative.loc["D"] == 1).all() and (result.dm_pvalues.loc["D"] == 1).all()

    result = pickle.loads(pickle.dumps(result))
    assert "Coverage" in repr(result) and result.plot().axes


def test_forecasts_depend_on_neither_start_nor_jobs(prices):
    levels, weights, _ = prices
    long = cc.backtest(levels, weights, start="2010-09", methods="I-PW", n_jobs=1).forecasts
    with joblib.parallel_config(backend="threading"):
        short = cc.backtest(levels, weights, start="2010-11", methods="I-PW", n_jobs=2).forecasts
    pd.testing.assert_frame_equal(short, long.iloc[2:])


def test_methods_of_discovery_can_share_a_replay(prices):
    levels, weights, _ = prices
    methods, discoveries = ["I-PW", "I-PW-Rest-CPI"], ["paper", "refined"]
    shared = replay(as_basket(levels, weights), methods, range(130, 132), 12, 5, discoveries, 1)
    for name in discoveries:
        alone = cc.backtest(levels, weights, start="2010-11", methods=methods, discovery=name)
        pd.testing.assert_frame_equal(shared[name].errors, alone.errors)


def test_the_real_hole_is_forecast_through_and_not_scored():
    cpi = cc.datasets.us_cpi("full")
    result = cc.backtest(cpi.levels, cpi.weights, start="2025-08", methods=["D"], horizon=2)
    errors = result.errors.loc["D"][1]
    assert list(map(str, errors.index[errors.isna()])) == ["2025-09"]
    assert result.forecasts.notna().all(axis=None) and "2025-10" in result.notes[0]
    assert (result.rmsfe < 1).all(axis=None)


def test_quarters_and_rows_without_dates(prices):
    levels, weights, _ = prices
    levels = levels.groupby(levels.index.asfreq("Q")).mean()
    dated = cc.backtest(levels, weights, start="2010Q1", horizon=6)
    plain = cc.backtest(levels.to_numpy(), list(weights), start=40, horizon=6, seasonal=4)
    assert dated.forecasts.to_numpy() == pytest.approx(plain.forecasts.to_numpy())
    assert len(dated.rmsfe) == 9 and "need `groups`" in repr(dated) and "too few" in repr(dated)


def test_refusals(prices):
    levels, weights, _ = prices
    late = pd.DataFrame([weights, weights], ["2009", "2010"])
    for message, change in [
        ("from 2002-02", {"start": "2001-01"}),
        ("to 2010-12", {"start": "2011-01"}),
        ("must be a date", {"start": "soon"}),
        ("from 2009-02", {"start": "2008-01", "weights": late}),
        ("needs `groups`", {"methods": ["I-B-DI"]}),
        ("is empty", {"methods": []}),
        ("`baseline`", {"methods": ["D"], "baseline": "I-B"}),
        ("more than 25 rows", {"levels": levels[:20]}),
    ]:
        with pytest.raises(cc.DataError, match=message):
            cc.backtest(**{"levels": levels, "weights": weights, "start": "2010-12"} | change)


def test_diebold_mariano_by_hand():
    a, b = np.random.default_rng(0).standard_normal((2, 60))
    d, n, h = a**2 - b**2, 60, 6
    gamma = np.correlate(d - d.mean(), d - d.mean(), "full")[n - 1 :] / n
    variance = gamma[0] + 2 * gamma[1:h] @ (1 - np.arange(1, h) / h)
    expected = d.mean() / np.sqrt(variance / n) * np.sqrt((n + 1 - 2 * h + h * (h - 1) / n) / n)
    for scale in (1e-8, 1, 1e8):
        assert cc.diebold_mariano(a * scale, b * scale, horizon=h).stat == pytest.approx(expected)


def test_diebold_mariano_in_awkward_cases():
    zigzag = np.resize([2.0, 0.0], 30)  # equal weights would make its variance negative
    assert 0 <= cc.diebold_mariano(zigzag, np.ones(30), horizon=2).pvalue <= 1
    same = cc.diebold_mariano(zigzag, -zigzag, horizon=12)
    assert (same.stat, same.pvalue) == (0, 1)
    assert cc.diebold_mariano(np.ones(30), np.full(30, 2.0)).pvalue == 0
    with pytest.raises(cc.DataError, match="at most 15"):
        cc.diebold_mariano(zigzag, np.ones(30), horizon=24)


def test_the_widget_takes_own_data_at_the_ends_of_its_controls(prices):
    levels, weights, _ = prices
    explorer = cc.widgets.explore_forecasts(levels, weights)
    for name, value in [("origin", len(levels)), ("horizon", 1), ("method", "D")]:
        before = explorer.png
        explorer.controls[name].value = value
        assert explorer.png not in (b"", before) and not explorer.message.value
