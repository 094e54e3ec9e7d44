"""The kernel and the smoother, against statsmodels, finite differences and dense algebra."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag, solve_discrete_lyapunov
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother
from statsmodels.tsa.statespace.structural import UnobservedComponents

import ccycles as cc
from ccycles.structural.components import Decomposition
from ccycles.structural.criteria import in_data_units
from ccycles.structural.effects import Effects
from ccycles.structural.objective import Objective, prepare
from ccycles.structural.system import Spec

SPECS = [
    Spec(1),
    Spec(3, "random-walk", 2),
    Spec(3, "local-linear", 6, "common"),
    Spec(3, "smooth", 3, "identical", irregular=False),
    Spec(2, "constant", 4),
    Spec(2, "none", 5),
    Spec(2, "local-linear", 0),
    Spec(3, "local-linear", common_trends=2),
    Spec(3, "smooth", common_trends=1, balanced=True),
    Spec(3, converges=True),
    Spec(3, converges=True, relative=True),
    Spec(3, "random-walk", converges=True, relative=True),
    Spec(2, seasonal=4),
    Spec(1, "local-level", 0, seasonal=12),
    Spec(3, converges=True, relative=True, seasonal=3),
    Spec(3, "smooth", 2, common_trends=1, seasonal=4),
    Spec(3, "local-linear", trends=("smooth", "local-level", "none")),
    Spec(3, "random-walk", trends=("constant", "random-walk", "local-level"), seasonal=4),
    Spec(4, ranks=(("slope", 1), ("cycle", 2), ("irregular", 1))),
    Spec(3, converges=True, seasonal=2, ranks=(("seasonal", 1), ("cycle", 2), ("irregular", 0))),
]


def case(spec, dates=40, gaps=True):
    """Data in uneven units, and a random point of the model's parameter space."""
    rng = np.random.default_rng(SPECS.index(spec))
    y = cc.simulate_structural(dates, spec.n, level=0.3, cycle=2, irregular=0.5, seed=rng)
    y = y.to_numpy() * [2.0, 1.0, 3.0, 0.5][: spec.n] + 5
    if gaps:
        y[9] = y[20:23, 0] = y[-3:, -1] = np.nan
        y[: 0 if spec.converges else 6, 0] = np.nan
    objective = Objective(prepare(y, spec), spec, (2, 20))
    x = rng.uniform(0.4, 1.2, len(objective.bounds)) * rng.choice([-1, 1], len(objective.bounds))
    bounded = np.isfinite(np.array(objective.bounds)[:, 0])
    x[bounded] = rng.uniform(0.4, 0.8, bounded.sum())
    return y, objective, x


def papers_matrices(spec, v):
    """The paper's equations in the data's units, with the irregular as measurement noise."""
    n, order, eye = spec.n, spec.cycle_order, np.eye(spec.n)
    cov = dict.fromkeys(["level", "slope", "irregular"], 0 * eye)
    cov |= dict(zip(spec.disturbances, v.covariances, strict=True))
    pull = v.phi * eye + (1 - v.phi) * np.outer(np.ones(n), v.weights)
    d = n * spec.trend_states
    trend = np.block([[pull, eye], [0 * eye, pull if spec.trend == "smooth" else eye]])[:d, :d]
    a, q, p = trend, block_diag(cov["level"], cov["slope"])[:d, :d], np.zeros((d, d))
    z = np.eye(n, d)
    if seasons := spec.seasonal:
        turn = np.vstack([-np.ones(seasons - 1), np.eye(seasons - 2, seasons - 1)])
        first = np.eye(seasons - 1)[0]
        a = block_diag(a, np.kron(turn, eye))
        q, p = block_diag(q, np.kron(np.diag(first), cov["seasonal"])), 0 * a
        z, d = np.hstack([z, np.kron(first, eye)]), len(a)
    if order:
        c, s = v.damping * np.cos(v.frequency), v.damping * np.sin(v.frequency)
        turn = np.kron(np.eye(order), [[c, s], [-s, c]]) + np.eye(2 * order, k=-2)
        push = np.diag(np.arange(2 * order) < 2).astype(float)
        size = solve_discrete_lyapunov(turn, push)
        kappa = cov["cycle"] / size[-2, -2]
        a, q = block_diag(a, np.kron(turn, eye)), block_diag(q, np.kron(push, kappa))
        p = block_diag(p, np.kron(size, kappa))
        z = np.hstack([z, np.kron(np.eye(2 * order)[-2], eye)])
    return z, a, q, p, cov["irregular"], d


def statsmodels_llf(y, spec, v, order):
    z, a, q, p, h, d = papers_matrices(spec, v)
    n, kinds = spec.n, np.array(spec.kinds)[np.argsort(order)]
    absent = np.r_[kinds == "none", np.isin(kinds, ["none", "constant", "local-level"])]
    kept = np.setdiff1d(np.arange(len(a)), np.flatnonzero(absent[: n * spec.trend_states]))
    z, d, m = z[:, kept], d - len(a) + len(kept), len(kept)
    a, q, p = (matrix[np.ix_(kept, kept)] for matrix in (a, q, p))
    model = KalmanSmoother(n, m, design=z, transition=a, state_cov=q, obs_cov=h, tolerance=0)
    model["selection"] = np.eye(m)
    model.bind(np.ascontiguousarray(y - v.intercepts))
    start = Initialization(m)
    if d:
        start.set((0, d), "diffuse")
    if m > d:
        start.set((d, m), "known", constant=np.zeros(m - d), stationary_cov=p[d:, d:])
    model.initialize(start)
    if v.drifts is None:
        return model.loglike()
    run = model.smooth(smoother_output=3)  # restricted slopes cost half their Wald statistic
    contrasts = np.linalg.svd(v.drifts)[0][:, v.drifts.shape[1] :].T
    gap = contrasts @ run.smoothed_state[n : 2 * n, 0]
    variance = contrasts @ run.smoothed_state_cov[n : 2 * n, n : 2 * n, 0] @ contrasts.T
    return run.llf_obs.sum() - gap @ np.linalg.solve(variance, gap) / 2


@pytest.mark.parametrize("spec", SPECS)
@pytest.mark.parametrize(("dates", "gaps"), [(40, True), (300, False), (200, True)])
@pytest.mark.filterwarnings("ignore:The univariate filtering approach")
def test_likelihood_is_statsmodels(spec, dates, gaps):
    y, objective, x = case(spec, dates, gaps)
    ours = in_data_units(-objective(x)[0] * dates, objective.sample, spec)
    values = objective.sample.outward(objective.values(x))
    assert ours == pytest.approx(statsmodels_llf(y, spec, values, objective.sample.order), rel=1e-7)


def test_seasonal_regressor_break_and_outlier_are_unobserved_components():
    rng, spec = np.random.default_rng(0), Spec(1, "local-linear", 0, seasonal=4)
    data = pd.DataFrame(3 * rng.standard_normal(60).cumsum() + 50)
    effects = Effects(pd.DataFrame(rng.normal(9, 4, 60)), outliers=((20, 0),), breaks=((5, 0),))
    y, design = effects.blanked(data), effects.design(60, 1)
    objective, x = Objective(prepare(y, spec, design), spec, (2, 20)), np.array([1, 0.5, 0.8, 2])
    model = UnobservedComponents(
        y, "lltrend", seasonal=4, exog=design.columns, mle_regression=False, use_exact_diffuse=True
    )
    variances = objective.sample.outward(objective.values(x)).covariances.ravel()
    theirs = model.smooth(np.roll(variances, 1), return_ssm=True)
    ours = in_data_units(-objective(x)[0] * 60, objective.sample, spec)
    assert ours == pytest.approx(theirs.llf_obs.sum(), rel=1e-7)
    parts = Decomposition(data, objective.sample, spec, objective.values(x), effects)
    coefficients, errors = parts.regression()
    np.testing.assert_allclose(coefficients, theirs.filtered_state[-2:, -1], rtol=1e-6)
    np.testing.assert_allclose(errors**2, theirs.filtered_state_cov.diagonal()[-1, -2:], rtol=1e-3)
    seasonal = parts.moments("seasonal")[0][:, 0]
    np.testing.assert_allclose(seasonal, theirs.smoothed_state[2], atol=1e-5)


@pytest.mark.parametrize("spec", SPECS)
@pytest.mark.parametrize(("dates", "gaps"), [(40, True), (300, False)])
def test_gradient_is_exact(spec, dates, gaps):
    y, objective, x = case(spec, dates, gaps)
    if gaps:  # with a regressor and a level break too
        exog = pd.DataFrame(np.random.default_rng(1).standard_normal(dates))
        design = Effects(exog, breaks=((30, 0),)).design(*y.shape)
        objective = Objective(prepare(y, spec, design), spec, (2, 20))
    gradient = objective(x)[1]
    for direction in np.random.default_rng(0).standard_normal((4, len(x))):
        up, down = (objective(x + h * direction)[0] for h in (3e-5, -3e-5))
        assert abs((up - down) / 6e-5 - gradient @ direction) < 1e-4 * np.linalg.norm(gradient)


@pytest.mark.parametrize("spec", [SPECS[k] for k in (0, 1, 7, 8, 10, 11, 12, 18)])
def test_smoothed_trend_and_forecasts_are_generalised_least_squares(spec):
    y, objective, x = case(spec)
    y, n = np.vstack([y, np.full((3, spec.n), np.nan)]), spec.n
    v = objective.sample.outward(objective.values(x))
    z, a, q, p, h, d = papers_matrices(spec, v)
    dates, m = len(y), len(a)
    paths = np.linalg.inv(np.eye(dates * m) - np.kron(np.eye(dates, k=-1), a))
    states = paths @ block_diag(p, *[q] * (dates - 1)) @ paths.T
    fixed = paths[:, :d] if v.drifts is None else paths[:, :d] @ block_diag(np.eye(n), v.drifts)
    seen, whole = ~np.isnan(y.ravel()), np.kron(np.eye(dates), z)
    noise = np.kron(np.eye(dates), h)
    inverse = np.linalg.inv((whole @ states @ whole.T + noise)[np.ix_(seen, seen)])
    regressors, observed = whole[seen] @ fixed, (y - v.intercepts).ravel()[seen]
    variance = np.linalg.inv(regressors.T @ inverse @ regressors)

    def predict(rows):
        gain = rows @ states @ whole[seen].T @ inverse
        rest = rows @ fixed - gain @ regressors
        mean = (gain + rest @ variance @ regressors.T @ inverse) @ observed
        cov = (rows - gain @ whole[seen]) @ states @ rows.T + rest @ variance @ rest.T
        return mean.reshape(dates, n) + v.intercepts, cov.diagonal().reshape(dates, n)

    parts = Decomposition(pd.DataFrame(y), objective.sample, spec, objective.values(x))
    mean, std = parts.components()
    expected, spread = predict(np.kron(np.eye(dates), np.eye(n, m)))
    np.testing.assert_allclose(mean["trend"], expected, rtol=1e-5, atol=1e-6)
    np.testing.assert_allclose(std["trend"] ** 2, spread, rtol=1e-5)
    mean, std, _ = parts.predictions()
    expected, spread = predict(whole)
    np.testing.assert_allclose(mean[-3:], expected[-3:], rtol=1e-5, atol=1e-6)
    np.testing.assert_allclose(std[-3:] ** 2, spread[-3:] + h.diagonal(), rtol=1e-5)
