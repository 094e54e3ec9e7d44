"""Least squares against statsmodels, and lags against pandas."""

import numpy as np
import pandas as pd
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from ccycles.core.dates import future_index
from ccycles.core.regression import coefficient_table, lagged, ols, residualize, seasonal_dummies


@given(st.integers(0, 999), st.integers(8, 60), st.integers(1, 5))
def test_ols_in_any_units(seed, rows, width):
    rng = np.random.default_rng(seed)
    x, y = rng.normal(size=(rows, width)), rng.normal(size=rows)
    units = 10.0 ** rng.integers(-8, 9, width)
    theirs, ours = sm.OLS(y, x).fit(), ols(y, x * units)
    table = coefficient_table(ours.params, np.sqrt(np.diag(ours.cov)), range(width), ours.df)
    assert_allclose(ours.params * units, theirs.params, atol=1e-10)
    assert_allclose(table["pvalue"], theirs.pvalues, atol=1e-10)
    twice = np.hstack([x * units, x])
    assert ols(y, twice).df == ours.df
    assert_allclose(residualize(y, twice), theirs.resid, atol=1e-10)


def test_lags():
    frame = pd.DataFrame(np.arange(8.0).reshape(4, 2))
    lags = [0, 2, 7]
    assert_array_equal(lagged(frame.to_numpy(), lags), np.hstack([frame.shift(k) for k in lags]))


def test_seasonal_dummies_carry_on_into_a_forecast():
    for index in (pd.period_range("1999Q2", periods=7, freq="Q"), pd.RangeIndex(7)):
        past, future = seasonal_dummies(index, 4), seasonal_dummies(future_index(index, 4), 4)
        assert_array_equal(future, past[-4:])
        assert not future.sum(axis=0).any()
