"""The monthly routine: calendars, late indicators and frozen history."""

import numpy as np
import pandas as pd
import pytest

import ccycles as cc
from ccycles.disaggregation.methods import METHODS

PHARMA = cc.datasets.swiss_pharma()
Y, X = PHARMA.annual["sales"]["1995":], PHARMA.quarterly.loc["1995":, ["exports", "imports"]]
EXPORTS = X["exports"]
pytestmark = pytest.mark.filterwarnings("ignore:.*falls back")


def related(dates, seed=0):
    """An indicator, and a series that is about twice as large."""
    steps = np.random.default_rng(seed).normal(0, [[0.01], [0.001]], (2, len(dates)))
    x, ratio = np.exp(steps.cumsum(axis=1))
    return pd.Series(100 * x, dates, name="x"), pd.Series(200 * x * ratio, dates, name="y")


def totals_of(series, freq, how="sum"):
    return series.groupby(series.index.asfreq(freq)).agg(how)


@pytest.mark.parametrize("day", ["12-01", "12-31", "01-01"])
@pytest.mark.parametrize("freq", ["Q", "M"])
@pytest.mark.parametrize("with_indicator", [True, False])
def test_a_year_end_stock_lands_at_the_end_of_its_year(day, freq, with_indicator):
    x, y = related(pd.period_range("2000-01", "2009-12", freq=freq))
    stocks = totals_of(y, "Y", "last")
    dated = stocks.set_axis(pd.to_datetime([f"{year}-{day}" for year in stocks.index]))
    options = {"conversion": "last", "freq": freq, "method": "fernandez"}
    values = cc.disaggregate(dated, x if with_indicator else None, **options).values
    assert values.index.equals(y.index) and np.allclose(totals_of(values, "Y", "last"), stocks)


def test_quarters_and_systems_dated_by_their_last_month():
    x, y = related(pd.period_range("2000-01", "2004-12", freq="M"))
    for low in ("Q", "Y"):
        stocks = totals_of(y, low, "last")
        dated = stocks.set_axis(stocks.index.asfreq("M").to_timestamp()).to_frame()
        fit = cc.disaggregate_system(dated, {"y": x}, conversion="last", method="fernandez")
        assert np.allclose(totals_of(fit.values["y"], low, "last"), stocks)


@pytest.mark.parametrize(
    ("low", "method", "conversion"),
    [
        *(("M", method, "sum") for method in METHODS),
        ("Q", "auto", "average"),
        ("Y", "denton-cholette", "sum"),
        ("M", "chow-lin", "last"),
    ],
)
def test_days_meet_their_totals(low, method, conversion):
    x, y = related(pd.period_range("2023-01-01", "2025-01-20", freq="D"))
    how = conversion.replace("average", "mean")
    totals = totals_of(y[:"2024"], low, how)
    values = cc.disaggregate(totals, x, method=method, conversion=conversion).values
    assert values.index.equals(y.index) and np.abs(values / y - 1).max() < 0.03
    assert np.allclose(totals_of(values[:"2024"], low, how), totals, rtol=1e-11, atol=0)


def test_a_steady_daily_flow_has_no_step_in_february():
    months = pd.period_range("2024-01", "2024-06", freq="M")
    totals = pd.Series(3.0 * months.days_in_month, months)
    assert np.allclose(cc.disaggregate(totals, freq="D", method="denton-cholette").values, 3)


def test_trading_days():
    x, y = related(pd.bdate_range("2023-01-02", "2023-12-29"))
    totals = y.resample("MS").sum()
    values = cc.disaggregate(totals, x, method="fernandez").values
    assert len(values) == len(x) and np.allclose(totals_of(values, "M"), totals)


def test_half_years_as_totals_and_as_estimates():
    halves = PHARMA.quarterly.loc["1995":"2010", "sales"].to_timestamp().resample("6MS").sum()
    values = cc.disaggregate(halves, EXPORTS).values[:"2010"]
    assert np.allclose(values.to_numpy().reshape(-1, 2).sum(axis=1), halves)
    values = cc.disaggregate(Y, EXPORTS[:"2010"], freq="H", method="chow-lin").values
    assert np.allclose(values.to_numpy().reshape(-1, 2).sum(axis=1), Y)


def test_monthly_indicators_give_a_quarterly_result():
    x, y = related(pd.period_range("2000-01", "2010-03", freq="M"))
    totals, options = totals_of(y[:"2009"], "Y"), {"method": "fernandez", "freq": "Q"}
    expected = cc.disaggregate(totals, totals_of(x, "Q"), **options).values
    assert np.allclose(cc.disaggregate(totals, x, **options).values, expected)
    with pytest.warns(cc.CcyclesWarning, match="2010-02, 2010-03"):
        early = cc.disaggregate(totals, x[:"2010-01"], **options).values
    assert early.index.equals(expected.index) and np.allclose(early, expected, rtol=0.03)


@pytest.mark.parametrize("method", ["auto", "chow-lin", "first-difference"])
def test_a_late_indicator_keeps_the_newest_quarter_and_widens_its_band(method):
    full = cc.disaggregate(Y, X, method=method)
    with pytest.warns(cc.CcyclesWarning, match="'exports' has no value at 2001Q3, 2011Q2"):
        late = cc.disaggregate(Y, X.assign(exports=EXPORTS.drop(X.index[[26, -1]])), method=method)
    assert late.values.index.equals(X.index) and np.allclose(late.values, full.values, rtol=0.05)
    assert np.allclose(totals_of(late.values[:"2010"], "Y"), Y)
    filled = cc.disaggregate(Y, late.indicators, method=method)
    assert np.ptp(late.conf_int().iloc[-1]) > np.ptp(filled.conf_int().iloc[-1])


@pytest.mark.parametrize(("method", "end"), [*((m, "2008Q4") for m in METHODS), ("auto", "2009Q1")])
def test_frozen_values_stand_and_the_totals_hold(method, end):
    published = cc.disaggregate(Y[:"2008"], EXPORTS, method="denton-cholette").values[:end]
    fit = cc.disaggregate(Y, EXPORTS, method=method, frozen=published)
    assert fit.values[:end].equals(published)
    assert np.allclose(fit.conf_int().loc[:end].sub(published, axis=0), 0)
    assert np.allclose(totals_of(fit.values[:"2010"], "Y"), Y, rtol=1e-11, atol=0)


def test_frozen_history_is_joined_without_a_step():
    x, y = related(pd.period_range("2000Q1", "2012Q4", freq="Q"))
    totals = totals_of(y, "Y")
    totals.iloc[-1] *= 1.08
    published = cc.disaggregate(totals[:-1], x[:-4], method="denton-cholette").values
    joined = cc.disaggregate(totals, x, method="denton-cholette", frozen=published).values
    # Denton's problem for the last year alone, starting from the last published ratio: each step
    # is proportional to the sum of the indicator from that quarter on.
    ahead = x.to_numpy()[:-5:-1].cumsum()[::-1]
    gap = totals.iloc[-1] - ahead[0] * (published / x).dropna().iloc[-1]
    assert np.allclose(np.diff(joined / x)[-4:], gap * ahead / (ahead @ ahead), rtol=0.1)


def test_freezing_the_estimates_themselves_changes_nothing():
    values = cc.disaggregate(Y, X).values
    assert np.allclose(cc.disaggregate(Y, X, frozen=values[:"2005Q2"]).values, values)
