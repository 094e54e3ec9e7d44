"""Fits with the exact gradient, against a statsmodels MLEModel with numerical gradients.

Both get the same standardised data, parameter vector, bounds and start, and statsmodels may
not end higher. Both times include smoothing and standard errors. A model without a cycle is also
timed against UnobservedComponents, each with its own starts; with a cycle that class has another
likelihood, as it starts the cycle from unknown values.
"""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import block_diag
from statsmodels.tools.sm_exceptions import OutputWarning
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.mlemodel import MLEModel
from statsmodels.tsa.statespace.structural import UnobservedComponents

import ccycles as cc
from ccycles.core.inputs import Array
from ccycles.structural.criteria import in_data_units
from ccycles.structural.fitting import Problem
from ccycles.structural.objective import Objective
from ccycles.structural.parameters import with_parameters
from ccycles.structural.search import guess
from ccycles.structural.system import Spec
from tools.bench import Figure, seconds


class Baseline(MLEModel):  # type: ignore[misc]
    """Smooth trends that may converge, any seasonal, similar first-order cycles and noise."""

    def __init__(self, objective: Objective) -> None:
        n, effects = objective.spec.n, max(objective.spec.seasonal - 1, 0)
        size = 4 + effects  # level, slope, the seasonal effects and the cycle's pair
        states, seasonal = np.eye(size), [2] * bool(effects)
        shocks = states[:, [1, *seasonal, -2, -1]]
        super().__init__(objective.sample.y, k_states=size * n, k_posdef=shocks.shape[1] * n)
        self.objective, turn = objective, np.eye(effects, k=-1)
        turn[:1] = -1
        self.turn = np.kron(turn, np.eye(n))
        self["design"] = np.kron(states[[0, *seasonal, -2]].sum(axis=0), np.eye(n))
        self["selection"] = np.kron(shocks, np.eye(n))
        start = Initialization(size * n)
        start.set((0, (size - 2) * n), "diffuse")
        start.set(((size - 2) * n, size * n), "stationary")
        self.ssm.initialize(start)

    @property
    def param_names(self) -> list[str]:
        return [f"x{k}" for k in range(len(self.objective.bounds))]

    def update(self, params: Array, **options: Any) -> None:
        v, eye = self.objective.values(params), np.eye(self.k_endog)
        pull = v.phi * eye + (1 - v.phi) * np.outer(v.unit, v.weights / v.unit)
        c, s = v.damping * np.cos(v.frequency), v.damping * np.sin(v.frequency)
        *lasting, cycle, irregular = v.covariances
        trend = np.block([[pull, eye], [0 * eye, pull]])
        self["transition"] = block_diag(trend, self.turn, np.kron([[c, s], [-s, c]], eye))
        self["state_cov"] = block_diag(*lasting, *[(1 - v.damping**2) * cycle] * 2)
        self["obs_cov"] = irregular


def _ending(job: str, ours: float, theirs: float) -> str:
    """Where statsmodels ended. With numerical gradients that can turn on rounding."""
    if theirs > ours + 0.01:
        raise RuntimeError(f"{job}: statsmodels' log-likelihood is {theirs - ours:.3g} higher")
    return "same optimum" if theirs > ours - 0.01 else f"ends {ours - theirs:.2g} lower in llf"


def figure(
    job: str,
    data: pd.DataFrame,
    period: float,
    target: str,
    converges: bool = False,
    seasons: int = 0,
) -> Figure:
    changes = data.diff(seasons or 1).cov() / (seasons or 1)
    start = {"slope": 0.02 * changes, "cycle": changes, "irregular": 0.1 * changes}
    start |= {"damping": 0.8, "period": period}
    start |= {"phi": 0.9, "weights": 1.0} if converges else {}
    start |= {"seasonal": 0.01 * changes} if seasons else {}
    model = partial(cc.STECM if converges else cc.StructuralModel, seasonal=seasons or False)
    fit = model(data).fit(initial=start)
    ours = seconds(
        lambda: model(data).fit(initial=start), repeats=3 if converges else 9, warm=False
    )

    spec = Spec(data.shape[1], converges=converges)
    objective = Problem(data, spec, seasonal=seasons or False).objective
    values = with_parameters(objective.spec, guess(objective), start, data.columns)
    x = objective.pack(objective.sample.inward(values))
    options = {"m": 60, "epsilon": 1e-7, "factr": 1e6, "maxiter": 5000, "maxfun": 10**6}

    ends = []

    def theirs() -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", OutputWarning)  # about output that is not used
            llf = (
                Baseline(objective)
                .fit(
                    x,
                    bounds=objective.bounds,
                    disp=False,
                    cov_kwds={"approx_complex_step": False},
                    **options,
                )
                .llf
            )
        ends.append(in_data_units(llf, objective.sample, objective.spec))

    baseline = seconds(theirs, repeats=1 if converges else 3, warm=False)
    against = (
        f"statsmodels MLEModel, numerical gradients, same start, {_ending(job, fit.llf, ends[0])}"
    )
    return Figure(job, ours, baseline, against, target)


def basic_model(job: str, series: pd.Series, seasons: int) -> Figure:
    """A local linear trend, a seasonal and noise, as each package fits them by default."""
    model = partial(cc.StructuralModel, trend="local-linear", cycle_order=0, seasonal=seasons)

    def theirs() -> float:
        rival = UnobservedComponents(
            series.to_numpy(), "lltrend", seasonal=seasons, use_exact_diffuse=True
        )
        return float(rival.fit(disp=False, maxiter=500).llf)

    ending = _ending(job, model(series).fit().llf, theirs())
    ours = seconds(lambda: model(series).fit(), warm=False)
    against = f"statsmodels UnobservedComponents, one start, {ending}"
    return Figure(job, ours, seconds(theirs, repeats=3, warm=False), against)


def low_rank() -> Figure:
    rng = np.random.default_rng(0)
    slope, cycle = (b @ b.T for b in rng.normal([1, 0], [0.5, 0.6], (2, 20, 2)))
    data = cc.simulate_structural(
        90, 20, slope=0.005 * slope, cycle=3 * cycle, irregular=0.3, period=16, seed=rng
    )

    def fit() -> None:
        if not cc.StructuralModel(data, rank=2).fit().converged:
            raise RuntimeError("The model of rank 2 did not converge")

    return Figure(
        "20 series at rank 2, T=90, default starts",
        seconds(fit, repeats=1, warm=False),
        target="under 60 s",
    )


def run() -> Iterator[Figure]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cc.CcyclesWarning)
        yield from _figures()


def _figures() -> Iterator[Figure]:
    gdp = np.log(cc.datasets.us_canada_gdp().loc["1961":])
    yield figure("bivariate similar-cycle model, T=144", gdp, 24, "5 times")
    regions = np.log(cc.datasets.us_regions().loc["1950":"1999"])
    six = regions.drop(columns=["new_england", "mideast"])
    yield figure("six-region STECM, T=50", six, 10, "15 times", converges=True)
    seasonal = gdp + np.random.default_rng(0).normal(0, 0.002, (36, 4, 2)).cumsum(axis=0).reshape(
        -1, 2
    )
    yield figure("bivariate model with a seasonal, T=144", seasonal, 24, "3 times", seasons=4)
    exports = 100 * np.log(cc.datasets.swiss_pharma().quarterly["exports"].dropna())
    yield basic_model(f"trend and quarterly seasonal, T={len(exports)}, default starts", exports, 4)
    yield low_rank()
