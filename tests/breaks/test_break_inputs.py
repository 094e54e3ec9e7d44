"""What must not change a result, and what must be refused."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ccycles as cc

pytestmark = pytest.mark.filterwarnings("ignore:The changes of")
SAMPLE = cc.simulate_breaks(24, 2, breaks=[["x1"]], rho=0.2, seed=5)
Y, X = SAMPLE.annual_y.round(), SAMPLE.annual_x.round()
BREAKS = [["x1"], ["x2"]]


def run(y=Y, x=X, **options):
    return cc.break_coint_test(y, x, **{"breaks": BREAKS, **options})


def assert_same(a, b):
    assert (a.starts, a.lags) == (b.starts, b.lags)
    assert (a.stat, a.pvalue) == pytest.approx((b.stat, b.pvalue), rel=1e-6)


@given(st.sampled_from([1e-8, -1.0, 1e8]), st.sampled_from([1e-8, 3.0, 1e8]), st.booleans())
def test_units_do_not_matter(of_y, of_x, shifted):
    y, x = (Y + 1e6 * shifted) * of_y, (X + 1e6 * shifted) * [of_x, 1]
    result, plain = run(y, x), run()
    assert_same(result, plain)
    assert result.params["x1"] == pytest.approx(plain.params["x1"] * of_y / of_x, rel=1e-6)
    np.testing.assert_allclose(result.resid / of_y, plain.resid, atol=1e-5)


@pytest.mark.parametrize("options", [{}, {"lags": 1, "replications": 200}])
def test_column_order_does_not_matter(options):
    assert_same(run(x=X[["x2", "x1"]], **options), run(**options))
    a, b = (cc.search_break_models(Y, x, alpha=0.5, **options) for x in (X, X[["x2", "x1"]]))
    assert a.pvalue == pytest.approx(b.pvalue)
    assert list(map(set, a.best.breaks)) == list(map(set, b.best.breaks))


FORMS = {
    "first day": lambda d: d.set_axis(d.index.to_timestamp()),
    "last day": lambda d: d.set_axis(d.index.to_timestamp(how="end").normalize()),
    "text": lambda d: d.set_axis(d.index.astype(str)),
    "year numbers": lambda d: d.set_axis(d.index.year),
    "newest first": lambda d: d[::-1],
    "integer": lambda d: d.astype(int),
    "nullable": lambda d: d.astype("Int64"),
    "float32": lambda d: d.astype("float32"),
    "object": lambda d: d.astype(object),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_the_form_of_dates_and_numbers_does_not_matter(form):
    for y, x in [(form(Y), form(X)), (form(Y), X), (form(Y), form(X).to_numpy())]:
        result = run(y, x)
        assert_same(result, run())
        assert result.dates == run().dates


@pytest.mark.parametrize(
    "form", [np.asarray, lambda d: d.to_numpy().tolist(), lambda d: d.reset_index(drop=True)]
)
def test_without_dates_the_breaks_are_row_numbers(form):
    result = run(form(Y), form(X))
    assert_same(result, run())
    assert result.dates == list(result.starts)


def test_series_of_unequal_span_are_matched_by_date():
    with pytest.warns(cc.CcyclesWarning, match="1992 to 2013: 'x1' start late"):
        result = run(x=X.assign(x1=X["x1"].iloc[2:]))
    assert_same(result, run(Y.iloc[2:], X.iloc[2:]))
    assert_same(result, run(Y.iloc[2:], X))
    assert "1992 to 2013 (22 rows)" in repr(result)


def with_cell(value):
    x = X.copy()
    x.iloc[5, 1] = value
    return x


@pytest.mark.parametrize("function", [cc.break_coint_test, cc.search_break_models])
@pytest.mark.parametrize(
    ("y", "x", "options", "words"),
    [
        (Y, with_cell(np.nan), {}, "'x2' has no value at 1995"),
        (Y, with_cell(-np.inf), {}, "'x2' is infinite at 1995"),
        (Y.drop(Y.index[3]), X.drop(X.index[3]), {}, "skips 1993"),
        (Y, pd.concat([X, X.iloc[[3]]]), {}, "more than one row for 1993"),
        (Y, X.set_axis(["a", "a"], axis=1), {}, "more than one column named 'a'"),
        (Y, SAMPLE.x, {}, "frequency"),
        (Y.iloc[:12], X.iloc[12:], {}, "no date in common"),
        (Y.to_numpy(), X.to_numpy()[1:], {}, "24 rows and `x` has 23"),
        (X, X, {}, "must be one series"),
        (Y, X[[]], {}, "at least 1 series"),
        (Y * 0 + 0.1, X, {}, "'y' is constant"),
        (Y, X * 0 + 2, {}, "'x1' is constant"),
        (2 * X["x1"] - X["x2"], X, {}, "exact combination"),
        (Y.iloc[:5], X, {}, "needs 7 rows"),
        (Y, X, {"lags": 9}, "the most is 8"),
        (Y, X, {"max_lags": 9}, "the most is 8"),
        (Y, X, {"lags": 3, "max_lags": 2}, "above `max_lags`"),
        (Y, X, {"lags": "hq"}, "`lags` must be one of"),
        (Y, X, {"lags": True}, "whole number"),
        (Y, X, {"trim": 15}, "`trim`"),
        (Y, X, {"null": "none"}, "`null` must be one of"),
        (Y, X, {"replications": 5}, "at least 99"),
        (Y, X, {"lags": 0, "seed": "a"}, "`seed`"),
    ],
)
def test_refusals_name_the_cause(function, y, x, options, words):
    with pytest.raises(cc.DataError, match=words):
        function(y, x, **options)


@pytest.mark.parametrize(
    ("breaks", "words"),
    [
        (2, "one list a break"),
        (["x1"], "one list a break"),
        ([["z"]], "names 'z'"),
        ([[], [], []], "at most 2"),
        ("gregory", "must be one of"),
    ],
)
def test_bad_models_are_refused(breaks, words):
    with pytest.raises(cc.DataError, match=words):
        run(breaks=breaks)


def test_too_many_coefficients_are_refused_with_the_feasible_number():
    with pytest.raises(cc.DataError, match="the most is 7"):
        run(Y.iloc[:10], breaks="hatemi-j")
    with pytest.raises(cc.DataError, match="`max_breaks` can be 1 at most"):
        cc.search_break_models(Y.iloc[:10], X)


@pytest.mark.parametrize(
    ("function", "rows", "m", "options", "words"),
    [
        (cc.break_coint_test, 20_000, 1, {"breaks": "hatemi-j"}, "5,000 rows with two breaks"),
        (cc.search_break_models, 20_000, 1, {}, "5,000 rows with two breaks"),
        (cc.break_coint_test, 100_001, 1, {}, "100,000 rows"),
        (cc.break_coint_test, 200, 31, {}, "30 regressors"),
        (cc.search_break_models, 3000, 3, {}, "30,000,000 regressions"),
        (cc.search_break_models, 1500, 2, {"null": "bootstrap"}, "Lower `replications`"),
        (cc.break_coint_test, 30, 1, {"replications": 10**7}, "1,000,000 replications"),
        (cc.break_coint_test, 50_000, 1, {"lags": 20_000}, "megabytes"),
        (cc.widgets.explore_breaks, 1001, 1, {}, "1,000 rows"),
    ],
)
def test_a_job_past_the_limits_of_size_is_refused(function, rows, m, options, words):
    walks = np.random.default_rng(0).standard_normal((rows, m + 1)).cumsum(axis=0)
    with pytest.raises(cc.DataError, match=words):
        function(walks[:, 0], walks[:, 1:], **options)


def test_simulations_have_limits_of_size():
    with pytest.raises(cc.DataError, match="100,000 periods"):
        cc.simulate_breaks(10**9)
    with pytest.raises(cc.DataError, match="100,000 rows"):
        cc.break_null_distribution(10**9, lags=1)


@pytest.mark.parametrize("extra", [1.0, X["x1"], -3 * X["x2"], X["x1"] + X["x2"]])
def test_a_redundant_regressor_stops_a_test_but_not_a_search(extra):
    with pytest.raises(cc.DataError, match="'x3' is"):
        run(x=X.assign(x3=extra))
    with pytest.warns(cc.CcyclesWarning, match="'x3' is"):
        search = cc.search_break_models(Y, X.assign(x3=extra))
    assert list(search.excluded) == ["x3"]
    pd.testing.assert_frame_equal(search.table, cc.search_break_models(Y, X).table)


@pytest.mark.parametrize("wobble", [0, 1e-13, 1e-9])
def test_dates_that_leave_a_regressor_flat_are_skipped(wobble):
    x = X.copy()
    x.iloc[:9, 0] = 5 + wobble * np.sin(np.arange(9))
    result = run(x=x, breaks=[["x1"]])
    assert result.path["stat"].isna().tolist() == [start <= 9 for start in range(4, 21)]
    assert result.starts[0] > 9
    assert "Skipped as singular: 6 of 17" in repr(result)


def test_a_model_that_is_always_singular_is_refused_or_passed_over():
    x = X.assign(x2=(np.arange(24) >= 22) * 1.0)
    with pytest.raises(cc.DataError, match="singular at every candidate date"):
        run(x=x, breaks=[["x2"]])
    search = cc.search_break_models(Y, x)
    assert search.table["stat"].isna().sum() == 14
    assert 0 <= search.pvalue <= 1
    assert "passed over" in repr(search)
    assert search.plot().axes


def test_a_perfect_fit_is_reported_and_never_wins():
    y = X["x1"] + 30 * (np.arange(24) >= 12)
    with pytest.warns(cc.CcyclesWarning, match="break at 2002 the regression fits exactly"):
        result = run(y, breaks=[[]])
    assert result.starts != (12,)
    assert np.isfinite(result.stat)


@pytest.mark.parametrize("rows", [9, 20])
def test_short_samples_give_usable_pvalues(rows):
    samples = [cc.simulate_breaks(rows, rho=1, seed=seed) for seed in range(30)]
    p = [run(s.annual_y, s.annual_x, breaks=[[]]).pvalue for s in samples]
    assert len(set(p)) == 30
    assert 0.3 < np.mean(p) < 0.7


def test_what_is_not_tabulated_is_simulated_the_same_on_any_number_of_cores():
    assert "surface" in run().distribution.source
    assert "2,000 replications" in run(breaks=[[]], trim=0.2).distribution.source
    one, two = (run(lags=1, replications=300, n_jobs=n) for n in (1, 2))
    assert one.pvalue == two.pvalue != run(lags=1, replications=300, seed=1).pvalue


def test_the_search_chooses_by_aicc_among_the_models_that_reject():
    search = cc.search_break_models(Y, X)
    table = search.table
    assert len(table) == 21
    assert (table["rejects"] == (table["stat"] < table["critical_value"])).all()
    assert search.best.aicc == pytest.approx(table.loc[table["rejects"], "aicc"].min())
    assert search.stat <= search.pvalue
    assert cc.search_break_models(Y, X, alpha=search.stat / 2).best is None
    alone = cc.search_break_models(Y, X, max_breaks=0)
    assert alone.pvalue == pytest.approx(run(breaks=[]).pvalue, rel=0.01)


@pytest.mark.parametrize("function", [cc.break_coint_test, cc.search_break_models])
def test_results_pickle_plot_and_keep_names_as_text(function):
    y, x = Y.rename("<b>$y"), X.set_axis(["_$a^", "<i>$"], axis=1)
    before = x.copy()
    result = pickle.loads(pickle.dumps(function(y, x)))
    assert "<i>" not in result._repr_html_()
    assert "<b>" not in result._repr_html_()
    result.plot().canvas.draw()
    pd.testing.assert_frame_equal(x, before)


def test_the_explorer_keeps_its_breaks_apart():
    explorer = cc.widgets.explore_breaks(Y, X)
    controls = explorer.controls
    for name, value in [("second", (1,)), ("second_date", 8), ("first", "no break")]:
        controls[name].value = value
        assert explorer.png
        assert not explorer.message.value
        assert all(control.label for control in controls.values())
    assert controls["first_date"].value == 4
    assert controls["second_date"].disabled
