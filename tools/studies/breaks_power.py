"""The power of the break tests on Trinh's design: Figure 1 and Tables 9 and 10."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ccycles.breaks.cointegration import break_models
from ccycles.breaks.critical_values import trinh_critical_values
from ccycles.breaks.scan import adf_star
from ccycles.breaks.simulate import draw_design, shifts_of_size
from ccycles.breaks.statistic import Rule
from ccycles.core.inputs import Array
from tools.replicate import Study
from tools.studies._breaks import pvalues

SEED = 2008
PIECES = 4
REPLICATIONS = {1: 1024, 2: 256, 3: 128}  # a piece, by the number of regressors


class Cell(NamedTuple):
    m: int
    q: tuple[int, ...]  # the slopes that shift at each true break
    rows: int
    replications: int
    piece: int
    seed: int = SEED


def simulate(cell: Cell) -> Array:
    """ADF* of every model, on annual sums of cointegrated quarters."""
    rng = np.random.default_rng([cell.seed, cell.m, cell.rows, cell.piece, len(cell.q), *cell.q])
    samples = []
    for _ in range(cell.replications):
        draw = draw_design(cell.rows, cell.m, shifts_of_size(cell.q), rng)
        samples.append(np.column_stack([draw.x, draw.y]).reshape(cell.rows, 4, -1).sum(axis=1))
    return adf_star(np.array(samples), break_models(cell.m), Rule())


def described(q: tuple[int, ...], prefix: str = "") -> dict[str, int]:
    return {f"{prefix}breaks": len(q), **{f"{prefix}q{i + 1}": size for i, size in enumerate(q)}}


def table_1() -> dict[tuple[int, tuple[int, ...]], pd.Series]:
    """The rows of the paper's critical values, by regressors and shifting slopes."""
    rows = [row for _, row in trinh_critical_values().iterrows()]
    return {(int(r["m"]), tuple(map(int, r[["q1", "q2"]].dropna()))): r for r in rows}


def grid() -> list[Cell]:
    designs = [(m, q, rows) for m, q in table_1() for rows in (15, 20, 30, 50)]
    return [Cell(*d, REPLICATIONS[d[0]], piece) for d in designs for piece in range(PIECES)]


def run(study: Study) -> None:
    cells, published, searches, singles = grid(), table_1(), [], []
    pieces = study.pieces(simulate, cells)
    for at in range(0, len(cells), PIECES):
        cell, stats = cells[at], np.vstack(pieces[at : at + PIECES])
        models = break_models(cell.m)
        sizes = [tuple(map(len, model)) for model in models]
        theirs = stats < [float(published[cell.m, q][str(cell.rows)]) for q in sizes]
        each, search = pvalues(stats, cell.rows, cell.m, "aggregated")
        design = {"m": cell.m, **described(cell.q), "T": cell.rows}
        rejections = {
            "any": (each < 0.05).any(axis=1),
            "any_table1": theirs.any(axis=1),
            "search": search < 0.05,
            "true_model": each[:, models.index(shifts_of_size(cell.q))] < 0.05,
            "engle_granger": each[:, 0] < 0.05,
        }
        searches.append(design | {name: hits.mean().round(4) for name, hits in rejections.items()})
        if cell.m == 1:
            power = (each < 0.05).mean(axis=0).round(4)
            for q, rate in zip(sizes, power, strict=True):
                singles.append(design | described(q, "fit_") | {"power": rate})
    counts = ", ".join(f"{count * PIECES} for m={m}" for m, count in REPLICATIONS.items())
    study.save("trinh_power", pd.DataFrame(searches), seed=SEED, replications=counts)
    counts = f"{REPLICATIONS[1] * PIECES}"
    study.save("trinh_power_by_model", pd.DataFrame(singles), seed=SEED, replications=counts)
