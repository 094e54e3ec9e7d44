"""How often the permutation test of a partition rejects at 5%, on noise of several kinds."""

import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import ccycles as cc
from tools.replicate import Study

SEED, PANELS = 2001, 50
SERIES, DATES = 30, 500
DRAWS = 19  # the fewest with which a test can have a level of exactly 5%


class Case(NamedTuple):
    data: str
    search: str
    method: str
    panels: int


CASES = [
    Case("white noise", "stepwise", "shuffle", 1000),
    Case("white noise", "forward-backward", "shuffle", 300),
    Case("autocorrelated", "stepwise", "shuffle", 400),
    Case("clustered volatility", "stepwise", "shuffle", 200),
    Case("clustered volatility", "stepwise", "signs", 400),
    Case("faint signals", "stepwise", "shuffle", 100),
]
DATA: dict[str, dict[str, Any]] = {
    "white noise": {"strength": 0},
    "autocorrelated": {"strength": 0, "own": 0.6, "correlation": 0.3},
    "clustered volatility": {"strength": 0, "correlation": 0.3},
    "faint signals": {"strength": 0.06},
}


def _volatility(rng: np.random.Generator) -> np.ndarray:
    """One scale for all series, whose logarithm is an AR(1) with standard deviation 0.3."""
    log_scale = 0.3 * rng.standard_normal(DATES)
    for t in range(1, DATES):
        log_scale[t] = 0.95 * log_scale[t - 1] + np.sqrt(1 - 0.95**2) * log_scale[t]
    return np.exp(log_scale)[:, None]


def _rejections(task: tuple[int, Case, int]) -> int:
    seed, case, piece = task
    rng = np.random.default_rng([seed, CASES.index(case), piece])
    count = 0
    for _ in range(PANELS):
        data = cc.simulate_partition(SERIES, DATES, 4, seed=rng, **DATA[case.data]).data
        if case.data == "clustered volatility":
            data = data * _volatility(rng)
        own_lags = int(case.data == "autocorrelated")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", cc.CcyclesWarning)
            model = cc.partition_var(data, 4, own_lags=own_lags, search=case.search)
        test = cc.partition_permutation_test(
            model, replications=DRAWS, method=case.method, seed=rng
        )
        count += test.pvalue <= 0.05
    return count


def run(study: Study) -> None:
    table = pd.DataFrame(CASES)
    tasks = [[(SEED, case, piece) for piece in range(case.panels // PANELS)] for case in CASES]
    rate = np.array([sum(study.pieces(_rejections, part)) for part in tasks]) / table["panels"]
    table = table.assign(rejects=rate, std_err=np.sqrt(rate * (1 - rate) / table["panels"]))
    study.save("partition_level", table, seed=SEED, replications=f"see panels; {DRAWS} draws each")
