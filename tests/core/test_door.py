"""The checks that all data pass on their way in."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccycles import CcyclesWarning, DataError
from ccycles.core.inputs import align, as_frame, as_series, redundant_series, warn_if_trending
from ccycles.core.options import check_int, check_number

YEARS = pd.period_range("2000", periods=5, freq="Y")


def test_the_checked_frame_shares_no_memory_with_the_input():
    values = np.arange(10.0).reshape(5, 2)
    for data in (values, pd.DataFrame(values, copy=False)):
        assert not np.shares_memory(as_frame(data).to_numpy(), values)


def test_the_four_policies_on_missing_values():
    late = pd.DataFrame({"a": [np.nan, 1, 2, 3, 4], "b": 1.0}, YEARS)
    gap = late.assign(b=[1, 1, np.nan, 1, 1])
    assert len(as_frame(late, gaps="ends")) == len(as_frame(gap, gaps="allow")) == 5
    with pytest.warns(CcyclesWarning, match="2001 to 2004.*'a'"):
        assert len(as_frame(late, gaps="trim")) == 4
    with pytest.raises(DataError, match="'a' has no value at 2000"):
        as_frame(late, gaps="refuse")
    with pytest.raises(DataError, match="'b' has no value at 2002"):
        as_frame(gap, gaps="ends")


@pytest.mark.parametrize(
    "data",
    [None, 3, "gdp.csv", [], np.zeros((2, 2, 2)), [1j, 2j], ["1", "x"], pd.Series(YEARS)],
    ids=lambda data: type(data).__name__,
)
def test_what_is_no_table_of_numbers(data):
    with pytest.raises(DataError, match="`y`"):
        as_series(data)


def test_dated_data_align_by_date_and_undated_by_position():
    other = pd.DataFrame({"x": np.arange(5.0)}, YEARS + 1)
    assert align(other, YEARS)["x"].tolist()[1:] == [0, 1, 2, 3]
    assert align(other.reset_index(drop=True), YEARS)["x"].tolist() == [0, 1, 2, 3, 4]
    with pytest.raises(DataError, match="frequency"):
        align(other, YEARS.asfreq("Q"))


@given(st.integers(0, 99), st.sampled_from([1e-8, -3.0, 1e8]), st.permutations(range(6)))
def test_copies_are_found_in_any_units_and_order(seed, factor, order):
    frame = pd.DataFrame(np.random.default_rng(seed).normal(size=(30, 3)), columns=list("abc"))
    frame = frame.assign(d=factor * (frame["b"] + 5), e=0.1 * factor, f=np.nan)
    expected = {"d": "a copy of 'b', up to units", "e": "constant", "f": "empty"}
    assert redundant_series(frame.iloc[:, order]) == expected


@pytest.mark.filterwarnings("error")
def test_persistent_changes_are_not_called_trends():
    shocks = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 50)))
    warn_if_trending(shocks.ewm(alpha=0.3).mean())
    with pytest.raises(CcyclesWarning, match="and 44 more look like trending levels"):
        warn_if_trending((shocks + 0.5).cumsum())


@pytest.mark.parametrize("check", [check_int, check_number])
@pytest.mark.parametrize("value", [True, "1", None, -1, np.nan, np.inf, 1.5])
def test_wrong_options_are_named(check, value):
    with pytest.raises(DataError, match="`option`"):
        check(value, "option")


@pytest.mark.parametrize("growth", [1.05, 2.5, 4])
def test_levels_trend_however_fast_they_grow(growth):
    with pytest.warns(CcyclesWarning, match="trending levels"):
        warn_if_trending(pd.DataFrame({"prices": growth ** np.arange(30.0)}))
