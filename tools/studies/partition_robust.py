"""Size and power of the predictability test, plain and robust, when volatility changes."""

import warnings

import numpy as np
import pandas as pd

import ccycles as cc
from tools.replicate import Study
from tools.studies.cycles_volatility import KINDS, one_cycle, surprises, var

SEED, PANELS = 1982, 1000
POWER_PANELS = 200  # the first of them


def _rates(task: tuple[int, str, int]) -> pd.Series:
    """Series 0 to 2 share a cycle that 0 and 1 drive. Series 3 and 4 are autoregressions.

    Series 4 also gets a faint link from series 3.
    """
    seed, kind, panels = task
    rng, rows = np.random.default_rng([seed, KINDS.index(kind)]), []
    for number in range(panels):
        matrix = one_cycle(rng, 5, 3)
        matrix[4, 3] = 0.15
        y = var(surprises(rng, kind, 5), matrix).to_numpy()
        cases = {"size_1": (3, [0], 1), "size_6": (3, [0, 1, 2], 2)}
        if number < POWER_PANELS:
            cases |= {"power_cycle": (2, [0], 1), "power_faint": (4, [3], 1)}
        row = {}
        for name, (target, causes, lags) in cases.items():
            for robust in (False, True) if number < POWER_PANELS else (True,):
                with warnings.catch_warnings(record=True) as caught:
                    warnings.simplefilter("always")
                    test = cc.predictability_test(
                        y[:, target], y[:, causes], lags=lags, robust=robust
                    )
                row[f"{name}_{'robust' if robust else 'plain'}"] = test.pvalue < 0.05
                if name == "size_1" and not robust:
                    row["warns"] = any("robust=True" in str(w.message) for w in caught)
        rows.append(row)
    return pd.DataFrame(rows, dtype=float).mean()


def run(study: Study) -> None:
    rates = study.pieces(_rates, [(SEED, kind, PANELS) for kind in KINDS])
    table = pd.DataFrame(rates, pd.Index(KINDS, name="surprises")).reset_index()
    how = f"{PANELS} a row for the robust test's size, {POWER_PANELS} for the rest"
    study.save("partition_robust", table, seed=SEED, replications=how)
