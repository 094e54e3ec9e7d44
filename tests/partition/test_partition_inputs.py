"""What must not change a partition, and what awkward input must get."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config

import ccycles as cc

pytestmark = pytest.mark.filterwarnings("ignore:.*dynamics of their own")
SEARCHES = ["stepwise", "forward-backward", "bottom-up", "top-down"]
MONTHS = pd.period_range("1990-01", periods=200, freq="M")


@pytest.fixture
def data():
    return cc.simulate_partition(8, 200, 2, strength=0.4, own=0.2).data.set_axis(MONTHS)


def assert_same(a, b):
    assert (a.groups, a.predictors, a.n_params) == (b.groups, b.predictors, b.n_params)
    assert a.objective == pytest.approx(b.objective, rel=1e-6)


@pytest.mark.parametrize("search", SEARCHES)
def test_units_order_and_names_do_not_matter(data, search):
    options = {"k": 3, "lags": 2, "own_lags": 1, "search": search}
    before = data.copy()
    model = cc.partition_var(data, **options)
    assert data.equals(before)
    units, shifts = np.array([1e-8, 1e8, 1, -3] * 2), np.array([0, 0, 1e6, 0] * 2)
    scaled = cc.partition_var(data * units + shifts, **options)
    assert_same(model, scaled)
    assert np.allclose((scaled.forecast(3).mean - shifts) / units, model.forecast(3).mean)
    assert np.allclose(scaled.forecast(3).std / abs(units), model.forecast(3).std)
    assert scaled.spectral_radius == pytest.approx(model.spectral_radius)
    assert_same(model, cc.partition_var(data.iloc[:, ::-1], **options))
    unnamed = cc.partition_var(data.to_numpy()[:, ::-1], **options)
    assert list(unnamed.assignment)[::-1] == list(model.assignment)


@pytest.mark.parametrize(
    "change",
    [
        lambda d: d.to_timestamp(),
        lambda d: d.to_timestamp(how="end"),
        lambda d: d.set_axis(d.index.astype(str)),
        lambda d: d[::-1],
        lambda d: d.reset_index(drop=True),
        lambda d: d.astype("int64"),
        lambda d: d.astype("Int64"),
        lambda d: d.astype("float32"),
        lambda d: d.astype(object),
    ],
)
def test_forms_of_dates_and_numbers_do_not_matter(data, change):
    whole = (100 * data).round()
    assert_same(cc.partition_var(whole, 2), cc.partition_var(change(whole), 2))


@pytest.mark.parametrize(
    "function", [cc.predictability_matrix, cc.partition_grid, lambda d: cc.partition_var(d, 2)]
)
@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda d: d.assign(y3=d["y3"].mask(d.index == "1995-06", -np.inf)), "'y3'.*1995-06"),
        (lambda d: d[d.index != "1995-06"], "1995-06"),
        (lambda d: pd.concat([d, d[5:6]]), "1990-06"),
        (lambda d: d.rename(columns={"y2": "y1"}), "'y1'"),
        (lambda d: d[:3], "too few"),
        (lambda d: 0 * d, "No series is left"),
    ],
)
def test_bad_data_are_named(data, function, spoil, words):
    with pytest.raises(cc.DataError, match=words):
        function(spoil(data))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"k": 9}, "at most 8"),
        ({"k": 0}, "`k`"),
        ({"k": 2.5}, "`k`"),
        ({"k": 3, "search": [["y1"]]}, "at most 2"),
        ({"search": [["y1", "y2"], ["y2", "y1"]]}, "duplicate"),
        ({"search": [["y1", "y1"]]}, "twice"),
        ({"search": [["y9"]]}, "'y9'"),
        ({"search": [["y1", "y2"]], "max_predictors": 1}, "max_predictors"),
        ({"search": "forward"}, "'stepwise'"),
        ({"search": None}, "'stepwise'"),
        ({"search": "top-down", "lags": 30}, "at most 21"),
        ({"lags": 0}, "`lags`"),
        ({"lags": 150}, "at most 98"),
        ({"lags": [1, 2]}, "2 orders for 8"),
        ({"lags": {"y1": 2}}, "no order for 'y2'"),
        ({"own_lags": {"z": 1}}, "'z'"),
        ({"own_lags": 150}, "at most 98"),
        ({"criterion": "aicc"}, "`criterion`"),
        ({"threshold": -0.1}, "`threshold`"),
        ({"alpha": 5}, "`alpha`"),
        ({"k": "best"}, "'auto'"),
        ({"own_lags": "aic"}, "'auto'"),
        ({"outliers": "iis"}, "`outliers`"),
        ({"exog": np.arange(50.0)}, "50 rows"),
        ({"exog": pd.Series(0.0, MONTHS, name="y1")}, "both have 'y1'"),
    ],
)
def test_bad_options_are_named(data, options, words):
    with pytest.raises(cc.DataError, match=words):
        cc.partition_var(data, **{"k": 2} | options)


def test_a_late_start_costs_the_other_series_no_dates(data):
    with pytest.warns(cc.CcyclesWarning, match="'y2' have 12 missing values.*1990-01"):
        model = cc.partition_var(data.assign(y2=data["y2"][12:]), 2)
    assert model.groups == cc.partition_var(data, 2).groups
    assert model.resid.count().to_dict() == dict.fromkeys(data, 199) | {"y2": 188}


def test_outside_predictors_are_matched_by_date(data):
    panel, outside = data.iloc[20:, :5], data.iloc[:, 5:]
    assert_same(
        cc.partition_var(panel, 2, exog=outside[::-1]),
        cc.partition_var(panel, 2, exog=outside[20:]),
    )


def test_constants_and_copies_are_excluded(data):
    with pytest.warns(cc.CcyclesWarning, match="'flat' is constant.*copy of 'y1'"):
        model = cc.partition_var(data.assign(flat=0.1, z=-3 * data["y1"]), 2)
    assert set(model.excluded) == {"flat", "z"} and "flat" in repr(model)
    assert_same(model, cc.partition_var(data, 2))
    with pytest.warns(cc.CcyclesWarning, match="'a' is a copy of 'y1'"):
        model = cc.partition_var(data, 2, exog=data["y1"].rename("a"))
    assert list(model.excluded) == ["a"]


@pytest.mark.filterwarnings("ignore:Only . of the", "ignore:.*'spike' have extreme")
@pytest.mark.parametrize("search", SEARCHES)
def test_degenerate_series_give_finite_results(data, search):
    awkward = data.assign(
        total=data["y1"] + data["y2"], echo=np.roll(data["y3"], 1), spike=np.eye(200)[0] + 0.1
    )
    with pytest.warns(cc.CcyclesWarning, match="'echo'.*exactly"):
        model = cc.partition_var(awkward, 3, lags=2, own_lags=1, search=search)
    forecast = model.forecast(3)
    assert np.isfinite([forecast.mean, forecast.std]).all()
    assert forecast.mean["echo"].iloc[0] == pytest.approx(data["y3"].iloc[-1])


def test_a_collinear_predictor_is_not_charged(data):
    sets = [["y1", "y2"], ["y1", "y2", "total"]]
    matrix = cc.predictability_matrix(data, sets=sets, exog=(data.y1 + data.y2).rename("total"))
    assert np.allclose(matrix.iloc[1], matrix.iloc[2])


def test_levels_and_explosions_are_flagged(data):
    with pytest.warns(cc.CcyclesWarning, match="Difference"):
        cc.predictability_matrix((data + 1).cumsum())
    with pytest.warns(cc.CcyclesWarning) as caught:
        model = cc.partition_var(data.assign(y1=data["y1"] + 1.04 ** np.arange(200)), 2)
    assert any("not stable" in str(w.message) for w in caught)
    assert not model.stable and "NOT stable" in repr(model)


@pytest.mark.filterwarnings("ignore::ccycles.CcyclesWarning")
@pytest.mark.parametrize("search", SEARCHES[:3])
def test_more_series_than_dates(search):
    noise = np.random.default_rng(0).standard_normal((24, 40))
    model = cc.partition_var(noise, 30, search=search)
    assert all(model.groups) and sorted(sum(model.groups, [])) == list(range(40))
    assert max(map(len, model.predictors)) <= 10
    result = cc.partition_backtest(model, refit=12)
    assert list(result.relative.index) == ["partition", "mean", "AR", "AR(auto)", "shrinkage VAR"]
    assert "left out" in repr(result)


@pytest.mark.parametrize("search", SEARCHES)
def test_max_predictors(data, search):
    model = cc.partition_var(data, 2, search=search, max_predictors=1)
    assert [len(names) for names in model.predictors] == [1, 1]


def test_no_group_is_empty(data):
    with pytest.warns(cc.CcyclesWarning, match="Only 2 of the 3"):
        result = cc.pam([[1, 0, 0], [1, 0, 0], [0, 1, 1]], 3)
    assert result.chosen == [0, 2] and result.groups == [[0], [1, 2]]
    with pytest.warns(cc.CcyclesWarning, match="Only 0 of the 2"):
        model = cc.partition_var(data, 2, threshold=5)
    assert (model.groups, model.objective, model.n_params) == ([], 0, 8)
    assert np.allclose(model.forecast(2).mean, data[1:].mean()) and model.plot().axes


def test_threshold_holds_within_each_group():
    truth = cc.simulate_partition(20, 400, 3, n_atypical=4)
    model = cc.partition_var(truth.data, 3, threshold=0.04)
    assert model.unassigned == truth.unassigned
    assert (model.scores.drop(model.unassigned) > 0.04).all()
    assert not model.matrices[1].loc[model.unassigned].any(axis=None)


@pytest.mark.parametrize(
    ("matrix", "k", "words"),
    [
        (np.eye(3)[:2], 3, "at most 2"),
        (np.eye(3)[:, :2], 3, "at most 2"),
        (pd.DataFrame(np.eye(2), ["a", "a"]), 1, "duplicate"),
        (pd.DataFrame([[1, np.nan]], ["a"], ["u", "v"]), 1, "'v' has no value at a"),
    ],
)
def test_pam_refuses(matrix, k, words):
    with pytest.raises(cc.DataError, match=words):
        cc.pam(matrix, k)


def test_pam_ties_do_not_depend_on_the_order_of_rows():
    matrix = pd.DataFrame(np.eye(3), ["2001", "1990", "b"])
    assert cc.pam(matrix, 1).chosen == cc.pam(matrix[::-1], 1, exact=True).chosen == ["1990"]


def test_workers_do_not_change_the_draws(data):
    model = cc.partition_var(data, 2, own_lags=1)
    with parallel_config(backend="threading"):
        draws = [
            cc.partition_permutation_test(model, replications=5, method="signs", **options).draws
            for options in ({"n_jobs": 1}, {"n_jobs": 2}, {"seed": 1})
        ]
    assert np.array_equal(draws[0], draws[1]) and not np.array_equal(draws[0], draws[2])


def test_checks_of_a_model_refuse_clearly(data):
    for check in (cc.partition_backtest, cc.partition_permutation_test):
        with pytest.raises(cc.DataError, match="partition_var"):
            check(data)
    with pytest.raises(cc.DataError, match="from 5 to 195"):
        cc.partition_backtest(cc.partition_var(data, 2), window=199)
    with pytest.raises(cc.DataError, match="horizon must be 1"):
        cc.partition_backtest(cc.partition_var(data.iloc[:, 1:], 2, exog=data["y1"]), horizon=2)


def test_results_pickle_show_and_plot_awkward_names(data):
    data = data.rename(columns={"y1": "<b>", "y2": "$\\x$", "y3": "_low", "y4": 4})
    model = cc.partition_var(data, 2)
    results = [
        model,
        model.forecast(2),
        cc.pam(cc.predictability_matrix(data), 2),
        cc.predictability_test(data["<b>"], data[["_low", 4]]),
        cc.partition_grid(data, k=[1, 2, 3], lags=1),
        cc.partition_permutation_test(model, replications=3),
        cc.partition_backtest(model, refit=100),
        model.bagged(replications=3),
        model.impulse_responses(2, replications=3),
    ]
    for result in results:
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
        assert "<b>" not in result._repr_html_()
        result.plot().savefig(io.BytesIO(), dpi=20)
    model.groups[0].clear()
    slopes = model.matrices[1]
    slopes.iloc[:] = 0
    assert model.groups[0] and model.matrices[1].any(axis=None)


def test_columns_with_several_levels(data):
    nested = data.set_axis(pd.MultiIndex.from_product([["n", "s"], list("abcd")]), axis=1)
    model = cc.partition_var(nested, 2)
    assert list(model.assignment) == list(cc.partition_var(data, 2).assignment)
    assert len(model.params) == model.n_params and model.plot().axes
    assert cc.pam(cc.predictability_matrix(nested), 2).summary().tables
    assert cc.partition_backtest(model, refit=50).relative["partition"] < 1


def test_widget_takes_small_data(data):
    explorer = cc.widgets.explore_partition(data.iloc[:45, :3])
    assert (explorer.controls["k"].max, explorer.controls["lags"].max) == (3, 2)
    explorer.controls["criterion"].value = "bic"
    assert explorer.png


def test_predictability_test_states_the_longest_feasible_lag(data):
    y, x = data["y1"][:30], data[["y2", "y3"]]
    with pytest.raises(cc.DataError, match="`lags` can be at most 6"):
        cc.predictability_test(y, x, lags=25)
    assert cc.predictability_test(y, x, lags=6).df == 12
