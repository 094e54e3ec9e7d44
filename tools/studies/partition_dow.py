"""Hauser's model (five groups, two lags) on Dow returns: against chance, and out of sample."""

import warnings

import numpy as np
import pandas as pd

import ccycles as cc
from tools.replicate import Study

SEED, DRAWS = 2001, 199
WINDOW, REFIT = 525, 21
METHODS = [
    ("forward-backward", "aic"),
    ("forward-backward", "bic"),
    ("stepwise", "aic"),
    ("bottom-up", "aic"),
    ("top-down", "aic"),
]


def _row(task: tuple[int, str, str]) -> dict[str, object]:
    seed, search, criterion = task
    returns = np.log(cc.datasets.dow30()).diff().dropna()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cc.CcyclesWarning)
        model = cc.partition_var(returns, 5, lags=2, search=search, criterion=criterion)
    row: dict[str, object] = {"search": search, "criterion": criterion}
    row |= {"objective": model.objective, "n_params": model.n_params}
    for method in ("shuffle", "signs"):
        test = cc.partition_permutation_test(model, replications=DRAWS, method=method, seed=seed)
        row |= {f"null_{method}": test.draws.mean(), f"p_{method}": test.pvalue}
    backtest = cc.partition_backtest(model, window=WINDOW, refit=REFIT)
    row |= backtest.relative.drop("mean").add_prefix("rmsfe_").to_dict()
    row |= backtest.dm_pvalues.add_prefix("dm_").to_dict()
    return row


def run(study: Study) -> None:
    rows = study.pieces(_row, [(SEED, *method) for method in METHODS])
    study.save("partition_dow", pd.DataFrame(rows), seed=SEED, replications=f"{DRAWS} a test")
