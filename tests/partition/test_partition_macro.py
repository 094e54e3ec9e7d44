"""What a macroeconomic panel needs: own lags, gaps, outliers, bagging, rivals and responses."""

import warnings

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config
from statsmodels.tsa.ar_model import AutoReg

import ccycles as cc
from ccycles.partition.design import make_design
from ccycles.partition.shrinkage import shrinkage_var
from tools.studies.partition_fred import panel
from tools.studies.partition_robust import robust_pvalue

AUTO = {"k": "auto", "own_lags": "auto"}
gaps_expected = pytest.mark.filterwarnings("ignore:.*missing values")


@pytest.fixture(scope="module")
def truth():
    return cc.simulate_partition(9, 300, 3, strength=0.45, own=0.3, correlation=0.3)


@pytest.fixture(scope="module")
def model(truth):
    return cc.partition_var(truth.data, 3, own_lags="auto")


@pytest.fixture(scope="module")
def bagged(model):
    return model.bagged(replications=6)


def unrelated(seed):
    return cc.simulate_partition(20, 240, strength=0, own=0.6, seed=seed).data


@pytest.mark.parametrize("own_lags", [4, {"y1": 6}])
def test_backtest_takes_more_own_lags_than_lags(truth, own_lags):
    fitted = cc.partition_var(truth.data, 3, own_lags=own_lags)
    first = cc.partition_backtest(fitted, window=250, refit=50, ar_lags=2).forecasts.iloc[0]
    early = truth.data[:250]
    expected = cc.partition_var(early, 3, own_lags=own_lags).forecast(1).mean
    assert np.allclose(first["partition"], expected)
    depth = int(fitted.own_lags.max())
    for name, order in (("AR", depth), ("AR(2)", 2)):
        theirs = AutoReg(early["y1"].to_numpy(), order, hold_back=depth).fit().forecast(1)
        assert first[name, "y1"] == pytest.approx(theirs[0])


def test_own_dynamics_are_warned_of_only_where_they_are_ignored():
    with pytest.warns(cc.CcyclesWarning, match='own_lags="auto"'):
        cc.partition_var(unrelated(0), 4)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        cc.partition_var(unrelated(0), 1, own_lags=1)
        cc.partition_var(np.log(cc.datasets.dow30()).diff().dropna(), 1)


def test_auto_finds_no_predictors_among_unrelated_series():
    found = [cc.partition_var(unrelated(seed), **AUTO).predictors for seed in range(6)]
    assert found.count([]) >= 5


def test_auto_finds_a_planted_partition_in_any_units_and_order(truth):
    for data in (truth.data, (truth.data * np.geomspace(1e-6, 1e6, 9) + 5).iloc[:, ::-1]):
        found = cc.partition_var(data, **AUTO)
        assert truth.accuracy(found.groups) == 1
        assert sorted(found.predictors) == sorted(truth.predictors)


@gaps_expected
def test_an_equation_is_least_squares_on_its_own_dates(truth):
    name = next(name for name in truth.data if name not in sum(truth.predictors, []))
    holed = truth.data.copy()
    holed.loc[[*range(60), 150, 298, 299], name] = np.nan
    own = {other: 1 for other in holed if other != name}
    fitted = cc.partition_var(holed, 3, own_lags=own, search=truth.predictors)
    x = holed[fitted.predictors[fitted.assignment[name] - 1]].shift(1).assign(const=1)
    rows = holed[name].notna()
    expected = np.linalg.lstsq(x[rows], holed[name][rows], rcond=None)[0]
    assert np.allclose(fitted.params[name], np.roll(expected, 1))
    assert fitted.data.equals(holed) and np.isfinite(fitted.forecast(2).std).all(axis=None)


@gaps_expected
def test_no_method_of_a_backtest_sees_the_future(truth):
    data = truth.data.copy()
    data.loc[:99, "y1"] = data.loc[248:252, "y2"] = np.nan
    changed = data.copy()
    changed[260:] = 1000 * changed[260:]
    options = {"window": 250, "refit": 50}
    first, second = (
        cc.partition_backtest(cc.partition_var(d, **AUTO).bagged(replications=3), **options)
        for d in (data, changed)
    )
    assert first.relative.index[0] == "bagged" and np.isfinite(first.forecasts).all(axis=None)
    assert np.allclose(first.forecasts.loc[:260], second.forecasts.loc[:260])


def test_a_wild_last_value_is_pulled_in_and_listed(truth, model):
    wild, driver = truth.data.copy(), truth.predictors[0][0]
    wild.loc[299, driver] = 1e4
    treated = cc.partition_var(wild, 3, own_lags="auto")
    assert treated.outliers[["series", "date", "value"]].values.tolist() == [[driver, 299, 1e4]]
    assert treated.groups == model.groups and treated.forecast(1).mean.abs().max(axis=None) < 15
    assert cc.partition_var(truth.data, 3, own_lags=1, outliers=None).outliers.empty


def test_shrinkage_var_is_a_ridge_regression_with_free_own_lags(truth):
    y = truth.data.to_numpy()[:, :3]
    x = np.column_stack([np.ones(299), y[:-1]])
    spread = [min(np.sqrt(AutoReg(v, 1).fit().ssr / 297), v[1:].std()) for v in y.T]
    wide = np.column_stack([x, x[:, 1]])  # the first series' own lag again, without a prior
    prior = np.diag([0, *(np.array(spread) / 0.1) ** 2, 0])
    b = np.linalg.solve(wide.T @ wide + prior, wide.T @ y[1:, 0])
    ours = shrinkage_var(make_design(y, 1, 1, None), 0.1).params[0]
    assert np.allclose(ours, b[:4] + [0, b[4], 0, 0], atol=1e-4)  # ours scales each lag apart


def test_the_bag_forecasts_with_its_matrices(truth, bagged):
    y = truth.data
    expected = bagged.intercept + sum(a @ y.iloc[-lag] for lag, a in bagged.matrices.items())
    forecast = bagged.forecast(3)
    assert np.allclose(forecast.mean.iloc[0], expected)
    assert np.allclose(forecast.std.iloc[0], 1, atol=0.15)  # the true surprises have variance 1
    assert bagged.co_membership.equals(bagged.co_membership.T)


def test_a_bag_without_weight_is_each_series_autoregression(truth, model):
    own = model.bagged(weight=0, replications=3)
    order, depth = int(own.own_lags["y1"]), len(own.matrices)
    theirs = AutoReg(truth.data["y1"].to_numpy(), order, hold_back=depth).fit().forecast(3)
    assert np.allclose(own.forecast(3).mean["y1"], theirs)


def test_the_bag_depends_on_its_seed_and_not_on_its_workers(model, bagged):
    with parallel_config(backend="threading"):
        assert model.bagged(replications=6, n_jobs=2).matrices[1].equals(bagged.matrices[1])
    assert not model.bagged(replications=6, seed=1).matrices[1].equals(bagged.matrices[1])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m: m.bagged(replications=2), "`replications`"),
        (lambda m: m.bagged(weight=1.5), "`weight`"),
        (lambda m: m.impulse_responses(0), "`horizon`"),
        (lambda m: m.impulse_responses(10**7), "fewer steps"),
        (lambda m: m.variance_decomposition(identification="unit"), "'cholesky'"),
        (lambda m: m.impulse_responses(replications=0).plot(shock="oil"), "`shock`"),
        (lambda m: cc.partition_backtest(m, ar_lags=0), "`ar_lags`"),
    ],
)
def test_bad_options_are_named(model, call, words):
    with pytest.raises(cc.DataError, match=words):
        call(model)


def test_responses_are_the_change_in_a_path_after_a_shock(truth, model, bagged):
    for fitted in (model, bagged):
        paths = fitted.impulse_responses(3, replications=20)
        steps = [fitted.sigma["y2"] / np.sqrt(fitted.sigma.loc["y2", "y2"])]
        for _ in range(3):
            pairs = zip(fitted.matrices.values(), steps[::-1], strict=False)
            steps.append(sum(a @ step for a, step in pairs))
        assert np.allclose(paths.values["y2"], steps)
        true = truth.matrices[1] @ (0.3 + 0.7 * (truth.data.columns == "y2"))
        assert (abs(paths.values["y2"].loc[1] - true) < 4 * paths.std["y2"].loc[1]).all()


def test_summaries_fit_100_columns_with_long_names(truth):
    data = truth.data.add_prefix("Fresh biscuits, rolls, muffins and other bakery products ")
    fitted = cc.partition_var(data, 3, own_lags=1)
    bag = fitted.bagged(replications=3)
    results = [fitted, bag, cc.partition_backtest(bag, refit=150)]
    results += [
        bag.variance_decomposition(replications=2),
        cc.predictability_test(*data.T.values[:2]),
    ]
    assert max(len(line) for result in results for line in repr(result).splitlines()) <= 100


def test_levels_in_logs_are_not_told_to_take_logs():
    with pytest.warns(cc.CcyclesWarning, match=r"as in data\.diff\(\)"):
        cc.predictability_matrix(np.log(cc.datasets.dow30()))


def test_the_robust_test_survives_a_burst_and_keeps_its_power():
    volatility = np.r_[np.ones(216), np.full(8, 8.0), np.ones(16)]
    pairs = np.random.default_rng(0).standard_normal((60, 2, 240)) * volatility
    null = [cc.predictability_test(y, x, robust=True).pvalue for y, x in pairs]
    assert np.mean(null) == pytest.approx(0.5, abs=0.11)  # three standard errors
    y, x = pairs[0]
    y = y + 0.4 * np.r_[0, x[:-1]]
    test = cc.predictability_test(y, x, robust=True)
    assert test.pvalue < 0.01
    assert cc.predictability_test(1e6 * y + 3, -x / 1e6, robust=True).stat == pytest.approx(
        test.stat
    )
    with pytest.warns(cc.CcyclesWarning, match="robust=True"):
        cc.predictability_test(y, x)


def test_the_study_of_size_runs_the_public_test(truth):
    y = truth.data.to_numpy()[:, :4]
    test = cc.predictability_test(y[:, 0], y[:, 1:], lags=2, robust=True)
    assert robust_pvalue(y, 2) == pytest.approx(test.pvalue, rel=1e-6)


@pytest.mark.usefixtures("outside")
@pytest.mark.filterwarnings("ignore::ccycles.CcyclesWarning")
def test_fred_md_goes_in_as_it_is():
    data = panel()
    forecast = cc.partition_var(data, 3, own_lags="auto").bagged(replications=3).forecast(2)
    assert forecast.mean.index[0] == pd.Period("2024-03") and forecast.mean.shape == (2, 126)
    assert ((forecast.mean - data.mean()).abs() < 5 * data.std()).all(axis=None)
    assert (forecast.std > 0).all(axis=None)
