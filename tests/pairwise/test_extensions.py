import pickle
from functools import partial

import joblib
import numpy as np
import pandas as pd
import pytest

import ccycles as cc

CASES = {
    "weak form": (cc.simulate_weak_form([8], n_series=16, n_dates=500), cc.discover_weak_form),
    "polynomial": (cc.simulate_polynomial([8], n_series=16, n_dates=500), cc.discover_polynomial),
    "sectoral": (cc.simulate_sectoral([6, 6, 6], n_series=21, n_dates=500), cc.discover_sectoral),
}
TESTS = {
    "weak form": partial(cc.weak_form_test, rank=1),
    "polynomial": cc.polynomial_test,
    "sectoral": partial(cc.sectoral_test, general=["x01", "x02"]),
}
each_form = pytest.mark.parametrize("form", CASES)


def dated(frame):
    return frame.set_axis(pd.period_range("1980-01", periods=len(frame), freq="M"))


def disguised(frame):
    """The same series in other units and order, newest first, with dates as text."""
    units = 10.0 ** np.resize([8, -8, 0], frame.shape[1])
    other = dated(frame * units + 1e6 * (units == 1))
    return other.set_axis(other.index.astype(str)).iloc[::-1, ::-1], units


@pytest.mark.parametrize(
    ("simulator", "method"),
    [
        (cc.simulate_weak_form, cc.discover_weak_form),
        (cc.simulate_polynomial, cc.discover_polynomial),
        (cc.simulate_sectoral, cc.discover_sectoral),
    ],
)
def test_discovery_recovers_planted_subsets(simulator, method):
    design = {"n_series": 30, "n_dates": 500, "replications": 10}
    mean = cc.monte_carlo_cycles([6, 6, 6], simulator=simulator, method=method, **design).mean
    assert mean["potency"] >= 80 and mean["outsiders"] < 3


@each_form
def test_discovery_estimates_cycles_and_loadings(form):
    sim, discover = CASES[form]
    found = discover(sim.data)
    assert sorted([*sum(found.subsets, []), *found.rest, *found.excluded]) == list(sim.data)
    truth = sim.cycles[1][found.cycles.index]
    assert abs(found.cycles[1].corr(truth)) > 0.8
    members = found.subsets[0]
    ratio = found.loadings[members].abs() / (sim.series["loading"][members] * truth.std())
    assert ratio.between(0.6, 1.4).all()


@each_form
def test_discovery_ignores_units_order_and_dates(form):
    sim, discover = CASES[form]
    data, units = disguised(sim.data)
    before = data.copy()
    plain, other = discover(sim.data), discover(data)
    assert other.subsets == plain.subsets and data.equals(before)
    np.testing.assert_allclose(other.pvalues, plain.pvalues, atol=1e-6)
    scale = pd.Series(units, sim.data.columns)[plain.loadings.index]
    np.testing.assert_allclose(other.loadings / scale, plain.loadings, rtol=1e-5)


@each_form
def test_single_tests_ignore_units_order_and_dates(form):
    data = CASES[form][0].data.iloc[:, :4]
    assert TESTS[form](disguised(data)[0]).stat == pytest.approx(TESTS[form](data).stat, rel=1e-6)


@each_form
def test_seasonal_patterns_and_exogenous_effects_are_removed(form):
    sim, discover = CASES[form]
    data = dated(sim.data)
    seasons = data + np.outer(np.cos(data.index.month), np.arange(data.shape[1]))
    pulse = pd.Series(np.arange(len(data)) == 100, data.index)
    for method, columns in (TESTS[form], data.columns[:4]), (discover, data.columns):
        one, two = (method(d[columns], seasonal=True, exog=pulse) for d in (data, seasons))
        if method is discover:
            assert one.subsets == two.subsets
        else:
            assert one.stat == pytest.approx(two.stat, rel=1e-6)


@each_form
def test_results_show_plot_and_pickle(form):
    sim, discover = CASES[form]
    data = sim.data.rename(columns={"x03": "<b>$", "x04": "_a"})
    for result in discover(data), TESTS[form](data.iloc[:, :4]):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
        assert "<b>" not in result._repr_html_()
        result.plot().canvas.draw()


@each_form
def test_redundant_series_are_excluded_and_short_ones_reported(form):
    sim, discover = CASES[form]
    with pytest.warns(cc.CcyclesWarning, match="add no information"):
        found = discover(sim.data.assign(flat=1.0, empty=np.nan, z=-2 * sim.data["x01"]))
    assert found.subsets == discover(sim.data).subsets
    assert {"flat", "empty", "z"} <= set(found.excluded)
    with pytest.warns(cc.CcyclesWarning, match="'x02' start late"):
        discover(sim.data.assign(x02=sim.data["x02"][20:]))
    with pytest.raises(cc.DataError, match="'flat' is constant"):
        TESTS[form](sim.data.iloc[:, :4].assign(flat=1.0))


@each_form
def test_gaps_and_short_samples_are_refused(form):
    sim, discover = CASES[form]
    data = dated(sim.data.iloc[:, :4])
    for method in discover, TESTS[form]:
        with pytest.raises(cc.DataError, match="'x02' has no value at 1980-05"):
            method(data.assign(x02=data["x02"].drop(data.index[4])))
        with pytest.raises(cc.DataError, match="Too few rows"):
            method(data[:5])
        with pytest.raises(cc.DataError, match="largest feasible"):
            method(data[:40], lags=30)


@pytest.mark.parametrize("form", ["polynomial", "sectoral"])
def test_trending_levels_get_a_warning(form):
    with pytest.warns(cc.CcyclesWarning, match="Difference them"):
        TESTS[form](CASES[form][0].data.iloc[:, :4].cumsum())


def test_noise_has_no_subsets():
    noise = np.random.default_rng(0).standard_normal((200, 30))
    for found in cc.discover_polynomial(noise), cc.discover_weak_form(noise.cumsum(axis=0)):
        assert found.subsets == [] and len(found.excluded) > 20 and "none" in repr(found)
        found.plot()
    with pytest.warns(cc.CcyclesWarning, match="no general subset"):
        found = cc.discover_sectoral(noise)
    assert found.general == found.sectors == []


def test_weak_form_pairs_equal_the_single_test():
    sim = CASES["weak form"][0]
    trends = [list(group.index) for _, group in sim.series.groupby("trend")]
    found = cc.discover_weak_form(sim.data, trends=trends, leads=False)
    pair = found.subsets[0][:2]
    related = sorted({*found.controls[pair[0]], *found.controls[pair[1]]} - {*pair})
    single = cc.weak_form_test(sim.data[pair], related=sim.data[related], exog=np.arange(500))
    assert found.pvalues.loc[*pair] == pytest.approx(single.pvalue, abs=1e-7)


def test_weak_form_of_rank_zero_is_the_ordinary_test():
    levels = CASES["weak form"][0].data.iloc[:, :3]
    result = cc.weak_form_test(levels, rank=0, lags=2)
    assert result.stat == pytest.approx(cc.sccf_test(levels.diff(), lags=2).stat)
    assert result.strong["stat"] == pytest.approx(result.stat)


def test_polynomial_pairs_equal_the_single_test():
    sim = CASES["polynomial"][0]
    found = cc.discover_polynomial(sim.data, leads=False)
    followers = sim.series.query("follows >= 0")
    assert all(sim.data.columns[k] in found.controls[x] for x, k in followers["follows"].items())
    pair = list(followers.index[:2])
    related = sorted({*found.controls[pair[0]], *found.controls[pair[1]]} - {*pair})
    single = cc.polynomial_test(sim.data[pair], related=sim.data[related])
    assert found.pvalues.loc[*pair] == pytest.approx(single.pvalue, abs=1e-7)


def test_polynomial_residuals_are_the_polynomial_of_the_data():
    data = CASES["polynomial"][0].data.iloc[:, :3] * [1, 100, 0.01]
    result = cc.polynomial_test(data, degree=2, s=2)
    made = sum(data.shift(lag) @ result.cofeatures.loc[lag] for lag in range(3))[5:]
    np.testing.assert_allclose(made - made.mean(), result.resid, atol=1e-8)


def test_triplets_equal_the_single_test():
    sim = CASES["sectoral"][0]
    general, pair = sim.subsets[0], sim.subsets[1][:2]
    found = cc.discover_sectoral(sim.data, general=general, method="paper")
    slow = sorted(cc.sccf_test(sim.data[[third, *pair]]).pvalue for third in general)
    assert found.pvalues.loc[*pair] == pytest.approx(slow[2], abs=1e-7)  # 2 of 6 may fail
    index = cc.discover_sectoral(sim.data, general=general)
    single = cc.sectoral_test(sim.data[general + pair], general=general)
    assert index.pvalues.loc[*pair] == pytest.approx(single.pvalue, abs=1e-7)
    assert index.general == general and len(index.sectors) == 2


@pytest.mark.parametrize(
    ("method", "options"),
    [
        (cc.polynomial_test, {"degree": 5}),
        (cc.polynomial_test, {"lags": 1}),
        (cc.polynomial_test, {"related": CASES["sectoral"][0].data["x01"]}),
        (cc.weak_form_test, {"rank": 4}),
        (cc.discover_weak_form, {"trends": ["x01", "x02"]}),
        (cc.discover_weak_form, {"trends": [["x01", "nobody"]]}),
        (cc.discover_sectoral, {"general": "nobody"}),
        (cc.discover_sectoral, {"method": "best"}),
        (cc.sectoral_test, {"general": ["x01", "x02", "x03"]}),
        (cc.discover_polynomial, {"alpha": 5}),
    ],
)
def test_bad_options_are_named(method, options):
    with pytest.raises(cc.DataError, match=next(iter(options))):
        method(CASES["sectoral"][0].data.iloc[:, :4], **options)


def test_monte_carlo_is_the_same_on_any_number_of_workers():
    run = partial(cc.monte_carlo_cycles, 5, n_series=12, method="cliques", replications=6)
    with joblib.parallel_config(backend="threading"):
        one, two = run(n_jobs=1), run(n_jobs=2)
    assert one.scores.equals(two.scores)
    assert one.std_err["potency"] == pytest.approx(one.scores["potency"].std() / np.sqrt(6))


def test_monte_carlo_scores_a_users_method():
    result = cc.monte_carlo_cycles(4, n_series=10, method=lambda data: [list(data)], replications=3)
    assert result.mean[["potency", "gauge"]].tolist() == [100, 100]
    with pytest.raises(cc.DataError, match="method"):
        cc.monte_carlo_cycles(method="best")
