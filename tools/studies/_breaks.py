"""What the studies of the break tests share."""

import numpy as np

from ccycles.breaks.cointegration import break_models
from ccycles.breaks.critical_values import lowest_score, null_distributions
from ccycles.breaks.statistic import Rule
from ccycles.core.inputs import Array


def pvalues(stats: Array, rows: int, m: int, null: str, max_breaks: int = 2) -> tuple[Array, Array]:
    """From ADF* as samples x models, the p-values of each model and those of the search."""
    models = break_models(m, max_breaks)
    found, stats = null_distributions(rows, m, models, null, Rule()), stats[:, : len(models)]
    each = [one.pvalue(column) for one, column in zip(found.models, stats.T, strict=True)]
    return np.column_stack(each), found.lowest.pvalue(lowest_score(stats, found.models))
