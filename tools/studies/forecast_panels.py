"""Our method beside the paper's and the simple rivals, on four price indexes.

`method="auto"` and the bands were designed on the US CPI alone. The other three panels are
third-party data: Eurostat's euro-area HICP, the BEA's PCE prices and INE's Guatemalan CPI.
"""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

import ccycles as cc
from ccycles.forecast.rivals import RIVALS
from tools import outside
from tools.replicate import Study


class Panel(NamedTuple):
    """Where a panel's files are, the dates used, and its office's formula."""

    stem: str
    first: str
    start: str
    formula: str


PANELS = {
    "US CPI": Panel("", "1999", "2011-01", "shares"),
    "euro HICP": Panel("euro_hicp", "2000", "2011-01", "chain-linked"),
    "US PCE": Panel("us_pce", "1980", "1995-01", "shares"),
    "Guatemala CPI": Panel("guatemala_cpi", "2010", "2017-01", "laspeyres"),
}
METHODS = {
    "components": ["auto", "D", "I-B", "I-PW", "I-PW-Rest", *RIVALS],
    "official": ["auto", "D", *RIVALS],
}


def load(name: str) -> tuple[pd.DataFrame, pd.DataFrame | pd.Series, pd.Series | None]:
    """A panel's levels, weights and official index; the paper's US basket has none."""
    stem, first = PANELS[name][:2]
    if not stem:
        cpi = cc.datasets.us_cpi()
        levels = cc.datasets.us_cpi("full").levels
        return levels.loc[first:"2024", cpi.levels.columns], cpi.weights, None
    levels, weights, official = (
        pd.read_csv(outside() / "prices" / f"{stem}_{part}.csv", index_col=0)
        for part in ("levels", "weights", "official")
    )
    return levels.loc[first:], weights, official.iloc[:, 0]


def scores(task: tuple[str, str]) -> pd.DataFrame:
    """One backtest, of the components' aggregate with constant shares or of the official index."""
    name, target = task
    levels, weights, official = load(name)
    with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
        result = cc.backtest(
            levels,
            weights,
            start=PANELS[name].start,
            methods=METHODS[target],
            formula=PANELS[name].formula if target == "official" else "shares",
            official=official if target == "official" else None,
            n_jobs=1,
        )
    rival = result.best_rival
    tests = {method: result.compare(method, rival)["pvalue"] for method in METHODS[target]}
    tables = {
        "rmsfe": result.rmsfe,
        "over_D": result.relative,
        "over_rival": result.rmsfe / result.rivals.loc[rival],
        "pvalue_rival": pd.DataFrame(tests).T.rename_axis("method"),
        "coverage": result.coverage,
        "width": result.width,
    }
    table = pd.DataFrame({key: t[[1, 3, 6, 12]].stack() for key, t in tables.items()}).round(4)
    return table.assign(best_rival=rival)


def arithmetic(name: str) -> pd.Series:
    """By formula, the RMS gap between the components' 12-month rate and the official one."""
    levels, weights, official = load(name)
    gaps = {}
    for formula in ("shares", "chain-linked", "laspeyres"):
        with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
            index = cc.aggregate_index(levels, weights, formula=formula)
        assert official is not None
        gap = 100 * np.log(index / official.loc[levels.index].to_numpy()).diff(12)
        gaps[formula] = round(float(np.sqrt((gap**2).mean())), 4)
    return pd.Series(gaps, name=name)


def run(study: Study) -> None:
    published = [name for name, panel in PANELS.items() if panel.stem]
    tasks = [(name, "components") for name in PANELS] + [(name, "official") for name in published]
    parts = dict(zip(tasks, study.pieces(scores, tasks), strict=True))
    table = pd.concat(parts, names=["panel", "target"]).reset_index()
    study.save("forecast_panels", table, seed=None, replications="84 to 346 origins a panel")
    gaps = pd.DataFrame(study.pieces(arithmetic, published)).rename_axis("panel").reset_index()
    study.save("forecast_arithmetic", gaps, seed=None, replications="one index a panel")
