"""The test against statsmodels, published figures, and fresh simulations."""

import json
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.adfvalues import mackinnoncrit
from statsmodels.tsa.stattools import adfuller

import ccycles as cc
from ccycles.breaks.cointegration import NULLS, adf_path, break_models, draw_null
from ccycles.breaks.critical_values import lowest_score, null_distributions
from ccycles.breaks.scan import adf_star, scan_dates
from ccycles.breaks.statistic import Rule
from ccycles.breaks.surfaces import class_columns

pytestmark = pytest.mark.filterwarnings("ignore:The changes of")
QUICK = {"replications": 99}  # where only the statistic matters


def walks(rows, m, seed):
    values = np.random.default_rng(seed).standard_normal((rows, m + 1)).cumsum(axis=0)
    frame = pd.DataFrame(values, columns=[*"abcd"[:m], "y"])
    return frame["y"], frame.drop(columns="y")


def statsmodels_adf(u, lags):
    options = {"regression": "n", "store": True, "result_object": False}
    if lags in ("aic", "bic"):
        stat, _, _, store = adfuller(u, maxlag=4, autolag=lags, **options)
        return stat, store.usedlag
    for k in range(5) if lags == "auto" else [lags]:
        stat, _, _, store = adfuller(u, maxlag=k, autolag=None, **options)
        if acorr_ljungbox(store.resols.resid, lags=[4])["lb_pvalue"].item() >= 0.05:
            break
    return stat, k


def brute_force(y, x, breaks, lags):
    rows, shortest, found = len(y), -(-15 * len(y) // 100), []
    for starts in combinations(range(rows), len(breaks)):
        if min(np.diff([0, *starts, rows])) >= shortest:
            base = sm.add_constant(x)
            shifted = [
                base[["const", *slopes]].to_numpy() * (np.arange(rows) >= start)[:, None]
                for slopes, start in zip(breaks, starts, strict=True)
            ]
            design = np.hstack([base, *shifted])
            if np.linalg.matrix_rank(design) == design.shape[1]:
                fit = sm.OLS(y.to_numpy(), design).fit()
                found.append((*statsmodels_adf(fit.resid, lags), starts, fit))
    return min(found, key=lambda each: each[0])


@pytest.mark.parametrize(
    ("rows", "m", "breaks", "lags"),
    [
        (40, 2, [], "auto"),
        (30, 1, [[]], "auto"),
        (45, 3, [["a", "c"]], "aic"),
        (25, 2, [["b"]], "bic"),
        (15, 1, [["a"], ["a"]], "auto"),
        (18, 2, [["a"], ["b"]], 2),
        (16, 3, [["a", "b", "c"], ["b", "c"]], "auto"),
        (21, 2, [[], ["a", "b"]], 0),
        (24, 4, [["d"]], "auto"),
    ],
)
def test_agrees_with_a_statsmodels_loop(rows, m, breaks, lags):
    y, x = walks(rows, m, rows)
    stat, used, starts, fit = brute_force(y, x, breaks, lags)
    result = cc.break_coint_test(y, x, breaks=breaks, lags=lags, **QUICK)
    assert (result.starts, result.lags) == (starts, used)
    assert result.stat == pytest.approx(stat, rel=1e-8)
    np.testing.assert_allclose(result.params, fit.params, atol=1e-8)
    np.testing.assert_allclose(result.resid, fit.resid, atol=1e-8)
    np.testing.assert_allclose(result.coefficients["std_err"], fit.bse, rtol=1e-7)


@pytest.mark.parametrize("rows", [15, 33, 150])
def test_fast_scan_agrees_with_the_plain_one_on_trending_data(rows):
    noise = draw_null("aggregated", 1, rows, 2, np.random.default_rng(rows))[0]
    data = np.exp(np.linspace(0, 3, rows)[:, None] + 0.003 * noise)
    y, x = data[:, 2], data[:, :2]
    models = break_models(2)[::5] if rows < 100 else break_models(2, 1)[::2]
    for model, scan in zip(models, scan_dates(y, x, models, Rule()), strict=True):
        np.testing.assert_allclose(scan.stats, adf_path(y, x, model), rtol=1e-5)


@pytest.mark.parametrize(("rows", "count"), [(20, 70), (101, 19)])
def test_a_batch_of_samples_equals_one_at_a_time(rows, count):
    samples = draw_null("aggregated", count, rows, 1, np.random.default_rng(0))
    together = adf_star(samples, break_models(1), Rule())
    for k in (0, count // 2, count - 1):
        scans = scan_dates(samples[k, :, 1], samples[k, :, :1], break_models(1), Rule())
        np.testing.assert_allclose(together[k], [np.nanmin(scan.stats) for scan in scans])


def test_gregory_hansen_money_demand(outside):
    expected = json.loads((outside / "references.json").read_text())["gregory_hansen_example"]
    data = pd.read_csv(outside / expected["data"], index_col=0).loc["1960Q1":]
    result = cc.break_coint_test(data["md"], data[["ynr", "sr"]], lags="aic", max_lags=6, **QUICK)
    assert result.stat == pytest.approx(expected["expected"]["ADF"], abs=1e-5)
    assert result.lags == expected["expected"]["adf_lag"]
    assert result.starts == (expected["expected"]["adf_break_obs"],)  # rows before the break
    assert result.dates == [pd.Period("1980Q3")]


@pytest.mark.parametrize("m", [1, 2, 3])
def test_long_samples_approach_gregory_and_hansens_table(outside, m):
    table = json.loads((outside / "references.json").read_text())["gregory_hansen_critical_values"]
    for theirs, ours in [("C", "gregory-hansen-level"), ("C/S", "gregory-hansen-regime")]:
        limit = cc.break_null_distribution(5000, m, breaks=ours, null="random-walk")
        # Their table is itself simulated; Trinh's limits differ from it by up to 0.16.
        np.testing.assert_allclose(limit.critical_values, table["values"][theirs][m - 1], atol=0.2)


@pytest.mark.parametrize("m", [1, 2, 3])
def test_without_breaks_long_samples_approach_mackinnons_table(m):
    ours = cc.break_null_distribution(500, m, breaks=[], null="random-walk")
    np.testing.assert_allclose(ours.critical_values, mackinnoncrit(m + 1, "c", 500), atol=0.08)


@pytest.mark.parametrize(("null", "m", "rows"), [(NULLS[0], 1, 23), (NULLS[1], 2, 19)])
def test_size_on_fresh_samples(null, m, rows):
    count, models = 3000, break_models(m)
    stats = adf_star(draw_null(null, count, rows, m, np.random.default_rng(7)), models, Rule())
    found = null_distributions(rows, m, models, null, Rule())
    sizes = [np.mean(d.pvalue(s) < 0.05) for d, s in zip(found.models, stats.T, strict=True)]
    sizes.append(np.mean(found.lowest.pvalue(lowest_score(stats, found.models)) < 0.05))
    np.testing.assert_allclose(sizes, 0.05, atol=4 * np.sqrt(0.05 * 0.95 / count))


@pytest.mark.parametrize("null", NULLS)
@pytest.mark.parametrize("m", [1, 2, 3])
def test_every_surface_is_a_distribution_at_every_length(null, m):
    models = break_models(m)
    for rows in [15, 19, 28, 64, 150, 333, 2000, 10**6]:
        found = null_distributions(rows, m, models, null, Rule())
        for each in [*(found.models[k[0]] for k in class_columns(models).values()), found.lowest]:
            levels = [1e-5, 0.001, 0.01, 0.05, 0.5, 0.99]
            values = [each.critical_value(alpha) for alpha in levels]
            assert (np.diff(values) > 0).all()
            np.testing.assert_allclose(each.pvalue(values), levels, rtol=1e-6)


def test_a_simulated_search_agrees_with_the_stored_one():
    y, x = walks(20, 1, 3)
    stored, simulated = (cc.search_break_models(y, x, replications=n) for n in (None, 4000))
    np.testing.assert_allclose(simulated.table["pvalue"], stored.table["pvalue"], atol=0.03)
    assert simulated.pvalue == pytest.approx(stored.pvalue, abs=0.03)
    assert simulated.threshold == pytest.approx(stored.threshold, rel=0.25)
