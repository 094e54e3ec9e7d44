"""Every way of writing a calendar gives the same periods."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccycles import CcyclesWarning, DataError
from ccycles.core.dates import (
    as_calendar,
    future_index,
    is_date,
    parse_dates,
    periods_per_year,
    require_regular,
)

pytestmark = pytest.mark.filterwarnings("error")


@given(
    st.sampled_from(["Y", "Y-MAR", "Y-JUN", "Q", "M", "D", "h"]),
    st.dates(pd.Timestamp(1800, 1, 1).date(), pd.Timestamp(2100, 1, 1).date()),
    st.integers(3, 40),
    st.sampled_from(["start", "end"]),
    st.sampled_from([None, "Asia/Tokyo"]),
)
def test_stamps_at_either_end_of_a_period(freq, start, count, how, zone):
    periods = pd.period_range(start, periods=count, freq=freq)
    stamps = pd.DatetimeIndex(periods.to_timestamp(how=how).to_numpy()).tz_localize(zone)
    assert as_calendar(stamps).equals(periods)
    assert as_calendar(stamps[::-1]).equals(periods[::-1])


def test_the_last_trading_day_of_each_month():
    stamps = pd.date_range("1999-01", periods=30, freq="BME")
    assert as_calendar(stamps).equals(pd.period_range("1999-01", periods=30, freq="M"))


def test_a_week_that_ends_early_for_a_holiday():
    stamps = pd.to_datetime(["2024-03-08", "2024-03-15", "2024-03-22", "2024-03-28"])
    assert as_calendar(stamps).equals(pd.period_range("2024-03-08", periods=4, freq="W-FRI"))


@pytest.mark.parametrize(
    ("labels", "first"),
    [
        ([1999, 2000], "1999"),
        ([1999.0, 2000.0], "1999"),
        ([199912, 200001], "1999-12"),
        ([19991231, 20000331], "1999Q4"),
        (["1999 [YR1999]", "2000 [YR2000]"], "1999"),
        (["Sept 1999", "Oct 1999"], "1999-09"),
    ],
)
def test_labels_that_are_dates(labels, first):
    assert as_calendar(pd.Index(labels)).equals(pd.period_range(pd.Period(first), periods=2))


@pytest.mark.parametrize("labels", [[0, 1, 2], [0.5, 1.5], ["a", "b"], [199913, 199914]])
def test_labels_that_are_not(labels):
    assert as_calendar(pd.Index(labels)).tolist() == labels


@pytest.mark.parametrize("text", ["", "12", "1999Q5", "1999-13", "30.02.1999", "Total 1999", "nan"])
def test_text_that_is_no_date(text):
    assert not is_date(text)


def test_day_and_month():
    assert str(parse_dates(["01/02/1999", "02/02/1999"], dayfirst=True)[0]) == "1999-02-01"
    assert str(parse_dates(["01/02/1999", "02/02/1999"], dayfirst=False)[0]) == "1999-01"
    with pytest.raises(DataError, match="does not fit '13/02/1999'"):
        parse_dates(["12/02/1999", "13/02/1999"], dayfirst=False)


def test_trading_days_skip_weekends_and_holidays_but_not_months():
    days = pd.bdate_range("2024-03-01", "2024-05-31").to_period("D")
    require_regular(days.delete(20))
    assert future_index(days, 1).tolist() == [pd.Period("2024-06-03")]
    with pytest.raises(DataError, match="from 2024-03-29 to 2024-05-01"):
        require_regular(days[days.month != 4])


def bounds(periods):
    return f"{periods[0].start_time:%Y-%m} {periods[0].end_time:%Y-%m}"


def spaced(first, months=12):
    return pd.DatetimeIndex(
        [pd.Timestamp(first) + pd.DateOffset(months=months * k) for k in range(5)]
    )


@pytest.mark.parametrize(
    ("first", "months", "conversion", "expected"),
    [
        *[("2007-12-01", 12, kind, "2007-01 2007-12") for kind in (None, "sum", "last")],
        ("2007-12-01", 12, "first", "2007-12 2008-11"),
        ("2007-01-01", 12, "last", "2007-01 2007-12"),
        ("2007-03-01", 12, "last", "2006-04 2007-03"),
        ("2007-04-01", 12, "sum", "2007-04 2008-03"),
        ("2007-10-01", 12, None, "2007-10 2008-09"),
        ("2007-06-15", 12, "sum", "2007-01 2007-12"),
        ("2007-03-01", 3, "last", "2007-01 2007-03"),
        ("2007-01-31", 3, "last", "2006-11 2007-01"),
        *[(first, 6, None, "2007-01 2007-06") for first in ("2007-01-01", "2007-06-01")],
        ("2007-12-31", 6, "sum", "2007-07 2007-12"),
        ("2007-04-01", 6, "sum", "2007-04 2007-09"),
        ("2007-01-31", 6, "sum", "2006-08 2007-01"),
    ],
)
def test_which_months_a_date_stands_for(first, months, conversion, expected):
    periods = as_calendar(spaced(first, months), conversion)
    assert bounds(periods) == expected and periods_per_year(periods) == 12 // months
    require_regular(periods)


@pytest.mark.parametrize(
    ("first", "conversion", "expected"),
    [
        ("2007-06-01", None, "2006-07 2007-06"),
        ("2007-09-01", "sum", "2007-09 2008-08"),
        ("2007-07-01", "last", "2007-07 2008-06"),
        ("2007-05-01", "last", "2006-06 2007-05"),
        ("2007-06-15", "last", "2006-07 2007-06"),
    ],
)
def test_a_doubtful_year_is_announced(first, conversion, expected):
    with pytest.warns(CcyclesWarning, match="but may mean"):
        assert bounds(as_calendar(spaced(first), conversion)) == expected


def test_half_years():
    halves = as_calendar(pd.Index(["2007H1", "2007-S2", "1. Halbjahr 2008"]))
    assert halves.equals(pd.period_range("2007Q1", periods=3, freq="2Q"))
    assert bounds(future_index(halves, 2)) == "2008-07 2008-12"
    with pytest.raises(DataError, match="skips 2007Q3"):
        require_regular(halves.delete(1))


@pytest.mark.parametrize("slip", [-3, -1, 1, 2, 3])
@pytest.mark.parametrize("row", [0, 4, 9])
def test_a_weekly_date_that_slips(slip, row):
    stamps = pd.date_range("2021-10-01", periods=10, freq="W-FRI")
    slipped = stamps + pd.to_timedelta([slip * (k == row) for k in range(10)], unit="D")
    assert as_calendar(slipped).equals(stamps.to_period("W-FRI"))
