"""A Polars frame or series is read as the pandas one with its dates in the index."""

import datetime
import decimal

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from ccycles import DataError
from ccycles.core.inputs import as_frame, as_pandas, as_series

pl = pytest.importorskip("polars")
YEARS = [1999, 2000, 2001]
DAYS = [datetime.date(year, 12, 31) for year in YEARS]


@pytest.mark.parametrize(
    "dates",
    [
        pl.Series("when", DAYS),
        pl.Series("when", DAYS).cast(pl.Datetime).dt.replace_time_zone("Asia/Tokyo"),
        pl.Series("when", DAYS).cast(pl.String),
        pl.Series("Year", YEARS),
        pl.Series("Year", YEARS).cast(pl.String),
    ],
)
def test_the_dates_become_the_index(dates):
    values = {"a": [1, None, 3], "b": [True, False, None], "c": [decimal.Decimal("1.5")] * 3}
    frame = pl.DataFrame(values).with_columns(dates, d=pl.Series(YEARS))
    index = pd.period_range("1999", "2001", freq="Y", name=dates.name)
    expected = pd.DataFrame(values | {"d": YEARS}, index, dtype=float)
    for form in (frame, frame.lazy(), frame.reverse()):
        assert_frame_equal(as_frame(form, gaps="allow"), expected)


def test_series_and_tables_without_dates():
    assert as_series(pl.Series([1, 2])).name == "y"
    assert as_series(pl.DataFrame({"when": DAYS, "gdp": [1, 2, 3]})).name == "gdp"
    weights = as_pandas(pl.DataFrame({"what": ["rent", "fuel"], "weight": [3, 1]}))
    assert weights["weight"].to_dict() == {"rent": 3, "fuel": 1}
    with pytest.raises(DataError, match="'n/a'"):
        as_frame(pl.DataFrame({"a": ["1", "n/a"], "b": [1, 2]}))
