"""The default method against a dense average over every model, and on known series."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, special, stats

import ccycles as cc
from ccycles.breaks.simulate import simulate_breaks
from ccycles.disaggregation import evidence, growth, regimes
from ccycles.disaggregation.posing import pose
from tools import ROOT
from tools.studies import disaggregation_real as real

pytestmark = pytest.mark.filterwarnings("ignore:.*nonnegative=True")


def rmse(fit, truth):
    return np.sqrt(((fit.values - truth) ** 2).mean())


def every_model(totals, x, a):
    """The log weight, mean and variance of each model, by kriging with its full covariance."""
    count, n = a.shape
    t, base = np.arange(n), np.column_stack([np.ones(n), x])
    scale = np.sqrt(np.mean(np.diff(a @ x) ** 2)) / 4
    kinds, kind_prior = regimes._kinds(1)
    dates = range(4, 4 * count - 3)
    breaks = []
    for (variances, prior), date in itertools.product(zip(kinds, kind_prior, strict=True), dates):
        b = (t >= date)[:, None] * np.column_stack([np.ones(n), (x - x[date]) / scale])
        breaks.append((date, prior, b * variances @ b.T))
    priors, parts = [0.8], [np.zeros((n, n))]
    for _, prior, part in breaks:
        priors.append(0.15 * prior / len(dates))
        parts.append(part)
    for (d1, p1, c1), (d2, p2, c2) in itertools.combinations(breaks, 2):
        if d1 != d2:
            priors.append(0.05 * p1 * p2 / special.comb(len(dates), 2))
            parts.append(c1 + c2)
    growths = regimes._GROWTH_PRIOR.items()
    for (method, rho, trend), (factor, weight) in itertools.product(regimes._RESIDUALS, growths):
        response = linalg.toeplitz(rho**t, np.eye(n)[0])
        if method == "chow-lin":
            response[:, 0] /= np.sqrt(1 - rho**2)
        else:
            response = response.cumsum(axis=0)
        root = response * factor ** np.minimum(t / (4 * count - 1), 1)
        sigma = root @ root.T
        unit = np.linalg.det(a @ sigma @ a.T) ** (1 / (2 * count)) / 4
        full = sigma + unit**2 * (np.array(parts) + np.outer(t, t) * (trend / 4) ** 2)
        v, z = a @ full @ a.T, a @ base
        inverse = np.linalg.inv(v)
        spread, information = full @ a.T @ inverse, z.T @ inverse @ z
        beta = np.linalg.solve(information, z.T @ inverse @ totals[:, None])
        resid = totals[:, None] - z @ beta
        rss = (resid.mT @ inverse @ resid)[:, 0, 0]
        dets = np.linalg.slogdet(v)[1] + np.linalg.slogdet(information)[1]
        detail = base - spread @ z
        variance = np.einsum("mtt->mt", full) - (spread * (full @ a.T)).sum(axis=2)
        variance += (detail @ np.linalg.inv(information) * detail).sum(axis=2)
        yield (
            np.log(priors) + np.log(weight) - (dets + (count - 2) * np.log(rss)) / 2,
            (base @ beta + spread @ resid)[..., 0],
            variance * rss[:, None] / (count - 2),
        )


def test_the_break_models_are_the_average_over_every_model(monkeypatch):
    rng = np.random.default_rng(3)
    x = rng.standard_normal(26).cumsum()
    y = x + 0.3 * rng.standard_normal(26) + (np.arange(26) >= 10) * (6 + x)
    a = np.kron(np.eye(7), np.ones(4))[:6, :26]
    logs, means, variances = map(np.concatenate, zip(*every_model(a @ y, x, a), strict=True))
    weights = special.softmax(logs)
    problem = pose(a @ y, x, freq=4)
    shipped, _ = regimes.with_any_breaks(problem)

    def weigh_all(*args, models):
        return evidence.weigh(*args, anchors=9999, rounds=1, models=10**6)

    monkeypatch.setattr(regimes, "weigh", weigh_all)
    monkeypatch.setattr(regimes, "cautious_variances", lambda smoother: smoother.variances())
    exhaustive, _ = regimes.with_any_breaks(problem)
    assert np.allclose(exhaustive.values, weights @ means, atol=2e-3)
    by_residual = weights.reshape(4, -1).sum(axis=1)
    assert np.allclose(list(exhaustive.residuals.values()), by_residual, atol=2e-3)
    sd = np.sqrt(weights @ (variances + (means - weights @ means) ** 2))
    assert (np.abs(shipped.values - weights @ means) < 0.15 * sd).all()
    heavy, upper = weights > 1e-7, exhaustive.values + exhaustive.errors.quantile(0.95)
    z = (upper - means[heavy]) / np.sqrt(variances[heavy])
    assert np.allclose(weights[heavy] @ stats.t.cdf(z, 4), 0.95, atol=0.015)


@pytest.mark.parametrize(("date", "size"), [("1999Q2", 5), ("1999Q3", 5000), ("2000Q1", 5)])
def test_a_break_is_found_inside_its_year(date, size):
    rng = np.random.default_rng(0)
    dates = pd.period_range("1990Q1", periods=80, freq="Q")
    x = pd.DataFrame(20 + rng.standard_normal((80, 2)).cumsum(axis=0), dates, ["a", "b"])
    y = x["a"] + x["b"] + (dates >= date) * size * x["b"] + 0.5 * rng.standard_normal(80)
    fit = cc.disaggregate(y.groupby(dates.year).sum(), x)
    assert list(fit.breaks.index.astype(str)) == [date]
    found = fit.breaks.iloc[0]
    assert found["shift in b"] == pytest.approx(size, rel=0.15)
    assert found["jump"] == pytest.approx(size * x.loc[date, "b"], rel=0.05)
    assert fit.slopes.iloc[-1].to_numpy() == pytest.approx([1, 1 + size], abs=0.3, rel=0.01)
    assert rmse(fit, y) < 1


def test_growing_shocks_are_not_taken_for_breaks():
    rng = np.random.default_rng(0)
    x = np.exp(np.linspace(0, 3, 140) + 0.05 * rng.standard_normal(140))
    y = x * (1 + 0.03 * rng.standard_normal(140))
    fit = cc.disaggregate(y.reshape(-1, 4).sum(axis=1), x)
    assert fit.breaks.empty and fit.shock_growth.idxmax() == 25


def test_the_reports_agree_with_each_other():
    sample = simulate_breaks(20, 2, breaks=[["x1"], ["x2"]], seed=4)
    fit = cc.disaggregate(sample.annual_y, sample.x)
    assert fit.break_count.sum() == pytest.approx(1)
    assert fit.break_probability.sum() == pytest.approx(fit.break_count @ np.arange(3))
    assert np.allclose(fit.slopes.mean(), fit.params[["x1", "x2"]])
    assert fit.resid.std() < 0.1 * sample.annual_y.std()


@pytest.mark.parametrize(("breaks", "most"), [([], 1.05), ([["x1"]], 0.8), ([["x1"], ["x2"]], 0.8)])
def test_it_does_not_lose_to_the_benchmark(breaks, most):
    ratios = []
    for seed in range(4):
        sample = simulate_breaks(20, 2, breaks=breaks, seed=seed)
        fits = [
            cc.disaggregate(sample.annual_y, sample.x, method=method)
            for method in ("auto", "first-difference")
        ]
        ratios.append(rmse(fits[0], sample.y) / rmse(fits[1], sample.y))
    assert np.mean(ratios) < most


@pytest.mark.parametrize("max_breaks", [0, 1])
def test_the_number_of_breaks_can_be_limited(max_breaks):
    sample = simulate_breaks(20, 1, breaks=[["x1"], ["x1"]], seed=2)
    fit = cc.disaggregate(sample.annual_y, sample.x, max_breaks=max_breaks)
    assert len(fit.breaks) <= max_breaks == fit.break_count.index[-1]


def test_many_indicators():
    sample = simulate_breaks(25, 6, breaks=[["x4"]], seed=0)
    fit = cc.disaggregate(sample.annual_y, sample.x)
    assert fit.breaks.filter(like="shift").abs().iloc[0].idxmax() == "shift in x4"


def test_long_samples_are_thinned_then_refused(monkeypatch):
    monkeypatch.setattr(regimes, "_MOST_DATES", 40)
    totals = np.random.default_rng(0).standard_normal(1001).cumsum()
    assert "every 2 periods" in cc.disaggregate(totals[:20], freq=4).notes[-1]
    with pytest.raises(cc.DataError, match="at most 1,000 totals"):
        cc.disaggregate(totals, freq=4)


def proportional(seed, n=100):
    """A calm positive indicator, and a series that follows it in proportion."""
    rng = np.random.default_rng(seed)
    x, ratio = np.exp(rng.normal([[0.005], [0]], [[0.015], [0.004]], (2, n)).cumsum(axis=1))
    return rng, 100 * x, 300 * x * ratio


def growth_error(y, x, **options):
    fit = cc.disaggregate(y.reshape(-1, 4).sum(axis=1), x, **options)
    return np.diff(np.log(fit.values / y)).std()


def test_a_noisy_indicator_hurts_less_than_with_any_classical_method():
    errors = []
    for rng, x, y in map(proportional, range(4)):
        noisy = x * rng.lognormal(0, 0.04, len(x))
        errors.append([growth_error(y, noisy, method=name) for name in ["auto", *real.CLASSICS]])
    assert np.mean(errors, axis=0).argmin() == 0


def test_seasons_are_passed_on_or_removed_as_asked():
    _, x, y = proportional(0)
    seasons, clean = np.resize([0.9, 1.0, 0.95, 1.15], len(x)), growth_error(y, x)
    assert growth_error(y * seasons, x * seasons) < 2 * clean
    assert growth_error(y, x * seasons, seasonal=False) < 2 * clean


def test_a_spike_that_the_totals_do_not_share_is_discounted():
    rng = np.random.default_rng(0)
    x = rng.standard_normal(80).cumsum()
    y = x - x.mean() + 0.3 * rng.standard_normal(80)
    problem = pose(y.reshape(-1, 4).sum(axis=1), x + 25 * (np.arange(80) == 41))
    assert np.abs(growth.in_levels(problem).values - y).max() < 4


@pytest.mark.parametrize("seed", range(3))
def test_a_tiny_change_in_the_data_makes_a_tiny_change(seed):
    sample = simulate_breaks(20, 2, breaks=[["x1"], []][:seed], seed=seed)
    rng, y, x = np.random.default_rng(seed), sample.annual_y, sample.x
    moved = (data * (1 + 1e-7 * rng.standard_normal(data.shape)) for data in (y, x))
    change = cc.disaggregate(*moved).values - cc.disaggregate(y, x).values
    assert change.abs().max() < 1e-4 * sample.y.abs().mean()


def test_the_stored_scores_on_real_series_are_those_of_the_code(outside):
    cases = [c for c in real.cases(outside / "disaggregation") if c.target == "ea.export"]
    rows = [row for c in cases for row in real.relative_scores((c, ["auto", *real.CLASSICS]))]
    found = real.digest(pd.DataFrame(rows).query("method == 'auto'"))
    path = ROOT / "nbs" / "replications" / "results" / "disaggregation_real_targets.csv"
    stored = pd.read_csv(path, comment="#", index_col=["target", "method"])
    assert np.allclose(found, stored.loc[("ea.export", "auto"), found.index].tolist(), atol=0.01)
