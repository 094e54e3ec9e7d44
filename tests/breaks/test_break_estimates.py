"""Trends, and what follows a rejection: the dates and the regimes' coefficients."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import ccycles as cc
from ccycles.breaks.cointegration import adf_path, draw_departure
from tools.studies.breaks_regimes import DESIGNS, replicate

pytestmark = pytest.mark.filterwarnings("ignore::ccycles.CcyclesWarning")
Y, X = draw_departure("random walk", 100, 2, np.random.default_rng(0), rho=0.5)
Y = Y + (np.arange(100) >= 40) * (30 + X[:, 0]) - 9 * (np.arange(100) >= 70)


def test_regimes_are_dynamic_ols_at_the_least_squares_dates():
    result = cc.break_coint_test(Y, X, breaks=[["x1"], []])
    assert result.least_squares_dates == result.date_sets()["estimate"].tolist() == [40, 70]
    base, changes = sm.add_constant(X), pd.DataFrame(X).diff()
    first, second = (np.arange(100)[:, None] >= start for start in (40, 70))
    dynamic = [(changes - changes.mean()).shift(j).fillna(0) for j in range(-2, 3)]
    p = sm.OLS(Y, np.hstack([base, base[:, :2] * first, second, *dynamic])).fit().params
    expected = np.cumsum([p[:3], [p[3], p[4], 0], [p[5], 0, 0]], axis=0)
    np.testing.assert_allclose(result.regimes["coef"], expected.ravel())


def test_with_white_noise_the_errors_are_near_the_textbook_ones():
    y, x = draw_departure("random walk", 2000, 1, np.random.default_rng(0), rho=0)
    ours = cc.break_coint_test(y, x, breaks=[]).regimes["std_err"]
    np.testing.assert_allclose(ours, sm.OLS(y, sm.add_constant(x)).fit().bse, rtol=0.15)


def test_intervals_cover_with_autocorrelated_errors_and_endogenous_regressors():
    rng, design = np.random.default_rng(0), DESIGNS["autocorrelated, endogenous"]
    found = pd.DataFrame([replicate(design, 100, rng) for _ in range(100)]).mean()
    assert found["ols"] < 0.75 and found["dynamic_ols"] > 0.88 and found["date_set"] > 0.9


def test_the_date_of_a_small_break_is_covered_with_an_endogenous_regressor():
    rng = np.random.default_rng(0)
    assert (
        np.mean([replicate(DESIGNS["small break"], 50, rng)["date_set"] for _ in range(150)]) > 0.87
    )


def test_estimates_follow_the_units_and_grow_with_the_level():
    plain, scaled = cc.break_coint_test(Y, X), cc.break_coint_test(1e8 * Y, 1e-8 * X)
    units = np.tile([1e8, 1e16, 1e16], 2)[:, None]
    np.testing.assert_allclose(scaled.conf_int() / units, plain.conf_int(), rtol=1e-6)
    assert scaled.date_sets()["dates"].tolist() == plain.date_sets()["dates"].tolist()
    assert (plain.conf_int(0.99)["lower"] < plain.conf_int(0.6)["lower"]).all()
    assert set(plain.date_sets(0.6).loc[1, "dates"]) <= set(plain.date_sets(0.99).loc[1, "dates"])
    with pytest.raises(cc.DataError, match="`level`"):
        plain.date_sets(95)


@pytest.mark.parametrize(("rows", "breaks"), [(7, []), (9, [[]]), (12, "hatemi-j"), (100, [])])
def test_the_shortest_samples_have_estimates(rows, breaks):
    result = cc.break_coint_test(Y[:rows], X[:rows], breaks=breaks, replications=99)
    assert np.isfinite(result.conf_int()).all(axis=None)
    assert len(result.date_sets()) == len(result.dates)


def test_a_result_does_not_change_with_the_users_arrays():
    y, x = Y.copy(), X.copy()
    result = cc.break_coint_test(y, x)
    before = result.regimes
    y[:50], x[:50] = 0, 0
    pd.testing.assert_frame_equal(result.regimes, before)


def test_a_result_stored_without_its_data_keeps_its_ols_table():
    result = cc.break_coint_test(Y, X)
    del result.__dict__["_sample"], result.__dict__["_doubt"]
    old = pickle.loads(pickle.dumps(result))
    np.testing.assert_allclose(old.regimes.iloc[:3], old.coefficients.iloc[:3])
    assert old.least_squares_dates[0] in old.date_sets().loc[1, "dates"]
    assert "rough guide" in repr(old)


@pytest.mark.parametrize(
    ("breaks", "shifts"),
    [
        ("gregory-hansen-level", ((),)),
        ("gregory-hansen-regime", ((0, 1, 2),)),
        ([["trend"]], ((2,),)),
    ],
)
def test_a_trend_is_one_more_regressor(breaks, shifts):
    y, x, time = Y[:40], X[:40], np.arange(1.0, 41)
    options = {"breaks": breaks, "trend": True, "replications": 99}
    result = cc.break_coint_test(y, x, **options)
    np.testing.assert_allclose(result.path["stat"], adf_path(y, np.column_stack([x, time]), shifts))
    assert result.regressors == ["x1", "x2", "trend"]
    for null in ("aggregated", "bootstrap"):
        a, b = (cc.break_coint_test(y + drift * time, x, null=null, **options) for drift in (3, 30))
        assert (a.stat, a.pvalue) == pytest.approx((b.stat, b.pvalue), rel=1e-4)


@pytest.mark.parametrize("m", [1, 3])
def test_with_a_trend_long_samples_approach_gregory_and_hansens_table(outside, m):
    table = json.loads((outside / "references.json").read_text())["gregory_hansen_critical_values"]
    for theirs, ours in [("C/T", "gregory-hansen-level"), ("C/S/T", "gregory-hansen-regime")]:
        options = {"trend": True, "null": "random-walk", "lags": 0, "replications": 1000}
        limit = cc.break_null_distribution(300, m, breaks=ours, **options)
        assert limit.critical_value() == pytest.approx(table["values"][theirs][m - 1][1], abs=0.25)


def test_a_search_with_a_trend_has_both_classical_models():
    search = cc.search_break_models(Y[:30], X[:30], max_breaks=1, trend=True, replications=99)
    assert {"const", "const + x1 + x2 + trend"} <= set(search.table.index)
    for row in search.table.itertuples():
        single = cc.break_coint_test(Y[:30], X[:30], breaks=row.breaks, trend=True, replications=99)
        assert single.stat == pytest.approx(row.stat)


@pytest.mark.parametrize(
    ("x", "trend", "words"),
    [
        (X, "ct", "`trend` must be"),
        (pd.DataFrame(X, columns=["a", "trend"]), True, "Rename it"),
        (np.column_stack([X, np.arange(100.0)]), True, "straight line"),
    ],
)
def test_a_trend_that_cannot_be_added_is_refused(x, trend, words):
    with pytest.raises(cc.DataError, match=words):
        cc.break_coint_test(Y, x, trend=trend)
