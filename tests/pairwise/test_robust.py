"""Changing volatility: the robust tests, the warning, outlier dummies, discovery; size limits."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest

import ccycles as cc
from tools.studies.cycles_volatility import dgp1, true_null

TESTS = {
    "sccf_test": cc.sccf_test,
    "pairwise_sccf": cc.pairwise_sccf,
    "paper": partial(cc.discover_cycles, method="paper"),
    "polynomial_test": cc.polynomial_test,
    "discover_polynomial": cc.discover_polynomial,
    "sectoral_test": partial(cc.sectoral_test, general=0),
    "discover_sectoral": partial(cc.discover_sectoral, general=[0, 1]),
    "weak_form_test": lambda data, **options: cc.weak_form_test(data.cumsum(), rank=0, **options),
    "discover_weak_form": lambda data, **options: cc.discover_weak_form(data.cumsum(), **options),
}
each_test = pytest.mark.parametrize("name", TESTS)
pytestmark = pytest.mark.filterwarnings("ignore:The variance of")


def rejections(kind, panels, **options):
    """The share of rejections among six members, and between four of them and the outsiders."""
    rng, rates = np.random.default_rng(1), []
    for _ in range(panels):
        rejected = cc.pairwise_sccf(dgp1(rng, kind, 8, 6), **options).pvalues.to_numpy() < 0.05
        rates.append([rejected[:6, :6].sum() / 30, rejected[2:6, 6:].mean()])
    return np.mean(rates, axis=0)


@pytest.mark.parametrize("kind", ["GARCH", "break", "burst"])
def test_robust_size_and_power(kind):
    size, power = rejections(kind, 50, robust=True)
    assert 0.02 < size < 0.08 and power > 0.7


def test_outlier_dummies_do_not_raise_the_size_in_a_volatile_spell():
    assert rejections("break", 25, outliers="iis")[0] < rejections("break", 25)[0] + 0.04


@pytest.mark.parametrize("form", ["weak form", "polynomial", "sectoral"])
def test_the_extensions_keep_their_size_in_a_burst(form):
    tests = [true_null(np.random.default_rng(seed), "burst", form) for seed in range(30)]
    textbook, robust = (sum(t(robust=r).pvalue < 0.05 for t in tests) for r in (False, True))
    assert robust <= 5 < textbook


@pytest.mark.parametrize("kind", ["burst", "common", "burst in some"])
def test_refined_discovery_is_robust_by_itself(kind):
    rng = np.random.default_rng(2)
    found = [cc.discover_cycles(dgp1(rng, kind)) for _ in range(6)]
    scores = pd.DataFrame([cc.score_subsets(f.subsets, [range(10)], range(40)) for f in found])
    assert scores["potency"].mean() >= 93 and scores["outsiders"].mean() < 2


@each_test
def test_the_textbook_statistic_warns_once_and_only_when_the_variance_changes(name):
    rng = np.random.default_rng(3)
    calm, stormy = dgp1(rng, "normal", 5, 3), dgp1(rng, "break", 5, 3)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        TESTS[name](calm)
        robust = TESTS[name](stormy, robust=True)
        assert not caught and "the robust test" in repr(robust)
        TESTS[name](stormy)
    assert len(caught) == 1 and "robust=True" in str(caught[0].message)


@each_test
def test_robust_results_ignore_units_and_order(name):
    data = dgp1(np.random.default_rng(4), "burst", 6, 5)
    other = (data * [1e8, 1e-8, 1, 1, -3, 1] + [0, 0, 1e6, 0, 0, 0]).iloc[:, ::-1]
    one, two = (TESTS[name](d, robust=True) for d in (data, other))
    if hasattr(one, "stat"):
        assert two.stat == pytest.approx(one.stat, rel=1e-6)
    else:
        one, two = (getattr(result, "scan", result).pvalues for result in (one, two))
        np.testing.assert_allclose(two.loc[one.index, one.columns], one, atol=1e-6)


def test_robust_extensions_reduce_to_the_robust_test():
    data = dgp1(np.random.default_rng(5), "burst", 3, 2)
    stat = cc.sccf_test(data, lags=2, robust=True).stat
    weak = cc.weak_form_test(data.cumsum(), rank=0, lags=2, robust=True)
    assert cc.polynomial_test(data, degree=0, lags=2, robust=True).stat == pytest.approx(stat)
    assert cc.sectoral_test(data, general=0, lags=2, robust=True).stat == pytest.approx(stat)
    later = cc.sccf_test(data[1:], lags=2, robust=True).stat
    assert [weak.stat, weak.strong["stat"]] == pytest.approx([later, later])


def test_robust_polynomial_pairs_equal_the_single_test():
    sim = cc.simulate_polynomial([5], n_series=8, n_dates=400)
    found = cc.discover_polynomial(sim.data, leads=False, robust=True)
    pair = list(sim.series.query("follows >= 0").index[:2])
    related = sorted({*found.controls[pair[0]], *found.controls[pair[1]]} - {*pair})
    single = cc.polynomial_test(sim.data[pair], related=sim.data[related], robust=True)
    assert found.pvalues.loc[*pair] == pytest.approx(single.pvalue, abs=1e-7)
    assert found.subsets == sim.subsets and found.cycles[1].std(ddof=0) == pytest.approx(1)


def test_a_robust_test_with_too_many_restrictions_is_refused():
    data = dgp1(np.random.default_rng(6), "normal", 12, 12)
    assert cc.sccf_test(data, robust=True).table["pvalue"].isna().iloc[-1]
    with pytest.raises(cc.DataError, match="121 degrees of freedom"):
        cc.sccf_test(data, s=11, robust=True)


@each_test
def test_robust_must_be_true_or_false(name):
    with pytest.raises(cc.DataError, match="`robust`"):
        TESTS[name](dgp1(np.random.default_rng(7), "normal", 5, 3), robust="no")


@each_test
def test_too_many_series_are_refused(name):
    with pytest.raises(cc.DataError, match="at most .* series, not 60,000"):
        TESTS[name](pd.DataFrame(np.zeros((3, 60_000))))


@pytest.mark.parametrize("form", ["cycles", "weak_form", "polynomial", "sectoral"])
@pytest.mark.parametrize("size", [{"n_series": 10**6}, {"n_dates": 10**7}])
def test_too_large_simulations_are_refused(form, size):
    with pytest.raises(cc.DataError, match="at most"):
        getattr(cc, f"simulate_{form}")(**size)
