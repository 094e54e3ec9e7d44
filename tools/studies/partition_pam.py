"""How often, and by how much, BUILD and SWAP miss the optimum of the p-median problem."""

import numpy as np
import pandas as pd

import ccycles as cc
from ccycles.partition.exact import solve_exactly
from ccycles.partition.hauser import build, swap
from ccycles.partition.pam import tolerance
from tools.replicate import Study

SEED, PIECES, MATRICES = 2001, 4, 25
KINDS = ("planted, single predictors", "Dow, single predictors", "Dow, forward step", "random")
GROUPS = (2, 5, 8)


def _matrix(kind: str, k: int, returns: pd.DataFrame, rng: np.random.Generator) -> np.ndarray:
    """A matrix for 26 series; the Dow's are from random stocks and windows of 525 days."""
    if kind == "random":
        return rng.random((27, 26))
    if kind.startswith("planted"):
        return np.asarray(
            cc.predictability_matrix(cc.simulate_partition(26, 525, k, seed=rng).data)
        )
    start = rng.integers(len(returns) - 525)
    data = returns.iloc[start : start + 525, rng.permutation(30)[:26]]
    singles = cc.predictability_matrix(data, lags=2)
    if kind == "Dow, single predictors":
        return np.asarray(singles)
    chosen = [str(name) for name in cc.pam(singles, k).chosen if name in data]
    sets = sorted({tuple(sorted({name, other})) for name in chosen for other in data})
    return np.asarray(cc.predictability_matrix(data, sets=sets, lags=2))


def _piece(task: tuple[int, str, int, int]) -> list[dict[str, object]]:
    seed, kind, k, piece = task
    rng = np.random.default_rng([seed, KINDS.index(kind), k, piece])
    returns = np.log(cc.datasets.dow30()).diff().dropna()
    rows: list[dict[str, object]] = []
    for _ in range(MATRICES):
        matrix = _matrix(kind, k, returns, rng)
        built = build(matrix, k, slack := tolerance(matrix))
        choices = built, swap(matrix, built, slack), solve_exactly(matrix, k)
        first, ours, best = (matrix[chosen].max(axis=0).sum() for chosen in choices)
        missed = {"build_missed": first < best - slack, "missed": ours < best - slack}
        rows.append({"matrix": kind, "k": k, **missed, "gap": max(1 - ours / best, 0)})
    return rows


def run(study: Study) -> None:
    tasks = [(SEED, kind, k, piece) for kind in KINDS for k in GROUPS for piece in range(PIECES)]
    rows = pd.DataFrame([row for piece in study.pieces(_piece, tasks) for row in piece])
    table = rows.groupby(["matrix", "k"], sort=False).agg(
        build_missed=("build_missed", "mean"),
        missed=("missed", "mean"),
        mean_gap=("gap", "mean"),
        worst_gap=("gap", "max"),
    )
    replications = f"{PIECES * MATRICES} a row"
    study.save("partition_pam", table.reset_index(), seed=SEED, replications=replications)
