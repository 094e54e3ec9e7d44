"""Fits with the exact gradient, against a statsmodels MLEModel with numerical gradients.

Both get the same standardised data, parameter vector, bounds and start, and must end at the
same optimum. Both times include smoothing and standard errors.
"""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import block_diag
from statsmodels.tools.sm_exceptions import OutputWarning
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.mlemodel import MLEModel

import ccycles as cc
from ccycles.core.inputs import Array
from ccycles.structural.fitting import in_data_units, pose
from ccycles.structural.objective import Objective
from ccycles.structural.parameters import with_parameters
from ccycles.structural.search import guess
from ccycles.structural.system import Spec
from tools.bench import Figure, seconds


class Baseline(MLEModel):  # type: ignore[misc]
    """Smooth trends that may converge, similar first-order cycles and an irregular."""

    def __init__(self, objective: Objective) -> None:
        n = objective.spec.n
        super().__init__(objective.sample.y, k_states=4 * n, k_posdef=3 * n)
        self.objective = objective
        self["design"] = np.kron([[1.0, 0, 1, 0]], np.eye(n))
        self["selection"] = np.eye(4 * n, 3 * n, k=-n)
        start = Initialization(4 * n)
        start.set((0, 2 * n), "diffuse")
        start.set((2 * n, 4 * n), "stationary")
        self.ssm.initialize(start)

    @property
    def param_names(self) -> list[str]:
        return [f"x{k}" for k in range(len(self.objective.bounds))]

    def update(self, params: Array, **options: Any) -> None:
        v, eye = self.objective.values(params), np.eye(self.k_endog)
        pull = v.phi * eye + (1 - v.phi) * np.outer(v.unit, v.weights / v.unit)
        c, s = v.damping * np.cos(v.frequency), v.damping * np.sin(v.frequency)
        slope, cycle, irregular = v.covariances
        trend = np.block([[pull, eye], [0 * eye, pull]])
        self["transition"] = block_diag(trend, np.kron([[c, s], [-s, c]], eye))
        self["state_cov"] = block_diag(slope, *[(1 - v.damping**2) * cycle] * 2)
        self["obs_cov"] = irregular


def figure(job: str, data: pd.DataFrame, period: float, converges: bool, target: str) -> Figure:
    changes = data.diff().cov()
    start = {"slope": 0.02 * changes, "cycle": changes, "irregular": 0.1 * changes}
    start |= {"damping": 0.8, "period": period}
    start |= {"phi": 0.9, "weights": 1.0} if converges else {}
    model = cc.STECM if converges else cc.StructuralModel
    fit = model(data).fit(initial=start)
    ours = seconds(
        lambda: model(data).fit(initial=start), repeats=3 if converges else 9, warm=False
    )

    objective = pose(data, Spec(data.shape[1], converges=converges), None)
    values = with_parameters(objective.spec, guess(objective), start, data.columns)
    x = objective.pack(objective.sample.inward(values))
    options = {"m": 60, "epsilon": 1e-7, "factr": 1e6, "maxiter": 5000, "maxfun": 10**6}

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
        if abs(gap := in_data_units(llf, objective) - fit.llf) > 0.01:
            raise RuntimeError(f"{job}: the two log-likelihoods end {gap:.3g} apart")

    baseline = seconds(theirs, repeats=1 if converges else 3, warm=False)
    against = "statsmodels MLEModel, numerical gradients, same start and optimum"
    return Figure(job, ours, baseline, against, target)


def run() -> Iterator[Figure]:
    gdp = np.log(cc.datasets.us_canada_gdp().loc["1961":])
    yield figure("bivariate similar-cycle model, T=144", gdp, 24, False, "5 times")
    regions = np.log(cc.datasets.us_regions().loc["1950":"1999"])
    six = regions.drop(columns=["new_england", "mideast"])
    yield figure("six-region STECM, T=50", six, 10, True, "15 times")
