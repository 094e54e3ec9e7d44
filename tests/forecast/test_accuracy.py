"""The Diebold-Mariano test: its two variances, its level, and awkward errors."""

import numpy as np
import pytest
import statsmodels.api as sm
from statsmodels.tsa.stattools import diebold_mariano_test

import ccycles as cc
from ccycles.core.accuracy import equal_loss_test


@pytest.mark.parametrize(("horizon", "cosines"), [(1, 10), (6, 6), (30, 1)])
@pytest.mark.parametrize("scale", [1e-8, 1e8])
def test_both_variances_against_statsmodels(horizon, cosines, scale):
    a, b = np.random.default_rng(0).standard_normal((2, 60))
    usual = cc.diebold_mariano(a * scale, b * scale, horizon=horizon, variance="bartlett")
    theirs = diebold_mariano_test(np.zeros(60), a, b, harvey_adj=True, horizon=horizon)
    assert (usual.stat, usual.pvalue) == pytest.approx((theirs.statistic, theirs.pvalue))

    # The cosine test is the t test of the constant, on the part of the data that the waves span.
    waves = np.cos(np.pi * np.outer(np.arange(60) + 0.5, np.arange(cosines + 1)) / 60)
    waves /= np.linalg.norm(waves, axis=0)
    fit = sm.OLS(waves.T @ (a**2 - b**2), waves.sum(axis=0)).fit()
    ours = cc.diebold_mariano(a * scale, b * scale, horizon=horizon)
    assert (ours.stat, ours.pvalue, ours.df) == pytest.approx((*fit.tvalues, *fit.pvalues, cosines))


@pytest.mark.parametrize(("dates", "horizon"), [(20, 1), (30, 4), (24, 12), (61, 12), (120, 24)])
def test_the_level_holds_at_long_horizons_in_short_samples(dates, horizon):
    walks = np.random.default_rng(3).standard_normal((2000, 2, dates + horizon)).cumsum(axis=2)
    errors = walks[..., horizon:] - walks[..., :-horizon]
    pvalues = np.array([equal_loss_test(a**2, b**2, horizon)[1] for a, b in errors])
    assert 0.06 < np.mean(pvalues < 0.1) < 0.125 and 0.025 < np.mean(pvalues < 0.05) < 0.065


@pytest.mark.parametrize("variance", ["cosine", "bartlett"])
def test_awkward_errors(variance):
    zigzag = np.resize([2.0, 0.0], 30)  # equal weights would make its variance negative
    assert 0 <= cc.diebold_mariano(zigzag, np.ones(30), horizon=2, variance=variance).pvalue <= 1
    for a in (zigzag, 0 * zigzag):
        same = cc.diebold_mariano(a, -a, horizon=12, variance=variance)
        assert (same.stat, same.pvalue) == (0, 1)
    assert cc.diebold_mariano(np.ones(30), np.full(30, 2.0), variance=variance).pvalue == 0


def test_refusals():
    for message, dates, options in [
        ("at most 15", 30, {"horizon": 24}),
        ("`variance`", 30, {"variance": "hac"}),
        ("at most 1,000,000 dates", 1_000_001, {}),
    ]:
        with pytest.raises(cc.DataError, match=message):
            cc.diebold_mariano(np.ones(dates), np.zeros(dates), **options)
