"""The awkward inputs that users bring to `disaggregate`."""

import numpy as np
import pandas as pd
import pytest

import ccycles as cc
from ccycles.disaggregation.methods import METHODS

PHARMA = cc.datasets.swiss_pharma()
Y = PHARMA.annual["sales"].round()
X = PHARMA.quarterly[["exports", "imports"]].loc[:"2010"].round()
EXPORTS = X["exports"]


def fernandez(y, x=None, **options):
    return cc.disaggregate(y, x, method="fernandez", **options)


def without_freq(data):
    return data.set_axis(pd.DatetimeIndex(data.index.to_timestamp().to_numpy()))


@pytest.mark.parametrize(
    "form",
    [
        lambda data: data.to_timestamp(),
        lambda data: data.to_timestamp(how="end"),
        lambda data: data.set_axis(data.index.astype(str)),
        lambda data: data[::-1],
        without_freq,
        lambda data: data.reset_index(drop=True),
        lambda data: data.to_numpy(),
        lambda data: data.to_numpy().tolist(),
        *(lambda data, t=t: data.astype(t) for t in [int, "Int64", "float32", object]),
    ],
)
def test_every_form_of_the_data_gives_the_same_result(form):
    expected = fernandez(Y, X).values
    for y, x in [(form(Y), form(X)), (form(Y), X), (Y, form(X))]:
        assert np.allclose(fernandez(y, x).values, expected, rtol=1e-12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.filterwarnings("ignore:.*falls back")
def test_totals_that_outrun_the_indicator_are_named(method):
    x = EXPORTS["1976Q3":"2009Q2"]
    with pytest.warns(cc.CcyclesWarning, match="1975, 1976, 2009, 2010 are not used"):
        fit = cc.disaggregate(Y, x, method=method)
    assert fit.values.index.equals(x.index) and "not used" in repr(fit)
    assert fit.values.equals(cc.disaggregate(Y["1977":"2008"], x, method=method).values)
    assert fit.values["1977Q1":"1977Q4"].sum() == pytest.approx(Y["1977"], rel=1e-12)


def test_a_stock_needs_only_its_own_period():
    fit = fernandez(Y, EXPORTS["1975Q3":], conversion="last")
    assert fit.values["1975Q4"] == pytest.approx(Y["1975"]) and len(fit.totals) == len(Y)


@pytest.mark.parametrize(
    "index",
    [
        pd.period_range("1980", periods=20, freq="Y-MAR"),
        pd.date_range("1979-04-01", periods=20, freq="YS-APR"),
        pd.date_range("1980-03-31", periods=20, freq="YE-MAR"),
    ],
)
@pytest.mark.parametrize("x", [None, X])
def test_fiscal_years(index, x):
    values = cc.disaggregate(pd.Series(Y.to_numpy()[:20], index), x).values["1979Q2":"1999Q1"]
    assert np.allclose(values.to_numpy().reshape(20, 4).sum(axis=1), Y[:20], rtol=1e-12)


@pytest.mark.parametrize(
    ("low", "freq", "first", "size"),
    [
        ("Y", None, "2000-01", 24),
        ("Y", "M", "2000-01", 72),
        ("Y", "QE", "2000-01", 24),
        ("Y", 12, "2000-01", 72),
        ("Y-JAN", None, "1999-02", 24),
        ("Q", None, "2000-01", 18),
    ],
)
def test_the_dates_of_estimates_without_an_indicator(low, freq, first, size):
    y = pd.Series(Y.to_numpy()[:6], pd.period_range("2000-01", periods=6, freq=low))
    values = cc.disaggregate(y, freq=freq).values
    assert (values.index[0].start_time, len(values)) == (pd.Timestamp(first), size)
    assert values.sum() == pytest.approx(y.sum())


def test_a_missing_total_is_named_and_bridged():
    y = Y.mask(Y.index == "1990")
    for method in ["auto", "chow-lin", "denton-cholette"]:
        with pytest.warns(cc.CcyclesWarning, match="'sales' has no value at 1990"):
            fit = cc.disaggregate(y, EXPORTS, method=method)
        assert fit.values["1990Q1":"1990Q4"].sum() == pytest.approx(Y["1990"], rel=0.05)
    for method in ["trinh", "first-difference"]:
        with pytest.warns(cc.CcyclesWarning), pytest.raises(cc.DataError, match="gap after 1989"):
            cc.disaggregate(y, EXPORTS, method=method)


def test_indicators_with_ragged_ends_are_reported():
    x = X.assign(imports=X["imports"]["1980":])
    with pytest.warns(cc.CcyclesWarning, match="'imports' start late"):
        assert str(fernandez(Y["1980":], x).values.index[0]) == "1980Q1"


def test_the_smallest_samples():
    one = cc.disaggregate(Y[:1], X.iloc[:4, 0], method="denton-cholette")
    assert np.allclose(one.values, EXPORTS[:4] * Y.iloc[0] / EXPORTS[:4].sum())
    assert one.conf_int().isna().all(axis=None) and "too few" in one.notes[0]
    assert cc.disaggregate(Y[:3]).values.sum() == pytest.approx(Y[:3].sum())
    assert cc.disaggregate(Y[:5], X[:20]).values.sum() == pytest.approx(Y[:5].sum())


WEEKLY = pd.Series(np.arange(2000.0), pd.period_range("1975", periods=2000, freq="W"))
QUARTERLY = PHARMA.quarterly["sales"]


@pytest.mark.parametrize(
    ("y", "x", "options", "message"),
    [
        (QUARTERLY, WEEKLY, {}, "do not nest"),
        (QUARTERLY, None, {"freq": "W"}, "do not nest"),
        (Y.set_axis(Y.index.asfreq("Y-JAN")), X, {}, "do not nest"),
        (QUARTERLY, X, {}, "more frequent"),
        (QUARTERLY, None, {"freq": "Q"}, "no higher"),
        (Y, X, {"freq": "M"}, "disagrees with `x`"),
        (Y.to_numpy(), None, {}, "freq=4"),
        (Y.to_numpy(), X.to_numpy()[1:], {}, "36 totals and 143 rows"),
        (Y.to_numpy(), X[2:], {"freq": 4}, "starts at 1975Q3"),
        (Y[:5], X["1990":], {}, "No total can be used"),
        (X, None, {}, "one series"),
        (Y, X.assign(imports=X["imports"][:3]), {}, "'imports' has too few values"),
        (Y.mask(Y.index == "1990", np.inf), X, {}, "'sales' is infinite at 1990"),
        (Y.drop(Y.index[5]), X, {}, "skips 1980"),
        (Y, pd.concat([X, X[-1:]]), {}, "more than one row for 2010Q4"),
        (Y, X[["exports", "exports"]], {}, "more than one column named 'exports'"),
        (Y, X.assign(flat=2.0), {}, "'flat' is constant"),
        (Y, X.assign(twice=2 * EXPORTS), {}, "'twice' is a copy of 'exports'"),
        (Y, X.assign(total=X.sum(axis=1)), {}, "'total' adds nothing"),
        (Y, X.rename(columns={"exports": "const"}), {}, "its own 'const'"),
        (Y[:4], X, {}, "at least 5 totals.*at most 1 of the indicators"),
        (Y[:3], X, {"method": "fernandez"}, "at least 4 totals"),
        (Y[:8], X, {"method": "trinh"}, "8 rows"),
        (Y, None, {"method": "trinh"}, "needs an indicator"),
        (Y, None, {"method": "fernandez", "constant": False}, "a constant or an indicator"),
        (Y, X, {"method": "denton-cholette"}, "one indicator"),
        (Y, EXPORTS - 5000, {"method": "denton-cholette"}, "crosses zero"),
        (Y - 200, X, {"nonnegative": True}, "'sales' is negative at 1975"),
        (Y, X, {"method": "chowlin"}, "must be one of"),
        (Y, X, {"conversion": "mean"}, "'average'"),
        (Y, X, {"rho": 0.5}, "only to 'chow-lin', 'litterman'"),
        (Y, X, {"method": "chow-lin", "rho": 1}, "`rho`"),
        (Y, X, {"method": "chow-lin", "rho": "maxlog"}, "'ml', 'rss'"),
        (Y, X, {"method": "chow-lin", "rho_bounds": (0.5, 0.2)}, "rho_bounds"),
        (Y, X, {"method": "chow-lin", "rho_bounds": 0.5}, "a pair"),
        (Y, X, {"max_breaks": 3}, "from 0 to 2"),
        (Y, X, {"seasonal": "stl"}, "True or False"),
        (Y, X, {"bias": 1.0}, "only to 'cholette-dagum'"),
        (Y, EXPORTS, {"method": "cholette-dagum", "rho": 1.5}, "from 0 to 1"),
        (Y, X, {"frozen": QUARTERLY[:"1980"] + 5}, "miss the total of 1975"),
        (Y, X, {"frozen": Y}, "the dates of the estimates"),
        (np.ones(300_000), None, {"freq": 4}, "at most 1,000,000 periods"),
    ],
)
def test_refusals_name_the_cause(y, x, options, message):
    with pytest.raises(cc.DataError, match=message):
        cc.disaggregate(y, x, **options)
