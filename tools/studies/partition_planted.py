"""How well each search recovers a planted partition, and how well its model then forecasts."""

import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

import ccycles as cc
from ccycles.partition.simulate import PlantedPartition, plant
from tools.replicate import Study

SEED, PIECES, PANELS = 2001, 5, 20
SERIES, DATES, HELD_BACK = 30, 500, 500
DESIGNS: dict[str, dict[str, Any]] = {
    "two drivers": {},
    "one driver": {"n_predictors": 1, "strength": 0.5},
    "four drivers": {"n_predictors": 4},
    "two lags": {"lags": 2},
    "correlated errors": {"correlation": 0.5},
    "unequal groups": {},
    "weak signals": {"strength": 0.1},
}
METHODS: dict[str, dict[str, Any]] = {
    "stepwise": {},
    "forward-backward": {"search": "forward-backward"},
    "forward-backward, BIC": {"search": "forward-backward", "criterion": "bic"},
    "bottom-up": {"search": "bottom-up"},
    "top-down": {"search": "top-down"},
}


def _panel(design: str, rng: np.random.Generator) -> PlantedPartition:
    if design != "unequal groups":
        return cc.simulate_partition(SERIES, DATES + HELD_BACK, 4, seed=rng, **DESIGNS[design])
    labels: list[Hashable] = list(range(SERIES))
    groups = [labels[:15], labels[15:23], labels[23:27], labels[27:]]
    predictors = [[labels[j] for j in pair] for pair in rng.permutation(SERIES)[:8].reshape(4, 2)]
    return plant(labels, groups, predictors, DATES + HELD_BACK, rng)


def _piece(task: tuple[int, str, int]) -> list[dict[str, object]]:
    seed, design, piece = task
    rng = np.random.default_rng([seed, list(DESIGNS).index(design), piece])
    rows: list[dict[str, object]] = []
    for _ in range(PANELS):
        truth = _panel(design, rng)
        lags, y = len(truth.matrices), truth.data.to_numpy()
        x = np.column_stack([np.ones(len(y)), *(np.roll(y, p + 1, axis=0) for p in range(lags))])
        full = np.linalg.lstsq(x[lags:DATES], y[lags:DATES])[0]
        full_mse = np.mean((y - x @ full)[DATES:] ** 2)
        for method, options in METHODS.items():
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", cc.CcyclesWarning)
                model = cc.partition_var(truth.data[:DATES], 4, lags=lags, **options)
            params = np.column_stack([model.intercept, *model.matrices.values()]).T
            ratio = np.sqrt(np.mean((y - x @ params)[DATES:] ** 2) / full_mse)
            accuracy = truth.accuracy(model.groups)
            rows.append(
                {
                    "design": design,
                    "method": method,
                    "accuracy": accuracy,
                    "at_least_95": accuracy >= 0.95,
                    "n_params": model.n_params,
                    "rmsfe_to_var": ratio,
                    "beats_var": ratio < 1,
                }
            )
    return rows


def run(study: Study) -> None:
    tasks = [(SEED, design, piece) for design in DESIGNS for piece in range(PIECES)]
    rows = pd.DataFrame([row for piece in study.pieces(_piece, tasks) for row in piece])
    table = rows.groupby(["design", "method"], sort=False).mean().reset_index()
    study.save("partition_planted", table, seed=SEED, replications=f"{PIECES * PANELS} a design")
