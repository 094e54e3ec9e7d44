"""Our method beside the paper's and the simple rivals, on four price indexes.

`method="auto"` and the bands were designed on the US CPI alone. The other three panels are
third-party data: Eurostat's euro-area HICP, the BEA's PCE prices and INE's Guatemalan CPI.
"""

import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

import ccycles as cc
from ccycles.forecast.basket import as_basket
from ccycles.forecast.contest import first_origin
from ccycles.forecast.given import Knowledge
from ccycles.forecast.history import history_of
from ccycles.forecast.replay import Replay, auto_changes, rates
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
FUELS = {"US CPI": "SETB01", "euro HICP": "CP0722", "US PCE": "Gasoline and other energy goods"}
KNOWN = {  # for how many months past the origin fuel is known
    "last month missing": -1,
    "as the others": 0,
    "next month given": 1,
    "next year given": 12,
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


def with_fuel(name: str) -> pd.DataFrame:
    """The errors and 90% bands of "auto" when motor fuel is known for longer or shorter."""
    levels, weights, _ = load(name)
    with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
        basket = as_basket(levels, weights)
    fuel, replay = basket.labels == FUELS[name], Replay(basket, 12)
    origins = range(first_origin(basket, PANELS[name].start), len(basket.index) - 11)
    replay.make(["auto"], range(replay.memory(origins[0])[0], origins.stop))
    level, made = history_of(basket).aggregate, {}
    for rows in origins:
        outcome = 100 * (level[rows : rows + 12] - level[rows - 12 : rows])
        for case, months in KNOWN.items():
            cut, given = basket.until(rows), np.full((12, len(fuel)), np.nan)
            if months < 0:
                last = np.where(fuel, np.nan, cut.logs[-1])
                cut = replace(cut, logs=np.vstack([cut.logs[:-1], last]))
            else:
                given[:months, fuel] = basket.logs[rows : rows + months, fuel]
            history = history_of(cut)
            knowledge = Knowledge(history, 12, given)
            growth = knowledge.revised(auto_changes(history, 12).cumsum(axis=0))
            whole = history.project(np.diff(growth, axis=0, prepend=0)).cumsum()
            half = 164.5 * knowledge.std(replay.outlook("auto", history).errors, "rate")
            error = outcome - rates(history.aggregate, whole, 12)
            for h in (1, 3, 12):
                made[case, h, rows] = (
                    error[h - 1] ** 2,
                    abs(error[h - 1]) <= half[h - 1],
                    2 * half[h - 1],
                )
    table = pd.DataFrame(made, ["rmsfe", "coverage", "width"], dtype=float).T
    means = (
        table.rename_axis(["fuel", "horizon", "origin"])
        .groupby(["fuel", "horizon"], sort=False)
        .mean()
    )
    return means.assign(rmsfe=means["rmsfe"] ** 0.5).round(4)


def era(years: tuple[int, int]) -> pd.Series:
    """Year-ahead RMSFEs for US PCE prices, over forecasts made in these earlier years."""
    levels, weights = (
        pd.read_csv(outside() / "prices" / f"us_pce_{part}.csv", index_col=0)
        for part in ("levels", "weights")
    )
    known, methods = levels.loc[: f"{years[1] + 1}-12"], ["auto", *RIVALS]
    result = cc.backtest(known, weights, start=f"{years[0]}-02", methods=methods)
    return result.rmsfe[12].round(4).rename(f"{years[0]}-{years[1]}")


def run(study: Study) -> None:
    published = [name for name, panel in PANELS.items() if panel.stem]
    tasks = [(name, "components") for name in PANELS] + [(name, "official") for name in published]
    parts = dict(zip(tasks, study.pieces(scores, tasks), strict=True))
    table = pd.concat(parts, names=["panel", "target"]).reset_index()
    study.save("forecast_panels", table, seed=None, replications="84 to 346 origins a panel")
    gaps = pd.DataFrame(study.pieces(arithmetic, published)).rename_axis("panel").reset_index()
    study.save("forecast_arithmetic", gaps, seed=None, replications="one index a panel")
    eras = pd.DataFrame(study.pieces(era, [(1970, 1981), (1982, 1993)])).rename_axis("origins")
    study.save("forecast_eras", eras.reset_index(), seed=None, replications="144 origins an era")
    fuels = dict(zip(FUELS, study.pieces(with_fuel, FUELS), strict=True))
    table = pd.concat(fuels, names=["panel"]).reset_index()
    study.save("forecast_fuel", table, seed=None, replications="157 to 335 origins a panel")
