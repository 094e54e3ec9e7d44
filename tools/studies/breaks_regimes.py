"""The coverage of 95% intervals for the regimes' slopes, and of 95% sets for the break date."""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import signal, special

from ccycles.breaks.cointegration import design_matrix
from ccycles.breaks.regimes import estimate_regimes, plausible_starts, regime_sums
from ccycles.breaks.scan import scan_dates
from ccycles.breaks.statistic import Rule
from ccycles.core.regression import ols
from tools.replicate import Study

SEED = 1993
REPLICATIONS = 400
MODEL = ((0, 1),)
SLOPES = [1, 2, 4, 5]  # their places among the regimes' coefficients


class Design(NamedTuple):
    rho: float  # of the error
    correlation: float  # of its shocks with those of the first regressor
    shift: float = 1.0  # times (2, 1, -0.5), for the intercept and the two slopes
    calming: float = 1.0  # the shocks' size from the break on


DESIGNS = {
    "white noise": Design(0, 0),
    "autocorrelated": Design(0.6, 0),
    "autocorrelated, endogenous": Design(0.6, 0.7),
    "persistent, endogenous": Design(0.8, 0.7),
    "small break": Design(0.6, 0.7, shift=0.25),
    "falling volatility": Design(0.6, 0.7, calming=1 / 3),
}


def replicate(design: Design, rows: int, rng: np.random.Generator) -> dict[str, float]:
    """One sample's coverage, by OLS at the date of ADF* and by dynamic OLS."""
    shocks, start = rng.standard_normal((rows, 3)), int(rows * rng.uniform(0.3, 0.7))
    x, sums = shocks[:, :2].cumsum(axis=0), regime_sums(2, MODEL)
    e = design.correlation * shocks[:, 0] + np.sqrt(1 - design.correlation**2) * shocks[:, 2]
    e[start:] *= design.calming
    params = np.array([1, 1, 1, *design.shift * np.array([2, 1, -0.5])])
    y = design_matrix(x, MODEL, [start]) @ params + signal.lfilter([1], [1, -design.rho], e)

    (scan,) = scan_dates(y, x, [MODEL], Rule())
    by_adf = scan.starts[np.nanargmin(scan.stats)]
    plain = ols(y, design_matrix(x, MODEL, by_adf))
    found = estimate_regimes(y, x, MODEL, scan.starts, scan.rss)
    estimates = {
        "ols": (sums @ plain.params, np.sqrt(np.diag(sums @ plain.cov @ sums.T)), plain.df),
        "dynamic_ols": (found.params, found.errors, found.df),
    }
    record = {}
    for name, (estimate, error, df) in estimates.items():
        covers = np.abs(estimate - sums @ params) <= special.stdtrit(df, 0.975) * error
        record[name] = float(covers[SLOPES].mean())
    (dates,) = plausible_starts(scan.starts, found.ratios, 0.95)
    return record | {
        "date_set": start in dates,
        "dates_in_set": len(dates),
        "adf_within_two": abs(by_adf[0] - start) <= 2,
        "least_squares_within_two": abs(found.starts[0] - start) <= 2,
    }


def simulate(task: tuple[str, int, int]) -> dict[str, object]:
    name, rows, seed = task
    rng = np.random.default_rng([seed, rows, list(DESIGNS).index(name)])
    table = pd.DataFrame([replicate(DESIGNS[name], rows, rng) for _ in range(REPLICATIONS)])
    return {"design": name, "T": rows, **{name: table[name].mean() for name in table.columns}}


def run(study: Study) -> None:
    tasks = [(name, rows, SEED) for name, rows in product(DESIGNS, [30, 50, 100, 200])]
    table = pd.DataFrame(study.pieces(simulate, tasks))
    study.save("breaks_coverage", table, seed=SEED, replications=f"{REPLICATIONS}")
