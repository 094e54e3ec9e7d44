"""Is the convergence of six US regions absolute? The likelihood ratio, and its bootstrap."""

import warnings
from functools import cache

import numpy as np
import pandas as pd

import ccycles as cc
from tools.replicate import Study
from tools.studies.structural_applications import regions

SEED, REPLICATIONS = 1950, 49


@cache
def _fit() -> cc.STECMResult:
    return cc.STECM(regions("1950", "1999").iloc[:, 2:]).fit(starts=1)


def ratio(draw: int) -> dict[str, float]:
    """Parallel paths against one path, in the data (draw 0) or in a sample from their fit."""
    with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
        absolute = fit = _fit()
        if draw:
            data = fit.simulate(seed=np.random.default_rng([SEED, draw]))
            absolute = cc.STECM(data).fit(initial=fit)
        relative = cc.STECM(absolute.data, absolute=False).fit(initial=absolute)
    return {"draw": draw, "lr": 2 * (relative.llf - absolute.llf)}


def run(study: Study) -> None:
    table = pd.DataFrame(study.pieces(ratio, range(REPLICATIONS + 1)))
    study.save("structural_absolute", table, seed=SEED, replications=str(REPLICATIONS))
