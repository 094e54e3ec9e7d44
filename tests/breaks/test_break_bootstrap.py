"""The bootstrap null, and the warning that points to it."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import ccycles as cc
from ccycles.breaks import critical_values, scan
from ccycles.breaks.bootstrap import fit_null
from ccycles.breaks.calibration import bootstrap_sampler
from ccycles.breaks.cointegration import ERRORS, break_models, draw_departure, draw_null
from ccycles.breaks.sample import read_sample
from ccycles.breaks.search import search_sample
from ccycles.breaks.statistic import Rule
from ccycles.core.parallel import generator, spawn_seeds
from tools.studies.breaks_bootstrap import bootstrap_rejects

QUICK = {"null": "bootstrap", "replications": 99}


def sample(errors, rows=100, m=2, seed=0, **options):
    return draw_departure(errors, rows, m, np.random.default_rng(seed), **options)


def warnings_of(function, *data, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(*data, **options)
    return [str(each.message) for each in caught]


@pytest.mark.parametrize("errors", ERRORS[1:])
def test_the_bootstrap_is_not_fooled_where_the_stored_null_is(errors):
    results = [cc.break_coint_test(*sample(errors, 60, seed=k), **QUICK) for k in range(16)]
    stored = cc.break_null_distribution(60, 2).pvalue([each.stat for each in results])
    pvalues = np.array([each.pvalue for each in results])
    assert np.sum(pvalues < 0.05) <= 3
    assert pvalues.mean() > max(stored.mean(), 0.3)


@pytest.mark.parametrize("rho", [0.0, 0.5])
def test_the_bootstrap_finds_cointegration(rho):
    samples = [sample("random walk", 200, seed=k, rho=rho) for k in range(4)]
    assert all(cc.break_coint_test(*each, **QUICK).pvalue < 0.05 for each in samples)


def test_on_random_walks_the_bootstrap_is_near_the_stored_null():
    tests = [cc.break_coint_test(*sample("random walk", seed=k), **QUICK) for k in range(8)]
    stored = cc.break_null_distribution(100, 2, null="random-walk").critical_value(0.2)
    assert np.median([test.critical_value(0.2) for test in tests]) == pytest.approx(stored, abs=0.3)


@pytest.mark.parametrize(("ar", "ma"), [([], -0.5), ([], 0.4), ([0.3, -0.4], 0)])
def test_the_dynamics_are_recovered(ar, ma):
    steps = np.random.default_rng(0).standard_normal((3000, 2))
    y = signal.lfilter([1, ma], [1, *-np.array(ar)], steps[:, 0]).cumsum()
    _, shocks, found_ar, found_ma = fit_null(y, steps[:, 1:].cumsum(axis=0), (), np.zeros(0))
    assert [*found_ar, found_ma] == pytest.approx([*ar, ma], abs=0.06)
    assert np.corrcoef(shocks, steps[1:, 0])[0, 1] > 0.99


def test_every_draw_keeps_the_regressors_the_spike_and_the_volatility():
    y, x = sample("falling volatility", 150)
    y[100] += 10
    models = [((0, 1),)]
    draw = bootstrap_sampler(read_sample(y, x), models, scan.scan_dates(y, x, models, Rule()))
    draws = draw(50, np.random.default_rng(0))
    assert (draws[:, :, :2] == x).all()
    changes = np.diff(draws[:, :, 2] - x.sum(axis=1), axis=1)
    assert (changes[:, 99] > 8).all() and (changes[:, 100] < -8).all()
    assert 2 < changes[:, :45].std() / changes[:, 105:].std() < 4.5


@pytest.mark.parametrize("function", [cc.break_coint_test, cc.search_break_models])
def test_units_order_and_threads_do_not_matter(function):
    y, x = sample("spike", 40)
    plain = function(y, x, **QUICK).pvalue
    others = [
        function((y + 1e6) * 1e-8, (x + 1e6) * [1e8, -1], **QUICK),
        function(y, x[:, ::-1], **QUICK),
        function(y, x, n_jobs=2, **QUICK),
    ]
    assert [other.pvalue for other in others] == pytest.approx([plain] * 3, rel=1e-4)
    assert function(y, x, seed=1, **QUICK).pvalue != plain


@pytest.mark.parametrize("rho", [1, 0.5, 0])
def test_the_study_stops_early_with_the_verdict_of_the_search(rho):
    y, x = sample("random walk", 80, 1, rho=rho)
    models = break_models(1, 1)
    scans = scan.scan_dates(y, x, models, Rule())
    stats = np.array([each.stats.min() for each in scans])
    draw, rng = bootstrap_sampler(read_sample(y, x), models, scans), generator(spawn_seeds(0, 1)[0])
    search = cc.search_break_models(y, x, max_breaks=1, **QUICK)
    assert bootstrap_rejects(stats, draw, models, rng) == (search.pvalue < 0.05)
    assert (search.table["adjusted_pvalue"] >= search.table["pvalue"]).all()


def test_a_costly_simulation_is_cut_into_short_tasks_with_the_same_draws(monkeypatch):
    def run():
        return cc.break_null_distribution(20, replications=130, seed=np.random.default_rng(0))

    def counted(samples, *rest):
        sizes.append(len(samples))
        return scan.adf_star(samples, *rest)

    whole, sizes = run(), []
    monkeypatch.setattr(critical_values, "count_regressions", lambda *_: 20_000)
    monkeypatch.setattr(critical_values, "adf_star", counted)
    np.testing.assert_allclose(run().critical_values, whole.critical_values)
    assert (max(sizes), sum(sizes)) == (9, 130)


def test_a_long_scan_has_a_progress_bar(monkeypatch):
    labels = []
    monkeypatch.setattr(scan, "progress", lambda items, label: labels.append(label) or items)
    cc.break_coint_test(*sample("random walk", 560, 1), breaks=[[], []])
    assert labels == ["Trying break dates"]
    scan.adf_star(draw_null("random-walk", 1, 560, 1, generator(0)), [((), ())], Rule())
    assert labels == ["Trying break dates"] * 2  # one draw of a simulation may be long too


def test_what_the_bootstrap_cannot_do_is_refused():
    y, x = sample("random walk", 30)
    with pytest.raises(cc.DataError, match="needs 15 rows"):
        cc.break_coint_test(y[:14], x[:14], **QUICK)
    with pytest.raises(cc.DataError, match="no shocks"):
        cc.break_coint_test(x[:, 0] + 9 * (np.arange(30) >= 12), x, breaks=[], **QUICK)
    with pytest.raises(cc.DataError, match="needs data"):
        cc.break_null_distribution(30, null="bootstrap")


def test_a_model_that_is_always_singular_does_not_stop_a_bootstrap_search():
    y, x = sample("random walk", 30)
    x[:, 1] = np.arange(30) >= 28
    search = cc.search_break_models(y, x, max_breaks=1, **QUICK)
    assert search.table["pvalue"].isna().sum() == 2
    assert 0 < search.pvalue <= 1


@pytest.mark.parametrize("function", [cc.break_coint_test, cc.search_break_models])
@pytest.mark.parametrize(
    ("errors", "words"),
    [
        ("moving average", "undone"),
        ("lagged regressor", "lead or lag"),
        ("falling volatility", "vary in size"),
        ("spike", "spike at 50"),
    ],
)
def test_a_contradicted_null_warns_once_and_names_the_remedy(function, errors, words):
    (message,) = warnings_of(function, *sample(errors, m=1))
    assert words in message and 'null="bootstrap"' in message


def test_seasons_are_noticed_and_kept_in_the_draws():
    y, x = sample("random walk", 120, 1)
    index = pd.period_range("1990Q1", periods=120, freq="Q")
    y = pd.Series(y + np.tile([2, -2, 0.5, -0.5], 30), index)
    with pytest.warns(cc.CcyclesWarning, match="seasonal"):
        stored = cc.break_coint_test(y, x, lags=0)
    assert "seasonal" in repr(stored)
    assert stored.pvalue < 0.05 < cc.break_coint_test(y, x, lags=0, **QUICK).pvalue


@pytest.mark.parametrize("null", ["random-walk", "aggregated"])
def test_clean_samples_are_seldom_warned_about(null):
    samples = draw_null(null, 60, 100, 2, np.random.default_rng(0))
    assert sum(bool(warnings_of(cc.break_coint_test, s[:, 2], s[:, :2])) for s in samples) <= 9


def test_a_search_inside_another_method_does_not_warn():
    data = read_sample(*sample("spike", 40, 1))
    assert not warnings_of(search_sample, data, max_breaks=1, alpha=0.05, null="aggregated")
