"""Against R's tempdisagg, dense formulas, and China's net exports."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, optimize

import ccycles as cc
from ccycles.breaks.simulate import simulate_breaks

pytestmark = pytest.mark.filterwarnings("ignore:.*nonnegative=True")
FROM_R = {
    "chow-lin-maxlog": {"method": "chow-lin"},
    "chow-lin-minrss-ecotrim": {"method": "chow-lin", "rho": "rss"},
    "litterman-maxlog": {"method": "litterman"},
    "fernandez": {"method": "fernandez"},
    "denton-cholette": {"method": "denton-cholette"},
}


def test_the_54_fits_of_tempdisagg(outside):
    cases = json.loads((outside / "references.json").read_text())["tempdisagg_computed"]["fits"]
    sales = pd.read_csv(outside / "swisspharma_annual.csv", index_col=0)["sales"]
    quarters = pd.read_csv(outside / "swisspharma_quarterly.csv", index_col=0)
    files = {
        name: pd.read_csv(outside / name, index_col=0) for name in {c["series_file"] for c in cases}
    }
    assert len(cases) == 54
    for case in cases:
        expected, options = files[case["series_file"]][case["id"]], dict(FROM_R[case["method"]])
        if case["truncated_rho"] < 0:
            options["rho_bounds"] = (-0.999, 0.999)
        x = quarters.loc[expected.index, case["regressors"]] if case["regressors"] else None
        y = sales / 4 if case["conversion"] == "average" else sales
        fit = cc.disaggregate(y, x, conversion=case["conversion"], **options)
        assert np.allclose(fit.values, expected, rtol=1e-6, atol=0), case["id"]
        if case["coefficients"]:
            assert np.allclose(fit.params, case["coefficients"], rtol=1e-6, atol=0), case["id"]
            assert np.allclose(fit.coefficients["std_err"], case["se"], rtol=1e-5), case["id"]
            assert fit.llf == pytest.approx(case["loglik"], abs=1e-6), case["id"]
            assert (fit.rho or 0) == pytest.approx(case["rho"], abs=1e-5), case["id"]


def test_chinese_net_exports(outside):
    totals = cc.read_series(outside / "china_annual.csv")["net_exports"]["1998":]
    quarters = cc.read_series(outside / "china_quarterly.csv")
    truth, x = quarters["bop_goods_services_balance"], quarters[["goods_exports", "goods_imports"]]
    fits = {m: cc.disaggregate(totals, x, method=m) for m in ("auto", "first-difference", "trinh")}
    rmse = {m: np.sqrt(((fit.values - truth) ** 2).mean()) for m, fit in fits.items()}
    equal_shares = np.sqrt(np.mean((totals.repeat(4).to_numpy() / 4 - truth) ** 2))
    assert rmse["auto"] < rmse["first-difference"] < equal_shares / 2
    assert rmse["trinh"] < equal_shares
    assert np.allclose(fits["auto"].params[x.columns], [1, -1], atol=0.3)


def smoothest(a, totals, roughness):
    """The path with these totals that minimises |roughness @ path|, by Lagrange multipliers."""
    system = np.block([[roughness.T @ roughness, a.T], [a, np.zeros((len(a), len(a)))]])
    return np.linalg.solve(system, np.r_[np.zeros(a.shape[1]), totals])[: a.shape[1]]


@pytest.mark.parametrize("differences", [1, 2])
@pytest.mark.parametrize("criterion", ["additive", "proportional"])
def test_denton_cholette_solves_its_constrained_problem(criterion, differences):
    rng = np.random.default_rng(0)
    x, totals = rng.uniform(1, 3, 23), rng.uniform(8, 12, 5)
    a = np.kron(np.eye(6), np.ones(4))[:5, :23]
    d = np.diff(np.eye(23), differences, axis=0)
    if criterion == "additive":
        expected = x + smoothest(a, totals - a @ x, d)
    else:
        expected = smoothest(a, totals, d / x)
    options = {"criterion": criterion, "differences": differences}
    fit = cc.disaggregate(totals, x, method="denton-cholette", freq=4, **options)
    assert np.allclose(fit.values, expected)


def test_litterman_by_least_squares_without_a_constant():
    sample = simulate_breaks(15, 1, rho=1, seed=0)
    totals, x = sample.annual_y.to_numpy(), sample.x.to_numpy()
    a = np.kron(np.eye(15), np.ones(4))

    def dense(rho):
        root = linalg.toeplitz(rho ** np.arange(60), np.eye(60)[0]).cumsum(axis=0)
        inverse, z = np.linalg.inv(a @ root @ root.T @ a.T), a @ x
        beta = np.linalg.solve(z.T @ inverse @ z, z.T @ inverse @ totals)
        resid = totals - z @ beta
        return resid @ inverse @ resid, x @ beta + root @ root.T @ a.T @ inverse @ resid

    rho = optimize.minimize_scalar(lambda rho: dense(rho)[0], bounds=(0, 0.999)).x
    fit = cc.disaggregate(totals, x, method="litterman", rho="rss", constant=False)
    assert fit.rho == pytest.approx(rho, abs=1e-4) and list(fit.params.index) == ["x1"]
    assert np.allclose(fit.values, dense(fit.rho)[1])


@pytest.mark.parametrize("bias", ["auto", 1.1])
@pytest.mark.parametrize("criterion", ["additive", "proportional"])
def test_cholette_dagum_is_its_dense_formula(criterion, bias):
    rng = np.random.default_rng(0)
    x, totals = rng.uniform(1, 3, 23), rng.uniform(8, 12, 5)
    a = np.kron(np.eye(6), np.ones(4))[:5, :23]
    if criterion == "additive":
        b = (totals - a @ x).sum() / 20 if bias == "auto" else bias
        start, scale = x + b, np.ones(23)
    else:
        b = totals.sum() / (a @ x).sum() if bias == "auto" else bias
        start, scale = b * x, x
    sigma = np.outer(scale, scale) * linalg.toeplitz(0.8 ** np.arange(23))
    expected = start + sigma @ a.T @ np.linalg.solve(a @ sigma @ a.T, totals - a @ start)
    options = {"criterion": criterion, "bias": bias, "rho": 0.8}
    fit = cc.disaggregate(totals, x, method="cholette-dagum", freq=4, **options)
    assert np.allclose(fit.values, expected) and fit.bias == pytest.approx(b)


@pytest.mark.filterwarnings("ignore:.*bootstrap")
def test_trinh_applies_equation_3_to_the_model_that_the_search_chose():
    sample = simulate_breaks(30, 2, breaks=[["x1"]], rho=0.1, seed=0)
    fit = cc.disaggregate(sample.annual_y, sample.x, method="trinh")
    best = cc.search_break_models(sample.annual_y, sample.annual_x).best
    assert best.shifts and [date.year for date in best.dates] == list(fit.breaks.index.year)
    base = np.column_stack([np.ones(120), sample.x])
    blocks = [
        base[:, [0, *(j + 1 for j in slopes)]] * (sample.x.index.year >= date.year)[:, None]
        for slopes, date in zip(best.shifts, best.dates, strict=True)
    ]
    z, a, totals = np.hstack([base, *blocks]), np.kron(np.eye(30), np.ones(4)), sample.annual_y
    gamma = np.linalg.lstsq(a @ z, totals)[0]
    expected = z @ gamma + smoothest(a, totals - a @ z @ gamma, np.diff(np.eye(120), axis=0))
    assert np.allclose(fit.params, gamma) and np.allclose(fit.values, expected)


def test_trinh_falls_back_and_says_so():
    sample = simulate_breaks(25, 1, rho=1, seed=0)
    with pytest.warns(cc.CcyclesWarning, match="falls back"):
        fit = cc.disaggregate(sample.annual_y, sample.x, method="trinh", alpha=0.001)
    benchmark = cc.disaggregate(sample.annual_y, sample.x, method="first-difference")
    assert fit.fallback and "fell back" in repr(fit) and fit.values.equals(benchmark.values)
