"""Fits are dependable: the right optimum, in any units, with nothing on an edge left unsaid."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config
from statsmodels.tsa.statespace.structural import UnobservedComponents
from statsmodels.tsa.vector_ar.var_model import VAR

import ccycles as cc

CYCLES = [[4, 3], [3, 4]]


@pytest.fixture(scope="module")
def pair():
    data = cc.simulate_structural(80, slope=0.01, cycle=CYCLES, irregular=0.4, period=12, seed=5)
    return data.set_axis(pd.period_range("1990Q1", periods=80, freq="Q"))


@pytest.fixture(scope="module")
def fit(pair):
    return cc.StructuralModel(pair).fit(starts=2)


@pytest.fixture(scope="module")
def converging():
    return cc.simulate_structural(60, 3, slope=0.01, irregular=0.3, phi=0.85, start=[0, 20, 40])


def test_one_series_matches_unobserved_components():
    y = cc.simulate_structural(150, 1, slope=0.02, irregular=1)["y1"]
    ours = cc.StructuralModel(y, cycle_order=0).fit(starts=1)
    model = UnobservedComponents(y, "smooth trend", use_exact_diffuse=True)
    theirs = model.fit(
        method="nm", disp=False, xtol=1e-8, ftol=1e-10, maxiter=999, cov_type="approx"
    )
    assert ours.llf == pytest.approx(theirs.llf, abs=1e-6)
    assert ours.aic == pytest.approx(theirs.aic, abs=1e-5)
    np.testing.assert_allclose(ours.params[::-1], theirs.params, rtol=1e-3)
    np.testing.assert_allclose(ours.coefficients["std_err"][::-1], theirs.bse, rtol=1e-2)
    np.testing.assert_allclose(ours.components["trend"]["y1"], theirs.level.smoothed, atol=1e-3)
    np.testing.assert_allclose(
        ours.filtered["growth"]["y1"][1:], theirs.trend.filtered[1:], atol=1e-3
    )
    np.testing.assert_allclose(ours.resid["y1"][2:], theirs.resid[2:], atol=1e-3)
    intervals = theirs.get_forecast(5).conf_int(alpha=0.1)
    np.testing.assert_allclose(ours.forecast(5).conf_int(0.9), intervals, atol=1e-2)
    box_ljung = theirs.test_serial_correlation("ljungbox", lags=12)[0, 0, -1]
    assert ours.diagnostics(12)["Q"].item() == pytest.approx(box_ljung, rel=1e-3)
    normality = theirs.test_normality("jarquebera")[0, 1]
    assert ours.diagnostics()["normality_pvalue"].item() == pytest.approx(normality, rel=1e-3)


def test_each_series_may_have_its_own_units_and_place(pair, fit):
    factors = np.array([1e8, 1e-8])
    other = cc.StructuralModel((pair * factors + [1e6, 0]).to_numpy()[:, ::-1]).fit(starts=2)
    assert other.llf == pytest.approx(fit.llf, abs=1e-6)
    np.testing.assert_allclose(other.coefficients[:2], fit.coefficients[:2], rtol=1e-3)
    cycles = other.components["cycle"].to_numpy()[:, ::-1] / factors
    np.testing.assert_allclose(cycles, fit.components["cycle"], atol=1e-4)


def test_stecm_is_the_same_in_other_units_and_order(converging):
    first = cc.STECM(converging, cycle_order=0).fit(starts=1)
    second = cc.STECM(1e-8 * converging.iloc[:, ::-1] + 1e-3, cycle_order=0).fit(starts=1)
    assert second.phi == pytest.approx(first.phi, abs=1e-5)
    np.testing.assert_allclose(1e8 * second.convergence.iloc[:, ::-1], first.convergence, atol=1e-2)
    profile = second.weight_profile.loc[first.weight_profile.index]
    np.testing.assert_allclose(profile, first.weight_profile, atol=1e-3)


@pytest.mark.parametrize(
    ("parent", "child"),
    [
        ({}, {"common_cycle": True}),
        ({"common_cycle": True}, {"identical_cycles": True}),
        ({"trend": "local-linear", "cycle_order": 0}, {"trend": "random-walk", "cycle_order": 0}),
        ({"common_trends": 1, "cycle_order": 0}, {"balanced_growth": True, "cycle_order": 0}),
        ({"cycle_order": 0}, {"balanced_growth": True, "cycle_order": 0}),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_a_restricted_model_never_fits_better(parent, child, seed):
    """The restrictions are true and the sample short, so the two likelihoods nearly tie."""
    same = np.ones((2, 2))
    data = 1e-3 * cc.simulate_structural(30, slope=0.01 * same, cycle=same, irregular=1, seed=seed)
    wide, narrow = (cc.StructuralModel(data, **o).fit(starts=1) for o in (parent, child))
    assert narrow.llf <= wide.llf + 1e-6
    assert narrow.n_params < wide.n_params


def test_common_trend_loadings_and_balanced_forecasts():
    theta = np.array([1.0, 2.0, -0.5])
    level = np.outer(theta, theta)
    data = cc.simulate_structural(150, 3, level=level, irregular=0.2, drift=0.3 * theta, start=5)
    options = {"trend": "random-walk", "cycle_order": 0}
    common = cc.StructuralModel(data, common_trends=1, **options).fit(starts=1)
    np.testing.assert_allclose(common.trend_loadings["y1"], theta, atol=0.02)
    assert 0 < common.coefficients.loc["trend loading [y2 on y1]", "std_err"] < 0.02
    with pytest.warns(cc.CcyclesWarning, match="autocorrelated.*Try"):
        balanced = cc.StructuralModel(data, balanced_growth=True, **options).fit(starts=1)
    assert np.ptp(balanced.forecast(2).mean.diff().iloc[-1]) < 1e-9
    assert balanced.aic > common.aic + 100


def test_relative_convergence_finds_the_lasting_gaps(converging):
    shifted = converging + [0, 10, -5]
    options = {"cycle_order": 0, "weights": {"y3": 1, "y2": 1, "y1": 2}}
    relative = cc.STECM(shifted, absolute=False, **options).fit(starts=1)
    assert relative.weights.tolist() == [0.5, 0.25, 0.25]
    assert relative.llf > cc.STECM(shifted, **options).fit(starts=1).llf
    np.testing.assert_allclose(
        relative.intercepts - relative.intercepts.iloc[0], [0, 10, -5], atol=3
    )
    distant = relative.forecast(300).mean.iloc[-1] - relative.intercepts
    assert np.ptp(distant) < 1e-6
    rebuilt = relative.convergence.add(relative.common_trend, axis=0) + relative.intercepts
    np.testing.assert_allclose(rebuilt, relative.components["trend"], atol=1e-9)


def test_stecm_reports_the_sample_it_uses(converging):
    late = converging.copy()
    late.iloc[:5, 1] = late.iloc[30, 0] = late.iloc[-4:, 2] = np.nan
    with pytest.warns(cc.CcyclesWarning, match="from 5.*'y2'"):
        result = cc.STECM(late, cycle_order=0, weights="equal").fit(starts=1)
    assert result.convergence.notna().all(axis=None) and len(result.convergence) == 55


def test_edges_are_flagged(pair):
    line = cc.simulate_structural(60, 1, irregular=1, drift=1, seed=1)
    flat = cc.StructuralModel(line, cycle_order=0).fit(starts=1)
    assert "slope variance of 'y1' is on its bound" in str(flat)
    assert np.isnan(flat.coefficients.loc["slope variance [y1]", "std_err"])
    short = cc.StructuralModel(pair, period_bounds=(8, 9)).fit(starts=1)
    assert "period is on its bound of 9" in str(short)
    apart = cc.simulate_structural(60, slope=0.001, irregular=1, drift=[0, 2])
    apart["y2"] += 0.02 * np.arange(60) ** 2
    assert "do not converge" in str(cc.STECM(apart, cycle_order=0).fit(starts=1))
    with pytest.warns(cc.CcyclesWarning, match="did not converge"):
        stalled = cc.StructuralModel(pair).fit(starts=1, max_iter=2)
    assert not stalled.converged and "NO" in str(stalled)


def test_simulations_have_the_fitted_dynamics(fit):
    draws = fit.simulate(3000, seed=1)
    assert draws.index[0] == fit.data.index[0] and len(draws) == 3000
    assert fit.simulate(seed=2).equals(fit.simulate(seed=2))
    again = cc.StructuralModel(draws).fit(initial=fit)
    table = again.coefficients.dropna()
    assert (abs(table["coef"] - fit.params[table.index]) < 4 * table["std_err"]).all()


def test_postsample_test_continues_the_filter(fit):
    one_step = fit.forecast(1)
    test = fit.postsample_test((one_step.mean + 2 * one_step.std).iloc[:, ::-1])
    np.testing.assert_allclose(test.table["stat"], 4)
    assert test.df == 2 and 4 < test.stat < 8
    with pytest.raises(cc.DataError, match="must start at 2010Q1"):
        fit.postsample_test(fit.data)


def test_bootstrap_repeats_on_any_number_of_cores():
    data = cc.simulate_structural(50, 3, cycle=4, irregular=0.3, period=8)
    options = {"trend": "none", "replications": 19, "starts": 1}
    test = cc.common_cycle_test(data, **options)
    assert test.method == "bootstrap" and test.pvalue == 0.05
    assert test.critical_values[0.05] == test.draws.max() and np.isinf(test.critical_values[0.01])
    with parallel_config(backend="threading"):
        shared = cc.common_cycle_test(data, n_jobs=2, **options)
    np.testing.assert_allclose(shared.draws, test.draws, atol=1e-5)
    assert pickle.loads(pickle.dumps(test)).plot().axes


def test_vecm_is_statsmodels_least_squares(converging):
    y, steps = converging.to_numpy(), np.diff(converging, axis=0)
    gaps = y[2:-1, 1:] - y[2:-1, :1]  # another D, which must give the same model
    theirs = VAR(steps, exog=np.vstack([np.zeros((2, 2)), gaps])).fit(2)
    ours = cc.balanced_growth_vecm(converging, lags=2)
    np.testing.assert_allclose(ours.resid, theirs.resid, atol=1e-8)
    step = theirs.forecast(steps, 1, exog_future=y[-1:, 1:] - y[-1:, :1])
    np.testing.assert_allclose(ours.forecast(1).mean, y[-1] + step)
    np.testing.assert_allclose(ours.forecast(1).std.iloc[0] ** 2, theirs.sigma_u.diagonal())
    assert cc.balanced_growth_vecm(converging, lags=0).roots[0] == pytest.approx(1)


def test_explorers_take_a_users_data(fit, converging):
    assert cc.widgets.explore_stochastic_cycle(fit.components["cycle"]["y1"]).png
    stecm = cc.STECM(converging, cycle_order=0).fit(initial={"phi": 0.9})
    explorer = cc.widgets.explore_convergence(stecm, horizon=10)
    figure = explorer.draw(phi=stecm.phi, momentum=1.0, first_order=False)
    drawn = figure.axes[0].lines[0].get_ydata()[1:]
    np.testing.assert_allclose(drawn, stecm.forecast(10).convergence["y1"], atol=1e-8)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda y: cc.StructuralModel(y, trend="quadratic"), "`trend` must be one of"),
        (lambda y: cc.StructuralModel(y, cycle_order=7), "from 0 to 6"),
        (lambda y: cc.StructuralModel(y, cycle_order=0, common_cycle=True), "from 1 to 6"),
        (lambda y: cc.StructuralModel(y, common_cycle="no"), "True or False"),
        (lambda y: cc.StructuralModel(y, common_trends=2), "from 0 to 1"),
        (lambda y: cc.StructuralModel(y, period_bounds=(40, 6)), "period_bounds"),
        (lambda y: cc.StructuralModel(y["y1"], common_cycle=True), "at least 2 series"),
        (lambda y: cc.StructuralModel(y.assign(t=np.arange(80) / 7)), "'t' is a straight line"),
        (lambda y: cc.StructuralModel(y.assign(sum=y.sum(axis=1))), "exact linear relation"),
        (lambda y: cc.StructuralModel(y, trend="none", cycle_order=0, irregular=False), "fewer"),
        (lambda y: cc.StructuralModel(y).fit(initial={"phi": 0.5}), "no 'phi'"),
        (lambda y: cc.StructuralModel(y).fit(starts=0), "`starts`"),
        (lambda y: cc.STECM(y, weights=[1, -1]), "negative"),
        (lambda y: cc.STECM(y, weights={"a": 1, "b": 1}), "labelled by the series"),
        (lambda y: cc.common_cycle_test(y.assign(z=y["y1"] ** 2), method="asymptotic"), "2 series"),
        (lambda y: cc.johansen_test(y[:15], lags=5), "at most 3"),
        (lambda y: cc.compare_trend_models(y[:9]), "at least 12 rows"),
    ],
)
@pytest.mark.filterwarnings("ignore::ccycles.CcyclesWarning")
def test_refusals_name_the_cause(pair, call, words):
    with pytest.raises(cc.DataError, match=words):
        call(pair)


@pytest.mark.parametrize("starts", [3, 6])
def test_the_highest_common_cycle_peak_is_found_however_the_last_digits_fall(starts):
    gdp = np.log(cc.datasets.us_canada_gdp().loc["1961":])
    noises = np.random.default_rng(starts).normal(0, 1e-9, (2, *gdp.shape))
    for noise in noises:
        result = cc.StructuralModel(100 * (gdp + noise), common_cycle=True).fit(starts=starts)
        assert result.llf == pytest.approx(-361.5, abs=0.1)  # the next peak is 0.9 lower


@pytest.mark.parametrize("trend", ["smooth", "random-walk"])
def test_a_local_linear_trend_takes_up_the_peak_of_a_simpler_one(trend):
    """With one step a climb, the simpler model is ahead in some samples, and must be caught."""
    for seed in range(4):
        noise = {"slope" if trend == "smooth" else "level": 1.0}
        data = cc.simulate_structural(80, 1, irregular=0.01, seed=seed, **noise)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", cc.CcyclesWarning)  # no climb converges
            wide, narrow = (
                cc.StructuralModel(data, trend=kind, cycle_order=0).fit(starts=1, max_iter=1)
                for kind in ("local-linear", trend)
            )
        assert narrow.llf <= wide.llf + 1e-6


def test_update_takes_the_whole_table_when_a_series_started_late(converging):
    late = converging.set_axis(pd.period_range("1960", periods=60, freq="Y"))
    late.iloc[:5, 1] = np.nan
    with pytest.warns(cc.CcyclesWarning, match="from 1965"):
        result = cc.STECM(late[:58], cycle_order=0, weights="equal").fit(starts=1)
    with pytest.warns(cc.CcyclesWarning, match="rows before 1965"):
        updated = result.update(late)
    assert updated.data.equals(late[5:])
    for earlier in (late.fillna(20.0), late[:4]):
        with pytest.raises(cc.DataError, match="starts at 1960, before the sample"):
            result.update(earlier)
