"""The awkward inputs that users bring, each tried on every public function that takes series."""

import inspect
import pickle
import re
import warnings
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.text import Text

import ccycles as cc
from tests.product import methods as table
from tests.product.methods import METHODS, B


class Outcome(NamedTuple):
    result: object  # None after a refusal
    said: str  # the warnings, and the refusal or the summary


def attempt(name, data, **options):
    """Any exception but a DataError fails the test, and so does any warning but ours."""
    before = data.copy()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        warnings.simplefilter("always", cc.CcyclesWarning)
        try:
            result = METHODS[name].call(data, **options)
            last = repr(result.summary()) if hasattr(result, "summary") else ""
        except cc.DataError as error:
            result, last = None, str(error)
    assert pd.DataFrame(data).equals(pd.DataFrame(before)), "the input was modified"
    return Outcome(result, "\n".join([*(str(w.message) for w in caught), last]))


def result_of(name, data, **options):
    result, said = attempt(name, data, **options)
    assert result is not None, said
    return result


def refusal(name, data, **options):
    result, said = attempt(name, data, **options)
    assert result is None, "not refused"
    return said


@cache
def plain(name):
    return result_of(name, METHODS[name].data)


def assert_close(name, found, expected):
    found, expected = np.asarray(found, dtype=float), np.asarray(expected, dtype=float)
    assert np.isfinite(expected).any()
    size = np.nanmax(np.abs(expected[np.isfinite(expected)]))
    np.testing.assert_allclose(found, expected, rtol=0, atol=METHODS[name].tolerance * size)


def assert_same(name, result, reference=None):
    numbers = METHODS[name].numbers
    assert_close(name, numbers(result), numbers(plain(name) if reference is None else reference))


def methods(having="", without=""):
    names = [n for n, m in METHODS.items() if (not having or m.has(having)) and not m.has(without)]
    return pytest.mark.parametrize("name", names)


def spoilt(name, rows, value, column=-1):
    data = METHODS[name].data.copy()
    data.iloc[rows, column] = value
    return data, data.columns[column]


def test_the_table_has_every_function_that_takes_series():
    def takes_series(function):
        if not callable(function) or inspect.isclass(function) and not hasattr(function, "fit"):
            return False
        return next(iter(inspect.signature(function).parameters), "") in ("data", "levels", "y")

    expected = {name for name in cc.__all__ if takes_series(getattr(cc, name))}
    assert expected <= {name.split(",")[0] for name in METHODS}


@methods()
@pytest.mark.parametrize(("value", "column"), [(np.inf, -1), (-np.inf, 0)])
def test_an_infinity_is_named(name, value, column):
    data, label = spoilt(name, 5, value, column)
    said = refusal(name, data)
    assert label in said and str(data.index[5]) in said


@methods("logs")
def test_a_zero_under_a_logarithm_is_named(name):
    data, label = spoilt(name, 5, 0)
    said = refusal(name, data)
    assert label in said and str(data.index[5]) in said


@methods()
def test_a_gap_is_used_or_named(name):
    data, label = spoilt(name, 5, np.nan)
    if METHODS[name].has("gaps"):
        assert np.isfinite(np.asarray(METHODS[name].numbers(result_of(name, data)))).any()
    else:
        said = refusal(name, data)
        assert label in said and str(data.index[5]) in said


@methods()
def test_a_late_start_and_an_early_end_are_reported(name):
    data, label = spoilt(name, [0, 1, -1], np.nan)
    result, said = attempt(name, data)
    assert result is not None, said
    assert label in said or str(data.index[-2]) in said or "the rows that it has" in said
    if not METHODS[name].has("spans"):
        assert_same(name, result, result_of(name, data.iloc[2:-1]))


@methods(without="keeps")
@pytest.mark.parametrize("factor", [0, 1, -2.5], ids=["constant", "identical", "multiple"])
def test_a_redundant_series_is_named(name, factor):
    data = METHODS[name].data
    result, said = attempt(name, data.assign(zucchini=factor * data[B] + 7 * (factor == 0)))
    assert "zucchini" in said
    if METHODS[name].has("scan"):
        assert result is not None, said


@methods("keeps")
def test_a_method_that_has_a_use_for_redundant_series_keeps_them(name):
    data = METHODS[name].data
    for column in (7.0, data.iloc[:, 0]):
        result, said = attempt(name, data.assign(**{data.columns[-1]: column}))
        assert (
            data.columns[-1] in said if result is None else np.size(METHODS[name].numbers(result))
        )


@methods()
@pytest.mark.parametrize("rows", [0, 1, 2])
def test_next_to_no_rows(name, rows):
    result, said = attempt(name, METHODS[name].data.iloc[:rows])
    assert said.strip() if result is None else rows > 0


@methods("lags")
def test_too_many_lags_get_the_largest_feasible_number(name):
    data = METHODS[name].data.iloc[:30]
    said = refusal(name, data, lags=25)
    stated = sorted({int(number) for number in re.findall(r"\b\d+\b", said)} & {*range(1, 25)})
    feasible = [k for k in stated if attempt(name, data, lags=k).result is not None]
    assert feasible, said
    assert "lags" in refusal(name, data, lags=feasible[-1] + 1)


@methods("auto")
def test_an_automatic_choice_of_lags_fits_a_short_sample(name):
    assert result_of(name, METHODS[name].data.iloc[:24], max_lags=20).summary()


@methods()
@pytest.mark.parametrize("factor", [1e-8, 1e8])
def test_units(name, factor):
    method = METHODS[name]
    assert_same(name, result := result_of(name, method.data * factor))
    if method.estimates:
        assert_close(name, method.estimates(result), factor * method.estimates(plain(name)))


@methods(without="origin")
def test_origin(name):
    assert_same(name, result_of(name, METHODS[name].data + 1e6))


DRESS = {
    "first days": lambda d: d.to_timestamp(),
    "last days, newest first": lambda d: d.to_timestamp(how="end").iloc[::-1],
    "no freq": lambda d: d.set_axis(pd.DatetimeIndex(list(d.index.to_timestamp()))),
    "text": lambda d: d.set_axis(d.index.astype(str)),
    "no dates": lambda d: d.reset_index(drop=True),
    "array": lambda d: d.to_numpy(),
    "integers": lambda d: d.astype(int),
    "nullable": lambda d: d.astype("Int64"),
    "float32": lambda d: d.astype("float32"),
    "objects": lambda d: d.astype(object),
    "columns reordered": lambda d: d[[d.columns[0], *d.columns[:0:-1]]],
}


@methods()
@pytest.mark.parametrize("dress", DRESS)
def test_the_same_data_in_another_dress(name, dress):
    assert_same(name, result_of(name, DRESS[dress](METHODS[name].data)))


def by_last_month(data):
    """Each period dated by the first day of its last month, as closing stocks are."""
    return data.set_axis(data.index.asfreq("M", "end").to_timestamp())


def polars(data):
    return pl.from_pandas(by_last_month(data).reset_index(names="when"))


@methods()
def test_polars_frames_dated_by_the_first_of_the_last_month(name, monkeypatch):
    expected = plain(name)
    monkeypatch.setattr(table, "split", lambda data: (data[:, :2], data.drop(data.columns[1])))
    monkeypatch.setattr(table, "like", lambda data, other: polars(other))
    monkeypatch.setattr(
        table, "equal_weights", lambda data: pl.DataFrame({"name": data.columns[1:], "weight": 1})
    )
    options = {"general": table.A} if name == "sectoral_test" else {}
    call = getattr(cc, name) if options else METHODS[name].call
    with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
        result = call(polars(METHODS[name].data), **options)
    assert_same(name, result, expected)
    dates = re.compile(r"\b(?:19|20)\d\dQ\d")
    assert dates.findall(str(result)) == dates.findall(str(expected))


@pytest.mark.parametrize(
    "name",
    ["sccf_test", "select_regressors", "aggregate_index", "break_coint_test", "partition_var"]
    + ["johansen_test"],
)
def test_years_dated_1_december_are_calendar_years(name):
    data = METHODS[name].data
    years = data.set_axis(pd.period_range("1900", periods=len(data), freq="Y"))
    found, expected = attempt(name, by_last_month(years)), attempt(name, years)
    assert found.result is not None and found.said == expected.said
    assert str(found.result) == str(expected.result)


@pytest.mark.parametrize("month", ["MAR", "JUN", "SEP", "DEC"])
def test_a_closing_stock_lands_in_the_month_of_its_date(month):
    years = pd.period_range("2001", periods=6, freq=f"Y-{month}")
    stocks = by_last_month(pd.Series([10.0, 12, 11, 15, 14, 18], years))
    months = cc.disaggregate(stocks, freq="M", conversion="last", method="denton-cholette").values
    np.testing.assert_allclose(months[stocks.index.to_period("M")], stocks)


@methods()
def test_a_repeated_or_skipped_date_is_named(name):
    data = METHODS[name].data
    for wrong in (pd.concat([data, data.iloc[[5]]]), data.drop(data.index[5])):
        assert str(data.index[5]) in refusal(name, wrong)


@methods()
def test_a_repeated_name_is_named(name):
    data = METHODS[name].data
    said = refusal(name, pd.concat([data, data.iloc[:, [-1]] ** 2], axis=1))
    assert data.columns[-1] in said or "one series" in said


@methods("stationary")
def test_trending_levels_get_a_warning(name):
    data = METHODS[name].data
    assert "Difference them" not in attempt(name, data).said
    assert "Difference them" in attempt(name, (data + 100).cumsum()).said


@methods()
def test_names_stay_text_and_results_can_be_stored(name):
    data = METHODS[name].data
    names = ["<b>", r"$\no$", "_hidden", "a & b"][: data.shape[1]]
    result = pickle.loads(pickle.dumps(result_of(name, data.set_axis(names, axis=1))))
    assert_same(name, result)
    if not isinstance(result, pd.Series | pd.DataFrame):
        assert "<b>" not in result._repr_html_()
        with warnings.catch_warnings(action="error"):
            texts = [text.get_text() for text in result.plot().findobj(Text)]
        assert not any(re.search(r"(?<!\\)\$\\no", text) for text in texts)
