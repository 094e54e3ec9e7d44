"""Every number of the family against something independent."""

import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.stattools import grangercausalitytests
from statsmodels.tsa.vector_ar.var_model import VAR

import ccycles as cc
from ccycles.partition.design import make_design
from ccycles.partition.hauser import draw_partition
from ccycles.partition.search import Settings, run_search
from ccycles.partition.sweep import Scorer
from tools.benchmarks.partition import RegressionScorer

pytestmark = pytest.mark.filterwarnings("ignore:Only . of the", "ignore:.*dynamics of their own")
seeds = st.integers(0, 10**6)


def regression(frame, name, orders, skip):
    x = [frame[v].shift(lag) for v, order in orders.items() for lag in range(1, order + 1)]
    return OLS(
        frame[name].to_numpy()[skip:], np.column_stack([np.ones(len(frame)), *x])[skip:]
    ).fit()


@given(seeds, st.sampled_from(["aic", "bic", None]))
def test_matrix_is_a_difference_of_information_criteria(seed, criterion):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(rng.standard_normal((80, 4)), columns=list("abcx"))
    lags = dict(zip(frame, rng.integers(1, 4, 4), strict=True))
    own = dict(zip("abc", rng.integers(0, 4, 3), strict=True))
    sets, skip = [["a"], ["b", "x"], ["c", "b", "a"]], max(*lags.values(), *own.values())
    matrix = cc.predictability_matrix(
        frame[list("abc")], sets=sets, lags=lags, own_lags=own, exog=frame["x"], criterion=criterion
    )
    assert list(matrix.index) == ["(none)", "a", "b + x", "c + b + a"]
    assert (matrix.iloc[0] == 0).all()
    for name in "abc":
        for row, chosen in enumerate(sets, 1):
            orders = {v: lags[v] for v in chosen}
            orders[name] = max(orders.get(name, 0), own[name])
            fits = [regression(frame, name, o, skip) for o in ({name: own[name]}, orders)]
            small, large = (getattr(f, criterion) if criterion else -2 * f.llf for f in fits)
            assert matrix[name].iloc[row] == pytest.approx((small - large) / (80 - skip), abs=1e-10)


@pytest.mark.parametrize("lags", [1, 3])
def test_predictability_test_is_grangers(lags):
    data = np.random.default_rng(lags).standard_normal((60, 2))
    ours = cc.predictability_test(data[:, 0], data[:, 1], lags=lags)
    theirs = grangercausalitytests(data, [lags])[lags][0]
    assert (ours.stat, ours.pvalue, ours.df) == pytest.approx(theirs["lrtest"])
    assert (ours.f_stat, ours.f_pvalue) == pytest.approx(theirs["ssr_ftest"][:2])


def value(matrix, rows):
    return matrix[list(rows)].max(axis=0).sum()


@given(seeds, st.integers(1, 4), st.sampled_from([1e-9, 1.0, 1e9]), st.booleans())
def test_pam_against_enumeration(seed, k, unit, ties):
    matrix = np.random.default_rng(seed).standard_normal((9, 12))
    matrix = unit * (matrix.round() if ties else matrix)
    best = max(value(matrix, rows) for rows in combinations(range(9), k))
    local, exact = cc.pam(matrix, k), cc.pam(matrix, k, exact=True)
    assert exact.objective == pytest.approx(best, rel=1e-9, abs=0)
    for result in (local, exact):
        assert all(result.groups) and set(result.assignment) == set(result.chosen)
        assert matrix[result.assignment, range(12)].sum() == pytest.approx(result.objective)
    exchanges = [{*local.chosen, new} - {old} for old in local.chosen for new in range(9)]
    assert max(value(matrix, rows) for rows in exchanges if rows) <= local.objective + 1e-9 * unit


@pytest.mark.parametrize("search", ["stepwise", "forward-backward"])
def test_search_takes_the_same_steps_through_statsmodels(search):
    design = make_design(cc.simulate_partition(7, 150, 2, lags=2).data, 2, 1, None)
    fast, slow = (
        run_search(kind(design, "aic"), Settings(2, search)) for kind in (Scorer, RegressionScorer)
    )
    assert [step.sets for step in fast] == [step.sets for step in slow]
    assert fast[-1].objective == pytest.approx(slow[-1].objective)


@given(seeds)
def test_papers_search_ends_where_no_neighbouring_set_helps(seed):
    data = cc.simulate_partition(8, 120, 3, strength=0.2, seed=seed).data
    model = cc.partition_var(data, 3, search="forward-backward")

    def objective(sets):
        return Scorer(make_design(data, 1, 0, None), "aic")(sets).max(axis=0).sum()

    sets = [tuple(data.columns.get_indexer(names)) for names in model.predictors]
    assert objective(sets) == pytest.approx(model.objective)
    assert (np.diff(model.history["objective"]) > -1e-10).all()
    for v in range(8):
        assert objective([tuple({*sets[0]} ^ {v}), *sets[1:]]) <= model.objective + 1e-9


def test_one_group_with_every_predictor_is_the_full_var():
    data = cc.simulate_partition(4, 300, 2, lags=2, own=0.3, correlation=0.4).data + 3
    ours, theirs = cc.partition_var(data, 1, lags=2, search=[list(data)]), VAR(data).fit(2)
    assert np.allclose(list(ours.matrices.values()), theirs.coefs)
    assert np.allclose(ours.intercept, theirs.intercept) and np.allclose(ours.sigma, theirs.sigma_u)
    assert ours.n_params == theirs.params.size
    assert ours.spectral_radius == pytest.approx(1 / np.abs(theirs.roots).min())
    forecast = ours.forecast(5)
    band = forecast.conf_int(level=0.8)
    expected = theirs.forecast_interval(data.to_numpy()[-2:], 5, alpha=0.2)
    assert np.allclose([forecast.mean, band["lower"], band["upper"]], expected)


def test_forecast_with_outside_predictors_follows_the_equations():
    truth = cc.simulate_partition(8, 300, 2, lags=2, strength=0.5)
    frame = truth.data.set_axis(pd.period_range("1990-01", periods=300, freq="M"))
    outside = truth.predictors[0]
    model = cc.partition_var(frame.drop(columns=outside), 2, lags=2, exog=frame[outside])
    dates = pd.period_range("2014-11", periods=6, freq="M")  # two past dates, then the future
    scenario = pd.DataFrame(np.arange(12.0).reshape(6, 2), dates, outside)
    path = frame.copy()
    for date in dates[2:5]:
        lagged = sum(a @ path.loc[date - lag] for lag, a in model.matrices.items())
        path.loc[date] = pd.concat([model.intercept + lagged, scenario.loc[date]])
    forecast = model.forecast(3, exog=scenario).mean
    assert np.allclose(forecast, path.loc[forecast.index, forecast.columns])
    assert np.allclose(model.forecast(1).mean, forecast[:1])
    assert np.allclose(model.forecast(3, exog=scenario.to_numpy()[2:5]).mean, forecast)
    with pytest.raises(cc.DataError, match="future values"):  # undated rows may be past ones
        model.forecast(3, exog=scenario.to_numpy())
    with pytest.raises(cc.DataError, match="2015-02"):
        model.forecast(3, exog=scenario[:3])
    with pytest.raises(cc.DataError, match="300 rows"):
        model.forecast(3, exog=frame[outside].to_numpy())


@pytest.mark.parametrize(("horizon", "expanding"), [(1, False), (3, True)])
def test_backtest_uses_only_the_past(horizon, expanding):
    data = cc.simulate_partition(5, 120, 2, own=0.3).data
    options = {"k": 2, "lags": 2, "own_lags": 1}
    result = cc.partition_backtest(
        cc.partition_var(data, **options), window=80, refit=10, horizon=horizon, expanding=expanding
    )
    past, row = data.iloc[0 if expanding else 20 : 100], result.forecasts.loc[99 + horizon]
    expected = cc.partition_var(past, **options).forecast(horizon).mean.iloc[-1]
    assert np.allclose(row["partition"], expected)
    assert np.allclose(row["mean"], past[2:].mean())
    assert np.allclose(row["VAR"], VAR(past).fit(2).forecast(past.to_numpy()[-2:], horizon)[-1])
    const, first, second = regression(past, "y1", {"y1": 2}, 2).params
    path = list(past["y1"])
    for _ in range(horizon):
        path.append(const + first * path[-1] + second * path[-2])
    assert row["AR", "y1"] == pytest.approx(path[-1])
    assert np.allclose(result.errors["AR"] + result.forecasts["AR"], data[79 + horizon :])


def test_grid_cells_are_searches_on_common_rows():
    data = cc.simulate_partition(10, 200, 2).data
    grid = cc.partition_grid(data, k=[1, 3], lags=[1, 3], own_lags=2)
    for k in (1, 3):
        for lags, skip in ((1, 1), (3, 0)):
            model = cc.partition_var(data[skip:], k, lags=lags, own_lags=2)
            assert grid.objective.loc[k, lags] == pytest.approx(model.objective)
            assert grid.n_params.loc[k, lags] == model.n_params


@pytest.mark.parametrize("options", [{}, {"n_predictors": 1, "strength": 0.5}, {"lags": 2}])
def test_planted_groups_are_found(options):
    panels = [cc.simulate_partition(30, 500, 4, seed=seed, **options) for seed in range(10)]
    found = [cc.partition_var(p.data, 4, lags=len(p.matrices)).groups for p in panels]
    assert np.mean([p.accuracy(groups) for p, groups in zip(panels, found, strict=True)]) >= 0.95


def test_forecast_intervals_cover():
    inside = []
    for seed in range(30):
        data = cc.simulate_partition(30, 404, 4, own=0.4, seed=seed).data
        band = cc.partition_var(data[:400], 4, own_lags=1).forecast(4).conf_int()
        inside.append((band["lower"] < data[400:]) & (data[400:] < band["upper"]))
    assert np.mean(inside) == pytest.approx(0.9, abs=0.025)


def test_permutation_pvalues_are_uniform_on_noise():
    pvalues = []
    for seed in range(100):
        data = cc.simulate_partition(5, 80, 1, strength=0, own=0.5, seed=seed).data
        model = cc.partition_var(data, 2, own_lags=1)
        pvalues.append(cc.partition_permutation_test(model, replications=9, seed=seed).pvalue)
    assert np.mean(pvalues) == pytest.approx(0.55, abs=0.09)  # three standard errors
    assert np.mean(np.array(pvalues) <= 0.1) <= 0.19


def test_the_chapters_questions_get_the_answers_that_it_gives():
    def answer(k=4, strength=0.3, criterion="bic", search=True):
        words = draw_partition(k, strength, criterion, search).axes[0].get_title("left")
        return int(words[0]), float(re.search(r"objective (\d+\.\d+)", words)[1])

    groups, objective = answer()
    assert groups == 4 and answer(search=False)[1] == pytest.approx(objective / 2, rel=0.15)
    assert answer(k=3) == (3, pytest.approx(objective, rel=0.1))
    assert (objective, answer(k=6), answer(k=6, criterion="aic")[0]) == (4.47, (6, 4.48), 6)
    groups, objective = answer(strength=0, criterion="aic")
    assert groups == 4 and objective > 0
