"""Seasons, regressors, outliers, new data, low ranks and bands, as a user meets them."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import ccycles as cc
from ccycles.structural.posterior import hamiltonian_draws

pytestmark = pytest.mark.filterwarnings("error::ccycles.CcyclesWarning")
SEASONS = np.tile([3.0, -1, 2, -4], 20)


@pytest.fixture(scope="module")
def pair():
    cycle = [[4, 3.6], [3.6, 4]]
    data = cc.simulate_structural(80, slope=0.005, cycle=cycle, irregular=0.1, period=12, seed=5)
    return data.set_axis(pd.period_range("1990Q1", periods=80, freq="Q"))


@pytest.fixture(scope="module")
def fit(pair):
    return cc.StructuralModel(pair[:76]).fit(starts=1)


@pytest.fixture(scope="module")
def gdp():
    series = 100 * np.log(cc.datasets.us_macro()["gdp"])
    return series, cc.StructuralModel(series).fit(starts=2).components["cycle"]["gdp"]


def test_a_pandemic_is_flagged_found_and_kept_out_of_the_cycle(gdp):
    spoilt = gdp[0].copy()
    spoilt["1996Q1":"1997Q1"] -= [3.5, 15, 5, 4, 3]
    with pytest.warns(cc.CcyclesWarning, match="1996Q2.*outliers='auto'"):
        cc.StructuralModel(spoilt).fit(starts=1)
    treated = cc.StructuralModel(spoilt, outliers="auto").fit(starts=2)
    assert treated.components["cycle"]["gdp"].corr(gdp[1]) > 0.95
    assert treated.outliers.set_index("date").loc["1996Q2", "size"] == pytest.approx(-15, abs=2.5)
    again = cc.StructuralModel(spoilt, outliers=treated.outliers).fit(starts=2)
    assert again.llf == pytest.approx(treated.llf) and "1996Q2" in str(treated)


def test_a_seasonal_is_flagged_and_kept_out_of_the_cycle(gdp):
    spoilt = gdp[0] + np.resize(SEASONS, len(gdp[0])) * np.linspace(1, 1.5, len(gdp[0]))
    with pytest.warns(cc.CcyclesWarning, match="seasonal=True"):
        cc.StructuralModel(spoilt).fit(starts=1)
    treated = cc.StructuralModel(spoilt, seasonal=True).fit(starts=2)
    assert treated.components["cycle"]["gdp"].corr(gdp[1]) > 0.95


def test_euro_area_gdp_keeps_its_cycle_through_2020(outside):
    euro = 100 * np.log(cc.read_series(outside / "gdp_euro_area_1995_2023.csv")["euro_area"])
    before = cc.StructuralModel(euro[:"2019"]).fit(starts=2)
    after = cc.StructuralModel(euro, outliers="auto").fit(starts=2)
    assert after.period == pytest.approx(before.period, rel=0.2)
    np.testing.assert_allclose(*(f.diagnostics()["std_err"] for f in (after, before)), rtol=0.2)


@pytest.mark.parametrize("model", [cc.StructuralModel, cc.STECM])
def test_every_effect_at_once_is_recovered_and_adds_up(pair, model):
    oil = pd.Series(np.random.default_rng(0).normal(50, 5, 84), name="oil")
    oil.index = pd.period_range("1990Q1", periods=84, freq="Q")
    data = pair + SEASONS[:, None] + np.outer(oil[:80], [0.4, -0.2])
    data.loc["1995Q2", "y1"] += 12
    data.loc["2003Q1":, "y2"] -= 12
    result = model(data, seasonal=True, exog=oil, outliers="auto").fit(initial={"period": 12})
    found = result.outliers.astype({"date": str})
    expected = [["1995Q2", "y1", "outlier"], ["2003Q1", "y2", "level break"]]
    assert found[["date", "series", "kind"]].to_numpy().tolist() == expected
    np.testing.assert_allclose(found["size"], [12, -12], atol=2)
    np.testing.assert_allclose(result.params[["oil [y1]", "oil [y2]"]], [0.4, -0.2], atol=0.06)
    parts = ["trend", "seasonal", "cycle", "regression", "irregular"]
    np.testing.assert_allclose(sum(result.components[part] for part in parts), data, atol=1e-5)
    moved = result.forecast(4, exog=oil[80:] + 10).mean - result.forecast(4).mean
    np.testing.assert_allclose(moved["y1"], 10 * result.params["oil [y1]"], rtol=1e-4)
    with pytest.raises(cc.DataError, match="'oil' has no value at 2011Q1"):
        result.forecast(5)
    assert max(map(len, str(pickle.loads(pickle.dumps(result))).splitlines())) <= 100


def test_clean_data_have_no_outliers_and_routine_flags_come_last(pair, fit):
    searched = cc.StructuralModel(pair[:76], outliers="auto").fit(starts=1)
    assert searched.outliers.empty and searched.llf == pytest.approx(fit.llf)
    line = cc.StructuralModel(cc.simulate_structural(60, 1, irregular=1, drift=1, seed=1))
    grades = [flag.split(":")[0] for flag in line.fit(starts=1).flags]
    assert grades.count("Routine") == 1 and grades[-1] == "Routine"


def test_each_series_keeps_its_own_kind_of_trend(pair):
    data = pair.assign(y2=cc.simulate_structural(80, 1, cycle=2, irregular=1, start=5).to_numpy())
    first, second = (
        cc.StructuralModel(data[order], trend={"y2": "constant"}).fit(starts=1)
        for order in (["y1", "y2"], ["y2", "y1"])
    )
    trend = first.components["trend"]
    assert np.ptp(trend["y2"]) < 1e-8 < 1 < np.ptp(trend["y1"])
    assert second.llf == pytest.approx(first.llf, abs=1e-6)
    assert "slope variance [y1]" in first.params and "slope variance [y2]" not in first.params


def test_aic_compares_trends_alike_in_any_units(pair):
    options = [{}, {"trend": "local-level"}, {"trend": "random-walk", "seasonal": True}]
    aics = [
        [cc.StructuralModel(unit * pair["y1"], **o).fit(starts=1).aic for o in options]
        for unit in (1, 1e-4)
    ]
    np.testing.assert_allclose(*np.diff(aics), atol=1e-3)


def test_update_continues_the_filter_without_refitting(pair, fit):
    updated = fit.update(pair[76:])
    assert updated.params.equals(fit.params) and updated.data.equals(pair) and len(fit.data) == 76
    np.testing.assert_allclose(updated.filtered[:76], fit.filtered, atol=1e-8)
    surprise = pair.iloc[76] - fit.forecast(1).mean.iloc[0]
    np.testing.assert_allclose(updated.resid.iloc[76], surprise)
    ways = [
        fit.update(pair),
        fit.update(pair[76:].to_numpy()),
        fit.update(pair[76:].to_timestamp()),
        fit.update(pair[["y2"]][76:]).update(pair[["y1"]][76:]),
    ]
    for other in ways:
        np.testing.assert_allclose(other.components, updated.components, atol=1e-8)
    with pytest.warns(cc.CcyclesWarning, match="outliers='auto'"):
        fit.update(pair[76:] - 15)


def test_update_takes_one_row_in_any_form(pair, fit):
    row = pair.iloc[76]
    for form in (row, row[::-1].to_dict(), row.tolist(), pair[76:77].to_timestamp().iloc[0]):
        assert fit.update(form).data.equals(pair[:77])
    with pytest.raises(cc.DataError, match="a value for each"):
        fit.update([1.0, 2.0, 3.0])


def test_outliers_are_named_by_any_kind_of_date(pair):
    dates = [pd.Timestamp("1995-05-15"), pd.Period("1997Q1"), "1998Q3", 2001]
    listed = cc.StructuralModel(pair["y1"], outliers=dates).fit(starts=1).outliers["date"]
    assert " ".join(map(str, listed)) == "1995Q2 1997Q1 1998Q3 2001Q1 2001Q2 2001Q3 2001Q4"


def test_nowcast_is_the_conditional_normal(pair, fit):
    ragged = fit.update(pair[["y1"]][76:77])
    now, ahead = ragged.nowcast(parameters="known"), fit.forecast(1)
    cov = fit._ahead(1, None).predictions()[2][-1]
    news = pair["y1"].iloc[76] - ahead.mean["y1"].item()
    assert now.mean["y2"].item() == pytest.approx(
        ahead.mean["y2"].item() + cov[0, 1] / cov[0, 0] * news
    )
    assert now.std["y2"].item() ** 2 == pytest.approx(cov[1, 1] - cov[0, 1] ** 2 / cov[0, 0])
    assert now.mean["y1"].item() == pair["y1"].iloc[76] and now.std["y1"].item() == 0
    assert 0.8 < ragged.nowcast().std["y2"].item() / now.std["y2"].item() < 1.5


def test_bands_allow_for_the_parameters_and_repeat(fit):
    known, full = (fit.conf_int(parameters=which) for which in ("known", "estimated"))
    widths = [(band["upper"] - band["lower"]).mean(axis=None) for band in (known, full)]
    assert widths[0] < widths[1] < 3 * widths[0]
    np.testing.assert_allclose((full["upper"] + full["lower"]) / 2, fit.components["cycle"])
    assert replace(fit).conf_int().equals(full)


def test_draws_follow_a_truncated_normal():
    def energy(x):
        return 50 * x @ x, 100 * x

    bounds = np.array([0, -np.inf]), np.full(2, np.inf)
    draws = hamiltonian_draws(energy, np.array([0.01, 0]), *bounds, np.random.default_rng(0), 400)
    np.testing.assert_allclose(np.mean(draws, axis=0), [0.1 * np.sqrt(2 / np.pi), 0], atol=0.02)
    np.testing.assert_allclose(np.sqrt(np.mean(np.square(draws), axis=0)), 0.1, rtol=0.2)


def test_two_common_cycles_are_found_among_five_series():
    theta = np.array([[1, 0], [0, 1], [1, 1], [1, -1], [0.5, 1]])
    data = cc.simulate_structural(100, 5, cycle=4 * theta @ theta.T, irregular=0.1, period=10)
    rank = {"cycle": 2, "irregular": 0}
    result = cc.StructuralModel(data, trend="constant", rank=rank).fit(starts=1)
    np.testing.assert_allclose(result.cycle_loadings, theta, atol=0.12)
    assert np.linalg.matrix_rank(result.covariances["cycle"], 1e-8) == 2
    assert result.n_params == 9 + 5 + 2 + 5  # cycles, irregulars, damping and period, means


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda y: cc.StructuralModel(y.to_numpy(), seasonal=True), "seasonal"),
        (lambda y: cc.StructuralModel(y, exog=np.ones(80)), "adds nothing|constant"),
        (lambda y: cc.StructuralModel(y, exog=y["y1"][:70] ** 2), "exog"),
        (lambda y: cc.StructuralModel(y, outliers=["1980Q1"]), "from 1990Q1 to 2009Q4"),
        (lambda y: cc.StructuralModel(y, outliers={"1995Q1": "ramp"}), "level break"),
        (lambda y: cc.StructuralModel(y, trend={"gdp": "smooth"}), "names 'gdp'"),
        (lambda y: cc.StructuralModel(y.to_numpy(), outliers=True), "True is not one"),
        (lambda y: cc.StructuralModel(y, rank=3), "from 1 to 2"),
        (lambda y: cc.StructuralModel(y, rank={"level": 1}), "not 'level'"),
        (lambda y: cc.StructuralModel(cc.simulate_structural(90, 48, cycle=1)), "rank=2"),
    ],
)
def test_models_are_refused_before_any_fit(pair, call, words):
    with pytest.raises(cc.DataError, match=words):
        call(pair)


def test_updates_are_refused_with_the_cause(pair, fit):
    with pytest.raises(cc.DataError, match="must have the series"):
        fit.update(pair.rename(columns={"y2": "other"}))
    with pytest.raises(cc.DataError, match="2009Q1|2008Q4"):
        fit.update(pair[78:])
    with pytest.raises(cc.DataError, match="takes no `exog`"):
        fit.update(pair[76:], exog=np.arange(4.0))
