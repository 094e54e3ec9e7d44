"""How often 90% bands hold the true cycle, with the parameters taken as known and as estimated."""

import warnings
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import ccycles as cc
from tools.replicate import Study

SEED, DATES, BATCH = 84, 160, 10
# The number of series, the variances of slope, cycle and irregular, and the number of samples.
DESIGNS: dict[str, tuple[int, Any, Any, float, int]] = {
    "one series, stiff trend": (1, 0.002, 4.0, 0.3, 70),
    "one series, flexible trend": (1, 0.02, 2.5, 0.1, 70),
    "two series": (2, [[0.01, 0.008], [0.008, 0.01]], [[4, 3], [3, 4]], 0.3, 70),
}


def batch(task: tuple[str, int]) -> list[dict[str, Any]]:
    """For each sample and kind of band: the share of dates covered, and of last dates."""
    design, first = task
    (n, slope, cycle, irregular, _), rows = DESIGNS[design], []
    for sample in range(first, first + BATCH):
        rng = np.random.default_rng([SEED, list(DESIGNS).index(design), sample])
        truth = cc.simulate_structural(DATES, n, cycle=cycle, damping=0.9, period=20, seed=rng)
        data = truth + cc.simulate_structural(DATES, n, slope=slope, irregular=irregular, seed=rng)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", cc.CcyclesWarning)
            fit = cc.StructuralModel(data).fit(starts=3)
        for parameters in ("known", "estimated"):
            band = fit.conf_int("cycle", parameters=parameters, seed=rng)
            low, high = (band[side].to_numpy().reshape(DATES, n) for side in ("lower", "upper"))
            held = (low <= truth.to_numpy()) & (truth.to_numpy() <= high)
            shares = {"all_dates": held.mean(), "last_date": held[-1].mean()}
            rows.append(
                {"design": design, "parameters": parameters, **shares, "width": (high - low).mean()}
            )
    return rows


def run(study: Study) -> None:
    tasks = [(d, k) for k, d in product(range(0, 1000, BATCH), DESIGNS) if k < DESIGNS[d][-1]]
    rows = pd.DataFrame([row for piece in study.pieces(batch, tasks) for row in piece])
    groups = pd.concat([rows, rows.assign(design="all")]).groupby(
        ["design", "parameters"], sort=False
    )
    table = groups.mean().join(groups[["all_dates", "last_date"]].sem().add_suffix("_std_err"))
    table["samples"] = groups.size()
    study.save("structural_bands", table.reset_index(), seed=SEED, replications="see `samples`")
