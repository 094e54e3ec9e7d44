"""The single test against statsmodels, and the scan against the single test."""

import itertools
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats
from statsmodels.multivariate.cancorr import CanCorr
from statsmodels.tsa.api import VAR

import ccycles as cc

both_statistics = pytest.mark.parametrize("robust", [False, True])


def panel(dates=150, series=6, seed=0):
    rng = np.random.default_rng(seed)
    values = signal.lfilter([1, 0.3], [1, -0.5, 0.3], rng.normal(size=(dates, series)), axis=0)
    return pd.DataFrame(values, pd.period_range("2000-01", periods=dates, freq="M"))


def assert_scan_is_the_single_test(data, pairs=None, outliers=None, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cc.CcyclesWarning)
        scan = cc.pairwise_sccf(data, outliers=outliers, **options)
        for i, j in pairs or itertools.combinations(data.columns, 2):
            wild = scan.outliers[[i, j]].any(axis=1)
            if options.get("robust"):
                options["outliers"] = outliers
            elif wild.any():
                options["exog"] = (
                    pd.get_dummies(wild.index).set_axis(wild.index).loc[:, wild.values]
                )
            elif outliers:
                options.pop("exog", None)
            try:
                single = cc.sccf_test(data[[i, j]], **options)
            except cc.DataError:
                assert np.isnan(scan.pvalues.loc[i, j]) and scan.lags.loc[i, j] == 0
                continue
            assert scan.lags.loc[i, j] == scan.lags.loc[j, i] == single.lags
            assert scan.stats.loc[j, i] == pytest.approx(single.stat, abs=1e-8, rel=0)
            assert scan.pvalues.loc[i, j] == pytest.approx(single.pvalue, abs=1e-8, rel=0)
    return scan


@pytest.mark.parametrize(("series", "s", "lags"), [(2, 1, 1), (3, 2, 2), (4, 1, 3), (3, 3, 2)])
def test_statistic_matches_statsmodels(series, s, lags):
    data, exog = panel(series=series), panel(series=2, seed=1)
    fixed = np.hstack([pd.get_dummies(data.index.month).to_numpy(float), exog])[lags:]
    past = np.hstack([data.shift(k) for k in range(1, lags + 1)])[lags:]
    now, past = (v - fixed @ np.linalg.lstsq(fixed, v)[0] for v in (data.to_numpy()[lags:], past))
    squares = np.sort(CanCorr(now, past).cancorr ** 2)
    stat = -(len(now) - 1 - 13) * np.log(1 - squares[:s]).sum()
    result = cc.sccf_test(data, s=s, lags=lags, seasonal=True, exog=exog)
    assert result.df == s * (s + series * lags - series)
    assert (result.stat, result.pvalue) == pytest.approx((stat, stats.chi2.sf(stat, result.df)))
    assert np.allclose(result.cofeatures.T @ result.loadings, 0)
    assert np.allclose(past @ result.weights, result.cycles)


@pytest.mark.parametrize("seed", range(5))
def test_lag_matches_statsmodels(seed):
    data = panel(90, 3, seed).to_numpy()
    criteria = VAR(data).select_order(5).ics
    for ours, theirs in [("aic", "aic"), ("bic", "bic"), ("hq", "hqic")]:
        assert cc.sccf_test(data, lags=ours).lags == 1 + np.argmin(criteria[theirs][1:])


def test_loading_errors_cover_the_truth():
    rng, covered = np.random.default_rng(0), []
    for _ in range(150):
        shocks = rng.normal(size=(200, 2))
        cycle = signal.lfilter([0, 0.7], [1, -0.7], shocks[:, 0])
        result = cc.sccf_test(shocks + np.outer(cycle, [1, 0.5]), lags=1)
        miss = result.loadings.loc[1, 1] - 0.5 * cycle.std()
        covered.append(abs(miss) < 1.645 * result.loading_errors.loc[1, 1])
    assert 0.83 < np.mean(covered) < 0.97


@pytest.mark.parametrize("lags", ["aic", "bic", "hq", 1, 3])
def test_scan_with_seasons_and_exog(lags):
    assert_scan_is_the_single_test(
        panel(series=4), lags=lags, seasonal=True, exog=panel(series=2, seed=1)
    )


@given(
    dates=st.integers(14, 90),
    seed=st.integers(0, 999),
    lags=st.sampled_from(["aic", "bic", 2]),
    seasonal=st.sampled_from([False, 4]),
    robust=st.booleans(),
)
def test_scan_of_ragged_panels(dates, seed, lags, seasonal, robust):
    data, rng = panel(dates + 4 * bool(seasonal), 5, seed), np.random.default_rng(seed)
    data.iloc[: rng.integers(dates), 0] = data.iloc[rng.integers(dates) :, 1] = np.nan
    data.iloc[rng.integers(dates, size=2), 2] = np.nan
    assert_scan_is_the_single_test(data, lags=lags, seasonal=seasonal, robust=robust)


@both_statistics
def test_scan_with_outliers_and_a_gap(robust):
    data = panel(series=4)
    data.iloc[40, 0] += 1e4
    data.iloc[[40, 90], 1] += 9
    data.iloc[60, 2] = np.nan
    scan = assert_scan_is_the_single_test(
        data, outliers="auto", lags="aic", seasonal=True, robust=robust
    )
    assert scan.outliers.iloc[40, 0] and scan.outliers.iloc[90, 1]


@both_statistics
def test_scan_with_exog_that_a_gap_makes_redundant(robust):
    data, dummy = panel(series=3), np.zeros(150)
    data.iloc[:70, 0], dummy[30], dummy[100] = np.nan, 1, np.nan
    assert_scan_is_the_single_test(data, exog=dummy, robust=robust)


@both_statistics
def test_scan_of_nearly_and_exactly_collinear_series(robust):
    data = panel(series=5)
    data[1], data[3], data[4] = data[0] + 1e-3 * data[1], data[2].shift(2), np.sin(np.arange(150))
    scan = assert_scan_is_the_single_test(data, robust=robust)
    assert list(scan.excluded) == [4] and np.isnan(scan.pvalues.loc[2, 3])
    with pytest.warns(cc.CcyclesWarning, match="1 pairs, such as 2, 3"):
        cc.pairwise_sccf(data[[0, 2, 3]])


@both_statistics
def test_scan_across_tiles_and_threads(robust):
    data = panel(60, 400)
    data.iloc[20, 300] = np.nan
    pairs = [(0, 399), (127, 128), (128, 129), (5, 300), (300, 385), (398, 399)]
    scan = assert_scan_is_the_single_test(data, pairs, lags="aic", robust=robust)
    assert np.allclose(
        scan.stats,
        cc.pairwise_sccf(data, lags="aic", robust=robust, n_jobs=1).stats,
        equal_nan=True,
    )
    assert scan.pvalues.isna().to_numpy().sum() == 400


@pytest.mark.parametrize("bad", [{"lags": 0}, {"lags": "sic"}, {"outliers": True}, {"max_lags": 0}])
def test_bad_options_are_named(bad):
    with pytest.raises(cc.DataError, match=next(iter(bad))):
        cc.pairwise_sccf(panel(), **bad)
