"""The official formulas, weights as they are published, and contributions."""

from io import StringIO

import numpy as np
import pandas as pd
import pytest

import ccycles as cc


def yearly_weights(weights):
    draws = np.random.default_rng(0).uniform(0.5, 2, (12, len(weights)))
    return pd.DataFrame(draws * weights.to_numpy(), range(2000, 2012), weights.index)


def linked_at_december(levels, table):
    index = pd.Series(1.0, levels.index[:1])
    for year in levels.index[1:].year.unique():
        link, shares = index.index[-1], table.loc[year] / table.loc[year].sum()
        ratios = levels[link + 1 : str(year)] / levels.loc[link]
        index = pd.concat([index, index[link] * ratios @ shares])
    return index


@pytest.mark.parametrize("method", ["auto", "D", "I-B", "I-PW-Rest"])
def test_past_and_forecast_follow_the_formula_with_next_years_weights(prices, method):
    levels, weights, _ = prices
    levels, table = levels["2003-12":"2010-09"], yearly_weights(weights)
    for formula, given in [("chain-linked", table), ("laspeyres", weights)]:
        result = cc.forecast_aggregate(levels, given, method=method, formula=formula)
        whole, ours = (
            pd.concat([levels, result.components]),
            pd.concat([result.history, result.mean]),
        )
        expected = whole @ weights if formula == "laspeyres" else linked_at_december(whole, table)
        assert (ours / ours.iloc[0]).to_numpy() == pytest.approx(expected / expected.iloc[0])
        rate = 100 * np.log(ours).diff(12).dropna()
        pd.testing.assert_series_equal(result.contributions.sum(axis=1), rate, check_names=False)


def test_contributions_by_hand_and_by_group(prices):
    levels, weights, groups = prices
    result = cc.forecast_aggregate(levels, weights, method="D", groups=groups)
    rates = 100 * np.log(pd.concat([levels, result.components])).diff(12).dropna()
    expected = rates * weights / weights.sum()
    assert np.allclose(result.contributions, expected)
    assert np.allclose(result.contributions_by()["x"], expected[list("adgj")].sum(axis=1))
    texts = result.plot(of="contributions").axes[0].get_legend().get_texts()
    assert {text.get_text() for text in texts} == {"x", "y", "z", "total", "forecast"}
    with pytest.raises(cc.DataError, match="needs `groups`"):
        cc.forecast_aggregate(levels, weights, method="D").contributions_by()


def test_weights_as_pandas_reads_them(prices):
    levels, weights, _ = prices
    codes = [f"{k:03d}" for k in range(11, 23)]
    levels, table = levels.set_axis(codes, axis=1), yearly_weights(weights).set_axis(codes, axis=1)
    levels.loc[:"2004-11", "012"], table.loc[:2004, "012"] = np.nan, np.nan  # it joins in 2005
    expected = cc.aggregate_index(levels, table.fillna(0), formula="chain-linked")
    table = table.rename_axis(index="year", columns="code")
    long = table.stack().dropna().rename("weight")
    for text in (table.to_csv(), table.T.to_csv(), long.to_csv()):
        for options in [{}] if text == long.to_csv() else [{}, {"index_col": 0}]:
            read = pd.read_csv(StringIO(text), **options)
            found = cc.aggregate_index(levels, read, formula="chain-linked")
            pd.testing.assert_series_equal(found, expected)
    one = table.loc[2010]
    keyed = {int(code): weight for code, weight in one.items()}
    expected = cc.aggregate_index(levels, one)
    for form in (keyed, pd.read_csv(StringIO(one.rename("weight").to_csv()))):
        pd.testing.assert_series_equal(cc.aggregate_index(levels, form), expected)
    table.loc[2007, "013"] = np.nan
    with pytest.raises(cc.DataError, match="'013' is nan at 2007-01"):
        cc.aggregate_index(levels, table)
