"""Business cycle facts against a direct computation, and on awkward inputs."""

import pickle
import shutil

import numpy as np
import pandas as pd
import pytest

import ccycles as cc

US = cc.datasets.us_accounts().quarterly[["real_gdp", "consumption", "net_exports"]]
PRICE = pd.Series(np.exp(0.005 * np.arange(120) + 0.02 * np.sin(np.arange(120) / 3)), US.index)


def facts(data=US, **options):
    return cc.stylized_facts(data, **{"shares": "net_exports", "seasonal": False, **options})


def hp_cycle(values, smoothing=1600):
    d = np.diff(np.eye(len(values)), 2, axis=0)
    return (values - np.linalg.solve(np.eye(len(values)) + smoothing * d.T @ d, values))[4:-4]


def test_the_table_is_the_direct_computation():
    table = facts(US.mul(PRICE, axis=0), deflator=PRICE).table
    gdp, spending, trade = US.to_numpy().T
    y, c, nx = (100 * hp_cycle(v) for v in (np.log(gdp), np.log(spending), trade / gdp))
    assert np.allclose(table["std"], np.std([y, c, nx], axis=1, ddof=1))
    assert np.allclose(table["relative_std"], [1, c.std() / y.std(), np.nan], equal_nan=True)
    assert table.loc["net_exports", "autocorr"] == pytest.approx(np.corrcoef(nx[1:], nx[:-1])[0, 1])
    assert table.loc["consumption", 3] == pytest.approx(np.corrcoef(c[:-3], y[3:])[0, 1])
    assert table.loc["consumption", -3] == pytest.approx(np.corrcoef(c[3:], y[:-3])[0, 1])


def test_units_order_and_dates_do_not_matter():
    expected = facts(seasonal="stl").table
    for data in [US * 1e8, US.iloc[::-1, ::-1], US.to_timestamp(), US.reset_index(drop=True)]:
        table = facts(data, reference="real_gdp", seasonal="stl").table
        assert np.allclose(table.loc[US.columns], expected, equal_nan=True)


def test_deflators_by_series():
    own = {"real_gdp": PRICE, "consumption": PRICE**2}
    nominal = US * pd.DataFrame({**own, "net_exports": PRICE})
    for deflator in [own, pd.DataFrame(own)]:
        assert np.allclose(facts(nominal, deflator=deflator).cycles, facts().cycles)
    with pytest.warns(cc.CcyclesWarning, match="their deflator covers"):
        assert str(facts(deflator=PRICE["2000":]).cycles.index[0]) == "2001Q1"


@pytest.mark.parametrize("seasonal", ["stl", "x13"])
def test_seasons_are_removed(seasonal):
    if seasonal == "x13" and not shutil.which("x13as"):
        pytest.skip("X-13 is not installed")
    data = US.loc[:"2019"]
    raw = data.assign(consumption=data["consumption"] * np.tile([1.1, 0.9, 1.0, 1.0], 28))
    result = facts(raw, seasonal=seasonal)
    assert result.cycles["consumption"].corr(facts(data).cycles["consumption"]) > 0.99
    assert result.seasonal == seasonal


def test_other_frequencies_and_ragged_series():
    assert facts(cc.datasets.us_accounts().annual, reference="real_gdp").smoothing == 6.25
    late = facts(US.assign(consumption=US["consumption"]["2000":]))
    assert late.treatment["sample"].str[:6].tolist() == ["1993Q1", "2001Q1", "1993Q1"]
    rate = facts(shares=(), levels="net_exports", deflator=PRICE)
    assert np.allclose(rate.cycles["net_exports"], hp_cycle(US["net_exports"].to_numpy()))


def test_the_result_pickles_prints_and_plots():
    with pytest.warns(cc.CcyclesWarning, match="copy of"):
        result = pickle.loads(pickle.dumps(facts(US.assign(**{"<b>$": 2 * US["consumption"]}))))
    assert "<b>" not in result._repr_html_() and "real_gdp" in repr(result)
    result.plot().canvas.draw()


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (US, {"shares": ()}, "'net_exports' is zero or negative at 1992Q1"),
        (US, {"reference": "gdp"}, "`reference` names 'gdp'"),
        (US, {"reference": "net_exports"}, "cannot be in `shares`"),
        (US, {"deflator": {"gdp": PRICE}}, "`deflator` names 'gdp'"),
        (US, {"deflator": -PRICE}, "must be positive"),
        (US, {"frequency": 12}, "disagrees"),
        (US.assign(flat=1.0), {}, "'flat' is constant"),
        (US.assign(consumption=US["consumption"].mask(US.index == "2000Q2")), {}, "at 2000Q2"),
        (US[:10], {}, "10 usable rows, and needs 11"),
        (US[:13], {}, "lags=2 would do"),
        (US.reset_index(drop=True), {"seasonal": "x13"}, "x13as"),
    ],
)
def test_refusals_name_the_cause(data, options, message):
    with pytest.raises(cc.DataError, match=message):
        facts(data, **options)
