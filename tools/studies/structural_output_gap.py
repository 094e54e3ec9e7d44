"""The US output gap and GDP nowcasts as they would have been made each quarter from 1985.

The model is that of the lesson on the output gap. It is refitted every second year to the quarters
before, and updated in between. All figures are of one vintage, so data revisions play no part.
"""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tsa.filters.hp_filter import hpfilter

import ccycles as cc
from tools.replicate import Study

TRENDS = {"gdp": "local-linear", "unemployment": "local-level", "inflation": "local-level"}
FIRST_YEARS = range(1985, 2010, 2)


def economy() -> pd.DataFrame:
    macro = cc.datasets.us_macro()
    return macro.assign(gdp=100 * np.log(macro["gdp"]))


def _fit(data: pd.DataFrame) -> cc.StructuralResult:
    return cc.StructuralModel(data, trend=TRENDS, cycle_order=2, common_cycle=True).fit(starts=2)


def _regression(growth: pd.Series, *regressors: pd.Series) -> float:
    """The last quarter's growth, by least squares on the quarters before it."""
    x = np.column_stack([np.ones(len(growth)), *regressors])[2:]
    return float(x[-1] @ np.linalg.lstsq(x[:-1], growth.to_numpy()[2:-1], rcond=None)[0])


def _quarter(fit: cc.StructuralResult, known: pd.DataFrame) -> dict[str, Any]:
    """The last quarter of `known`: its growth before GDP is published, and its gap after."""
    ragged, changes = known.copy(), known.diff()
    ragged.loc[known.index[-1], "gdp"] = np.nan
    nowcast, growth = fit.update(ragged).nowcast(parameters="known"), changes["gdp"]
    return {
        "quarter": str(known.index[-1]),
        "growth": growth.iloc[-1],
        "nowcast": nowcast.mean["gdp"].iloc[-1] - known["gdp"].iloc[-2],
        "nowcast_std": nowcast.std["gdp"].iloc[-1],
        "autoregression": _regression(growth, growth.shift()),
        "okun": _regression(growth, changes["unemployment"]),
        "gap": fit.update(known).components["cycle"]["gdp"].iloc[-1],
        "hp_gap": hpfilter(known["gdp"], 1600)[0].iloc[-1],
    }


def two_years(first: int) -> list[dict[str, Any]]:
    data = economy()
    with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
        fit = _fit(data.loc[: str(first - 1)])
        quarters = data.loc[str(first) : str(first + 1)].index
        return [_quarter(fit, data.loc[:quarter]) for quarter in quarters]


def run(study: Study) -> None:
    rows = [row for piece in study.pieces(two_years, FIRST_YEARS) for row in piece]
    study.save("structural_output_gap", pd.DataFrame(rows), seed=None, replications="none")
