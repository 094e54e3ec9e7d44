"""The partition search by updates of one cross-product matrix, against one regression a cell.

Large panels are also timed against the first release, which is taken from the git history.
"""

import time
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from scipy import signal
from statsmodels.regression.linear_model import OLS

import ccycles as cc
from ccycles.core.inputs import Array
from ccycles.core.regression import lagged
from ccycles.partition.design import Design, make_design
from ccycles.partition.hauser import Set
from ccycles.partition.search import Settings, run_search
from ccycles.partition.sweep import Scorer
from tools.bench import Figure, seconds
from tools.benchmarks._release import first_release_seconds

TIMED = """
import time, numpy as np, ccycles as cc
data = np.load("panel.npy")
cc.partition_var(data[:, :20], 2, own_lags=4)
start = time.perf_counter()
cc.partition_var(data, 5, own_lags=4)
print(time.perf_counter() - start)
"""


class RegressionScorer(Scorer):
    """Scores from statsmodels' OLS. It remembers them, so no regression is run twice."""

    def __init__(self, design: Design, criterion: str) -> None:
        self.wide = lagged(design.values, range(design.depth + 1))[design.depth :]
        self.known: dict[frozenset[int], list[tuple[float, int]]] = {}
        super().__init__(design, criterion)

    def _regress(self, chosen: Set, series: int) -> tuple[float, int]:
        columns = self.design.columns(chosen, series)
        x = np.column_stack([np.ones(len(self.wide)), self.wide[:, columns]])
        return OLS(self.wide[:, series], x).fit().ssr, len(columns)

    def fits(self, sets: Sequence[Set], series: Array | None = None) -> tuple[Array, Array]:
        for chosen in sets:
            if frozenset(chosen) not in self.known:
                row = [self._regress(chosen, j) for j in range(len(self.design.own))]
                self.known[frozenset(chosen)] = row
        table = np.array([self.known[frozenset(chosen)] for chosen in sets])
        table = table if series is None else table[:, series]
        return table[..., 0], table[..., 1]


def macro_panel(series: int, dates: int = 720) -> Array:
    """Series with their own dynamics and eight persistent factors, so that the sets grow long."""
    rng = np.random.default_rng(0)
    factors = signal.lfilter([0.6], [1, -0.8], rng.standard_normal((dates, 8)), axis=0)
    own = signal.lfilter([1], [1, -0.3], rng.standard_normal((dates, series)), axis=0)
    return np.asarray(own + 0.3 * factors @ rng.standard_normal((8, series)))


def _large() -> Iterator[Figure]:
    model = cc.partition_var(macro_panel(121), 5, own_lags="auto")
    job = "bagged, 27 members, N=121, T=720, k=5"
    yield Figure(job, seconds(model.bagged, repeats=1, warm=False), target="10 seconds")
    data = macro_panel(1210)
    yield Figure(
        "partition_var, N=1,210, T=720, 4 own lags, k=5",
        seconds(partial(cc.partition_var, data, 5, own_lags=4), repeats=1, warm=False),
        first_release_seconds(TIMED, panel=data),
        "the first release",
        "5 times",
    )


def run() -> Iterator[Figure]:
    returns = np.log(cc.datasets.dow30()).diff().iloc[-525:, :26]
    large = cc.simulate_partition(260, 525, 5, n_predictors=3, lags=2, correlation=0.3).data
    for search in ("forward-backward", "stepwise"):
        fit = partial(cc.partition_var, k=5, lags=2, search=search)
        start = time.perf_counter()
        scorer = RegressionScorer(make_design(returns, 2, 0, None), "aic")
        objective = run_search(scorer, Settings(5, search))[-1].objective
        baseline = time.perf_counter() - start
        if not np.isclose(objective, fit(returns).objective):
            raise AssertionError("the two searches disagree")
        yield Figure(
            f"partition_var, {search}, N=26, T=525, 2 lags, k=5",
            seconds(partial(fit, returns), repeats=21),
            baseline,
            f"the same search by statsmodels OLS ({26 * len(scorer.known):,} regressions)",
            "200 times" if search == "forward-backward" else "",
        )
        job = f"partition_var, {search}, N=260, T=525, 2 lags, k=5"
        yield Figure(job, seconds(partial(fit, large), repeats=3, warm=False), target="seconds")
    yield from _large()
