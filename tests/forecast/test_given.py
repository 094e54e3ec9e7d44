"""Partial releases, assumed paths and ragged ends."""

import numpy as np
import pandas as pd
import pytest

import ccycles as cc

each_kind = pytest.mark.parametrize("method", ["auto", "D", "I-B"])


@each_kind
def test_a_given_path_is_met_and_moves_its_kin(prices, method):
    levels, weights, _ = prices
    levels = levels["2005":]
    plain = cc.forecast_aggregate(levels, weights, method=method)
    path = 1.01 * plain.components[["a", "b"]]
    result = cc.forecast_aggregate(levels, weights, method=method, given=path)
    pd.testing.assert_frame_equal(result.components[["a", "b"]], path)
    assert (result.components["c"] > plain.components["c"]).all()
    assert (result.std < plain.std).all(axis=None)
    assert result.component_std["a"].to_numpy() == pytest.approx(0, abs=1e-9)
    geometric = np.exp(np.log(result.components) @ weights / weights.sum())
    assert result.aggregate.to_numpy() == pytest.approx(geometric)

    same = cc.forecast_aggregate(levels, weights, method=method, given=plain.components[["a"]])
    pd.testing.assert_series_equal(same.rate, plain.rate)  # no surprise, no news


def test_a_whole_release_leaves_no_doubt_about_its_month(prices):
    levels, weights, _ = prices
    known, release = levels["2006":"2010-11"], levels["2010-12":]
    result = cc.forecast_aggregate(
        known, weights, method="auto", given=release, formula="laspeyres"
    )
    assert result.aggregate.iloc[0] == pytest.approx(np.average(release.iloc[0], weights=weights))
    assert (
        result.std["rate"].iloc[0] == pytest.approx(0, abs=1e-6)
        and result.std["rate"].iloc[1] > 0.1
    )


def test_the_forms_of_given_agree(prices):
    levels, weights, _ = prices
    path = pd.Series([150.0, 151.0], pd.period_range("2011-01", periods=2, freq="M"), name="a")
    forms = [path, path.to_frame().to_timestamp(), {"a": [150, 151]}, {"a": path.rename(str)}]
    rates = [cc.forecast_aggregate(levels, weights, method="D", given=form).rate for form in forms]
    assert np.ptp(rates, axis=0).max() < 1e-10
    for message, given in [
        ("which `levels` has not", {"oil": 100}),
        ("zero or negative", {"a": -2.0}),
        ("Check its dates", path.shift(24, freq="M")),
        ("differs between", path.shift(-1, freq="M")),
        ("names its components", [150, 151]),
    ]:
        with pytest.raises(cc.DataError, match=message):
            cc.forecast_aggregate(levels, weights, method="D", given=given)
    with pytest.warns(cc.CcyclesWarning, match="not changes"):
        cc.forecast_aggregate(levels, weights, method="D", given={"a": [0.5, 0.4]})


@each_kind
def test_a_ragged_end_is_nowcast_and_widens_the_band(prices, method):
    levels, weights, _ = prices
    levels = levels["2005":]
    ragged = levels.copy()
    ragged.iloc[-1, :3] = np.nan
    dearer = ragged.copy()
    dearer.iloc[-1] *= 1.01  # the prices that are out tell of those that are not
    whole, part, other = (
        cc.forecast_aggregate(data, weights, method=method) for data in (levels, ragged, dearer)
    )
    passed_on = other.contributions.loc["2010-12", "a"] - part.contributions.loc["2010-12", "a"]
    assert 0.3 < passed_on / (weights["a"] / weights.sum()) < 1.5
    assert part.std["rate"].iloc[0] > whole.std["rate"].iloc[0]
    assert "nowcast" in part.notes[0]

    completed = cc.forecast_aggregate(ragged, weights, method=method, given=levels.iloc[-1:, :3])
    pd.testing.assert_frame_equal(completed.conf_int(), whole.conf_int())
