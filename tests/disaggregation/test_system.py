"""Many series at once: every total and identity holds, and the least certain series move most."""

import pickle

import numpy as np
import pandas as pd
import pytest

import ccycles as cc

US = cc.datasets.us_expenditure()
Y, TRUTH = US.annual, US.quarterly[US.annual.columns]
X = {name: US.quarterly[columns] for name, columns in US.indicators.items()}
PARTS = list(Y.columns.drop("gdp"))
GDP = {"gdp": dict.fromkeys(PARTS, 1)}


def system(y=Y, x=X, **options):
    return cc.disaggregate_system(y, x, **{"identities": GDP, "method": "fernandez"} | options)


def assert_consistent(values, totals=Y):
    assert np.allclose(values[PARTS].sum(axis=1), values["gdp"], rtol=1e-11, atol=0)
    missed = values.groupby(values.index.asfreq("Y")).sum() - totals
    assert missed.abs().max(axis=None) < 1e-7


@pytest.mark.parametrize("method", ["fernandez", {"government": "chow-lin"}])
def test_the_us_accounts_add_up_and_come_closer_to_the_truth(method):
    fit = system(method=method)
    assert_consistent(fit.values)
    errors = (fit.values - TRUTH).to_numpy()
    assert np.linalg.norm(errors) < np.linalg.norm(errors - fit.adjustments.to_numpy())
    band = fit.conf_int()
    assert ((band["lower"] <= TRUTH) & (band["upper"] >= TRUTH)).mean(axis=None) > 0.85


def test_without_identities_each_series_is_estimated_alone():
    values = system(identities=None).values
    for name in Y:
        assert np.allclose(
            values[name], cc.disaggregate(Y[name], X[name], method="fernandez").values
        )


def test_the_adjustment_falls_on_the_uncertain_series_not_the_large_one():
    rng = np.random.default_rng(0)
    x = 100 + rng.standard_normal((80, 2)).cumsum(axis=0)
    large, small = (x * [50, 1] + rng.normal(0, [0.1, 2], (80, 2)).cumsum(axis=0)).T
    truth = pd.DataFrame({"large": large, "small": small, "all": large + small})
    fit = system(
        truth.groupby(np.arange(80) // 4).sum(),
        {"large": x[:, 0], "small": x[:, 1], "all": truth["all"].to_numpy()},
        identities={"all": {"large": 1, "small": 1}},
    )
    moved, errors = fit.adjustments.std(), (fit.values - truth).std()
    assert moved["all"] < 1e-6 and moved["large"] < 0.05 * moved["small"]
    assert errors["small"] < 0.2 * (fit.values - fit.adjustments - truth)["small"].std()


def test_a_table_that_adds_up_both_ways():
    rng = np.random.default_rng(0)
    truth = pd.DataFrame(50 + rng.standard_normal((40, 4)).cumsum(axis=0), columns=[*"abcd"])
    sums = {"top": "ab", "bottom": "cd", "left": "ac", "right": "bd"}
    identities = {name: dict.fromkeys(parts, 1) for name, parts in sums.items()}
    identities |= {"all": {"top": 1, "bottom": 1}, "a": {"all": 1, "right": -1, "c": -1}}
    for name, terms in identities.items():
        truth[name] = truth[list(terms)] @ pd.Series(terms)
    x = dict((truth + rng.standard_normal(truth.shape)).items())
    values = system(truth.groupby(np.arange(40) // 4).sum(), x, identities=identities).values
    for name, terms in identities.items():
        assert np.allclose(values[list(terms)] @ pd.Series(terms), values[name], rtol=1e-11)


def test_units_and_column_order_do_not_matter():
    y = Y.assign(government=1e6 * Y["government"]).iloc[:, ::-1]
    values = system(y, identities={"gdp": GDP["gdp"] | {"government": 1e-6}}).values
    values["government"] /= 1e6
    assert np.allclose(values[Y.columns], system().values, atol=1e-5)


def test_identities_hold_past_the_totals_with_late_indicators_and_frozen_history():
    published = system(Y[:"2018"]).values[:"2018"]
    late = X | {"consumption": X["consumption"][:"2021Q2"]}
    with pytest.warns(cc.CcyclesWarning, match="2021Q3, 2021Q4"):
        values = system(Y[:"2020"], late, frozen=published).values
    assert values[:"2018"].equals(published) and values.index.equals(TRUTH.index)
    assert_consistent(values, Y[:"2020"])


def test_a_missing_total_follows_from_the_identity():
    assert_consistent(system(Y.assign(inventories=Y["inventories"][:"2019"])).values)


def test_nonnegative_series_stay_so():
    y = pd.DataFrame({"a": [40.0, 2, 55, 1, 60], "b": [5.0, 50, 1, 45, 3]})
    options = {"identities": {"all": {"a": 1, "b": 1}}, "freq": 4, "nonnegative": True}
    values = system(y.assign(all=y["a"] + y["b"]), None, **options).values
    assert values.min(axis=None) >= 0 and np.allclose(values["a"] + values["b"], values["all"])
    assert np.allclose(values.groupby(np.arange(20) // 4).sum()[["a", "b"]], y)


def test_the_result_pickles_prints_and_plots():
    fit = pickle.loads(pickle.dumps(system()))
    assert max(map(len, repr(fit).splitlines())) <= 100
    assert len(fit.plot().axes) == 6 and len(fit.plot(series="gdp").axes) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"y": Y.assign(gdp=Y["gdp"] - 2.5 * (Y.index.year == 2003))}, "'gdp'.*-2.5 in 2003"),
        ({"frozen": TRUTH[:2].assign(gdp=TRUTH["gdp"] + 1)}, "frozen values.*1 in 1992Q1"),
        ({"identities": {"gdp": {"imports": -1}}}, "names 'imports'"),
        ({"identities": {"gdp": PARTS}}, "must map series to their coefficients"),
        ({"identities": {"gdp": {"gdp": 1}}}, "a sum of other series"),
        ({"x": {"GDP": X["gdp"]}}, "`x` names 'GDP'"),
        ({"method": "denton-cholette"}, "For series 'gdp'.*one indicator"),
        ({"y": np.ones((5, 1300)), "x": None, "identities": None}, "at most 2,500"),
    ],
)
def test_refusals_name_the_cause(options, message):
    with pytest.raises(cc.DataError, match=message):
        system(**options)
