"""How often the 90% bands of impulse responses and variance shares hold the truth."""

import warnings

import numpy as np
import pandas as pd

import ccycles as cc
from tools.replicate import Study

SEED, PANELS, DRAWS, STEPS = 1998, 30, 54, 3
SERIES, DATES, CORRELATION = 12, 400, 0.3


def _piece(task: tuple[int, int]) -> list[dict[str, object]]:
    rng = np.random.default_rng(task)
    truth = cc.simulate_partition(SERIES, DATES, 3, own=0.4, correlation=CORRELATION, seed=rng)
    a, sigma = truth.matrices[1].to_numpy(), CORRELATION + (1 - CORRELATION) * np.eye(SERIES)
    paths = np.array([np.linalg.matrix_power(a, h) @ sigma for h in range(STEPS + 1)])
    squares = np.cumsum(paths[:-1] ** 2, axis=0)
    targets = {"responses": paths, "shares": squares / squares.sum(axis=2, keepdims=True)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cc.CcyclesWarning)
        single = cc.partition_var(truth.data, 3, own_lags="auto")
    rows: list[dict[str, object]] = []
    for name, model in {"partition": single, "bagged": single.bagged(seed=rng)}.items():
        methods = model.impulse_responses, model.variance_decomposition
        for (what, target), method in zip(targets.items(), methods, strict=True):
            band = method(STEPS, replications=DRAWS, seed=rng).conf_int(0.9)
            low, high = (
                band[side].to_numpy().reshape(target.shape).transpose(0, 2, 1)
                for side in ("lower", "upper")
            )
            inside = ((low <= target) & (target <= high))[1:]
            shares = {"all": inside.mean(), "linked": inside[:, a != 0].mean()}
            rows.append({"model": name, "bands": what, **shares})
    return rows


def run(study: Study) -> None:
    pieces = study.pieces(_piece, [(SEED, panel) for panel in range(PANELS)])
    rows = pd.DataFrame([row for piece in pieces for row in piece])
    table = rows.groupby(["model", "bands"], sort=False).mean().reset_index()
    study.save("partition_bands", table, seed=SEED, replications=f"{PANELS}; {DRAWS} draws each")
