"""What k="auto" and own_lags="auto" find in independent series, and in planted partitions."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal

import ccycles as cc
from ccycles.core.inputs import Array
from tools.replicate import Study
from tools.studies.cycles_volatility import BURN_IN, surprises

SEED, UNRELATED_PANELS, PLANTED_PANELS = 2018, 50, 20
UNRELATED = ["AR(1)", "mixed orders", "mixed, correlated", "mixed, GARCH", "mixed, burst"]
PLANTED: dict[str, dict[str, Any]] = {
    "4 groups": {},
    "4 groups, own dynamics": {"own": 0.5},
    "2 groups, correlated": {"k": 2, "own": 0.3, "correlation": 0.5},
    "6 groups": {"k": 6},
    "4 groups, weak signals": {"strength": 0.1},
}


def _unrelated(design: str, rng: np.random.Generator) -> Array:
    """20 series of 240 dates, each driven by its own past alone."""
    kind = design.split()[-1]
    shocks = surprises(rng, kind if kind in ("GARCH", "burst") else "normal", 20)
    if kind == "correlated":
        shocks += rng.standard_normal((len(shocks), 1))
    columns = []
    for j, shock in enumerate(shocks.T):
        a = rng.uniform(0.3, 0.9)
        shapes = [[1, -a], [1, -1.2 * a, 0.5], [1, 0, 0, -a], [1, *[0] * 11, -0.7 * a]]
        columns.append(signal.lfilter([1], shapes[0 if design == "AR(1)" else j % 4], shock))
    return np.column_stack(columns)[BURN_IN:]


def _row(task: tuple[int, str, int]) -> dict[str, object]:
    seed, design, panels = task
    rng, rows = np.random.default_rng([seed, [*UNRELATED, *PLANTED].index(design)]), []
    for _ in range(panels):
        truth = cc.simulate_partition(seed=rng, **PLANTED[design]) if design in PLANTED else None
        data = truth.data if truth else _unrelated(design, rng)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", cc.CcyclesWarning)
            model = cc.partition_var(data, "auto", own_lags="auto")
            row: dict[str, float] = {"no_predictors": not any(model.predictors)}
            if truth:
                elbow = cc.partition_grid(data, lags=1, own_lags="auto").elbow
                k = len(truth.groups)
                row |= {"true_k": model.k == k, "accuracy": truth.accuracy(model.groups)}
                row["elbow_true_k"] = elbow == k
        rows.append(row)
    return {"design": design, **pd.DataFrame(rows).mean()}


def run(study: Study) -> None:
    tasks = [(SEED, design, UNRELATED_PANELS) for design in UNRELATED]
    tasks += [(SEED, design, PLANTED_PANELS) for design in PLANTED]
    how = f"{UNRELATED_PANELS} a design of unrelated series, {PLANTED_PANELS} a planted one"
    table = pd.DataFrame(study.pieces(_row, tasks))
    study.save("partition_auto", table, seed=SEED, replications=how)
