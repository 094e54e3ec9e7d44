"""The size and power of the stored nulls and of the bootstrap, and how often the former warn."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import signal

from ccycles.breaks.calibration import bootstrap_distributions, bootstrap_sampler, find_departures
from ccycles.breaks.cointegration import ERRORS, Shifts, break_models, draw_departure, draw_null
from ccycles.breaks.critical_values import Distributions, Sampler, lowest_score, null_distributions
from ccycles.breaks.sample import read_sample
from ccycles.breaks.scan import adf_star, scan_dates
from ccycles.breaks.statistic import Rule
from ccycles.core.inputs import Array
from tools.replicate import Study

SEED = 2008
DRAWS = 99
PIECE = 100  # samples
# The number of regressors and the models of each test.
TESTS: dict[str, tuple[int, list[Shifts]]] = {
    "regime shift": (2, [((0, 1),)]),
    "search, one break": (2, break_models(2, 1)),
    "search, two breaks": (1, break_models(1, 2)),
}
OTHER_ERRORS = [
    "annual sums",
    "moving average -0.3",
    "moving average -0.8",
    "autoregression -0.5",
    "autoregression 0.6",
    "all volatilities fall",
    "burst",
    "jump",
    "moving average and falling volatility",
]


class Cell(NamedTuple):
    test: str
    errors: str
    rows: int
    rho: float = 1.0
    breaks: bool = False


def draw(
    errors: str, rows: int, m: int, rng: np.random.Generator, rho: float
) -> tuple[Array, Array]:
    """y and x, with one of the chapter's errors or, without cointegration, one of the others."""
    if errors in ERRORS:
        return draw_departure(errors, rows, m, rng, rho=rho)
    if errors == "annual sums":
        sums = draw_null("aggregated", 1, rows, m, rng)[0]
        return sums[:, m], sums[:, :m]
    steps, t = rng.standard_normal((rows, m + 1)), np.arange(rows)
    w, calming = steps[:, m], np.where(t < rows // 3, 1, 1 / 3)
    changed = {
        "moving average -0.3": signal.lfilter([1, -0.3], [1], w),
        "moving average -0.8": signal.lfilter([1, -0.8], [1], w),
        "autoregression -0.5": signal.lfilter([1], [1, 0.5], w),
        "autoregression 0.6": signal.lfilter([1], [1, -0.6], w),
        "all volatilities fall": w * calming,
        "burst": np.where((t >= 0.8 * rows) & (t < 0.8 * rows + 8), 8 * w, w),
        "jump": w + 10 * (t == rows // 2),
        "moving average and falling volatility": signal.lfilter([1, -0.5], [1], w * calming),
    }
    x = (steps[:, :m] * (calming[:, None] if errors == "all volatilities fall" else 1)).cumsum(0)
    return x.sum(axis=1) + changed[errors].cumsum(), x


def _rejects(stats: Array, found: Distributions) -> bool:
    own = min(each.pvalue(stat) for each, stat in zip(found.models, stats, strict=True))
    overall = found.lowest.pvalue(lowest_score(stats[None], found.models))[0]
    return bool(own < 0.05 and (len(stats) == 1 or overall < 0.05))


def bootstrap_rejects(
    stats: Array, sampler: Sampler, models: list[Shifts], rng: np.random.Generator
) -> bool:
    """The bootstrap's verdict at 5%. It stops drawing once no model can reject."""
    draws = np.zeros((0, len(models)))
    while len(draws) < DRAWS:
        samples = sampler(min(12, DRAWS - len(draws)), rng)
        draws = np.vstack([draws, adf_star(samples, models, Rule())])
        if ((draws <= stats).sum(axis=0) > 0.05 * (DRAWS + 1)).all():
            return False
    return _rejects(stats, bootstrap_distributions(draws, samples.shape[1]))


def simulate(task: tuple[Cell, int, int]) -> pd.DataFrame:
    """A row a sample: the verdict of each null, and whether the stored ones warn."""
    cell, piece, seed = task
    (m, models), records = TESTS[cell.test], []
    rng = np.random.default_rng([seed, piece, *repr(tuple(cell)).encode()])
    for _ in range(PIECE):
        y, x = draw(cell.errors, cell.rows, m, rng, cell.rho)
        y = y + cell.breaks * (np.arange(cell.rows) >= 0.6 * cell.rows) * (2 + x[:, 0])
        sample, scans = read_sample(y, x), scan_dates(y, x, models, Rule())
        stats = np.array([np.nanmin(scan.stats) for scan in scans])
        default, walk = (
            _rejects(stats, null_distributions(cell.rows, m, models, null, Rule()))
            for null in ("aggregated", "random-walk")
        )
        warned = bool(find_departures(sample, models, scans))
        mended = bootstrap_rejects(stats, bootstrap_sampler(sample, models, scans), models, rng)
        records.append((default, walk, warned, default and not warned, mended))
    columns = ["default", "random_walk", "warned", "default_unwarned", "bootstrap"]
    return pd.DataFrame(records, columns=columns)


def grid() -> dict[Cell, int]:
    """The number of pieces in each cell."""
    one, sizes = "regime shift", {20: 3, 30: 3, 50: 3, 100: 8, 200: 8}
    cells = {Cell(one, errors, rows): count for rows, count in sizes.items() for errors in ERRORS}
    cells |= {Cell(one, errors, rows): 2 for rows in (100, 200) for errors in OTHER_ERRORS}
    cells |= {Cell(one, errors, 200, 0.6): 1 for errors in ERRORS}
    for rows in sizes:
        for rho, breaks in [(0.6, False), (0.6, True), (0.0, False)]:
            cells[Cell(one, ERRORS[0], rows, rho, breaks)] = 1
    for test, rows, count in [("search, one break", 200, 5), ("search, two breaks", 100, 2)]:
        cells |= {Cell(test, errors, rows): count for errors in ERRORS}
        cells[Cell(test, ERRORS[0], rows, 0.6, True)] = 1
    return cells


def run(study: Study) -> None:
    cells = grid()
    tasks = [(cell, piece, SEED) for cell, count in cells.items() for piece in range(count)]
    pieces, records = study.pieces(simulate, tasks), []
    for cell in cells:
        rows = pd.concat(p for task, p in zip(tasks, pieces, strict=True) if task[0] == cell)
        records.append({**cell._asdict(), "samples": len(rows), **rows.mean().to_dict()})
    table = pd.DataFrame(records).rename(columns={"rows": "T"})
    how = f"the column samples, each with {DRAWS} bootstrap draws"
    study.save("breaks_size_power", table, seed=SEED, replications=how)
