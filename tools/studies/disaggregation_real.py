"""Every disaggregation method on real series whose true quarters or months are known."""

import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import ccycles as cc
from ccycles.disaggregation.methods import METHODS
from tools import outside
from tools.replicate import Study

CLASSICS = ["chow-lin", "fernandez", "litterman", "denton-cholette"]
ERRORS = ["growth", "level", "ahead"]
COVERAGE = ["cover", "cover_ahead"]


class Case(NamedTuple):
    """A series and its indicators, which run `ahead` periods past the totals."""

    name: str
    target: str
    part: str  # "design" for every other target, and "held out" for the rest
    totals: pd.Series
    x: pd.DataFrame
    truth: pd.Series
    conversion: str
    ahead: int


def cases(folder: Path) -> list[Case]:
    """The cases listed in a folder's cases.csv, cut from its quarterly.csv and monthly.csv."""
    data = {
        "Q": cc.read_series(folder / "quarterly.csv"),
        "M": cc.read_series(folder / "monthly.csv"),
    }
    listed, found = pd.read_csv(folder / "cases.csv"), []
    design = listed["target"].unique()[::2]
    for row in listed.itertuples():
        frame = data[row.high][[row.target, *row.indicators.split()]].loc[str(row.first) :]
        frame = frame.iloc[: len(frame.loc[: str(row.last)]) + row.ahead]
        truth, known = frame[row.target], frame[row.target].iloc[: -row.ahead]
        how = row.conversion.replace("average", "mean")
        totals = known.groupby(known.index.asfreq(row.low)).agg(how)
        part = "design" if row.target in design else "held out"
        x = frame.drop(columns=row.target)
        found.append(Case(row.case, row.target, part, totals, x, truth, row.conversion, row.ahead))
    return found


def _fit(case: Case, method: str) -> cc.Disaggregation:
    """Benchmarking takes the first indicator, or a constant where signs change."""
    x = case.x
    if "cholette" in method:
        x = x.iloc[:, :1]
        if (x <= 0).any(axis=None) or (case.totals <= 0).any():
            x = 0 * x + 1
    with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
        return cc.disaggregate(case.totals, x, method=method, conversion=case.conversion)


def score(case: Case, method: str) -> dict[str, float]:
    """Root mean squared errors, in per cent if the series is positive, and the band's coverage."""
    fit, truth = _fit(case, method), case.truth
    if (truth > 0).all():
        level = 100 * (fit.values / truth - 1)
        growth = 100 * (fit.values.pct_change() - truth.pct_change())
    else:
        level = fit.values - truth
        growth = level.diff()
    band, end = fit.conf_int(), len(truth) - case.ahead
    inside = truth.between(band["lower"], band["upper"])
    estimated = ~np.isclose(fit.values, truth, rtol=1e-9, atol=0)  # not an observed stock
    errors = growth.iloc[:end], level.iloc[:end], level.iloc[end:]
    scores = {k: float(np.sqrt((e**2).mean())) for k, e in zip(ERRORS, errors, strict=True)}
    within = inside.iloc[:end][estimated[:end]]
    return scores | {"cover": within.mean(), "cover_ahead": inside.iloc[end:].mean()}


def relative_scores(task: tuple[Case, list[str]]) -> list[dict[str, Any]]:
    """Each method's scores, with its errors over those of the case's best classical method."""
    case, methods = task
    table = pd.DataFrame({method: score(case, method) for method in methods}).T
    table[ERRORS] /= table.loc[CLASSICS, ERRORS].min()
    labels = {"case": case.name, "target": case.target, "part": case.part}
    return [{**labels, "method": method, **row} for method, row in table.iterrows()]


def digest(rows: pd.DataFrame) -> pd.Series:
    """Geometric means of the errors, their worst cases, and mean coverage."""
    means = np.exp(np.log(rows[ERRORS]).mean())
    worst = rows[ERRORS[:2]].max().add_suffix("_worst")
    return pd.concat([pd.Series({"cases": len(rows)}), means, worst, rows[COVERAGE].mean()])


def run(study: Study) -> None:
    tasks = [(case, list(METHODS)) for case in cases(outside() / "disaggregation")]
    rows = pd.DataFrame([row for piece in study.pieces(relative_scores, tasks) for row in piece])
    both = pd.concat([rows, rows.assign(part="all")])
    tables = {
        "disaggregation_real": both.groupby(["part", "method"], sort=False),
        "disaggregation_real_targets": rows.groupby(["target", "part", "method"], sort=False),
    }
    for name, groups in tables.items():
        table = groups.apply(digest).round(3).reset_index()
        study.save(name, table, seed=None, replications=f"none; {len(tasks)} real cases")
