"""The applications of Carvalho, Harvey and Trimbur on the bundled data: Tables 1-4 and 7-10."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import ccycles as cc
from tools.replicate import Study

Rows = list[dict[str, Any]]
CODES = ["NE", "ME", "GL", "PL", "SE", "SW", "RM", "FW"]
# The default bounds, and a band around the paper's period of 5.3 years that holds its peak.
BANDS = {"free": None, "short": (3.0, 6.0)}


def regions(first: str, last: str) -> pd.DataFrame:
    return np.log(cc.datasets.us_regions().loc[first:last]).set_axis(CODES, axis=1)


def _long(table: str, frame: pd.DataFrame) -> Rows:
    cells = frame.stack().items()
    return [{"table": table, "row": str(r), "column": c, "value": v} for (r, c), v in cells]


def six_regions(band: str) -> Rows:
    """Section 3.2: the STECM, its convergence components and Tables 1 to 3."""
    data = regions("1950", "2003").iloc[:, 2:]
    contest = cc.compare_trend_models(data, holdout=4, period_bounds=BANDS[band])
    fit = contest.stecm
    paths = pd.concat([fit.convergence, fit.forecast(21).convergence])
    facts = {"llf": fit.llf, "phi": fit.phi, "damping": fit.damping, "period": fit.period}
    facts |= {f"weight {name}": weight for name, weight in fit.weights.items()}
    facts |= {f"dispersion {y}": paths.loc[str(y)].std() for y in (1950, 1999, 2002, 2004, 2020)}
    tables = {
        "stecm": pd.DataFrame({"value": facts}),
        "profile": fit.weight_profile,
        "paths": paths.loc["1990":],
        "1": contest.postsample,
        "2": contest.ess,
        "3": contest.johansen.table[["stat", "pvalue"]],
    }
    return [row | {"band": band} for name, frame in tables.items() for row in _long(name, frame)]


def eight_regions(band: str) -> Rows:
    """Section 4: the similar cycles of all regions, and Table 4."""
    fit = cc.StructuralModel(regions("1950", "1999"), period_bounds=BANDS[band]).fit()
    pairs = fit.correlations["cycle"].to_numpy()[np.triu_indices(8, 1)]
    roots = np.linalg.eigvalsh(fit.covariances["cycle"])[::-1]
    facts = {"llf": fit.llf, "damping": fit.damping, "period": fit.period}
    facts |= {"least correlation": pairs.min(), "greatest correlation": pairs.max()}
    facts |= {f"share of component {k + 1}": roots[k] / roots.sum() for k in range(2)}
    shocks = np.sqrt(np.diag(fit.covariances["cycle_disturbance"]))
    sizes = 100 * pd.DataFrame({"amplitude": fit.amplitudes, "disturbance": shocks}).T
    rows = _long("similar", pd.DataFrame({"value": facts})) + _long("4", sizes)
    return [row | {"band": band} for row in rows]


def _describe(fit: cc.StructuralResult) -> dict[str, Any]:
    row = {name: getattr(fit, name) for name in ("damping", "period", "aic", "bic", "converged")}
    flags = " ".join(fit.flags)
    weak = "weak" if "period is poorly determined" in flags else ""
    row["period_flag"] = "on bound" if "period is on its bound" in flags else weak
    row["loading"] = fit.loadings.iloc[1]
    for part in ("slope", "cycle", "irregular"):
        row[f"corr_{part}"] = fit.correlations[part].iloc[0, 1]
        row |= {f"{part}_{k + 1}": 1e5 * fit.covariances[part].iloc[k, k] for k in range(2)}
    for k, (_, checks) in enumerate(fit.diagnostics(12).iterrows()):
        row |= {f"q_{k + 1}": checks["Q"], f"se_{k + 1}": 1e5 * checks["std_err"]}
    return row


def pair(task: tuple[str, int]) -> Rows:
    """Section 4.3: similar and common cycles of one order for one pair, at most 15 years long."""
    name, order = task
    if name == "us_canada":
        data, bounds = np.log(cc.datasets.us_canada_gdp().loc["1961":]), (6.0, 60.0)
    else:
        data, bounds = regions(name[-4:], "1999")[["NE", "ME"]], (2.0, 15.0)
    test = cc.common_cycle_test(data, cycle_order=order, period_bounds=bounds)
    shared = {"pair": name, "order": order, "lr": test.stat, "lr_identical": test.identical_stat}
    shared["johansen_pvalue"] = cc.johansen_test(data).pvalue
    fits = {"similar": test.similar, "common": test.common}
    return [{**shared, "model": model, **_describe(fit)} for model, fit in fits.items()]


def run(study: Study) -> None:
    def collect(function: Callable[[Any], Rows], tasks: list[Any]) -> Rows:
        return [row for rows in study.pieces(function, tasks) for row in rows]

    pairs = [
        *product(["us_canada"], range(1, 7)),
        *product(["ne_me_1950", "ne_me_1969"], (1, 2, 4)),
    ]
    tables = {
        "structural_pairs": collect(pair, pairs),
        "structural_regions": collect(six_regions, [*BANDS]) + collect(eight_regions, [*BANDS]),
    }
    for name, rows in tables.items():
        study.save(name, pd.DataFrame(rows), seed=None, replications="none, as nothing is random")
