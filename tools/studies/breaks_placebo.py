"""The break test on real series that cannot be related: FRED-MD's, paired across the decades."""

import warnings

import numpy as np
import pandas as pd

import ccycles as cc
from tools import outside
from tools.replicate import Study

SEED = 2016
ROWS = 200  # months
PARTNERS = 2
DRAWS = 99
# The first month of y, and that of its regressor.
WINDOWS = [("1960-01", "1990-01"), ("1985-01", "1960-01"), ("2007-01", "1975-01")]


def log_levels() -> pd.DataFrame:
    """The logs of the complete series that FRED-MD makes stationary by one difference of logs."""
    levels, changes = (
        cc.read_series(outside() / f"{name}.csv").loc["1960-01":"2023-08"]
        for name in ("fred_md_raw", "fred_md")
    )
    logs = np.log(levels.loc[:, (levels > 0).all()])
    return logs.loc[:, (logs.diff() - changes[logs.columns]).abs().max() < 1e-4]


def simulate(task: tuple[str, str, int]) -> dict[str, object]:
    """The share of pairs that each null calls cointegrated, in one window."""
    first, other, seed = task
    logs, rng, verdicts = log_levels(), np.random.default_rng([seed, int(first[:4])]), []
    for name in logs:
        y = logs.loc[first:, name].iloc[:ROWS]
        for partner in rng.choice(logs.columns.drop(name), PARTNERS, replace=False):
            x = logs.loc[other:, partner].to_numpy()[:ROWS]
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", cc.CcyclesWarning)
                default = cc.break_coint_test(y, x).pvalue < 0.05
            warned = any('null="bootstrap"' in str(each.message) for each in caught)
            mended = cc.break_coint_test(y, x, null="bootstrap", replications=DRAWS, seed=rng)
            verdicts.append((default, warned, default and not warned, mended.pvalue < 0.05))
    table = pd.DataFrame(verdicts, columns=["default", "warned", "default_unwarned", "bootstrap"])
    return {"y_from": first, "x_from": other, "pairs": len(table), **table.mean().to_dict()}


def run(study: Study) -> None:
    table = pd.DataFrame(study.pieces(simulate, [(*window, SEED) for window in WINDOWS]))
    how = f"the column pairs, each with {DRAWS} bootstrap draws"
    study.save("breaks_placebo", table, seed=SEED, replications=how)
