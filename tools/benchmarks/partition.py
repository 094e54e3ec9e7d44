"""The partition search by updates of one cross-product matrix, against one regression a cell."""

import time
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from statsmodels.regression.linear_model import OLS

import ccycles as cc
from ccycles.core.inputs import Array
from ccycles.core.regression import lagged
from ccycles.partition.design import Design, Set, make_design
from ccycles.partition.search import Settings, run_search
from ccycles.partition.sweep import Scorer
from tools.bench import Figure, seconds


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

    def fits(self, sets: Sequence[Set]) -> tuple[Array, Array]:
        for chosen in sets:
            if frozenset(chosen) not in self.known:
                row = [self._regress(chosen, j) for j in range(len(self.design.own))]
                self.known[frozenset(chosen)] = row
        table = np.array([self.known[frozenset(chosen)] for chosen in sets])
        return table[..., 0], table[..., 1]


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
