import pickle
from dataclasses import replace

import joblib
import numpy as np
import pandas as pd
import pytest

import ccycles as cc
from ccycles.forecast.backtest import replay
from ccycles.forecast.basket import as_basket
from ccycles.forecast.contest import Contest
from ccycles.forecast.procedures import PROCEDURES
from ccycles.forecast.replay import QUICK


def weighted_last_rate(levels, weights, horizon):
    return 100 * np.average(np.log(levels.ffill()).diff(12).iloc[-1], weights=weights.iloc[-1])


@pytest.mark.filterwarnings("ignore:The lags selected")
@pytest.mark.parametrize(
    ("formula", "published"), [("shares", False), ("chain-linked", True), ("laspeyres", False)]
)
def test_no_method_and_no_band_sees_the_future(prices, formula, published):
    levels, weights, groups = prices
    rng, levels = np.random.default_rng(1), levels["2003":"2010-03"]
    official = levels.mean(axis=1) if published else None
    levels.loc["2009-12":"2010-01", "f"] = np.nan  # a ragged end that only later data could bridge
    weights = pd.DataFrame([weights] * len(levels), levels.index)
    weights["2008":] *= rng.uniform(0.5, 2, 12)
    options = {"start": "2009-12", "groups": groups, "formula": formula, "official": official}
    methods = [*PROCEDURES, *QUICK, weighted_last_rate]
    base = cc.backtest(levels, weights, methods=methods, **options)

    levels["2010-02":] *= rng.uniform(0.2, 5, (2, 12))
    weights["2010-02":] *= rng.uniform(0.2, 5, (2, 12))
    levels.loc["2010-02":, "g"] = np.nan
    if published:
        official["2010-02":] *= 1.3
    other = cc.backtest(levels, weights, methods=methods, **options)

    early = base.forecasts.index.get_level_values("origin") <= "2010-01"
    assert early.sum() == 18 * 3
    for one, two in [(base.forecasts, other.forecasts), (base.std, other.std)]:
        pd.testing.assert_frame_equal(two[early], one[early], check_exact=True)
        assert (two[~early] != one[~early]).all(axis=None)


@pytest.mark.parametrize("method", ["auto", "D", "I-B"])
def test_a_backtest_gives_what_a_forecast_of_the_day_gave(prices, method):
    levels, weights, _ = prices
    levels = levels["2005":]
    levels.loc["2010-05":"2010-06", "a"] = np.nan
    options = {"formula": "chain-linked", "horizon": 14}
    result = cc.backtest(levels[:"2010-08"], weights, start="2010-06", methods=method, **options)
    alone = cc.forecast_aggregate(levels[:"2010-06"], weights, method=method, **options)
    assert result.forecasts.loc[method, "2010-06"].to_numpy() == pytest.approx(alone.rate)
    assert result.std.loc[method, "2010-06"].to_numpy() == pytest.approx(alone.std["rate"])


def test_the_simple_rivals_by_hand():
    months = pd.period_range("2000-01", periods=150, freq="M")
    changes = pd.Series(np.random.default_rng(0).normal(0.2, 0.3, 150), months)
    result = cc.backtest(
        np.exp(changes.cumsum() / 100), [1], start="2012-01", methods=["last-year", "mean", "glide"]
    )
    made, past = result.forecasts.xs(pd.Period("2011-12"), level="origin"), changes[:"2011-12"]
    assert made.loc["last-year"].to_numpy() == pytest.approx(past[-12:].sum())
    assert made.loc["mean", 12] == pytest.approx(12 * past[-60:].mean())
    left = (0.46 ** (np.arange(2, 14) / 3)).sum()
    expected = 12 * past[-120:].mean() + left * (past[-3:].mean() - past[-120:].mean())
    assert made.loc["glide", 12] == pytest.approx(expected, abs=0.1)  # but for a trace of seasons


def test_the_best_simple_rival_is_shown_unasked(prices):
    levels, weights, _ = prices
    result = cc.backtest(levels, weights, start="2009-06", methods="D")
    asked = cc.backtest(levels, weights, start="2009-06", methods=list(result.rivals.index))
    pd.testing.assert_frame_equal(result.rivals, asked.rmsfe)
    assert result.best_rival == asked.rmsfe[12].idxmin() and list(result.rmsfe.index) == ["D"]
    assert repr(result).count(result.best_rival) >= 3 and 'method="auto"' in repr(result)


def test_a_result_stored_without_rivals_or_parts_rebuilds_them(prices):
    levels, weights = prices[0].rename_axis("month"), prices[1]
    result = cc.backtest(levels, weights, start="2009-06", methods="D")
    old = replace(result, _rivals=None)
    pd.testing.assert_frame_equal(old.rivals, result.rivals.loc[["last-year"]])
    assert "last-year" in repr(old) and old.plot().axes
    forecast = cc.forecast_aggregate(levels, weights, method="D")
    assert np.allclose(replace(forecast, _parts=None).contributions, forecast.contributions)


def test_own_functions(prices):
    levels, weights, _ = prices

    def direct(levels, weights, horizon):
        return cc.forecast_aggregate(levels, weights, method="D", horizon=horizon)

    methods = ["D", direct, lambda *_: 2.0, lambda *_: np.arange(14)]
    made = cc.backtest(levels, weights, start="2010-10", methods=methods, horizon=14).forecasts
    pd.testing.assert_frame_equal(made.loc["direct"], made.loc["D"])
    assert np.allclose(made.loc["lambda"], 2) and np.allclose(made.loc["lambda 2"], np.arange(14))
    named = {"mean": "mean", "target": lambda *_: 2.0}
    result = cc.backtest(levels, weights, start="2010-12", methods=named, baseline="glide")
    assert list(result.relative.index) == ["mean", "target", "glide"] and result.baseline == "glide"
    with pytest.raises(cc.DataError, match="keep their names"):
        cc.backtest(levels, weights, start="2010-12", methods={"auto": direct})
    for answer in (None, np.nan, "two", [1, 2]):
        with pytest.raises(cc.DataError, match="must return the rate"):
            cc.backtest(levels, weights, start="2010-12", methods=lambda *_, a=answer: a)


def test_a_rule_whose_errors_do_not_grow_gets_a_band_to_match(prices):
    levels, weights, _ = prices
    result = cc.backtest(levels, weights, start="2005-01", methods=lambda *_: 5.0)
    needed = 3.29 * result.rmsfe  # the width that normal errors of that size call for
    assert ((needed / 2 < result.width) & (result.width < 2 * needed)).all(axis=None)


def test_the_official_index_is_the_target(prices):
    levels, weights, _ = prices
    official = levels.mean(axis=1) * 1.001 ** np.arange(len(levels))
    result = cc.backtest(
        levels, weights, start="2010-01", methods=["auto", "last-year"], official=official
    )
    rate = 100 * np.log(official).diff(12)
    assert result.actual[12:].to_numpy() == pytest.approx(rate[12:])
    assert result.errors.loc["last-year"][1].to_numpy() == pytest.approx(rate.diff()["2010":])
    assert result.errors.loc["auto"][1].abs().mean() < 0.6  # the known months are the official ones
    with pytest.raises(cc.DataError, match="`official` must have index levels"):
        cc.backtest(levels, weights, start="2010-01", methods="auto", official=official[:"2005"])
    with pytest.warns(cc.CcyclesWarning, match="not a rate"):
        cc.backtest(levels, weights, start="2010-12", methods="D", official=rate.abs())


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
        assert result.width.loc["D", h] == pytest.approx(2 * half.mean())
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
    contest = Contest(as_basket(levels, weights), 12)
    shared = replay(contest, {m: m for m in methods}, range(130, 132), 5, discoveries, 1)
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


@pytest.mark.filterwarnings("ignore:The lags selected")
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


def test_the_widget_takes_own_data_at_the_ends_of_its_controls(prices):
    levels, weights, _ = prices
    explorer = cc.widgets.explore_forecasts(levels, weights)
    assert explorer.controls["method"].value == "auto"
    for name, value in [("origin", len(levels)), ("horizon", 1), ("method", "D")]:
        before = explorer.png
        explorer.controls[name].value = value
        assert explorer.png not in (b"", before) and not explorer.message.value
