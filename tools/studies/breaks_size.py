"""The size of the break tests on fresh samples, at lengths that the surfaces were not fitted to."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ccycles.breaks.cointegration import NULLS, break_models, draw_null
from ccycles.breaks.scan import adf_star
from ccycles.breaks.statistic import Rule
from ccycles.breaks.surfaces import class_columns
from ccycles.core.inputs import Array
from tools.replicate import Study
from tools.studies._breaks import pvalues

SEED = 1996
PIECES = 16
# Replications a piece for one, two and three regressors.
SIZES = {
    **dict.fromkeys([19, 22, 25, 33], (2048, 1024, 768)),
    45: (1536, 768, 384),
    120: (512, 192, 64),
}
DEPARTURES = [
    "none",
    "y drifts, x does not",
    "all series drift",
    "regressors correlated 0.9",
    "Student t(3) shocks",
    "variance quadruples midway",
    "point-in-time data",
]


class Cell(NamedTuple):
    null: str
    m: int
    rows: int
    replications: int
    piece: int
    seed: int = SEED


def simulate(cell: Cell) -> Array:
    key = [cell.seed, NULLS.index(cell.null), cell.m, cell.rows, cell.piece]
    samples = draw_null(cell.null, cell.replications, cell.rows, cell.m, np.random.default_rng(key))
    return adf_star(samples, break_models(cell.m), Rule())


def simulate_departure(task: tuple[str, int, int]) -> Array:
    """ADF* for 30 years and two regressors, with one assumption of the null broken."""
    departure, replications, seed = task
    rng, shape = np.random.default_rng(seed), (replications, 120, 3)
    shocks = rng.standard_t(3, shape) if "Student" in departure else rng.standard_normal(shape)
    if "drift" in departure:  # half a standard deviation a quarter, about that of real GDP
        shocks[:, :, 2 if "not" in departure else slice(None)] += 0.5
    if "correlated" in departure:
        shocks[:, :, 1] = 0.9 * shocks[:, :, 0] + np.sqrt(1 - 0.9**2) * shocks[:, :, 1]
    if "variance" in departure:
        shocks[:, 60:] *= 2
    quarters = shocks.cumsum(axis=1).reshape(replications, 30, 4, 3)
    years = quarters[:, :, -1] if "point" in departure else quarters.sum(axis=2)
    return adf_star(years, break_models(2), Rule())


def rates(stats: Array, rows: int, m: int, null: str) -> pd.DataFrame:
    """The share of p-values below each level, for each class of models and for the searches."""
    each, search = pvalues(stats, rows, m, null)
    found = {name: each[:, k] for name, k in class_columns(break_models(m)).items()}
    found |= {"search1": pvalues(stats, rows, m, null, max_breaks=1)[1], "search2": search}
    found["any"] = each.min(axis=1)
    levels = {"size_1": 0.01, "size_5": 0.05, "size_10": 0.1}
    table = {k: {name: np.mean(p < a) for name, p in found.items()} for k, a in levels.items()}
    return pd.DataFrame(table).round(4).rename_axis("statistic").reset_index()


def grid() -> list[Cell]:
    return [
        Cell(null, m, rows, counts[m - 1], piece)
        for piece in range(PIECES)
        for rows, counts in SIZES.items()
        for null in NULLS
        for m in (1, 2, 3)
    ]


def run(study: Study) -> None:
    cells, tables = grid(), []
    pieces = dict(zip(cells, study.pieces(simulate, cells), strict=True))
    for null, m, rows in sorted({cell[:3] for cell in cells}):
        stats = np.vstack([piece for cell, piece in pieces.items() if cell[:3] == (null, m, rows)])
        tables.append(rates(stats, rows, m, null).assign(null=null, m=m, T=rows, draws=len(stats)))
    study.save("trinh_size", pd.concat(tables), seed=SEED, replications="the column draws")

    replications = 16384
    draws = study.pieces(simulate_departure, [(name, replications, SEED) for name in DEPARTURES])
    tables = [
        rates(stats, 30, 2, "aggregated").assign(departure=name)
        for name, stats in zip(DEPARTURES, draws, strict=True)
    ]
    study.save(
        "trinh_size_departures", pd.concat(tables), seed=SEED, replications=f"{replications}"
    )
