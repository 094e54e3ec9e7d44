"""Size and power of the predictability test, plain and robust, when volatility changes."""

import warnings

import numpy as np
import pandas as pd
from scipy import special

import ccycles as cc
from ccycles.core import volatility
from ccycles.core.inputs import Array
from ccycles.core.regression import lagged
from ccycles.partition.robust import robust_statistic
from tools.replicate import Study
from tools.studies.cycles_volatility import KINDS, one_cycle, surprises, var

SEED, PANELS = 1982, 1000
PLAIN_PANELS = 200  # the first of them, on which power and the plain test are measured too
CASES = {  # the series predicted, its predictors and their lags
    "size_1": (3, [0], 1),
    "size_6": (3, [0, 1, 2], 2),
    "power_cycle": (2, [0], 1),
    "power_faint": (4, [3], 1),
}


def robust_pvalue(values: Array, lags: int) -> float:
    """The robust test of the first column on the others, without the public call's checks."""
    own, added = (lagged(v, range(1, lags + 1))[lags:] for v in (values[:, :1], values[:, 1:]))
    reference = np.column_stack([np.ones(len(own)), own])
    stat = robust_statistic(values[lags:, 0], reference, added, volatility.surprises(values, lags))
    return float(special.chdtrc(added.shape[1], stat))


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
        row = {}
        for name, (target, causes, lags) in CASES.items():
            if number >= PLAIN_PANELS:
                if name.startswith("size"):
                    row[f"{name}_robust"] = robust_pvalue(y[:, [target, *causes]], lags) < 0.05
                continue
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", cc.CcyclesWarning)
                test = cc.predictability_test(y[:, target], y[:, causes], lags=lags)
            row[f"{name}_plain"] = test.pvalue < 0.05
            row[f"{name}_robust"] = robust_pvalue(y[:, [target, *causes]], lags) < 0.05
        rows.append(row)
    return pd.DataFrame(rows, dtype=float).mean()


def _warns(task: tuple[int, str, int]) -> float:
    """How often the plain test warns, on two autoregressions."""
    seed, kind, panels = task
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for _ in range(panels):
            y, x = var(surprises(rng, kind, 2), one_cycle(rng, 2, 0)).to_numpy().T
            cc.predictability_test(y, x)
    return sum("robust=True" in str(w.message) for w in caught) / panels


def run(study: Study) -> None:
    rates = study.pieces(_rates, [(SEED, kind, PANELS) for kind in KINDS])
    table = pd.DataFrame(rates, pd.Index(KINDS, name="surprises")).reset_index()
    table["warns"] = study.pieces(_warns, [(SEED, kind, PLAIN_PANELS) for kind in KINDS])
    table = table[
        ["surprises", *(f"{c}_{how}" for c in CASES for how in ("plain", "robust")), "warns"]
    ]
    how = f"{PANELS} a row for the robust test's size, {PLAIN_PANELS} for the rest"
    study.save("partition_robust", table, seed=SEED, replications=how)
