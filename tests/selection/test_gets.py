import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import ccycles as cc
from ccycles.selection.multipath import _diagnostics, plain_search
from ccycles.selection.sweep import diagnostic_pvalues, search


def problem(seed=0, rows=120, k=8):
    rng = np.random.default_rng(seed)
    months = pd.period_range("2000-01", periods=rows, freq="M")
    values = rng.standard_normal((rows, k)) + rng.standard_normal((rows, 1))
    x = pd.DataFrame(values, months, [f"x{j}" for j in range(1, k + 1)])
    return (2 + x["x1"] - 0.7 * x["x2"] + rng.standard_normal(rows)).rename("y"), x


@pytest.mark.parametrize("seed", range(12))
def test_the_kernel_selects_what_statsmodels_does(seed):
    rng = np.random.default_rng(seed)
    x = np.column_stack([np.ones(60), rng.standard_normal((60, 8)) + rng.standard_normal((60, 1))])
    x[:, 4] = np.sin(np.arange(60) / 3)  # leaving it out makes the residuals autocorrelated
    y = 0.3 * x[:, 1:5].sum(axis=1) + rng.standard_t(6, 60)
    options = 1 + seed % 2, [0.01, 0.05, 0.2][seed % 3], ["bic", "aic", "hq"][seed // 4]
    assert tuple(np.flatnonzero(search(y, x, *options).best)) == plain_search(y, x, *options)


def test_diagnostics_are_those_of_statsmodels():
    y, x = problem()
    y, x = y.to_numpy(), sm.add_constant(x).to_numpy()
    assert diagnostic_pvalues(y, x) == pytest.approx(_diagnostics(sm.OLS(y, x).fit()))


def test_a_diagnostic_keeps_a_regressor_that_its_t_ratio_would_not():
    kept = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        x = np.column_stack([np.ones(100), np.arange(100) == 50])
        y = rng.standard_normal(100) + 6 * x[:, 1]  # without its dummy, normality fails
        kept += search(y, x, alpha=1e-9).best[1] > search(y, x, 1, 1e-9, "bic", False).best[1]
    assert kept > 3


def test_estimates_are_least_squares_on_the_selected():
    y, x = problem()
    result = cc.select_regressors(y, x, keep="x8")
    assert {"x1", "x2", "x8"} <= set(result.selected)
    fit = sm.OLS(y, sm.add_constant(x[result.selected])).fit()
    pd.testing.assert_series_equal(result.params, fit.params, check_names=False)
    assert result.coefficients["std_err"].to_numpy() == pytest.approx(fit.bse.to_numpy())
    assert result.terminals["regressors"][0] == result.selected


@pytest.mark.parametrize("alpha", [0.01, 0.05])
def test_noise_is_kept_at_about_the_nominal_rate(alpha):
    rng, kept = np.random.default_rng(0), []
    for _ in range(500):
        x = np.column_stack([np.ones(150), rng.standard_normal((150, 20))])
        kept.append(search(rng.standard_normal(150), x, alpha=alpha).best[1:].mean())
    assert np.mean(kept) == pytest.approx(alpha, rel=0.4)


@pytest.mark.parametrize(("rows", "k", "keep"), [(20, 15, []), (30, 22, ["x1", "x2"])])
def test_noise_is_kept_at_about_the_nominal_rate_in_a_short_sample(rows, k, keep):
    level = cc.select_regressors(*problem(rows=rows, k=k), keep=keep).test_level
    rng, forced, kept = np.random.default_rng(5), 1 + len(keep), []
    for _ in range(600):
        x = np.column_stack([np.ones(rows), rng.standard_normal((rows, k))])
        y = rng.standard_normal(rows)
        kept.append([search(y, x, forced, a).best[forced:].mean() for a in (level, 0.05)])
    ours, plain = np.mean(kept, axis=0)
    assert 0.03 < ours < 0.07 and plain > 0.1


def test_only_a_short_sample_gets_a_stricter_level_and_is_told():
    y, x = problem(rows=20, k=15)
    short = cc.select_regressors(y, x)
    found = search(y.to_numpy(), sm.add_constant(x).to_numpy(), alpha=short.test_level)
    assert short.selected == list(x.columns[found.best[1:]]) and "so few rows" in repr(short)
    assert cc.select_regressors(*problem()).test_level is None


@pytest.mark.parametrize("method", [cc.select_regressors, cc.impulse_saturation])
@pytest.mark.parametrize("shape", [(600, 501), (50_001, 1)])
def test_too_large_a_search_is_refused(method, shape):
    with pytest.raises(cc.DataError, match="This method takes at most"):
        method(np.zeros(shape[0]), np.zeros(shape))


@pytest.mark.parametrize(("scale", "shift"), [(1e-8, 0), (1e8, 0), (1, 1e6)])
def test_units_and_column_order_do_not_matter(scale, shift):
    y, x = problem()
    base, moved = cc.select_regressors(y, x), x.iloc[:, ::-1] * scale + shift
    result = cc.select_regressors(y * scale + shift, moved)
    assert set(result.selected) == set(base.selected)
    assert result.params[base.selected].to_numpy() == pytest.approx(base.params[1:].to_numpy())


def test_forms_of_input():
    y, x = problem()
    base = cc.select_regressors(y, x)
    for form in [
        (y.to_numpy(), x.to_numpy()),
        (y.to_timestamp()[::-1], x.astype(object)),
        (y.set_axis(y.index.astype(str)), x.astype("Float64")),
        (y, sm.add_constant(x)),
    ]:
        assert cc.select_regressors(*form).params.to_dict() == pytest.approx(base.params.to_dict())


@pytest.mark.parametrize("extra", ["2 * x1", "x1 + x5", "0 * x1 + 3"])
def test_a_redundant_regressor_is_named_and_changes_nothing(extra):
    y, x = problem()
    with pytest.warns(cc.CcyclesWarning, match="'again'"):
        result = cc.select_regressors(y, x.assign(again=x.eval(extra)))
    assert list(result.excluded) == ["again"]
    pd.testing.assert_series_equal(result.params, cc.select_regressors(y, x).params)


def test_an_exact_fit_selects_exactly():
    _, x = problem()
    assert cc.select_regressors(x["x3"] - 2 * x["x6"], x).selected == ["x3", "x6"]


def test_a_late_regressor_shortens_the_sample_with_a_warning():
    y, x = problem()
    with pytest.warns(cc.CcyclesWarning, match="2000-03.*'x4'"):
        assert len(cc.select_regressors(y, x.assign(x4=x["x4"].shift(2))).resid) == 118


def test_trending_levels_get_a_warning():
    y, x = problem()
    with pytest.warns(cc.CcyclesWarning, match="Difference"):
        cc.select_regressors(y.cumsum(), x)


def test_refusals():
    y, x = problem()
    for message, args, options in [
        ("'x2' has no value at 2000-06", (y, x.assign(x2=x["x2"].drop(x.index[5]))), {}),
        ("at most 5 regressors", (y[:8], x[:8]), {}),
        ("constant", (0 * y, x), {}),
        ("`keep` names 'z'", (y, x), {"keep": ["z"]}),
        ("`alpha`", (y, x), {"alpha": 5}),
        ("`criterion`", (y, x), {"criterion": "cp"}),
        ("name of the intercept", (y, x.assign(const=x["x1"])), {}),
    ]:
        with pytest.raises(cc.DataError, match=message):
            cc.select_regressors(*args, **options)


def test_the_result_pickles_and_shows_itself():
    result = pickle.loads(pickle.dumps(cc.select_regressors(*problem(rows=20, k=15))))
    assert "x1" in repr(result) and "x1" in result._repr_html_() and result.plot().axes
