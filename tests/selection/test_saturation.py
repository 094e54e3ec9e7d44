import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import ccycles as cc
from ccycles.selection.saturation import saturate


def problem(rows=120, k=3, seed=0):
    rng = np.random.default_rng(seed)
    x = pd.DataFrame(
        rng.standard_normal((rows, k)), pd.period_range("2000", periods=rows, freq="M")
    )
    return x.sum(axis=1) + rng.standard_normal(rows), x


def test_outliers_are_dated_and_left_out_of_the_estimates():
    y, x = problem()
    y.iloc[[0, 60, 119]] += [8, -9, 1e4]
    result = cc.impulse_saturation(y, x)
    assert set(y.index[[0, 60, 119]]) <= set(result.outliers) and len(result.outliers) <= 6
    clean = sm.OLS(y.drop(result.outliers), sm.add_constant(x.drop(result.outliers))).fit()
    assert result.params.to_numpy() == pytest.approx(clean.params.to_numpy())
    assert result.impulses["coef"].iloc[-1] == pytest.approx(1e4, abs=4)
    assert result.adjusted.abs().max() < 10


@pytest.mark.parametrize(("rows", "k", "alpha"), [(50, 0, 0.02), (200, 16, 0.005), (100, 5, 0.05)])
def test_clean_data_are_flagged_at_about_the_nominal_rate(rows, k, alpha):
    rng, flagged = np.random.default_rng(0), 0
    for _ in range(300):
        x = np.column_stack([np.ones(rows), rng.standard_normal((rows, k))])
        flagged += len(saturate(rng.standard_normal(rows), x, alpha))
    assert flagged / (300 * rows) == pytest.approx(alpha, rel=0.25)


def test_outliers_that_fail_every_diagnostic():
    y, x = problem()
    y.iloc[95:] += 15
    y.iloc[[10, 11, 40]] -= [30, 60, 12]
    assert set(y.index[[10, 11, 40, *range(95, 120)]]) <= set(cc.impulse_saturation(y, x).outliers)


@pytest.mark.parametrize("k", [15, 17])
def test_twenty_rows_with_many_regressors(k):
    y, x = problem(20, k)
    y.iloc[7] += 1e3
    found = cc.impulse_saturation(y, x).outliers
    assert y.index[7] in found and len(found) <= (19 - k) // 2


def test_a_flat_series_with_jumps_has_just_those_outliers():
    assert cc.impulse_saturation(np.isin(np.arange(60), [5, 41]) * 1.0).outliers == [5, 41]


def test_dummies_among_the_regressors_are_no_obstacle():
    y, x = problem()
    y.iloc[[30, 90]] += 10
    x = x.assign(step=np.arange(120) >= 60, known=np.arange(120) == 30)
    found = cc.impulse_saturation(y, x).outliers
    assert y.index[90] in found and y.index[30] not in found and len(found) <= 4


@pytest.mark.parametrize(("scale", "shift"), [(1e-8, 0), (1e8, 0), (1, 1e6)])
def test_units_and_column_order_do_not_matter(scale, shift):
    y, x = problem()
    base = cc.impulse_saturation(y, x, alpha=0.05)
    moved = cc.impulse_saturation(y * scale + shift, x.iloc[:, ::-1] * scale + shift, alpha=0.05)
    assert base.outliers and moved.outliers == base.outliers


def test_refusals():
    y, x = problem(20, 18)
    with pytest.raises(cc.DataError, match="at most 17 regressors"):
        cc.impulse_saturation(y, x)
    with pytest.raises(cc.DataError, match="`alpha`"):
        cc.impulse_saturation(y, alpha=0)
    with pytest.raises(cc.DataError, match="infinite at 2000-02"):
        cc.impulse_saturation(y.mask(y.index == "2000-02", np.inf))


def test_the_result_pickles_and_shows_itself():
    result = pickle.loads(pickle.dumps(cc.impulse_saturation(*problem(), alpha=1e-6)))
    assert not result.outliers and "const" in repr(result) and result.plot().axes
