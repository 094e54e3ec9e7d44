import pickle

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.ar_model import AutoReg

import ccycles as cc
from ccycles.forecast.basket import as_basket
from ccycles.forecast.history import history_of
from ccycles.forecast.origin import Origin, find_cycles
from ccycles.forecast.procedures import PROCEDURES


def assert_adds_up(result):
    growth = np.log(result.components).diff().iloc[1:] @ result.weights
    assert growth.to_numpy() == pytest.approx(np.log(result.aggregate).diff()[1:], abs=1e-12)
    assert np.isfinite(result.conf_int(of="components")).all(axis=None)


@pytest.mark.parametrize("method", ["auto", *PROCEDURES])
def test_components_add_up_to_the_aggregate(prices, method):
    levels, weights, groups = prices
    result = cc.forecast_aggregate(levels, weights, method=method, groups=groups, horizon=30)
    geometric = np.exp(np.log(result.components) @ weights / weights.sum())
    assert result.aggregate.to_numpy() == pytest.approx(geometric.to_numpy(), rel=1e-12)
    assert bool(result.subsets) == ("PW" in method)
    assert ('method="auto"' in repr(result)) == (method != "auto")
    whole = np.log(pd.concat([result.history, result.aggregate]))
    assert result.rate.to_numpy() == pytest.approx(100 * whole.diff(12)[-30:])


def test_the_methods_differ_in_their_regressors(prices):
    levels, weights, groups = prices

    def regressors(method, series):
        table = cc.forecast_aggregate(levels, weights, method=method, groups=groups).equations
        return set(table["regressor"][table["series"].isin(series)])

    assert regressors("I-B", ["a"]) == {"a"}
    assert {"a"} < regressors("I-PW-DI", ["a"]) | {"a"} <= set(levels)
    assert "aggregate" in regressors("I-B-CPI", list("abcde"))
    assert "factor 1" in regressors("I-B-DFM", list("abcde"))
    assert any(name.startswith("group") for name in regressors("I-B-DI", list("abcde")))


@pytest.mark.parametrize("method", ["D-DI", "I-B-DI", "I-PW-Rest-DI"])
def test_the_groups_that_predict_add_up_to_the_aggregate(prices, method):
    levels, weights, groups = prices
    history = history_of(as_basket(levels, weights, groups))
    origin = Origin(history, find_cycles(history, "refined", 5), 5)
    system, path, _ = origin.run(PROCEDURES[method], 24)
    shares = weights.groupby("group " + groups).sum() / weights.sum()
    total = sum(shares[g.name] * path[:, system.place[g]] for g in origin.predictors("DI"))
    assert total == pytest.approx(path[:, system.place[origin.aggregate]])


def test_explosive_lags_are_dropped_with_a_warning():
    changes = 1e-4 * 1.2 ** np.arange(30) * np.random.default_rng(0).uniform(0.99, 1.01, 30)
    levels = np.exp(changes.cumsum())
    with pytest.warns(cc.CcyclesWarning, match="explode"):
        result = cc.forecast_aggregate(levels, [1], method="D")
    assert result.rate.max() < 100 * changes.max()
    with pytest.warns(cc.CcyclesWarning, match="explode"):
        assert cc.backtest(levels, [1], start=28, methods="D").forecasts.max(axis=None) < 2


@pytest.mark.filterwarnings("ignore::ccycles.CcyclesWarning")
@pytest.mark.parametrize("method", ["auto", "D-DI", "I-B", "I-B-DI", "I-B-DFM", "I-PW-Rest-CPI"])
def test_short_wild_panels_stay_within_their_experience(method):
    rng, months = np.random.default_rng(0), pd.period_range("2000-01", periods=60, freq="M")
    for _ in range(3):
        changes = 0.003 + 0.01 * rng.standard_t(1.5, (60, 6)).clip(-30, 30)
        changes[-3:, 0] = [0.05, 0.12, 0.3]
        levels = pd.DataFrame(np.exp(changes.cumsum(axis=0)), months)
        result = cc.forecast_aggregate(
            levels, np.ones(6), method=method, groups=list("xxyyzz"), horizon=60
        )
        assert np.abs(np.log(result.components).diff()).max(axis=None) < 0.45
        assert result.rate.abs().max() < 50


@pytest.mark.parametrize("method", ["auto", "D", "I-B", "I-PW-Rest"])
@pytest.mark.parametrize("noise", [0, 0.001])
def test_a_price_that_moves_in_steps_keeps_its_drift(method, noise):
    rng, months = np.random.default_rng(0), pd.period_range("2000-01", periods=240, freq="M")
    changes = 0.05 * (np.arange(240) % 20 == 7) + noise * rng.standard_normal(240)
    result = cc.forecast_aggregate(
        pd.Series(np.exp(changes.cumsum()), months), [1], method=method, horizon=60
    )
    assert result.rate[11:].mean() == pytest.approx(3, abs=0.6)


def test_an_autoregression_is_forecast_as_statsmodels_does():
    rng, changes = np.random.default_rng(0), np.zeros(300)
    for t in range(1, 300):
        changes[t] = 0.002 + 0.6 * changes[t - 1] + rng.uniform(-0.01, 0.01)  # no outliers
    result = cc.forecast_aggregate(np.exp(changes.cumsum()), [1], method="D", lags=1)
    expected = AutoReg(changes[1:], 1).fit().forecast(12)
    assert np.log(result.aggregate / result.history.iloc[-1]).to_numpy() == pytest.approx(
        expected.cumsum()
    )


def test_a_purely_seasonal_series_is_continued_exactly():
    pattern = np.random.default_rng(0).uniform(-0.02, 0.03, 12)
    months = pd.period_range("2000-05", periods=100, freq="M")
    series = pd.Series(np.exp(np.resize(pattern, 100).cumsum()), months)
    result = cc.forecast_aggregate(series[:88], [1], method="I-B")
    pd.testing.assert_series_equal(result.aggregate, series[88:], check_names=False)


@pytest.mark.parametrize("method", ["auto", "I-PW-Rest-DI", "I-B-DFM"])
def test_units_order_and_forms_do_not_matter(prices, method):
    levels, weights, groups = prices
    levels = levels["2000-05":]
    base = cc.forecast_aggregate(levels, weights, method=method, groups=groups)
    for form, shares, names, options in [
        (levels.iloc[::-1, ::-1] * 1e8, 100 * weights[::-1], groups.to_dict(), {}),
        (levels.to_timestamp() * np.logspace(-8, 3, 12), weights.to_dict(), groups[::-1], {}),
        (levels.to_numpy(), weights.to_numpy(), list(groups), {"seasonal": 12}),
    ]:
        result = cc.forecast_aggregate(form, shares, method=method, groups=names, **options)
        assert result.rate.to_numpy() == pytest.approx(base.rate.to_numpy())
        assert list(result.components) == list(pd.DataFrame(form))


@pytest.mark.parametrize("method", ["auto", "D-DFM", "I-B-CPI", "I-PW-Rest"])
def test_a_flat_component_stays_flat_and_in_the_aggregate(prices, method):
    levels, weights, _ = prices
    weights["flat"] = weights.sum()
    result = cc.forecast_aggregate(levels.assign(flat=7), weights, method=method)
    assert result.components["flat"].to_numpy() == pytest.approx(7)
    assert result.weights["flat"] == pytest.approx(0.5)
    assert_adds_up(result)


def test_an_outlier_needs_no_future_dummy_and_widens_the_interval(prices):
    levels, weights, _ = prices
    base = cc.forecast_aggregate(levels, weights, method="I-B")
    levels.loc["2005-06":, "k"] *= 1.5
    result = cc.forecast_aggregate(levels, weights, method="I-B")
    assert pd.Period("2005-06") in result.outliers["k"]
    assert (result.component_std["k"] > base.component_std["k"]).all()
    assert (result.rate - base.rate).abs().max() < 0.5


@pytest.mark.parametrize("method", ["auto", "D", "I-B-DFM", "I-PW-Rest-DI"])
def test_gaps_late_starts_ended_series_and_copies(prices, method):
    levels, weights, groups = prices
    levels["l"] = 2 * levels["k"]
    levels.loc["2010-10"] = np.nan
    levels.loc[:"2008-06", "f"] = levels.loc["2007":, "g"] = levels.loc[:"2010-10", "h"] = np.nan
    levels.loc["2010-11":, "a"] = np.nan
    result = cc.forecast_aggregate(levels, weights, method=method, groups=groups)
    assert_adds_up(result)
    assert (
        "2010-10" in result.notes[0] and "'g', 'h' have ended or are too short" in result.notes[1]
    )
    assert result.weights.to_numpy() == pytest.approx(weights / weights.sum())


def test_the_real_hole_of_october_2025():
    cpi = cc.datasets.us_cpi("full")
    with pytest.warns(cc.CcyclesWarning, match="no value at 2025-10"):
        at = cc.forecast_aggregate(cpi.levels[:"2025-10"], cpi.weights, method="D")
    after = cc.forecast_aggregate(cpi.levels, cpi.weights)
    for result in (at, after):
        assert_adds_up(result)
        assert result.rate.between(0, 7).all() and result.history.notna().all()


def test_changing_weights(prices):
    levels, weights, _ = prices
    table = pd.DataFrame([weights, weights[::-1].set_axis(weights.index), weights**3])
    changes = np.log(levels).diff()
    for dates in ([2000, 2006, 2011], pd.to_datetime(["2000-01-15", "2006-01-15", "2011-01-15"])):
        result = cc.forecast_aggregate(levels, table.set_axis(dates), method="I-B-CPI")
        for date, row in [("2005-12", 0), ("2006-01", 1), ("2010-12", 1)]:
            expected = np.average(changes.loc[date], weights=table.iloc[row])
            assert np.log(result.history).diff()[date] == pytest.approx(expected)
        coming = table.iloc[2] / table.iloc[2].sum()  # next year's weights are already out
        assert result.weights.to_numpy() == pytest.approx(coming)
        assert_adds_up(result)


@pytest.mark.parametrize("method", ["auto", "I-PW-Rest-DI"])
@pytest.mark.parametrize(("freq", "year"), [("Q", 4), ("Y", 1)])
def test_other_frequencies(prices, freq, year, method):
    levels, weights, groups = prices
    levels = levels.groupby(levels.index.asfreq(freq)).mean()
    result = cc.forecast_aggregate(levels, weights, method=method, groups=groups, horizon=5)
    assert result.aggregate.index[0] == levels.index[-1] + 1
    first = 100 * np.log(result.aggregate.iloc[0] / result.history.iloc[-year])
    assert result.rate.iloc[0] == pytest.approx(first)
    assert_adds_up(result)


@pytest.mark.parametrize("rows", [25, 40])
def test_short_samples_get_smaller_models(prices, rows):
    levels, weights, groups = prices
    result = cc.forecast_aggregate(levels[:rows], weights, method="I-PW-DI", groups=groups)
    assert "made smaller" in result.notes[0]
    assert_adds_up(result)


def test_auto_asks_how_long_a_year_is(prices):
    with pytest.warns(cc.CcyclesWarning, match="each row for a year"):
        cc.forecast_aggregate(prices[0].to_numpy(), np.ones(12), method="auto")


def test_refusals(prices):
    levels, weights, groups = prices
    late = pd.DataFrame([weights, weights], ["2020", "2021"])
    for message, change in [
        ("no entry for 'l'", {"weights": weights[:-1]}),
        ("3 entries for 12", {"weights": [1, 2, 3]}),
        ("weight of 'a' is -", {"weights": -weights}),
        ("weight of 'a' is nan", {"weights": weights.shift()}),
        ("all zero", {"weights": 0 * weights}),
        ("start after 2010-12", {"weights": late}),
        ("needs `groups`", {"method": "D-DI"}),
        ("no group for 'a'", {"groups": groups.shift()}),
        ("`method` must be one of", {"method": "PW"}),
        ("`horizon`", {"horizon": 0}),
        ("lower frequency", {"horizon": 5000}),
        ("`formula`", {"formula": "fisher"}),
        ("`discovery`", {"discovery": "best"}),
        ("at least 25", {"levels": levels[:20]}),
        ("'a' is zero or negative at 2000-01", {"levels": levels.assign(a=0)}),
        ("2000-06", {"levels": levels.drop(levels.index[5])}),
    ]:
        with pytest.raises(cc.DataError, match=message):
            cc.forecast_aggregate(**{"levels": levels, "weights": weights} | change)


def test_spare_weights_and_empty_series_are_named(prices):
    levels, weights, _ = prices
    with pytest.warns(cc.CcyclesWarning, match="has no 'l'"):
        without = cc.aggregate_index(levels.drop(columns="l"), weights)
    with pytest.warns(cc.CcyclesWarning, match="'l' have no values"):
        pd.testing.assert_series_equal(
            cc.aggregate_index(levels.assign(l=np.nan), weights), without
        )


def test_the_result_pickles_and_shows_itself(prices):
    levels, weights, _ = prices
    before = levels.copy()
    result = pickle.loads(pickle.dumps(cc.forecast_aggregate(levels, weights)))
    pd.testing.assert_frame_equal(levels, before)
    assert "12-month rate" in repr(result) and "I-PW-Rest" in result._repr_html_()
    assert all(
        result.plot(**o).axes
        for o in [{}, {"of": "aggregate"}, {"of": "contributions"}, {"component": "a"}]
    )
    wide, narrow = result.conf_int(0.9), result.conf_int(0.5)
    assert ((wide["lower"] < narrow["lower"]) & (narrow["lower"] < result.mean)).all()
