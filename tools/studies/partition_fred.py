"""One-step forecasts of FRED-MD, as it is, by the partitioned VAR and its rivals.

The panel is third-party data (McCracken and Ng's transformed series, in fred_md.csv). The
constants of the bagged model were chosen on the first period, before the others were scored.
"""

import warnings

import numpy as np
import pandas as pd

import ccycles as cc
from ccycles.core.regression import lagged, ols
from tools import outside
from tools.replicate import Study

SEED = 0
PERIODS = {  # the first and last month forecast, and the months between fits
    "1980-1999": ("1980-01", "1999-12", 48),
    "2000-2019": ("2000-01", "2019-12", 12),
    "2020-2024": ("2020-01", "2024-02", 12),
}
HAUSER = "partition, k=5, no own lags"


def panel() -> pd.DataFrame:
    data = pd.read_csv(outside() / "fred_md.csv", index_col=0)
    return data.set_axis(pd.PeriodIndex(data.index, freq="M")).loc["1960-01":]


def _plain_ar4(y: pd.Series, first: int, refit: int) -> pd.Series:
    """The errors of the benchmark: least squares on the untreated series."""
    values = y.to_numpy()
    x = np.column_stack([np.ones(len(y)), lagged(values, range(1, 5))])
    errors = np.full(len(y), np.nan)
    for t in range(first, len(y), refit):
        rows = np.flatnonzero(np.isfinite(x[:t].sum(axis=1) + values[:t]))
        if len(rows) >= 20:
            errors[t : t + refit] = (values - x @ ols(values[rows], x[rows]).params)[t : t + refit]
    return pd.Series(errors, y.index)[first:]


def _errors(period: str) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Every method's errors, the benchmark's, and the standard errors of the bagged forecasts."""
    start, end, refit = PERIODS[period]
    data = panel().loc[:end].dropna(axis=1, how="all")
    first = data.index.get_loc(start)
    options = {"window": first, "refit": refit, "expanding": True}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cc.CcyclesWarning)
        bagged = cc.partition_var(data, "auto", own_lags="auto").bagged(seed=SEED)
        errors = cc.partition_backtest(bagged, ar_lags=[4, "auto"], **options).errors
        hauser = cc.partition_backtest(cc.partition_var(data, 5), ar_lags=[], **options).errors
        before = cc.partition_var(data[:first], "auto", own_lags="auto").bagged(seed=SEED)
    methods = ["bagged", "partition", "shrinkage VAR", "AR(auto)", "AR(4)"]
    table = pd.concat({m: errors[m] for m in methods} | {HAUSER: hauser["partition"]}, axis=1)
    return table, data.apply(_plain_ar4, args=(first, refit)), before.forecast(1).std


def run(study: Study) -> None:
    complete = panel().loc[:"2019-12"].dropna(axis=1).columns
    rows = []
    for period, (errors, benchmark, std) in zip(
        PERIODS, study.pieces(_errors, PERIODS), strict=True
    ):
        for method in errors.columns.unique(0):
            ours = errors[method].where(benchmark.notna())
            ratios = (ours**2).mean() / (benchmark.where(ours.notna()) ** 2).mean()
            ratio, row = ratios[complete], {"period": period, "method": method}
            row |= {"mean": ratio.mean(), "median": ratio.median(), "worst": ratio.max()}
            row |= {"wins": (ratio < 1).mean(), "mean_all_series": ratios.mean()}
            if method == "bagged":
                z = (ours / std.iloc[0])[complete].stack().dropna().abs()
                row["coverage_90"] = (z < 1.645).mean()
            rows.append(row)
    replications = f"27 members; MSE over AR(4)'s on the {len(complete)} series complete to 2019"
    study.save("partition_fred", pd.DataFrame(rows), seed=SEED, replications=replications)
