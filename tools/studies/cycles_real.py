"""Do the common cycles of real panels survive a change of sample, and help to forecast?"""

import warnings
from itertools import product

import numpy as np
import pandas as pd
import statsmodels.api as sm

import ccycles as cc
from ccycles.core.inputs import Array
from ccycles.core.outliers import winsorize
from ccycles.pairwise.stability import agreement
from tools import outside
from tools.replicate import Study
from tools.studies.cycles_approximate import METHODS, groups_by, net_of_seasons

SEED, DRAWS, HORIZONS = 2025, 3, (1, 12)
PANELS = ["FRED-MD from 1985", "US CPI", "euro HICP"]
FURTHER = ["US CPI, 1999-2016", "FRED-MD, 1960-1984", "Guatemala CPI"]
MODELS = ["own past", "cycle", "own past and cycle", "own past and principal component"]


def load(name: str) -> tuple[pd.DataFrame, bool]:
    """A panel of stationary monthly series, and whether it has seasons."""
    if name.startswith("FRED-MD"):
        data = cc.read_series(outside() / "fred_md.csv")
        span = data["1985":] if "1985" in name else data["1960":"1984"]
        return span.dropna(axis=1, how="all"), False
    if name.startswith("US CPI"):
        levels = cc.datasets.us_cpi("full" if name == "US CPI" else "paper").levels
    else:
        stem = name.lower().replace(" ", "_")
        levels = cc.read_series(outside() / "prices" / f"{stem}_levels.csv")
    return 100 * np.log(levels).diff()[1:], True


def survival(task: tuple[str, str, int, int]) -> pd.Series:
    """A method's groups, and their agreement with those of shortened and narrowed samples."""
    name, method, draws, seed = task
    (data, seasonal), rng = load(name), np.random.default_rng(seed)
    groups, tenth = groups_by(method, data, seasonal), len(data) // 10
    narrowed = [
        data.drop(columns=rng.choice(data.columns, data.shape[1] // 10, replace=False))
        for _ in range(draws)
    ]
    first, last, *fewer = np.nan_to_num(
        [
            agreement(groups, groups_by(method, cut, seasonal), cut.columns)
            for cut in (data[tenth:], data[:-tenth], *narrowed)
        ]
    )
    sizes = [len(group) for group in groups]
    row = {"panel": name, "method": method, "series": data.shape[1], "groups": len(sizes)}
    row |= {"grouped": sum(sizes), "largest": max(sizes, default=0)}
    scores = {"first": first, "last": last, "fewer": np.mean(fewer)}
    return pd.Series(row | scores | {"mean": np.mean(list(scores.values()))})


def _past(series: pd.Series) -> Array:
    """What is known before each date: the last two values, and the means of the last 5 and 12."""
    before = series.fillna(0).shift()
    return np.column_stack([before, before.shift(), *(before.rolling(k).mean() for k in (5, 12))])


def _errors(predictors: Array, tame: pd.Series, actual: pd.Series, origin: int, h: int) -> Array:
    """A year of errors in the mean of the next `h` values, from a fit to the dates before."""
    table = np.column_stack([np.ones(len(tame)), predictors])
    known, future = (part.rolling(h).mean().shift(1 - h) for part in (tame[:origin], actual))
    rows = np.flatnonzero(~np.isnan(table[:origin].sum(axis=1) + known))
    coef = np.linalg.lstsq(table[rows], known.to_numpy()[rows])[0]
    return np.asarray((future.to_numpy() - table @ coef)[origin : origin + 12])


def forecast_year(task: tuple[str, int]) -> pd.DataFrame:
    """The members' squared errors in the year after `origin`, on which nothing was estimated."""
    (data, seasonal), origin = load(task[0]), task[1]
    data = data.loc[:, data[:origin].count() >= 60]
    with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
        found = cc.discover_cycles(
            data[:origin], method="approximate", seasonal=seasonal, replications=0
        )
    net = net_of_seasons(data, seasonal, origin)
    tame = pd.DataFrame(winsorize(net.values, 3.5, net.values[:origin]), net.index, net.columns)
    unit, dates, tables = (tame / tame[:origin].std()).fillna(0), net.index[origin:][:12], []
    component = _past(unit @ np.linalg.svd(unit[:origin], full_matrices=False)[2][0])[:, [0, 2]]
    for weights in found.weights.values():
        lags = (tame[weights.index].fillna(0).shift(lag) @ weights[lag] for lag in weights)
        cycle = np.sum(list(lags), axis=0)
        for member, h in product(weights.index, HORIZONS):
            own, series = _past(tame[member]), (tame[member], net[member])
            models = [own, cycle, np.column_stack([own, cycle]), np.column_stack([own, component])]
            errors = np.transpose([_errors(model, *series, origin, h) for model in models])
            squares = pd.DataFrame((errors / tame[member][:origin].std()) ** 2, columns=MODELS)
            tables.append(squares.assign(series=member, horizon=h, end=dates + h - 1).dropna())
    return pd.concat(tables) if tables else pd.DataFrame()


def _scores(squares: pd.DataFrame) -> pd.Series:
    """Root mean squared errors over those of the own past: geometric means over the members.

    `t` is Diebold and Mariano's ratio for the members' mean relative gain from adding the cycle.
    """
    by_series = squares.groupby("series")[MODELS]
    means = by_series.mean()[by_series.size() >= 12]
    ratios = np.sqrt(means.div(means["own past"], axis=0))
    saved = squares["own past"] - squares["own past and cycle"]
    gain = (
        (saved / squares["series"].map(means["own past"])).groupby(squares["end"]).mean().dropna()
    )
    fit = sm.OLS(gain.to_numpy(), np.ones(len(gain))).fit(cov_type="HAC", cov_kwds={"maxlags": 18})
    facts = {"improved": (ratios["own past and cycle"] < 1).mean(), "t": fit.tvalues[0]}
    overall = np.exp(np.log(ratios[MODELS[1:]]).mean())
    return pd.Series({"members": len(means), "months": len(gain), **overall, **facts})


def run(study: Study) -> None:
    tasks = product(PANELS + FURTHER, METHODS, [DRAWS], [SEED])
    table = pd.DataFrame(study.pieces(survival, tasks)).infer_objects().round(3)
    study.save("cycles_real_survival", table, seed=SEED, replications=f"{DRAWS} draws of series")

    scores = {}
    for name in PANELS:
        dates = len(load(name)[0])
        years = study.pieces(forecast_year, product([name], range(dates // 2, dates, 12)))
        squares = pd.concat(years, ignore_index=True)
        period = np.where(squares["end"].dt.year < 2020, "before 2020", "from 2020")
        for (h, when), part in squares.groupby(["horizon", period]):
            scores[name, h, when] = _scores(part)
    table = pd.DataFrame(scores).T.rename_axis(["panel", "horizon", "period"]).round(3)
    how = "groups found again each year, over the second half of each sample"
    study.save("cycles_real_forecasts", table.reset_index(), seed=None, replications=how)
