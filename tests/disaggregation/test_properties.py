"""What must hold for every method: totals, units, column order, signs and bands."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, signal

import ccycles as cc
from ccycles.breaks.simulate import simulate_breaks
from ccycles.disaggregation.methods import METHODS

pytestmark = pytest.mark.filterwarnings("ignore:.*(nonnegative=True|falls back)")
HOW = {"sum": "sum", "average": "mean", "first": "first", "last": "last"}
REGRESSIONS = [method for method in METHODS if "cholette" not in method]


def totals_of(series, freq, conversion="sum"):
    return series.groupby(series.index.asfreq(freq)).agg(HOW[conversion])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("low", "high", "conversion"),
    [*(("Y", "Q", how) for how in HOW), ("Y-MAR", "M", "sum"), ("Q", "M", "last")],
)
def test_totals_hold_with_estimates_at_both_ends(method, conversion, low, high):
    rng = np.random.default_rng(1)
    periods = pd.period_range("1990", periods=16, freq=low)
    dates = pd.period_range(periods[0].asfreq(high, "start") - 2, periods[-1].asfreq(high) + 1)
    x = pd.Series(100 + rng.standard_normal(len(dates)).cumsum(), dates)
    y = totals_of(2 * x + rng.standard_normal(len(x)), low, conversion)[periods]
    fit = cc.disaggregate(y, x, method=method, conversion=conversion)
    band = fit.conf_int()
    assert fit.values.index.equals(dates) and np.isfinite(band).all(axis=None)
    assert np.allclose(totals_of(fit.values, low, conversion)[periods], y, rtol=1e-12, atol=0)
    assert (band["lower"] <= fit.values).all() and (fit.values <= band["upper"]).all()
    assert np.abs(fit.values - 2 * x).max() < 10


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("of_y", "of_x"), [(1e8, 1e-8), (1e-8, -1e8)])
def test_units_do_not_matter(method, of_y, of_x):
    sample = simulate_breaks(20, 1, breaks=[["x1"]], seed=5)
    y, x = sample.annual_y, sample.x + 100
    fit, other = (cc.disaggregate(a * y, b * x, method=method) for a, b in [(1, 1), (of_y, of_x)])
    assert np.allclose(other.values / of_y, fit.values, atol=1e-5)
    assert np.allclose(other.conf_int() / of_y, fit.conf_int(), atol=1e-4)
    assert other.breaks.index.equals(fit.breaks.index)
    if "x1" in fit.params:
        assert other.params["x1"] * of_x / of_y == pytest.approx(fit.params["x1"], rel=1e-5)


@pytest.mark.parametrize("method", REGRESSIONS)
@pytest.mark.parametrize("conversion", ["sum", "last"])
def test_origins_and_column_order_do_not_matter(method, conversion):
    sample = simulate_breaks(20, 3, breaks=[["x2"]], seed=6)
    options = {"method": method, "conversion": conversion}
    fit = cc.disaggregate(totals_of(sample.y, "Y", conversion), sample.x, **options)
    moved = sample.x[["x3", "x1", "x2"]] + 1e6
    other = cc.disaggregate(totals_of(sample.y + 1e6, "Y", conversion), moved, **options)
    assert np.allclose(other.values - 1e6, fit.values, atol=1e-4)
    assert np.allclose(other.params[sample.x.columns], fit.params[sample.x.columns], atol=1e-4)


@pytest.mark.filterwarnings("ignore::ccycles.CcyclesWarning")
@pytest.mark.parametrize("method", [method for method in REGRESSIONS if method != "trinh"])
@pytest.mark.parametrize(("level", "slope"), [(3, 2), (3, 0), (0, 0)])
def test_an_exact_relation_is_reproduced(method, level, slope):
    x = simulate_breaks(20, 1, seed=0).x["x1"]
    fit = cc.disaggregate(totals_of(level + slope * x, "Y"), x, method=method)
    assert np.allclose(fit.conf_int().sub(level + slope * x, axis=0), 0, atol=1e-8)
    assert fit.breaks.empty


@pytest.mark.parametrize("method", METHODS)
def test_results_pickle_print_and_plot(method):
    sample = simulate_breaks(20, 1, breaks=[["x1"]], seed=1)
    y, x = sample.annual_y.rename("<b>$y_"), sample.x + 100
    before = y.copy(), x.copy()
    fit = pickle.loads(pickle.dumps(cc.disaggregate(y, x, method=method)))
    assert y.equals(before[0]) and x.equals(before[1])
    assert method in repr(fit) and "<b>" not in fit._repr_html_()
    fit.plot().canvas.draw()
    changed = fit.values
    changed.iloc[0] = np.nan
    assert fit.values.notna().all()


@settings(max_examples=10)
@given(
    st.lists(st.sampled_from([0.0, 1e-3, 1.0, 30.0, 1e3]), min_size=3, max_size=12), st.booleans()
)
def test_nonnegative_values_keep_the_totals(totals, monthly):
    f = 12 if monthly else 4
    fit = cc.disaggregate(totals, method="fernandez", freq=f, nonnegative=True)
    assert fit.values.min() >= 0 and fit.conf_int().min(axis=None) >= 0
    assert np.allclose(fit.values.to_numpy().reshape(-1, f).sum(1), totals, rtol=1e-12, atol=0)


@pytest.mark.parametrize("method", ["auto", "fernandez", "denton-cholette"])
def test_a_total_of_zero_leaves_no_room_in_the_band(method):
    fit = cc.disaggregate([5.0, 0, 7, 9, 3, 8], method=method, freq=4, nonnegative=True)
    assert np.allclose(fit.conf_int().iloc[4:8], 0)


def test_a_level_that_looks_like_a_significance_level_is_queried():
    fit = cc.disaggregate([5.0, 6, 7, 9, 8, 8], method="fernandez", freq=4)
    with pytest.warns(cc.CcyclesWarning, match="level=0.95"):
        fit.conf_int(0.05)


def test_the_nonnegative_correction_is_the_smoothest():
    totals = np.array([40.0, 3, 55, 1, 2, 70])
    with pytest.warns(cc.CcyclesWarning, match="nonnegative=True"):
        free = cc.disaggregate(totals, method="fernandez", freq=4).values.to_numpy()
    with warnings.catch_warnings(action="error"):
        kept = cc.disaggregate(totals, method="fernandez", freq=4, nonnegative=True)
    best = optimize.minimize(
        lambda y: (np.diff(y - free) ** 2).sum(),
        totals.repeat(4) / 4,
        method="SLSQP",
        bounds=[(0, None)] * 24,
        constraints=optimize.LinearConstraint(np.kron(np.eye(6), np.ones(4)), totals, totals),
        tol=1e-12,
    )
    assert np.allclose(kept.values, best.x, atol=1e-4)


@pytest.mark.parametrize(
    ("options", "recursion"),
    [
        ({"method": "fernandez"}, [1, -1]),
        ({"method": "chow-lin", "rho": 0.5}, [1, -0.5]),
        ({"method": "litterman", "rho": 0.5}, [1, -1.5, 0.5]),
        ({"method": "first-difference"}, [1, -1]),
    ],
)
def test_bands_cover_under_their_own_model(options, recursion):
    rng, covered = np.random.default_rng(0), []
    for _ in range(100):
        x = rng.standard_normal(52).cumsum()
        y = x + signal.lfilter([1], recursion, rng.standard_normal(52))
        band = cc.disaggregate(y[:48].reshape(-1, 4).sum(1), x, freq=4, **options).conf_int(0.8)
        covered.append((band["lower"] <= y) & (y <= band["upper"]))
    assert np.mean(covered) == pytest.approx(0.8, abs=0.04)
