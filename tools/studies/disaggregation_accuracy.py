"""Trinh's table 17: errors of his procedure and of `auto`, relative to the benchmark's."""

import itertools
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

import ccycles as cc
from ccycles.breaks.simulate import draw_design, shifts_of_size
from ccycles.core.inputs import Array
from tools.replicate import Study

SEED = 2022
YEARS, REPLICATIONS = (15, 20, 30, 50), {"auto": 16, "trinh": 32}
WITHOUT_SLOPE_BREAKS = 2  # times as many: these rows are few, and the closest to a ratio of 1


class Cell(NamedTuple):
    """One method on one cell of the table; every method draws the same sequence of samples."""

    method: str
    years: int
    m: int
    q: tuple[int, ...]  # the number of slopes that shift at each break
    replications: int
    seed: int


def errors(cell: Cell) -> Array:
    """For each replication: the method's RMSE, the benchmark's, and whether it fell back."""
    rng = np.random.default_rng([cell.seed, cell.years, cell.m, len(cell.q), *cell.q])
    rows = []
    for _ in range(cell.replications):
        draw = draw_design(cell.years, cell.m, shifts_of_size(cell.q), rng)
        totals = draw.y.reshape(-1, 4).sum(axis=1)
        with warnings.catch_warnings(action="ignore", category=cc.CcyclesWarning):
            fits = [
                cc.disaggregate(totals, draw.x, method=method)
                for method in (cell.method, "first-difference")
            ]
        rmse = [np.sqrt(np.mean((fit.values.to_numpy() - draw.y) ** 2)) for fit in fits]
        rows.append([*rmse, fits[0].fallback])
    return np.array(rows)


def _row(cell: Cell, found: Array) -> dict[str, object]:
    ratios = found[:, 0] / found[:, 1]
    q1, q2 = (*cell.q, -1, -1)[:2]
    figures = {
        "mean": ratios.mean(),
        "std_err": ratios.std(ddof=1) / np.sqrt(len(ratios)),
        "median": np.median(ratios),
        "worst": ratios.max(),
        "fallback": found[:, 2].mean(),
    }
    labels = {"method": cell.method, "T": cell.years, "m": cell.m, "b": len(cell.q)}
    rounded = {name: round(float(value), 3) for name, value in figures.items()}
    return {**labels, "q1": q1, "q2": q2, "replications": len(ratios), **rounded}


def run(study: Study) -> None:
    cells = [
        Cell(method, years, m, q, count * (1 if any(q) else WITHOUT_SLOPE_BREAKS), SEED)
        for method, count in REPLICATIONS.items()
        for years in YEARS
        for m in (1, 2, 3)
        for b in range(3)
        for q in itertools.product(range(m + 1), repeat=b)
    ]
    table = pd.DataFrame(map(_row, cells, study.pieces(errors, cells)))
    counts = ", ".join(f"{count} for {method}" for method, count in REPLICATIONS.items())
    how = f"a cell, {counts}; {WITHOUT_SLOPE_BREAKS} times as many where no slope shifts"
    study.save("trinh_disaggregation_accuracy", table, seed=SEED, replications=how)
