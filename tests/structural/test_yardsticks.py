"""The common-cycle test on data as they come, Johansen's test, the contest and the widgets."""

import numpy as np
import pandas as pd
import pytest
from scipy import linalg

import ccycles as cc

DATES = pd.period_range("1980Q1", periods=100, freq="Q")


@pytest.fixture(scope="module")
def pair():
    data = cc.simulate_structural(100, slope=0.002, cycle=[[4, 2.4], [2.4, 4]], irregular=0.3)
    return data.set_axis(DATES)


@pytest.fixture(scope="module")
def converging():
    data = cc.simulate_structural(60, slope=0.01, irregular=0.3, phi=0.9, start=[0, 40])
    return data.set_axis(DATES[:60])


def test_the_statistic_ignores_what_its_options_remove(pair):
    price = pd.Series(np.random.default_rng(0).normal(size=100), DATES, name="price")
    spoilt = pair + np.outer(np.resize([3, -1, 2, -4], 100), [1, -2]) + np.outer(price, [5, 1])
    spoilt.loc["1990Q1"] += 30
    spoilt.loc["1995Q1":] -= 20
    events = {"1990Q1": "outlier", "1995Q1": "level break"}
    options = {"seasonal": True, "exog": price, "outliers": events, "starts": 1}
    clean, treated = (cc.common_cycle_test(data, **options) for data in (pair, spoilt))
    assert treated.stat == pytest.approx(clean.stat, abs=0.01) and treated.pvalue < 0.01
    moved = treated.common.params - clean.common.params
    assert moved[["price [y1]", "price [y2]"]].tolist() == pytest.approx([5, 1], abs=0.01)
    assert "level break" in str(treated)


def test_a_collapse_is_warned_of_and_then_found(pair):
    spoilt = pair.copy()
    spoilt.loc["2000Q2"] -= 15
    with pytest.warns(cc.CcyclesWarning, match="outliers='auto'") as caught:
        cc.common_cycle_test(spoilt, starts=1)
    assert len(caught) == 1
    test = cc.common_cycle_test(spoilt, outliers="auto", starts=1)
    assert test.outliers["date"].astype(str).tolist() == ["2000Q2"] * 2
    assert test.identical.outliers["date"].equals(test.outliers["date"])


def test_the_bootstrap_keeps_seasons_regressors_and_outliers(pair):
    step = pd.Series(1.0 * (DATES.year > 1985), DATES, name="step")[:48]
    options = {"seasonal": True, "exog": step, "outliers": ["1983Q1"], "starts": 1}
    test = cc.common_cycle_test(pair[:48], method="bootstrap", replications=19, **options)
    assert 3 <= (test.draws == 0).sum() <= 18 and test.draws.max() < 15


@pytest.mark.parametrize("n", [2, 5])
def test_johansen_without_lags_solves_the_textbook_eigenproblem(n):
    y = np.random.default_rng(n).normal(size=(80, n)).cumsum(axis=0) * 10.0 ** np.arange(n)
    moments = np.cov(np.c_[np.diff(y, axis=0), y[:-1]].T)
    s00, s01, s11 = moments[:n, :n], moments[:n, n:], moments[n:, n:]
    roots = linalg.eigh(s01.T @ np.linalg.solve(s00, s01), s11, eigvals_only=True)
    table = cc.johansen_test(y, lags=0).table
    np.testing.assert_allclose(table["eigenvalue"], roots[::-1], rtol=1e-6)
    np.testing.assert_allclose(table["stat"], -79 * np.log1p(-roots).cumsum()[::-1], rtol=1e-6)


def test_the_contest_takes_no_lags_and_sees_no_held_out_value(converging):
    options = {"lags": 0, "cycle_order": 0, "starts": 1}
    moved = converging + 5.0 * (np.arange(60) >= 56)[:, None]
    first, second = (cc.compare_trend_models(data, **options) for data in (converging, moved))
    np.testing.assert_allclose(second.errors - first.errors, 5, atol=1e-6)


def test_the_contest_warns_once_and_names_no_option_that_it_lacks(converging):
    seasonal = converging + np.resize([3, -1, 2, -4], 60)[:, None]
    with pytest.warns(cc.CcyclesWarning, match="seasonal pattern.*fit `STECM`") as caught:
        cc.compare_trend_models(seasonal, cycle_order=0, starts=1)
    assert len(caught) == 1 and "seasonal=True" not in str(caught[0].message)


def test_the_gaps_widget_matches_slopes_by_label():
    explorer = cc.widgets.explore_gaps({"a": 10, "b": -10}, {"b": 0, "a": 2.5})
    lines = explorer.draw(phi=0.9, momentum=1.0, first_order=False).axes[0].lines
    assert [line.get_ydata()[1] for line in lines[:2]] == pytest.approx([11.5, -9])


@pytest.mark.parametrize(
    ("gaps", "slopes"),
    [([1, 2], None), (None, [1, 2]), ([1, 2], [1]), ([1], [1]), (["a", "b"], [1, 2])],
)
def test_the_gaps_widget_refuses_gaps_without_their_slopes(gaps, slopes):
    with pytest.raises(cc.DataError, match="`slopes` with a number for each"):
        cc.widgets.explore_gaps(gaps, slopes)
